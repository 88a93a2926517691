"""The ratio of two methods' errors, and its interval."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from recruitment_core import assess_outlook, recruitment_outlook
from recruitment_core.models.skill.verdict import compare_misses
from support import dataset_of, surveyed_table


def test_at_each_limit_pitmans_correlation_is_just_significant():
    """Misses of equal size in a balanced order, so that neither runs nor heavy tails widen the interval."""
    ours = 2.0 * np.array([1, 1, -1, -1, 1, -1, 1, 1, -1, 1, -1, -1])
    theirs = np.array([1.0, 1, -1, 1, 1, -1, 1, -1, -1, 1, 1, -1])
    ratio = compare_misses(ours, theirs).ratio
    assert ratio.estimate == pytest.approx(4)
    for limit in ratio.low, ratio.high:
        total, gap = ours + np.sqrt(limit) * theirs, ours - np.sqrt(limit) * theirs
        r = total @ gap / np.sqrt((total @ total) * (gap @ gap))
        assert abs(r) * np.sqrt(11 / (1 - r**2)) == pytest.approx(stats.t.ppf(0.975, 11))


@pytest.mark.parametrize(("tested", "runs", "lead"), [(5, 0.6, 3), (10, 0, 1), (10, 0.85, 3), (25, 0.6, 1)])
@pytest.mark.parametrize("blunder", [0, 2])
def test_the_interval_holds_the_long_run_ratio_on_noisy_surveys(tested, runs, lead, blunder):
    random, years = np.random.default_rng(1), 14 + lead + tested
    logs = lfilter([np.sqrt(1 - runs**2)], [1, -runs], random.standard_t(5, (600, years + 50)))[:, 50:]
    logs += random.normal(0, 0.5, logs.shape)
    mean, five = (
        np.array(
            [
                logs[:, : year - lead + 1][:, -count:].mean(axis=1) - logs[:, year]
                for year in range(years - tested, years)
            ]
        ).T
        for count in (99, 5)
    )
    mean += blunder * random.normal(size=mean.shape)
    truth = np.mean(mean**2) / np.mean(five**2)
    ratios = [compare_misses(*pair).ratio for pair in zip(mean, five, strict=True)]
    assert np.mean([ratio.low < truth < ratio.high for ratio in ratios]) > 0.9


def test_five_times_the_error_is_usually_settled_on_twelve_years():
    misses = np.random.default_rng(2).normal(size=(300, 2, 12))
    assert np.mean([compare_misses(rule + 2 * extra, rule).ratio.low > 1 for rule, extra in misses]) > 0.7


def test_a_rule_that_never_missed_gives_no_ratio():
    match = compare_misses(np.ones(6), np.zeros(6))
    assert (match.ratio.estimate, match.chance) == (None, 0)


def test_where_nothing_beats_the_mean_the_outlook_is_not_called_better():
    tables = (
        surveyed_table(27).assign(recruits=np.random.default_rng([3, seed]).lognormal(size=27)) for seed in range(8)
    )
    grades = [assess_outlook(recruitment_outlook(dataset_of(table))).verdict.grade for table in tables]
    assert "better" not in grades  # benchmarks/calibration.py has the rate

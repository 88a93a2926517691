"""The rule that a method is judged against, the ratio of their errors, and its interval."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from recruitment_core import assess_outlook, recruitment_outlook
from recruitment_core.models.skill.verdict import compare_misses, rules_chosen
from simulate_stock import rule_grades
from support import dataset_of, surveyed_table


@pytest.mark.parametrize(("seed", "runs", "lead"), [(7, 0.9, 1), (3, 0.6, 3)])
def test_the_rival_is_the_rule_that_had_missed_least_by_then_in_a_plain_loop(seed, runs, lead):
    table = surveyed_table(45, seed=seed, runs=runs, error=0.3).drop(index=[7, 20, 21], columns="spawners")
    record = assess_outlook(recruitment_outlook(dataset_of(table, recruit_age=lead)))
    logs, expected = np.log(table.set_index("year")["recruits"]), []

    def guess(count, year):
        return logs.loc[: year - lead].tail(count).mean()

    counts = {"last-five": 5, "long-term-mean": 99, "last-value": 1}
    for year in record.trial.years:
        tried = [past for past in logs.loc[: year - lead].index if len(logs.loc[: past - lead]) >= 5]
        expected.append(min(counts, key=lambda rule: sum((guess(counts[rule], t) - logs[t]) ** 2 for t in tried)))
    assert (rules_chosen(record.trial), set(expected)) == (expected, set(counts))
    guesses = [guess(counts[rule], year) for rule, year in zip(expected, record.trial.years, strict=True)]
    np.testing.assert_allclose(record.trial.predicted[record.verdict.rival].centre, guesses)


def test_until_the_rules_have_a_record_the_rival_is_the_mean_of_the_last_five():
    """On a steady rise the last value is always the closest."""
    table = surveyed_table(13).drop(columns="spawners").assign(recruits=1.5 ** np.arange(13))
    trial = assess_outlook(recruitment_outlook(dataset_of(table, recruit_age=1))).trial
    assert rules_chosen(trial) == ["last-five"] * 2 + ["last-value"] * 3  # from 8 to 12 counts


def test_a_later_small_catch_does_not_move_an_earlier_stand_in_for_zero():
    table = surveyed_table(24).assign(recruits=lambda t: t["recruits"].mask(t["year"].isin([1990, 1996]), 0))
    changed = table.assign(recruits=table["recruits"].mask(table["year"] == 2003, 1e-6))
    before, after = (assess_outlook(recruitment_outlook(dataset_of(rows))).trial for rows in (table, changed))
    for method, band in before.predicted.items():
        np.testing.assert_array_equal(
            [band.centre, band.low], [after.predicted[method].centre, after.predicted[method].low]
        )


def test_a_fixed_rule_is_seldom_called_better_than_the_choice_and_an_early_count_usually_is():
    """With no runs the long-term mean cannot be beaten, and choosing a rule costs the most."""
    better = np.array([list(rule_grades(seed, rho=0, lead=3).values()) for seed in range(60)]) == "better"
    assert better[:, 1:].mean(axis=0).max() <= 0.05  # benchmarks/calibration.py has the rates
    assert better[:, 0].mean() > 0.4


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

"""Hindcasts of a stock whose recruits are a strength, which later counts at older ages revise."""

import numpy as np
import pandas as pd
import pytest

from recruitment_core import Dataset, DatasetInfo, Roles, assess_skill, year_class_strength
from recruitment_core.data.datasets.dataset import AGE_COLUMNS, AGES, AtAge
from recruitment_core.models.forecast.terms import ForecastSettings, Terms
from recruitment_core.models.forecast.trials import assess_forecast
from recruitment_core.models.projection.checks import past_record
from recruitment_core.models.projection.timeline import ProjectionSettings
from simulate_cohorts import simulate_cohorts
from support import noted

LAST_SHARED = 1997
COUNTS = simulate_cohorts(1, years=20, surveys=2, ages=3).records


def strengths(counts):
    return year_class_strength(counts, survey="A", recruit_age=1).table.set_index("year")


def stock(change):
    """After 1997, the older ages and every other series are multiplied by `change`."""
    later = (COUNTS["year"] > LAST_SHARED) & (COUNTS["age"] > 1)
    counts = COUNTS.assign(catch=COUNTS["catch"] * np.where(later, change, 1))
    found = strengths(counts).loc[1980:]
    others = pd.DataFrame(np.random.default_rng(0).lognormal(size=(20, 3)), found.index, ["spawners", "x0", "larvae"])
    others.loc[LAST_SHARED + 1 :] *= change
    roles = Roles(year="year", recruits="value", recruits_se="se", spawners="spawners", predictors=("x0",))
    info = DatasetInfo(lake="", species="", roles=roles, recruit_age=1, at_age=AtAge(recruits="strength", survey="A"))
    ages = counts.assign(plus=0).reindex(columns=AGE_COLUMNS)
    return Dataset("trial", info, others.join(found[["value", "se"]]).reset_index(), {AGES: ages})


@pytest.fixture(scope="module")
def stocks():
    return stock(1), stock(9)


@pytest.fixture(scope="module")
def reports(stocks):
    return [assess_skill(one) for one in stocks]


def assert_unmoved(before, after):
    """Later bands must move, but not on every side: the strengths' mean is that of the counts that set their scale."""
    unaware = before.years <= LAST_SHARED
    assert unaware.tolist() == [True] * 3 + [False] * 2
    assert not np.isclose(before.observed, after.observed)[unaware].any()
    for method in before.predicted:
        bands = (trial.predicted[method] for trial in (before, after))
        was, now = (np.column_stack([band.centre, band.low, band.high]) for band in bands)
        assert (was == now)[unaware].all(), method
        assert not np.isclose(was, now)[~unaware].all(axis=1).any(), method


def test_later_counts_move_no_earlier_prediction_of_any_method(reports):
    assert {"outlook", "dlm", "model-average", "chosen-rule"} < set(reports[0].hindcast.predicted)
    assert_unmoved(*(report.hindcast for report in reports))


def test_nor_of_the_early_forecast(stocks):
    assert_unmoved(*(assess_forecast(one, ForecastSettings(Terms("larvae"), ar_order=0)).trial for one in stocks))


def test_nor_of_the_projection(stocks):
    before, after = (past_record(one, ProjectionSettings(), [1996]).table for one in stocks)
    assert (before == after).iloc[0].to_dict() == {code: code != "observed" for code in before}


def test_a_rule_has_the_strengths_of_its_day_and_is_scored_against_todays(reports):
    trial, then = reports[0].hindcast, np.log(strengths(COUNTS[COUNTS["year"] <= 1995])["value"])
    assert (trial.years[0], trial.observed[0]) == (1995, pytest.approx(np.log(strengths(COUNTS)["value"][1995])))
    assert trial.predicted["last-five"].centre[0] == pytest.approx(then.loc[1990:1994].mean())
    assert "same counts" in noted(reports[0], "flattered")

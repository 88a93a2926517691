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
    unaware = before.years <= LAST_SHARED
    assert (before.observed != after.observed)[unaware].all()
    for method, band in before.predicted.items():
        for side in ("centre", "low", "high"):
            same = getattr(band, side) == getattr(after.predicted[method], side)
            assert same.tolist() == unaware.tolist() == [True] * 3 + [False] * 2, method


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

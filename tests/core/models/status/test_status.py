import statistics

import numpy as np
import pandas as pd
import pytest
from scipy.stats import lognorm, rankdata

from recruitment_core import (
    Column,
    Roles,
    YearclassError,
    fit_early_forecast,
    project_stock,
    recruitment_outlook,
    stock_status,
)
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.status.stock import status
from simulate_stock import judged_counts
from support import dataset_of, larval_table, noted, surveyed_table, uncounted

NAN = np.nan


def stock(recruits, **info):
    return dataset_of(pd.DataFrame({"year": range(2000, 2000 + len(recruits)), "recruits": recruits}), **info)


def objective(at_least, years=1, **more):
    return [{"name": "Floor", "of": "recruits", "at_least": at_least, "years": years} | more]


def test_recruits_go_by_year_class_and_spawners_by_the_year_of_their_count():
    table = uncounted(surveyed_table(), 2)
    found = stock_status(dataset_of(table, recruit_age=3, spawner_lag=1))
    for newest, code, year in ((found.recruits, "recruits", 2007), (found.spawners, "spawners", 2008)):
        counts = table[code].dropna()
        assert (newest.year, newest.value, newest.of) == (year, counts.iloc[-1], len(counts))
        assert newest.rank == rankdata(-counts)[-1]


@pytest.mark.parametrize(
    ("info", "given", "cv"),
    [
        ({}, None, 0.3),
        ({"basis": "assessment"}, None, 0.1),
        ({"roles": Roles(year="year", recruits="recruits", recruits_se="se")}, None, 0.5),
        ({"roles": Roles(year="year", recruits="recruits", recruits_se="se")}, (0.9, 0.2), 0.2),
    ],
)
def test_the_range_is_lognormal_with_the_error_of_the_user_the_data_or_the_basis(info, given, cv):
    table = pd.DataFrame({"year": [2000, 2001], "recruits": [10, 40], "se": [1, 20]})
    newest = stock_status(dataset_of(table, **info), survey_cv=given).recruits
    assert (newest.low, newest.high) == pytest.approx(lognorm(np.log1p(cv**2) ** 0.5, scale=40).interval(0.95))


def test_a_zero_is_a_count_and_leaves_room_for_a_few_fish():
    found = stock_status(stock([4, 0, NAN, 8, 0, -9]), survey_cv=1)
    assert vars(found.recruits) == {"year": 2004, "value": 0, "low": 0, "high": 10, "rank": 3, "of": 4}
    assert found.spawners is None
    assert stock_status(stock([400, 400, 0]), survey_cv=0.5).recruits.high == 250  # four fish make a CV of 0.5


def test_chosen_years_and_units_are_kept_to():
    table = pd.concat([stock([1, 2, 3]).table.assign(unit="A"), stock([9, 8, 7]).table.assign(unit="B")])
    dataset = dataset_of(table, objectives=objective(1, unit="B"))
    first, second = stock_status(dataset), stock_status(dataset, unit="B", leave_out=[2002])
    assert (first.recruits.value, first.objectives, "A alone" in noted(first, "caveat")) == (3, (), True)
    assert (second.recruits.value, second.recruits.rank, second.objectives[0].met) == (8, 2, True)


@pytest.mark.parametrize(
    ("dataset", "chosen", "reason"),
    [
        (stock([1, NAN]), {"first_year": 2001}, "No recruits were counted"),
        (stock([1, 2]), {"unit": "West"}, "no spatial unit"),
        (dataset_of(pd.DataFrame({"recruits": [1, 2]})), {}, "no years"),
    ],
)
def test_what_has_no_newest_count_is_refused(dataset, chosen, reason):
    with pytest.raises(YearclassError, match=reason):
        stock_status(dataset, **chosen)


@pytest.mark.parametrize(
    ("recruits", "at_least", "years", "value", "met", "verdict"),
    [
        ([90, 10, 10, 10], 7, 3, 10, True, "met"),
        ([90, 10, 10, 10], 7, 1, 10, None, "too close to call"),
        ([90, 10, 10, 10], 15, 3, 10, False, "not met"),
        ([90, 20, NAN, 0], 30, 3, 10, False, "not met"),
        ([90, NAN, NAN, 10], 1, 3, 10, None, "too few counts"),
        ([90, 1, 0, 0], 2, 2, 0, False, "not met"),
    ],
)
def test_an_objective_is_judged_on_the_mean_of_its_calendar_years(recruits, at_least, years, value, met, verdict):
    (found,) = stock_status(stock(recruits, objectives=objective(at_least, years))).objectives
    assert (found.value, found.threshold, found.met, found.verdict) == (value, at_least, met, verdict)


def test_with_no_error_the_threshold_itself_meets_the_objective():
    dataset = stock([10], objectives=objective(10))
    assert stock_status(dataset, survey_cv=0).objectives[0].met is True


def test_an_objective_in_a_unit_that_has_changed_says_so():
    dataset = stock([5], objectives=objective(1, measure="kg"), columns={"recruits": Column(name="R", unit="lb")})
    assert "was set in kg, and the recruits are now in lb" in noted(stock_status(dataset), "caveat")


@pytest.mark.parametrize("years", [1, 5])
def test_ranges_hold_and_verdicts_are_seldom_wrong_on_simulated_surveys(years):
    rows = pd.DataFrame(judged_counts(seed, years, cv=0.5) for seed in range(200))
    assert 0.9 <= rows["held"].mean() <= 0.99  # three standard errors
    assert rows["wrong"].mean() <= 0.025
    assert rows["called"].mean() > 0.2


def test_a_reference_period_holds_weak_and_low_still_on_every_page():
    table = surveyed_table(40)
    thirds = np.exp(statistics.quantiles(np.log(table["recruits"][:15]), n=3, method="inclusive"))
    fifth = statistics.quantiles(table["spawners"][1:16], n=5, method="inclusive")[0]
    for rows, chosen in ((25, {}), (40, {}), (40, {"first_year": 2000})):
        dataset = dataset_of(table[:rows], reference_period=(1980, 1994), spawner_lag=1, recruit_age=1)
        series = status(dataset, Selection(**chosen)).series
        assert series["recruits"].levels == pytest.approx(thirds)
        assert recruitment_outlook(dataset, **chosen).limits == pytest.approx(thirds)
        assert series["spawners"].levels[0] == pytest.approx(fifth)
    assert project_stock(dataset).limit == pytest.approx(fifth)


def test_the_early_forecast_takes_its_thirds_from_the_reference_period():
    table = larval_table(ahead=1)
    table.loc[:9, "recruits"] *= 1000
    first = int(table["year"][0])
    fixed, free = (
        fit_early_forecast(dataset_of(table, reference_period=period), larvae="larvae").forecasts()[0].chances["weak"]
        for period in ((first, first + 9), None)
    )
    assert fixed > 0.9 > free


def test_a_thin_survey_is_named_by_the_year_class_that_it_counted_while_that_is_recent():
    assert "behind the 2007 year class." in noted(
        stock_status(stock([1] * 10, recruit_age=2, thin_surveys=[2003, 2009])), "weak-evidence"
    )

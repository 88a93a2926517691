"""The outlook: what it uses, what it may not see, and whether it holds. See benchmarks/calibration.py too."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from recruitment_core import Column, YearclassError, assess_outlook, assess_skill, recruitment_outlook
from recruitment_core.data.tables.vocabulary import age_counted
from support import dataset_of, noted, surveyed_table, uncounted


def outlook_of(table, **settings):
    return recruitment_outlook(dataset_of(table), **settings)


def width(made):
    return np.log(made.high / made.low)


def test_it_starts_after_the_last_count_and_uses_what_each_year_class_has():
    table = uncounted(surveyed_table(30, predictors=2, effect=1.5), last=2)
    table.loc[29, "x0"] = np.nan
    first, second, third = outlook_of(table).forecasts
    assert [(made.year_class, made.lacking) for made in (first, second, third)] == [
        (2008, ()),
        (2009, ("x0",)),
        (2010, ("spawners", "x0", "x1")),
    ]
    assert width(second) > 1.3 * width(first)
    assert first.low < first.middle[0] < first.median < first.middle[1] < first.high
    assert sum(first.chances.values()) == pytest.approx(1)


def test_the_horizon_reaches_every_year_class_that_has_hatched():
    table = uncounted(surveyed_table(30), last=5)
    lengths = [len(outlook_of(table, **given).forecasts) for given in ({}, {"recruit_age": 7}, {"horizon": 1})]
    assert lengths == [5, 7, 1]


def test_units_and_the_calendar_change_nothing():
    table = uncounted(surveyed_table(25, predictors=1, young=0.3))
    other = table.assign(recruits=table["recruits"] * 1e9, spawners=table["spawners"] / 1e6, x0=table["x0"] * -50 + 1e4)
    ours, theirs = (
        outlook_of(table).table,
        outlook_of(other.assign(yoy=other["yoy"] * 7, year=other["year"] - 90)).table,
    )
    np.testing.assert_allclose(theirs / [1, 1e9, 1e9, 1e9, 1, 1, 1] + [90, 0, 0, 0, 0, 0, 0], ours, rtol=1e-7)


def test_the_hindcast_is_the_same_function_on_what_was_known():
    table = surveyed_table(26, predictors=2, young=0.4).drop(index=[4, 19])
    table.loc[[2, 17], "x1"], table.loc[9, "spawners"], table.loc[16, "recruits"] = np.nan, np.nan, 0
    dataset = dataset_of(table, recruit_age=3)
    for trial in assess_skill(dataset, dynamic=False).hindcast, assess_outlook(recruitment_outlook(dataset)).trial:
        band = trial.predicted["outlook"].exp()
        assert len(trial.years) >= 5
        for row, year in enumerate(trial.years):
            known = table[table["year"] <= year].assign(recruits=table["recruits"].mask(table["year"] > year - 3))
            made = next(made for made in outlook_of(known, horizon=5).forecasts if made.year_class == year)
            assert (made.median, made.low, made.high) == pytest.approx(
                (band.centre[row], band.low[row], band.high[row])
            )


@pytest.mark.parametrize("column", ["spawners", "x0", "yoy"])
def test_a_later_years_terms_change_no_earlier_hindcast(column):
    table = surveyed_table(24, predictors=1, young=0.4)
    table.loc[[3, 19], column] = 0, np.nan
    changed = table.assign(**{column: table[column].mask(table["year"] == 2000, 1e-3)})
    before, after = (assess_outlook(outlook_of(rows)).trial for rows in (table, changed))
    same = before.predicted["outlook"].high == after.predicted["outlook"].high
    assert list(same) == list(before.years < 2000)


def test_failed_year_classes_lower_the_outlook_and_are_named():
    table = surveyed_table(25)
    failed = outlook_of(table.assign(recruits=table["recruits"].mask(table.index > 21, 0)))
    half = table["recruits"][:22].min() / 2
    stood_in = outlook_of(table.assign(recruits=[*table["recruits"][:22], half, half / 2, half / 3]))
    assert list(failed.table["high"]) == pytest.approx(list(stood_in.table["high"]), rel=1e-12)
    assert (failed.forecasts[0].low, stood_in.forecasts[0].low > 0) == (0, True)
    assert failed.forecasts[0].median < outlook_of(table.head(22)).forecasts[0].median / 2
    assert "2002–2004" in noted(failed, "zeros")


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (surveyed_table(4), {}, "at least 5 year classes"),
        (surveyed_table(9).assign(recruits=0.0), {}, "at least 5 year classes"),
        (surveyed_table(9).drop(columns="year"), {}, "has no years"),
        (surveyed_table(9), {"horizon": 0}, "from 1 to 30"),
        (surveyed_table(9), {"recruit_age": -1}, "Give 0 or more"),
        (surveyed_table(9), {"larvae": "fry"}, "no numeric predictor called 'fry'"),
    ],
)
def test_it_refuses_clearly(table, settings, message):
    with pytest.raises(YearclassError, match=message):
        outlook_of(table, **settings)


@pytest.mark.parametrize(
    ("name", "age"),
    [
        ("YOY", 0),
        ("age1_millions", 1),
        ("Age-II catch", 2),
        ("Yearlings", 1),
        ("Fall fry", -1),
        ("YOY perch per tow", 0),
    ]
    + [(name, None) for name in ("Age-0 length", "yoy_se", "log_age1", "Average", "yoy_tows", "YOY alewife", "Age 1+")],
)
def test_counts_of_young_fish_are_known_by_their_names(name, age):
    assert age_counted(name, "Yellow perch") == age


def test_a_younger_age_is_used_unasked_but_not_the_recruits_own_or_one_switched_off():
    table = uncounted(surveyed_table(25, young=0.1)).rename(columns={"yoy": "n"})
    dataset = dataset_of(table, columns={"n": Column(name="Age-1 catch")})
    unticked = dataset.info.roles.model_copy(update={"predictors": ()})
    quiet = replace(dataset, info=dataset.info.model_copy(update={"roles": unticked}))
    assert recruitment_outlook(quiet, recruit_age=3).terms == ("spawners", "n")
    assert recruitment_outlook(quiet, recruit_age=1).terms == ("spawners",)
    assert recruitment_outlook(quiet, recruit_age=3, larvae="").terms == ("spawners",)
    assert recruitment_outlook(dataset, [], recruit_age=3).terms == ("spawners",)


def test_a_count_filed_under_its_surveys_year_is_pointed_out():
    table = surveyed_table(30, runs=0.8, error=0.1, young=0.1).rename(columns={"yoy": "age1"})
    assert outlook_of(table, recruit_age=3).notes == ()
    assert "1 year" in noted(outlook_of(table.assign(age1=table["age1"].shift()), recruit_age=3), "misplaced")


def test_the_rules_know_as_much_as_an_outlook_that_waits_for_an_older_count():
    table = surveyed_table(30, young=0.1).rename(columns={"yoy": "age2"})
    assert [assess_outlook(outlook_of(table, recruit_age=3, larvae=young)).lead for young in (None, "")] == [1, 3]


def test_among_many_zeros_a_zero_is_weak_and_the_rules_face_the_same_years():
    table = surveyed_table(36).assign(recruits=lambda t: t["recruits"].mask(t.index % 5 > 0, 0)).head(35)
    outlook, caught = outlook_of(table), table["recruits"][::5]
    assert outlook.limits == pytest.approx((caught.min(), caught.median()))
    assert outlook.forecasts[0].chances["weak"] > 0.5
    assert assess_outlook(outlook).trial.years.tolist() == list(range(1995, 2015))


@pytest.mark.parametrize("column", ["yoy", "spawners"])
def test_a_negative_count_is_named_and_taken_as_unknown(column):
    table = uncounted(surveyed_table(25, young=0.2))
    negative, blank = (
        outlook_of(table.assign(**{column: table[column].mask(table.index == 5, x)})) for x in (-1, None)
    )
    assert (negative.forecasts, "1985" in noted(negative, "caveat")) == (blank.forecasts, True)


def trials(count, years=33, **stock):
    """Three unseen year classes of each simulated stock, with their forecasts with and without its predictors."""
    rows = []
    for seed in range(count):
        table = surveyed_table(years, seed=seed, **stock)
        whole, bare = (outlook_of(uncounted(table), predictors=chosen) for chosen in (None, []))
        for made, plain, seen in zip(whole.forecasts, bare.forecasts, table["recruits"].tail(3), strict=True):
            rule = np.exp(np.log(table["recruits"][-8:-3]).mean())
            errors = np.log(np.array([made.median, plain.median, rule]) / seen) ** 2
            bands = made.low < seen < made.high, made.middle[0] < seen < made.middle[1]
            rows.append([*errors, *bands, made.chances["weak"], seen < whole.limits[0]])
    return pd.DataFrame(rows, columns=["error", "bare", "rule", "95%", "50%", "chance", "weak"]).astype(float)


@pytest.mark.slow
def test_on_noisy_surveys_the_bands_and_chances_hold_and_the_rule_is_not_better():
    means = trials(40, runs=0.85).mean()
    assert (0.92 < means["95%"] < 0.99, 0.42 < means["50%"] < 0.58, means["error"] < means["rule"]) == (True,) * 3
    assert means["chance"] == pytest.approx(means["weak"], abs=0.1)


@pytest.mark.parametrize(
    ("stock", "most"),
    [({"predictors": 8}, 1.08), ({"predictors": 4, "effect": 1}, 0.6), ({"young": 0.2, "error": 0.2}, 0.4)],
    ids=["useless predictors", "one real predictor", "an index of young"],
)
def test_useless_predictors_cost_little_and_real_ones_help(stock, most):
    means = trials(15, **stock).mean()
    assert (means["error"] < most * means["bare"], means["95%"] > 0.92) == (True, True)

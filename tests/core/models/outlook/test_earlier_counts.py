"""The outlook of a stock with catch at age."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cohort_stocks import stock_of
from recruitment_core import YearclassError, assess_outlook, recruitment_outlook
from recruitment_core.data.datasets.dataset import AGES
from recruitment_core.data.importing.typed import with_typed
from simulate_cohorts import simulate_cohorts

RECORDS = simulate_cohorts(3, years=22, surveys=2, ages=4).records  # 1981 to 2002


def until(year, records=RECORDS):
    return records[records["year"] <= year]


def predicted(records, recruits="count"):
    trial = assess_outlook(recruitment_outlook(stock_of(records, "A", 3, recruits))).trial
    return pd.DataFrame({name: band.centre for name, band in trial.predicted.items()}, trial.years)


def test_each_coming_year_class_names_the_surveys_that_have_seen_it():
    records = RECORDS[~((RECORDS["survey"] == "B") & (RECORDS["year"] == 2002))]
    made = recruitment_outlook(stock_of(records, "A", 3)).forecasts
    assert {one.year_class: one.seen_by for one in made} == {2000: ("A", "B"), 2001: ("A",), 2002: ()}
    assert np.all(np.diff([one.high / one.low for one in made]) > 0)


def test_earlier_counts_halve_the_error_where_surveys_are_precise():
    errors = []
    for seed in range(8):
        records = simulate_cohorts(seed, years=20, surveys=2, ages=3, year_sd=0.1, noise_sd=0.1).records
        seen = records.query("survey == 'A' and age == 3 and year == 2000")["catch"].item()
        stock = stock_of(until(1999, records), "A", 3)
        made = (recruitment_outlook(stock, horizon=1, larvae=larvae).forecasts[0] for larvae in (None, ""))
        errors.append([np.log(one.median / seen) ** 2 for one in made])
    with_them, without = np.mean(errors, axis=0)
    assert with_them < without / 2


@pytest.mark.parametrize("recruits", ["count", "strength"])
def test_a_past_forecast_is_the_one_that_the_table_of_that_year_gives(recruits):
    then = recruitment_outlook(stock_of(until(2000), "A", 3, recruits), horizon=1).forecasts[0]
    rewound = recruitment_outlook(stock_of(RECORDS, "A", 3, recruits), horizon=1, last_year=1997).forecasts[0]
    assert (then.year_class, rewound.median) == (1998, pytest.approx(then.median))
    assert np.exp(predicted(RECORDS, recruits).loc[1998, "outlook"]) == pytest.approx(then.median, rel=0.01)


@pytest.mark.parametrize("recruits", ["count", "strength"])
def test_no_count_from_the_year_of_the_recruits_or_later_reaches_a_past_forecast(recruits):
    noise = np.random.default_rng(0).lognormal(0, 2, len(RECORDS)) * (RECORDS["age"] != 1)
    changed = RECORDS.assign(catch=RECORDS["catch"].mask(RECORDS["year"] > 2000, noise))
    usual, other = predicted(RECORDS, recruits), predicted(changed, recruits)
    pd.testing.assert_frame_equal(usual.loc[:1998], other.loc[:1998])
    assert usual.loc[1999, "outlook"] != other.loc[1999, "outlook"]


def test_a_count_from_earlier_in_the_same_year_is_used_and_tested_only_when_its_month_is_known():
    spring = RECORDS.query("age == 1 and (survey == 'B' or year < 2002)")
    timed = spring.assign(month=spring["survey"].map({"A": 9, "B": 6}))
    untimed, timed = (recruitment_outlook(stock_of(records, "A", 1)) for records in (spring, timed))
    assert (untimed.forecasts[0].seen_by, untimed.forecasts[0].median) == (("B",), timed.forecasts[0].median)
    given = [any("age 1 in B" in note for note in assess_outlook(made).notes) for made in (untimed, timed)]
    assert given == [False, True]


@pytest.mark.parametrize("recruits", ["count", "strength"])
def test_typed_counts_give_the_stock_that_a_file_with_them_would(recruits):
    new = RECORDS.query("year == 2002 and survey == 'A' and age <= 3")
    codes = {1: "Age 1 in A", 2: "Age 2 in A", 3: "recruits"}
    typed = [(2002 - age, codes[age], catch) for age, catch in zip(new["age"], new["catch"], strict=True)]
    tried = with_typed(stock_of(until(2001), "A", 3, recruits), None, typed)
    filed = stock_of(pd.concat([until(2001), new]), "A", 3, recruits)
    assert tried.table["recruits"].tolist() == pytest.approx(filed.table["recruits"].tolist())
    assert len(tried.companions[AGES]) == len(filed.companions[AGES])
    with pytest.raises(YearclassError, match="stored already for the 2001 year class"):
        with_typed(tried, None, [(2001, "Age 1 in A", 0)])
    assert with_typed(tried, None, typed).checksum == tried.checksum


def test_a_column_that_repeats_a_series_of_catch_at_age_is_used_once():
    stock = stock_of(RECORDS, "A", 2)
    young = RECORDS.query("survey == 'A' and age == 1").set_index("year")["catch"]
    table = stock.table.set_index("year").reindex(range(1979, 2002)).reset_index()
    both = replace(stock, table=table.assign(age1=(table["year"] + 1).map(young.loc[:2001])))
    alone, repeated = (recruitment_outlook(one) for one in (stock, both))
    assert (len(repeated.terms), "age1" in repeated.terms) == (len(alone.terms), True)
    assert repeated.forecasts[0].median == pytest.approx(alone.forecasts[0].median)

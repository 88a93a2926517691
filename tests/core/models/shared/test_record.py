"""The one record: when each series was counted, what was known when, its error, and what its zeros say."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from recruitment_core import YearclassError, compare_ricker_models, estimate_target, fit_early_forecast, project_stock
from recruitment_core.common.notes import Note, ranked
from recruitment_core.models.forecast.terms import choose_terms
from recruitment_core.models.shared.record import Record, Selection
from recruitment_core.models.shared.zeros import above_zero, chance_of_none
from support import dataset_of, surveyed_table, units_table

NAN = float("nan")


@pytest.fixture
def record():
    """The survey of 2005 counted age 2 of the 2003 year class, age 1 of 2004's, and the parents of 2006's."""
    table = pd.DataFrame(
        {
            "year": range(2001, 2007),
            "spawners": [10, 11, 12, 13, 14, 15],
            "recruits": [5, 0, 7, NAN, NAN, NAN],
            "age1": [50, 2, 70, 80, NAN, NAN],
            "x0": [1, 2, 3, 4, 5, 6],
        }
    )
    return Record(dataset_of(table, recruit_age=2, spawner_lag=1))


def last_values(record):
    return record.by_year.apply(pd.Series.last_valid_index).to_dict()


def test_each_series_runs_to_its_own_last_year_and_the_counts_end_in_one(record):
    assert last_values(record) == {"spawners": 2006, "recruits": 2003, "age1": 2004, "x0": 2006}
    assert record.counts("recruits").to_dict() == {2001: 5, 2002: 0, 2003: 7}
    assert (record.last_count, Record(record.dataset, Selection(last_year=2002)).last_count) == (2005, 2004)


def test_as_of_a_year_it_holds_what_had_been_counted_by_then(record):
    assert last_values(record.as_of(2003)) == {"spawners": 2004, "recruits": 2001, "age1": 2002, "x0": 2003}
    assert record.as_of(2003).last_count == 2003
    given = Record(record.as_of(2003, given=2003).as_dataset())
    assert last_values(given) == {"spawners": 2003, "recruits": 2001, "age1": 2003, "x0": 2003}


@pytest.mark.parametrize(("basis", "cv"), [("survey", 0.3), ("assessment", 0.1)])
def test_the_target_and_the_projection_assume_one_error(basis, cv):
    dataset = dataset_of(surveyed_table(20), basis=basis)
    surveys = np.log(project_stock(dataset, horizon=1)._draws.survey)
    assert np.sqrt(np.expm1(surveys.var())) == pytest.approx(cv, rel=0.05)
    assert estimate_target(dataset).survey_cv == pytest.approx((cv, cv))


def test_each_zero_in_a_row_counts_for_less_across_a_year_with_no_survey():
    found = above_zero(np.array([12, 0, 30, 0, 0, NAN, 0, 24]))
    np.testing.assert_array_equal(found, [12, 6, 30, 6, 3, NAN, 2, 24])


@pytest.mark.parametrize("runs", [0, 0.6, 0.9])
def test_the_chance_of_another_zero_comes_true_about_as_often_in_noisy_surveys(runs):
    random = np.random.default_rng(0)
    levels = lfilter([np.sqrt(1 - runs**2)], [1, -runs], random.normal(size=(4000, 81)))[:, 50:]
    catches = random.poisson(np.exp(0.5 + 2 * levels + 0.5 * random.normal(size=levels.shape))).astype(float)
    stated = np.array([chance_of_none(series[:-1], 1) for series in catches])
    assert (catches[stated > 0, -1] == 0).mean() == pytest.approx(stated[stated > 0].mean(), abs=0.1)


@pytest.mark.parametrize("name", ["yoy_length", "larval size", "age0_weight_g", "fry_stocked"])
def test_the_early_forecast_takes_no_measure_of_young_fish_for_their_count_unasked(name):
    table = surveyed_table(young=0.3).assign(**{name: np.linspace(60, 90, 30)})
    assert choose_terms(dataset_of(table)).larvae == "yoy"
    with pytest.raises(YearclassError, match="Which column"):
        fit_early_forecast(dataset_of(table.drop(columns="yoy")))


def test_notes_are_strings_that_keep_their_kind_in_a_cache_and_are_ranked_by_it():
    table = units_table([0.01, 0.01]).drop(index=3).assign(recruits=lambda rows: rows["recruits"].mask(rows.index == 9))
    notes = pickle.loads(pickle.dumps(compare_ricker_models(dataset_of(table)).notes))
    first, second, *_, last = ranked([*notes, Note("A caveat."), Note("Another.")])
    assert [(note.kind, note.severity) for note in (first, second, last)] == [
        ("overconfident", "grave"),
        ("caveat", "caution"),
        ("left-out", "routine"),
    ]
    assert all(isinstance(note, str) for note in notes)

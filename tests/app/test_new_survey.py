"""The Outlook page on a stock with catch at age, and its form for this year's survey."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from cohort_stocks import stock_of
from recruitment_core import YearclassError, load_dataset
from recruitment_core.data.datasets import store
from simulate_cohorts import simulate_cohorts
from support import dataset_of, surveyed_table, uncounted
from yearclass.components.transcript import transcribe
from yearclass.pages import OUTLOOK_PAGE, OVERVIEW
from yearclass.view.changes import apply_changes
from yearclass.view.links import read_view

pytestmark = pytest.mark.usefixtures("rough_targets")


def view_of(**parameters):
    return read_view({"data": "trial", "predictors": ""} | parameters)[0]


def act(action, typed, **parameters):
    view = view_of(**parameters)
    return OUTLOOK_PAGE.actions[action](replace(view, seen=store.stamp_of(view.dataset)), json.dumps(typed))


def save(dataset):
    store.save(dataset, "Trial", {}, after=None)


def test_a_strong_year_class_is_followed_along_its_diagonal():
    records = simulate_cohorts(1, years=14, surveys=2, ages=4).records
    save(stock_of(records.assign(catch=records["catch"] * np.where(records.eval("year - age == 1985"), 60, 1)), "A", 2))
    page = transcribe(OUTLOOK_PAGE, view_of())
    (chart,) = (chart for chart in page.charts if chart.name == "catch-at-age")
    (cells,), marks = go.Figure(chart.figure).data, chart.layout["annotations"]
    followed = [(mark["x"], mark["y"]) for mark in marks if mark["text"] == "●"]
    assert followed[:4] == [(1986, 1), (1987, 2), (1988, 3), (1989, 4)]
    assert [cells.z[age - 1][1985 + age - 1981] for age in (1, 2, 3, 4)] == [0] * 4
    assert [row[-1] for table in page.tables for row in table.rows if row[0] in ("1993", "1994")] == [
        "A at age 1; B at age 1",
        "No survey yet",
    ]


def test_counts_that_disagree_are_the_first_thing_said():
    save(stock_of(simulate_cohorts(2, years=18, surveys=2, ages=4, strength_sd=0).records, "A", 2, "strength"))
    assert "agree poorly" in transcribe(OUTLOOK_PAGE, view_of()).sentences("finding")[0]
    assert "do not agree" in " ".join(transcribe(OVERVIEW, view_of()).sentences("warning"))


def test_a_stock_with_recruits_alone_takes_a_zero_and_stores_it():
    save(dataset_of(surveyed_table(12)[["year", "recruits"]], recruit_age=1))
    typed = {"Year of the survey": "1993", "Recruits": "0"}
    link = {key: text for key, text in act("try-counts", typed).parameters.items() if text}
    tried = transcribe(OUTLOOK_PAGE, view_of(**link))
    assert "The 1992 year class is weak, at 0 (trial with a typed survey)." in tried.points
    assert len(load_dataset("trial").table) == 12
    act("store-counts", typed, **link)
    assert load_dataset("trial").table.iloc[-1].tolist() == [1992, 0]
    assert transcribe(OUTLOOK_PAGE, view_of()).tables[-1].rows == tried.tables[-1].rows


def test_one_surveys_counts_go_to_their_own_year_classes():
    save(dataset_of(uncounted(surveyed_table(12, young=0.3), 2), recruit_age=2, spawner_lag=1))
    act("store-counts", {"Year of the survey": "1992", "yoy": "7", "Recruits": "8", "Spawners": "9"}, predictors="yoy")
    after = load_dataset("trial").keyed()
    assert (after["yoy"][1992], after["recruits"][1990], after["spawners"][1993]) == (7, 8, 9)


@pytest.mark.parametrize(
    ("year", "count", "message"),
    [
        ("1992", "3", "stored already for the 1991 year class"),
        ("1993", "-3", "cannot be negative"),
        ("1993", "", "No count was typed"),
        ("19930", "3", "type a whole year from 1980"),
    ],
)
def test_a_faulty_survey_is_refused_and_changes_nothing(year, count, message):
    save(dataset_of(surveyed_table(12)[["year", "recruits"]], recruit_age=1))
    for action in ("try-counts", "store-counts"):
        with pytest.raises(YearclassError, match=message):
            act(action, {"Year of the survey": year, "Recruits": count})
    assert len(store.versions("trial")) == 1


def test_baileys_model_is_left_out_until_its_fold_is_opened():
    save(dataset_of(uncounted(surveyed_table(14, young=0.3), 1).drop(columns="spawners"), recruit_age=1))
    closed, opened = (transcribe(OUTLOOK_PAGE, view_of(predictors="yoy", open=fold)) for fold in ("", "early"))
    assert ["forecast-fan" in [chart.name for chart in page.charts] for page in (closed, opened)] == [False, True]
    assert closed.sentences("finding") == opened.sentences("finding")


def test_baileys_model_says_that_it_cannot_take_a_typed_zero():
    save(dataset_of(uncounted(surveyed_table(14, young=0.3), 1).drop(columns="spawners"), recruit_age=1))
    page = transcribe(OUTLOOK_PAGE, view_of(predictors="yoy", open="early", counted_in="1994", counts="yoy=0"))
    assert any("cannot take the zero typed for 1994" in said for said in page.points)


def test_a_count_far_beyond_the_record_is_stored_only_when_confirmed():
    save(dataset_of(surveyed_table(12)[["year", "recruits"]], recruit_age=1))
    asked = act("store-counts", {"Year of the survey": "1993", "Recruits": "5000"})
    assert ("times the most ever counted" in asked.notice, len(store.versions("trial"))) == (True, 1)
    act("store-counts", json.loads(asked.offer.argument))
    assert load_dataset("trial").table["recruits"].iloc[-1] == 5000


def test_after_a_colleagues_save_the_typed_counts_are_offered_again():
    save(dataset_of(surveyed_table(12)[["year", "recruits"]], recruit_age=1))
    mine, typed = replace(view := view_of(), seen=store.stamp_of(view.dataset)), {"Recruits": "1"}
    act("store-counts", typed | {"Year of the survey": "1993"})
    refused = OUTLOOK_PAGE.actions["store-counts"](mine, json.dumps(typed | {"Year of the survey": "1994"}))
    act("store-counts", json.loads(refused.offer.argument))
    assert (refused.failed, load_dataset("trial").years[-2:]) == (True, (1992, 1993))


def test_a_typed_survey_does_not_follow_the_user_to_another_unit():
    table = surveyed_table(8)[["year", "recruits"]]
    save(dataset_of(pd.concat([table.assign(unit="East"), table.assign(unit="West")]), recruit_age=1))
    view = view_of(unit="East", counted_in="1989", counts="recruits=2")
    assert "counts" in apply_changes(view, {"axis": "linear"})
    assert "counts" not in apply_changes(view, {"unit": "West"})


@pytest.mark.parametrize(
    ("error", "headline"), [(0.05, "So far the 1993 year class looks"), (1, "The 1993 year class could yet prove")]
)
def test_a_year_class_seen_once_does_not_make_a_flat_headline(error, headline):
    records = simulate_cohorts(1, years=14, surveys=2, ages=4, strength_sd=2, year_sd=error, noise_sd=error).records
    save(stock_of(records, "A", 1, "strength"))
    page = transcribe(OVERVIEW, view_of())
    assert page.sentences("finding")[0].startswith(headline)
    assert "counted only at age 1, so its strength may yet change" in " ".join(page.sentences("warning"))


def test_a_surveys_name_means_its_latest_gear(yearclass, write):
    records = simulate_cohorts(1, years=20, surveys=1, ages=3).records
    file = write(records.assign(gear=np.where(records["year"] < 1990, "old", "new")).to_csv(index=False), "ages.csv")
    made = yearclass("outlook", file, "--recruit-age", 2, "--survey", "A", "--json").json
    assert (made["forecasts"][0]["year_class"], made["forecasts"][0]["seen_by"]) == (1999, ["A (new)"])


def test_counts_are_not_stored_by_a_recruit_age_that_is_only_being_tried():
    save(dataset_of(surveyed_table(12)[["year", "recruits"]], recruit_age=1))
    with pytest.raises(YearclassError, match="age of the recruits is being tried"):
        act("store-counts", {"Year of the survey": "1995", "Recruits": "1"}, age="3")

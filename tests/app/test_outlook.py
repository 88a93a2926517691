"""The Outlook page's first part, and `yearclass outlook`."""

import re

import numpy as np
import plotly.graph_objects as go
import pytest

from recruitment_core import Column, fit_early_forecast, load_dataset, recruitment_outlook
from recruitment_core.data.datasets import store
from support import dataset_of, larval_table, shared, surveyed_table, uncounted
from yearclass.components.transcript import transcribe
from yearclass.pages import CHANGE, OUTLOOK_PAGE, OVERVIEW, PROJECTION, RELIABILITY
from yearclass.view.links import read_view


def shown(page, **parameters):
    view, problems = read_view(parameters)
    assert problems == []
    return transcribe(page, view)


def save(table, **info):
    store.save(dataset_of(table, **info), "Trial", {}, after=None)


def test_the_command_gives_the_promised_keys(yearclass, alewife):
    result = yearclass("outlook", "michigan-alewife", "--horizon", 4, "--json").json
    expected = recruitment_outlook(alewife, horizon=4).table
    for made, row in zip(result["forecasts"], expected.to_dict("records"), strict=True):
        assert {key: (made | made["chances"])[key] for key in row} == pytest.approx(row)
    assert [made["year_class"] for made in result["forecasts"]] == [1999, 2000, 2001, 2002]
    skill = yearclass("skill", "michigan-alewife", "--no-dlm", "--json").json["hindcast"]
    assert skill["predicted"]["outlook"] == result["hindcast"]["predicted"]["outlook"]
    assert (skill["best_rule"], skill["mse"]["last-five"]) == ("chosen-rule", pytest.approx(1.3707, abs=5e-5))
    chosen = [skill["predicted"][rule][row] for row, rule in enumerate(skill["rules_chosen"])]
    error = np.mean(np.subtract(chosen, skill["observed"]) ** 2)
    assert skill["ratio"]["model-average"]["estimate"] == pytest.approx(2.3949 / error, abs=2e-4)


def test_a_files_young_of_the_year_are_used_unasked_and_other_names_on_request(yearclass, write):
    table = uncounted(surveyed_table(20, young=0.2), last=1).drop(columns="spawners")
    plain, odd = (
        write(rows.to_csv(index=False), name)
        for name, rows in {"a.csv": table, "b.csv": table.rename(columns={"yoy": "seine"})}.items()
    )
    found, named = (
        yearclass("outlook", plain, "--json").json,
        yearclass("outlook", odd, "--larvae", "seine", "--json").json,
    )
    assert (found["terms"], found["forecasts"][0]["median"]) == (["yoy"], named["forecasts"][0]["median"])
    assert "past year classes, with yoy" in yearclass("outlook", plain).out
    short = yearclass("outlook", plain, "--years", "1980-1983")
    assert (short.code, "at least 5 year classes" in short.err) == (2, True)


def test_in_a_file_of_calendar_years_a_younger_age_goes_to_its_own_year_class(yearclass, write):
    classes = surveyed_table(30, young=0.2).rename(columns={"yoy": "age1"})
    calendar = classes.assign(age1=classes["age1"].shift(1), recruits=classes["recruits"].shift(3))
    by_class = uncounted(classes).assign(age1=classes["age1"].mask(classes.index == 29))
    files = write(calendar.to_csv(index=False), "a.csv"), write(by_class.to_csv(index=False), "b.csv")
    lagged = yearclass("outlook", files[0], "--lag", 3, "--json").json
    paired = yearclass("outlook", files[1], "--lag", 0, "--recruit-age", 3, "--json").json
    assert (lagged["terms"], lagged["forecasts"]) == (["spawners", "age1"], paired["forecasts"])
    skill = yearclass("skill", files[0], "--lag", 3, "--no-dlm", "--json").json
    assert (skill["outlook_verdict"], skill["chance_level"]) == (lagged["verdict"], {})


@pytest.mark.slow
@pytest.mark.usefixtures("shared_results")
def test_each_page_gives_one_outlook_and_one_typical_miss():
    page = shown(OUTLOOK_PAGE)
    headline, expected = page.sentences("finding")
    assert headline == "No survey has seen the 1999 year class yet."
    assert [chart.name for chart in page.charts] == ["outlook", "hindcast", "hindcast-errors"]
    about, span = re.fullmatch(r"Expect about (.+), and (.+)", expected).groups()
    tile = f"Outlook for the 1999 year class: About {about}. {span.capitalize()}"
    assert any(said.startswith(tile) for said in shown(OVERVIEW).points)
    assert expected in shown(PROJECTION, open="forecast").points
    miss, rule = re.search(r"missed by a factor of (\S+), against (\S+) for", " ".join(page.points)).groups()
    typical = {row[0]: row[3] for row in shown(RELIABILITY).tables[0].rows}
    assert (typical["Outlook"], typical["Best rule at the time"]) == (f"×{miss}", f"×{rule}")
    assert typical["Mean of the last five"] == f"×{np.exp(1.3707**0.5):.1f}"
    assert not any("missed" in chart.caption for chart in shown(CHANGE).charts)


AWKWARD = {
    "five years": surveyed_table(5),
    "recruits alone": surveyed_table(22)[["year", "recruits"]],
    "mostly zeros": surveyed_table(30).assign(recruits=lambda t: t["recruits"].mask(t.index % 3 > 0, 0)),
    "a long gap": surveyed_table(60, predictors=1).drop(index=range(12, 50)),
    "a steady end": surveyed_table(24).assign(recruits=lambda t: t["recruits"].mask(t.index > 9, 2)),
    "a wild predictor": uncounted(surveyed_table(22, predictors=1)).assign(x0=[*range(21), 1e12]),
    "no spawners left": uncounted(surveyed_table(22)).assign(spawners=lambda t: t["spawners"].mask(t.index > 17, 0)),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("table", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("axis", ["log", "linear"])
@pytest.mark.usefixtures("rough_targets")
def test_the_page_answers_on_awkward_data(table, axis):
    save(table, columns={"recruits": Column(name="<i>Fish</i>")})
    page = shown(OUTLOOK_PAGE, data="trial", axis=axis)
    assert re.search(r"Expect about .* and anything from", " ".join(page.sentences("finding")))
    assert all(go.Figure(chart.figure).data and "<i>" not in str(chart.figure) for chart in page.charts)
    assert not re.search(r"\b(nan|inf)\b", str([page.points, page.tables]))
    overview = shown(OVERVIEW, data="trial", axis=axis)
    assert all(go.Figure(chart.figure).data for chart in overview.charts)
    assert (len(overview.charts), any("Outlook for" in said for said in overview.points)) == (
        1 + ("spawners" in table),
        True,
    )


def test_a_typed_survey_moves_the_outlook_too():
    save(larval_table())
    low, high = (shown(OUTLOOK_PAGE, data="trial", survey_year="2010", survey=f"larvae={n}") for n in (2, 200))
    assert ("probably weak" in low.sentences("finding")[0], "probably strong" in high.sentences("finding")[0]) == (
        True,
        True,
    )


def test_reliability_judges_the_outlook_where_there_are_no_spawners():
    save(larval_table(40, slope=1.5))
    page = shown(RELIABILITY, data="trial")
    assert page.sentences("finding")[0] == "The outlook would clearly beat a simple rule."
    assert "The papers' models are not tested" in page.sentences("point")[0]


@pytest.mark.slow
def test_on_pollock_both_forecasts_hold_what_the_age_1_count_implies(yearclass):
    assert yearclass("fetch", "alaska-pollock", "--from", shared("data/public")).code == 0
    pollock = load_dataset("alaska-pollock")
    outlook, early = recruitment_outlook(pollock).forecasts[0], fit_early_forecast(pollock).forecasts()[0]
    assert (outlook.year_class, outlook.median) == (2019, pytest.approx(15, rel=0.1))
    assert (early.year_class, early.low < 15 < early.high, max(early.chances.values()) < 0.9) == (2019, True, True)

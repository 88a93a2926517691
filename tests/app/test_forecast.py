import io
import json

import plotly.graph_objects as go
import pytest
from pptx import Presentation

from recruitment_core import Column, YearclassError, load_dataset
from recruitment_core.data.datasets import store
from support import ROOT, dataset_of, expected, larval_table
from yearclass.components.transcript import transcribe
from yearclass.exports import Briefing, export
from yearclass.pages.outlook import OUTLOOK_PAGE
from yearclass.view.links import read_view

SIMULATED = ROOT / "tests/expected/threshold_simulated.csv"
FOLDS = ",".join(section.name for section in OUTLOOK_PAGE.sections)


def page(**parameters):
    view, problems = read_view({"open": FOLDS} | parameters)
    assert problems == []
    return transcribe(OUTLOOK_PAGE, view)


def test_the_command_gives_the_promised_keys_for_a_file(yearclass):
    terms = ["--larvae", "larvae", "--predator", "predator", "--temperature", "temperature"]
    reference = expected("threshold_simulated.json")[2]
    for named in (terms, []):
        result = yearclass(
            "forecast", SIMULATED, *named, "--linear", "wind", "--threshold", 1991, "--ar", 2, "--quick", "--json"
        ).json
        for key in ("log_likelihood", "aic", "phi", "threshold_year", "n"):
            assert result[key] == pytest.approx(reference[key], abs=1e-5)
    assert (result["forecasts"], result["years"][0]) == ([], 1971)


@pytest.mark.slow
def test_a_lake_with_only_a_young_of_year_index_can_forecast(yearclass, tmp_path):
    larval_table(50, slope=1, ahead=2).rename(columns={"larvae": "YOY catch"}).to_csv(
        path := tmp_path / "perch.csv", index=False
    )
    result = yearclass("forecast", path, "--recruit-age", 2, "--json").json
    assert [made["year_class"] for made in result["forecasts"]] == [2028, 2029]
    assert all(made["low"] < made["median"] < made["high"] for made in result["forecasts"])
    assert (result["threshold_year"], result["chance"], result["verdict"]["grade"]) == (None, None, "better")
    assert "The 2029 year class" in yearclass("forecast", path).out


def test_series_given_to_the_command_are_searched_and_can_be_saved(yearclass, tmp_path):
    store.save(dataset_of(larval_table()), "", {}, after=None)
    months = load_dataset("example-pollock").companions["monthly"]
    months.to_csv(path := tmp_path / "months.csv", index=False)
    assert f'--monthly "wind={path}#COLUMN"' in yearclass("forecast", "trial", "--monthly", f"wind={path}").err
    given = yearclass("forecast", "trial", "--monthly", f"wind={path}#wind", "--save", "--quick", "--json").json
    again = yearclass("forecast", "trial", "--quick", "--json").json
    assert (given["search"]["fits"], given["aic"]) == (18, again["aic"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["michigan-alewife"], 'Answer as in --larvae="COLUMN"'),
        ([ROOT / "data/datasets/michigan-alewife/table.csv"], "young of the year"),
        (["example-pollock", "--temperature", "sst:Spring"], "no window called 'Spring'"),
        (["example-pollock", "--shrinkage", "1"], "Give 2 numbers"),
        (["example-pollock", "--monthly", "ice=absent.csv"], "Cannot read"),
        ([SIMULATED, "--save"], "yearclass import first"),
    ],
)
def test_the_command_refuses_clearly(yearclass, arguments, message):
    run = yearclass("forecast", *arguments)
    assert (run.code, message in run.err) == (2, True), run.err


@pytest.mark.slow
@pytest.mark.usefixtures("shared_results")
def test_every_chart_is_valid_marked_and_goes_into_the_slides():
    part = page(data="example-pollock", temperature="sst:Dec")
    names = {chart.name for chart in part.charts}
    assert {"forecast-fan", "threshold-profile", "window-map", "predator-effect", "innovations", "hindcast"} <= names
    assert all(go.Figure(chart.figure).data and "SIMULATED" in str(chart.figure) for chart in part.charts)
    assert all(sentence.endswith("(simulated data).") for sentence in part.sentences("finding"))
    assert any(
        "2009 lacks December sea temperature, carries flounder biomass forward from 2008" in note
        for note in part.sentences("caution")
    )
    slides = Presentation(io.BytesIO(export(Briefing("Trial", [part], full=True), "pptx", "http://127.0.0.1"))).slides
    assert sum(any(shape.has_chart for shape in slide.shapes) for slide in slides) == len(part.charts)


def test_users_names_stay_text_and_a_data_set_without_larvae_has_the_outlook_alone():
    store.save(dataset_of(larval_table(ahead=1), columns={"larvae": Column(name="<i>fry</i>")}), "", {}, after=None)
    assert all("<i>" not in str(chart.figure) for chart in page(data="trial").charts)
    assert [chart.name for chart in page().charts] == ["outlook", "hindcast", "hindcast-errors"]


def test_the_survey_form_weights_the_catch_and_refuses_nonsense():
    view = read_view({"data": "example-pollock", "temperature": "sst:Dec", "monthly": "wind:May"})[0]
    typed = {"Year class": "2010", "Mean catch per station": "200", "Live lengths (mm), as in 7, 8.5, 9": "7, 15"}
    changes = OUTLOOK_PAGE.actions["try-survey"](view, json.dumps(typed)).parameters
    assert float(changes["survey"].removeprefix("survey=")) == pytest.approx(100 * (1 + 0.4127), rel=1e-4)
    for fault, message in (({"Year class": "1999"}, "from 2006"), ({"Mean catch per station": "many"}, "not a number")):
        with pytest.raises(YearclassError, match=message):
            OUTLOOK_PAGE.actions["try-survey"](view, json.dumps(typed | fault))

"""The Reliability and Options pages, and `yearclass skill`."""

import re
import threading

import numpy as np
import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

from recruitment_core import assess_outlook, assess_skill, recruitment_outlook
from support import dataset_of, simulated_table
from yearclass.analyses import drivers as analyses
from yearclass.analyses import jobs
from yearclass.findings.reliability import reliability_finding, reliability_warnings, retest_finding
from yearclass.pages.drivers import answer as drivers
from yearclass.pages.projection import PROJECTION, details, scenarios
from yearclass.pages.reliability import RELIABILITY
from yearclass.view import values
from yearclass.view.state import View


def test_on_alewife_the_predictors_explain_the_past_but_do_not_beat_a_simple_rule(alewife):
    report = assess_skill(alewife, dynamic=False)
    record = assess_outlook(recruitment_outlook(alewife))
    outlook, verdict, rule = reliability_finding(alewife, record, report)
    assert outlook == "The outlook did about as well as a simple rule."
    assert verdict == "The predictors explain the past but would not have beaten a simple rule."
    assert rule.endswith(f"against {np.exp(record.trial.mse('chosen-rule') ** 0.5):.1f} for the best rule at the time.")
    assert reliability_warnings(record, report) == ["The predictors' 95% ranges held in only 10 of 17 past years."]
    assert "without 1998" in retest_finding(report)[0]


def test_the_first_chart_does_not_wait_for_the_chance_level(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(analyses, "chance_levels", lambda *_, **__: release.wait() and {"x0": 0.5, "x1": 0.5})
    view = View(dataset_of(simulated_table(seed=77)), ("x0", "x1"))
    early = to_json_plotly(drivers.draw(view))
    release.set()
    with jobs.in_the_foreground():
        late = to_json_plotly(drivers.draw(view))
    assert ("fitted-over-time" in early, "data-poll" in early, "black tick" in early) == (True, True, False)
    assert ("data-poll" in late, "black tick" in late) == (False, True)


def graphs(component):
    if hasattr(component, "figure"):
        yield component.figure
    children = component if isinstance(component, list) else getattr(component, "children", None)
    for child in children if isinstance(children, list) else [children] if children is not None else []:
        yield from graphs(child)


AWKWARD = {
    "five years": simulated_table(5, 1),
    "nine years": simulated_table(9, 1),
    "no predictors": simulated_table(14, 0),
    "no peak": simulated_table(14, 1, beta=-0.01),
    "a late predictor": simulated_table(14, 1).assign(x0=[0] * 13 + [1]),
    "recruits to come": simulated_table(16, 1).assign(recruits=lambda t: t["recruits"].mask(t.index > 12)),
}
OPTIONS = {
    "axis": "linear",
    "set": "spawners=1e7,x0=-40,gone=1",
    "scenarios": "<i>:x0=1",
    "level": "1e9",
    "survival": "0.5",
    "weight": "1,2",
    "maturity": "1,1",
    "age": "4",
    "options": "<i>: x0=+3 over 2|Shut: harvest=0|Plant: stocking=100",
    "harvest_rate": "0.3",
    "horizon": "1",
}


@pytest.mark.parametrize("table", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("options", [{}, OPTIONS])
@pytest.mark.usefixtures("rough_targets")
def test_every_section_draws_valid_charts_on_awkward_data(table, options):
    dataset = dataset_of(table)
    view = View(dataset, dataset.predictors, options=options)
    sections = [section for page in (RELIABILITY, PROJECTION) for section in page.sections if section.draw]
    with jobs.in_the_foreground():
        figures = list(graphs([section.draw(view) for section in sections]))
    assert figures
    assert all(go.Figure(figure).data and "<i>" not in str(figure) for figure in figures)


@pytest.mark.parametrize("options", [{"set": "PRED=-1e5"}, {"set": "SUMMER=1e308"}, {"scenarios": "Slip:PRED=-20000"}])
def test_a_scenario_too_far_out_for_a_number_says_so_and_leaves_the_sliders(alewife, options):
    view = View(alewife, alewife.predictors, options=options | {"survival": "0.5", "weight": "1,2", "maturity": "1,1"})
    with jobs.in_the_foreground():
        drawn = to_json_plotly([scenarios.draw(view), details.rate(view)])
    assert re.search(r"is not shown\. It is too far outside the observed range of .*data-sliders", drawn)
    assert not re.search(r"\binf\b|\de\+\d", re.sub(r'"data-\w+":"(\\.|[^"])*"', "", drawn))


def test_scenario_names_survive_the_link():
    named = {"a|b:c, d=50%": {"Ice, max|": -1.5}, "Empty": {}}
    assert values.scenarios(values.join_scenarios(named)) == named


def test_skill_json_has_the_promised_keys(yearclass):
    result = yearclass("skill", "michigan-alewife", "--no-dlm", "--json").json
    hindcast = result["hindcast"]
    assert (result["n"], hindcast["years"][0], hindcast["observed"][0]) == (34, 1980, pytest.approx(np.log(4.1)))
    for method, predicted in hindcast["predicted"].items():
        assert hindcast["mse"][method] == pytest.approx(np.mean(np.subtract(predicted, hindcast["observed"]) ** 2))
    assert hindcast["mse"]["model-average"] == pytest.approx(2.3949, abs=5e-5)
    assert (
        len(
            yearclass("skill", "michigan-alewife", "--no-dlm", "--recruit-age", "1", "--json").json["hindcast"]["years"]
        )
        == 19
    )


def test_the_summary_includes_the_dynamic_models(yearclass):
    summary = yearclass("skill", "michigan-alewife", "--predictors", "PRED").out
    assert summary.count("Changing effects") == 3

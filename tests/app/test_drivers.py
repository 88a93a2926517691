"""The sentences and charts of the Drivers page."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from recruitment_core import Column, chance_levels, check_residuals, compare_ricker_models, estimate_target
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.models.ricker.evidence import weigh_evidence
from recruitment_core.models.ricker.links import estimate_links
from recruitment_core.models.skill import chance
from support import dataset_of, expected, simulated_table
from yearclass.analyses import jobs
from yearclass.analyses.drivers import replication
from yearclass.components.transcript import transcribe
from yearclass.figures.drivers.curve import stock_recruit_curve
from yearclass.figures.drivers.effects import predictor_effects
from yearclass.figures.drivers.fitted import fitted_against_observed, fitted_over_time
from yearclass.figures.drivers.importance import summed_weights
from yearclass.figures.drivers.residuals import residual_panels
from yearclass.findings import drivers_tables
from yearclass.findings.drivers import drivers_finding
from yearclass.findings.target import target_sentence
from yearclass.pages.drivers import DRIVERS
from yearclass.view.state import View

R_LM = expected("ricker_michigan_alewife.json")


def finding(models):
    peak = estimate_target(models.sample.dataset, models.predictors)
    return drivers_finding(models, weigh_evidence(models), chance_levels(models), target_sentence(peak))


def all_charts(models, log=True):
    fit, links = models.average, estimate_links(models)
    return [
        *(draw(fit, log=log) for draw in (fitted_over_time, fitted_against_observed)),
        stock_recruit_curve(fit, estimate_target(models.sample.dataset), log=log),
        summed_weights(models, weigh_evidence(models), {}),
        predictor_effects(models, fit, links),
        *residual_panels(models.sample, check_residuals(models)),
    ]


def test_the_alewife_finding_follows_the_fit(alewife):
    estimate, low, high = 100 * np.expm1(np.array([-0.66, -1.23, 0.20]) / alewife.table["PRED"].std() * 50)
    lead, rests, luck = finding(models := compare_ricker_models(alewife))
    assert lead == "Year classes were probably weaker in years of higher salmon and trout predation."
    assert (rests, luck[:23]) == ("That link rests on the year classes of 1963–1970.", "It could also be chance")
    weights, sizes = (str(chart.figure) for chart in all_charts(models)[3:5])
    assert f"−{-estimate:.0f}% per 50 kt" in weights
    assert f"95%: −{-low:.0f}% to +{high:.0f}%" in sizes
    assert compare_ricker_models(alewife, first_year=1971).importance["PRED"] < 0.5


def test_noise_is_rarely_called_a_clear_link_and_seldom_left_undoubted():
    said = []
    for seed in range(20):  # benchmarks/calibration.py has 200
        models = compare_ricker_models(dataset_of(simulated_table(25, 4, seed=seed, effect=0)))
        said.append(" ".join(drivers_finding(models, weigh_evidence(models), chance_levels(models), "")))
    assert sum("clearly" not in text for text in said) >= 18
    doubted = sum(text.startswith("No predictor") or "be chance" in text for text in said)
    assert doubted >= 15  # four chances of 5% each


def test_twin_predictors_are_not_dismissed_as_chance():
    table = simulated_table(30, effect=1)
    twins = table.assign(x0=table["x0"] + 0.05 * table["x1"], x1=table["x0"] - 0.05 * table["x1"])
    assert finding(compare_ricker_models(dataset_of(twins)))[0].startswith("Either x0 or x1 is linked with recruitment")


def test_a_second_link_that_rests_on_a_few_years_says_so():
    table = simulated_table(24, seed=2, effect=0.7)
    table.loc[18:, "x1"] *= 4
    dataset = dataset_of(table.assign(recruits=table["recruits"] * np.exp(-0.13 * table["x1"])))
    cautions = transcribe(DRIVERS, View(dataset, dataset.predictors)).sentences("caution")
    assert (cautions[0].kind, "x1" in cautions[0], "1998–2003" in cautions[0]) == ("few-years-decide", True, True)


def test_a_very_short_series_gives_no_verdict(alewife):
    assert "no predictor can be tested" in finding(compare_ricker_models(alewife, first_year=1992))[0]
    eight_years = compare_ricker_models(alewife, first_year=1987, last_year=1994, criterion="bic")
    assert "clearly" not in finding(eight_years)[0]


def test_no_peak_is_an_answer(alewife):
    assert "at least 134 kt" in " ".join(compare_ricker_models(alewife, []).notes)  # as R's confint
    rising = compare_ricker_models(dataset := dataset_of(simulated_table(beta=-0.01)))
    curve = stock_recruit_curve(rising.average, estimate_target(dataset), log=False)
    assert ("No target: no peak is seen" in str(curve.figure), curve.layout["shapes"]) == (True, [])


@pytest.mark.parametrize(("sign", "flagged"), [("negative", True), ("positive", False), (None, False)])
def test_an_effect_against_its_expected_sign_is_flagged(sign, flagged):
    models = compare_ricker_models(
        dataset_of(simulated_table(effect=1), columns={"x0": Column(name="Ice", expected_sign=sign)})
    )
    assert ("opposite to expected" in json.dumps(summed_weights(models, weigh_evidence(models), {}).figure)) == flagged
    assert ("opposite of what was expected" in finding(models)[0]) == flagged


@pytest.mark.parametrize("log", [True, False])
def test_every_chart_is_a_valid_plotly_figure(alewife, log):
    charts = all_charts(compare_ricker_models(alewife, leave_out=[1980]), log)
    assert len(charts) == 11
    for chart in charts:
        assert go.Figure(chart.figure).data
        assert "Madenjian" in chart.source


def test_the_fitted_line_is_rs_and_breaks_at_missing_years(alewife):
    line = fitted_over_time(compare_ricker_models(alewife).average, log=True).traces[1]
    assert line["y"][:32] == pytest.approx(R_LM["averaged_median_recruits"][:32], rel=1e-8)
    assert line["x"][31:] == pytest.approx([1994, None, 1995.6, 1996.4, None, 1997.6, 1998.4, None])


def test_simulated_data_are_marked_on_every_chart_and_sentence():
    models = compare_ricker_models(dataset_of(simulated_table(), origin="simulated"))
    assert all("simulated" in sentence for sentence in finding(models))
    assert all("SIMULATED" in json.dumps(chart.figure) and "Simulated" in chart.source for chart in all_charts(models))


def test_users_text_is_never_markup_or_a_formula():
    hostile = Column(name="=<i>x</i>", unit="<a href='//x'>")
    dataset = dataset_of(simulated_table(), columns=dict.fromkeys(["x0", "recruits", "spawners"], hostile))
    for chart in all_charts(compare_ricker_models(dataset)):
        assert "<i>" not in json.dumps(chart.figure)
        assert "<a " not in json.dumps(chart.figure)
    assert csv_text(pd.DataFrame({"=a": ["@b", "c"], "n": [-1.5, 2]})) == "'=a,n\n'@b,-1.5\nc,2.0\n"


def test_our_column_beside_the_papers_is_our_fit(alewife):
    result = replication(alewife)
    assert drivers_tables.replication_best_table(result).rows[0][1:] == ["2.18", "2.207"]
    assert drivers_tables.replication_ranks_table(result).rows[0][1:7] == [
        "1",
        "1",
        "310.62",
        "311.01",
        "7,044",
        "7,126",
    ]
    assert "all 16 models" in drivers_tables.replication_finding(result)


AWKWARD = {
    "no years": simulated_table().drop(columns="year"),
    "no predictors": simulated_table(12, 0),
    "five years": simulated_table(5, 3),
    "fourteen predictors": simulated_table(40, 14),
    "no peak": simulated_table(beta=-0.01),
    "huge numbers": simulated_table().assign(spawners=lambda t: t["spawners"] * 1e12),
    "a one-year event": simulated_table().assign(
        x1=[0] * 19 + [1], recruits=lambda t: t["recruits"] * (1 + 50 * t["x1"])
    ),
    "zeros": simulated_table().assign(recruits=lambda t: t["recruits"].where(t.index % 7 > 0, 0)),
}


@pytest.mark.parametrize("table", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("options", [{}, {"axis": "linear", "zeros": "0.1", "averaging": "supported"}])
@pytest.mark.usefixtures("rough_targets")
def test_every_section_draws_on_awkward_data(table, options, monkeypatch):
    monkeypatch.setattr(chance, "SURROGATES", 40)  # with 14 predictors, each is tried in 8,192 models
    dataset = dataset_of(table)
    view = View(dataset, dataset.predictors, options=options)
    with jobs.in_the_foreground():
        assert all(section.draw(view) for section in DRIVERS.sections_for(view) if section.draw)

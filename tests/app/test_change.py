"""The Change over time page's words and charts, its command, and the jobs that it waits for."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from recruitment_core import compare_dlm_models, load_dataset
from support import ALEWIFE_CSV, dataset_of, simulated_table
from yearclass.analyses import jobs
from yearclass.analyses.stocks import find_stock, weigh
from yearclass.components.transcript import transcribe
from yearclass.figures.change.forecasts import forecasts_and_fit, summed_weights
from yearclass.figures.change.paths import effect_paths, growth_path, level_path
from yearclass.figures.change.stocks import weights_side_by_side
from yearclass.findings.change import change_finding, weights_table
from yearclass.pages.change import CHANGE
from yearclass.view.state import View


def test_the_finding_tells_the_simulated_truth():
    level, verdict, *links = sentences = change_finding(models := compare_dlm_models(load_dataset("example-bloater")))
    assert level.startswith("Underlying recruitment probably fell")
    assert verdict.startswith("The effects on recruitment have probably changed")
    assert "sex ratio probably went with fewer recruits in 197" in links[0]
    spells = dict(row[::2] for row in weights_table(models).rows)
    assert spells["Adult alewife"].startswith("fewer recruits in 199")
    assert spells["Winter–spring temperature"] == "in no years: its band includes zero"
    assert all("simulated" in sentence for sentence in sentences)


def test_a_steady_effect_is_called_constant():
    _, verdict, *links = change_finding(compare_dlm_models(dataset_of(simulated_table(45, 1, effect=1))))
    assert verdict.startswith("There is no sign that any effect has changed")
    assert "Higher x0 probably went with more recruits throughout." in links


def test_the_headline_the_command_and_the_key_chart_say_the_same_of_the_level(yearclass, alewife):
    shown, printed = transcribe(CHANGE, View(alewife, alewife.predictors)), yearclass("dlm", alewife.id, "--json").json
    assert printed["finding"] == shown.sentences("finding")
    assert printed["finding"][0] == "Underlying recruitment probably fell, to about 5% of its 1963 level by 1998."
    assert shown.key_chart is shown.charts[0]
    assert shown.key_chart.message.endswith("about 5% of its 1963 level.")
    level = printed["average"]["level"]
    assert printed["level_swings"][0] == {"since": 1963, "ratio": pytest.approx(level[-1] / level[0]), "probable": True}
    predation, summers = shown.sentences("warning")
    assert "predation" in predation
    assert "changes slowly" in predation
    assert "summer warmth" in summers
    assert "too little to forecasts" in summers


def test_a_fall_that_a_predictor_accounts_for_is_still_reported():
    table = simulated_table(40, 1, effect=0, sigma=0.1).drop(columns="spawners")
    table["x0"] = 2 * table["x0"] + np.linspace(0, 8, 40)
    table["recruits"] = np.random.default_rng(1).lognormal(-0.4 * table["x0"], 0.2)
    level, whole, _ = change_finding(compare_dlm_models(dataset_of(table)))
    assert "probably" not in level
    assert whole.startswith("Recruitment itself probably fell")


def test_a_path_that_misses_zero_and_does_not_count_says_why(alewife):
    models = compare_dlm_models(alewife)
    headings = [label["text"] for label in effect_paths(models, models.average, smoothed=True).layout["annotations"]]
    assert ["Summer" in text for text in headings] == ["Adds too little to forecasts" in text for text in headings]


@pytest.mark.parametrize("smoothed", [True, False])
def test_every_chart_is_a_valid_plotly_figure(alewife, smoothed):
    models = compare_dlm_models(alewife)
    fit = models.average
    stocks = [
        weigh(find_stock(key), "ricker") for key in ("michigan-alewife", "example-bloater", "published:huron-alewife")
    ]
    side_by_side = weights_side_by_side(stocks, "ricker")
    for chart in (
        effect_paths(models, fit, smoothed=smoothed),
        level_path(fit, smoothed=smoothed, log=smoothed),
        growth_path(fit, smoothed=smoothed),
        forecasts_and_fit(fit, log=smoothed),
        summed_weights(models),
        side_by_side,
    ):
        assert go.Figure(chart.figure).data
    assert all(kind in json.dumps(side_by_side.figure) for kind in ("Our fit", "Simulated data", "As published"))


def test_a_path_is_drawn_in_the_predictors_own_units(alewife):
    models = compare_dlm_models(alewife, ["PRED"])
    numbers = effect_paths(models, models.average, smoothed=True).numbers
    np.testing.assert_allclose(
        numbers["PRED: change in log recruits for 50 kt"],
        models.average.effect("PRED").centre * 50 / alewife.table["PRED"].std(),
    )


@pytest.mark.parametrize(
    "table",
    [
        simulated_table(5, 3),
        simulated_table(12, 0).drop(columns="spawners"),
        simulated_table().drop(columns="spawners"),
        simulated_table(25, 6),
    ],
    ids=["five years", "recruits alone", "no spawners", "six predictors"],
)
@pytest.mark.parametrize(
    "options",
    [{}, {"axis": "linear", "paths": "filtered", "ranking": "aicc", "path_model": "trend", "trend_discount": "0.5"}],
)
def test_every_section_draws_on_awkward_data(table, options, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 60)
    dataset = dataset_of(table)
    view = View(dataset, dataset.predictors, options=options)
    assert all(section.draw(view) for section in CHANGE.sections if section.draw)


def test_dlm_json_has_the_promised_keys(yearclass, alewife):
    result = yearclass(
        "dlm", ALEWIFE_CSV, "--predictors", "spawners,SUMMER", "--discounts", "0.85,0.95,0.98", "--json"
    ).json
    assert (result["n"], len(result["years"]), len(result["path_years"])) == (34, 34, 36)
    assert sorted(model["predictors"] for model in result["models"]) == [[], ["spawners"], ["spawners", "SUMMER"]]
    assert result["models"][0]["discounts"] == {"trend": 0.85, "regression": 0.95, "variance": 0.98}
    likelihoods = np.exp([model["log_likelihood"] for model in result["models"]])
    assert [model["weight"] for model in result["models"]] == pytest.approx(likelihoods / likelihoods.sum())
    assert list(result["paths"]) == ["level", "growth", *result["models"][0]["predictors"]]
    assert all(path["low"][0] < path["mean"][0] < path["high"][0] for path in result["paths"].values())
    assert set(result["importance"]) == {"spawners", "SUMMER"}


def test_a_predictor_called_level_keeps_its_own_path(yearclass, tmp_path):
    simulated_table(30, 1, effect=2).rename(columns={"x0": "level"}).to_csv(tmp_path / "a.csv", index=False)
    assert "level (predictor)" in yearclass("dlm", tmp_path / "a.csv", "--predictors", "level", "--json").json["paths"]


def test_the_summary_and_bad_discounts(yearclass):
    assert "Simulated data" in yearclass("dlm", "example-bloater").out
    assert "three numbers" in yearclass("dlm", "example-bloater", "--discounts", "0.9").err

"""The Regional targets page's words and charts, and its command."""

import io
import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

from recruitment_core import compare_regional_models, estimate_limit, load_dataset, regional_targets
from recruitment_core.common import wording
from recruitment_core.models.published import published_targets
from recruitment_core.models.regional.comparison import RegionalSettings
from recruitment_core.models.regional.divisions import rank_divisions
from support import dataset_of, simulated_table, units_table
from yearclass.analyses import jobs
from yearclass.components.transcript import transcribe
from yearclass.figures.regional.boundaries import boundary_support
from yearclass.figures.regional.limits import limit_curves
from yearclass.figures.regional.maps import published_map, region_map
from yearclass.figures.regional.panels import chance_curves, regional_curves
from yearclass.figures.regional.targets import targets_across_groupings, targets_and_recent
from yearclass.findings.limit import limit_text
from yearclass.findings.regional import regional_finding
from yearclass.findings.regional_tables import targets_table
from yearclass.pages.regional import REGIONAL
from yearclass.view.state import View


def charts(dataset):
    models = compare_regional_models(dataset)
    fit, targets = models.best, regional_targets(models.best)
    typed = {targets[0].region.name: 3}
    return [
        targets_and_recent(models, fit, targets, typed),
        regional_curves(fit, targets, log=True),
        limit_curves(models.sample, targets, log=True),
        chance_curves(fit, targets, typed),
        targets_across_groupings(models.fits, models.table["weight"].tolist(), "trial"),
        boundary_support(rank_divisions(dataset, RegionalSettings(), dataset.units, ring=True)),
        region_map(fit),
    ]


def test_every_chart_of_the_example_is_valid_and_marked_simulated():
    for chart in charts(load_dataset("example-cisco-regions")):
        assert go.Figure(chart.figure).data
        assert "SIMULATED" in to_json_plotly(chart.figure)


def test_units_without_positions_lose_only_the_map_and_their_names_stay_text():
    table = units_table([0.01, 0.03])
    *others, lake_map = charts(dataset_of(table.assign(unit="<i>" + table["unit"])))
    assert lake_map is None
    assert not any("<i>" in json.dumps(chart.figure) for chart in others)


def test_the_published_map_carries_the_targets_and_the_caution():
    chart = published_map(published_targets())
    assert all(
        text in to_json_plotly(go.Figure(chart.figure))
        for text in ("West: 5.3", "South: 2.3", "East: 0.3", "North: 0.9")
    )
    assert "caution" in chart.caption
    assert "not our fit" in chart.source


def test_unbounded_and_unidentified_targets_are_never_quoted_as_numbers():
    table = units_table([0.02, 0, -0.01])
    b = table[table["unit"] == "B"]
    slope = np.polyfit(b["spawners"], np.log(b["recruits"] / b["spawners"]), 1)[0]
    table.loc[b.index, "recruits"] *= np.exp(-(slope + 0.002) * b["spawners"])  # a beta within its error of zero
    models = compare_regional_models(dataset_of(table))
    fit = models.model("separate")
    targets = regional_targets(fit, survey_cv=0)
    assert regional_finding(models, targets)[1].startswith("Only A has a spawner target")
    _, unbounded, no_peak = (row[1] for row in targets_table(models, targets).rows)
    assert (unbounded[:8], no_peak) == ("at least", "no peak")
    assert chance_curves(fit, targets, {}).numbers["region"].unique().tolist() == ["A"]


AWKWARD = {
    "one series": simulated_table(),
    "no years": units_table([0.01, 0.02]).drop(columns="year"),
    "no peak anywhere": units_table([-0.01, -0.02]),
    "three years": units_table([0.01] * 3, years=3),
    "thirty units": units_table([0.01, 0.03] * 15, years=8),
    "a zero": units_table([0.01, 0.02]).assign(recruits=lambda t: t["recruits"].mask(t.index == 4, 0)),
}


@pytest.mark.parametrize("table", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"axis": "linear", "regional_model": "separate", "targets": "A=1e9", "zeros": "1", "scoring": "aicc-published"},
    ],
)
@pytest.mark.usefixtures("rough_targets")
def test_every_section_draws_on_awkward_data(table, options):
    dataset = dataset_of(table)
    view = View(dataset, dataset.predictors, options=options)
    with jobs.in_the_foreground():
        assert all(section.draw(view) for section in REGIONAL.sections if section.draw)


@pytest.mark.usefixtures("rough_targets")
def test_regional_json_has_the_promised_keys(yearclass, tmp_path):
    units_table([0.01, 0.01, 0.03, 0.03]).to_csv(file := tmp_path / "units.csv", index=False)
    result = yearclass("regional", file, "--grouping", "West=A,B;East=C,D", "--search", "line", "--json").json
    best = result["models"][0]
    assert {"pooled", "shared-alpha", "separate"} < {model["name"] for model in result["models"]}
    assert (result["n"], len(result["years"]), best["name"][:11]) == (100, 25, "West | East")
    assert [(region["name"], region["units"]) for region in best["regions"]] == [
        ("West", ["A", "B"]),
        ("East", ["C", "D"]),
    ]
    east = best["regions"][1]
    assert east["s_max"]["low"] < 1 / 0.03 < east["s_max"]["high"]
    assert east["r_max"]["estimate"] == pytest.approx(east["alpha"] / east["beta"] / 2.718281828459)
    assert result["search"]["boundaries"][1] == {"units": ["B", "C"], "weight": pytest.approx(1)}
    curves = east["limit"]["curves"]
    assert [curve["name"] for curve in curves] == ["Ricker", "Beverton-Holt", "Hockey stick", "No relation"]
    assert sum(curve["weight"] for curve in curves) == pytest.approx(1)


@pytest.mark.usefixtures("rough_targets")
def test_each_regions_limit_is_its_units_own_on_the_page_and_in_the_download():
    dataset = dataset_of(units_table([0.01, 0.03]))
    view = View(dataset, (), options={"regional_model": "separate"})
    limits = [estimate_limit(dataset, unit=unit) for unit in dataset.units]
    regions, curves, *_ = transcribe(REGIONAL, view).tables
    assert [row[4] for row in regions.rows] == list(map(limit_text, limits))
    assert curves.rows[1][1].startswith(wording.weight(limits[1].curves[0].weight))
    numbers = pd.read_csv(io.BytesIO(REGIONAL.downloads["targets.csv"](view)[1]))
    assert numbers["limit_recent"].tolist() == pytest.approx([limit.recent for limit in limits])
    assert numbers["limit_chance_below"].tolist() == pytest.approx([limit.chance_below for limit in limits])


@pytest.mark.usefixtures("rough_targets")
def test_the_summary_and_refusals(yearclass):
    assert "Rook's four regions" in yearclass("regional", "example-cisco-regions", "--search", "ring").out
    assert "no spatial units" in yearclass("regional", "michigan-alewife", "--grouping", "A=B").err
    assert "numbers above zero" in yearclass("regional", "example-cisco-regions", "--habitat", "MINN").err


def test_more_recent_years_than_there_are_means_all_of_them(yearclass, tmp_path):
    (table := units_table([0.01, 0.01])).to_csv(file := tmp_path / "units.csv", index=False)
    region = yearclass("regional", file, "--recent", "9" * 20, "--json").json["models"][0]["regions"][0]
    assert region["recent"]["years"] == sorted(set(table["year"]))

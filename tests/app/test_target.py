"""One target, with its grade, on every page and command."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from recruitment_core import compare_dlm_models, estimate_target, load_dataset
from recruitment_core.common import wording
from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.target import estimate
from simulate_stock import surveyed_stock
from support import dataset_of, file_of, shared, simulated_table
from yearclass.analyses.drivers import links_if_any
from yearclass.components.transcript import transcribe
from yearclass.findings.disagreement import disagreements
from yearclass.pages.change import CHANGE
from yearclass.pages.data.files import table_csv
from yearclass.pages.data.wizard import uploads
from yearclass.pages.data.wizard.answers import FIELDS, Answers
from yearclass.pages.drivers import DRIVERS
from yearclass.pages.overview import OVERVIEW, tiles
from yearclass.pages.regional import REGIONAL
from yearclass.view.state import View


def said(page, dataset, kind="finding", **options):
    return " ".join(transcribe(page, View(dataset, dataset.info.roles.predictors, options=options)).sentences(kind))


@pytest.fixture
def public(monkeypatch, yearclass):
    def fetch(name):
        monkeypatch.setenv("YEARCLASS_MIRROR", str(shared("data/public")))
        yearclass("fetch", name)
        return load_dataset(name)

    return fetch


def test_a_supported_target_is_the_same_on_every_page():
    dataset = dataset_of(simulated_table(40, beta=0.02))
    peak = estimate_target(dataset, survey_cv=0.1).s_max
    estimate, low, high = (wording.number(value, 2) for value in vars(peak).values())
    wanted = f"target is about {estimate} (trial with your survey error). It could be anything from {low} to {high}."
    assert wanted in said(REGIONAL, dataset, survey_cv="0.1")
    tile = replace(OVERVIEW, sections=[section for section in OVERVIEW.sections if section.draw is tiles.target])
    assert f"target of about {estimate} ({low} to {high})" in said(tile, dataset, "point", survey_cv="0.1")
    charts = transcribe(DRIVERS, View(dataset, dataset.predictors, options={"survey_cv": "0.1"})).charts
    assert f"Recruitment peaks when spawners are about {estimate}." in [chart.message for chart in charts]


def test_both_commands_give_that_target_beside_least_squares(alewife, yearclass):
    ricker, regional = (
        yearclass(name, alewife.id, "--survey-cv", "0.1,0.2", "--json").json for name in ("ricker", "regional")
    )
    peak, (region,) = estimate_target(alewife, survey_cv=(0.1, 0.2)), regional["models"][0]["regions"]
    assert ricker["target"] == region["target"] == vars(peak.s_max) | {"grade": peak.grade}
    assert (round(ricker["s_max"]["estimate"]), round(region["s_max"]["estimate"])) == (111, 109)
    assert (ricker["target_fit"]["survey_cv"], ricker["target_fit"]["converged"]) == ([0.1, 0.2], True)
    reference = {"estimate": -0.66, "low": -1.23, "high": 0.20, "probability": 0.956, "grade": "probable"}
    assert ricker["links"]["PRED"] == pytest.approx(reference, abs=0.005)
    assert "as in 0.3 for 30%" in yearclass("ricker", alewife.id, "--survey-cv", "30").err


def test_a_file_can_name_its_errors_and_a_downloaded_table_keeps_them(write, yearclass):
    table = surveyed_stock(0).assign(noise=0.45)
    file = write(table.to_csv(index=False))
    fit = yearclass("ricker", file, "--stock-cv", "noise", "--json").json["target_fit"]
    assert (fit["survey_cv"], fit["survey_cv_source"]) == (pytest.approx([0.45, 0.3]), ["data", "assumed"])
    yearclass("import", file, "--id", "own", "--lake", "Erie", "--species", "Perch", "--stock-cv", "noise")
    again = write(table_csv(View(load_dataset("own"), ()))[1].decode("utf-8-sig"), "again.csv")
    assert yearclass("ricker", again, "--json").json["target_fit"]["survey_cv"] == pytest.approx([0.45, 0.3])


def test_an_assumed_cv_is_said_and_varied_and_a_given_one_is_not(alewife):
    view = View(alewife, ("PRED",), options={"open": "survey"})
    shown = transcribe(REGIONAL, view)
    assert "a CV of 0.3 is assumed" in " ".join(shown.sentences("point"))
    rows = {row[0]: row[1] for row in shown.tables[-1].rows}
    assert list(rows) == ["0.1", "0.3 (assumed)", "0.5", "0.7"]
    assert wording.number(estimate_target(alewife, ["PRED"], survey_cv=0.7).s_max.low) in rows["0.7"]
    assert "assume" not in said(REGIONAL, alewife, "point", survey_cv="0.2", open="survey")


def test_without_a_target_the_page_leads_with_the_limit_and_gives_no_standing_against_the_peak():
    table = simulated_table(30, 0).assign(recruits=np.random.default_rng(1).lognormal(3, 0.5, 30))
    shown = transcribe(REGIONAL, View(dataset_of(table), (), options={"survey_cv": "0.05", "targets": "Lake-wide=5"}))
    standing, level, unsettled = shown.sentences("finding")
    assert standing.startswith("Spawners are probably above the level that would halve recruitment")
    assert "limit" in level
    assert unsettled == "These data cannot set a spawner target."
    assert {row[3] for table in (shown.tables[0], shown.tables[-1]) for row in table.rows} <= {
        "No target",
        "Far below any peak",
    }
    assert shown.key_chart.name == "limit"


def test_spawners_far_under_an_unbounded_peak_are_said_to_be(alewife):
    shown = transcribe(REGIONAL, View(alewife, alewife.predictors))
    assert "spawners are far below any peak (at least" in shown.sentences("finding")[-1]
    assert shown.tables[0].rows[0][3] == "Far below any peak"


@pytest.mark.parametrize("name", ["superior-bloater", "huron-bloater", "superior-yellow-perch", "superior-whitefish"])
def test_public_stocks_that_cannot_support_a_target_are_given_none(name, public):
    dataset = public(name)
    headline, *_, last = transcribe(REGIONAL, View(dataset, dataset.info.roles.predictors)).sentences("finding")
    assert "target" not in headline
    assert last.startswith(
        ("No target can be set", f"These data cannot set {'an egg' if 'huron' in name else 'a spawner'}")
    )
    if name == "superior-whitefish":
        assert "did little but rise" in said(REGIONAL, dataset, "caution")


def test_both_pages_say_why_they_differ_on_bloater_and_ice(public):
    bloater = public("superior-bloater")
    for page, kind in ((DRIVERS, "caution"), (CHANGE, "warning")):
        assert "ice cover, and Change over time does not. Its path points the same way" in said(page, bloater, kind)


@pytest.mark.parametrize(("name", "why"), [("superior-cisco", "Neither page"), ("escanaba-walleye", "They agree on")])
def test_a_gap_in_weight_or_in_the_bar_to_clear_is_explained(name, why, public):
    assert why in said(CHANGE, public(name), "warning")


def test_an_effect_that_changes_sign_is_explained_and_a_steady_one_is_not():
    steady = simulated_table(50, 1, effect=0.8)
    turned = steady.assign(recruits=steady["recruits"] * np.exp(-1.6 * steady["x0"] * (steady.index >= 25)))
    none, (why,) = (
        disagreements(*links_if_any(dataset, RickerSettings(("x0",))), compare_dlm_models(dataset))
        for dataset in map(dataset_of, (steady, turned))
    )
    assert (none, "one effect to all the years" in why) == ([], True)


@pytest.mark.parametrize(
    ("page", "chart"), [(DRIVERS, "fitted-over-time"), (REGIONAL, "regional-curves")], ids=["drivers", "regional"]
)
def test_the_first_chart_does_not_wait_for_the_target(page, chart, monkeypatch):
    release, run_chains = threading.Event(), estimate.run_chains
    monkeypatch.setattr(estimate, "run_chains", lambda *given: release.wait() and run_chains(*given))
    dataset = dataset_of(simulated_table(seed=len(chart)))
    early = to_json_plotly(page.sections[0].draw(View(dataset, ("x0", "x1"))))
    release.set()
    assert (chart in early, "data-poll" in early, "Working out whether" in early) == (True, True, page is REGIONAL)
    assert "Working out" not in said(page, dataset)


def test_no_note_advises_a_constant_for_zeros(write, yearclass):
    table = simulated_table(30, 0, beta=0.02)
    file = write(table.assign(recruits=table["recruits"].mask(table.index == 4, 0)).to_csv(index=False))
    plain, constant = (yearclass("ricker", file, *more, "--json").json for more in ((), ("--zeros", "0.001")))
    assert "constant" not in " ".join(plain["notes"])
    assert (plain["target"], plain["n"] + 1) == (constant["target"], constant["n"])


@pytest.mark.parametrize(("error", "chosen"), [(30, "Recruits SE"), (0.2, None)])
def test_the_import_form_offers_a_column_of_errors_only_if_it_can_be_used(error, chosen):
    upload = uploads.keep(file_of(f"Year class,Recruits,Recruits SE\n2000,100,{error}\n2001,200,{error}\n"))
    _, guesses = Answers("add", "", upload, dict.fromkeys(FIELDS, "")).first_values(afresh=True)
    assert guesses["recruits_se"] == chosen

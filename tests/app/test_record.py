"""What pages and commands say of a stock's zeros, its basis and the years of its counts."""

import re

import pandas as pd
import pytest

from recruitment_core import Column, load_dataset
from recruitment_core.data.datasets import store
from support import ROOT, dataset_of, surveyed_table, uncounted
from yearclass.analyses.stocks import Stock, weigh
from yearclass.components.transcript import transcribe
from yearclass.findings.origin import in_terms_of
from yearclass.pages import DRIVERS, OUTLOOK_PAGE, OVERVIEW, PROJECTION, REGIONAL
from yearclass.view.links import read_view

pytestmark = pytest.mark.usefixtures("shared_results")

CASES = ROOT / "tests/cases"


def shown(page, **parameters):
    return transcribe(page, read_view({"data": "trial", **parameters})[0])


def test_a_vanished_stock_is_not_projected(yearclass):
    run = yearclass("project", CASES / "vanished-stock.csv", "--recruit-age", 2)
    assert (run.code, "2015–2024" in run.err) == (2, True)


def test_after_fifteen_failed_year_classes_none_is_expected(yearclass):
    made = yearclass("outlook", CASES / "fifteen-failed-year-classes.csv", "--json").json["forecasts"][0]
    assert (made["low"], made["median"], made["chances"]["weak"] >= 0.95) == (0, 0, True)
    assert 0 < made["high"] < 15.7  # the smallest catch


@pytest.mark.slow
@pytest.mark.parametrize("axis", ["linear", "log"])
def test_zeros_are_drawn_and_exported_as_zeros(axis):
    table = pd.read_csv(CASES / "fifteen-failed-year-classes.csv")
    store.save(dataset_of(table.assign(spawners=table["spawners"].mask(table["year"] == 2023, 0))), "", {}, after=None)
    for page, zeros in ((OUTLOOK_PAGE, 15), (PROJECTION, 1)):
        chart = shown(page, axis=axis).key_chart
        foot = 10 ** chart.layout["yaxis"]["range"][0] if axis == "log" else 0
        points = [
            (text, y) for trace in chart.traces for text, y in zip(trace.get("hovertext", ()), trace["y"], strict=False)
        ]
        assert [y for text, y in points if text.endswith(": 0")] == pytest.approx([foot] * zeros)
        assert (chart.numbers["observed"] == 0).sum() == zeros
    assert shown(PROJECTION).sentences("caution")[0].kind == "zeros"


@pytest.mark.slow
def test_an_effect_that_one_enormous_year_class_hides_is_not_given_as_none(yearclass):
    odd, ordinary = (
        " ".join(yearclass("project", CASES / name, "--option", "Plant: stocking=40", "--json").json["finding"])
        for name in ("one-enormous-year-class.csv", "ordinary-stock.csv")
    )
    assert re.search("cannot be estimated.*2005", odd)
    assert "cannot" not in ordinary


def test_recruits_that_were_calculated_from_the_spawners_are_refused_by_both_comparisons(yearclass):
    ricker, dlm = (yearclass(command, CASES / "recruits-twice-spawners.csv") for command in ("ricker", "dlm"))
    assert (dlm.code, dlm.err) == (2, ricker.err)


def test_a_survey_that_resumed_after_sixty_years_is_read_and_the_gap_named(yearclass):
    made = yearclass("outlook", CASES / "sixty-year-gap.csv", "--json").json
    assert (made["n"], any("1940–1999" in note for note in made["notes"])) == (40, True)


@pytest.mark.slow
def test_every_page_gives_an_assessment_its_name_and_one_last_year():
    """Age 4 of the 2004 year class, and the parents of 2009's, are both of 2008."""
    table = uncounted(surveyed_table(), 5)
    store.save(dataset_of(table, basis="assessment", recruit_age=4, spawner_lag=1), "", {}, after=None)
    pages = [shown(page) for page in (OVERVIEW, DRIVERS, REGIONAL, OUTLOOK_PAGE, PROJECTION)]
    said = " ".join(text for page in pages for text in (*page.points, *(chart.title for chart in page.charts)))
    assert set(re.findall(r"end in (\d+)", said)) == {"2008"}
    assert "in 2004–2008" in said  # the recent spawners
    assert re.findall(r"(?i)observed|\bsurvey", said) == []


def test_the_import_asks_for_the_basis_and_stores_it(yearclass):
    command = "import", CASES / "ordinary-stock.csv", "--lake", "Erie", "--species", "Perch", "--json"
    assert any("--basis" in note for note in yearclass(*command, "--dry-run").json["notes"])
    assert load_dataset(yearclass(*command, "--basis", "assessment").json["id"]).info.basis == "assessment"


def test_eggs_are_called_eggs_and_the_users_names_are_kept():
    columns = {"spawners": Column(name="Egg production"), "x0": Column(name="Alewife spawners")}
    dataset = dataset_of(surveyed_table(predictors=1), columns=columns)
    said = in_terms_of(dataset, "Spawners miss a spawner target with alewife spawners and “More spawners”.")
    assert said == "Eggs miss an egg target with alewife spawners and “More spawners”."


def test_a_public_stock_with_the_older_name_for_ice_is_compared_under_the_present_one():
    table = surveyed_table(predictors=1).rename(columns={"x0": "max_ice_pct"})
    older = dataset_of(table, columns={"max_ice_pct": Column(name="Ice cover")})
    roles = older.info.roles.model_copy(update={"predictors": ("max_ice_pct",)})
    older = type(older)("superior-cisco", older.info.model_copy(update={"roles": roles}), table)
    assert list(weigh(Stock(older), "ricker").weights) == ["Maximum ice cover"]

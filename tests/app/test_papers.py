"""A paper's results appear only beside its own lake and species."""

from dataclasses import replace

import pytest

from support import dataset_of, simulated_table
from yearclass.components.exhibits import exhibits
from yearclass.components.transcript import transcribe
from yearclass.figures.chart import Chart
from yearclass.pages.change import compare
from yearclass.pages.drivers import DRIVERS
from yearclass.pages.regional import REGIONAL
from yearclass.view.state import View


def view_of(lake, species, origin="observed", **options):
    return View(dataset_of(simulated_table(20, 1), lake=lake, species=species, origin=origin), (), options=options)


@pytest.mark.parametrize(
    ("stock", "shown"),
    [
        (("Lake Superior", "Cisco"), True),
        (("L. Superior", "Lake herring"), True),
        (("Lake Superior", "Cisco", "simulated"), False),
        (("Lake Superior", "Bloater"), False),
        (("Lake Huron", "Cisco"), False),
    ],
)
def test_the_published_targets_stay_with_lake_superior_cisco(stock, shown):
    assert ("Published targets" in str(REGIONAL.layout(view_of(*stock, open="published")))) == shown


def test_a_fold_that_a_link_opens_on_another_stock_is_in_no_export(alewife):
    for view, shown in ((View(alewife, ()), True), (view_of("Lake Huron", "Alewife"), False)):
        only = replace(DRIVERS, sections=[section for section in DRIVERS.sections if section.name == "published"])
        assert bool(transcribe(only, replace(view, options={"open": "published"})).tables) == shown


@pytest.mark.parametrize(
    ("species", "picked", "papers"), [("Bloater", "", 1), ("Cisco", "", 0), ("Cisco", "published:huron-alewife", 1)]
)
def test_compare_lakes_adds_only_the_stocks_own_paper_unasked(species, picked, papers):
    (chart,) = (
        one for one in exhibits(compare.draw(view_of("Lake Huron", species, compare=picked))) if isinstance(one, Chart)
    )
    assert str(chart.layout).count("As published") == papers

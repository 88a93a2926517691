"""Hundreds of spatial units get least squares, and any one of them its target."""

import numpy as np
import pytest

from recruitment_core import YearclassError, compare_regional_models, estimate_limit, estimate_target, regional_targets
from support import dataset_of, units_table
from yearclass.components.transcript import transcribe
from yearclass.findings.limit import standing_sentence
from yearclass.pages.overview import OVERVIEW
from yearclass.pages.regional import REGIONAL
from yearclass.view.state import View

pytestmark = pytest.mark.usefixtures("shared_results")


def lakes(count, years=12):
    return units_table([0.01] * count, years)


def slope(table):
    return -np.polyfit(table["spawners"], np.log(table["recruits"] / table["spawners"]), 1)[0]


@pytest.mark.parametrize("count", [300, pytest.param(2000, marks=pytest.mark.slow)])
def test_ricker_pools_them_by_least_squares_and_offers_one_units_target(count, yearclass, write):
    table = lakes(count, 25)
    command = "ricker", write(table.rename(columns={"unit": "lake"}).to_csv(index=False)), "--unit", "lake", "--json"
    pooled = yearclass(*command).json
    assert (pooled["n"], pooled["s_max"]["estimate"]) == (len(table), pytest.approx(1 / slope(table)))
    assert (pooled["target"]["grade"], pooled["target_fit"]) == ("none", None)
    assert "least squares" in " ".join(pooled["finding"])
    assert '--only-unit "U0"' in " ".join(pooled["notes"])
    alone = estimate_target(dataset_of(table[table["unit"] == "U7"]))
    assert yearclass(*command, "--only-unit", "U7").json["target"]["estimate"] == pytest.approx(alone.s_max.estimate)


@pytest.mark.slow
def test_each_is_a_region_with_its_own_curve_and_no_target():
    table = lakes(201)
    targets = regional_targets(compare_regional_models(dataset_of(table)).model("separate"))
    wanted = table.groupby("unit", sort=False).apply(slope).tolist()
    assert [target.region.independent.beta.estimate for target in targets] == pytest.approx(wanted)
    assert {target.peak for target in targets} == {None}
    with pytest.raises(YearclassError, match=r"201 spatial units.*one unit"):
        estimate_target(dataset_of(table))


def test_the_regional_page_says_so_and_the_overview_judges_the_unit_in_the_bar():
    view = View(dataset_of(lakes(201)), (), unit="U7")
    regional = transcribe(REGIONAL, view)
    assert "only least squares" in regional.sentences("finding")[1]
    assert [heading.text for heading in regional.tables[0].headings][1:4] == ["Mean spawners", "Least squares", "Limit"]
    each = transcribe(REGIONAL, View(view.dataset, (), options={"regional_model": "separate"}))
    assert [heading.text for heading in each.tables[0].headings] == ["Region", "Mean spawners", "Least squares"]
    overview = transcribe(OVERVIEW, view)
    assert ", U7," in overview.charts[0].source
    assert overview.standings[0].startswith(standing_sentence(estimate_limit(view.dataset, unit="U7"))[:-1])

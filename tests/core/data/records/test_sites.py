"""Where each tow was made."""

import pytest

from recruitment_core.common.errors import Question
from recruitment_core.data.importing.building import build_series
from recruitment_core.data.importing.recipes import Build, format_for
from recruitment_core.data.records.reading import read_records
from support import file_of


def sites(text, tows=None, **recipe):
    rows = read_records(file_of(text), Build(index="trawl", **recipe), tows and file_of(tows, "tows.csv")).rows
    return rows["site"].tolist() if "site" in rows else None


@pytest.mark.parametrize("name", ["siteno", "Station", "LOCATION", "Site ID", "Grid"])
def test_the_site_is_found_by_its_name(name):
    assert sites(f"Year,{name},Catch\n2020,3,1\n2020,7,0\n") == ["3", "7"]


def test_the_site_may_be_named_or_refused_and_two_likely_ones_are_no_question():
    text = "Year,Station,Site,Reef,Catch\n2020,1,a,x,1\n2020,2,b,y,0\n"
    assert sites(text) == ["1", "2"]
    assert sites(text, columns={"site": "reef"}) == ["x", "y"]
    assert sites(text, columns={"site": ""}) is None


@pytest.mark.parametrize("role", ["tow", "stratum", "unit"])
def test_a_column_with_another_role_is_still_the_site(role):
    text = "Year,Station,Catch\n2020,a,1\n2020,b,0\n"
    assert sites(text, columns={role: "Station"}) == ["a", "b"]
    assert sites(text, columns={role: "Station", "site": "Station"}) == ["a", "b"]


def test_the_list_of_tows_gives_the_sites_of_the_empty_ones():
    catches, tows = "Year,Tow,Catch\n2020,2,5\n", "Year,Tow,Site,Reef\n2020,1,a,x\n2020,2,b,y\n"
    assert sites(catches, tows) == ["b", "a"]
    assert sites(catches, tows, columns={"site": "Reef"}) == ["y", "x"]


def test_a_site_that_was_found_is_not_stored_and_a_newer_file_may_lack_it():
    first = build_series(file_of("Year,Site,Catch\n2020,a,1\n2020,b,3\n"), Build(index="trawl"))
    assert "site" not in first.recipe.columns
    assert format_for(first.sources) == 3
    newer = build_series(file_of("Year,Catch\n2021,4\n"), first.recipe, earlier=[(first.sources[0], first.recipe)])
    assert newer.index.values.to_dict() == {2020: 2, 2021: 4}


ADJUSTED = Build(index="trawl", settings={"estimator": "site-adjusted"})


@pytest.mark.parametrize(
    ("text", "choices"),
    [("Year,Reef,Catch\n2020,a,1\n", ["Reef"]), ("Year,Site,Station,Catch\n2020,a,1,1\n", ["Site", "Station"])],
)
def test_the_site_adjusted_index_asks_which_column_is_the_site(text, choices):
    with pytest.raises(Question) as asked:
        build_series(file_of(text), ADJUSTED)
    assert (asked.value.setting, [one.value for one in asked.value.answers]) == ("site", choices)


def test_a_site_adjusted_recipe_stores_its_site_and_adjusts_a_newer_file_by_the_older():
    first = build_series(file_of("Year,Site,Catch\n2019,A,1\n2019,B,999\n2019,C,4000\n"), ADJUSTED)
    assert (first.recipe.columns["site"], format_for(first.sources)) == ("Site", 10)
    text = "Year,Site,Catch\n2020,a,2\n2020,b,1998\n"
    newer = build_series(file_of(text), first.recipe, earlier=[(first.sources[0], first.recipe)])
    assert newer.index.values[2020] == pytest.approx(10_000 / 3)

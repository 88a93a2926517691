"""Thin years: finding them, and keeping them with a data set. Each survey's design is written out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from recruitment_core import catch_rate_index, swept_area_index
from recruitment_core.data.importing.building import build_series, draft_build
from recruitment_core.data.importing.placing import with_thin
from recruitment_core.data.importing.rebuilding import NewerFile, draft_rebuild
from recruitment_core.data.importing.recipes import Build
from recruitment_core.models.shared.record import Record, Selection
from support import file_of

SITES = range(8)


def rounds(*months, sites=SITES):
    return [(site, month) for month in months for site in sites]


def survey(years):
    """2010 to 2021, with the usual sites and months except in the `years` given."""
    rows = [(year, *tow) for year in range(2010, 2022) for tow in years.get(year, rounds(8, 9))]
    tows = pd.DataFrame(rows, columns=["year", "site", "month"])
    return tows.assign(tow=tows.index, catch=tows.index % 5)


def thin(tows):
    return swept_area_index(tows).thin


@pytest.mark.parametrize(
    ("tows", "said"),
    [
        (rounds(8), "8 tows where 16 are usual, and none in September"),
        (rounds(8, 9, sites=range(3)), "6 tows where 16 are usual, at 3 sites where 8 are usual"),
        (rounds(8, 8, 9, 9, sites=range(4)), "16 tows at 4 sites where 8 are usual"),
        (rounds(8, 9, sites=range(6, 14)), "16 tows at only 2 of the 8 usual sites"),
        (rounds(8, 8), "16 tows, none in September"),
        (rounds(4, 5), "16 tows, none in August or September"),
        (rounds(8, 10), None),
        (rounds(9, 10), None),
        (rounds(8, 9, sites=range(6)), None),
    ],
)
@pytest.mark.parametrize("year", [2010, 2015, 2021])
def test_a_year_is_thin_for_its_tows_its_sites_or_its_months(year, tows, said):
    assert thin(survey({year: tows})) == ({year: said} if said else {})


def test_one_note_explains_them_and_a_date_serves_as_the_month():
    tows = survey({2020: rounds(8, sites=range(2)), 2021: rounds(8)}).drop(columns="site").assign(net=1, nights=1)
    dated = tows.assign(date=[f"{year}-0{month}-15" for year, month in zip(tows["year"], tows["month"], strict=True)])
    assert catch_rate_index(dated.drop(columns="month")).notes == (
        "The survey was thin in 2020–2021. 2020 had 2 sets where 16 are usual, and none in September. 2021 had 8 sets "
        "where 16 are usual, and none in September.",
    )


def test_a_tow_with_no_known_catch_does_not_count():
    tows = survey({})
    tows["catch"] = tows["catch"].mask((tows["year"] == 2015) & (tows["month"] == 9))
    assert list(thin(tows)) == [2015]


@pytest.mark.parametrize("era", [range(2010, 2014), range(2010, 2016), range(2018, 2022)])
@pytest.mark.parametrize("tows", [rounds(8), rounds(8, 9, sites=range(40)), rounds(5, 6, sites=range(20, 28))])
def test_a_lasting_change_of_design_marks_nothing(era, tows):
    assert thin(survey(dict.fromkeys(era, tows))) == {}


def test_random_sites_rotating_panels_and_drifting_dates_are_seldom_marked():
    random, years = np.random.default_rng(0), range(2010, 2022)
    assert thin(survey({year: rounds(8, sites=random.choice(200, 20, replace=False)) for year in years})) == {}
    assert thin(survey({year: rounds(8, 9, sites=range(8, 16)) for year in years[::2]})) == {}
    marked = 0
    for _ in range(10):
        days = {year: random.normal(-7, 7) + np.linspace(0, 14, 16) for year in years}
        marked += len(thin(survey({year: list(enumerate(5 + (days[year] > 0))) for year in years})))
    assert marked <= 0.05 * 10 * len(years)


def test_a_year_that_is_thin_in_one_spatial_unit_is_marked_there_alone():
    tows = pd.concat([survey({2015: rounds(8)}).assign(unit="West"), survey({}).assign(unit="East")])
    series = build_series(file_of(tows.to_csv(index=False)), Build(index="trawl", columns={"unit": "unit"}))
    dataset = draft_build(None, (), series).dataset
    found = [Record(dataset, Selection(unit)).thin_in(series.name, [2015]) for unit in ("West", "East")]
    assert found == [{2015: "8 tows where 16 are usual, and none in September (West)"}, {}]
    assert dataset.name_rows(Record(dataset).thin(series.name).to_numpy()) == "West (2015)"


def built(tows, draft=None, **recipe):
    series = build_series(file_of(tows.to_csv(index=False)), Build(index="trawl", **recipe))
    return draft_build(draft and draft.dataset, draft.sources if draft else (), series)


def test_a_newer_file_that_completes_a_year_unmarks_it_and_leaves_the_others():
    first = built(survey({2012: rounds(9), 2021: rounds(8)}), lag=1)
    assert first.dataset.info.thin_surveys == (2012, 2021)
    assert first.dataset.name_rows(Record(first.dataset).thin("Trawl index").to_numpy()) == "2011 and 2020"
    newer = NewerFile(file_of(survey({}).query("year == 2021").to_csv(index=False)))
    info = draft_rebuild(first.dataset, first.sources, newer).dataset.info
    assert (info.thin_surveys, info.thin_because) == (
        (2012,),
        {"2012": "8 tows where 16 are usual, and none in August"},
    )


def test_recruits_and_spawners_from_different_surveys_keep_their_own_thin_years():
    young = built(survey({2012: rounds(8), 2018: rounds(8)}), name="Young", part="recruits")
    both = built(survey({2015: rounds(8), 2018: rounds(8)}), young, name="Old", part="spawners", lag=-1).dataset
    assert [list(both.thin_surveys(kind)) for kind in ("recruits", "spawners")] == [[2012, 2018], [2015, 2018]]
    assert both.name_rows(Record(both).thin("Old").to_numpy()) == "2016 and 2019"


def test_a_year_that_somebody_marked_by_hand_stays():
    dataset = built(survey({})).dataset
    by_hand = replace(dataset, info=dataset.info.model_copy(update={"thin_surveys": (2013,)}))
    marked = with_thin(by_hand, {2020: "3 tows"}, range(2010, 2022))
    assert marked.thin_surveys("recruits") == {2013: "", 2020: "3 tows"}
    assert with_thin(marked, {}, range(2010, 2022)).checksum == by_hand.checksum

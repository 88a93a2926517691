"""Real files as agencies saved them. The right readings were listed with the files."""

import pytest

from recruitment_core import YearclassError, compare_ricker_models
from recruitment_core.data.importing.join import draft_join
from recruitment_core.data.importing.recipes import Join
from recruitment_core.data.tables.source import SourceFile
from support import read, shared


def messy(name):
    return SourceFile.read(shared(f"data/messy/{name}"))


def test_kenai_has_51_pairs_under_a_title_and_over_a_footnote():
    draft = read(messy("Kenai_Sockeye_BroodTable.xlsx"))
    assert (draft.dataset.info.roles.spawners, draft.dataset.info.roles.recruits) == ("Spawners", "Return")
    assert compare_ricker_models(draft.dataset).years == list(range(1968, 2019))
    assert "row 62" in draft.notes[0]


def test_goodnews_has_quoted_thousands_and_three_incomplete_years():
    file = messy("Goodnews_Sockeye_Brood_Table3.2.2023.csv")
    draft = read(file)
    assert draft.dataset.table["Escapement"][0] == 46_441
    assert {check.kind: check.years for check in draft.checks} == {
        "incomplete": (2015, 2016, 2017),
        "zero": (2016, 2017),
    }
    assert compare_ricker_models(read(file, incomplete_from=2015).dataset).years == list(range(1981, 2015))


def test_coho_has_five_units_behind_a_notes_sheet():
    dataset = read(messy("SR_IFC_coho_with_MetaData.xlsx")).dataset
    assert dataset.info.roles.reserved == ["CUnm", "Byr", "Rec_total", "Sp"]
    assert (len(dataset.units), len(dataset.years), len(dataset.table)) == (5, 19, 95)
    assert not {"Rec_Age3", "Rec_Age4", "CUid"} & set(dataset.info.roles.predictors)


def test_lamprey_gives_a_curve_but_no_years():
    models = compare_ricker_models(read(messy("SLampreyGL.csv")).dataset)
    assert (models.n, models.years) == (72, [])
    assert "negative" in models.notes[0]


def test_green_bay_perch_has_years_but_no_curve():
    dataset = read(messy("YPerchGB.csv")).dataset
    assert dataset.years == tuple(range(1978, 1993))
    with pytest.raises(YearclassError, match="no spawners"):
        compare_ricker_models(dataset)


def test_the_ice_table_joins_as_predictors(alewife):
    joined = draft_join(alewife, [], messy("great-lakes-ice_fig-1.csv"), Join()).dataset
    assert joined.predictors[4:] == ("Erie", "Huron", "Michigan", "Ontario", "Superior", "All Lakes")
    assert joined.keyed()["Michigan"].dropna().loc[:1974].to_dict() == {1973: 33, 1974: 39.4}

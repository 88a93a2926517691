"""A newer file updates all of a survey's stocks together, and needs no more answers."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from recruitment_core import YearclassError, load_dataset
from recruitment_core.data.datasets import store
from recruitment_core.data.importing.rebuilding import NewerFile
from recruitment_core.data.surveys.proposing import propose_newer
from recruitment_core.data.surveys.stored import open_survey
from recruitment_core.data.tables.source import SourceFile
from surveyed import PLAN, by_hand, catches, fish

STOCKS = ("bay-walleye", "bay-yellow-perch")


@pytest.fixture(autouse=True)
def _stored(survey):
    assert survey(catches(last=2006), *PLAN, "--species", "Walleye,Yellow perch", name="first.csv").code == 0


def versions():
    return [len(store.versions(one)) for one in STOCKS]


def young(rows, species="Walleye"):
    return by_hand(rows, fish(rows, species, "Age-0"))["mean"]


def recruits(stock="bay-walleye"):
    return load_dataset(stock).keyed()["Recruits"].dropna()


@pytest.mark.parametrize("first", [2001, 2007])
def test_all_the_years_or_only_the_new_give_the_whole_record_and_each_file_is_kept_once(survey, home, first):
    found = survey(catches(first), "--id", "bay", "--json").json
    assert "Adds year class 2008–2009." in found["stocks"][0]["changes"]
    rows, walleye = catches(), load_dataset("bay-walleye")
    assert_allclose(recruits(), young(rows))
    assert_allclose(recruits("bay-yellow-perch"), young(rows, "Yellow Perch"))
    assert_allclose(walleye.table["Spawners SE"][1:], by_hand(rows, fish(rows, "Walleye", "Ages-2+"))["sem"])
    assert (len(walleye.companions["ages"]), walleye.info.at_age.recruits) == (24, "count")
    assert len(list(home.rglob("original-*"))) == 2
    assert "Nothing changed" in survey(catches(first), "--id", "bay").out
    assert versions() == [2, 2]


def test_a_correction_a_predictor_and_an_objective_outlast_an_update(survey, yearclass, write):
    assert yearclass("join", "bay-walleye", write("Year,Ice\n2003,5\n2008,7\n")).code == 0
    assert yearclass("objective", "bay-walleye", "--name", "Floor", "--of", "recruits", "--at-least", 2).code == 0
    assert yearclass("import", write("Year class,Recruits,Spawners\n2003,99,2\n"), "--id", "bay-walleye").code == 0
    assert "2003 is 99" in survey(catches(), "--id", "bay").err
    walleye = load_dataset("bay-walleye")
    assert (recruits()[2003], walleye.keyed()["Ice"][2008], len(walleye.info.objectives)) == (99, 7, 1)
    assert survey(catches(), "--id", "bay", "--recompute").code == 0
    assert_allclose(recruits(), young(catches()))


def test_a_species_that_is_renamed_or_left_out_is_not_taken_for_zeros(survey):
    rows = catches(2007)
    for newer in (
        rows.replace("Walleye", "Pickerel"),
        rows.query("Species != 'Walleye'"),
        catches().query("Species != 'Walleye'"),
    ):
        assert survey(newer, "--id", "bay").offers == ['--absent="zero"']
    assert versions() == [1, 1]
    assert survey(rows.replace("Walleye", "WALLEYE"), "--id", "bay", "--dry-run").code == 0
    assert survey(rows.query("Species != 'Walleye'"), "--id", "bay", "--absent", "zero").code == 0
    assert recruits().loc[2007:].tolist() == [0, 0]


def test_a_year_with_only_its_young_has_no_spawners_and_another_unit_of_effort_is_a_doubt(survey):
    rows = catches(2007, 2007).query("Age == 'Age-0'")
    said = survey(rows.assign(**{"Swept (ha)": rows["Swept (ha)"] * 1e4}), "--id", "bay").err
    assert "The effort of 2007 is over 30 times" in said
    assert load_dataset("bay-walleye").keyed()["Spawners"].last_valid_index() == 2007  # counted in 2006


def test_part_of_a_stored_year_replaces_it_only_when_told_to(survey):
    rows = catches(2006, 2006)
    for part in (rows.assign(Site=rows["Site"] + 10), august := rows[rows["Date"].str.contains("-08-")]):
        assert survey(part, "--id", "bay").offers == ['--lacking-tows="drop"']
    assert survey(august, "--id", "bay", "--lacking-tows", "drop").code == 0
    assert recruits()[2006] == pytest.approx(young(august)[2006])


def test_a_filter_that_comes_with_an_update_holds_for_every_year(survey):
    assert survey(catches(2007), "--id", "bay", "--where", "Site=1,2").code == 0
    assert_allclose(recruits(), young(catches().query("Site < 3")))


def test_other_answers_rebuild_every_year_and_a_species_can_be_added(survey):
    changed = ("--recruits-from", "Age=Age-1", "--recruit-age", 1, "--months", 8)
    assert survey(catches(2007), "--id", "bay", *changed).code == 0
    rows = catches().loc[lambda rows: rows["Date"].str.contains("-08-")]
    assert_allclose(recruits().loc[2000:2007], by_hand(rows, fish(rows, "Walleye", "Age-1"))["mean"])
    assert (len(recruits()), load_dataset("bay-walleye").recruits.name) == (8, "Recruits, age 1")
    assert survey(catches(2007), "--id", "bay", *PLAN[4:8], "--species", "Freshwater drum").code == 0
    assert_allclose(recruits("bay-freshwater-drum"), young(rows, "Freshwater Drum"))


def test_undoing_an_update_takes_its_records_back_too(survey, yearclass, write):
    mistyped = catches(2007, 2007).replace("2007", "2027", regex=True)
    assert survey(mistyped, "--id", "bay").code == 0
    yearclass("objective", STOCKS[0], "--name", "Floor", "--of", "recruits", "--at-least", 2)
    yearclass("join", STOCKS[1], write("Year,Ice\n2003,5\n"))
    assert "Later changes to bay-yellow-perch went too" in yearclass("restore", "bay").out
    assert [one.name for one in load_dataset(STOCKS[0]).info.objectives] == ["Floor"]
    assert survey(catches(2007), "--id", "bay-walleye").code == 0
    assert_allclose(recruits(), young(catches()))


def test_a_deleted_stock_stays_deleted_and_a_recovered_one_catches_up(survey, yearclass):
    yearclass("delete", "bay-walleye")
    assert [one["id"] for one in survey(catches(2007, 2007), "--id", "bay", "--json").json["stocks"]] == [STOCKS[1]]
    yearclass("restore", "bay-walleye")
    assert survey(catches(2008), "--id", "bay").code == 0
    assert_allclose(recruits(), young(catches()))
    assert yearclass("delete", "bay").code == 0
    assert versions() == [0, 0]
    assert yearclass("restore", "bay").code == 0
    assert versions() == [2, 3]


def test_a_colleagues_change_to_one_stock_stops_them_all(yearclass):
    proposal = propose_newer(open_survey("bay"), NewerFile(SourceFile("c.csv", catches().to_csv().encode())))
    yearclass("objective", STOCKS[1], "--name", "Floor", "--of", "recruits", "--at-least", 2)
    with pytest.raises(YearclassError, match="has changed since you saw it"):
        proposal.save()
    assert versions() == [1, 2]


def test_a_file_of_another_kind_or_a_lost_original_changes_nothing(survey, home):
    assert "from another survey" in survey(pd.DataFrame({"Year": [2007], "Recruits": [4]}), "--id", "bay").err
    next(home.rglob("original-*")).unlink()
    assert "Its stocks still open" in survey(catches(), "--id", "bay").err
    assert versions() == [1, 1]


def test_a_stock_keeps_its_plus_group_when_a_wider_one_becomes_the_commoner(survey):
    rows = catches(2007).replace({"Age-1": "Ages-1+", "Ages-2+": "Ages-1+"})
    assert survey(rows.assign(Catch=rows["Catch"] * 20), "--id", "bay").code == 0
    last = load_dataset("bay-walleye").companions["ages"].groupby(["age", "plus"])["year"].max()
    assert last.to_dict() == {(0, 0): 2008, (1, 0): 2006, (2, 1): 2006}


@pytest.mark.parametrize(("name", "answer"), [("Swept", "--unit-of=Swept=ha"), ("Hectares", "--swept=Hectares")])
def test_an_area_that_lost_its_unit_or_its_name_is_asked_about_and_the_answer_leads_on(survey, name, answer):
    newer = catches(2007).rename(columns={"Swept (ha)": name})
    refused = survey(newer, "--id", "bay")
    assert (answer in refused.err.replace('"', ""), versions()) == (True, [1, 1])
    assert survey(newer, "--id", "bay", answer).code == 0
    assert_allclose(recruits(), young(catches()))
    assert load_dataset("bay-walleye").recruits.unit == "fish/ha"

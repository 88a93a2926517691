"""One file gives a stock of every species that is caught often enough."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from recruitment_core import list_datasets, load_dataset
from recruitment_core.data.surveys.recipe import SurveyRecipe
from recruitment_core.data.surveys.suggesting import suggest
from recruitment_core.data.tables.source import SourceFile
from support import shared
from surveyed import PLAN, by_hand, catches, fish

NEW = ("--id", "bay", "--lake", "L")


def test_each_stock_has_its_recruits_spawners_ages_and_errors(survey):
    rows = catches()
    found = survey(rows, *PLAN, "--json").json
    assert [(one["id"], one["species"]) for one in found["stocks"]] == [
        ("bay-freshwater-drum", "Freshwater drum"),
        ("bay-walleye", "Walleye"),
        ("bay-yellow-perch", "Yellow perch"),
    ]
    walleye = load_dataset("bay-walleye")
    table, roles = walleye.keyed(), walleye.info.roles
    young, old = (by_hand(rows, fish(rows, "Walleye", age)) for age in ("Age-0", "Ages-2+"))
    assert_allclose(table.loc[2001:2008, [roles.recruits, roles.recruits_se]], young)
    assert_allclose(table.loc[2002:2009, [roles.spawners, roles.spawners_se]], old)
    assert (walleye.recruits.label, walleye.spawners.name) == ("Recruits, age 0 (fish/ha)", "Spawners, age 2+")
    ages = walleye.companions["ages"].set_index(["age", "plus", "year"]).sort_index()
    assert_allclose(ages.loc[(1, 0), ["catch", "se"]], by_hand(rows, fish(rows, "Walleye", "Age-1")))
    assert_allclose(ages.loc[(2, 1), "catch"], old["mean"])
    assert set(ages["month"]) == {7}


def test_ohios_workbook_gives_the_perch_that_were_worked_out_separately(yearclass):
    parts = ("--recruits-from", "ages=Age-0", "--recruit-age", 0, "--spawners-from", "ages=Ages-2+", "--spawner-lag", 1)
    workbook = shared("data/public/erie_odnr_trawl_LEPAS_sites.xlsx")
    assert yearclass("survey", workbook, *NEW, "--where", "t_mon=8,9", *parts).code == 0
    expected, perch = pd.read_csv(shared("data/expected/erie-yellow-perch.csv")), load_dataset("bay-yellow-perch")
    found = perch.keyed().loc[expected["year_class"], ["Spawners", "Recruits"]]
    assert_allclose(found, expected[["spawners", "recruits"]], rtol=1e-6)
    assert perch.info.thin_surveys == (2021,)


def test_fish_that_are_not_aged_far_enough_are_no_zeros(survey, yearclass, write):
    rows = catches()
    late = fish(rows, "Walleye") & (rows["Date"] > "2008") & (rows["Age"] != "Age-0")
    rows.loc[late, "Age"] = "Ages-1+"
    notes = " ".join(survey(rows, *PLAN, "--json").json["notes"])
    assert load_dataset("bay-freshwater-drum").info.roles.spawners is None
    assert "Round Goby (the file seldom says which of them are the young)" in notes
    walleye = load_dataset("bay-walleye")
    assert walleye.keyed()["Spawners"].dropna().index.max() == 2008
    assert "The records of 2008 do not say how many were adults" in walleye.info.caveats[0]
    assert walleye.companions["ages"].query("year == 2008")["age"].tolist() == [0]
    options = ("--only-species", "Walleye", "--where", "Age=Ages-2+", "--json")
    assert yearclass("index", "trawl", write(rows.to_csv(index=False)), *options).json["years"][-1] == 2007


def test_years_that_call_the_young_something_else_have_no_value(survey):
    rows = catches()
    rows.loc[(rows["Age"] == "Age-0") & (rows["Date"] < "2003"), "Age"] = "YOY"
    assert "If any means the same, add it" in survey(rows, *PLAN).err
    assert load_dataset("bay-walleye").keyed()["Recruits"].first_valid_index() == 2003


def test_a_species_under_two_names_is_no_zero_in_the_years_of_the_other(survey):
    rows = catches()
    late = rows["Date"] > "2007"
    rows.loc[late, "Species"] = rows["Species"].replace({"Walleye": "Pickerel", "Yellow Perch": "Perch, Yellow"})
    assert "“Walleye” ends where “Pickerel” begins, in 2007" in survey(rows, *PLAN).err
    last = [load_dataset(one).keyed()["Recruits"].last_valid_index() for one in ("bay-walleye", "bay-yellow-perch")]
    assert last == [2006, 2008]


@pytest.mark.parametrize(("every", "said"), [(10, "a little low"), (3, "may be too low")])
def test_fish_with_a_code_for_no_age_are_a_doubt(survey, every, said):
    rows = catches().query("Species == 'Walleye'")
    unaged = rows[rows["Age"] == "Age-0"].assign(Age=-1, Catch=lambda rows: rows["Catch"] / every)
    assert said in survey(pd.concat([rows, unaged]), *PLAN).err


def test_each_species_divides_its_unmeasured_fish_by_its_own_lengths(survey):
    columns = ["Year", "Tow", "Species", "Length", "Catch"]
    one_year = [[1, "A", 100, 3], [1, "A", 250, 1], [1, "A", None, 8], [1, "B", 100, 2], [2, "B", 250, 2]]
    rows = pd.DataFrame(
        [[year, *row] for year in (2001, 2002) for row in [*one_year, [2, "B", None, 4]]], None, columns
    )
    rows.loc[(rows["Year"] == 2002) & (rows["Species"] == "B"), "Length"] = None
    parts = ("--recruits-from", "..140", "--recruit-age", 1, "--spawners-from", "200..", "--spawner-lag", 1)
    assert survey(rows, *NEW, *parts).code == 0
    nan = np.nan
    assert_allclose(load_dataset("bay-a").table[["Recruits", "Spawners"]], [[4.5, nan]] * 2 + [[nan, 1.5]] * 2)
    assert load_dataset("bay-b").table[["Year class", "Recruits", "Spawners"]].fillna(-1).to_numpy().tolist() == [
        [2000, 1, -1],
        [2002, -1, 3],
    ]
    assert load_dataset("bay-a").recruits.label == "Recruits, under 140 mm (fish/tow)"


def test_lengths_in_another_unit_are_asked_about(survey):
    rows = pd.DataFrame({"Year": 2001, "Tow": [1, 2], "Species": ["A", "B"], "Length": [9, 25], "Catch": 2})
    assert '--unit-of="Length=cm"' in survey(rows, *NEW, "--recruits-from", "..140", "--recruit-age", 1).offers


def test_each_species_has_its_own_mean_weight_for_uncounted_fish(survey):
    rows = pd.DataFrame({"Year": 2001, "Tow": [1, 1, 2], "Species": ["A", "B", "A"], "N": [10, 1, 0]})
    assert survey(rows.assign(**{"Weight (g)": [20, 900, 60]}), *NEW, "--recruits-from", "all").code == 0
    stock = load_dataset("bay-a")
    assert (stock.table["Recruits"].tolist(), stock.recruits.filled) == ([20], {"": (2001,)})


def test_months_strata_and_an_estimator_give_what_one_index_does(survey, yearclass, write):
    rows = catches().assign(Stratum=lambda rows: np.where(rows["Site"] < 3, "Shallow", "Deep"))
    options = ("--areas", "Shallow=1,Deep=3", "--estimator", "delta-lognormal")
    assert survey(rows, *PLAN, "--months", 8, *options).code == 0
    august = write(rows[rows["Date"].str.contains("-08-")].to_csv(index=False))
    one = yearclass("index", "trawl", august, *options, "--only-species", "Walleye", "--where", "Age=Age-0", "--json")
    table = load_dataset("bay-walleye").table[:-1]
    assert_allclose([table["Recruits"], table["Recruits SE"]], [one.json["values"], one.json["se"]])


def test_spatial_units_are_kept(survey):
    rows = catches().assign(Basin=lambda rows: np.where(rows["Site"] < 3, "West", "East"))
    assert survey(rows, *PLAN, "--unit", "Basin").code == 0
    east = rows[rows["Basin"] == "East"]
    found = load_dataset("bay-walleye").keyed().loc["East", "Recruits"].dropna()
    assert_allclose(found, by_hand(east, fish(east, "Walleye", "Age-0"))["mean"])


def test_a_part_that_chooses_tows_leaves_the_others_out(survey):
    rows = catches().assign(Season=lambda rows: np.where(rows["Date"].str.contains("-08-"), "Fall", "Spring"))
    assert survey(rows, *NEW, "--recruits-from", "Season=Fall", "--recruit-age", 0, "--species", "Carp").code == 0
    fall, carp = rows[rows["Season"] == "Fall"], load_dataset("bay-carp")
    assert_allclose(carp.table["Recruits"], by_hand(fall, fish(fall, "Carp"))["mean"])
    assert carp.info.caveats == ("Nothing marks the young, and every fish was taken to be of age 0.",)


def test_a_whole_catch_is_never_called_a_year_class(survey, yearclass):
    assert survey(catches().drop(columns="Age"), *NEW, "--recruits-from", "all").code == 0
    said = yearclass("status", "bay-round-goby")
    assert "The 2008 catch was" in said.out
    assert "year class" not in said.out
    assert "fish of all ages" in said.err


def test_ages_from_one_on_and_a_file_of_one_species(survey):
    rows = catches().query("Species == 'Walleye'").drop(columns="Species")
    rows["Age"] = rows["Age"].map({"Age-0": 0, "Age-1": 1, "Ages-2+": 3})
    parts = ("--recruits-from", "Age=0", "--recruit-age", 0, "--spawners-from", "Age=1..", "--spawner-lag", 0)
    assert "give its name" in survey(rows, *NEW, *parts).err
    assert survey(rows, *NEW, *parts, "--species", "Sauger").code == 0
    assert_allclose(load_dataset("bay-sauger").table["Spawners"], by_hand(rows, rows["Age"] > 0)["mean"])


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ((), "What marks the young"),
        (("--recruits-from", "young"), "does not say which fish"),
        (("--recruits-from", "Age=Age-0"), "How old are the young"),
        (("--recruits-from", "Age=Age0", "--recruit-age", 0), "Did you mean Age-0"),
        (("--recruits-from", "Stage=0", "--recruit-age", 0), "Stage"),
        (("--recruits-from", "..140", "--recruit-age", 0), "needs lengths"),
        ((*PLAN[4:10],), "How many years before"),
        ((*PLAN[4:], "--species", "Waleye,Carp"), "Did you mean Walleye"),
        ((*PLAN[4:], "--species", "Round goby"), "cannot be a stock"),
        ((*PLAN[4:], "--months", "1"), "It has months 6 and 8"),
        ((*PLAN[4:], "--months", "May"), "numbers from 1 to 12"),
    ],
)
def test_a_refusal_names_its_cause_and_saves_nothing(survey, home, options, said):
    run = survey(catches(), *NEW, *options)
    assert (run.code, said in run.err) == (2, True), run.err
    assert not (home / "surveys").exists()


def test_a_dry_run_saves_nothing_and_a_wrong_age_is_a_doubt(survey):
    before = len(list_datasets())
    found = survey(catches(), *NEW, "--recruits-from", "Age=Age-1", "--recruit-age", 0, "--dry-run", "--json").json
    assert any("were placed as fish of age 0" in note for note in found["notes"])
    assert (found["id"], len(list_datasets())) == (None, before)


def test_the_likely_answers_come_from_the_file():
    rows = catches(last=2012).assign(Gear=lambda rows: np.where(rows["Site"] == 1, "Beam", "Otter"))
    rows = rows[~(rows["Date"].str.contains("-06-") & (rows["Date"] < "2004"))]
    found = suggest(SourceFile("c.csv", rows.to_csv(index=False).encode()), SurveyRecipe())
    (months,), (ages,) = found.months, found.markings
    assert (months.years, months.likely, found.spawner_lag) == ({6: 9, 8: 12}, (8,), 1)
    assert (ages.young, ages.recruit_age, ages.part(ages.adults)) == (("Age-0",), 0, "Age=Ages-1+,Ages-2+")
    assert found.dividing == {"Gear": {"Otter": 63, "Beam": 21}}

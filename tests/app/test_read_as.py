"""What the user says that a cell means holds for labels, years and dates, as it does for numbers."""

import pytest

from recruitment_core import load_dataset
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.tables.source import SourceFile

NEW = ("--lake", "L", "--species", "Cisco")


def values(run):
    return dict(zip(run.json["years"], run.json["values"], strict=True))


def test_a_stratum_that_is_missing_throughout_is_none(case, yearclass, write):
    found = case("index trawl stratum-all-minus-9.csv --read-as=-9=missing --json").json
    assert (found["years"], found["values"], found["n"]) == ([2021], [4], [3])
    for cell in ("", "NA", "-9"):
        file = write(f"Year,Stratum,Catch\n2021,{cell},4\n2021,{cell},2\n")
        assert values(yearclass("index", "trawl", file, "--json")) == {2021: 3}


def test_a_row_whose_year_is_missing_is_dropped_and_counted(case):
    (offer,) = case("index condition text-in-date-column.csv").offers
    for option in (offer, "--read-as LOST=missing"):
        line = f"index condition text-in-date-column.csv {option}"
        assert values(case(f"{line} --json")) == pytest.approx({2020: 1.0, 2021: 1.1})
        assert "1 row with no year" in " ".join(case(f"{line} --json").json["notes"])


@pytest.mark.parametrize(
    ("text", "answer", "mean"),
    [
        ("Year,Tow,Catch\n2021,1,4\n2021,2,2\n0,3,90\n", "0=missing", 3),
        ("Year,Tow,Catch\n2021,1,4\n2021,2,2\n2020-21,3,9\n", "2020-21=2021", 5),
        ("Date,Tow,Catch\n2021-05-01,1,4\n2021-05-02,2,2\nlost,3,90\n", "LOST=missing", 3),
        ("Year,Tow,Catch\n2021,1,4\n2021,2,2\n2021,999,90\n", "999=missing", 3),
        ("Year,Tow,Catch\n2021,-9,4\n2021,-9,2\n", "-9=missing", 3),
        ("Year,Tow,Catch\n2021,98,4\n2021,99,2\n", "99=missing", 3),
        ("Year,Tow,Catch\n2021,98,4\n2021,99,2\n", "Tow:99=missing", 4),
        ("Year,Stratum,Stratum area,Catch\n2021,A,1,4\n2021,B,3,8\n2021,??x,5,90\n", "??x=missing", 7),
        ("Year,Tow,Species,Catch\n2021,1,Cisco,4\n2021,1,UNK,50\n2021,2,UNK,7\n", "UNK=missing", 2),
    ],
)
def test_it_holds_for_each_column_of_tows(yearclass, write, text, answer, mean):
    assert values(yearclass("index", "trawl", write(text), f"--read-as={answer}", "--json")) == {2021: mean}


@pytest.mark.parametrize(
    "text",
    [
        "Date,Level\n2021-05-01,4\nLOST,90\n2021-06-01,2\n",
        "Year,Month,Level\n2021,5,4\n2021,LOST,90\n2021,6,2\n",
        "Year,May,June\nLOST,90,90\n2021,4,2\n",
    ],
)
def test_it_holds_for_the_dates_of_a_series(yearclass, write, text):
    run = yearclass("index", "level", write(text), "--read-as", "LOST=missing", "--json")
    assert values(run) == {2021: 3}
    assert "1 row with no date" in " ".join(run.json["notes"])


def test_it_holds_for_the_years_and_units_of_an_import_and_a_join(yearclass, write):
    stock = "Area,Year,Spawners,Recruits\nN,2001,1,5\nN,LOST,2,6\nLOST,2001,9,9\nN,2002,3,7\nS,2001,4,8\nS,2002,5,9\n"
    assert yearclass("import", write(stock), *NEW, "--id", "s", "--read-as", "LOST=missing").code == 0
    ice = write("Year,Ice\n2001,10\n9999,50\n2001-02,20\n", "ice.csv")
    assert yearclass("join", "s", ice, "--read-as", "9999=missing", "--read-as", "2001-02=2002").code == 0
    assert load_dataset("s").table[["Recruits", "Ice"]].to_numpy().tolist() == [[5, 10], [7, 20], [8, 10], [9, 20]]


def test_a_stored_file_is_read_again_as_it_was_at_first(yearclass, write):
    old = write("Year,Tow,Catch\n2020,1,4\n2020,999,90\nLOST,2,7\n2021,1,6\n")
    answers = ("--read-as", "LOST=missing", "--read-as", "999=missing")
    assert yearclass("index", "trawl", old, *answers, *NEW, "--name", "R", "--add-to", "s").code == 0
    newer = write("Year,Tow,Catch\n2022,1,8\nLOST,2,7\n", "newer.csv")
    assert yearclass("index", "update", "s", newer, "--recompute").code == 0
    assert load_dataset("s").table["R"].tolist() == [4, 6, 8]


def test_an_older_recipes_answer_was_only_for_numbers():
    file = SourceFile("tows.csv", b"Year,Tow,Catch\n2020,1,4\n2020,999,90\n")
    recipe = IndexRecipe(index="trawl", read_as={"999": None})
    assert read_records(file, recipe, occasion="stored").rows["catch"].tolist() == [4, 90]

"""Updates keep what was given and drop what was withdrawn. Damage is named, and can be undone."""

import base64
import json
import re

import pytest

from calls import Caller
from recruitment_core import load_dataset
from recruitment_core.data.datasets import store
from support import ALEWIFE_CSV
from yearclass.server.app import create_app

NEW = ("--lake", "L", "--species", "S")


def values(code):
    return load_dataset("c").keyed()[code].dropna().to_dict()


@pytest.fixture
def base(yearclass, write):
    yearclass("import", write("Year class,Recruits\n2000,1\n2001,2\n2002,3\n"), *NEW, "--id", "c")


def test_a_blank_in_a_joined_table_of_one_column_withdraws_the_value(base, yearclass, write):
    for text in ("2000,5\n2001,6\n2003,7\n", "2000,5\n2001,\n2003,\n"):
        assert yearclass("join", "c", write("Year,Ice\n" + text)).code == 0
    yearclass("import", write("Year class,Recruits\n2003,4\n"), "--id", "c")
    assert values("Ice") == {2000: 5}


def test_a_month_that_a_newer_file_marks_as_missing_is_withdrawn(base, yearclass, write):
    yearclass("index", "level", write("Year,May,Jun\n2000,1,3\n2001,3,5\n"), "--add-to", "c")
    assert yearclass("index", "update", "c", write("Year,May,Jun\n2001,3,-999\n2002,5,7\n")).code == 0
    assert values("Lake level") == {2000: 2, 2002: 6}


def test_a_value_corrected_by_hand_outlasts_updates_until_it_is_recomputed(yearclass, write):
    yearclass("index", "trawl", write("Year,Catch\n2000,1\n2001,2\n2002,3\n"), *NEW, "--add-to", "c", "--name", "Y")
    yearclass("import", write("Year class,Y\n2001,20\n"), "--id", "c")
    whole = write("Year,Catch\n2000,1\n2001,2\n2002,4\n")
    assert "2001 is 20, and the records give 2" in yearclass("index", "update", "c", whole).err
    assert values("Y") == {2000: 1, 2001: 20, 2002: 4}
    yearclass("index", "update", "c", whole, "--recompute")
    assert values("Y") == {2000: 1, 2001: 2, 2002: 4}


def test_a_list_of_all_years_tows_does_not_zero_the_stored_catches(yearclass, write):
    tows = "Year,Tow\n2000,1\n2000,2\n"
    first = ["--tows", write(tows, "tows.csv"), *NEW, "--add-to", "c", "--name", "Y"]
    yearclass("index", "trawl", write("Year,Tow,Catch\n2000,1,8\n"), *first)
    newer = write("Year,Tow,Catch\n2001,1,6\n")
    assert "not in the list of tows" in yearclass("index", "update", "c", newer).err
    yearclass("index", "update", "c", newer, "--tows", write(tows + "2001,1\n2001,2\n2001,3\n", "tows.csv"))
    assert values("Y") == {2000: 4, 2001: 2}


def test_a_unit_answered_for_one_file_does_not_overrule_the_next_files_own(yearclass, write):
    options = ["--max-length", "140", "--unit-of", "Length=cm", *NEW, "--add-to", "c", "--name", "Y"]
    yearclass("index", "trawl", write("Year,Tow,Length,Catch\n2000,1,9,1\n2000,1,20,50\n"), *options)
    yearclass("index", "update", "c", write("Year,Tow,Length,Catch\n2001,1,9,2\n2001,1,20,50\n"))
    yearclass("index", "update", "c", write("Year,Tow,Length (mm),Catch\n2002,1,90,3\n2002,1,200,50\n"))
    assert values("Y") == {2000: 1, 2001: 2, 2002: 3}


def test_a_newer_table_may_revise_only_years_that_are_still_to_come(base, yearclass, write):
    for text in ("2000,5\n2003,7\n2004,8\n", "2003,\n2004,9\n"):
        assert yearclass("join", "c", write("Year,Ice (%)\n" + text)).code == 0
    assert "Use the same unit" in yearclass("join", "c", write("Year,Ice (km²)\n2001,900\n")).err
    yearclass("import", write("Year class,Recruits\n2003,4\n2004,5\n"), "--id", "c")
    assert values("Ice (%)") == {2000: 5, 2004: 9}


def test_a_newer_file_of_another_species_is_a_question(yearclass, write):
    yearclass("index", "trawl", write("Year,Tow,Catch\n2000,1,8\n"), *NEW, "--add-to", "c", "--name", "Y")
    newer = write("Year,Tow,Species,Catch\n2001,1,Smelt,900\n")
    assert "holds only Smelt" in yearclass("index", "update", "c", newer).err
    yearclass("index", "update", "c", newer, "--only-species", "Smelt")
    assert values("Y") == {2000: 8, 2001: 900}


DAMAGE = {
    "cut within a number": (lambda text: text[:-2], "stops in the middle of row 35"),
    "cut within a row": (lambda text: text[: text.index("1980") + 7], "cut short"),
    "cut between rows": (lambda text: text[: text.index("1980,")], "17 of the 34 rows"),
    "emptied": (lambda text: "", "cut short"),
    "an absurd year": (lambda text: text.replace("1980,", "20070000000,"), "The year 20070000000"),
}


@pytest.mark.parametrize(("change", "message"), DAMAGE.values(), ids=DAMAGE)
def test_damage_is_named_and_the_file_can_be_imported_again(change, message, yearclass, alewife):
    yearclass("import", ALEWIFE_CSV, *NEW, "--id", "c")
    table = store.versions("c")[-1].folder / "table.csv"
    table.write_text(change(table.read_text()))
    refused = yearclass("ricker", "c")
    assert (refused.code, message in refused.err) == (2, True)
    assert yearclass("import", ALEWIFE_CSV, "--id", "c").code == 0
    assert (load_dataset("c").years, len(store.versions("c"))) == (alewife.years, 2)


def test_a_damaged_data_set_is_restored_on_the_page(base, yearclass, write):
    yearclass("join", "c", write("Year,Ice\n2000,5\n"))
    (store.versions("c")[-1].folder / "table.csv").write_text("Year class,Rec")
    page = Caller(create_app().server.test_client())
    assert "Restore version 1" in page.section("data/contents", "?data=c")
    page.act("restore", "c/1", "?data=c")
    assert values("Recruits") == {2000: 1, 2001: 2, 2002: 3}


@pytest.mark.parametrize(
    ("rows", "opens"), [("2000,1,2\n2001,3,4", True), ("2000,1\r\n2001,3", True), ("2000,1,2\n2001,3", False)]
)
def test_a_table_written_by_hand_need_not_end_its_last_line(rows, opens, home):
    (folder := home / "datasets/c").mkdir(parents=True)
    (folder / "dataset.toml").write_text('format = 1\nlake = "L"\nspecies = "S"\n[roles]\nyear = "y"\nrecruits = "r"\n')
    (folder / "table.csv").write_bytes(b"y,r,ice\n" + rows.encode())
    assert ("c" not in store.survey()[1]) == opens


def table(years, recruits=1, header="Year class,Recruits"):
    return "\n".join([header, *(f"{year},{recruits}" for year in years), ""])


@pytest.mark.parametrize("years", [range(1990, 2000), range(1995, 2000), range(1985, 2000), (1990, 2020)], ids=str)
def test_only_replace_drops_years(years, yearclass, write):
    yearclass("import", write(table(range(1990, 2021))), *NEW, "--id", "c")
    corrections = write(table(years, 2))
    yearclass("import", corrections, "--id", "c")
    assert values("Recruits") == dict.fromkeys(range(1990, 2021), 1) | dict.fromkeys(years, 2)
    yearclass("import", corrections, "--id", "c", "--replace")
    assert values("Recruits") == dict.fromkeys(years, 2)


def test_a_part_of_the_series_cannot_change_its_lag_or_its_spatial_units_unless_it_replaces_it(yearclass, write):
    whole = write(table(range(1990, 2000), header="Year,Recruits"), "whole.csv")
    yearclass("import", whole, *NEW, "--id", "c", "--lag", 2)
    for text, lag in ((table([1990], header="Year,Recruits"), 1), ("Year,Area,Recruits\n1990,A,1\n1990,B,1\n", 2)):
        refused = yearclass("import", write(text), "--id", "c", "--lag", lag, *["--unit", "Area"] * (lag == 2))
        assert (refused.code, "--replace" in refused.err) == (2, True)
    assert yearclass("import", whole, "--id", "c", "--lag", 1).code == 0
    assert list(values("Recruits")) == list(range(1989, 1999))


def test_a_file_for_a_data_set_of_one_spatial_unit_need_not_name_it(yearclass, write):
    yearclass("import", write("Year class,Area,Recruits\n2000,A,1\n2001,A,2\n"), *NEW, "--id", "c", "--unit", "Area")
    yearclass("import", write(table([2000], 5)), "--id", "c")
    assert values("Recruits") == {("A", 2000): 5, ("A", 2001): 2}


def test_corrections_to_old_years_leave_the_caveat_on_incomplete_ones(yearclass, write):
    yearclass("import", write(table(range(1990, 2000))), *NEW, "--id", "c", "--incomplete-from", 1999)
    yearclass("import", write(table([1990], 2)), "--id", "c")
    assert "1999" in load_dataset("c").info.caveats[0]


def test_the_credit_names_the_files_whose_values_are_in_the_data_set(yearclass, write):
    def credit_after(name, text, *command):
        assert yearclass(*(command or ("import", "--id", "c")), write(text, name)).code == 0
        return load_dataset("c").info.source

    assert credit_after("a.csv", table([2000, 2001]), "import", *NEW, "--id", "c") == "a.csv"
    assert credit_after("b.csv", table([2002])) == "b.csv and a.csv"
    assert credit_after("ice.csv", "Year,Ice\n2000,5\n", "join", "c") == "b.csv, ice.csv and a.csv"
    assert credit_after("c.csv", table([2003])) == "c.csv, ice.csv and 2 more files"
    assert credit_after("all.csv", table(range(2000, 2005))) == "all.csv and ice.csv"
    assert credit_after("d.csv", table([2005]), "import", "--id", "c", "--source", "Ohio DNR") == "Ohio DNR"
    assert credit_after("e.csv", table([2006])) == "Ohio DNR"


def test_a_download_from_an_earlier_version_is_that_version(base, yearclass, write):
    yearclass("import", write(table([2003], 4)), "--id", "c")
    page = Caller(create_app().server.test_client())
    (link,) = re.findall(r'"href": "(/download[^"]+)', page.section("data/contents", "?data=c&version=1"))
    download = page.get(link)
    assert (download.text.split()[-1], "version-1" in download.headers["Content-Disposition"]) == ("2002,3.0", True)


def test_stations_that_would_replace_stored_ones_are_asked_about_first(base):
    def send(year, count):
        content = base64.b64encode(f"year,station,count,length\n{year},A,{count},9\n".encode()).decode()
        return json.loads(page.act("add-stations", json.dumps({"\0file": ["s.csv", f"data:,{content}"]}), "?data=c"))

    def counts():
        return load_dataset("c").companions["stations"]["count"].tolist()

    page = Caller(create_app().server.test_client())
    send(2000, 5), send(2001, 6)
    offer = send(2000, 7)["response"]["view-change"]["data"]["offer"]
    assert counts() == [5, 6]
    page.act(offer["action"], offer["argument"], "?data=c")
    assert counts() == [7, 6]

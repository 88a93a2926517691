"""Files that hold several tables: Stock Synthesis's reports, DATRAS's exchange files and the like. All are made up."""

import shlex

import pytest

from recruitment_core import YearclassError, load_dataset
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import SourceFile
from support import read

TIME_SERIES = "TIME_SERIES report:16  BioSmry_age:_1  Continuous_F\nArea Yr Era Seas Bio_all SpawnBio Recruit_0  F:_1\n"
OTHER_BLOCK = "\nKobe_Plot\nYr  B/Bmsy  F/Fmsy\n" + "".join(f"{year} 1.5  0.2\n" for year in range(1980, 2020))
SPAWN_RECRUIT = """
SPAWN_RECRUIT report:19  Function: 3
6.8 Ln(R0) 900
2002 2003 main_recdev:start_end
ERA    N    RMSE
main  2 0.4
Yr SpawnBio exp_recr pred_recr dev biasadjuster era mature_bio
S/Rcurve 500 90
Virg 500  90 90 - 0 Virg 500
Init 500  90 90 - 0 Init 500
1999 500 90 80 -0.12 0 Init_age 500
2000 10  85 85  _ _ Fixed
2001 11  80 21 -1.3 0.5 Early 11
2002 12  75 22 -1.2 1 Main 12
2003 13  70 23 -1.1 1 Main 13
2004 14  65 24 -1.0 0.5 Late 14
2005 15  60 60 0 0 Late 15
2006 16  55 55 0 0 Fore 16

SPAWN_RECR_CURVE report:20
SSB/SSB_virgin    SSB    Recruitment
0.01 5 9
"""


def area(number, seasons="{area} {year} {era} 1 99 {spawners} {recruits}  0.2\n"):
    eras = {1998: "VIRG", 1999: "INIT", **dict.fromkeys(range(2000, 2006), "TIME"), 2006: "FORE"}
    return "".join(
        seasons.format(area=number, year=year, era=era, spawners=number * (year - 1990), recruits=year - 1980)
        for year, era in eras.items()
    )


def pairs(draft):
    roles = draft.dataset.info.roles
    return draft.dataset.table[[roles.year, roles.spawners, roles.recruits]].to_numpy().tolist()


@pytest.mark.parametrize("name", ["ss3-years-on-the-curve.txt", "ss3-double-spaces.txt"])
def test_a_report_is_fitted_on_its_estimated_years(case, name):
    found = case(f"ricker {name} --json").json
    assert (found["n"], found["s_max"]["estimate"]) == (12, pytest.approx(460.3, abs=0.05))
    assert ("1987–2000, whose recruits are the model's own curve" in str(found["notes"])) == ("curve" in name)


@pytest.mark.parametrize(
    "text",
    [
        SPAWN_RECRUIT,
        SPAWN_RECRUIT.replace("Yr SpawnBio", "year spawn_bio").replace("Fore", "Forecast"),
        TIME_SERIES + area(1) + OTHER_BLOCK + SPAWN_RECRUIT,
    ],
    ids=["3.30", "3.24", "whole"],
)
def test_years_on_the_curve_and_forecasts_are_left_out_by_name(text):
    draft = read(text)
    assert pairs(draft) == [[2001, 11, 21], [2002, 12, 22], [2003, 13, 23], [2004, 14, 24]]
    assert "2000 and 2005, whose recruits are the model's own curve; 2006, the forecast." in draft.notes[1]


def test_a_report_with_no_estimated_recruits_is_refused():
    with pytest.raises(YearclassError, match="estimated no recruits"):
        read("Yr SpawnBio pred_recr dev era\n2000 10 85 _ Fixed\n2001 11 86 _ Fixed\n")


@pytest.mark.parametrize("between", ["", "# the second area\n", TIME_SERIES, OTHER_BLOCK + TIME_SERIES])
def test_a_second_area_is_kept(between):
    second = area(2, "{area} {year} {era} 1 99  {spawners} {recruits}  0\n")
    draft = read(TIME_SERIES + area(1) + between + second + OTHER_BLOCK)
    assert draft.dataset.units == ("1", "2")
    assert pairs(draft)[6:] == [[year, 2 * (year - 1990), year - 1980] for year in range(2000, 2006)]


def test_a_years_recruits_are_those_of_all_its_seasons():
    seasons = "{area} {year} {era} 1 99  _  {recruits}  0.2\n{area} {year} {era} 2 98 {spawners} 100  0.1\n"
    draft = read(TIME_SERIES + area(1, seasons) + area(2, seasons) + OTHER_BLOCK)
    assert (pairs(draft)[0], pairs(draft)[-1], len(pairs(draft))) == ([2000, 10, 120], [2005, 30, 125], 12)
    assert "all its seasons" in draft.notes[2]


def test_each_table_of_an_exchange_file_is_named_and_can_be_chosen(case):
    refusal = case("index trawl exchange-three-record-types.csv")
    assert "“HH” from row 1 and “HL” from row 4" in refusal.err
    assert refusal.offers == ['--sheet="HL"']
    for option in (*refusal.offers, '--tows "#HH"'):
        # 10 fish in one haul, and none in the other
        found = case(f"index trawl exchange-three-record-types.csv {option} --json").json
        assert (found["values"], found["n"]) == ([5], [2])


STOCK = "Year,Spawners,Recruits\n2001,1,5\n2002,2,6\n"


@pytest.mark.parametrize(
    ("text", "begins"),
    [
        (STOCK + "\nYear,Ice,Wind,Rain\n2001,1,2,3\n", {"table 1": 1, "table 2": 5}),
        ("Cisco\n" + STOCK + "From the survey\n\nIce\nYear,Ice\n2001,1\n", {"Cisco": 2, "Ice": 8}),
        (STOCK + "Year,1,2,3,4\n2001,9,8,7,6\n", {"table 1": 1, "table 2": 4}),
        (STOCK.replace(",", " ") + "Year Ice\n2001 1\n2002 2\n2003 3\n", {"table 1": 1, "table 2": 4}),
        ("T,Tow,Year\nA,1,2001\nT,Tow,Fish,N\nB,1,x,4\nT,Tow,Year\nA,1,2002\n", {"A": 1, "B": 3}),
        (
            "Table 1 Cisco\nYear R\n2001 1\n\nTable 2 Ice cover\nYear A B\n2001 4 5\n",
            {"Table 1 Cisco": 2, "Table 2 Ice cover": 6},
        ),
        ("Site,Depth\nN,5\nS,6\nName,Code,Lake\nCisco,202,Erie\nSmelt,109,Erie\n", {"table 1": 1, "table 2": 4}),
    ],
)
def test_stacked_tables_are_found_where_they_begin(text, begins):
    assert {table.sheet: table.begins for table in find_tables(SourceFile("a.csv", text.encode()), None)} == begins


def test_one_stacked_table_is_imported_and_another_joined(yearclass, write):
    file = write(STOCK + "\nYear,Ice\n2001,30\n2002,40\n")
    line = ("import", file, "--id", "s", "--lake", "L", "--species", "S")
    (offer,) = yearclass(*line).offers
    assert yearclass(*line, *shlex.split(offer)).code == yearclass("join", "s", file, "--sheet", "table 2").code == 0
    assert load_dataset("s").table[["Recruits", "Ice"]].to_numpy().tolist() == [[5, 30], [6, 40]]
    assert "second table begins at row 5" in read(file.read_text(), header_row=1).notes[0]


def test_a_second_table_with_no_names_is_no_thousands_separator():
    with pytest.raises(YearclassError, match=r"From row 5, .* second table"):
        read(STOCK + "\n2001,1,2,3,4\n2002,5,6,7,8\n")
    with pytest.raises(YearclassError, match=r"From row 4, .* second table"):
        read("Type,Haul,Year\nHH,1,2021\nHH,2,2021\nHL,1,2021,120,4\nHL,1,2021,130,6\n")


def test_a_short_table_above_is_not_passed_over_in_silence():
    draft = read("Type,Haul,Depth\nHH,1,30\nHH,2,30\nYear,Spawners,Recruits,Type\n2001,1,5,HL\n2002,2,6,HL\n")
    assert "Another table seems to begin at row 1" in draft.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "Area       Year  Spawners  Recruits\nNorth Bay  2001  1  5\nNorth Bay  2002  2  6\n",
        "Year\xa0Spawners\xa0Recruits\n2001 1 5\n2002 2 6\n",
        "Year,Spawners (t),Recruits\n2001,1 t,5\n2002,2t,6\n",
        "Year,Spawners,Recruits\n2001,1,5\nlost,lost,lost\n2002,2,6\n",
    ],
    ids=["a name of two words in every row", "no-break spaces", "units in cells", "a row of one word"],
)
def test_these_are_one_table(text):
    assert pairs(read(text, stock=("Spawners",))) == [[2001, 1, 5], [2002, 2, 6]]


def test_a_haul_is_found_in_the_list_however_its_number_is_written(yearclass, write):
    file = write("T,Haul,Year\nHH,1,2021\nHH,2,2021\nT,Haul,Year,Catch\nHL,1.0,2021,4\n")
    assert yearclass("index", "trawl", file, "--sheet", "HL", "--json").json["values"] == [2]


@pytest.mark.parametrize(
    ("name", "survey", "said"),
    [
        ("lowestoft-catch-at-age.dat", "", "Lowestoft catch file, with 1 survey: 2001–2005, ages 1–6"),
        ("lowestoft-survey.dat", "Spring", "2 surveys: Spring (2001–2005, ages 1–5) and Fall (2002–2005, ages 1–4)"),
    ],
)
def test_a_lowestoft_file_is_read_by_its_head(case, name, survey, said):
    assert said in case(f"import {name} --id s --lake L --species S").err
    counts = load_dataset("s").companions["ages"].set_index(["survey", "age", "year"])["catch"].sort_index()
    assert counts[survey, 1].to_dict() == {2001: 410, 2002: 760, 2003: 690, 2004: 520, 2005: 640}

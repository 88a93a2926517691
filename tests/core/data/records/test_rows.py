"""Which rows make a tow, which count, and what is said of the rest."""

import pandas as pd
import pytest

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from support import index_of, shared, xlsx

YOUNG = {"max_length": "140"}


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("Ship", "A", "B"),
        ("Cruise", "1", "2"),
        ("Station", "10", "11"),
        ("Month,Day", "5,1", "5,2"),
        ("Month", "May", "Sep"),
        ("Set date", "5/1/2020 08:00", "5/2/2020 08:00"),
        ("Gear", "old", "new"),
    ],
)
def test_tows_with_one_number_are_told_apart(name, first, second):
    text = f"Year,{name},Tow,Catch\n2020,{first},1,10\n2020,{first},1,20\n2020,{second},1,0\n"
    assert index_of("trawl", text)[0] == {2020: 15}


def test_a_vessel_written_once_and_a_time_of_day_do_not_split_a_tow():
    text = "Date,Vessel,Tow,Catch\n2020-05-01 08:00,Kiyi,1,10\n2020-05-01 08:20,,1,20\n"
    assert index_of("trawl", text)[0] == {2020: 30}


@pytest.mark.parametrize(
    ("kind", "text", "role"),
    [
        ("trawl", "Year,Catch (kg),Catch (n)\n2020,1,2\n", "catch"),
        ("trawl", "Year,Swept (door),Swept (wing),Catch\n2020,1,2,3\n", "swept"),
        ("trawl", "Year,Tow,Stratum,Depth zone,Catch\n2020,1,a,b,3\n", "stratum"),
        ("condition", "Year,Fork length,Total length,Weight\n2020,190,200,80\n", "length"),
        ("summer", "Date,Surface temp,Bottom temp\n2020-07-01,20,5\n", "temperature"),
        ("window", "Start date,End date,Flow\n2020-05-01,2020-06-01,20\n", "date"),
    ],
)
def test_two_likely_columns_are_a_question_with_no_favourite(kind, text, role):
    with pytest.raises(Question) as asked:
        index_of(kind, text)
    assert (asked.value.setting, asked.value.example) == (role, "COLUMN")


def test_a_column_that_looks_like_a_role_is_named_when_it_is_not_used():
    text = "Year,Tow,Swept,N,EXP_N\n2020,1,0.5,4,40\n2020,2,1,0,0\n"
    said = index_of("trawl", text, columns={"catch": "N", "swept": ""})[1]
    assert "“EXP_N” looks like the catch" in said
    assert "“Swept” looks like effort" in said


def test_a_filter_drops_tows_but_only_zeroes_fish():
    text = (
        "Year,Tow,Flag,Group,Catch\n"
        '2020,1,,"young, wild",6\n2020,1,,old,50\n2020,2,,old,70\n2020,3,torn,"young, wild",lost\n'
    )
    values, said = index_of("trawl", text, where={"flag": "", "Group": "young, wild"})
    assert values == {2020: 3}
    assert "Dropped 1 row with torn in “Flag”" in said
    with pytest.raises(YearclassError, match="Did you mean old"):
        index_of("trawl", text, where={"Group": "olde"})
    with pytest.raises(YearclassError, match="no column 'Gear'"):
        index_of("trawl", text, where={"Gear": "old"})


def test_ohios_trawl_file_gives_the_perch_index_worked_out_separately():
    expected = pd.read_csv(shared("data/expected/erie-yellow-perch.csv"), index_col=0)
    values, said = index_of(
        "trawl",
        shared("data/public/erie_odnr_trawl_LEPAS_sites.xlsx").read_bytes(),
        settings={"only_species": "Yellow perch"},
        where={"t_mon": "8,9", "ages": "Age-0"},
    )
    recruits = expected["recruits"].dropna()
    assert {year: values[year] for year in recruits.index} == pytest.approx(recruits.to_dict(), rel=1e-4)
    assert "“ages” tells fish apart" in said


@pytest.mark.parametrize(
    ("names", "rows"),
    [
        ("Number,Raising factor", ["100,4,10", "200,1,10"]),
        ("Count,Subsample fraction", ["100,4,0.1", "200,1,0.1"]),
        ("N,Percent measured", ["100,4,10", "200,1,10"]),
        ("N measured,Total number", ["100,4,50", "200,1,"]),
        ("HLNoAtLngt,SubFactor,TotalNo", ["100,4,10,50", "200,1,10,50"]),
        ("Size,N measured,Total catch", ["100,small,4,40", "200,large,1,3"]),
        ("Total catch", ["100,50", "101,50", "102,50", "103,50", "200,50"]),
    ],
)
def test_a_subsample_is_raised_to_the_catch(names, rows):
    text = f"Year,Tow,Length,{names}\n" + "".join(f"2020,1,{row}\n" for row in rows)
    assert index_of("trawl", text, settings=YOUNG)[0] == {2020: 40}


@pytest.mark.parametrize(("cisco", "smelt"), [(50, 200), (100, 100)])
def test_a_total_may_be_of_one_species_or_of_all(cisco, smelt):
    text = (
        "Year,Tow,Species,Length,Number,Total catch\n"
        f"2020,1,Cisco,100,4,{cisco}\n2020,1,Cisco,200,1,{cisco}\n2020,1,Smelt,90,5,{smelt}\n"
    )
    assert index_of("trawl", text, settings=YOUNG | {"only_species": "Cisco"})[0] == {2020: 40}


def test_a_subsample_that_is_not_understood_is_named():
    text = "Year,Tow,Length,Number,Subsample weight\n2020,1,100,4,2.5\n"
    assert "“Subsample weight” may describe a subsample" in index_of("trawl", text)[1]


CATCHES = "Haul,Length,Catch\n001,100,6\n003,100,500\n"
TOWS = "Tow,Date,Area swept (ha),Valid\n1,2020-05-01,0.5,Y\n2,2020-05-02,1,Y\n3,2020-05-02,1,N\n4,2021-05-02,1,Y\n"


def test_a_list_of_tows_gives_the_year_the_effort_and_the_filter():
    values, said = index_of("trawl", CATCHES, tows=TOWS, where={"Valid": "Y"})
    assert values == {2020: 6, 2021: 0}
    assert "no catch at all for 2021" in said


def test_a_list_of_tows_may_be_another_sheet():
    book = xlsx(Effort=[["Year", "Set", "Net (m)"], [2020, 1, 500], [2020, 2, 500]], Fish=[["Set", "Catch"], [1, 6]])
    assert index_of("gillnet", book, tows=book, tows_sheet="Effort")[0] == {2020: 6}


@pytest.mark.parametrize(
    ("tows", "message"),
    [
        (TOWS.replace("3,2020", "5,2020"), "Row 3: this catch's tow is not in the list"),
        (TOWS + "1,2021-05-01,1,Y\n", "cannot tell apart"),
    ],
)
def test_a_list_that_does_not_fit_the_catches_is_refused(tows, message):
    with pytest.raises(YearclassError, match=message):
        index_of("trawl", CATCHES, tows=tows)


FISH = ["2020,200,80\n", "2020,210,90\n", "2020,200,80\n", "2020,220,99\n", "2020,230,120\n", "2020,240,130\n"]


def test_fish_may_be_alike_but_a_pasted_block_is_named():
    assert "repeated" not in index_of("condition", "".join(["Year,Length,Weight\n", *FISH]))[1]
    assert "rows 8–10" in index_of("condition", "".join(["Year,Length,Weight\n", *FISH, *FISH[3:]]))[1]


def test_an_age_of_99_is_no_age_and_a_length_of_99_is_a_length():
    text = "Year,Length,Weight,Age\n2020,99,8,3\n2020,99,8,99\n2020,99,8,2\n"
    values, said = index_of("age", text, settings={"min_length": "50"})
    assert values == {2020: 12}
    assert "Age, row 3: “99” was read as a code" in said


def test_an_answer_about_a_code_can_hold_for_one_column():
    text = "Year,Tow,Catch\n2020,999,3\n2020,2,999\n2020,3,5\n"
    with pytest.raises(Question) as asked:
        index_of("trawl", text)
    assert asked.value.example == "Catch:999=missing"
    assert index_of("trawl", text, read_as={"Catch:999": None})[0] == {2020: 4}


def test_a_row_of_totals_is_no_tow():
    assert index_of("trawl", "Year,Tow,Count\n2020,1,10\n2020,2,0\n2020,Total,10\n")[0] == {2020: 5}


def test_a_number_that_counts_up_is_asked_about():
    text = "Year,Number,Sex\n" + "".join(f"2020,{i},{sex}\n" for i, sex in enumerate("MFFFF", 1))
    with pytest.raises(Question, match="counts up by one"):
        index_of("sex-ratio", text)
    assert index_of("sex-ratio", text, columns={"number": ""})[0] == {2020: 80}


@pytest.mark.parametrize(
    ("kind", "text", "said"),
    [
        ("gillnet", "Year,Nets,Net (m),Catch\n2020,4,250,20\n", '--effort "Net (m)*Nets"'),
        ("condition", "Year,Length (in),Weight (lb),Oz\n2020,14,1,8\n", "“Oz” may be a part of each weight"),
        ("trawl", "Year,Tow,Length,Catch\n2020,1,200,1\n2021,1,20,1\n", "The longest fish of 2021"),
    ],
)
def test_what_is_not_understood_is_named(kind, text, said):
    assert said in index_of(kind, text)[1]


def test_a_filter_forgives_spelling_and_a_kindred_species_is_named():
    text = "Year,Tow,Survey,Species,Catch\n2020,1,Spring.,Cisco,4\n2020,2,SPRING,Cisco YOY,50\n2020,3,fall,Cisco,90\n"
    values, said = index_of("trawl", text, where={"Survey": "spring"}, settings={"only_species": "Cisco"})
    assert (values, "“Cisco YOY” did not count as Cisco" in said) == ({2020: 2}, True)

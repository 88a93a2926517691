"""Catch at age in each of its layouts. Every file is made up, and every suggested remedy is taken."""

import numpy as np
import pandas as pd
import pytest

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.strength.counts import tidy_counts
from recruitment_core.data.records.at_age import at_age_layout
from recruitment_core.data.records.combining import combined_counts, still_needed
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.tables.ages import age_written
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import SourceFile
from support import xlsx

CATCH = {2001: (40, 21, 8), 2002: (76, 18, 11), 2003: (12, 35, 7), 2004: (52, 6, 17)}
PLAIN = {(year, age): catch for year, row in CATCH.items() for age, catch in enumerate(row, 1)}


def counts_of(recipe, parts):
    return tidy_counts(combined_counts(recipe, parts)[0])


def file(text):
    return SourceFile("ages.csv", text.encode())


def read(text, tows=None, occasion="first", **recipe):
    return read_records(file(text), IndexRecipe(index="strength", **recipe), tows and file(tows), occasion)


def catches(rows, survey=None, column="catch"):
    rows = rows if survey is None else rows[rows["survey"] == survey]
    assert not rows.duplicated(["year", "age"]).any()
    return dict(zip(zip(rows["year"], rows["age"], strict=True), rows[column], strict=True))


def long(header="Year,Age,Catch", row="{y},{a},{c}"):
    lines = (row.format(y=y, a=a, c=c, k=y - a, d=2 * c) for (y, a), c in PLAIN.items())
    return "\n".join([header, *lines]).strip() + "\n"


def wide(header="Year,1,2,3", row="{y},{0},{1},{2}", table=CATCH):
    return "\n".join([header, *(row.format(*c, y=y, t=sum(c)) for y, c in table.items())]).strip() + "\n"


def asked(text, **recipe):
    with pytest.raises(Question) as raised:
        read(text, **recipe)
    return raised.value


def said(records, words):
    return any(words in note for note in (*records.notes, *records.doubts))


@pytest.mark.parametrize(
    ("texts", "age"),
    [
        (["Age-0", "YOY", "age 0", "0-group", "Young of the year"], (0, False)),
        (["A1", "X1", "age_1", "Yearling", "1 yr", "Age I"], (1, False)),
        (["6+", "Age 6+", "age6plus", "X6.", "≥6", "6 and older", "VI+"], (6, True)),
    ],
)
def test_ages_are_read_as_people_write_them(texts, age):
    assert {age_written(text) for text in texts} == {(*age, "")}


@pytest.mark.parametrize("text", ["1-2", "Age 2-3", "2.5", "2001", "adult"])
def test_a_range_or_a_fraction_is_no_age(text):
    assert age_written(text) is None


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ("long", long()),
        ("long", long("yr,age,n,CPUE", "{y},Age-{a},7,{c}")),
        ("long", long("Year,Age,N,Mean", "{y},{a},12,{c}")),
        ("long", long("Year class,Age,Catch", "{k},{a},{c}")),
        ("long", long("Year,Age,Catch", "{y},{a}+,{c}")),
        ("long", long("Year,Age,Catch,Nets", "{y},{a},{d},2")),
        ("long", long("Year,Age,Catch per net,Nets", "{y},{a},{c},2")),
        ("long", long() + "2004,Total,75\n2004,2+,23\n"),
        (None, long("Year,Cohort,Catch", "{y},{k},{c}")),
        ("wide", wide()),
        ("wide", wide(",1,2,3")),
        ("wide", wide("1 2 3", "{y} {0} {1} {2}")),
        ("wide", wide("X1 X2 X3", "{y} {0} {1} {2}")),
        ("wide", wide("Year,Age,,\n,1,2,3")),
        ("wide", wide("Year/Age,A1,A2,A3,Total", "{y},{0},{1},{2},{t}")),
        ("wide", wide("Year,CPUE_age1,CPUE_age2,CPUE_age3,Nets", "{y},{0},{1},{2},4")),
        ("wide", wide("Year,Age 1,Age 2,Age 3,Length at age 1", "{y},{0},{1},{2},140")),
        ("wide", "Age class,2001,2002,2003,2004\n1,40,76,12,52\n2,21,18,35,6\n3,8,11,7,17\n"),
    ],
)
def test_every_layout_gives_the_same_counts(layout, text):
    rows = read(text).rows
    assert list(rows) == ["survey", "year", "age", "catch", "se", "plus", "month"]
    assert (catches(rows), rows["plus"].any()) == (PLAIN, False)
    assert at_age_layout(file(text), Reading()) == layout


@pytest.mark.parametrize(
    "text",
    ["", "Year,Spawners,Recruits\n2001,5,6\n", wide("Brood year,Age 3,Age 4,Age 5,Spawners", "{y},{0},{1},{2},9")],
)
def test_other_tables_are_not_taken_for_catch_at_age(text):
    assert at_age_layout(file(text), Reading()) is None


def test_errors_months_and_surveys_are_kept():
    records = read(long("Survey,Month,Year,Age,Catch (fish/ha),CV (%)", "Fall,Oct,{y},{a},{c},25"))
    assert records.rows.iloc[0].tolist() == ["Fall", 2001, 1, 40, 10, 0, 10]
    assert records.measure == "fish/ha"
    assert "long table of catch at age, with 1 survey: Fall (2001–2004, ages 1–3)" in records.account[0]
    rows = read(wide("Year,Fall age 1,Fall age 2,Spring age 1,Fall age 1 SE", "{y},{0},{1},{2},3")).rows
    assert (catches(rows, "Spring")[2004, 1], catches(rows, "Fall", "se")[2004, 1]) == (17, 3)


def test_ages_down_may_have_a_survey_beside_them():
    text = "Survey,Age,2001,2002,2003,2004\nFall,1,40,76,12,52\nFall,2,21,18,35,6\nFall,3,8,11,7,17\nSpring,1,1,2,3,4\n"
    assert catches(read(text).rows, "Fall") == PLAIN


def test_shares_are_multiplied_by_their_total_or_doubted():
    shares = {year: (*(100 * c / sum(row) for c in row), sum(row)) for year, row in CATCH.items()}
    assert catches(read(wide("Year,1,2,3,Total", "{y},{0},{1},{2},{3}", shares)).rows) == pytest.approx(PLAIN)
    assert said(read(wide(table=shares)), "shares of the catch")


def test_rates_beside_an_effort_are_asked_about():
    text = wide("Year,Effort,1,2,3", "{y},2,{0}.5,{1},{2}")
    question = asked(text)
    assert catches(read(text, columns={question.setting: question.example}).rows)[2001, 1] == 20.25
    assert catches(read(text, columns={"effort": ""}).rows)[2001, 1] == 40.5


@pytest.mark.parametrize("column", ["Stock", "Lake", "Basin", "Sex", "Mesh"])
def test_what_divides_the_counts_is_asked_about(column):
    text = long(f"{column},Year,Age,Catch", "A,{y},{a},{c}") + long("", "B,{y},{a},{d}")
    assert asked(text).example == f"{column}=A"
    assert catches(read(text, where={column: "A"}).rows) == PLAIN
    if column in ("Sex", "Mesh"):
        assert catches(read(text, settings={"repeated": "sum"}).rows)[2001, 1] == 120
        assert catches(read(text, columns={"survey": column}).rows, "A") == PLAIN


def test_a_row_for_each_set_is_averaged_when_asked():
    text = "Year,Set,Age 1,Age 2\n2001,1,4,\n2001,2,8,2\n"
    rows = read(text, settings={"repeated": asked(text).example, "absent": "zero"}).rows
    assert (rows["catch"].tolist(), rows["se"].tolist()) == ([6, 1], [2, 1])


def test_plus_groups_are_written_marked_or_inferred():
    def plus(text, **settings):
        rows = read(text, settings=settings).rows
        return set(rows.loc[rows["plus"] == 1, "age"])

    maybe = long("year,age,catch,plus_group", "{y},{a},{c},no").replace(",3,8,no", ",3,8,maybe")
    heaped = wide(table={year: (50, 10 + year % 3, 20) for year in range(2001, 2007)})
    rising = wide(table={year: (5, 10 + year % 3, 20) for year in range(2001, 2007)})
    assert plus(wide("Year,1,2,3+")) == plus(wide("Year,1,2,+gp")) == plus(maybe) == plus(heaped) == {3}
    assert said(read(maybe), "--plus-group none")
    assert said(read(heaped), "--plus-group none")
    assert plus(maybe, plus_group="none") == plus(heaped, plus_group="none") == plus(rising) == set()
    assert catches(read(wide(), settings={"plus_group": "2"}).rows)[2001, 2] == 29


def test_a_year_of_zeros_is_asked_about_and_a_blank_one_is_missed():
    text = wide() + "2005,0,0,0\n"
    assert catches(read(text, settings={"missed": asked(text).example}).rows) == PLAIN
    assert catches(read(text, settings={"missed": "none"}).rows)[2005, 2] == 0
    blank = read(wide() + "2005,,,\n", settings={"absent": "zero"})
    assert catches(blank.rows) == PLAIN
    assert said(blank, "not surveyed")


def test_zeros_that_may_have_been_left_out_are_noted():
    text = long().replace("2004,2,6\n", "")
    assert said(read(text), "zeros may have been left out")
    assert (2004, 2) not in catches(read(text).rows)
    assert catches(read(text, settings={"absent": "zero"}).rows) == PLAIN | {(2004, 2): 0}


def test_year_classes_that_a_table_does_not_list_are_no_zeros():
    rows = read(wide("Year class,1,2,3"), settings={"absent": "zero"}).rows
    assert catches(rows) == {(year + age, age): catch for (year, age), catch in PLAIN.items()}


def test_a_count_of_something_else_is_not_taken_for_the_catch():
    assert asked(long("Year,Age,N,Walleye", "{y},{a},12,{c}")).setting == "catch"
    numbered = "Year,Set,Number,Age\n" + "".join(f"2001,1,{number},1\n" for number in range(1, 9))
    assert read(numbered, columns={"catch": asked(numbered).example}).rows["catch"].tolist() == [8]


def test_a_change_of_gear_begins_a_series():
    def years(records):
        return records.rows.groupby("survey")["year"].min().to_dict()

    text = wide("Survey,Year,Gear,1,2,3", "Fall,{y},old,{0},{1},{2}") + "Fall,2005,new trawl,9,8,7\n"
    assert years(read(text)) == {"Fall": 2001, "Fall (new trawl)": 2005}
    assert years(read(text, columns={"gear": "", "vessel": ""})) == {"Fall": 2001}
    measured = wide("Year,Unit,1,2,3", "{y},fish/net,{0},{1},{2}") + "2005,fish/km,9,8,7\n"
    assert years(read(measured)) == {"fish/net": 2001, "fish/km": 2005}
    assert years(read(wide(), settings={"gear_change": "2003"})) == {"before 2003": 2001, "from 2003": 2003}


def test_a_newer_file_replaces_its_own_surveys_years():
    head, recipe = "Survey,Gear,Year,1,2,3", IndexRecipe(index="strength")
    stored = read(wide(head + "+", "Fall,old,{y},{0},{1},{2}") + wide("", "Spring,old,{y},{0},{1},{2}"))
    newer = read(f"{head}\nfall,old,2004,1,2,3\nfall,new,2005,4,5,6\n", occasion="newer")
    counts = counts_of(recipe, [stored, newer])
    assert catches(counts, "Spring") == PLAIN
    assert catches(counts, "Fall") == PLAIN | {(2004, 1): 1, (2004, 2): 2, (2004, 3): 3}
    assert catches(counts, "Fall (new)")[2005, 1] == 4
    assert (counts["plus"] == (counts["age"] == 3)).all()
    assert list(still_needed([newer, stored, newer, stored])) == [2, 3]
    with pytest.raises(YearclassError, match="which survey"):
        counts_of(recipe, [stored, read(wide())])


def test_a_survey_is_not_counted_twice_for_gaining_or_losing_its_name():
    named, bare = read(wide("Survey,Year,1,2,3", "Fall,{y},{0},{1},{2}")), read(wide())
    for parts in ([named, bare], [bare, named]):
        needed = [parts[position] for position in still_needed(parts)]
        counts = counts_of(IndexRecipe(index="strength"), needed)
        assert (catches(counts), set(counts["survey"])) == (PLAIN, {"Fall"})


def test_a_sheet_for_each_survey():
    cells = [("Year", 1, 2, 3), *((year, *row) for year, row in CATCH.items())]
    source = SourceFile("ages.xlsx", xlsx(Fall=cells, Spring=cells))
    with pytest.raises(Question) as raised:
        read_records(source, IndexRecipe(index="strength"))
    rows = read_records(source, IndexRecipe(index="strength", sheet=raised.value.example)).rows
    assert catches(rows, "Fall") == catches(rows, "Spring") == PLAIN


FLEETS = """Made-up fleets, 2 surveys
103
FLT01: Gill net (fall)
2001 2004
1 1 0.75 0.80
1 3
2\t80.0\t42\t16
1 76 18 11
0.5 6 17.5 3.5
1 52 6 17

Trawl
2003 2005   remark
1 1 0.3 0.4
0 1
1 5 -1
0 0 0
1 NA 7
Larvae
2003 2003
1 1 0 0
-1 -1
1 44
"""


def test_a_lowestoft_survey_file_is_divided_by_its_effort():
    records = read(FLEETS)
    assert catches(records.rows, "FLT01: Gill net (fall)") == PLAIN
    assert catches(records.rows, "Trawl") == {(2003, 0): 5, (2005, 1): 7}
    assert records.rows["month"].unique().tolist() == [10, 5]
    assert "Lowestoft survey file, with 2 surveys" in records.account[0]
    assert said(records, "Larvae is an index of all")
    short = FLEETS.replace("1 76 18 11\n", "")
    with pytest.raises(YearclassError, match="4 rows of numbers under the head that ends in row 6"):
        read(short)
    assert at_age_layout(file(FLEETS), Reading()) == at_age_layout(file(short), Reading()) == "lowestoft"


@pytest.mark.parametrize(
    ("body", "last"), [(wide("1", "{0} {1} {2}"), [52, 6, 17]), ("2\n9 5 2\n", [9, 5, 2]), ("3\n4\n", [4, 4, 4])]
)
def test_a_lowestoft_catch_file_is_a_fisherys_and_ends_in_a_plus_group(body, last):
    records = read("Made-up catch\n1 2\n2001 2004\n1 3\n" + body)
    assert records.rows[["year", "catch", "plus"]].tail(3).T.to_numpy().tolist() == [[2004] * 3, last, [0, 0, 1]]
    assert said(records, "fishery's catch")
    assert said(records, "same values") == (body[0] != "1")


FISH = """Year,Set,Length (mm),Weight (g),Age
2001,1,152,30,1
2001,1,155,30,2
2001,1,158,30,
2001,2,251,90,3
2001,2,151,30,
2001,3,,,
2002,1,154,30,1
2002,1,157,30,
2002,2,150,30,1
2003,1,152,30,
"""


def test_fish_are_divided_by_their_own_years_key_and_empty_sets_count():
    records = read(FISH)
    by_set = {(2001, 1): [1.5, 0.5, 0], (2001, 2): [1.5, 0.5, 0], (2001, 3): [0, 1, 0], (2002, 1): [2, 1]}
    by_set |= {(2002, 2): [0, 0], (2002, 3): [0, 0]}
    assert catches(records.rows) == pytest.approx({cell: np.mean(sets) for cell, sets in by_set.items()})
    errors = {cell: pd.Series(sets).sem() for cell, sets in by_set.items()}
    assert catches(records.rows, column="se") == pytest.approx(errors)
    assert said(records, "No fish was aged in 2003")
    assert records.measure == "fish per set"
    assert at_age_layout(file(FISH), Reading()) == "fish"


def test_a_list_of_sets_gives_the_effort_and_the_zeros():
    fish = "Set,Species,Age,Number\nA,Walleye,1,6\nA,Walleye,4+,2\nA,Walleye,5,2\nB,Perch,2,9\n"
    sets = "Set,Date,Net length (m),Nights\nA,2001-10-02,500,2\nB,2001-10-03,500,1\nC,2002-09-20,500,1\n"
    records = read(fish, sets, settings={"only_species": "Walleye"})
    assert records.rows["catch"].tolist() == [3, 0, 0, 2, 0, 0, 0, 0]
    assert (records.rows["plus"] == (records.rows["age"] == 4)).all()
    assert (records.measure, records.rows["month"].unique().tolist()) == ("fish per km and night", [10, 9])


def test_strata_weigh_the_sets_and_surveys_have_their_own_keys():
    rows = ["Fall,2001,1,East,1,200,1,8", "Fall,2001,2,West,3,200,,4", "Spring,2001,1,East,1,200,2,5"]
    counts = read("\n".join(["Survey,Year,Set,Stratum,Stratum area,Length,Age,Count", *rows])).rows
    assert (catches(counts, "Fall"), catches(counts, "Spring")) == ({(2001, 1): 5}, {(2001, 2): 5})


def test_an_age_that_a_newer_file_of_fish_lacks_is_a_zero():
    newer = read("Year,Set,Length,Age\n2004,1,150,1\n", occasion="newer")
    assert catches(counts_of(IndexRecipe(index="strength"), [read(FISH), newer]))[2004, 3] == 0


def test_fish_without_sets_or_in_an_unnamed_unit_are_asked_about():
    text = "Year,Site,Length,Age\n2001,A,15,1\n2001,A,25,2\n2001,B,24,\n"
    assert asked(text).setting == "tow"
    assert asked(text, columns={"tow": ""}).setting == "unit_of"
    assert read(text, columns={"tow": ""}, unit_of={"Length": "cm"}).rows["catch"].tolist() == [1, 2]

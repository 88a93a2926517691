"""Each tow's month, which is taken where the file shows it and is never asked about."""

import pytest

from recruitment_core.data.importing.building import build_series
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.records.reading import read_records
from support import file_of


def months(text, tows=None):
    rows = read_records(file_of(text), Build(index="trawl"), tows and file_of(tows)).rows
    return rows["month"].tolist() if "month" in rows else None


@pytest.mark.parametrize(
    ("names", "first", "second", "expected"),
    [
        ("Month", "8", "9", [8, 9]),
        ("Month", "Aug", "September", [8, 9]),
        ("Date", "2020-08-30", "2020-09-02", [8, 9]),
        ("Date", "30/08/2020", "02/09/2020", [8, 9]),
        ("Julian day", "243", "246", [8, 9]),
        ("Date", "03/08/2020", "02/09/2020", None),
        ("Date", "2020-08-30", "soon", None),
        ("Season", "spring", "fall", None),
        ("mm", "8", "120", None),
    ],
)
def test_the_month_is_read_only_where_it_is_plain(names, first, second, expected):
    assert months(f"Year,Tow,{names},Catch\n2020,1,{first},4\n2020,2,{second},0\n") == expected


def test_a_month_in_a_tows_first_row_or_in_the_list_of_tows_holds_for_all_its_rows():
    assert months("Year,Tow,Month,Length,Catch\n2020,1,8,90,4\n2020,1,,95,2\n2020,2,9,90,0\n") == [8, 8, 9]
    assert months("Year,Tow,Catch\n2020,1,4\n", "Year,Tow,Date\n2020,1,2020-08-30\n2020,2,2020-09-02\n") == [8, 9]


def test_a_newer_file_may_have_months_where_the_last_had_none():
    old = build_series(file_of("Year,Tow,Catch\n2019,1,4\n2019,2,0\n"), Build(index="trawl"))
    newer = file_of("Year,Tow,Month,Catch\n2020,1,8,6\n2020,2,9,0\n")
    assert build_series(newer, old.recipe, earlier=[(old.sources[0], old.recipe)]).index.values.tolist() == [2, 3]

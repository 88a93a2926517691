"""Pairing, checks, joins and updates, on cases small enough to work by hand."""

import numpy as np
import pytest

from recruitment_core import YearclassError
from recruitment_core.data.datasets.changes import compare_versions
from recruitment_core.data.importing.join import draft_join
from recruitment_core.data.importing.recipes import Join
from recruitment_core.data.importing.update import draft_update, recipe_for_update
from support import file_of, read

NAN = np.nan
CALENDAR = "year,stock,age2\n2000,10,1\n2001,11,2\n2002,12,3\n2004,14,5\n2005,15,6\n"
UNITS = "area,year,stock,recruits\nWest,2000,1,2\nWest,2001,3,4\nEast,2000,5,6\nEast,2001,7,8\n"


def assert_table(draft, rows):
    np.testing.assert_array_equal(draft.dataset.table.select_dtypes("number"), rows)


def join(draft, content, **recipe):
    return draft_join(draft.dataset, draft.sources, file_of(content, "second.csv"), Join(**recipe))


def update(draft, content, keep_years=True, **given):
    file = file_of(content, "newer.csv")
    recipe = recipe_for_update(draft.dataset, draft.sources, file, given)
    return draft_update(draft.dataset, draft.sources, file, recipe, keep_years=keep_years)


def test_calendar_years_are_paired_by_year_across_an_absent_row():
    draft = read(CALENDAR, lag=2)
    assert_table(
        draft,
        [
            [1998, 1, NAN],
            [1999, 2, NAN],
            [2000, 3, 10],
            [2001, NAN, 11],
            [2002, 5, 12],
            [2003, 6, NAN],
            [2004, NAN, 14],
            [2005, NAN, 15],
        ],
    )


def test_a_lag_never_crosses_units():
    draft = read(UNITS, lag=1)
    assert draft.dataset.units == ("West", "East")
    assert draft.dataset.keyed().dropna().to_numpy().tolist() == [[4, 1], [8, 5]]


def test_the_same_year_twice_in_one_unit_names_its_rows():
    with pytest.raises(YearclassError, match=r"East 2000 \(rows 4–5\)"):
        read(UNITS.replace("East,2001", "east ,2000"))


def test_a_column_of_remarks_is_not_taken_for_units():
    with pytest.raises(YearclassError, match="duplicate year"):
        read("year,recruits,remark\n2000,1,first\n2000,2,again\n2001,3,fine\n")


def test_each_check_names_its_years_and_rows():
    recruits = [50, 60, 0, 55, -4, 45, 52_000, 58, 49, 61, 3]
    lines = [
        f"{year},{100 + i},{value}"
        for i, (year, value) in enumerate(zip([*range(2000, 2005), *range(2007, 2013)], recruits, strict=True))
    ]
    checks = read("Title\nyear,stock,recruits\n" + "\n".join(lines)).checks
    messages = {check.kind: check.message for check in checks}
    for kind, place in {
        "gap": "2005–2006",
        "zero": "2002 (row 5)",
        "negative": "2004 (row 7)",
        "outlier": "2008 (row 9)",
        "incomplete": "2012 (row 13)",
    }.items():
        assert place in messages[kind]
    short, steady = (check.message for check in checks if check.kind == "weak")
    assert "only 9 year classes" in short
    assert "only 1.1-fold" in steady
    assert "rows 3–4, 6 and 8–13" in steady


def test_a_check_names_the_row_that_lagged_recruits_came_from():
    zero = next(check for check in read(CALENDAR.replace("14,5", "14,0"), lag=2).checks if check.kind == "zero")
    assert "2002 (row 5)" in zero.message


def test_predictors_join_by_year_with_a_lag():
    joined = join(read(CALENDAR), "Year,Ice (%)\n2005,50\n2001,10\n2003,30\n1950,1\n", lag=1)
    np.testing.assert_array_equal(joined.dataset.table.iloc[:, -1], [10, NAN, 30, 50, NAN])
    assert joined.dataset.column(joined.dataset.info.roles.predictors[0]).label == "Ice +1 yr (%)"


def test_predictors_join_to_every_unit_or_to_their_own():
    lake_wide = join(read(UNITS), "year,ice\n2000,1\n2001,2\n")
    both = join(lake_wide, "year,region,smelt\n2000,EAST,3\n2001,EAST,4\n2000,west,5\n2001,west,6\n")
    assert both.dataset.table[["ice", "smelt"]].to_numpy().tolist() == [[1, 5], [2, 6], [1, 3], [2, 4]]


def test_a_join_with_no_year_in_common_is_refused():
    with pytest.raises(YearclassError, match="no year in common"):
        join(read(CALENDAR), "year,ice\n1950,1\n1951,2\n")


def test_an_update_reuses_the_recipe_and_the_joined_table():
    old = join(read(CALENDAR, recruits="age2", lag=2), "year,ice\n2005,5\n2006,6\n")
    new = update(old, "New title\n" + CALENDAR.upper().replace("12,3", "12.5,3") + "2006,16,7\n")
    np.testing.assert_array_equal(
        new.dataset.keyed().loc[2004:, ["age2", "stock", "ice"]], [[7, 14, NAN], [NAN, 15, 5], [NAN, 16, 6]]
    )
    changes = compare_versions(old.dataset, new.dataset)
    assert changes.sentences == ["Adds year class 2006.", "Fills in 1 value, in 2004.", "Revises 1 value, in 2002."]
    assert changes.cells.iloc[0].tolist() == ["2002", "Spawners", 12, 12.5]


def test_a_file_of_only_the_new_year_adds_to_the_series():
    old = read(CALENDAR, lag=2)
    one_row = "year,stock,age2\n2006,16,7\n"
    assert update(old, one_row).dataset.checksum == update(old, CALENDAR + "2006,16,7\n").dataset.checksum
    assert update(old, one_row, keep_years=False).dataset.years == (2004, 2006)


def test_an_update_of_one_unit_keeps_the_others():
    new = update(read(UNITS), "area,year,stock,recruits\neast,2000,5,6\neast,2001,7,9\neast,2002,1,1\n")
    assert new.dataset.keyed()["recruits"].to_dict() == {
        ("West", 2000): 2,
        ("West", 2001): 4,
        ("East", 2000): 6,
        ("East", 2001): 9,
        ("East", 2002): 1,
    }


def test_recruits_set_aside_return_with_the_next_file():
    old = read(CALENDAR, incomplete_from=2005)
    assert "2005" in old.dataset.info.caveats[0]
    new = update(old, CALENDAR).dataset
    assert (new.keyed().loc[2005, "age2"], new.info.caveats) == (6, ())


def test_a_join_of_one_unit_leaves_the_others_blank():
    joined = join(read(UNITS), "area,year,ice\nEast,2000,1\nEast,2001,2\n")
    np.testing.assert_array_equal(joined.dataset.table["ice"], [NAN, NAN, 1, 2])


def test_an_update_with_earlier_years_keeps_the_later_ones():
    assert update(read(CALENDAR), "year,stock,age2\n1998,1,1\n1999,2,2\n").dataset.years == (
        1998,
        1999,
        2000,
        2001,
        2002,
        2004,
        2005,
    )


def test_a_paired_file_in_between_does_not_erase_the_lag():
    corrected = update(read(CALENDAR, lag=2), "Year class,Spawners,Recruits\n2000,10,3.5\n")
    assert corrected.dataset.keyed().loc[2000, "age2"] == 3.5
    assert update(corrected, "year,stock,age2\n2006,16,7\n").dataset.keyed().loc[2004, "age2"] == 7


def test_a_corrected_lag_leaves_nothing_of_the_old_pairing():
    assert update(read(CALENDAR), CALENDAR, lag=2).dataset.table.equals(read(CALENDAR, lag=2).dataset.table)


def test_an_update_never_splices_in_another_unit_or_age():
    old = read(CALENDAR.replace("stock", "stock (t)"))
    with pytest.raises(YearclassError, match="Use the same unit"):
        update(old, "year,stock (kg),age2\n2006,16000,7\n")
    assert update(old, CALENDAR.replace("stock", "stock (kg)")).dataset.spawners.unit == "kg"
    with pytest.raises(YearclassError, match="Which one holds the recruits now"):
        update(old, "year,stock (t),age3\n2006,16,7\n")

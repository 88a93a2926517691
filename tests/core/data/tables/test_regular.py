"""The quick parser gives what Python's csv module gives, or it declines."""

import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recruitment_core.data.tables import regular
from recruitment_core.data.tables.coded import together

PIECES = [*',,,;\t|\n\n\n"" #\\\'1é\xa0\x0c', "007", "1.50", "NA", "nan", "True", '"a,b"', '""']


def by_csv(text, delimiter):
    reader = csv.reader(text.split("\n"), delimiter=delimiter, skipinitialspace=True)
    rows = [(reader.line_num, tuple(cell.strip() for cell in row)) for row in reader]
    return {number: row for number, row in rows if any(row)}


def by_pandas(text, delimiter):
    found = regular.read_regular(text, delimiter)
    return found and dict(zip(found[1], found[0], strict=True))


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join), st.sampled_from(",;\t|"), st.sampled_from([3, 99]))
def test_any_text(text, delimiter, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(regular, "_BLOCK", block)
        assert by_pandas(text, delimiter) in (None, by_csv(text, delimiter))


def test_an_everyday_file_is_not_declined_and_its_numbers_stay_as_written(monkeypatch):
    monkeypatch.setattr(regular, "_BLOCK", 20)
    text = 'Title\n\n"Tow","Place, name",Catch\n' + "007,1.50,1e3\n7, 1.5,1000\n,,\n8,2\n" * 5
    assert by_pandas(text, ",") == by_csv(text, ",")


@pytest.mark.parametrize("long", ["1234567", "12345678", "123456789", "Pêches à", "x" * 99])
def test_a_cell_far_down_that_is_longer_than_those_at_the_top_is_not_cut(long):
    assert by_pandas("1,2\n" * 60_000 + f"3,{long}", ",")[60_001] == ("3", long)


@pytest.mark.parametrize("odd", ["1,2,3,4", '1,"two\nlines"', '1,"open'])
@pytest.mark.parametrize("block", [240_000 - 1, 10**6], ids=["first in a block", "within one"])
def test_an_oddity_far_down_is_declined(odd, block, monkeypatch):
    monkeypatch.setattr(regular, "_BLOCK", block)
    assert by_pandas("1,2\n" * 60_000 + f"{odd}\n1,2\n", ",") is None


def test_rows_are_numbered_as_pandas_groups_them_even_where_their_codes_overflow_one_integer():
    distinct = np.random.default_rng(0).integers(-1, 2**20, (50, 9))
    table = pd.DataFrame(distinct[np.random.default_rng(1).integers(0, 50, 200)])
    table[0] = np.arange(200) % 3
    expected = table.groupby(list(table), sort=False).ngroup()
    assert together(table[name].to_numpy() for name in table).tolist() == expected.tolist()

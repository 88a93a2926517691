"""Any file and any link gives a result or a clear refusal. The examples are seeded, so every run is the same."""

import csv
import io
import os
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.importing.building import build_series
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.indices.kinds import KINDS
from support import file_of, read, xlsx
from yearclass.analyses import jobs
from yearclass.pages import SECTIONS
from yearclass.view.changes import apply_changes
from yearclass.view.links import parse_query, read_view
from yearclass.view.options import OPTIONS

DEPTH = int(os.environ.get("EXAMPLES", "1"))
"""Set EXAMPLES=20 for a longer search."""


def seeded(count):
    return settings(
        max_examples=count * DEPTH,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


ODD = [
    "",
    "NA",
    "-",
    "0",
    "-1",
    "1,234",
    "1.234,5",
    "<0.1",
    "-999",
    "1e308",
    "1e-320",
    "(3)",
    "٣",
    "²",
    "1998",
    "1998*",
]
ODD += [
    "9999",
    "2001-05-03",
    "3/4/01",
    "0001-01-01",
    "31 Feb 2001",
    "Total",
    "Year",
    '"',
    "=A1",
    "nan",
    "inf",
    "F",
    "99999",
]
cells = st.one_of(st.sampled_from(ODD), st.integers(1990, 2005).map(str), st.floats().map(repr), st.text(max_size=6))
names = st.one_of(
    st.sampled_from(["Year", "Recruits", "Spawners", "Area", "Wind (m/s)", "2001", ""]), st.text(max_size=6)
)


@st.composite
def damaged(draw, rows):
    """A good table with some cells changed, some rows cut short or repeated, and perhaps a column gone."""
    rows = [list(row) for row in rows]
    for _ in range(draw(st.integers(0, 5))):
        row = draw(st.sampled_from(rows))
        if row:
            row[draw(st.integers(0, len(row) - 1))] = draw(cells | names)
        if draw(st.integers(0, 9)) == 9:
            del row[draw(st.integers(0, len(row))) :]
        if draw(st.integers(0, 9)) == 9:
            rows.append(list(row))
    if draw(st.integers(0, 4)) == 4:
        column, cell = draw(st.integers(0, 5)), draw(cells)
        for row in rows[1:]:
            row[column : column + 1] = [cell]
    return rows


def as_text(rows, delimiter=","):
    csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
    return stream.getvalue()


def assert_clear(refusal):
    assert re.search(r"\w{2}.*[.?”]$", str(refusal), re.DOTALL)
    assert not re.search(r"Traceback|Error\b", str(refusal))


SURVEY = [["Year", "Recruits", "Spawners", "Wind"], *([f"{1990 + i}", f"{i + 2}", f"{9 - i}.5", "3"] for i in range(6))]
tables = damaged(SURVEY) | st.lists(st.lists(cells | names, max_size=6), max_size=8)
files = st.one_of(
    st.binary(max_size=200),
    st.builds(
        lambda rows, delimiter, encoding: as_text(rows, delimiter).encode(encoding, "replace"),
        tables,
        st.sampled_from(",;\t |"),
        st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    ),
    st.builds(
        lambda rows, cut: xlsx(Data=[[c.lstrip("=") for c in row] for row in rows])[:cut],
        tables,
        st.none() | st.integers(4, 5000),
    ),
)


@seeded(400)
@given(files, st.integers(0, 3))
@pytest.mark.slow
def test_any_file_is_read_or_clearly_refused(content, lag):
    try:
        draft = read(content, lag=lag)
        assert all(check.message for check in draft.checks)
    except YearclassError as refusal:
        assert_clear(refusal)
    else:
        assert len(draft.dataset.table)
        assert not np.isinf(draft.dataset.table.select_dtypes("number")).any(axis=None)


@seeded(100)
@given(
    st.lists(st.floats(0.001, 1e9), min_size=3, max_size=12),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_plain_table_is_read_exactly_however_it_is_saved(values, style, encoding):
    delimiter, mark = style
    texts = [f"{value:.5f}" for value in values]
    rows = [["Year", "Recruits (‰)"], *([1990 + i, text.replace(".", mark)] for i, text in enumerate(texts))]
    with suppress(Question):  # a value such as 9999 may be a code
        table = read(as_text(rows, delimiter).encode(encoding)).dataset.table
        assert table["Recruits (‰)"].tolist() == list(map(float, texts))


@seeded(250)
@given(st.data(), st.sampled_from(list(KINDS)))
@pytest.mark.slow
def test_any_records_give_an_index_or_a_clear_refusal(data, kind):
    rows = list(csv.reader(KINDS[kind].example().decode().splitlines()))[2:12]
    try:
        series = build_series(file_of(as_text(data.draw(damaged(rows))).encode(errors="replace")), Build(index=kind))
    except YearclassError as refusal:
        assert_clear(refusal)
    else:
        table = series.index.table
        assert not np.isinf(table["value"]).any()
        assert table["value"].notna().all() or series.index.notes


LIKELY = [
    "1970",
    "1985",
    "2",
    "0.9",
    "PRED",
    "PRED,SUMMER",
    "PRED=120",
    "bic",
    "linear",
    "A=1,B=2",
    "West=A;East=B",
    "a:PRED=1",
]
LIKELY += ["chicago", "trend", "ring", "%", ",", "|", "=", "1" * 400, "data=x&baseline=y", "\0"]
KEYS = ["unit", "predictors", "from", "to", "without", "model", "version", "checksum", *OPTIONS]
links = st.builds(
    lambda data, others: {"data": data} | others,
    st.sampled_from(["michigan-alewife", "example-cisco-regions", "example-bloater", "../x"]),
    st.dictionaries(st.sampled_from(KEYS) | st.text(max_size=3), st.sampled_from(LIKELY) | cells, max_size=5),
)


@seeded(400)
@given(links | st.text().map(parse_query))
def test_any_link_gives_a_view_whose_own_link_is_faultless(parameters):
    view, problems = read_view(parameters)
    assert all(problem.endswith(".") for problem in problems)
    again, none = read_view(parse_query(view.query))
    assert (again.query, none) == (view.query, [])
    assert read_view(apply_changes(again, {}))[0].query == view.query


QUICK = [
    key
    for key, (page, section) in SECTIONS.items()
    if section.draw and page.name in ("drivers", "regional", "what-if", "data")
]


@seeded(60)
@given(links, st.sampled_from(QUICK))
@pytest.mark.usefixtures("rough_targets")
def test_any_link_draws_or_is_clearly_refused(parameters, key):
    try:
        with jobs.in_the_foreground():
            assert isinstance(SECTIONS[key][1].drawn(read_view(parameters)[0]), list)
    except YearclassError as refusal:
        assert_clear(refusal)

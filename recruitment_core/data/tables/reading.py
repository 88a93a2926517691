"""Open a file and choose its sheet."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from pydantic import Field

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.common.schema import Schema
from recruitment_core.data.tables.cells import DecimalMark, quoted, to_number
from recruitment_core.data.tables.delimited import read_delimited
from recruitment_core.data.tables.layout import SecondTable, find_table
from recruitment_core.data.tables.names import in_full, likeliest
from recruitment_core.data.tables.providers import tidied
from recruitment_core.data.tables.source import CellGrid, SourceFile
from recruitment_core.data.tables.stacked import parts_of
from recruitment_core.data.tables.table import RawTable
from recruitment_core.data.tables.workbook import is_workbook, read_workbook


class Reading(Schema):
    """The user's answers about how a file is written. None leaves a matter to be worked out.

    `read_as` gives the number that a cell such as "<0.1" stands for, or None if it marks a missing value. As
    "Age:99", it holds for one column. `sheet` may also name one of several tables that stand one below another.
    """

    sheet: str | None = None
    header_row: int | None = None
    decimal: DecimalMark | None = None
    read_as: dict[str, float | None] = Field(default_factory=dict)


def parse_read_as(answers: Iterable[str]) -> dict[str, float | None]:
    """Answers such as "<0.1=0.05" and "-999=missing"."""
    meanings = {}
    for answer in filter(str.strip, answers):
        text, _, meaning = (part.strip() for part in answer.rpartition("="))
        value = to_number(meaning, "point")
        if not text or (value is None and meaning.lower() != "missing"):
            raise YearclassError(f"{quoted(answer)} cannot be used. Write a cell's text, =, then a number or missing.")
        meanings[text] = value
    return meanings


@lru_cache(maxsize=3)  # an import reads its files again at each change of its answers
def find_tables(file: SourceFile, header_row: int | None) -> list[RawTable]:
    """The table on each sheet that has one. Tables that stand one below another count as sheets."""
    grids = read_workbook(file) if is_workbook(file) else [read_delimited(file)]
    grids = [tidied(grid, header_row) for grid in grids]
    if len(grids) > 1 and header_row is not None:
        grids = [grid for grid in grids if header_row in grid.row_numbers] or grids
    tables = [table for grid in grids for table in _tables_in(file.name, grid, header_row)]
    if not tables:
        fault = "has no rows of numbers" if any(grid.rows for grid in grids) else "is empty"
        raise YearclassError(f"{file.name} {fault}. Give a row of column names, then a row for each year.")
    return tables


def _tables_in(file_name: str, grid: CellGrid, header_row: int | None) -> list[RawTable]:
    try:
        return list(filter(None, [find_table(file_name, grid, header_row)]))
    except SecondTable:
        if grid.tidy or len(parts := parts_of(grid, header_row)) < 2:
            raise
    if header_row is None:
        return list(filter(None, (find_table(file_name, part) for part in parts)))
    note = f"A second table begins at row {parts[1].row_numbers[0]}, and was not read."
    named = replace(parts[0], sheet=grid.sheet, stacked=False, notes=(*grid.notes, note))
    return list(filter(None, [find_table(file_name, named, header_row)]))


def choose_table(tables: Sequence[RawTable], sheet: str | None, fitness: Callable[[RawTable], int]) -> RawTable:
    """The named sheet's table, or else the one visible table that `fitness` rates highest.

    Among stacked tables the user chooses, since one may hold later years or other places of another.
    """
    file_name, sheets = tables[0].file_name, [table.sheet for table in tables]
    if sheet:
        if sheets == [""]:
            raise YearclassError(f"{file_name} is text, which has no sheets. Leave the sheet out.")
        for table in tables:
            if table.sheet.casefold().strip() == sheet.casefold().strip():
                return table
        raise Question(
            f"{file_name} has no table on a sheet {sheet!r}. {wording.choices(sheet, sheets)}",
            "sheet",
            likeliest(sheets, "NAME"),
            sheets,
        )
    ratings = [(not table.hidden, fitness(table)) for table in tables] if len(tables) > 1 else [(True, 0)]
    best = [table for table, rating in zip(tables, ratings, strict=True) if rating == max(ratings)]
    if any(table.begins for table in best) and len(tables) > 1:
        places = wording.listed((f"“{one.sheet}” from row {one.begins}" for one in tables if one.begins), most=12)
        raise Question.offering(
            f"{file_name} holds several tables, one below another: {places}. Which is meant?",
            *(Answer("sheet", one.sheet, f"with {wording.listed(one.columns, most=6)}") for one in best),
        )
    if len(best) > 1:
        names = [table.sheet for table in best]
        question = f"{file_name} has a table on more than one sheet. Which is meant: {in_full(names, 'or')}?"
        raise Question(question, "sheet", "NAME", names)
    others = in_full(table.sheet for table in tables if table is not best[0])
    note = Note(f"The sheet “{best[0].sheet}” was read, and not {others}.", "method")
    return replace(best[0], notes=(note, *best[0].notes)) if others else best[0]


def read_table(file: SourceFile, sheet: str | None = None) -> RawTable:
    return choose_table(find_tables(file, None), sheet, lambda _: 0)

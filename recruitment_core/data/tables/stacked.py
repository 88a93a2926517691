"""Tables that stand one below another in a file or sheet, each made into a sheet of its own."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from recruitment_core.common.intervals import Mask
from recruitment_core.data.tables.cells import as_text, kind
from recruitment_core.data.tables.coded import Codes, Rows
from recruitment_core.data.tables.delimited import SPACES
from recruitment_core.data.tables.source import CellGrid, Row

_MOST_TABLES = 100
_LONGEST_TITLE = 40


def parts_of(grid: CellGrid, header_row: int | None) -> list[CellGrid]:
    """Each is named for its record type or its title, which next year's file will share, or else for its place."""
    rows, numbers = Rows.of(grid.rows), np.asarray(grid.row_numbers)
    is_data = _are_data(rows) & (numbers > (header_row or 0))
    if not is_data.any():
        return []
    # Names may be numbers, as ages are, in a row that begins as the first row of names does.
    start = rows[max(int(is_data.argmax()) - 1, 0)][0]
    if kind(start) == "text":
        is_data &= rows.column(0).each(lambda cell: cell != start, bool)
    begins = np.flatnonzero(is_data & ~np.append(False, is_data[:-1])).tolist()
    ends = (np.flatnonzero(is_data & ~np.append(is_data[1:], False)) + 1).tolist()
    tables: dict[tuple[str, ...], int] = {}
    aligned = grid.delimiter == SPACES
    owner, titles = np.zeros(len(rows), int), dict[int, str]()
    for top, begin in zip([0, *ends], begins, strict=False):
        head = max(range(top, begin), key=lambda index: _suits(rows[index], rows[begin]), default=top)
        if not top or _are_names(rows[head], rows[begin]):
            owner[top:] = table = tables.setdefault(_words(rows[head]), len(tables))
            above = [as_text(cell) for cell in rows[head - 1] if cell != ""] if head > top else []
            titles.setdefault(table, " ".join(above) if len(above) == 1 or aligned else "")
            owner[top : head if aligned else top] = -1  # the words of a title would pass for names
        if len(tables) > _MOST_TABLES:
            return []
    members = [np.flatnonzero(owner == table) for table in titles]
    names = _distinct([_record_type(rows, own[is_data[own]]) or titles[i] for i, own in enumerate(members)])
    part = partial(replace, grid, stacked=True)
    return [
        part(rows=rows.only(own), row_numbers=numbers[own].tolist(), sheet=f"{grid.sheet} {name}".strip())
        for name, own in zip(names, members, strict=True)
    ]


def _are_data(rows: Rows) -> Mask:
    """Those with a number, but for a title such as "Table 2", which is unlike the row above and stands over words."""
    counts, filled = (
        rows.counts({cell for cell in rows.distinct if kind(cell) == "number"}),
        rows.widths - rows.counts({""}),
    )
    worded = rows.column(0).each(lambda cell: kind(cell) == "text", bool)
    titles = worded & (counts == 1) & (np.append(counts[1:], 1) == 0) & (np.diff(filled, prepend=0) != 0)
    return np.asarray((counts > 0) & ~titles)


def _words(row: Row) -> tuple[str, ...]:
    return tuple(as_text(cell).casefold() for cell in row if cell != "")


def _suits(row: Row, below: Row) -> tuple[bool, bool, int]:
    """How well a row would do as the names of the one below. In aligned text, a title may have more words."""
    return len(_words(row)) == len(below), "number" not in map(kind, row), len(_words(row))


def _are_names(row: Row, below: Row) -> bool:
    """Not a remark or a row of "no data", which has too few different words for the row below."""
    return len(set(_words(row))) >= max(2, len(_words(below)) / 2) and any(
        kind(name) == "text" and kind(cell) == "number" for name, cell in zip(row, below, strict=False)
    )


def _record_type(rows: Rows, data: Codes) -> str:
    first, *others = rows.column(0, data).distinct
    return as_text(first) if kind(first) == "text" and not others else ""


def _distinct(names: Sequence[str]) -> list[str]:
    folded = [name.casefold() for name in names]
    return [
        name
        if 0 < len(name) <= _LONGEST_TITLE and folded.count(name.casefold()) == 1 and not {"#", '"'} & set(name)
        else f"table {place}"
        for place, name in enumerate(names, 1)
    ]

"""The time between setting and lifting, from dates, times of day or both."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import get_args

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.cells import as_text, is_missing, quoted, to_number
from recruitment_core.data.tables.dates import DateOrder, dates_in, is_date
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.source import Cell
from recruitment_core.data.tables.table import RawTable, sample_of

ENDS = ("set_time", "lift_time")

LONGEST_TOW = 4  # hours
_SIDES = (
    re.compile(r"\b(set|start|begin|beg|deploy\w*|shot|in)\b|^eff(dt|tm)0$"),
    re.compile(r"\b(lift\w*|end|stop|finish|retriev\w*|pull\w*|hauled|checked|tended|out)\b|^eff(dt|tm)1$"),
)
_OF_A_DATE = re.compile(r"date|dt\d?\b|^(deployed|retrieved|lifted|hauled|pulled|checked|tended)$")
"""Under these names, a spreadsheet's day numbers are dates."""

_CLOCK = re.compile(
    r"(?:.*[T ])?(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:([ap])\.?m\.?)?(?: ?[A-Z]{1,4})?", re.IGNORECASE
)


def likely_ends(table: RawTable) -> tuple[str, str] | None:
    """The columns that say when gear was set and lifted: two of dates, or else two of times of day."""
    sided = [[name for name in table.columns if side.search(words(name))] for side in _SIDES]
    sets, lifts = ([name for name in names if holds_dates(table, name)] for names in sided)
    if len(lifts) == 1 and not sets:
        sets = [name for name in table.columns if words(name) == "date"]
    if not (sets and lifts):
        sets, lifts = ([name for name in names if _holds_clock(table, name)] for names in sided)
    return (sets[0], lifts[0]) if len(sets) == len(lifts) == 1 else None


def holds_dates(table: RawTable, name: str) -> bool:
    cells = _first_cells(table, name)
    written = _OF_A_DATE.search(words(name)) or all(to_number(cell, "point") is None for cell in cells)
    return bool(cells and written) and all(map(is_date, cells))


def durations(table: RawTable, name: str) -> Floats | None:
    """In hours, where a column is written as 0:10:00. A "Tow time" of 9:48 is a time of day, and gives None."""
    cells = _first_cells(table, name)
    if not (cells and all(":" in as_text(cell) and _CLOCK.fullmatch(as_text(cell)) for cell in cells)):
        return None
    hours = table.columns[name].each(_hour, float)
    return (
        hours
        if "time" not in words(name).replace("soak time", "")
        or np.nanmax(hours) < LONGEST_TOW
        or "mm:ss" in name.lower()
        else None
    )


def hours_between(sheet: Sheet, ends: Sequence[str]) -> tuple[Floats, list[list[str]]]:
    """For each row, and the columns that gave each end."""
    table = sheet.table
    dated = all(holds_dates(table, name) for name in ends)
    clocks = [_clock_column(table, name, side) if dated else name for name, side in zip(ends, _SIDES, strict=True)]
    hours = 24 * _days_between(sheet, ends) if dated else np.zeros(len(sheet.rows))
    if all(clocks):
        start, end = (_hours_of_day(table, name) for name in clocks)
        hours = hours + np.nan_to_num(end - start) if dated else (end - start) % 24
    return hours, [
        list(dict.fromkeys([name, clock if all(clocks) else name])) for name, clock in zip(ends, clocks, strict=True)
    ]


def _days_between(sheet: Sheet, ends: Sequence[str]) -> Floats:
    """Where day and month could be either way round, the order meant is that which leaves gear out for least long."""

    def days(converter: Converter, order: DateOrder | None) -> Floats:
        start, end = (dates_in(converter, name, order) for name in ends)
        return np.asarray((end - start).days, float)

    readings = []
    for order in [sheet.recipe.dates] if sheet.recipe.dates else get_args(DateOrder):
        with suppress(YearclassError):
            readings.append(days(sheet.converter.aside(), order))
    return (
        min(readings, key=lambda one: np.nansum(np.abs(one))) if readings else days(sheet.converter, sheet.recipe.dates)
    )


def _clock_column(table: RawTable, dates: str, side: re.Pattern[str]) -> str:
    """The dates' own column if it has times of day, or else one beside it. Empty if there is none."""
    if any(_CLOCK.fullmatch(as_text(cell)) and _hour(cell) for cell in sample_of(table.columns[dates]).distinct):
        return dates
    beside = (name for name in table.columns if side.search(words(name)) and name != dates)
    return next((name for name in beside if _holds_clock(table, name)), "")


def _holds_clock(table: RawTable, name: str) -> bool:
    cells = _first_cells(table, name)
    written = re.search(r"\btime\b|tm\d$", words(name)) or all(":" in as_text(cell) for cell in cells)
    return bool(cells and written) and all(_hour(cell) is not None for cell in cells)


def _hours_of_day(table: RawTable, name: str) -> Floats:
    cells = table.columns[name]
    hours = {cell: _hour(cell) for cell in cells.distinct}
    for code, cell in enumerate(cells.distinct):
        if hours[cell] is None and not (is_missing(cell) or is_date(cell)):
            where = table.place(np.flatnonzero(cells.codes == code)[:2000])
            raise YearclassError(f"{name}, {where}: {quoted(cell)} is not a time of day. Write it as in 18:30.")
    return cells.each(hours.__getitem__, float)


def _hour(cell: Cell) -> float | None:
    """From 18:30, 6:30 PM, 1830, or a spreadsheet's fraction of a day."""
    if clock := _CLOCK.fullmatch(as_text(cell)):
        hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
        return hour + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    number = to_number(cell, "point")
    if number is None or not 0 <= number <= 2400:
        return None
    return (
        24 * number
        if number < 1
        else number // 100 + number % 100 / 60
        if number % 1 == 0 and number % 100 < 60
        else None
    )


def _first_cells(table: RawTable, name: str) -> list[Cell]:
    return [cell for cell in sample_of(table.columns[name]).distinct if not is_missing(cell)][:5]

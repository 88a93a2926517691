"""Dates in their usual spellings. Where the order of day, month and year is in doubt, the user is asked."""

import calendar
import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise, permutations
from statistics import median_low
from typing import Literal, cast, get_args

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.tables.cells import UNSAVED, as_text, is_missing, quoted
from recruitment_core.data.tables.numbers import DAY_ZERO, Converter, unsaved_formula
from recruitment_core.data.tables.source import Cell

DateOrder = Literal["day-first", "month-first", "year-first"]

SEASON_NOTE = "Each season stands for its middle month, so that winter or DJF is January."

_INITIALS = "DJFMAMJJASONDJ"
_SEASONS = {_INITIALS[i : i + 3].lower(): i + 1 for i in range(12)}
_SEASONS |= {"winter": 1, "spring": 4, "summer": 7, "autumn": 10, "fall": 10}
TIME_OF_DAY = re.compile(r"[T ]+\d\d?:\d\d.*")
_Parts = tuple[int, int, int]
_LONGEST_GAP = timedelta(40 * 365)


def month_number(text: str) -> int | None:
    """From a name, in full or shortened."""
    word = text.casefold().strip(" .")
    return next(
        (i for i, name in enumerate(wording.MONTHS, 1) if len(word) > 2 and name.lower().startswith(word)), None
    )


def season_month(text: str) -> int | None:
    """The middle month of a season such as "spring" or "MAM"."""
    return _SEASONS.get(text.casefold())


def day_of_any_year(text: str) -> tuple[int, int] | None:
    """The month and day of "14-Nov" or "Nov 14". A spreadsheet adds a year to those, which is ignored."""
    match sorted(_words(text), key=str.isalpha):
        case [day, name] if day.isdigit() and int(day) <= 31 and (month := month_number(name)):
            return month, int(day)
        case [year, number, day] if len(year) == 4 and f"{year}{number}{day}".isdigit():
            return int(number), int(day)
    return None


def dates_in(converter: Converter, name: str, order: DateOrder | None, *, years_only: bool = False) -> pd.DatetimeIndex:
    """NaT where a cell is blank. A month with no day, such as 1998-05, becomes its first.

    With `years_only`, day and month may be swapped.
    """
    column = converter.cells(name)
    codes, cells = column.codes, column.distinct
    words = [None if is_missing(cell) else _words(as_text(cell)) for cell in cells]
    swappable = {parts: cells[i] for i, parts in enumerate(words) if parts and _is_swappable(parts)}
    order = order or _order(converter, name, swappable, years_only=years_only)
    days = {parts: parts and _date(parts, order) for parts in set(words)}
    for index, parts in enumerate(words):
        if parts is not None and not days[parts]:
            if cells[index] == UNSAVED:
                raise unsaved_formula(f"{name}, {converter.table.place(np.flatnonzero(codes == index))}")
            raise converter.not_a("date", name, cells[index], "Write it as in 1998-05-26")
    if any(parts and len(parts[0]) < 4 and len(parts[-1]) <= 2 for parts in days):
        years = [day.year for day in days.values() if day]
        place = ", from the start of each date," * (order == "year-first")
        converter.notes.append(f"{name}: two-digit years were read{place} as {wording.extent(years)}.")
    found = np.array([days[parts] for parts in words], dtype="datetime64[D]")
    return pd.DatetimeIndex(found.astype("datetime64[s]")[codes])


def is_date(cell: Cell) -> bool:
    """In any order. A time of day alone is none."""
    parts = _words(f" {as_text(cell)}")
    return any(_date(parts, order) for order in get_args(DateOrder))


def days_in_month(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", TIME_OF_DAY.sub("", text))))


def _is_swappable(parts: Sequence[str]) -> bool:
    return len(parts) == 3 and len(parts[0]) <= 2 and "".join(parts).isdigit()


def _order(converter: Converter, name: str, cells: Mapping[tuple[str, ...], Cell], *, years_only: bool) -> DateOrder:
    """The one order in which every cell is a date and the dates hang together."""
    readings = {order: [_date(parts, order) for parts in cells] for order in get_args(DateOrder)}
    possible = {order: list(filter(None, days)) for order, days in readings.items() if all(days)}
    if not possible:
        day_first, month_first = (
            next((cell for parts, cell in cells.items() if _date(parts, one) and not _date(parts, other)), None)
            for one, other in permutations(("day-first", "month-first"))
        )
        if day_first and month_first:
            raise YearclassError(
                f"{name} has both {quoted(day_first)} and {quoted(month_first)}, so its dates are written in two "
                "ways. Write them all as in 1998-05-26."
            )
        return "day-first" if day_first else "month-first"
    # Days taken for years wrap round the century, or scatter a daily series over decades.
    steps = {order: [b - a for a, b in pairwise(sorted(days))] or [timedelta()] for order, days in possible.items()}
    likely = [order for order in possible if max(steps[order]) < _LONGEST_GAP] or list(possible)
    if any(order != "year-first" and median_low(steps[order]) == timedelta(1) for order in likely):
        likely = [order for order in likely if order != "year-first"]
    for cell, *days in zip(cells.values(), *(possible[order] for order in likely), strict=True):
        if len({day.year if years_only else day for day in days}) > 1:
            meanings = wording.listed((f"{day} ({order})" for day, order in zip(days, likely, strict=True)), "or")
            question = f"{name}: does {quoted(cell)} mean {meanings}? Nothing in the file settles it."
            labels = (f"{day.day} {wording.MONTHS[day.month - 1]} {day.year}" for day in days)
            answers = (Answer("dates", order, label) for order, label in zip(likely, labels, strict=True))
            converter.ask(Question.offering(question, *answers))
            break
    return cast("DateOrder", likely[0])


def _date(words: Sequence[str], order: str) -> date | None:
    try:
        return date(*_parts(words, order))
    except (ValueError, OverflowError):
        return None


def _parts(words: Sequence[str], order: str) -> _Parts:
    """Raises ValueError for anything else."""
    named = [month for word in words if not word.isdigit() and (month := month_number(word))]
    digits = [word for word in words if word.isdigit()]
    match named, digits:
        case [month], [year, day] if len(year) == 4 or (order == "year-first" and len(day) <= 2):
            return full_year(year), month, int(day)
        case [month], [day, year]:
            return full_year(year), month, int(day)
        case [month], [year] if len(year) == 4:
            return int(year), month, 1
        case [], _ if len(digits) < len(words):
            raise ValueError
        case [], [year, number, day] if len(year) == 4 or order == "year-first":
            return full_year(year), int(number), int(day)
        case [], [first, second, year]:
            day, number = (first, second) if order == "day-first" else (second, first)
            return full_year(year), int(number), int(day)
        case [], [packed] if len(packed) == 6 and order == "year-first":
            return full_year(packed[:2]), int(packed[2:4]), int(packed[4:])
        case [], [packed] if len(packed) == 7 and 1 <= int(packed[4:]) <= 365 + calendar.isleap(int(packed[:4])):
            return (date(int(packed[:4]), 1, 1) + timedelta(int(packed[4:]) - 1)).timetuple()[:3]
        case [], [packed] if len(packed) in (6, 8):
            return int(packed[:4]), int(packed[4:6]), int(packed[6:] or 1)
        case [], [serial] | [serial, _] if len(serial) == 5:  # a spreadsheet's day number, and perhaps its time
            return (DAY_ZERO + timedelta(int(serial))).timetuple()[:3]
        case [], [_, _] if 4 in map(len, digits):
            year, number = sorted(digits, key=len, reverse=True)
            return int(year), int(number), 1
    raise ValueError


def full_year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError
    latest = date.today().year
    return int(text) if len(text) == 4 else latest - (latest - int(text)) % 100

"""Dates in their usual spellings. Where day and month could be swapped, the user is asked."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.wording import MONTHS
from recruitment_core.data.tables.cells import as_text, is_missing, quoted
from recruitment_core.data.tables.numbers import DAY_ZERO, Converter

DateOrder = Literal["day-first", "month-first"]

_CLOCK = re.compile(r"[T ]+\d\d?:\d\d.*")
_Parts = tuple[int, int, int]


def month_number(text: str) -> int | None:
    """From a name, in full or shortened."""
    word = text.casefold().strip(" .")
    return next((i for i, name in enumerate(MONTHS, 1) if len(word) > 2 and name.lower().startswith(word)), None)


def day_of_any_year(text: str) -> tuple[int, int] | None:
    """The month and day of "14-Nov" or "Nov 14". A spreadsheet adds a year to those, which is ignored."""
    match sorted(_words(text), key=str.isalpha):
        case [day, name] if day.isdigit() and int(day) <= 31 and (month := month_number(name)):
            return month, int(day)
        case [year, number, day] if len(year) == 4 and f"{year}{number}{day}".isdigit():
            return int(number), int(day)
    return None


def dates_in(converter: Converter, name: str, order: DateOrder | None) -> pd.DatetimeIndex:
    """NaT where a cell is blank. A month with no day, such as 1998-05, becomes its first."""
    table = converter.table
    codes, cells = pd.factorize(np.array(table.columns[name], dtype=object))
    words = [None if is_missing(cell) else _words(as_text(cell)) for cell in cells]
    swappable = {i: parts for i, parts in enumerate(words) if parts and _is_swappable(parts)}
    day_first = _is_day_first(name, [(cells[i], parts) for i, parts in swappable.items()], order)
    days: list[date | None] = []
    for index, parts in enumerate(words):
        try:
            days.append(None if parts is None else date(*_parts(parts, day_first=day_first)))
        except (ValueError, OverflowError):
            raise YearclassError(
                f"{name}, {table.place(np.flatnonzero(codes == index))}: {quoted(cells[index])} is not a date. "
                "Write it as in 1998-05-26."
            ) from None
    if any(parts and len(parts[0]) < 4 and len(parts[-1]) == 2 for parts in words):
        years = [day.year for day in days if day]
        converter.notes.append(f"{name}: two-digit years were read as {min(years)} to {max(years)}.")
    return pd.DatetimeIndex(np.array(days, dtype="datetime64[D]").astype("datetime64[s]")[codes])


def days_in_month(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def _words(text: str) -> list[str]:
    return re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _CLOCK.sub("", text)))


def _is_swappable(parts: Sequence[str]) -> bool:
    return len(parts) == 3 and len(parts[0]) <= 2 and "".join(parts).isdigit()


def _is_day_first(name: str, cells: Sequence[tuple[str, Sequence[str]]], order: DateOrder | None) -> bool:
    if order:
        return order == "day-first"
    day_first, month_first = (next((cell for cell, parts in cells if int(parts[i]) > 12), None) for i in (0, 1))
    if day_first and month_first:
        raise YearclassError(
            f"{name} has both {quoted(day_first)} and {quoted(month_first)}, so its dates are written in two ways. "
            "Write them all as in 1998-05-26."
        )
    doubtful = next((cell for cell, parts in cells if int(parts[0]) != int(parts[1])), None)
    if doubtful and not (day_first or month_first):
        raise Question(
            f"{name}: in {quoted(doubtful)}, does the day or the month come first? Nothing in the file settles it.",
            "dates",
            "month-first",
        )
    return bool(day_first)


def _parts(words: Sequence[str], *, day_first: bool) -> _Parts:
    """Raises ValueError for anything else."""
    named = [month for word in words if (month := month_number(word))]
    digits = [word for word in words if word.isdigit()]
    match named, digits:
        case [month], [year, day] if len(year) == 4:
            return int(year), month, int(day)
        case [month], [day, year]:
            return _year(year), month, int(day)
        case [month], [year] if len(year) == 4:
            return int(year), month, 1
        case [], _ if len(digits) < len(words):
            raise ValueError
        case [], [year, number, day] if len(year) == 4:
            return int(year), int(number), int(day)
        case [], [first, second, year]:
            return (_year(year), int(second), int(first)) if day_first else (_year(year), int(first), int(second))
        case [], [packed] if len(packed) in (6, 8):
            return int(packed[:4]), int(packed[4:6]), int(packed[6:] or 1)
        case [], [serial] | [serial, _] if len(serial) == 5:  # a spreadsheet's day number, and perhaps its time
            return (DAY_ZERO + timedelta(int(serial))).timetuple()[:3]
        case [], [_, _] if 4 in map(len, digits):
            year, number = sorted(digits, key=len, reverse=True)
            return int(year), int(number), 1
    raise ValueError


def _year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError
    latest = date.today().year
    return int(text) if len(text) == 4 else latest - (latest - int(text)) % 100

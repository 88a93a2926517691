"""Each row's date, from one column or from its parts."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.intervals import Mask
from recruitment_core.common.notes import Note
from recruitment_core.data.tables.cells import as_text, is_missing, is_year, to_number, year_of_date
from recruitment_core.data.tables.dates import (
    SEASON_NOTE,
    DateOrder,
    dates_in,
    full_year,
    is_date,
    month_number,
    season_month,
)
from recruitment_core.data.tables.names import folded, in_full, without_measure
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.source import Cell
from recruitment_core.data.tables.table import RawTable, sample_of

_PARTS = {
    "date": (r".*(?<!up)(?<!vali)date.*|timestamp.*|time|datum",),
    "year": (r"year(nu)?|yr|yy|yyyy", r"(water|ice|sample|survey)year|wy|winter|season"),
    "month": (r"month(nu)?|mon|mo|mm|mnth",),
    "day": (r"day(nu)?|dd|dy|dayofmonth",),
    "ordinal": (r"jday|doy|yday|yearday|julian(day|date)?|dayof(the)?year|ordinal(day|date)",),
    "season": (r"seas(on)?",),
}
_CLOCK = re.compile(r"time.*|.*time|hours?|hr|hh|hhmm|minutes?|mn|mm|seconds?|ss|tz(cd)?")


@dataclass(frozen=True, eq=False)
class Calendar:
    """`columns` gave the `dates`, and `clock` tells apart the readings of one day.

    `undated` marks the rows whose date the user said is missing.
    """

    dates: pd.DatetimeIndex
    columns: list[str]
    clock: list[str]
    undated: Mask


def read_calendar(converter: Converter, order: DateOrder | None, date: str | None = None) -> Calendar:
    table = converter.table
    parts = calendar_parts(table)
    if name := date or _date_column(converter, order, parts):
        dates, used = dates_in(converter, name, order), [name]
    else:
        dates, used = _from_parts(converter, parts)
    clock = [name for name in table.columns if name not in used and _CLOCK.fullmatch(_plain(name))]
    hourly = any(_plain(name) in ("hour", "hr", "hh") for name in clock)
    clock += [name for name in table.columns if hourly and _plain(name) == "min"]
    return Calendar(dates, used, clock, converter.said_missing(*used))


def calendar_parts(table: RawTable) -> dict[str, str]:
    """The columns that hold a year, a month, a day, a day of the year or a season."""
    found = {part: next(iter(_named(table, part)), "") for part in _PARTS if part != "date"}
    if found["year"] and found["year"] not in table.numeric and _plain(found["year"]) == "season":
        found["year"] = ""
    if found["season"] in table.numeric:
        found["season"] = ""
    names = list(table.columns)
    if len(names) in (3, 4) and all(name.startswith("Column ") for name in names) and _is_year_and_month(table):
        found |= dict(zip(("year", "month", "day"), names[:-1], strict=False))
    return {part: name for part, name in found.items() if name}


def date_columns(table: RawTable) -> list[str]:
    """Those that hold whole dates, by their names or else by their cells."""

    def first_cells(name: str) -> list[Cell]:
        return [cell for cell in sample_of(table.columns[name]) if not is_missing(cell)][:5]

    named = [name for name in _named(table, "date") if name not in _named(table, "ordinal")]
    return (
        [name for name in named if any(map(is_date, first_cells(name)))]
        or [name for name in table.columns if (cells := first_cells(name)) and all(map(year_of_date, cells))]
        or [name for name in named if _plain(name) == "date"]
    )


def _date_column(converter: Converter, order: DateOrder | None, parts: dict[str, str]) -> str | None:
    table = converter.table
    names = date_columns(table)
    if len(names) > 1:
        aside = converter.aside()
        first, *others = (dates_in(aside, name, order) for name in names)
        if not all(map(first.equals, others)):
            question = f"Which column of {table.file_name} dates the values: {in_full(names, 'or')}?"
            converter.ask(Question(question, "date", "COLUMN", names))
    return next(iter(names), None if "year" in parts else parts.get("month") or parts.get("day"))


def _from_parts(converter: Converter, parts: dict[str, str]) -> tuple[pd.DatetimeIndex, list[str]]:
    table = converter.table
    year, month = parts.get("year"), parts.get("month")
    day = parts.get("day") if month else parts.get("ordinal") or parts.get("day")
    if month and not day and "ordinal" in parts:
        month, day = None, parts["ordinal"]
    month = month or (None if day else parts.get("season"))
    if not year or not (month or day):
        raise YearclassError(
            f"No dates were found in {table.file_name}, whose columns are {in_full(table.columns)}. Give a column "
            "called Date; or Year with Month, Season or Day of year; or a row for each year and a column for each "
            "month."
        )
    years = _years(converter, year)
    months = months_in(converter, month) if month else 1
    days = converter.numbers(day) if day else 1
    fields = pd.DataFrame({"year": years, "month": months, "day": days if month else 1})
    dates = pd.DatetimeIndex(pd.to_datetime(fields, errors="coerce"))
    if not month:
        dates += pd.to_timedelta(np.where((days >= 1) & (days < 367), np.floor(days) - 1, np.nan), "D")
        dates = pd.DatetimeIndex(dates.where(dates.year == years))
    return _across_new_year(converter, year, dates), list(filter(None, [year, month, day]))


def _years(converter: Converter, name: str) -> np.ndarray:
    if _plain(name) != "yy":
        return converter.years(name)
    return np.array([year if not 0 <= year < 100 else full_year(f"{year:02.0f}") for year in converter.numbers(name)])


def months_in(converter: Converter, name: str) -> np.ndarray:
    column = converter.cells(name)
    codes, cells = column.codes, column.distinct
    seasons = [season_month(as_text(cell)) for cell in cells]
    if any(seasons):
        converter.notes.append(SEASON_NOTE)
    months = [
        season or month_number(as_text(cell)) or to_number(cell, "point")
        for cell, season in zip(cells, seasons, strict=True)
    ]
    return np.array(months, dtype=float)[codes]


def _across_new_year(converter: Converter, name: str, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Under a water year or a winter, the rows run from autumn to spring, and the autumn is of the year before."""
    days = pd.Series(dates.day_of_year).dropna()
    years = pd.Series(dates.year)[days.index]
    steps = days.groupby(years).diff()
    turned = (steps < 0).groupby(years).cumsum()
    autumn = (turned == 0) & (turned.groupby(years).transform("max") == 1)
    in_blocks = (years != years.shift()).sum() == years.nunique()
    by_turns = (
        in_blocks
        and turned.max() == 1
        and (steps[steps < 0] < -300).all()
        and 2 * turned.groupby(years).max().mean() >= 1
    )
    if not by_turns or days[turned == 1].max() >= days[autumn].min():
        return dates
    converter.notes.append(Note(f"Each {name} crosses New Year, and was read as the year in which it ends.", "method"))
    return dates.where(~autumn.reindex(range(len(dates)), fill_value=False), dates - pd.DateOffset(years=1))


def _is_year_and_month(table: RawTable) -> bool:
    years, months, *_ = map(sample_of, table.columns.values())
    return all(map(is_year, years)) and all(to_number(cell, "point") in range(1, 13) for cell in months)


def _named(table: RawTable, part: str) -> list[str]:
    tiers = ([name for name in table.columns if re.fullmatch(pattern, _plain(name))] for pattern in _PARTS[part])
    return next(filter(None, tiers), [])


def _plain(name: str) -> str:
    return folded(without_measure(name))

"""A daily or monthly series, from a long table or a wide one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.tables.cells import as_text, quoted, year_of_date
from recruitment_core.data.tables.dates import DateOrder, dates_in, day_of_any_year, days_in_month, month_number
from recruitment_core.data.tables.names import folded, without_unit
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.table import RawTable, sample_of

_CALENDAR = {
    "date": r".*date.*|time|timestamp",
    "year": r"year|yr|yyyy|winter|season",
    "month": r"month|mon|mo|mm",
    "day": r"day|dd|dayofmonth",
    "ordinal": r"jday|doy|yday|julianday|dayofyear",
}


@dataclass(frozen=True, eq=False)
class DatedSeries:
    """`values` has no blanks, and is in order of its dates. A month is dated by its first day."""

    values: pd.Series
    step: Literal["day", "month"]
    name: str = ""
    unit: str = ""

    @classmethod
    def of(cls, values: pd.Series, name: str = "", unit: str = "") -> "DatedSeries":
        """Several values on one day are averaged. With at most one day in each month, the series is monthly."""
        known = values.dropna()
        daily = known.groupby(pd.DatetimeIndex(known.index).normalize()).mean()
        months = pd.DatetimeIndex(daily.index).to_period("M").to_timestamp()
        return cls(daily.set_axis(months), "month", name, unit) if months.is_unique else cls(daily, "day", name, unit)

    def monthly(self) -> pd.Series:
        """The mean of each month that has all its days, by year and month."""
        dates = pd.DatetimeIndex(self.values.index)
        months = self.values.groupby([dates.year.rename("year"), dates.month.rename("month")])
        whole = [self.step == "month" or count == days_in_month(*month) for month, count in months.size().items()]  # type: ignore[misc]
        return months.mean()[whole]


def read_dated(
    converter: Converter, value: str | None = None, order: DateOrder | None = None, date: str | None = None
) -> DatedSeries:
    """`value` and `date` name the columns of a long table, where there are several."""
    table = converter.table
    if (wide := None if value or date else _wide(converter)) is not None:
        series = DatedSeries.of(wide)
    else:
        dates, used = row_dates(converter, order, date)
        name = table.find(value) if value else _only_measure(table, used)
        values = pd.Series(converter.numbers(name), dates)
        if len(undated := np.flatnonzero(values.notna().to_numpy() & np.asarray(dates.isna()))):
            raise YearclassError(f"{table.file_name}, {table.place(undated)}: a value has no date. Give it one.")
        moments = pd.DataFrame({column: table.columns[column] for column in used})[values.notna().to_numpy()]
        _refuse_repeats(table, moments.index[moments.duplicated(keep=False)])
        series = DatedSeries.of(values, without_unit(name), table.unit_of(name))
        if len(series.values) < values.count():
            converter.notes.append(f"{name}: the values of each day were averaged.")
    if series.values.empty:
        raise YearclassError(f"{table.file_name} has dates but no values. Check that this is the right file.")
    return series


def row_dates(
    converter: Converter, order: DateOrder | None, date: str | None = None
) -> tuple[pd.DatetimeIndex, list[str]]:
    """Each row's date, from one column or from its parts, and the columns that gave it."""
    table = converter.table
    named = {part: _calendar_column(table, part) for part in _CALENDAR}
    named["date"] = date or named["date"]
    looks_dated = (name for name, cells in table.columns.items() if all(map(year_of_date, sample_of(cells)[:5])))
    if name := named["date"] or next(looks_dated, None) or (None if named["year"] else named["month"] or named["day"]):
        return dates_in(converter, name, order), [name]
    year, month, day = named["year"], named["month"], named["day"] or named["ordinal"]
    if not year or not (month or day):
        raise YearclassError(
            f"No dates were found in {table.file_name}. Give a column called Date; or Year and Month; or a row for "
            "each year with a column for each month."
        )
    months = [month_number(as_text(cell)) or cell for cell in table.columns[month]] if month else 1
    parts = pd.DataFrame({"year": converter.years(year), "month": months, "day": 1})
    if month and named["day"]:
        parts["day"] = converter.numbers(named["day"])
    dates = pd.DatetimeIndex(pd.to_datetime(parts.apply(pd.to_numeric, errors="coerce"), errors="coerce"))
    if day and not month:
        dates += pd.to_timedelta(converter.numbers(day) - 1, "D")
    return dates, list(filter(None, [year, month, day]))


def _calendar_column(table: RawTable, part: str) -> str | None:
    return next((name for name in table.columns if re.fullmatch(_CALENDAR[part], folded(without_unit(name)))), None)


def _only_measure(table: RawTable, used: Sequence[str]) -> str:
    calendar = [*used, *(_calendar_column(table, part) for part in _CALENDAR)]
    measures = [name for name in table.numeric if name not in calendar]
    if not measures:
        raise YearclassError(f"{table.file_name} has no column of numbers beside its dates. Add one.")
    if len(measures) > 1:
        names = wording.listed(map(quoted, measures), "or")
        raise Question(f"Which column of {table.file_name} holds the series: {names}?", "value", measures[0])
    return measures[0]


def _refuse_repeats(table: RawTable, rows: Sequence[int] | pd.Index) -> None:
    if len(rows):
        raise YearclassError(
            f"{table.file_name} gives one time more than once ({table.place(rows[:8])}). Keep one series in the file, "
            "with one value for each time."
        )


def _wide(converter: Converter) -> pd.Series | None:
    """A row for each year, with a column for each month or day. None for any other layout."""
    table = converter.table
    first, *others = names = list(table.columns)
    year = _calendar_column(table, "year") or first
    places = {name: (month, 1) for name in names if (month := month_number(without_unit(name)))}
    places = places or {name: place for name in names if (place := day_of_any_year(name))}
    if not places and len(others) == 12 and all(name.startswith("Column ") for name in names):
        converter.notes.append("The columns after the year were read as January to December.")
        places = {name: (month, 1) for month, name in enumerate(others, 1)}
    if len(places) < 2:
        return None
    years = pd.Series(converter.years(year))
    _refuse_repeats(table, years.index[years.notna() & years.duplicated(keep=False)])
    in_order = list(places.values())
    turns = [i for i, (before, after) in enumerate(pairwise(in_order), 1) if after < before]
    new_year = turns[0] if len(turns) == 1 else 0
    if new_year:
        converter.notes.append("Each year of the table crosses New Year, and was read as the year in which it ends.")
    columns = []
    for index, (name, (month, day)) in enumerate(places.items()):
        parts = pd.DataFrame({"year": years - (index < new_year), "month": month, "day": day})
        columns.append(pd.Series(converter.numbers(name), pd.to_datetime(parts, errors="coerce")))
    values = pd.concat(columns)
    return values[values.index.notna()]  # 29 February, in a year that has none

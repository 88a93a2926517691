"""A daily or monthly series, from a long table or a wide one."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.tables.calendar import Calendar, calendar_parts, date_columns, read_calendar
from recruitment_core.data.tables.cells import as_text, is_missing, to_number, year_of_date
from recruitment_core.data.tables.dates import (
    SEASON_NOTE,
    DateOrder,
    day_of_any_year,
    days_in_month,
    month_number,
    season_month,
)
from recruitment_core.data.tables.measures import any_measure, bare_name, is_qualifier
from recruitment_core.data.tables.names import in_full, without_measure, words
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.table import RawTable

_NO_MEASURE = re.compile(
    r"|no|row|index|record|rec|obs|scan|(.* )?(id|cd|code|flag|qc|lat|latitude|lon|long|longitude)"
    r"|(station|site|gauge|gage|serial)( (no|number))?|batt(ery)?( .*)?"
)
_PART_DAY, _TOO_LITTLE = 0.75, 0.5
_CLOCK_CHANGES = 0.01


@dataclass(frozen=True, eq=False)
class DatedSeries:
    """`values` has no blanks, and is in order of its dates. A month is dated by its first day.

    `part_days` have at most three quarters of the readings of the days around them. Under a half, they have no value.
    """

    values: pd.Series
    step: Literal["day", "month"]
    name: str = ""
    measure: str = ""
    part_days: pd.DatetimeIndex = field(default_factory=lambda: pd.DatetimeIndex([]))

    @classmethod
    def of(
        cls, values: pd.Series, name: str = "", measure: str = "", readings: pd.Series | None = None
    ) -> "DatedSeries":
        """Several values on one day are averaged. With at most one day in each month, the series is monthly.

        `readings` counts each day's, where `values` are means already.
        """
        known = values.dropna()
        days = known.groupby(pd.DatetimeIndex(known.index).normalize())
        daily = days.mean()
        months = pd.DatetimeIndex(daily.index).to_period("M").to_timestamp()
        if months.is_unique:
            return cls(daily.set_axis(months), "month", name, measure)
        counts = days.size() if readings is None else readings.reindex(daily.index)
        share = counts / counts.rolling("15D", center=True).median()
        return cls(daily[share >= _TOO_LITTLE], "day", name, measure, pd.DatetimeIndex(daily.index[share <= _PART_DAY]))

    def monthly(self) -> pd.Series:
        """The mean of each month that has all its days, by year and month."""
        dates = pd.DatetimeIndex(self.values.index)
        months = self.values.groupby([dates.year.rename("year"), dates.month.rename("month")])
        whole = [self.step == "month" or count == days_in_month(*month) for month, count in months.size().items()]  # type: ignore[misc]
        return months.mean()[whole]


@dataclass(frozen=True, eq=False)
class DatedValues:
    """A file's values by their days, with NaN where it marks one as missing. `column` is empty for a wide table."""

    values: pd.Series
    column: str
    measure: str
    took: dict[str, list[str]]
    undated: int = 0
    events: bool = False

    @property
    def series(self) -> DatedSeries:
        return DatedSeries.of(self.values, self.column and bare_name(self.column), self.measure)

    def dropped(self, table: RawTable) -> dict[str, int]:
        """The rows of a long table that gave nothing, for its account."""
        empty = len(table.row_numbers) - int(self.values.count()) - self.undated if self.column else 0
        return {"with no date": self.undated, "with no value": empty}


def read_dated(
    converter: Converter,
    value: str | None = None,
    order: DateOrder | None = None,
    date: str | None = None,
    are_events: Callable[[pd.DatetimeIndex], bool] = lambda _: False,
) -> DatedValues:
    """`value` and `date` name the columns of a long table, where there are several. Events may share a time."""
    table = converter.table
    if (found := None if value or date else _wide(converter)) is None:
        calendar = read_calendar(converter, order, date)
        name = table.find(value) if value else _only_measure(table, calendar)
        values = pd.Series(converter.numbers(name, "even"), calendar.dates).mask(calendar.undated)
        refuse_undated(table, values)
        events = are_events(calendar.dates)
        once = np.ones(len(values), bool) if events else ~_repeats(converter, calendar, name, values.to_numpy())
        measure = table.measure_of(name)
        took = {"dates": calendar.columns, "times": calendar.clock, "values": [name]}
        measure = any_measure(name) if is_qualifier(measure) else measure
        found = DatedValues(
            values[once & values.index.notna()], name, measure, took, int(calendar.undated.sum()), events
        )
    if found.values.isna().all():
        raise YearclassError(f"{table.file_name} has dates but no values. Check that this is the right file.")
    if found.values.dropna().index.has_duplicates and not found.events:
        converter.notes.append(Note(f"{found.column}: the values of each day were averaged.", "method"))
    return found


def refuse_undated(table: RawTable, values: pd.Series) -> None:
    if len(undated := np.flatnonzero(values.notna().to_numpy() & values.index.isna())):
        raise YearclassError(
            f"{table.file_name}, {table.place(undated)}: a value has no date, or one that does not exist. Correct it."
        )


def _only_measure(table: RawTable, calendar: Calendar) -> str:
    taken = [*calendar.columns, *calendar.clock, *calendar_parts(table).values(), *date_columns(table)]
    numeric = [name for name in table.numeric if name not in taken and not year_of_date(table.columns[name][0])]
    found = [name for name in numeric if not _NO_MEASURE.fullmatch(words(name))] or numeric
    if not found:
        raise YearclassError(f"{table.file_name} has no column of numbers beside its dates. Add one.")
    if len(found) > 1:
        raise Question(
            f"Which column of {table.file_name} holds the series: {in_full(found, 'or')}?", "value", "COLUMN", found
        )
    return found[0]


class SeveralSeries(Question):
    """`column` tells apart values of the same time, as a depth or a station does."""

    def __init__(self, table: RawTable, column: str, rows: Sequence[int]) -> None:
        super().__init__(
            f"{table.file_name} has several values for one time ({table.place(rows)}), which “{column}” tells apart. "
            "Keep the rows of one series.",
            "where",
            f"{column}=VALUE",
        )
        self.column = column


class RepeatedTimeError(YearclassError):
    """Nothing tells apart the values of one time."""


def _repeats(converter: Converter, calendar: Calendar, name: str, values: np.ndarray) -> np.ndarray:
    """The rows that only repeat an earlier one. Two values for one time are refused."""
    table, time = converter.table, [*calendar.columns, *calendar.clock]
    known = pd.DataFrame({column: table.columns[column] for column in time})[~np.isnan(values)]
    clashing = known[known.duplicated(keep=False)]
    repeats = np.zeros(len(values), dtype=bool)
    if clashing.empty:
        return repeats

    def left_by(column: str) -> int:
        return int(
            clashing.assign(**{"\0": np.array(table.columns[column], object)[clashing.index]}).duplicated().sum()
        )

    # A label, not another measurement or a row counter: it has few values, and parts most of the rows that clash.
    few = max(clashing.groupby(time).size().max(), 2) * 2
    labels = [other for other in table.columns if other not in (*time, name) and len(set(table.columns[other])) <= few]
    best = min(labels, key=lambda other: (left_by(other), len(set(table.columns[other]))), default=None)
    if best and left_by(best) <= clashing.duplicated().sum() / 2:
        converter.ask(SeveralSeries(table, best, clashing.index[:8].tolist()))
    same = clashing.assign(**{"\0": values[clashing.index]}).duplicated()
    if same.any():
        repeats[clashing.index[same]] = True
        converter.notes.append(
            Note(f"Earlier rows are repeated in {table.place(clashing.index[same])}, and count once.", "method")
        )
    differing = clashing[~same][clashing[~same].duplicated(keep=False)].index
    hourly = len(known) > 2 * calendar.dates.nunique()
    if hourly and 0 < len(differing) <= max(_CLOCK_CHANGES * len(known), 2):
        converter.notes.append(f"One time has two values in {table.place(differing)}, as when clocks go back.")
    else:
        _refuse_repeats(table, differing)
    return repeats


def _refuse_repeats(table: RawTable, rows: pd.Index) -> None:
    if len(rows):
        raise RepeatedTimeError(
            f"{table.file_name} gives one time more than once ({table.place(rows[:8])}). Keep one series in the file, "
            "with one value for each time."
        )


def _wide(converter: Converter) -> DatedValues | None:
    """A row for each year, with a column for each month, season or day. None for any other layout."""
    table = converter.table
    parts = calendar_parts(table)
    year = parts.get("year") or next(iter(table.columns))
    if "month" in parts or len(places := _places(converter)) < 2:
        return None
    turns = [i for i, (before, after) in enumerate(pairwise(places.values()), 1) if after < before]
    new_year = turns[0] if len(turns) == 1 else 0
    if new_year:
        converter.notes.append(
            Note("Each year of the table crosses New Year, and was read as the year in which it ends.", "method")
        )
    years, cells = pd.Series(converter.years(year)), converter.cells(year)
    for row in np.flatnonzero(years.isna()).tolist():
        cell = cells[row]
        if new_year and (winter := re.fullmatch(r"(\d{4}) ?[-–/] ?(\d\d)?\d\d", as_text(cell))):
            years[row] = int(winter[1]) + 1
        elif not is_missing(cell):
            raise converter.not_a("year", year, cell, "Write it as in 1998")
    _refuse_repeats(table, years.index[years.notna() & years.duplicated(keep=False)])
    dates = []
    for index, (month, day) in enumerate(places.values()):
        fields = pd.DataFrame({"year": years - (index < new_year), "month": month or 1, "day": 1})
        days = pd.to_datetime(fields, errors="coerce") + pd.Timedelta(days=day - 1)
        # Not every year has 29 February, or a day 366.
        dates.append(days.where((days.dt.month == month) if month else (days.dt.year == fields["year"])))
    values = pd.Series(converter.numbers_of(list(places), "The values"), pd.concat(dates))
    took = {"years": [year], "values": list(places)}
    return DatedValues(values[values.index.notna()], "", "", took, int(converter.said_missing(year).sum()))


def _places(converter: Converter) -> dict[str, tuple[int, int]]:
    """The month and day that each column stands for. A day of the year has the month 0."""
    names = list(converter.table.columns)
    if months := {name: (month, 1) for name in names if (month := month_number(without_measure(name)))}:
        return months
    if len(seasons := {name: (month, 1) for name in names if (month := season_month(without_measure(name)))}) > 3:
        converter.notes.append(SEASON_NOTE)
        return seasons
    if days := {name: place for name in names if (place := day_of_any_year(name))}:
        return days
    if len(names) == 13 and all(name.startswith("Column ") for name in names):
        converter.notes.append("The columns after the year were read as January to December.")
        return {name: (month, 1) for month, name in enumerate(names[1:], 1)}
    numbers = {name: int(number) for name in names if (number := to_number(name, "point") or 0) in range(1, 367)}
    if date_columns(converter.table) or len(numbers) < 2:
        return {}
    monthly = sorted(numbers.values()) == list(range(1, 13))
    converter.notes.append(
        f"The numbers {wording.spans(numbers.values())} were read as {'months' if monthly else 'days'} of the year."
    )
    return {name: (number, 1) if monthly else (0, number) for name, number in numbers.items()}

"""A daily or monthly series, summed up over a part of each year."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.annual import AnnualIndex, annual, checked, one_of, remark, year_span
from recruitment_core.data.indices.choosing import Where, chosen
from recruitment_core.data.tables.dated import DatedSeries
from recruitment_core.data.tables.dates import day_of_any_year, days_in_month, month_number

Statistic = Literal["mean", "max", "min", "sum"]

_LEAP_YEAR = 2000


@dataclass(frozen=True)
class Window:
    """The first and the last day, each as its month and day."""

    first: tuple[int, int]
    last: tuple[int, int]

    @classmethod
    def parse(cls, text: str) -> "Window":
        ends = re.split(r"\s+to\s+" if " to " in text else r"\s*[-–:]\s*", text.strip())
        first, last = _day(ends[0], 1), _day(ends[-1], 31)
        if len(ends) > 2 or not (first and last):
            raise YearclassError(
                f"{text[:40]!r} is not a part of the year. Give months, as in 12-2, or days, as in 15 May to 31 Aug."
            )
        return cls(first, last)

    @property
    def whole_months(self) -> bool:
        return self.first[1] == 1 and self.last[1] == days_in_month(_LEAP_YEAR, self.last[0])

    @property
    def text(self) -> str:
        if self.whole_months:
            return wording.months(self.first[0], self.last[0])
        return " to ".join(f"{day} {wording.MONTHS[month - 1]}" for month, day in (self.first, self.last))

    def years(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """The year in which each date's window ends, and 0 for a date outside the window."""
        day, first, last = (100 * month + day for month, day in ((dates.month, dates.day), self.first, self.last))
        if first <= last:
            return np.where((day >= first) & (day <= last), dates.year, 0)
        return np.where(day >= first, dates.year + 1, np.where(day <= last, dates.year, 0))


def window_index(
    records: pd.DataFrame,
    *,
    months: str = "5-6",
    statistic: Statistic = "mean",
    fill_gaps: int = 0,
    where: Where = None,
) -> AnnualIndex:
    """The mean, maximum, minimum or sum of a daily or monthly series over a window of each year.

    A window that crosses New Year takes the year in which it ends. One that lacks a day, or a month of a monthly
    series, has no value. A day with under half the usual readings is a gap, and one with up to three quarters marks its
    year as filled.

    Args:
        records: Columns `date` and `value`. For a sum, a column `event` that is true throughout says that the rows are
            events, and that the days between them are no gaps.
        months: The window, as in "12-2" or "15 May to 31 Aug". The default is that of the lake level index of
            Collingsworth et al. (2014).
        statistic: "mean", "max", "min" or "sum".
        fill_gaps: The longest gap to interpolate, in days or months. Its year is marked as filled. By default none is.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Its `n` is the days, months or events that were recorded.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import window_index
        >>> months = pd.DataFrame({"date": pd.date_range("2020-01-01", periods=12, freq="MS"), "value": range(1, 13)})
        >>> window_index(months, months="5-6").values.to_dict()
        {2020: 5.5}
    """
    one_of(statistic, get_args(Statistic))
    rows = checked(chosen(records, where, None), ["date", "value"], ["event"])
    if statistic == "sum" and "event" in rows and rows["event"].eq(True).all():
        return _total_of_events(rows, Window.parse(months))
    series = DatedSeries.of(pd.Series(rows["value"].to_numpy(), pd.DatetimeIndex(rows["date"])))
    return over_window(series, Window.parse(months), statistic, fill_gaps, [])


def _total_of_events(rows: pd.DataFrame, window: Window) -> AnnualIndex:
    """A year whose events all fall outside the window has none. One with no rows at all may not have been recorded."""
    dates = pd.DatetimeIndex(rows["date"])
    years = window.years(dates)
    if not years.any():
        raise YearclassError(f"The records have no event in {window.text}. Choose other months.")
    inside = rows["value"][years > 0].groupby(pd.Index(years[years > 0], name="year"))
    blank = inside.count() < inside.size()
    found = pd.DataFrame({"value": inside.sum().mask(blank), "n": inside.count()})
    if window.first <= window.last:
        found = found.reindex(pd.Index(np.unique(dates.year), name="year"), fill_value=0)
    return annual(found, remark("An event of {} has no value, so there is no total.", blank))


def over_window(
    series: DatedSeries,
    window: Window,
    statistic: Statistic,
    fill_gaps: int,
    notes: list[str],
    score: Callable[[pd.Series], pd.Series] = lambda values: values,
) -> AnnualIndex:
    """`score` turns the values, once their gaps are filled, into what is summed up."""
    if series.values.empty:
        raise YearclassError("The records have dates but no values. Check which column is which.")
    if series.step == "month" and not window.whole_months:
        raise YearclassError(f"The series is monthly, so it cannot give {window.text}. Give whole months, as in 5-8.")
    seen = pd.DatetimeIndex(series.values.index)
    span = year_span(seen[0].year - 1, seen[-1].year + 1)
    if span[0] < 1 or span[-1] > 9999:
        raise YearclassError(f"The records run from {seen[0].year} to {seen[-1].year}. Write each year in full.")
    ends = np.datetime64(f"{span[0]:04}-01-01"), np.datetime64(f"{span[-1]:04}-12-31")
    calendar = pd.date_range(*ends, freq="D" if series.step == "day" else "MS", unit="s")
    recorded = series.values.reindex(calendar)
    gap_lengths = recorded.isna().groupby(recorded.notna().cumsum()).transform("sum")
    values = recorded.fillna(recorded.interpolate(limit_area="inside").where(gap_lengths <= fill_gaps))

    steps = pd.DataFrame({"year": window.years(calendar), "score": score(values), "recorded": recorded})
    windows = steps[steps["year"] > 0].groupby("year")
    lacking, n = windows.size() - windows["score"].count(), windows["recorded"].count()
    found = pd.DataFrame({"value": windows["score"].agg(statistic).where(lacking == 0), "n": n})
    found["filled"] = n < windows.size()
    touched = n.index[n > 0] if window.first > window.last else seen.year
    if not n.any():
        covered = wording.listed(wording.months(*run) for run in wording.runs(seen.month))
        raise YearclassError(f"The records have nothing in {window.text}. Choose from {covered}.")
    found = found.loc[touched.min() : touched.max()]

    incomplete = found["value"].isna()
    if incomplete.any():
        gaps = steps.index[(steps["year"] == found.index[incomplete][-1]) & steps["score"].isna()]
        start = f"{gaps[0].day} " * (series.step == "day") + f"{wording.MONTHS[gaps[0].month - 1]} {gaps[0].year}"
        latest = f"The latest lacks {wording.counted(len(gaps), series.step)}, beginning {start}."
        notes += remark(f"{window.text} is incomplete in {{}}, so there is no value. {latest}", incomplete)
    notes += remark(
        "Gaps in {} were interpolated, and those years are marked as filled.", found["filled"] & ~incomplete
    )
    if len(part_days := series.part_days[window.years(series.part_days) > 0]):
        days = wording.listed((f"{day.day} {wording.MONTHS[day.month - 1]} {day.year}" for day in part_days), most=4)
        notes.append(
            f"Only part of the day was recorded on {days}. With under half the usual readings a day is a gap; with "
            "more, its year is marked as filled."
        )
        found["filled"] |= found.index.isin(window.years(part_days))
    return annual(found, notes)


def _day(text: str, otherwise: int) -> tuple[int, int] | None:
    """A bare month stands for the day `otherwise`, or for its last if it is shorter."""
    month = int(text) if re.fullmatch(r"0?[1-9]|1[012]", text) else month_number(text)
    if month:
        return month, min(otherwise, days_in_month(_LEAP_YEAR, month))
    day = day_of_any_year(text)
    return day if day and 1 <= day[0] <= 12 and 1 <= day[1] <= days_in_month(_LEAP_YEAR, day[0]) else None

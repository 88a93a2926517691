"""Indices from daily water temperatures."""

import math
from collections.abc import Callable
from typing import Literal

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Mask
from recruitment_core.data.indices.annual import AnnualIndex, checked, one_of, refuse
from recruitment_core.data.indices.choosing import UnitOf, Where, chosen
from recruitment_core.data.indices.windows import Window, over_window
from recruitment_core.data.tables.dated import DatedSeries

Depths = tuple[float, float]

_SHORT_BY = 0.1
_EVEN_WITHIN = 0.01
_PLAUSIBLE = (-5, 45)

MOST_STRAYS = 0.1
FOR_AIR = "If it is of the air, use a plain window of the series instead: yearclass index window."


def summer_warmth(
    records: pd.DataFrame,
    *,
    statistic: Literal["degree-days", "mean"] = "degree-days",
    months: str = "1 May to 31 Aug",
    depths: Depths = (0, 20),
    threshold: float = 10,
    fill_gaps: int = 0,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """The warmth of each summer, as degree-days or as a mean temperature.

    Degree-days are the degrees above `threshold`, summed over each day and each metre (Madenjian et al. 2005). Without
    a `depth` column, the sum is of plain degree-days. The mean is that of Collingsworth et al. (2014).

    Args:
        records: Columns `date` and `temperature` (°C) and, for profiles, `depth` (m). Evenly spaced depths count alike,
            and uneven ones by the trapezoid rule. A day whose profile stops short is a gap.
        statistic: "degree-days", which needs daily records, or "mean".
        months: The part of each year, as in "5-8" or "15 May to 31 Aug".
        depths: The top and the bottom of the layer, in m.
        threshold: The temperature over which degrees count, in °C. The mean does not use it.
        fill_gaps: The longest gap to interpolate, in days, or in months for a monthly series. By default a year with a
            gap has no value.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: By column, the unit of `temperature` or `depth` where it is not the one above, as in {"depth": "ft"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is in degree-days summed over the metres, or in
        °C for the mean.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import summer_warmth
        >>> days = pd.DataFrame({"date": pd.date_range("2020-05-01", "2020-08-31"), "temperature": 12.0})
        >>> summer_warmth(days).values.to_dict()  # 123 days, each 2 degrees over 10
        {2020: 246.0}
    """
    one_of(statistic, ("degree-days", "mean"))
    records = chosen(records, where, unit_of)
    if statistic == "mean":
        return _mean(records, months, depths, fill_gaps)
    return _degree_sum(records, months, depths, fill_gaps, lambda degrees: (degrees - threshold).clip(lower=0))


def winter_severity(
    records: pd.DataFrame,
    *,
    statistic: Literal["degree-days", "days"] = "degree-days",
    months: str = "1 Dec to 30 Apr",
    depths: Depths | None = None,
    threshold: float = 4,
    fill_gaps: int = 0,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """The cold of each winter, as degree-days or as a number of days.

    Degree-days are the degrees below `threshold`, summed over each day and each metre, and are never positive
    (Madenjian et al. 2005). Without a `depth` column, the sum is of plain degree-days. Days are those on which the
    layer averages less than `threshold` (Collingsworth et al. 2014).

    A winter takes the year in which it ends, so a year class's first winter has a lag of 1.

    Args:
        records: Daily rows, with columns `date` and `temperature` (°C) and, for profiles, `depth` (m). Evenly spaced
            depths count alike, and uneven ones by the trapezoid rule. A day whose profile stops short is a gap.
        statistic: "degree-days" or "days".
        months: The part of each year, as in "12-2" or "1 Dec to 30 Apr".
        depths: The top and the bottom of the layer, in m. By default it is the top 20 m for degree-days, and the whole
            column for days.
        threshold: The temperature under which water counts as cold, in °C.
        fill_gaps: The longest gap to interpolate, in days. By default a winter with a gap has no value.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: By column, the unit of `temperature` or `depth` where it is not the one above, as in {"depth": "ft"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is in degree-days summed over the metres, or in
        days.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import winter_severity
        >>> days = pd.DataFrame({"date": pd.date_range("2020-12-01", "2021-04-30"), "temperature": 2.0})
        >>> winter_severity(days).values.to_dict()  # 151 days, each 2 degrees under 4
        {2021: -302.0}
        >>> winter_severity(days, statistic="days").values.to_dict()
        {2021: 151.0}
    """
    one_of(statistic, ("degree-days", "days"))
    records = chosen(records, where, unit_of)
    if statistic == "degree-days":
        return _degree_sum(records, months, depths or (0, 20), fill_gaps, lambda t: (t - threshold).clip(upper=0))
    series, notes = _over_depths(records, months, depths or (0, math.inf), daily=True)
    return over_window(
        series, Window.parse(months), "sum", fill_gaps, notes, lambda t: (t.round(9) < threshold).where(t.notna()) * 1.0
    )


def winter_spring_temperature(
    records: pd.DataFrame,
    *,
    months: str = "1 Jan to 30 Jun",
    depths: Depths = (40, 110),
    fill_gaps: int = 0,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """The mean temperature at the depths where bloater eggs incubate (Collingsworth et al. 2014).

    Args:
        records: Columns `date` and `temperature` (°C) and, for profiles, `depth` (m). Evenly spaced depths count alike,
            and uneven ones by the trapezoid rule. A day whose profile stops short is a gap.
        months: The part of each year, as in "5-8" or "15 May to 31 Aug".
        depths: The top and the bottom of the layer, in m.
        fill_gaps: The longest gap to interpolate, in days, or in months for a monthly series. By default a year with a
            gap has no value.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: By column, the unit of `temperature` or `depth` where it is not the one above, as in {"depth": "ft"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is in °C.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import winter_spring_temperature
        >>> days = pd.date_range("2020-01-01", "2020-06-30")
        >>> rows = [(day, depth, degrees) for day in days for depth, degrees in {10: 9.0, 40: 5.0, 110: 4.0}.items()]
        >>> profiles = pd.DataFrame(rows, columns=["date", "depth", "temperature"])
        >>> winter_spring_temperature(profiles).values.to_dict()  # 10 m is outside the layer
        {2020: 4.5}
    """
    return _mean(chosen(records, where, unit_of), months, depths, fill_gaps)


def _mean(records: pd.DataFrame, months: str, depths: Depths, fill_gaps: int) -> AnnualIndex:
    series, notes = _over_depths(records, months, depths, daily=False)
    return over_window(series, Window.parse(months), "mean", fill_gaps, notes)


def _degree_sum(
    records: pd.DataFrame, months: str, depths: Depths, fill_gaps: int, degrees: Callable[[pd.Series], pd.Series]
) -> AnnualIndex:
    metres = depths[1] - depths[0] if "depth" in records else 1
    series, notes = _over_depths(records, months, depths, daily=True, score=lambda values: metres * degrees(values))
    return over_window(series, Window.parse(months), "sum", fill_gaps, notes)


def within(records: pd.DataFrame, months: str) -> Mask:
    return Window.parse(months).years(pd.DatetimeIndex(records["date"])) > 0


def impossible(degrees: pd.Series, used: Mask) -> pd.Series:
    """What water cannot be, among the readings `used`, or among all if so many are hot that they must be in °F."""
    hot = degrees > _PLAUSIBLE[1]
    return degrees[hot if hot.mean() > MOST_STRAYS else used & ~degrees.between(*_PLAUSIBLE)]


def _of_water(rows: pd.DataFrame, months: str) -> pd.DataFrame:
    """Without any impossible readings outside the window, which could otherwise fill a gap in it."""
    if (plausible := rows["temperature"].between(*_PLAUSIBLE)).all():
        return rows
    if len(faults := impossible(rows["temperature"], within(rows, months))):
        remedy = f". {FOR_AIR}" if faults.iloc[0] < 0 else ", or say that the unit is Fahrenheit."
        raise YearclassError(
            f"A temperature of {wording.round_number(faults.iloc[0])} cannot be that of water in °C. Correct it{remedy}"
        )
    return rows[plausible].copy()


def _over_depths(
    records: pd.DataFrame,
    months: str,
    depths: Depths,
    *,
    daily: bool,
    score: Callable[[pd.Series], pd.Series] = lambda t: t,
) -> tuple[DatedSeries, list[str]]:
    """Each day's mean of `score` over the depths."""
    rows = checked(records, ["date", "temperature"], ["depth"]).dropna(subset="temperature")
    rows = _of_water(rows, months)
    rows["date"] = pd.DatetimeIndex(rows["date"]).normalize()
    if "depth" in rows:
        values, notes = _weighted(rows, depths, score)
    else:
        values = score(rows.groupby("date")["temperature"].mean())
        notes = ["There are no depths, so each temperature was taken to stand for the depths wanted."]
    readings = rows.groupby(list(rows.filter(["date", "depth"]))).size().groupby("date").median()
    series = DatedSeries.of(values, readings=readings)
    if daily and series.step == "month" and len(values):
        raise YearclassError(
            "This index counts days, and the temperatures are monthly. Give daily ones, or use a mean."
        )
    return series, notes


def _weighted(
    rows: pd.DataFrame, depths: Depths, score: Callable[[pd.Series], pd.Series]
) -> tuple[pd.Series, list[str]]:
    refuse(rows["depth"].isna(), "the depth is blank. Give it in every row")
    top, bottom = depths
    rows["depth"] = rows["depth"].abs()  # some models count upward
    wanted = rows[rows["depth"].between(top, bottom)]
    if wanted.empty or top >= bottom:
        raise YearclassError(
            f"No temperature is from {top:g} to {bottom:g} m down: the records run from {rows['depth'].min():g} to "
            f"{rows['depth'].max():g} m. Change the depths."
        )
    levels = wanted.groupby(["date", "depth"])["temperature"].mean().reset_index()
    days = levels.groupby("date")["depth"]
    above, below = days.diff(), -days.diff(-1)
    spacing = above.groupby(levels["date"])
    uneven = spacing.transform("max") > (1 + _EVEN_WITHIN) * spacing.transform("min")
    levels["layer"] = ((above.fillna(0) + below.fillna(0)) / 2).where(uneven, 1)
    levels["weighted"] = levels["layer"] * score(levels["temperature"])
    sums = levels.groupby("date")[["weighted", "layer"]].sum()

    shallowest, deepest = days.min().median(), days.max().median()
    slack = _SHORT_BY * (deepest - shallowest)
    whole = (days.min() <= shallowest + slack) & (days.max() >= deepest - slack)
    notes = []
    if short := int((~whole).sum()):
        usual = f"{shallowest:g} to {deepest:g} m"
        notes.append(
            f"On {wording.counted(short, 'day')} the profile stops short of the usual {usual}, which is a gap."
        )
    if math.isfinite(bottom) and deepest - shallowest < (1 - 2 * _SHORT_BY) * (bottom - top):
        notes.append(f"The records cover only {shallowest:g} to {deepest:g} m, and stand for {top:g} to {bottom:g} m.")
    return (sums["weighted"] / sums["layer"])[whole], notes

"""The forecasts that updates replaced, each beside what was then counted."""

import math
from dataclasses import dataclass
from datetime import date

from recruitment_core.data.datasets.said import Said
from recruitment_core.models.shared.record import Record

_SAME_SCALE = 1.2
"""Corrections touch a few years. Once the usual year has moved by more than this factor, the series is another."""


@dataclass(frozen=True)
class IssuedForecast:
    """The last stored forecast of a year class that was made before its recruits were first counted.

    Attributes:
        median, low, high: The outlook's median and 95% range, as they were computed then.
        observed: The recruits as they stand now. None until they are counted.
        within: Whether they lie in that range. None too if the recruits have been put on another scale since.
        date: The day of the update that replaced the forecast.
        version, yearclass: The versions of the data set and of Yearclass that it came from.
    """

    year_class: int
    median: float
    low: float
    high: float
    observed: float | None
    within: bool | None
    date: date
    version: int
    yearclass: str


def said_before(record: Record) -> list[Said]:
    """Of the record's spatial unit, oldest first."""
    return [said for said in record.dataset.info.said if said.unit == record.unit]


def issued_forecasts(record: Record) -> tuple[IssuedForecast, ...]:
    """By year class. One that was taken out and put in again keeps the forecast from before it was first seen."""
    if not (history := said_before(record)):
        return ()
    counts, found, seen = record.whole.counts(record.dataset.info.roles.recruits), {}, set[int]()
    for place, said in enumerate(history):
        comparable = 1 / _SAME_SCALE <= math.prod(later.rescaled for later in history[place:]) <= _SAME_SCALE
        for one in (one for one in said.forecasts if one.year_class not in seen):
            observed = float(counts[one.year_class]) if one.year_class in counts.index else None
            within = one.low <= observed <= one.high if comparable and observed is not None else None
            found[one.year_class] = IssuedForecast(
                one.year_class, one.median, one.low, one.high, observed, within, said.date, said.version, said.yearclass
            )
        seen.update(said.brought)
    return tuple(found[year] for year in sorted(found))

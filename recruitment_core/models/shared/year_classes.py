"""What a forecast says of a year class."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats

STRENGTHS = ("weak", "average", "strong")


@dataclass(frozen=True)
class YearClassForecast:
    """Recruits as a median, with a 95% interval and its middle half.

    Attributes:
        chances: Of a "weak", "average" or "strong" year class: the thirds of the recruits that were fitted.
        lacking: Terms with no value to use for this year, which widens the interval.
        carried: For a term whose last known value stands in, the year of that value.
        beyond: Terms whose value lies outside the range that was fitted.
    """

    year_class: int
    median: float
    low: float
    high: float
    middle: tuple[float, float]
    chances: dict[str, float]
    lacking: tuple[str, ...]
    carried: dict[str, int]
    beyond: tuple[str, ...]


def strength_limits(log_recruits: Floats) -> Floats:
    """The log recruits that divide the thirds."""
    return np.quantile(log_recruits, [1 / 3, 2 / 3])

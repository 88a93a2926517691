"""When a year class is counted, and what a forecast says of it."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import Dataset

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


def age_of_recruits(dataset: Dataset, given: int | None) -> int | None:
    """The age given, or else the data set's, if it has one."""
    age = dataset.info.recruit_age if given is None else given
    if age is not None and age < 0:
        raise YearclassError(f"Recruits cannot be of age {age}. Give 0 or more.")
    return age


def strength_limits(log_recruits: Floats) -> Floats:
    """The log recruits that divide the thirds."""
    return np.quantile(log_recruits, [1 / 3, 2 / 3])

"""What a forecast says of a year class, and the levels that make recruits weak or spawners low."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.display import short
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import Column
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.zeros import above_zero

STRENGTHS = ("weak", "average", "strong")


@dataclass(frozen=True)
class YearClassForecast:
    """Recruits as a median, with a 95% interval and its middle half.

    Attributes:
        chances: Of a "weak", "average" or "strong" year class: the thirds of those counted, or of a reference period.
        lacking: Terms with no value to use for this year, which widens the interval.
        carried: For a term whose last known value stands in, the year of that value.
        beyond: Terms whose value lies outside the range that was fitted.
        seen_by: For the outlook, the surveys or columns that have counted this year class already.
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
    seen_by: tuple[str, ...] = ()


def forecast_row(made: YearClassForecast) -> dict[str, object]:
    return {"year_class": made.year_class, "median": made.median, "low": made.low, "high": made.high, **made.chances}


def forecast_key(recruits: Column) -> str:
    """What the columns of `forecast_row` mean."""
    return f"{short(recruits.label)} with 95% limits, and the chances of a weak, average or strong year class."


def strength_limits(record: Record, recruits: Floats) -> Floats:
    """The log recruits that divide the thirds of these, or of the stock's reference period if it has one.

    A zero is always weak, and an ordinary catch among many zeros is not strong.
    """
    counts = recruits if (fixed := record.reference("recruits")) is None else fixed
    logs = np.log(above_zero(counts, record.selection.zeros))
    (weak, strong), caught = np.quantile(logs, [1 / 3, 2 / 3]), logs[counts > 0]
    return np.array([max(weak, caught.min()), strong if strong > caught.min() else np.median(caught)])


def spawner_levels(record: Record, spawners: Floats) -> tuple[float, float]:
    """Low and high: where the lowest and the highest fifth of these begin, or of the stock's reference period."""
    counts = spawners if (fixed := record.reference("spawners")) is None else fixed
    low, high = np.nanquantile(above_zero(counts), [0.2, 0.8]).tolist()
    return low, high

"""The three discounts, and the grid on which they are chosen."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats

LOWEST = 0.5
"""Below this, a model forgets so fast that its uncertainty overflows."""

_HUNDREDTHS = range(80, 101)
_WIDEST_GAP = 10


@dataclass(frozen=True)
class Discounts:
    """The share of information kept from one year to the next: 1 allows no change. None asks for a search."""

    trend: float | None = None
    regression: float | None = None
    variance: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not LOWEST <= value <= 1:
                raise YearclassError(f"The {name} discount cannot be {value:g}. Give a number from {LOWEST} to 1.")


@dataclass(frozen=True, eq=False)
class DiscountGrid:
    """Pairs of trend and regression discounts, each to be tried with every variance discount.

    The pairs that are not `allowed` hold effects constant. They are scored only to test whether effects change.
    """

    trend: Floats
    regression: Floats
    allowed: np.ndarray
    variance: Floats


def discount_grid(given: Discounts) -> DiscountGrid:
    """Steps of 0.01 from 0.8 to 1, with the regression discount above the trend's by at most 0.1."""

    def steps(value: float | None) -> list[float]:
        return [step / 100 for step in _HUNDREDTHS] if value is None else [value]

    every = [(trend, regression) for trend in steps(given.trend) for regression in steps(given.regression)]
    # The user's own discount may leave no pair that obeys the rule.
    allowed = [pair for pair in every if 0 < round(100 * (pair[1] - pair[0]), 6) <= _WIDEST_GAP] or every
    pairs = list(dict.fromkeys([*allowed, *((trend, 1.0) for trend, _ in allowed)]))
    trend, regression = np.transpose(pairs)
    return DiscountGrid(trend, regression, np.arange(len(pairs)) < len(allowed), np.array(steps(given.variance)))

"""An estimate with an interval that may be unbounded."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

Floats = NDArray[np.float64]

LEVEL = 0.95


@dataclass(frozen=True)
class Interval:
    """An estimate and its 95% limits. None marks an unbounded side, or a value that does not exist."""

    estimate: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True, eq=False)
class Band:
    """A line and its limits, point by point."""

    centre: Floats
    low: Floats
    high: Floats

    def exp(self) -> "Band":
        """The band on the arithmetic scale, where the centre is a median."""
        with np.errstate(over="ignore"):
            return Band(np.exp(self.centre), np.exp(self.low), np.exp(self.high))


@dataclass(frozen=True)
class Estimate:
    """A coefficient, its standard error and its 95% t interval."""

    estimate: float
    se: float
    low: float
    high: float

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0


def t_critical(degrees_of_freedom: float) -> float:
    """How many standard errors a two-sided interval extends."""
    return float(stdtrit(degrees_of_freedom, (1 + LEVEL) / 2))


def t_estimate(value: float, se: float, degrees_of_freedom: float) -> Estimate:
    margin = t_critical(degrees_of_freedom) * se
    return Estimate(float(value), float(se), float(value - margin), float(value + margin))

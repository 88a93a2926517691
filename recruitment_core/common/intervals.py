"""An estimate with an interval that may be unbounded."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy  # which loads `special` when it is first used
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Whole = NDArray[np.int64]
Mask = NDArray[np.bool_]

LEVEL = 0.95
MEDIAN_AND_LIMITS = (0.5, (1 - LEVEL) / 2, (1 + LEVEL) / 2)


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


@dataclass(frozen=True, eq=False)
class Prediction:
    """A t distribution for each of several cases."""

    centre: Floats
    scale: Floats
    degrees_of_freedom: Floats | float

    def band(self, level: float = LEVEL) -> Band:
        margin = scipy.special.stdtrit(self.degrees_of_freedom, (1 + level) / 2) * self.scale
        return Band(self.centre, self.centre - margin, self.centre + margin)

    def chance_above(self, value: float) -> Floats:
        return np.asarray(scipy.special.stdtr(self.degrees_of_freedom, (self.centre - value) / self.scale))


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


@lru_cache(maxsize=256)
def t_critical(degrees_of_freedom: float) -> float:
    """How many standard errors a two-sided interval extends."""
    return float(scipy.special.stdtrit(degrees_of_freedom, (1 + LEVEL) / 2))


def t_estimate(value: float, se: float, degrees_of_freedom: float) -> Estimate:
    margin = t_critical(degrees_of_freedom) * se
    return Estimate(float(value), float(se), float(value - margin), float(value + margin))

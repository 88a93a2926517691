"""One region's Ricker curve, and what it says of any stock size."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw, stdtr

from recruitment_core.common.intervals import Band, Estimate, Floats, Interval, t_critical, t_estimate
from recruitment_core.models.ricker import peak

Standing = Literal["below", "within", "above", "cannot tell"]

SHARES = (0.7, 0.8, 0.9)
NEAR_PEAK = 0.9
SURE = 0.9
"""The probability needed to say that a stock is below, within or above the range."""


@cache
def range_of_share(share: float) -> tuple[float, float]:
    """The multiples of S_max between which recruitment is at least this share of its peak: x exp(1 - x) = share."""
    low, high = (-float(lambertw(-share / np.e, branch).real) for branch in (0, -1))
    return low, high


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve in average conditions, under one account of its uncertainty. Recruits are medians."""

    _estimates: Floats
    _covariance: Floats
    degrees_of_freedom: float

    @property
    def alpha(self) -> float:
        return float(np.exp(self._estimates[0]))

    @cached_property
    def beta(self) -> Estimate:
        return t_estimate(self._estimates[1], np.sqrt(self._covariance[1, 1]), self.degrees_of_freedom)

    @property
    def s_max(self) -> Interval:
        return peak.spawners_at_peak(self.beta)

    @cached_property
    def r_max(self) -> Interval:
        return peak.recruits_at_peak(self._estimates[0], self.beta, self._covariance)

    def recruits(self, spawners: Floats) -> Band:
        """Median recruits at positive stock sizes, with the 95% confidence band."""
        design = np.column_stack([np.ones(len(spawners)), -spawners])
        centre = np.log(spawners) + design @ self._estimates
        margin = t_critical(self.degrees_of_freedom) * np.sqrt(
            np.maximum(((design @ self._covariance) * design).sum(axis=1), 0)
        )
        return Band(centre, centre - margin, centre + margin).exp()

    def chance_of_share(self, spawners: ArrayLike, share: float) -> Floats:
        """The probability that a stock size gives at least `share` of peak recruitment. It depends on beta alone."""
        low, high = range_of_share(share)
        return self._chance_under(high, spawners) - self._chance_under(low, spawners)

    def standing(self, spawners: float) -> Standing:
        """Where a stock size lies against the range that gives 90% of peak recruitment."""
        if self.beta.estimate <= 0:
            return "cannot tell"
        below, not_above = (float(self._chance_under(multiple, spawners)) for multiple in range_of_share(NEAR_PEAK))
        chances: dict[Standing, float] = {"below": below, "within": not_above - below, "above": 1 - not_above}
        return next((standing for standing, chance in chances.items() if chance >= SURE), "cannot tell")

    def _chance_under(self, multiple: float, spawners: ArrayLike) -> Floats:
        """The probability that beta x spawners is under `multiple`."""
        with np.errstate(divide="ignore"):
            limit = multiple / np.asarray(spawners, dtype=float)
        return np.asarray(stdtr(self.degrees_of_freedom, (limit - self.beta.estimate) / self.beta.se))

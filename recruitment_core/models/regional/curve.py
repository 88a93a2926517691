"""One region's Ricker curve by least squares, and what it says of any stock size."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtr

from recruitment_core.common.intervals import Band, Estimate, Floats, Interval, Prediction, t_estimate
from recruitment_core.models.ricker import peak
from recruitment_core.models.target.standing import PeakChances, Standing


@dataclass(frozen=True, eq=False)
class Curve(PeakChances):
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
        variance = np.maximum(((design @ self._covariance) * design).sum(axis=1), 0)
        return Prediction(centre, np.sqrt(variance), self.degrees_of_freedom).band().exp()

    def standing(self, spawners: float) -> Standing:
        """Where least squares puts a stock size, against the range that gives 90% of peak recruitment."""
        return self._standing(spawners) if self.beta.estimate > 0 else "cannot tell"

    def _chance_of_beta_under(self, limit: Floats) -> Floats:
        return np.asarray(stdtr(self.degrees_of_freedom, (limit - self.beta.estimate) / self.beta.se))

"""What any stock size would give, beside the peak. R/R_max = beta S exp(1 - beta S), so only beta matters."""

from abc import ABC, abstractmethod
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from recruitment_core.common.intervals import Floats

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


class PeakChances(ABC):
    """For any account of the doubt about beta."""

    def chance_of_share(self, spawners: ArrayLike, share: float) -> Floats:
        """The probability that a stock size gives at least `share` of peak recruitment."""
        low, high = range_of_share(share)
        return self._chance_under(high, spawners) - self._chance_under(low, spawners)

    def _standing(self, spawners: ArrayLike) -> Standing:
        """Against the range that gives 90% of peak recruitment. Several stock sizes are taken as equally likely."""
        below, not_above = (float(self._chance_under(limit, spawners).mean()) for limit in range_of_share(NEAR_PEAK))
        chances: dict[Standing, float] = {"below": below, "within": not_above - below, "above": 1 - not_above}
        return next((standing for standing, chance in chances.items() if chance >= SURE), "cannot tell")

    def _chance_under(self, multiple: float, spawners: ArrayLike) -> Floats:
        """The probability that beta x spawners is under `multiple`."""
        with np.errstate(divide="ignore"):
            return self._chance_of_beta_under(multiple / np.asarray(spawners, dtype=float))

    @abstractmethod
    def _chance_of_beta_under(self, limit: Floats) -> Floats: ...

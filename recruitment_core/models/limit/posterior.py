"""The limit and recent spawners' share, over all the curves and over the doubt in the spawners themselves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from recruitment_core.common.intervals import MEDIAN_AND_LIMITS, Floats
from recruitment_core.models.limit.smoothing import TrueSpawners
from recruitment_core.models.limit.weighing import Family

_TOPS, _RECENTS, _KEPT_LEVELS = 7, 21, 400


@dataclass(frozen=True, eq=False)
class LimitChances:
    """The chance that the limit lies above each of some rising levels. No relation is a limit of zero."""

    log_levels: Floats
    chances: Floats

    def at(self, spawners: Floats) -> Floats:
        """No spawners at all give no recruits, whatever the curve."""
        logs = np.log(np.maximum(spawners, np.finfo(float).tiny))
        return np.where(spawners <= 0, 1, np.interp(logs, self.log_levels, self.chances))

    def quantile(self, part: float) -> float:
        """Zero where no relation holds that part of the weight."""
        if 1 - self.chances[0] >= part:
            return 0.0
        return float(np.exp(np.interp(part, 1 - self.chances, self.log_levels)))


class Posterior:
    """Each curve is taken with several equally likely tops of the record, along a last axis."""

    def __init__(self, families: Sequence[Family], true: TrueSpawners) -> None:
        self._families, self._true = families, true
        self._tops = _equally_likely(true.top, true.top_sd, _TOPS)
        limits = np.vstack([family.shape.limit(family.bends[:, None], self._tops) for family in families])
        self._weights = np.concatenate([family.weights for family in families])
        weights = np.broadcast_to(self._weights[:, None] / len(self._tops), limits.shape)
        self._log_limits, self._limit_weights = np.log(limits[limits > 0]), weights[limits > 0]

    def chances(self) -> LimitChances:
        """Kept at limits that are evenly spaced in rank, which are closest where the grids are finest."""
        order = np.argsort(self._log_limits)
        above = np.r_[np.cumsum(self._limit_weights[order][::-1])[::-1], 0].clip(max=1)
        top = self._true.top  # limits that differ only by rounding are one, in whatever measure
        logs, first = np.unique((self._log_limits[order] - top).round(9) + top, return_index=True)
        middles = (above[first] + above[np.r_[first[1:], -1]]) / 2  # a point's weight lies half to each side of it
        kept = np.unique(np.linspace(0, len(logs) - 1, _KEPT_LEVELS).astype(int))
        return LimitChances(np.r_[logs[0] - 0.01, logs[kept], logs[-1] + 0.01], np.r_[above[0], middles[kept], 0])

    def standing(self) -> tuple[float, float, tuple[float, float]]:
        """Of recent spawners: the chance that they are under the limit, their median share, and its 95% range."""
        true = self._true
        assert true.recent is not None
        chance = self._limit_weights @ ndtr((self._log_limits - true.recent) / true.recent_sd)
        recents = _equally_likely(true.recent, true.recent_sd, _RECENTS)[:, None]
        shares = np.vstack([one.shape.share(recents, one.bends[:, None, None], self._tops) for one in self._families])
        weights = np.broadcast_to(self._weights[:, None, None], shares.shape)
        share, low, high = np.quantile(shares, MEDIAN_AND_LIMITS, weights=weights, method="inverted_cdf").tolist()
        return min(float(chance), 1.0), share, (low, high)


def _equally_likely(log: float, sd: float, count: int) -> Floats:
    return np.asarray(np.exp(log + sd * ndtri((np.arange(count) + 0.5) / count)))

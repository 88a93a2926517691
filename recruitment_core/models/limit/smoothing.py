"""True spawners, from their survey and from the year classes that became them.

    log S = level + g log H + drift + survey error

H is a running mean of the recruits that are old enough to spawn. Without it, a smoother would spread the spawners that
a strong year class became back over the years that made it, and so find a curve where there is none.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.models.limit.series import Series

TOP_QUANTILE = 0.9
"""The record is taken to end at this quantile of the spawners, since the very highest says little."""

_CARRY_OVERS, _POWERS, _LAGS = np.array([0.2, 0.4, 0.6, 0.8]), (0.5, 1), 5
_PRIOR_OF_NO_HISTORY = 1 / 3
_ROUGH_RHOS, _SMOOTH_YEARS = (0, 0.5, 0.8, 0.95), (2, 4, 8, 16)
_DRIFT_SDS = np.geomspace(0.05, 5, 11)
_LEAST_SIGNAL = 0.1


@dataclass(frozen=True, eq=False)
class TrueSpawners:
    """All in logs: each fitted year class's spawners, the top of the record and, with years, recent spawners."""

    logs: Floats
    top_sd: float
    recent: float | None = None
    recent_sd: float = 0

    @cached_property
    def top(self) -> float:
        return float(np.quantile(self.logs, TOP_QUANTILE))


def smooth(series: Series, recruit_age: int | None) -> TrueSpawners:
    if not len(series.years):
        return _shrink(np.log(series.spawners[series.fitted]), series.spawner_variances[series.fitted])
    counted = series.spawners >= 0
    smoother = _Smoother(series, max(recruit_age or 1, 1))
    fitted, recent = series.fitted[counted], series.recent[counted]
    logs = smoother.logs
    top_sd = smoother.sd_of_mean(fitted & _about_the_top(logs, logs[fitted]))
    return TrueSpawners(logs[fitted], top_sd, float(logs[recent].mean()), smoother.sd_of_mean(recent))


def _about_the_top(logs: Floats, fitted: Floats) -> Mask:
    """The top is the middle of these, so it is taken to be as well known as their mean."""
    return np.asarray(logs >= np.quantile(fitted, 2 * TOP_QUANTILE - 1))


def _shrink(logs: Floats, variances: Floats) -> TrueSpawners:
    """Rows without years have no neighbours, so each is only drawn towards the mean."""
    signal = max(logs.var() - variances.mean(), _LEAST_SIGNAL * logs.var())
    kept = signal / (signal + variances)
    true = logs.mean() + kept * (logs - logs.mean())
    left = (kept * variances)[_about_the_top(true, true)]
    return TrueSpawners(true, float(np.sqrt(left.sum()) / len(left)))


class _Smoother:
    """Gaussian-process regression, averaged by likelihood over the drift's kind and size, and over H.

    With the counts divided by their errors, one eigenbasis of a kind of drift makes the covariance diagonal for every
    size and every H. The axes are kind (k), size (s), history (h), and year (t) or eigenvector (e).
    """

    def __init__(self, series: Series, first_lag: int) -> None:
        counted = series.spawners >= 0
        seen, years = series.logs(series.spawners, counted), series.years[counted]
        sds = self._sds = np.sqrt(series.spawner_variances[counted])
        apart = np.abs(np.subtract.outer(years, years)).astype(float)
        kinds = [rho**apart for rho in _ROUGH_RHOS]  # AR(1), and then Matérn 3/2, as under a harvest that creeps
        kinds += [(1 + apart / span) * np.exp(-apart / span) for span in _SMOOTH_YEARS]
        # The level is free, so adding 1 changes no result. It keeps out subnormal numbers, which are slow.
        sizes, self._bases = np.linalg.eigh((np.array(kinds) + 1) / np.outer(sds, sds))
        precisions = self._precisions = 1 / (1 + sizes.clip(min=0)[:, None] * _DRIFT_SDS[:, None] ** 2)

        unexplained = seen - _histories(series, first_lag)[:, counted]
        rotated = ((unexplained - unexplained.mean(axis=1, keepdims=True)) / sds) @ self._bases
        ones = (1 / sds) @ self._bases
        self._to_level = precisions * ones[:, None]
        self._level_precision = np.einsum("kse,ke->ks", self._to_level, ones)
        levels = np.einsum("kse,khe->ksh", self._to_level, rotated) / self._level_precision[..., None]
        residuals = rotated[:, None] - levels[..., None] * ones[:, None, None]
        self._errors = precisions[:, :, None] * residuals

        log_determinants = np.log(self._level_precision) - np.log(precisions).sum(axis=-1)
        deviances = np.einsum("kshe,kshe->ksh", self._errors, residuals) + log_determinants[..., None]
        others = len(unexplained) - 1
        prior = np.r_[_PRIOR_OF_NO_HISTORY, np.full(others, (1 - _PRIOR_OF_NO_HISTORY) / others)]
        weights = prior * np.exp((deviances.min() - deviances) / 2)
        self._weights = weights / weights.sum()
        errors = np.einsum("kte,ke->t", self._bases, np.einsum("ksh,kshe->ke", self._weights, self._errors))
        self.logs: Floats = seen - sds * errors

    def sd_of_mean(self, years: Mask) -> float:
        """Of these years' true logs: the doubt within each model, and that between them."""
        mean = (years * self._sds / years.sum()) @ self._bases
        within = np.einsum("kse,ke->ks", 1 - self._precisions, mean**2)
        within += np.einsum("kse,ke->ks", self._to_level, mean) ** 2 / self._level_precision
        each = np.einsum("kshe,ke->ksh", self._errors, mean)
        between = (each - np.sum(self._weights * each)) ** 2
        return float(np.sqrt(np.sum(self._weights * (within[..., None] + between))))


def _histories(series: Series, first_lag: int) -> Floats:
    """g log H by year: a row of zeros, and then one for each power, lag and carry-over.

    The mean starts from that of the first three year classes, and stands still through any that were not counted.
    """
    counted = series.recruits >= 0
    recruits = np.exp(series.logs(series.recruits, counted))
    running = [np.full(len(_CARRY_OVERS), recruits[:3].mean())]
    for new in recruits:
        running.append(_CARRY_OVERS * running[-1] + (1 - _CARRY_OVERS) * new)
    logs = np.log(running).T
    old_enough = np.searchsorted(series.years[counted], series.years - first_lag - np.arange(_LAGS)[:, None], "right")
    rows = [power * logs[:, last] for power in _POWERS for last in old_enough]
    return np.vstack([np.zeros(len(series.years)), *rows])

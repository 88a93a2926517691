"""Correlate residuals by their difference in years, so that a gap is never closed up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from recruitment_core.common.intervals import Floats, Whole

_MOST_LAGS = 10


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    """`correlations` has a last axis of lags, for one series of n values or for many."""

    n: int
    lags: Whole
    pairs: Whole
    correlations: Floats

    def independence(self, fitted: int = 0) -> Floats:
        """Ljung and Box's p-value, with the number of pairs in place of n - lag. `fitted` counts AR coefficients."""
        statistic = self.n * (self.n + 2) * (self.correlations**2 / self.pairs).sum(axis=-1)
        return np.asarray(chdtrc(max(len(self.lags) - fitted, 1), statistic))

    @property
    def table(self) -> pd.DataFrame:
        """Of one series, with the 95% limit for independent errors."""
        limits = ndtri(0.975) * np.sqrt(self.pairs / max(self.n * (self.n + 2), 1))
        return pd.DataFrame({"lag": self.lags, "correlation": self.correlations, "pairs": self.pairs, "limit": limits})


def autocorrelation(years: Whole, residuals: Floats) -> Autocorrelation:
    """`years` are in order, and lie along the last axis of `residuals`."""
    centred = residuals - residuals.mean(axis=-1, keepdims=True)
    lags, pairs, sums = [], [], []
    for lag in range(1, min(_MOST_LAGS, max(1, len(years) // 3)) + 1):
        _, earlier, later = np.intersect1d(years + lag, years, assume_unique=True, return_indices=True)
        if len(earlier):
            lags.append(lag)
            pairs.append(len(earlier))
            sums.append((centred[..., earlier] * centred[..., later]).sum(axis=-1) / (centred**2).sum(axis=-1))
    correlations = np.stack(sums, axis=-1) if sums else centred[..., :0]
    return Autocorrelation(len(years), np.array(lags, dtype=np.int64), np.array(pairs, dtype=np.int64), correlations)

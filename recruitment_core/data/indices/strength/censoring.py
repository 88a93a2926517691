"""Zeros, as counts that fell below a limit (left-censoring), by expectation propagation.

Each zero gets a stand-in: a log count with an extra variance. The two are chosen so that a Gaussian model learns from
the stand-in the same mean and variance as it would from "below the limit" (Rasmussen and Williams 2006, section 3.6).
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.projection import Projection

_LARGEST_CV = 100
_MOST_SWEEPS, _TOLERANCE, _DAMPING = 60, 1e-2, 0.8
_LEAST_LEARNT = 0.01
"""The share of its variance that a zero is taken to remove, however expected it was. It keeps the extra finite."""


@dataclass(frozen=True, eq=False)
class Observed:
    """Log counts, and the variance that each has beyond the model's: `given` by its standard error, and `extra` as
    the stand-in for a zero. `zeros` are those rows, and `limits` the logs that they fell below."""

    logs: Floats
    given: Floats
    extra: Floats
    zeros: np.ndarray
    limits: Floats

    @property
    def variances(self) -> Floats:
        whole = self.given.copy()
        whole[self.zeros] += self.extra
        return whole


def observe(used: pd.DataFrame, series: np.ndarray) -> Observed:
    """A zero's limit is its series' least catch. A count with no standard error takes its series' median CV."""
    catch, se = used["catch"].to_numpy(float), used["se"].to_numpy(float)
    caught, known = catch > 0, (catch > 0) & (se > 0)
    least, given = np.zeros(len(used)), np.zeros(len(used))
    given[known] = np.log1p((np.minimum(se[known], _LARGEST_CV * catch[known]) / catch[known]) ** 2)
    for one in range(series.max() + 1):
        rows = series == one
        least[rows] = catch[rows & caught].min()
        if (rows & known).any():
            given[rows & ~known] = np.median(given[rows & known])
    zeros = np.flatnonzero(~caught)
    logs = np.log(np.where(caught, catch, least / 2))
    return Observed(logs, given, np.full(len(zeros), 0.3), zeros, np.log(least[zeros]))


def with_zeros_placed(observed: Observed, projection: Projection) -> Observed:
    """With new stand-ins, from the projection for the old ones."""
    zeros, logs = observed.zeros, observed.logs.copy()
    spread = np.linalg.inv(projection.among(zeros))
    mean = logs[zeros] - spread @ (projection @ logs)[zeros]
    logs[zeros], extra = _stand_ins(
        mean, spread - np.diag(observed.extra), observed.limits, logs[zeros], observed.extra
    )
    return replace(observed, logs=logs, extra=extra)


def _stand_ins(mean: Floats, covariance: Floats, limits: Floats, logs: Floats, extra: Floats) -> tuple[Floats, Floats]:
    """Better `logs` and `extra` variances, for zeros with this mean and covariance given the other counts."""
    for _ in range(_MOST_SWEEPS):
        precision = np.linalg.inv(covariance + np.diag(extra))
        own = np.diag(precision)
        expected, sd = logs - precision @ (logs - mean) / own, np.sqrt(1 / own - extra)
        z = (limits - expected) / sd
        hazard = np.sqrt(2 / np.pi) / scipy.special.erfcx(-np.minimum(z, 20) / np.sqrt(2))
        learnt = np.clip(hazard * (hazard + z), _LEAST_LEARNT, 1 - 1e-6)
        # The damping is of the weight that a stand-in gets, which is bounded where its variance is not.
        weight = sd**2 / (sd**2 + extra)
        moves = expected - sd * hazard / learnt - logs, learnt - weight
        logs, extra = logs + _DAMPING * moves[0], sd**2 * (1 / (weight + _DAMPING * moves[1]) - 1)
        if max(np.abs(moves[0] * learnt).max(), np.abs(moves[1]).max()) < _TOLERANCE:
            break
    return logs, extra

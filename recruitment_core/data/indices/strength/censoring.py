"""Zeros, as counts that fell below a limit (left-censoring), by expectation propagation.

Each zero gets a stand-in: a log count with an extra variance. The two are chosen so that a Gaussian model learns from
the stand-in the same mean and variance as it would from "below the limit" (Rasmussen and Williams 2006, section 3.6).
"""

import numpy as np
import scipy

from recruitment_core.common.intervals import Floats

_MOST_SWEEPS, _TOLERANCE, _DAMPING = 60, 1e-3, 0.8
_LEAST_LEARNT = 0.01
"""The share of its variance that a zero is taken to remove, however expected it was. It keeps the extra finite."""


def stand_ins(mean: Floats, covariance: Floats, limits: Floats, logs: Floats, extra: Floats) -> tuple[Floats, Floats]:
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

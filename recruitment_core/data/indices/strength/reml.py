"""The variances, by restricted maximum likelihood with a prior on their logs.

With V the counts' covariance and X their series, everything follows from P = V⁻¹ - V⁻¹X (X'V⁻¹X)⁻¹ X'V⁻¹. The slope
for a term with matrix K is (y'PKPy - tr PK) / 2, and Newton's steps use the average information, y'PKPK'Py / 2
(Gilmour, Thompson and Cullis 1995), which needs no product of large matrices.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.censoring import stand_ins
from recruitment_core.data.indices.strength.covariance import Covariance, summing
from recruitment_core.data.indices.strength.terms import Model

_MOST_STEPS, _LONGEST_STEP = 60, 1.5
_LEAST_VARIANCE = 1e-5  # counts with no noise at all would otherwise make V singular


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


@dataclass(frozen=True, eq=False)
class Solution:
    variances: Floats
    observed: Observed
    projection: Floats
    converged: bool


def solve(covariance: Covariance, observed: Observed, model: Model, start: Floats) -> Solution:
    centre = np.log([term.median for term in covariance.terms.values()])
    prior = np.eye(len(centre)) * (model.prior_sd**-2 if model.prior_sd else 0)
    logs, step, before = np.log(start), np.zeros(len(centre)), np.zeros(len(centre))
    for steps in range(_MOST_STEPS + 1):
        variances = np.exp(logs)
        projection = _projection(covariance, variances, observed)
        if len(observed.zeros):
            observed = _place_zeros(projection, observed)
        weights = projection @ observed.logs
        products = covariance.products(weights) * variances[:, None]
        own = (products @ weights - covariance.traces(projection) * variances) / 2
        slope = own - prior @ (logs - centre)
        curvature = products @ projection @ products.T / 2 + prior + np.diag(np.maximum(-own, 1e-9))
        step = np.linalg.solve(_corrected(curvature, step, before - slope), slope)
        step = np.maximum(step / max(1, np.abs(step).max() / _LONGEST_STEP), np.log(_LEAST_VARIANCE) - logs)
        if np.abs(step).max() < model.tolerance or steps == _MOST_STEPS:
            break
        logs, before = logs + step, slope
    return Solution(variances, observed, projection, steps < _MOST_STEPS)


def factor(covariance: Covariance, variances: Floats, observed: Observed) -> Floats:
    """V's lower Cholesky factor."""
    whole = covariance.matrix(variances)
    whole[np.diag_indices_from(whole)] += observed.variances
    return np.asarray(scipy.linalg.cholesky(whole.T, lower=True, overwrite_a=True, check_finite=False))


def _projection(covariance: Covariance, variances: Floats, observed: Observed) -> Floats:
    lower = scipy.linalg.lapack.dpotri(factor(covariance, variances, observed), lower=True, overwrite_c=True)[0]
    inverse = np.add(lower, lower.T, order="C")
    inverse[np.diag_indices_from(inverse)] /= 2
    to_series = summing(covariance.series)
    sums = to_series @ inverse
    _subtract(inverse, sums, np.linalg.inv(to_series @ sums.T))
    return np.asarray(inverse)


def _place_zeros(projection: Floats, observed: Observed) -> Observed:
    """Renew the stand-ins, and correct P in place for their new variances by Woodbury's identity."""
    zeros, logs = observed.zeros, observed.logs.copy()
    rows = projection[zeros]
    among = rows[:, zeros]
    spread = np.linalg.inv(among)
    mean = logs[zeros] - spread @ (rows @ logs)
    logs[zeros], extra = stand_ins(mean, spread - np.diag(observed.extra), observed.limits, logs[zeros], observed.extra)
    change = np.diag(extra - observed.extra)
    _subtract(projection, rows, np.linalg.solve(np.eye(len(zeros)) + change @ among, change))
    return replace(observed, logs=logs, extra=extra)


def _subtract(symmetric: Floats, rows: Floats, middle: Floats) -> None:
    """Take rows' × middle × rows from a matrix in place."""
    scipy.linalg.blas.dgemm(-1.0, rows.T, middle @ rows, beta=1.0, c=symmetric.T, overwrite_c=True)


def _corrected(curvature: Floats, step: Floats, fall: Floats) -> Floats:
    """Made to agree with the fall in slope over the last step (Powell's damped BFGS update)."""
    expected = curvature @ step
    if (along := step @ expected) <= 0:
        return curvature
    if (found := step @ fall) < 0.3 * along:
        share = 0.7 * along / (along - found)
        fall = share * fall + (1 - share) * expected
    return np.asarray(curvature - np.outer(expected, expected) / along + np.outer(fall, fall) / (step @ fall))

"""The variances, by restricted maximum likelihood with a prior on their logs.

With P as in projection.py, the slope for a term with matrix K is (y'PKPy - tr PK) / 2. Newton's steps use the average
information, y'PKPK'Py / 2 (Gilmour, Thompson and Cullis 1995), which needs no product of large matrices. The stand-ins
for zeros are renewed at each step.
"""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.censoring import Observed, with_zeros_placed
from recruitment_core.data.indices.strength.covariance import Covariance
from recruitment_core.data.indices.strength.projection import Projection
from recruitment_core.data.indices.strength.terms import Model

_MOST_STEPS, _LONGEST_STEP = 60, 1.5
_LEAST_VARIANCE = 1e-5  # counts with no noise at all would otherwise make V singular


@dataclass(frozen=True, eq=False)
class Solution:
    variances: Floats
    observed: Observed
    converged: bool


def solve(covariance: Covariance, observed: Observed, model: Model, start: Floats) -> Solution:
    centre = np.log([term.median for term in covariance.terms.values()])
    prior = np.eye(len(centre)) * (model.prior_sd**-2 if model.prior_sd else 0)
    logs, step, before = np.log(start), np.zeros(len(centre)), np.zeros(len(centre))
    if len(observed.zeros):
        observed = with_zeros_placed(observed, Projection(covariance, start, observed.variances))
    for _ in range(_MOST_STEPS):
        variances = np.exp(logs)
        projection = Projection(covariance, variances, observed.variances)
        weights = projection @ observed.logs
        products = covariance.products(weights) * variances
        own = (weights @ products - projection.traces() * variances) / 2
        slope = own - prior @ (logs - centre)
        curvature = products.T @ (projection @ products) / 2 + prior + np.diag(np.maximum(-own, 1e-9))
        step = np.linalg.solve(_corrected(curvature, step, before - slope), slope)
        step = np.maximum(step / max(1, np.abs(step).max() / _LONGEST_STEP), np.log(_LEAST_VARIANCE) - logs)
        logs, before = logs + step, slope
        if len(observed.zeros):
            observed = with_zeros_placed(observed, projection)
        if np.abs(step).max() < model.tolerance:
            return Solution(np.exp(logs), observed, True)
    return Solution(np.exp(logs), observed, False)


def _corrected(curvature: Floats, step: Floats, fall: Floats) -> Floats:
    """Made to agree with the fall in slope over the last step (Powell's damped BFGS update)."""
    expected = curvature @ step
    if (along := step @ expected) <= 0:
        return curvature
    if (found := step @ fall) < 0.3 * along:
        share = 0.7 * along / (along - found)
        fall = share * fall + (1 - share) * expected
    return np.asarray(curvature - np.outer(expected, expected) / along + np.outer(fall, fall) / (step @ fall))

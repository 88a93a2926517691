"""Regression with AR errors, for a stack of models at once. Each array's first axis is the model."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from recruitment_core.common.intervals import Floats, Whole

MOST_ORDER = 3
_STARTS = {0: (0,), 1: (-2, -1, -0.4, 0, 0.4, 1, 2), 2: (-1.5, -0.6, 0, 0.6, 1.5), 3: (-1.5, -0.6, 0, 0.6, 1.5)}


@dataclass(frozen=True, eq=False)
class Maxima:
    """`deviance` is -2 log L, and infinite for a failed fit. `ratio` is the random effect's variance over sigma^2."""

    deviance: Floats
    ratio: Floats
    partials: Floats


def maximise(bank: Floats, models: Whole, fixed: int, years: Whole, order: int) -> Maxima:
    """Each row of `models` lists rows of `bank`: `fixed` fixed effects, two random ones or none, and the response."""
    from recruitment_core.models.forecast import kernel

    found = np.zeros((len(models), 2 + MOST_ORDER))
    gaps = np.diff(years, prepend=years[0])
    kernel.maximise(
        np.ascontiguousarray(bank), np.ascontiguousarray(models), fixed, gaps, order, *_starts(order), found
    )
    return Maxima(found[:, 0], found[:, 1], found[:, 2 : 2 + order])


@cache
def _starts(order: int) -> tuple[Floats, Whole]:
    """A lattice on the scale of atanh, and each point's neighbours along the axes."""
    levels = np.array(_STARTS[order], dtype=float)
    places = list(product(range(len(levels)), repeat=order))
    starts = np.zeros((len(places), MOST_ORDER))
    starts[:, :order] = levels[np.array(places, dtype=int)]
    neighbours = [
        [
            places.index((*place[:axis], min(max(place[axis] + step, 0), len(levels) - 1), *place[axis + 1 :]))
            for axis in range(order)
            for step in (-1, 1)
        ]
        for place in places
    ]
    return starts, np.array(neighbours, dtype=np.int64)


def autoregression(partials: Floats, lags: int) -> tuple[Floats, Floats]:
    """The AR coefficients, and the correlations from lag 0 to `lags`, by Durbin and Levinson's recursion."""
    count, order = partials.shape
    phi, variance = np.zeros((count, 0)), np.ones(count)
    rho = np.ones((count, max(lags, order) + 1))
    for lag in range(1, order + 1):
        partial = partials[:, lag - 1 : lag]
        rho[:, lag] = np.vecdot(phi, rho[:, lag - 1 : 0 : -1]) + partial[:, 0] * variance
        phi = np.hstack([phi - partial * phi[:, ::-1], partial])
        variance = variance * (1 - partial[:, 0] ** 2)
    for lag in range(order + 1, lags + 1):
        rho[:, lag] = np.vecdot(phi[:, ::-1], rho[:, lag - order : lag])
    return phi, rho


def correlation_factor(partials: Floats, years: Whole) -> Floats:
    """L, with L L' the errors' correlation. L^-1 turns errors into innovations."""
    rho = autoregression(partials, int(np.ptp(years)))[1]
    return np.asarray(np.linalg.cholesky(rho[:, np.abs(years[:, np.newaxis] - years)]))


@dataclass(frozen=True, eq=False)
class Solution:
    """`covariance` is in units of sigma^2. `squares` sums the squared innovations and the random effect's penalty."""

    coefficients: Floats
    covariance: Floats
    innovations: Floats
    squares: Floats


def solve(columns: Floats, response: Floats, factor: Floats, fixed: int) -> Solution:
    """The columns after the first `fixed` are random effects, already multiplied by the root of their ratio."""
    count, (n, k) = len(factor), columns.shape[-2:]
    both = np.empty((count, n, k + 1))
    both[..., :k], both[..., k] = columns, response
    both = np.linalg.solve(factor, both)
    whitened, target = both[..., :k], both[..., k:]
    penalty = np.broadcast_to(np.eye(k)[fixed:], (count, k - fixed, k))
    q, r = np.linalg.qr(np.concatenate([whitened, penalty], axis=1))
    root = np.linalg.inv(r)
    coefficients = root @ (q[:, :n].mT @ target)
    innovations = (target - whitened @ coefficients)[..., 0]
    squares = (innovations**2).sum(axis=1) + (coefficients[:, fixed:, 0] ** 2).sum(axis=1)
    return Solution(coefficients[..., 0], root @ root.mT, innovations, squares)

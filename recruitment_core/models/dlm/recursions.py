"""The discount filter and smoother. The letters are those of the equations in docs/methods/dlm.md.

Covariances are carried divided by s. Their recursion then does not involve the variance discount, so one pass over
the years serves every variance discount, and many pairs of the other two discounts run along the last axis.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from recruitment_core.common.intervals import Floats

TREND_TERMS = 2
_PRIOR_N = 2.0
PRIOR_VARIANCES = (2.0, 0.02, 0.25)  # of level, growth and each coefficient, as multiples of the variance of y


@dataclass(frozen=True, eq=False)
class Moments:
    """The centre, squared scale and degrees of freedom of t distributions, with years on the first axis."""

    centre: Floats
    variance: Floats
    degrees_of_freedom: Floats


@dataclass(frozen=True, eq=False)
class Passes:
    """`filtered` and `smoothed` have a column for each term. `forecast` is of y, and `fit` of its smoothed mean.

    `scatter` is the smoothed variance of y about that mean.
    """

    filtered: Moments
    smoothed: Moments
    forecast: Moments
    fit: Moments
    scatter: Floats


def log_likelihoods(y: Floats, design: Floats, trend: Floats, regression: Floats, variance: Floats) -> Floats:
    """One-step log-likelihoods: a row for each variance discount, a column for each (trend, regression) pair.

    `y` is NaN in a missed year, and `design` has each year's F in its rows.
    """
    b = variance[:, np.newaxis]
    n = np.full_like(b, _PRIOR_N)
    d = np.full((len(variance), len(trend)), _PRIOR_N * _prior_s(y))  # n times s
    log_d, total = np.log(d), np.zeros_like(d)
    for observed, (f, q, _, _) in zip(y, _filter(y, design, trend, regression), strict=True):
        if not np.isnan(observed):
            d += (observed - f) ** 2 / q
            before, log_d = log_d, np.log(d)
            total += (n * before - (n + 1) * log_d - np.log(np.pi * q)) / 2 + (gammaln((n + 1) / 2) - gammaln(n / 2))
            n = n + 1
        n, d, log_d = b * n, b * d, log_d + np.log(b)
    return total


def filter_and_smooth(y: Floats, design: Floats, trend: float, regression: float, variance: float) -> Passes:
    steps = _filter(y, design, np.array([trend]), np.array([regression]))
    f, q, m, C = (np.array(values)[..., 0] for values in zip(*steps, strict=True))
    years, terms = m.shape

    n, s = np.empty(years), np.empty(years)
    prior_n, prior_s = np.full(years + 1, _PRIOR_N), np.full(years + 1, _prior_s(y))
    for t in range(years):
        n[t], s[t] = prior_n[t], prior_s[t]
        if not np.isnan(y[t]):
            n[t], s[t] = n[t] + 1, (n[t] * s[t] + (y[t] - f[t]) ** 2 / q[t]) / (n[t] + 1)
        prior_n[t + 1], prior_s[t + 1] = variance * n[t], s[t]

    G = np.eye(terms)
    G[0, 1] = 1
    R = G @ C @ G.T / _discount_matrix(terms, np.array([trend]), np.array([regression]))[..., 0]
    B = np.linalg.solve(R, G @ C).transpose(0, 2, 1)
    mean, covariance, smooth_n, precision = m.copy(), C.copy(), n.copy(), 1 / s
    for t in reversed(range(years - 1)):
        mean[t] += B[t] @ (mean[t + 1] - G @ m[t])
        covariance[t] += B[t] @ (covariance[t + 1] - R[t]) @ B[t].T
        precision[t] += variance * (precision[t + 1] - precision[t])
        smooth_n[t] += variance * (smooth_n[t + 1] - smooth_n[t])
    covariance /= precision[:, np.newaxis, np.newaxis]

    def by_term(centre: Floats, covariances: Floats, degrees_of_freedom: Floats) -> Moments:
        variances = np.maximum(np.diagonal(covariances, axis1=1, axis2=2), 0)
        return Moments(centre, variances, np.broadcast_to(degrees_of_freedom[:, np.newaxis], centre.shape))

    return Passes(
        filtered=by_term(m, C * s[:, np.newaxis, np.newaxis], n),
        smoothed=by_term(mean, covariance, smooth_n),
        forecast=Moments(f, q * prior_s[:-1], prior_n[:-1]),
        fit=Moments((design * mean).sum(axis=1), np.einsum("ti,tij,tj->t", design, covariance, design), smooth_n),
        scatter=1 / precision,
    )


def _filter(
    y: Floats, design: Floats, trend: Floats, regression: Floats
) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
    """Each year's f, q/s, m and C/s. A missed year skips the update, but still evolves."""
    terms = design.shape[1]
    inflation = 1 / _discount_matrix(terms, trend, regression)
    a = np.zeros((terms, len(trend)))
    a[0] = np.nanmean(y)
    prior = np.array([*PRIOR_VARIANCES[:TREND_TERMS], *PRIOR_VARIANCES[TREND_TERMS:] * (terms - TREND_TERMS)])
    R = np.repeat(np.diag(prior * np.nanvar(y, ddof=1) / _prior_s(y))[..., np.newaxis], len(trend), axis=2)
    for observed, F in zip(y, design, strict=True):
        RF = F @ R
        f, q = F @ a, F @ RF + 1
        m, C = (a, R) if np.isnan(observed) else (a + RF * ((observed - f) / q), R - RF[:, np.newaxis] * RF / q)
        yield f, q, m, C
        a, R = m.copy(), C.copy()
        a[0] += a[1]  # G adds growth to level
        R[0] += R[1]
        R[:, 0] += R[:, 1]
        R *= inflation


def _discount_matrix(terms: int, trend: Floats, regression: Floats) -> Floats:
    D = np.ones((terms, terms, len(trend)))
    D[:TREND_TERMS, :TREND_TERMS] = trend
    D[TREND_TERMS:, TREND_TERMS:] = regression
    return D


def _prior_s(y: Floats) -> float:
    return float(np.nanvar(y, ddof=1)) / 2

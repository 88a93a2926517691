"""Each predictor's future, if it returns to its long-term mean at its own pace.

    x[t] = mean + AR(1) + yearly scatter

The pace and the share of scatter are averaged over a grid. One Cholesky factor, with the known years first, gives each
cell both its likelihood and the distribution of the unknown years.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.random import Generator
from scipy.linalg import solve_triangular

from recruitment_core.common.intervals import Floats

_CELLS = list(product((0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9, 0.95, 0.99), (0, 0.3, 0.6)))
_ANY_MEAN = 1e4  # a variance so large that the mean has a flat prior


@dataclass(frozen=True, eq=False)
class Course:
    """A predictor in each year, known or not: what is `expected`, and a `factor` of the covariance about that."""

    expected: Floats
    factor: Floats


def expected_course(values: Floats) -> Course:
    """NaN is not known. The latest few are remembered, since every move of a slider checks its option against them."""
    return _course(values.astype(float).tobytes())


@lru_cache(maxsize=32)
def _course(packed: bytes) -> Course:
    values = np.frombuffer(packed)
    known, unknown = np.flatnonzero(~np.isnan(values)), np.flatnonzero(np.isnan(values))
    order, count, centre = np.append(known, unknown), len(known), values[known].mean()
    apart, logs, means, covariances = np.abs(order[:, None] - order), [], [], []
    for pace, scatter in _CELLS:
        lower = np.linalg.cholesky((1 - scatter) * pace**apart + scatter * (apart == 0) + _ANY_MEAN)
        shocks = solve_triangular(lower[:count, :count], values[known] - centre, lower=True)
        variance = shocks @ shocks / (count - 1)
        logs.append(-np.log(lower.diagonal()[:count]).sum() - (count - 1) / 2 * np.log(variance))
        means.append(lower[count:, :count] @ shocks)
        covariances.append(variance * lower[count:, count:] @ lower[count:, count:].T)
    weights = np.exp(np.array(logs) - max(logs))
    weights /= weights.sum()
    mean = weights @ means
    spread = np.array(means) - mean
    covariance = np.tensordot(weights, covariances, 1) + spread.T * weights @ spread
    expected, factor = values.copy(), np.zeros((len(values), len(values)))
    expected[unknown], factor[np.ix_(unknown, unknown)] = centre + mean, np.linalg.cholesky(covariance)
    return Course(expected, factor)


def draw_departures(courses: list[Course], past: Floats, effects: Floats, random: Generator) -> Floats:
    """What the predictors' departures from their courses add to log recruits, by year and path.

    Their shocks go together as their yearly steps did in the `past`.
    """
    if not courses:
        return np.zeros((1, effects.shape[1]))
    steps = np.diff(past, axis=0)
    steps /= np.sqrt((steps**2).sum(axis=0))
    sizes, directions = np.linalg.eigh(steps.T @ steps)
    mixing = directions * np.sqrt(sizes.clip(min=0)) @ directions.T
    unknown = np.flatnonzero(np.any([course.factor.diagonal() for course in courses], axis=0))
    shocks = mixing @ random.standard_normal((len(unknown), *effects.shape))
    return np.asarray(
        sum(course.factor[:, unknown] @ shocks[:, index] * effects[index] for index, course in enumerate(courses))
    )

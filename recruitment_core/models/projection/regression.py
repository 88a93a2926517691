"""Draw from many rival regressions at once, whose errors come in runs and are seen through a noisy survey.

    response = design @ coefficients + runs + scatter

The coefficients have flat priors, so the likelihood is that of the contrasts which they cannot explain. One
eigendecomposition for each kind of run gives it for every response and every size of the two errors.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.linalg import toeplitz

from recruitment_core.common.intervals import Floats, Whole

SCATTERS = np.linspace(0.07, 1.6, 20) ** 2
"""The SDs that are tried where the scatter's is not known."""

_DECADE = 10
_SHOCKS = np.geomspace(0.005, 2.5, 36)


@dataclass(frozen=True, eq=False)
class Errors:
    """What is known of the errors beforehand.

    Attributes:
        roots: The two roots of each kind of run. With a second root of 0 it is AR(1), and otherwise it is smoother.
        scatters: The SDs that the scatter may have.
        shares: Each row's variance of scatter, as a multiple of that.
        wander: The prior SD of the size of the runs' change over a decade.
        surprise: Shocks after the last row may be larger, by a factor whose log is half-normal with this SD.
    """

    roots: Sequence[tuple[float, float]]
    scatters: Floats
    shares: Floats
    wander: float
    surprise: float = 0


@dataclass(frozen=True, eq=False)
class Drawn:
    """The last axis of each array is the paths.

    Attributes:
        response: Which response each path took.
        runs: In every year, seen or not.
        scatter_sd: The size of the scatter.
        correlations: Of the runs, at each lag from 0.
    """

    response: Whole
    coefficients: Floats
    runs: Floats
    scatter_sd: Floats
    correlations: Floats


def draw_regressions(
    responses: Floats,
    prior: Floats,
    design: Floats,
    errors: Errors,
    *,
    places: Whole,
    years: int,
    paths: int,
    random: Generator,
) -> Drawn:
    """`responses` has a column for each rival, whose weight is `prior`. Its rows lie at `places` among the years."""
    spread = np.sqrt(errors.shares)[:, np.newaxis]
    contrasts = np.linalg.svd(design / spread)[0][:, design.shape[1] :] / spread
    covariances = [_covariances(*roots, years) for roots in errors.roots]
    bases, variances, logs = [], [], []
    for roots, covariance in zip(errors.roots, covariances, strict=True):
        values, vectors = np.linalg.eigh(contrasts.T @ covariance[np.abs(places[:, None] - places)] @ contrasts)
        bases.append(contrasts @ vectors)
        variances.append(_SHOCKS[:, None, None] ** 2 * values + errors.scatters[:, None] ** 2)
        deviance = (1 / variances[-1]) @ (bases[-1].T @ responses) ** 2 + np.log(variances[-1]).sum(-1, keepdims=True)
        logs.append(_log_prior(roots, errors)[..., None] + np.log(prior) - deviance / 2)
    kind, shock, size, response = _choose(np.array(logs), paths, random)

    # Errors drawn from their priors are moved by what it takes to fit the data (Matheron's rule).
    shock_sd, scatter_sd = _SHOCKS[shock], errors.scatters[size]
    scatter = random.standard_normal((len(places), paths)) * spread * scatter_sd
    surprise = np.exp(errors.surprise * np.abs(random.standard_normal(paths)))
    runs = random.standard_normal((years, paths)) * shock_sd
    runs[places[-1] + 1 :] *= surprise
    for index in np.unique(kind):
        own, covariance = np.flatnonzero(kind == index), toeplitz(covariances[index])
        free = np.linalg.cholesky(covariance) @ runs[:, own]
        missed = bases[index].T @ (responses[:, response[own]] - free[places] - scatter[:, own])
        pull = bases[index] @ (missed / variances[index][shock[own], size[own]].T)
        runs[:, own] = free + covariance[:, places] @ pull * shock_sd[own] ** 2
        scatter[:, own] += pull * (spread * scatter_sd[own]) ** 2
    coefficients = np.linalg.pinv(design) @ (responses[:, response] - runs[places] - scatter)
    correlations = np.array([covariance / covariance[0] for covariance in covariances]).T[:, kind]
    return Drawn(response, coefficients, runs, scatter_sd, correlations)


def _covariances(first: float, second: float, years: int) -> Floats:
    """At each lag, of an AR(2) process with these distinct roots and shocks of variance 1."""
    lags = np.arange(1, years + 1)
    if not second:
        return np.asarray(first ** (lags - 1) / (1 - first**2))
    return np.asarray(
        (first**lags / (1 - first**2) - second**lags / (1 - second**2)) / ((first - second) * (1 - first * second))
    )


def _log_prior(roots: tuple[float, float], errors: Errors) -> Floats:
    """Half-normal on the SDs of the change in a decade and of the scatter, each weighted by its step in the grid."""
    now, *_, later = _covariances(*roots, _DECADE + 1)
    changes, scatters = _SHOCKS * np.sqrt(2 * (now - later)) / errors.wander, errors.scatters
    steps = np.gradient(scatters) if len(scatters) > 1 else np.ones(1)
    return np.asarray((np.log(changes) - changes**2 / 2)[:, None] + np.log(steps) - scatters**2 / 2)


def _choose(logs: Floats, paths: int, random: Generator) -> tuple[Whole, ...]:
    """A cell for each path, by systematic sampling and then in a random order."""
    total = np.exp((logs - logs.max()).clip(min=-50)).cumsum()
    cells = np.searchsorted(total, (np.arange(paths) + random.random()) / paths * total[-1])
    return tuple(np.unravel_index(random.permutation(cells), logs.shape))

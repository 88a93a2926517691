"""Many small models of one series, and what each forecasts for one year class.

In each, log recruits less a curve of the spawners are a Gaussian process over the years (Rasmussen and Williams 2006,
chapter 2), with a scale that is integrated out. One Cholesky factor gives the forecast and all the past misses.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from recruitment_core.common.intervals import Floats

RUNS = (*((root, 0, 0) for root in (-0.3, 0, 0.3, 0.55, 0.75, 0.9)), (0.7, 0.5, 0), (0.4, 0, 1), (0.7, 0, 1))
"""How good years run together: the AR root, the share of white noise, and 1 for a double root, which is smoother."""

DRIFTS = (0, 0.03, 0.2)
"""The yearly variance of a wandering level, as a share of the noise."""

CURVES = ((-0.25, 0), (0, 0), (0.25, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (1, 1.5), (1, 2), (0.5, 0.5), (0.5, 1))
"""(g, b) of g log S - b S, with the spawners S as a share of their mean. With g = 1 it is Ricker's curve."""

GROWTHS = (0, 0.6)
"""The slope on the last year's change in log spawners, since a growing stock has had good year classes."""

EFFECTS = {(0, 0.3): 0.2, (0, 1.5): 0.2, (0.15, 6): 0.25, (0.4, 1.5): 0.25, (1.2, 0.3): 0.1}
"""The prior weight of each pair of prior SDs, in units of the noise: that of each standardised predictor's effect, and
that of a count of young fish."""

_MEMORY = 0.95
_VAGUE = 100
_FREE_SLOPE = 0.03
_MOST_CROWDED = 6
_USUAL_SCALE = 0.3
_FURTHEST = 4
_CORNER = 1e15
_OFFSETS = np.array([(1, -g, b, -growth) for (g, b), growth in product(CURVES, GROWTHS)]).T


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known for one forecast. Each array has a row for every past year class, and all but `logs` have a last
    one for the year class to forecast.

    Attributes:
        logs: Log recruits.
        spawners: Columns of log spawners and their change in a year, or None.
        conditions: A column for each predictor, with NaN in past years that lack it.
        young: The same for log counts of young fish.
    """

    years: NDArray[np.int64]
    logs: Floats
    spawners: Floats | None
    conditions: Floats
    young: Floats


@dataclass(frozen=True, eq=False)
class Members:
    """The axes are the sizes of effect, RUNS, DRIFTS, CURVES and GROWTHS; with no spawners the last two have one place.

    `fit` is the log likelihood of the member's past forecasts at the same lead, in which old years count for less.
    """

    centre: Floats
    variance: Floats
    fit: Floats
    log_prior: Floats


def fit_members(known: Evidence) -> Members:
    years, n = known.years, len(known.logs)
    base, offsets, slopes = _curves(known)
    effects, log_prior = _effects(known)
    covariance = (effects + _VAGUE + _FREE_SLOPE * np.outer(slopes, slopes))[:, np.newaxis] + _noise(years)

    # Bordering the covariance with the columns makes their whitened values part of its factor.
    width = base.shape[1]
    bordered = np.zeros((*covariance.shape[:2], n + 1 + width, n + 1 + width))
    bordered[..., : n + 1, : n + 1] = covariance
    bordered[..., n + 1 :, :] = np.hstack([base.T, _CORNER * np.eye(width)])
    factor = np.linalg.cholesky(bordered)
    whitened = factor[..., n + 1 :, :n].mT

    # A year's miss is the part of its row that came too late for its forecast. The first year only sets the level.
    counted = np.searchsorted(years, years[1:] - (years[-1] - years[-2]), side="right").clip(min=1)
    unseen = factor[..., 1 : n + 1, : n + 1] * (np.arange(n + 1) >= counted[:, np.newaxis])
    spreads = np.einsum("...ij,...ij->...i", unseen, unseen)
    misses = unseen[..., :-1, :n] @ whitened
    weights: Floats = np.power(_MEMORY, np.arange(n - 1)[::-1])
    freedom = weights.sum() + 1

    def squares(rows: Floats, row_weights: Floats) -> Floats:
        products = (rows * row_weights[..., np.newaxis]).mT @ rows
        return np.asarray(((products @ offsets) * offsets).sum(axis=-2) + _USUAL_SCALE**2)

    centre = known.logs.mean() + ((factor[..., n : n + 1, :n] @ whitened)[..., 0, :] - base[-1]) @ offsets
    variance = spreads[..., -1:] * squares(whitened[..., 1:, :], weights) / (freedom - 2)
    fit = -(np.log(spreads[..., :-1]) @ weights)[..., np.newaxis] / 2
    fit = fit - freedom / 2 * np.log(squares(misses, weights / spreads[..., :-1]))
    shape = (len(effects), len(RUNS), len(DRIFTS), *((1, 1) if known.spawners is None else (len(CURVES), len(GROWTHS))))
    return Members(
        centre.reshape(shape), variance.reshape(shape), fit.reshape(shape), log_prior.reshape(-1, 1, 1, 1, 1)
    )


def _curves(known: Evidence) -> tuple[Floats, Floats, Floats]:
    """Centred columns; the multiples of them that make each member's response; and centred log spawners."""
    logs = np.append(known.logs - known.logs.mean(), 0)
    if known.spawners is None:
        return logs[:, np.newaxis], np.ones((1, 1)), np.zeros(len(logs))
    log_spawners, growth = known.spawners.T
    spawners = np.exp(log_spawners - log_spawners[:-1].max())
    columns = np.column_stack([logs, log_spawners, (spawners / spawners[:-1].mean()).clip(max=_MOST_CROWDED), growth])
    columns -= columns[:-1].mean(axis=0)
    return columns, _OFFSETS, columns[:, 1]


def _effects(known: Evidence) -> tuple[Floats, Floats]:
    """A covariance for each pair of sizes of effect, and its log prior weight."""
    weights: dict[tuple[float, float], float] = defaultdict(float)
    for (usual, young), weight in EFFECTS.items():
        weights[usual * bool(known.conditions.size), young * bool(known.young.size)] += weight
    parts = [_linear(known.conditions, _FURTHEST), _linear(known.young, np.inf)]
    return np.tensordot(np.square(list(weights)), parts, axes=1), np.log(list(weights.values()))


def _linear(columns: Floats, furthest: float) -> Floats:
    """Of effects that are straight out to `furthest` standard deviations. That of a missing value counts as noise."""
    past = columns[:-1]
    scaled = ((columns - np.nanmean(past, axis=0)) / np.nanstd(past, axis=0)).clip(-furthest, furthest)
    present = np.nan_to_num(scaled)
    return np.asarray(present @ present.T + np.diag(np.isnan(scaled).sum(axis=1)))


def _noise(years: NDArray[np.int64]) -> Floats:
    """A covariance for each of RUNS and DRIFTS."""
    since = years - years[0]
    runs = _correlations(int(since[-1]))[:, np.abs(since[:, np.newaxis] - since)]
    drifts = np.multiply.outer(DRIFTS, np.minimum.outer(since, since))
    return np.asarray(runs[:, np.newaxis] + drifts).reshape(-1, len(years), len(years))


@lru_cache(maxsize=128)
def _correlations(furthest: int) -> Floats:
    lags, (root, white, double) = np.arange(furthest + 1), np.array(RUNS).T[..., np.newaxis]
    return np.asarray(
        (1 - white) * root**lags * (1 + double * lags * (1 - root**2) / (1 + root**2)) + white * (lags == 0)
    )

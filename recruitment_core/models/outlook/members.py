"""Many small models of one series, and what each forecasts for one year class.

In each, log recruits less a curve of the spawners are a Gaussian process over the years, with a scale that is
integrated out. One Cholesky factor gives the forecast and all the past misses.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from recruitment_core.common.intervals import Floats, Whole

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
class Known:
    """What is known for one forecast. Each array has a row for every past year class, and all but `logs` have a last
    one for the year class to forecast.

    Attributes:
        logs: Log recruits.
        spawners: Columns of log spawners and their change in a year, or None.
        conditions: A column for each predictor, with NaN in past years that lack it.
        young: The same for log counts of young fish.
    """

    years: Whole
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


def fit_members(known: Known) -> Members:
    years, n = known.years, len(known.logs)
    base, offsets, slopes = _curves(known)
    effects, log_prior = _effects(known)
    factor, whitened = _factorise(effects + _VAGUE + _FREE_SLOPE * np.outer(slopes, slopes), _noise(years), base)
    spreads, misses = _at_the_lead(years, factor, whitened)
    weights: Floats = np.power(_MEMORY, np.arange(n - 1)[::-1])
    freedom = weights.sum() + 1

    def squares(rows: Floats, row_weights: Floats) -> Floats:
        products = (rows * row_weights[..., np.newaxis]).mT @ rows
        return np.asarray(((products @ offsets) * offsets).sum(axis=-2) + _USUAL_SCALE**2)

    # The first year only sets the level, so it counts towards neither the scale nor the fit.
    centre = known.logs.mean() + ((factor[..., n:, :n] @ whitened[..., :n, :])[..., 0, :] - base[n]) @ offsets
    variance = spreads[..., -1:] * squares(whitened[..., 1:n, :], weights) / (freedom - 2)
    fit = -(np.log(spreads[..., :-1]) @ weights)[..., np.newaxis] / 2
    fit = fit - freedom / 2 * np.log(squares(misses[..., :-1, :], weights / spreads[..., :-1]))
    curves = (1, 1) if known.spawners is None else (len(CURVES), len(GROWTHS))
    shape = len(effects), len(RUNS), len(DRIFTS), *curves
    centre, variance, fit = (part.reshape(shape) for part in (centre, variance, fit))
    return Members(centre, variance, fit, log_prior.reshape(-1, 1, 1, 1, 1))


def _factorise(effects: Floats, noises: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """The Cholesky factor of each sum of the two covariances, and the columns whitened by it.

    NumPy cannot solve a stack of triangles, but bordering a covariance with the columns puts the answer in its factor.
    """
    size, width = columns.shape
    room = (0, 0), (0, width), (0, width)
    border = np.pad(effects, room)
    border[:, size:] = np.hstack([columns.T, _CORNER * np.eye(width)])
    factor = np.asarray(np.linalg.cholesky(border[:, np.newaxis] + np.pad(noises, room)), dtype=float)
    return factor[..., :size, :size], factor[..., size:, :size].mT


def _at_the_lead(years: Whole, factor: Floats, whitened: Floats) -> tuple[Floats, Floats]:
    """For each year but the first, forecast from as far back as the last one is: its variance, and each column's miss.

    The miss is the part of that year's row of the factor that came too late for its forecast.
    """
    rows = np.arange(1, len(years))[:, np.newaxis]
    counted = np.searchsorted(years, years[rows] - (years[-1] - years[-2]), side="right").clip(min=1)
    places = (rows - np.arange((rows - counted).max() + 1)).clip(min=0)
    unseen = factor[..., rows, places] * (places >= counted)
    return (unseen**2).sum(axis=-1), np.einsum("...rp,...rpc->...rc", unseen, whitened[..., places, :])


def _curves(known: Known) -> tuple[Floats, Floats, Floats]:
    """Centred columns; the multiples of them that make each member's response; and centred log spawners."""
    logs = np.append(known.logs - known.logs.mean(), 0)
    if known.spawners is None:
        return logs[:, np.newaxis], np.ones((1, 1)), np.zeros(len(logs))
    log_spawners, growth = known.spawners.T
    spawners = np.exp(log_spawners - log_spawners[:-1].max())
    columns = np.column_stack([logs, log_spawners, (spawners / spawners[:-1].mean()).clip(max=_MOST_CROWDED), growth])
    columns -= columns[:-1].mean(axis=0)
    return columns, _OFFSETS, columns[:, 1]


def _effects(known: Known) -> tuple[Floats, Floats]:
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


def _noise(years: Whole) -> Floats:
    """A covariance for each of RUNS and DRIFTS."""
    since = years - years[0]
    runs = _correlations(int(since[-1])).take(np.abs(since[:, np.newaxis] - since), axis=1)
    drifts = np.multiply.outer(DRIFTS, np.minimum.outer(since, since))
    return np.asarray(runs[:, np.newaxis] + drifts).reshape(-1, len(years), len(years))


@lru_cache(maxsize=128)
def _correlations(furthest: int) -> Floats:
    lags, (root, white, double) = np.arange(furthest + 1), np.array(RUNS).T[..., np.newaxis]
    return np.asarray(
        (1 - white) * root**lags * (1 + double * lags * (1 - root**2) / (1 + root**2)) + white * (lags == 0)
    )

"""Recruits that a model assumed: they repeat one value, or lie on a smooth curve of the spawners.

Both are judged by odds. A value that is foretold to within w, where recruits scatter by s, is s / w times as likely to
have been worked out as to have been observed. The logarithms of those odds add up along a run of years.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats, Mask, Whole
from recruitment_core.data.tables.rounding import rounding

REPEATED, ON_A_CURVE = "repeat one value", "lie on a smooth curve of the spawners"

_ODDS_OF_A_REPEAT, _ODDS_OF_A_CURVE = np.log(2_000), np.log(150)
_LEAST_SCATTER, _MOST_SCATTER = 0.2, 0.5
_UNUSUAL = np.log(300)  # against a lag, and again against a curve of no name
_LAGS = 7
_CLOSENESS = np.array([2e-5, 2e-3])  # for the very curve, and for one that is only like it
_WORST_MISS = 4.0  # standard deviations
_TOLL = 1.0  # a year joins a run only if it adds this much to the log odds
_VAGUE = 100.0  # the variance of each coefficient before any year is seen
_LONGEST = 1000


@dataclass(frozen=True, eq=False)
class Assumed:
    rows: Mask
    reason: str


def assumed_recruits(recruits: Floats, spawners: Floats | None, years: Floats | None) -> list[Assumed]:
    """For one series, in order of time."""
    counted = np.flatnonzero(recruits > 0)
    if not 3 <= len(counted) <= _LONGEST:
        return []
    values, errors = recruits[counted], rounding(recruits)[counted] / recruits[counted]
    scatter = min(float(np.sqrt(np.mean(np.diff(np.log(values)) ** 2) / 2)), _MOST_SCATTER)
    repeated, curved = np.zeros((2, len(recruits)), dtype=bool)
    for run in _repeats(values, errors, scatter or _MOST_SCATTER, np.flatnonzero(~np.isnan(recruits)), counted):
        repeated[counted[run]] = years is not None or run.stop - run.start == len(values)
    rest = ~repeated[counted]
    if spawners is not None and rest.sum() > 3:
        parents = _parents(spawners, years)[:, :, counted[rest]]
        curved[counted[rest]] = _on_a_curve(values[rest], errors[rest], parents, max(scatter, _LEAST_SCATTER))
        # Where a curve is flat, it repeats its value.
        stretch = np.cumsum(~(repeated | curved))
        curved |= repeated & np.isin(stretch, stretch[curved])
        repeated &= ~curved
    return [Assumed(rows, why) for rows, why in ((repeated, REPEATED), (curved, ON_A_CURVE)) if rows.any()]


def _repeats(values: Floats, errors: Floats, scatter: float, known: Whole, counted: Whole) -> Iterator[slice]:
    starts = np.flatnonzero(np.r_[True, (np.diff(values) != 0) | (np.diff(np.searchsorted(known, counted)) > 1), True])
    for place in np.flatnonzero(np.diff(starts) > 1):
        start, stop = starts[place : place + 2].tolist()
        others = values[values != values[start]]
        if len(others) and values[start] < others.min() and values[start] < np.median(others) / 3:
            continue  # one fish in the same effort, or what stands in for a zero
        # Where other values are tied too, the counts are coarser than their digits.
        _, ties = np.unique(values[starts[:-1]], return_counts=True)
        tied = (ties * (ties - 1)).sum() / max(ties.sum() * (ties.sum() - 1), 1)
        chance = max(2 * errors[start] / (scatter * np.sqrt(2 * np.pi)), tied, 1e-9)
        at_an_end = start == 0 or stop == len(values)
        odds = -(stop - start - 1) * np.log(chance) - (0 if at_an_end else np.log(len(values)))
        if odds > _ODDS_OF_A_REPEAT and (at_an_end or stop - start > 2):
            yield slice(start, stop)


def _parents(spawners: Floats, years: Floats | None) -> Floats:
    """The spawners and their rounding at each lag, since the rows may be calendar years that nobody has paired."""
    both = np.where(spawners > 0, [spawners, rounding(spawners)], np.nan)
    if years is None:
        return both[:, None]
    wanted = years - np.arange(_LAGS)[:, None]
    places = np.searchsorted(years, wanted)
    return np.where(years[places] == wanted, both[:, places], np.nan)


def _on_a_curve(recruits: Floats, errors: Floats, parents: Floats, scatter: float) -> Mask:
    """The best run from each end. Each curve is linear in its coefficients, so recursive least squares foretells each
    year from those before it in the run. Every curve, lag, closeness and end is followed at once, until all miss."""
    found = np.zeros(len(recruits), dtype=bool)
    lags = np.flatnonzero((parents[0] > 0).sum(axis=1) > 3)
    spawners, rounded = parents[:, lags]
    if not len(spawners):
        return found
    y, terms, per_log = _curves(recruits, spawners)
    slope = np.clip(1.5 * np.abs(np.log(recruits / recruits.max())) + 0.3, None, 1)  # a curve is flat near its top
    variance = (errors**2 + (slope * rounded / spawners) ** 2) / 3 + _CLOSENESS[:, None, None, None] ** 2
    # The axes are: end, closeness, curve, lag and year.
    y, per_log, variance = (
        np.stack([one, one[..., ::-1]]) for one in np.broadcast_arrays(y, per_log, variance * per_log**2)
    )
    terms = np.stack([terms, terms[..., ::-1, :]])[:, None]
    usable = np.isfinite(variance)
    y, terms, variance = np.nan_to_num(y), np.nan_to_num(terms), np.where(usable, variance, np.inf)
    shape, size = y.shape[:-1], terms.shape[-1]
    coefficients, covariance = np.zeros((*shape, size)), np.tile(_VAGUE * np.eye(size), (*shape, 1, 1))
    odds, alive = np.zeros(y.shape), np.ones(shape, dtype=bool)
    for step in range(len(recruits)):
        x, here = terms[..., step, :], usable[..., step]
        lean = (covariance * x[..., None, :]).sum(axis=-1)
        spread = np.abs((lean * x).sum(axis=-1)) + variance[..., step]
        miss = y[..., step] - (coefficients * x).sum(axis=-1)
        width = np.sqrt(spread) / per_log[..., step]
        alive &= miss**2 / spread < _WORST_MISS**2
        gain = np.log(np.maximum(scatter / width, 1)) - miss**2 / spread / 2 - _TOLL * (width < scatter)
        odds[..., step] = np.where(alive, np.where(here, gain - 1e-6, 0), -np.inf)
        if not alive.any():
            break
        coefficients += lean * (miss / spread)[..., None]
        covariance -= lean[..., :, None] * lean[..., None, :] / spread[..., None, None]
    odds[..., 0] -= _UNUSUAL * (np.array([[0], [0], [1], [1]]) + (lags > 0))
    for end, totals in enumerate(odds.cumsum(axis=-1)):
        *best, last = np.unravel_index(totals.argmax(), totals.shape)
        run = (recruits[::-1] if end else recruits)[: last + 1]
        if totals.max() > _ODDS_OF_A_CURVE and len(set(run)) > 2:  # ties have been judged already
            (found[::-1] if end else found)[: last + 1] |= usable[end][tuple(best)][: last + 1]
    return found


def _curves(recruits: Floats, spawners: Floats) -> tuple[Floats, Floats, Floats]:
    """By curve, lag and year: what is foretold, the terms that foretell it, and its change per unit of log recruits.

    The curves are Beverton-Holt's, Ricker's, any that is a cubic in logarithms, and a quadratic times a factor that
    changes steadily, as a bias adjustment does. A constant factor is part of each.
    """
    r = np.broadcast_to(recruits / np.median(recruits), spawners.shape)
    s = spawners / np.nanmedian(spawners)
    x, one, none = np.log(s), np.ones_like(s), np.zeros_like(s)
    time = one * np.linspace(-1, 1, len(recruits))
    terms = [[one, 1 / s, none, none], [one, s, none, none], [one, x, x**2, x**3], [one, x, x**2, time]]
    foretold = np.array([1 / r, np.log(r / s), np.log(r), np.log(r)])
    return foretold, np.moveaxis(np.array(terms), 1, -1), np.array([1 / r, one, one, one])

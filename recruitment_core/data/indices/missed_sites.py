"""What the usual sites that a year missed would have caught, from a quasi-Poisson fit of year × site.

The sites' effects come from the other years within ten, and the year's level from the sites that it did fish. Cutting
each of those other years down to the same sites shows how wrong that can be.

An array of `catches` holds summed rates by year, site and series, and one of `tows` their number by year and site.
"""

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Question
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.indices.cells import Cells, ratio
from recruitment_core.data.indices.estimators import Estimate

NO_SITE = "The site-adjusted index needs the site of each tow or set. Which column names it?"

_REACH = 10
_MUCH = 0.1
_FEWEST_TRIALS = 2
_MOST_ROUNDS, _SETTLED = 200, 1e-12

_RESTS_ON_FIT = "Sites that were missed make up over a tenth of the index in {}. Those years are marked as filled."
_NO_ERROR = "Too little was caught to judge the sites that were missed in {}, so there is no standard error."
_UNCOMPARED = "The sites of {} cannot be compared with any usual ones, so the plain mean stands."


class MissedSites:
    """The tows that stand in for them, for each cell and series.

    `_errors` has, for each year of each unit, what the missed sites caught in each nearby year over what this method
    would have given them.
    """

    def __init__(self, samples: pd.DataFrame, rates: Floats, cells: Cells) -> None:
        if "site" not in samples or samples["site"].isna().all():
            raise Question(NO_SITE, "site", "COLUMN")
        self._cells = cells
        self._tows, self._sums, self._squares = np.zeros((3, len(cells.index), rates.shape[1]))
        self._errors = np.full((len(cells.years), 2 * _REACH, rates.shape[1]), np.nan)
        self._compared = np.zeros((len(cells.years), rates.shape[1]), bool)
        alike: dict[bytes, list[int]] = {}
        for column, unknown in enumerate(np.isnan(rates).T):
            alike.setdefault(unknown.tobytes(), []).append(column)
        sites, units = pd.factorize(samples["site"])[0], cells.units[cells.of_sample // len(cells.span)]
        for columns in alike.values():
            known = ~np.isnan(rates[:, columns[0]]) & (sites >= 0)
            for unit in np.unique(units[known]):
                own = known & (units == unit)
                self._fit_unit(cells.of_sample[own], sites[own], rates[np.ix_(own, columns)], columns)

    def added_to(self, fished: Estimate) -> Estimate:
        """What each cell would have given if it were complete. One that is complete stays as it is."""
        n, own, lacks = fished.n, np.nan_to_num(fished.mean), self._tows > 0
        count = n + self._tows
        mean = ratio(n * own + self._sums, count)
        squares = np.nan_to_num(fished.variance) * n * (n - 1) + n * own**2 + self._squares
        variance = ratio(np.maximum(squares - count * mean**2, 0), count * (count - 1), np.nan)
        return Estimate(np.where(lacks, mean, fished.mean), np.where(lacks, variance, fished.variance), count)

    def effect_on(self, value: Floats, shares: Floats, found: Estimate) -> tuple[Floats, Mask, dict[str, Mask]]:
        """By year: the variance that they add, whether much rests on them, and the years that each doubt is about."""
        of_tows, fitted = (self._cells.weighted(shares, ratio(one, found.n)) for one in (self._tows, self._sums))
        of_value, known = ratio(fitted, value), ~np.isnan(value)
        with np.errstate(divide="ignore"):
            misses = np.log1p(of_value[:, None] * (self._errors - 1))
        tried = np.isfinite(misses) & (value > 0)[:, None]
        trials = tried.sum(axis=1)
        mean_square = ratio((np.where(tried, misses, 0) ** 2).sum(axis=1), trials * (trials >= _FEWEST_TRIALS), np.nan)
        variance = np.where(of_tows > 0, value**2 * np.expm1(mean_square), 0)  # as for a lognormal
        much = known & (np.maximum(of_tows, of_value) > _MUCH)
        doubts = {_RESTS_ON_FIT: much, _NO_ERROR: known & np.isnan(variance), _UNCOMPARED: known & ~self._compared}
        return variance, much, doubts

    def _fit_unit(self, cells: np.ndarray, sites: np.ndarray, rates: Floats, columns: list[int]) -> None:
        """A site is known by its name within its stratum."""
        span, strata = len(self._cells.span), len(self._cells.units)
        stratum, year = np.divmod(cells, span)
        places, place = np.unique(sites * strata + stratum, return_inverse=True)
        # A site of one year says nothing of the others, and a random survey has thousands.
        again = np.bincount(np.unique(place * span + year) // span) >= min(2, len(np.unique(year)) / 2)
        years, kept = np.unique(year), again[place]
        at = np.searchsorted(years, year[kept]), (np.cumsum(again) - 1)[place[kept]]
        tows, catches = np.zeros((len(years), again.sum())), np.zeros((len(years), again.sum(), len(columns)))
        np.add.at(tows, at, 1)
        np.add.at(catches, at, rates[kept])
        for position, one in enumerate(years):
            others = np.flatnonzero((np.abs(years - one) <= _REACH) & (years != one))
            if (seen := tows[others].any(axis=0)).any():
                part = np.ix_(np.append(position, others), seen)
                self._fit_year(places[again][seen] % strata * span + one, tows[part], catches[part], columns)

    def _fit_year(self, cells: np.ndarray, tows: Floats, catches: Floats, columns: list[int]) -> None:
        """The year comes first in `tows` and `catches`, and `cells` has each site's cell in it."""
        fished, usual, year = tows[0] > 0, 2 * (tows > 0).sum(axis=0) >= len(tows), self._cells.year[cells[0]]
        self._compared[year, columns] = fished.any() and usual.any()
        if not ((missed := usual & ~fished).any() and fished.any()):
            return
        prior = _prior(tows[1:], catches[1:])
        levels, effects = fit_effects(tows[1:], catches[1:], prior)
        fit = effects * ratio(catches[0].sum(axis=0), tows[0] @ effects)
        expected = tows[0, :, None] * fit
        dispersion = ratio(((catches[0] - expected) ** 2).sum(axis=0), expected.sum(axis=0))
        visits, at = round(tows[0, fished].mean()), np.ix_(cells[missed], columns)
        np.add.at(self._tows, at, visits)
        np.add.at(self._sums, at, visits * fit[missed])
        np.add.at(self._squares, at, visits * fit[missed] * (fit[missed] + dispersion))
        came, given = (
            _trial_levels(tows[1:, part], catches[1:, part], levels, prior[part]) for part in (missed, fished)
        )
        self._errors[year][: len(levels), columns] = ratio(came, given, np.nan)


def fit_effects(tows: Floats, catches: Floats, prior: Floats) -> tuple[Floats, Floats]:
    """Each year's level and each site's effect, by iterative proportional fitting.

    Each site is given its `prior` catch at the average rate. With none, this is the Poisson fit by maximum likelihood.
    """
    by_year, by_site, effects = catches.sum(axis=1), catches.sum(axis=0) + prior, np.ones(catches.shape[1:])
    for _ in range(_MOST_ROUNDS):
        levels = ratio(by_year, tows @ effects)
        before, effects = effects, ratio(by_site, tows.T @ levels + prior, 1)
        effects /= effects.mean(axis=0)
        if np.abs(effects - before).max() < _SETTLED:
            break
    return ratio(by_year, tows @ effects), effects


def _prior(tows: Floats, catches: Floats) -> Floats:
    """Half the smallest catch, for each site that has had an empty year, so that none is taken to be barren."""
    least = np.min(catches, axis=(0, 1), where=catches > 0, initial=np.inf)
    return np.asarray(
        np.where(np.isfinite(least), least / 2, 1) * ((catches == 0) & (tows[:, :, None] > 0)).any(axis=0)
    )


def _trial_levels(tows: Floats, catches: Floats, levels: Floats, prior: Floats) -> Floats:
    """Each year's level as these sites alone show it, with their effects taken from the remaining years."""
    expected = tows[:, :, None] * levels[:, None]
    effects = ratio(catches.sum(axis=0) - catches + prior, expected.sum(axis=0) - expected + prior, 1)
    return ratio(catches.sum(axis=1), (tows[:, :, None] * effects).sum(axis=1), np.nan)

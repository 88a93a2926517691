"""One series of spawners and one of recruits, for a stock or for a region of several spatial units."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from recruitment_core.common.intervals import Floats, Mask, Whole
from recruitment_core.models.shared.record import Record
from recruitment_core.models.target.survey_error import SurveyError

RECENT_COUNTS = 3
"""Recent spawners are the geometric mean of the counts in this many of the latest years."""

_MOST_ROUNDS, _SETTLED = 200, 1e-10


@dataclass(frozen=True, eq=False)
class Series:
    """Counts by year class, with their zeros, and NaN where there is none. Variances are of the surveys' logs.

    `years` is empty for a table without years.
    """

    years: Whole
    spawners: Floats
    recruits: Floats
    spawner_variances: Floats
    recruit_variances: Floats

    @property
    def fitted(self) -> Mask:
        """The year classes that a curve is fitted to."""
        return np.asarray((self.spawners > 0) & (self.recruits >= 0))

    @property
    def recent(self) -> Mask:
        """The latest counts of spawners, whether or not their recruits have been counted."""
        counted = self.spawners >= 0
        if not len(self.years):
            return np.zeros_like(counted)
        return np.asarray(counted & (self.years > self.years[counted].max() - RECENT_COUNTS))


def chosen_rows(record: Record, units: tuple[str, ...]) -> pd.DataFrame:
    """Those with a count of either series, in these units or else in all."""
    roles, rows = record.dataset.info.roles, record.rows
    kept = (rows[roles.spawners] >= 0) | (rows[roles.recruits] >= 0)
    if units:
        kept &= rows[roles.unit].isin(units)
    if roles.year:
        kept &= ~rows[roles.year].isin(record.selection.leave_out)
    return rows[kept]


def as_series(record: Record, rows: pd.DataFrame, errors: tuple[SurveyError, SurveyError]) -> Series:
    """A region is its mean unit in each year. Without years, each row is scaled to the mean unit."""
    roles = record.dataset.info.roles
    unit = pd.factorize(rows[roles.unit])[0] if roles.unit else np.zeros(len(rows), dtype=np.int64)
    years, year = np.unique(rows[roles.year].to_numpy(np.int64) if roles.year else unit[:0], return_inverse=True)
    made = []
    for code, error in zip((roles.spawners, roles.recruits), errors, strict=True):
        counts = rows[code].where(rows[code] >= 0).to_numpy(dtype=float)
        if roles.year:
            made.append(_yearly_means(counts, error.variances, unit, year))
        else:
            made.append((_scaled_to_mean_unit(counts, unit), error.variances))
    (spawners, spawner_variances), (recruits, recruit_variances) = made
    return Series(years, spawners, recruits, spawner_variances, recruit_variances)


def _yearly_means(counts: Floats, variances: Floats, unit: Whole, year: Whole) -> tuple[Floats, Floats]:
    """Each count is taken as its unit's size times its year's level, so a large unit's absence is not a poor year.

    Sizes and levels are found in turn (iterative proportional fitting). The units may share their survey's errors, as
    they do a vessel and its weather, so the mean is taken to be no surer than one of them.
    """
    years, counted = int(year.max()) + 1, ~np.isnan(counts)
    counts, variances, year, unit = counts[counted], variances[counted], year[counted], pd.factorize(unit[counted])[0]
    by_year, by_unit = np.bincount(year, counts, years), np.bincount(unit, counts)
    sizes = np.ones(len(by_unit))
    for _ in range(_MOST_ROUNDS):
        levels = _ratio(by_year, np.bincount(year, sizes[unit], years))
        before, sizes = sizes, np.nan_to_num(_ratio(by_unit, np.bincount(unit, np.nan_to_num(levels)[year])))
        sizes /= sizes.mean()
        if np.abs(sizes - before).max() < _SETTLED:
            break
    surveyed = np.bincount(year, sizes[unit], years)
    return _ratio(by_year, surveyed), _ratio(np.bincount(year, sizes[unit] * variances, years), surveyed)


def _scaled_to_mean_unit(counts: Floats, unit: Whole) -> Floats:
    sizes = pd.Series(counts).groupby(unit).mean().to_numpy()
    return np.asarray(counts * _ratio(np.nanmean(sizes), sizes)[unit])


def _ratio(above: ArrayLike, below: ArrayLike) -> Floats:
    """NaN where there is nothing to divide by."""
    return np.asarray(np.divide(above, below, out=np.full(np.shape(below), np.nan), where=np.greater(below, 0)))

"""The mixed model of log catch at age, fitted: strengths, and predictions of counts to come. terms.py states it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.strength import reml
from recruitment_core.data.indices.strength.classes import Classes, estimate, linked
from recruitment_core.data.indices.strength.counts import not_fitted
from recruitment_core.data.indices.strength.covariance import Covariance, Key, of_strengths, summing
from recruitment_core.data.indices.strength.remarks import remarks
from recruitment_core.data.indices.strength.terms import FULL, Model
from recruitment_core.data.indices.strength.usable import Series, left_out, reasons

_FEWEST_YEARS = 3
_LARGEST_CV = 100
_LEAST_SE_OF_ZEROS = 1.0
"""Zeros alone put no floor under a year class, so its error is at least this wide."""


@dataclass(frozen=True, eq=False)
class CohortFit:
    """`used` has the counts that were fitted, with their `year_class` and `departure`: the log catch less the usual
    level of that survey and age. A zero's departure is that of the value which stood in for it."""

    used: pd.DataFrame
    notes: tuple[Note, ...]
    variances: dict[Key, float]
    _model: Model
    _observed: reml.Observed
    _classes: Classes

    def strengths(self, survey: str, age: int) -> pd.DataFrame:
        """By year class: `log` strength on the scale of this series' log catch, its `se`, and the `n` counts used.

        The prior is flat, since a shrunken series would have runs of the prior's making. The error is relative to the
        other year classes.
        """
        classes, place = self._classes, self._places()
        caught = np.bincount(place, self.used["catch"].to_numpy() > 0) > 0
        columns = {
            "log": self._level(survey, age) + classes.flat,
            "se": np.where(caught, classes.se, np.maximum(classes.se, _LEAST_SE_OF_ZEROS)),
            "n": np.bincount(place),
        }
        return pd.DataFrame(columns, pd.Index(classes.years, name="year_class"))

    def predict(self, survey: str, age: int, year_class: int) -> tuple[float, float]:
        """The mean and SD of the log count that this survey will make of a year class at this age (kriging).

        A count that is already in is returned as it is, with no doubt beyond any standard error.
        """
        rows = self._rows(survey, age)
        covariance, factor, series, logs = _whitened(self)
        variances = np.array(list(self.variances.values()))
        across, own = covariance.with_count(variances, survey, age, year_class + age)
        across = scipy.linalg.solve_triangular(factor, across, lower=True, check_finite=False)
        lacking = np.eye(series.shape[1])[covariance.series[rows][0]] - across @ series
        through_levels = np.linalg.solve(series.T @ series, lacking)
        variance = own - across @ across + lacking @ through_levels + np.median(self._observed.given[rows])
        return float((across + series @ through_levels) @ logs), float(np.sqrt(max(variance, 1e-12)))

    def predict_strength(self, survey: str, age: int, year_class: int) -> tuple[float, float]:
        """The mean and SD of a year class's log strength on the scale of `strengths`, with the shrinking prior."""
        classes = self._classes
        years = np.append(classes.years, year_class)
        prior = of_strengths(self._model, self.variances, years, years)
        contrast = np.append(-classes.weights, 1)
        across = (prior @ contrast)[:-1]
        mean = self._level(survey, age) + classes.weights @ classes.flat + across @ classes.score
        variance = contrast @ prior @ contrast - across @ classes.information @ across
        return float(mean), float(np.sqrt(max(variance, 1e-12)))

    def _rows(self, survey: str, age: int) -> np.ndarray:
        rows = (self.used["survey"].to_numpy(object) == survey) & (self.used["age"].to_numpy() == age)
        if not rows.any():
            raise not_fitted(self.used, survey, age)
        return np.asarray(rows)

    def _places(self) -> np.ndarray:
        return np.searchsorted(self._classes.years, self.used["year_class"].to_numpy())

    def _level(self, survey: str, age: int) -> float:
        return _usual(self._observed, self._classes.flat[self._places()], self._rows(survey, age))


def fit_cohorts(
    counts: pd.DataFrame, keep: Series | None = None, start: CohortFit | None = None, *, model: Model = FULL
) -> CohortFit:
    """Fit tidy counts, or some of their rows.

    `keep` is a series to fit even if it is old or mostly zero. The search for the variances begins at those of `start`,
    unless that has seen a later year.
    """
    counts = counts.iloc[np.argsort(pd.factorize(counts["survey"])[0], kind="stable")]
    why = reasons(counts, keep)
    used, notes = counts[why == ""].reset_index(drop=True), left_out(counts, why)
    if used["year"].nunique() < _FEWEST_YEARS:
        raise YearclassError(
            f"Year classes cannot be compared on fewer than {_FEWEST_YEARS} years of usable counts. "
            + " ".join([*notes, "Give more years in which fish of single ages were caught."])
        )
    covariance = Covariance(used, model)
    known = start.variances if start and start.used["year"].max() <= used["year"].max() else {}
    first = np.array([known.get(key, term.median) for key, term in covariance.terms.items()])
    solution = reml.solve(covariance, _observed(used, covariance.series), model, first)
    variances, observed = dict(zip(covariance.keys, solution.variances.tolist(), strict=True)), solution.observed

    year_class = used["year"].to_numpy() - used["age"].to_numpy()
    years, place = np.unique(year_class, return_inverse=True)
    to_classes, groups = summing(place), linked(place, covariance.series)
    sums = to_classes @ solution.projection
    prior = of_strengths(model, variances, years, years)
    classes = estimate(years, to_classes @ sums.T, sums @ observed.logs, prior, groups)

    strength = (classes.flat - classes.weights @ classes.flat)[place]
    levels = [_usual(observed, strength, covariance.series == one) for one in range(covariance.series.max() + 1)]
    used = used.assign(year_class=year_class, departure=observed.logs - np.array(levels)[covariance.series])
    if not solution.converged:
        notes.insert(0, Note("The fit did not settle, so the strengths' errors are rough.", "unconverged"))
    said = remarks(used, years, groups, to_classes @ used["catch"].to_numpy() == 0)
    return CohortFit(used, (*said, *notes), variances, model, observed, classes)


def _observed(used: pd.DataFrame, series: np.ndarray) -> reml.Observed:
    """A count with no standard error takes the median CV of its series, if any there has one."""
    catch, se = used["catch"].to_numpy(float), used["se"].to_numpy(float)
    caught, known = catch > 0, (catch > 0) & (se > 0)
    least, given = np.zeros(len(used)), np.zeros(len(used))
    given[known] = np.log1p((np.minimum(se[known], _LARGEST_CV * catch[known]) / catch[known]) ** 2)
    for one in range(series.max() + 1):
        rows = series == one
        least[rows] = catch[rows & caught].min()
        if (rows & known).any():
            given[rows & ~known] = np.median(given[rows & known])
    zeros = np.flatnonzero(~caught)
    logs = np.log(np.where(caught, catch, least / 2))
    return reml.Observed(logs, given, np.full(len(zeros), 0.3), zeros, np.log(least[zeros]))


def _usual(observed: reml.Observed, strength: Floats, rows: np.ndarray) -> float:
    """The log catch of a series, for a year class whose `strength` is 0."""
    return float(np.average((observed.logs - strength)[rows], weights=1 / (1 + observed.variances[rows])))


@lru_cache(maxsize=1)
def _whitened(fit: CohortFit) -> tuple[Covariance, Floats, Floats, Floats]:
    """The factor of V, and X and y divided by it. They are too large to keep with every fit."""
    covariance = Covariance(fit.used, fit._model)
    factor = reml.factor(covariance, np.array(list(fit.variances.values())), fit._observed)
    both = np.column_stack([np.eye(covariance.series.max() + 1)[covariance.series], fit._observed.logs])
    both = scipy.linalg.solve_triangular(factor, both, lower=True, check_finite=False)
    return covariance, factor, both[:, :-1], both[:, -1]

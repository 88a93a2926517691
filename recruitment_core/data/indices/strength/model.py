"""The mixed model of log catch at age, fitted: strengths, and predictions of counts to come. terms.py states it."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.strength import reml
from recruitment_core.data.indices.strength.censoring import Observed, observe
from recruitment_core.data.indices.strength.classes import Classes, estimate, linked
from recruitment_core.data.indices.strength.counts import not_fitted
from recruitment_core.data.indices.strength.covariance import Covariance, Key, of_strengths
from recruitment_core.data.indices.strength.projection import Projection
from recruitment_core.data.indices.strength.remarks import remarks
from recruitment_core.data.indices.strength.terms import FULL, Model
from recruitment_core.data.indices.strength.threads import one_thread
from recruitment_core.data.indices.strength.usable import Series, left_out, reasons

_FEWEST_YEARS = 3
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
    _observed: Observed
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

    @one_thread()
    def predict(self, survey: str, age: int, year_class: int) -> tuple[float, float]:
        """The mean and SD of the log count that this survey will make of a year class at this age (kriging).

        A count that is already in is returned as it is, with no doubt beyond any standard error.
        """
        rows, observed = np.flatnonzero(self._rows(survey, age)), self._observed
        covariance, projection = _matrices(self)
        # Its difference from a count of the same series is free of the series' level, as P requires.
        known, variances = rows[-1], np.array(list(self.variances.values()))
        years = np.array([year_class + age, self.used["year"].iloc[known]])
        across, among = covariance.with_counts(variances, survey, age, years)
        difference = across[0] - across[1]
        difference[known] -= observed.variances[known]
        weights = projection @ difference
        variance = np.trace(among) - 2 * among[0, 1] + observed.variances[known] + np.median(observed.given[rows])
        mean = observed.logs[known] + weights @ observed.logs
        return float(mean), float(np.sqrt(max(variance - weights @ difference, 1e-12)))

    @one_thread()
    def predict_strength(self, survey: str, age: int, year_class: int) -> tuple[float, float]:
        """The mean and SD of a year class's log strength on the scale of `strengths`, with the shrinking prior."""
        classes = self._classes
        years = np.append(classes.years, year_class)
        prior = of_strengths(self._model, self.variances, years)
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


@one_thread()
def fit_cohorts(
    counts: pd.DataFrame, keep: Series | None = None, start: CohortFit | None = None, *, model: Model = FULL
) -> CohortFit:
    """Fit tidy counts, or some of their rows.

    `keep` is a series to fit even if it is old or mostly zero. The search for the variances begins at those of `start`,
    unless that has seen a later year.
    """
    why, by_survey = reasons(counts, keep), np.argsort(pd.factorize(counts["survey"])[0], kind="stable")
    used, notes = counts.take(by_survey[why[by_survey] == ""]).reset_index(drop=True), left_out(counts, why)
    if used["year"].nunique() < _FEWEST_YEARS:
        raise YearclassError(
            f"Year classes cannot be compared on fewer than {_FEWEST_YEARS} years of usable counts. "
            + " ".join([*notes, "Give more years in which fish of single ages were caught."])
        )
    covariance = Covariance(used, model)
    known = start.variances if start and start.used["year"].max() <= used["year"].max() else {}
    first = np.array([known.get(key, term.median) for key, term in covariance.terms.items()])
    solution = reml.solve(covariance, observe(used, covariance.series), model, first)
    variances, observed = dict(zip(covariance.keys, solution.variances.tolist(), strict=True)), solution.observed

    year_class = used["year"].to_numpy() - used["age"].to_numpy()
    years, place = np.unique(year_class, return_inverse=True)
    design, groups = np.eye(len(years))[place], linked(place, covariance.series)
    projection = Projection(covariance, solution.variances, observed.variances)
    sums = (projection @ design).T
    prior = of_strengths(model, variances, years)
    classes = estimate(years, sums @ design, sums @ observed.logs, prior, groups)

    strength = (classes.flat - classes.weights @ classes.flat)[place]
    levels = [_usual(observed, strength, covariance.series == one) for one in range(covariance.series.max() + 1)]
    used = used.assign(year_class=year_class, departure=observed.logs - np.array(levels)[covariance.series])
    if not solution.converged:
        notes.insert(0, Note("The fit did not settle, so the strengths' errors are rough.", "unconverged"))
    said = remarks(used, years, groups, used["catch"].to_numpy() @ design == 0)
    fit = CohortFit(used, (*said, *notes), variances, model, observed, classes)
    _hold(fit, covariance, projection)
    return fit


def _usual(observed: Observed, strength: Floats, rows: np.ndarray) -> float:
    """The log catch of a series, for a year class whose `strength` is 0."""
    weights = 1 / (1 + observed.variances[rows])
    return float(weights @ (observed.logs - strength)[rows] / weights.sum())


_latest: WeakKeyDictionary[CohortFit, tuple[Covariance, Projection]] = WeakKeyDictionary()
"""The matrices that `predict` needs are too large to keep with every fit, so only the one in use has them."""


def _hold(fit: CohortFit, covariance: Covariance, projection: Projection) -> tuple[Covariance, Projection]:
    _latest.clear()
    _latest[fit] = covariance, projection
    return covariance, projection


def _matrices(fit: CohortFit) -> tuple[Covariance, Projection]:
    if held := _latest.get(fit):
        return held
    covariance, variances = Covariance(fit.used, fit._model), np.array(list(fit.variances.values()))
    return _hold(fit, covariance, Projection(covariance, variances, fit._observed.variances))

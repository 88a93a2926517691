"""Predictions of held-out years, and how good they were."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Band, Floats, Whole
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.skill.folds import Fold
from recruitment_core.models.skill.methods import Method, no_prediction

KEY = "Errors are in log recruits. Coverage is the share of counts within the 95% intervals."


@dataclass(frozen=True, eq=False, repr=False)
class Trial(Summarised):
    """One test of several methods, in log recruits, on the years that all of them could predict.

    Attributes:
        years: The year class of each prediction. It recurs if it was held out in several runs.
        observed: Its log recruits.
        predicted: Each method's predictions, with their 95% intervals.
        failed: For each method, the number of folds in which it could not be fitted.
        folds: The number of folds.
        runs: The fold that each prediction came from.
    """

    years: Whole
    observed: Floats
    predicted: dict[str, Band]
    failed: dict[str, int]
    folds: int
    runs: Whole
    _stock: str

    def summary(self) -> pd.DataFrame:
        """For each method, the `mse`, `se`, `bias` and `coverage` of `table`."""
        return self.table[["mse", "se", "bias", "coverage"]].rename_axis("method")

    def _heading(self) -> list[str]:
        return [f"Test of {self._stock} on {wording.counted(len(self.years), 'held-out count')}", KEY]

    def misses(self, method: str) -> Floats:
        """Predicted minus observed."""
        return self.predicted[method].centre - self.observed

    def mse(self, method: str) -> float:
        return float(np.mean(self.misses(method) ** 2)) if len(self.years) else np.nan

    @cached_property
    def table(self) -> pd.DataFrame:
        """For each method: mse and its standard error over the folds, bias, coverage, failed folds, and the intercept,
        slope and r_squared of observed on predicted."""
        names = ["mse", "se", "bias", "coverage", "intercept", "slope", "r_squared"]
        table = pd.DataFrame([self._scores(method) for method in self.predicted], list(self.predicted), names)
        return table.assign(failed=list(self.failed.values()))

    def _scores(self, method: str) -> list[float]:
        if not len(self.years):
            return [np.nan] * 7
        band, misses = self.predicted[method], self.misses(method)
        sizes = np.bincount(self.runs)
        by_fold = np.bincount(self.runs, misses**2)[sizes > 0] / sizes[sizes > 0]
        se = by_fold.std(ddof=1) / np.sqrt(len(by_fold)) if len(by_fold) > 1 else np.nan
        x, y = band.centre - band.centre.mean(), self.observed - self.observed.mean()
        slope, r_squared = (
            (x @ y / (x @ x), (x @ y) ** 2 / (x @ x) / (y @ y)) if min(x @ x, y @ y) > 1e-20 else (np.nan, np.nan)
        )
        coverage = float(np.mean((band.low <= self.observed) & (self.observed <= band.high)))
        return [
            self.mse(method),
            se,
            misses.mean(),
            coverage,
            self.observed.mean() - slope * band.centre.mean(),
            slope,
            r_squared,
        ]


def run_trial(
    sample: Sample, folds: Sequence[Fold], methods: Mapping[str, Method], progress: Callable[[float], None]
) -> Trial:
    """`progress` hears the fraction done after each fold. A method that refuses a fold has failed in it."""
    results: dict[str, list[Floats]] = {name: [] for name in methods}
    for done, fold in enumerate(folds, 1):
        for name, method in methods.items():
            try:
                results[name].append(method(fold))
            except YearclassError:  # as when the model is too large for this fold
                results[name].append(no_prediction(fold))
        progress(done / len(folds))
    failed = {name: sum(bool(np.isnan(part[0, 0])) for part in parts) for name, parts in results.items()}
    stacked = {name: np.concatenate([np.empty((0, 3)), *parts]) for name, parts in results.items()}
    rows = np.concatenate([np.empty(0, dtype=np.int64), *(fold.test for fold in folds)])
    runs = np.repeat(np.arange(len(folds)), [len(fold.test) for fold in folds])
    usable = np.all([~np.isnan(values[:, 0]) for values in stacked.values()], axis=0)
    predicted = {name: Band(*values[usable].T) for name, values in stacked.items()}
    years, observed = sample.years[rows[usable]], np.log(sample.recruits[rows[usable]])
    return Trial(years, observed, predicted, failed, len(folds), runs[usable], sample.stock)

"""The result of a Ricker comparison."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Literal

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, named
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Interval, Mask, Whole
from recruitment_core.common.notes import Note
from recruitment_core.models.ricker.fit import KEY, RickerFit
from recruitment_core.models.ricker.subsets import SubsetFits
from recruitment_core.models.shared import criteria
from recruitment_core.models.shared.sample import Comparison, Sample

Criterion = Literal["aicc", "bic", "aicc-arithmetic"]


@dataclass(frozen=True, eq=False, repr=False)
class RickerModels(Comparison, Summarised):
    """A ranked set of Ricker models and their average. Every table runs best first."""

    criterion: Criterion
    average: RickerFit
    notes: tuple[Note, ...]
    sample: Sample
    _fits: SubsetFits
    _order: Whole
    _scores: Floats

    def summary(self) -> pd.DataFrame:
        """The model average's terms as in `RickerFit.summary`, and each predictor's `summed_weight`, largest first."""
        terms = replace(self.average, predictors=tuple(self.importance)).summary()
        return terms.assign(summed_weight=[np.nan, np.nan, *self.importance.values()])

    def _heading(self) -> list[str]:
        best, weight = named(self.best.predictors, "spawners alone"), criteria.akaike_weights(self._scores)[0]
        return [
            f"Average of {wording.counted(len(self._scores), 'Ricker model')} of {self.sample.title}",
            f"The best by {self.criterion} has {best} (weight {wording.weight(weight)}).",
            KEY,
        ]

    @property
    def predictors(self) -> tuple[str, ...]:
        return self.sample.predictors

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each model's predictors, log_alpha, beta, sigma, score, delta and weight, indexed by rank."""
        subsets: list[tuple[str, ...]] = [()]  # in the order of their bit patterns
        for code in self.predictors:
            subsets += [(*subset, code) for subset in subsets]
        patterns = self._included @ (1 << np.arange(len(self.predictors)))
        return pd.DataFrame(
            {
                "predictors": np.fromiter(subsets, dtype=object)[patterns],
                "log_alpha": self._fits.coefficients[self._order, 0],
                "beta": self._fits.coefficients[self._order, 1],
                "sigma": np.sqrt(self._fits.variances)[self._order],
                "score": self._scores,
                "delta": self._scores - self._scores[0],
                "weight": criteria.akaike_weights(self._scores),
            },
            index=self._ranks,
        )

    @property
    def coefficients(self) -> pd.DataFrame:
        """Each model's log_alpha, beta and standardised effects, with NaN for an absent predictor."""
        return self._by_term(self._fits.coefficients[self._order])

    @property
    def standard_errors(self) -> pd.DataFrame:
        """The standard errors of `coefficients`."""
        return self._by_term(self._fits.standard_errors[self._order])

    @cached_property
    def importance(self) -> dict[str, float]:
        """Each predictor's summed Akaike weight over all the models, largest first."""
        summed = np.minimum(criteria.akaike_weights(self._scores) @ self._included, 1)
        return dict(sorted(zip(self.predictors, summed.tolist(), strict=True), key=lambda item: -item[1]))

    @property
    def s_max(self) -> Interval:
        """The spawners that give the most recruits, from the averaged beta."""
        return self.average.s_max

    @property
    def r_max(self) -> Interval:
        """Median recruits at the averaged curve's peak, under mean conditions."""
        return self.average.r_max

    @cached_property
    def best(self) -> RickerFit:
        return self._single(0)

    def model(self, predictors: Iterable[str]) -> RickerFit:
        """The single model with exactly these predictors."""
        return self._single(self.rank(predictors) - 1)

    def rank(self, predictors: Iterable[str]) -> int:
        """The place of the model with exactly these predictors, 1 being the best."""
        codes = self.sample.dataset.find_predictors(predictors)
        found = np.flatnonzero((self._included == [code in codes for code in self.predictors]).all(axis=1))
        if not found.size or not set(codes) <= set(self.predictors):
            raise YearclassError(
                f"The model with {wording.listed(codes)} is not among those compared. "
                "Choose one from the table of models."
            )
        return int(found[0]) + 1

    @property
    def _ranks(self) -> pd.RangeIndex:
        return pd.RangeIndex(1, len(self._scores) + 1, name="rank")

    def _by_term(self, values: Floats) -> pd.DataFrame:
        present = np.column_stack([np.ones((len(values), 2), dtype=bool), self._included])
        terms = ["log_alpha", "beta", *self.predictors]
        return pd.DataFrame(np.where(present, values, np.nan), index=self._ranks, columns=terms)

    @cached_property
    def _included(self) -> Mask:
        return self._fits.included[self._order, 1:]

    def _single(self, position: int) -> RickerFit:
        fits, row = self._fits, self._order[position]
        covariance = fits.mean_covariance(np.eye(1, len(self._order), row)[0])
        predictors = tuple(compress(self.predictors, self._included[position]))
        sigma, degrees_of_freedom = float(np.sqrt(fits.variances[row])), float(fits.degrees_of_freedom[row])
        return RickerFit(predictors, sigma, degrees_of_freedom, self.sample, fits.coefficients[row], covariance)

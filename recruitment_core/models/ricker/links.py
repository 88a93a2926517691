"""Each predictor's link with recruitment, with the strength of runs of good years integrated out."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtr

from recruitment_core.common.intervals import MEDIAN_AND_LIMITS, Floats, t_critical
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.models.ricker.fit import RickerFit, design_columns
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.ricker.runs import fit_with_runs

LinkGrade = Literal["clear", "probable", "unclear"]

CLEAR_WEIGHT = 0.9
PROBABLE_WEIGHT = 0.5
PROBABLE = 0.9
_FEWEST_DEGREES_OF_FREEDOM = 6
_HALVINGS = 34


@dataclass(frozen=True, eq=False)
class Link:
    """The change in log recruits for one SD, as a median with 95% limits, and the probability of its sign.

    `residuals` are those of the model that gave it.
    """

    estimate: float
    low: float
    high: float
    probability: float
    grade: LinkGrade
    residuals: Floats


def enough_years(fit: RickerFit) -> bool:
    """Whether anything may be called clear."""
    return fit.sample.n >= SHORT_SERIES and fit.degrees_of_freedom >= _FEWEST_DEGREES_OF_FREEDOM


def estimate_links(models: RickerModels, base: RickerFit | None = None) -> dict[str, Link]:
    """By falling summed weight. Each comes from the `base` model, by default the best, with the predictor added."""
    sample, own = models.sample, (base or models.best).predictors
    response, links = np.log(sample.recruits / sample.spawners), {}
    for code, summed in models.importance.items():
        codes = [other for other in sample.predictors if other in (*own, code)]
        columns = design_columns(sample.spawners / sample.spawners.std(), sample.standardised_only(codes))
        fits = fit_with_runs(sample, columns, response)
        weights, (estimates, errors), term = fits.weights, fits.coefficients(), 2 + codes.index(code)
        mixture = _Mixture(weights, estimates[:, term], errors[:, term], fits.degrees_of_freedom)
        median, low, high = mixture.quantiles()
        negative = float(mixture.chance_under(np.zeros(1))[0])
        probability = max(negative, 1 - negative)
        grade: LinkGrade = "probable" if summed >= PROBABLE_WEIGHT and probability >= PROBABLE else "unclear"
        if summed >= CLEAR_WEIGHT and low * high > 0 and enough_years(models.average):
            grade = "clear"
        residuals = response - columns @ (weights @ estimates)[1:]
        links[code] = Link(median, low, high, probability, grade, residuals - residuals.mean())
    return links


@dataclass(frozen=True, eq=False)
class _Mixture:
    """Of t distributions."""

    weights: Floats
    centres: Floats
    scales: Floats
    degrees_of_freedom: int

    def chance_under(self, values: Floats) -> Floats:
        return np.asarray(
            stdtr(self.degrees_of_freedom, (values[:, np.newaxis] - self.centres) / self.scales) @ self.weights
        )

    def quantiles(self) -> list[float]:
        """The median and the limits. Each lies among those of the parts, and is found by bisection."""
        parts = self.centres + np.outer([0, -1, 1], t_critical(self.degrees_of_freedom) * self.scales)
        low, high, wanted = parts.min(axis=1), parts.max(axis=1), np.array(MEDIAN_AND_LIMITS)
        for _ in range(_HALVINGS):
            short = self.chance_under(middle := (low + high) / 2) < wanted
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return list(((low + high) / 2).tolist())

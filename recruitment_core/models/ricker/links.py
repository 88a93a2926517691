"""Each predictor's link with recruitment, with the strength of runs of good years integrated out."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy  # which loads `optimize` when it is first used

from recruitment_core.common.intervals import MEDIAN_AND_LIMITS, Floats, Prediction
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.models.ricker.fit import RickerFit, design_columns
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.shared.runs import fit_with_runs

LinkGrade = Literal["clear", "probable", "unclear"]

CLEAR_WEIGHT = 0.9
PROBABLE_WEIGHT = 0.5
PROBABLE = 0.9
_FEWEST_DEGREES_OF_FREEDOM = 6
_PRECISION = 1e-11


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
        parts = Prediction(estimates[:, term], errors[:, term], fits.degrees_of_freedom)
        median, low, high = (_quantile(parts, weights, level) for level in MEDIAN_AND_LIMITS)
        positive = float(weights @ parts.chance_above(0))
        probability = max(positive, 1 - positive)
        grade: LinkGrade = "probable" if summed >= PROBABLE_WEIGHT and probability >= PROBABLE else "unclear"
        if summed >= CLEAR_WEIGHT and low * high > 0 and enough_years(models.average):
            grade = "clear"
        residuals = response - columns @ (weights @ estimates)[1:]
        links[code] = Link(median, low, high, probability, grade, residuals - residuals.mean())
    return links


def _quantile(parts: Prediction, weights: Floats, level: float) -> float:
    """Of a mixture, whose median and limits lie within the limits of its parts."""
    band = parts.band()
    low, high = float(band.low.min()), float(band.high.max())
    if not 0 < (width := high - low) * _PRECISION < np.inf:
        return (low + high) / 2

    def excess(value: float) -> float:
        return float(weights @ parts.chance_above(value)) - (1 - level)

    return float(scipy.optimize.brentq(excess, low - width / 8, high + width / 8, xtol=width * _PRECISION))

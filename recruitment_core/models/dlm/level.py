"""How far the level has moved from its peak and its low, and whether runs of good years could have done that."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Prediction
from recruitment_core.models.dlm.fit import DlmFit
from recruitment_core.models.shared.runs import fit_with_runs

_SURE = 0.99
"""The probability of the slope's sign that earns "probably". It is over 0.9 because the fit picks the first year."""

_CORRELATIONS = np.linspace(0, 0.8, 15)
"""Runs that last longer than these are a drift of the level."""

_FEWEST_YEARS_SINCE = 4


@dataclass(frozen=True)
class Swing:
    """The last year's level as a `ratio` of that in the year `since`. A `probable` one is more than a run of years."""

    since: int
    ratio: float
    probable: bool

    @property
    def fold(self) -> float:
        return max(self.ratio, 1 / self.ratio)


def level_swings(fit: DlmFit, *, smoothed: bool = True) -> list[Swing]:
    """The fall from the peak and the rise from the low: a probable one first, and otherwise the larger.

    The filter takes years as independent, so its bands mistake a run of good years for a change. The test is instead
    a regression with AR(1) errors, of log recruits less the fitted effects, on the years since the peak or the low.
    A predictor whose band mostly misses zero enters it too, so that the doubt about its effect counts.
    """
    sample = fit.steps.sample
    level = fit.level(smoothed=smoothed).centre[sample.years - fit.years[0]]
    net = np.log(sample.recruits / fit.fitted.centre) + level
    bands = {code: fit.effect(code) for code in fit.predictors}
    acting = sample.standardised_only([code for code, band in bands.items() if np.median(band.low * band.high) > 0])

    def swing(row: int, sign: int) -> Swing:
        since, probable = int(sample.years[row]), False
        if smoothed and max(row, acting.shape[1]) < sample.n - _FEWEST_YEARS_SINCE:
            columns = np.column_stack([sign * np.maximum(sample.years - since, 0), acting])
            fits = fit_with_runs(sample, columns, net, _CORRELATIONS)
            slopes, errors = (values[:, 1] for values in fits.coefficients())
            probable = bool(fits.weights @ Prediction(slopes, errors, fits.degrees_of_freedom).chance_above(0) >= _SURE)
        return Swing(since, float(np.exp(np.clip(level[-1] - level[row], -50, 50))), probable)

    swings = swing(int(level.argmax()), -1), swing(int(level.argmin()), 1)
    return sorted(swings, key=lambda one: (one.probable, one.fold), reverse=True)

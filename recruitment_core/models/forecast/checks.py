"""The paper's three checks of the innovations: normality, independence and outliers."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats, Whole
from recruitment_core.models.forecast.fit import ThresholdFit
from recruitment_core.models.shared.autocorrelation import Autocorrelation, autocorrelation

SIGNIFICANCE = 0.05


@dataclass(frozen=True, eq=False)
class Checks:
    """P-values of Shapiro-Wilk and Ljung-Box, and the year classes outside Tukey's inner fences."""

    standardised: Floats
    normality: float
    independence: float
    fences: tuple[float, float]
    outliers: tuple[int, ...]
    correlations: Autocorrelation

    @property
    def passed(self) -> bool:
        return min(self.normality, self.independence) >= SIGNIFICANCE and not self.outliers


def check(fit: ThresholdFit) -> Checks:
    standardised = fit.innovations / np.sqrt(fit.solution.squares[0] / len(fit.years))
    low, high = _fences(standardised)
    outliers = tuple(fit.years[(standardised < low) | (standardised > high)].tolist())
    correlations = autocorrelation(fit.years, standardised)
    independence = float(correlations.independence(fit.form.order))
    return Checks(standardised, _normality(standardised), independence, (low[0], high[0]), outliers, correlations)


def first_to_pass(years: Whole, innovations: Floats, order: int) -> int | None:
    """The first row that passes all three. The slowest test comes last."""
    low, high = _fences(innovations)
    inside = ((low <= innovations) & (innovations <= high)).all(axis=1)
    hopeful = np.flatnonzero(inside & (autocorrelation(years, innovations).independence(order) >= SIGNIFICANCE))
    return next((int(row) for row in hopeful if _normality(innovations[row]) >= SIGNIFICANCE), None)


def _fences(values: Floats) -> tuple[Floats, Floats]:
    first, third = np.quantile(values, [0.25, 0.75], axis=-1, keepdims=True)
    return first - 1.5 * (third - first), third + 1.5 * (third - first)


def _normality(values: Floats) -> float:
    from scipy.stats import shapiro  # slow to import

    return float(shapiro(values).pvalue)

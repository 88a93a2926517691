"""Compare the Ricker curve with other shapes, on one likelihood of log recruits."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from recruitment_core.common.display import SummarisedTable, named
from recruitment_core.common.intervals import Floats
from recruitment_core.models.ricker.fit import RickerFit
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.shared import criteria
from recruitment_core.models.shared.batches import in_batches
from recruitment_core.models.shared.minimum import least_value

RICKER, BEVERTON_HOLT, SHEPHERD, CONSTANT = "Ricker", "Beverton-Holt", "Shepherd", "Constant recruitment"

_OWN_PARAMETERS = {RICKER: 2, BEVERTON_HOLT: 2, SHEPHERD: 3, CONSTANT: 1}
# The search reaches this far, in logs, past the observed spawners: there a curve is straight or flat.
_REACH = 25.0
_STEEPEST = 50.0


def compare_curve_shapes(models: RickerModels, predictors: Iterable[str] | None = None) -> SummarisedTable:
    """Rank four stock-recruit shapes by AICc, on the years that `models` used.

    Ricker: R = aS exp(-bS). Beverton-Holt: R = aS/(1 + S/k). Shepherd: R = aS/(1 + (S/k)^c). Constant: R = a. Each is
    multiplied by exp(sum of c X).

    Args:
        models: From `compare_ricker_models`.
        predictors: The codes of the predictors X. By default, those of the best model.

    Returns:
        A DataFrame of the `shape`, `parameters` (K), `log_likelihood`, `score`, `delta` and `weight`, best first. A
        shape with too many parameters for the number of years is left out.

    Example:
        >>> from recruitment_core import compare_curve_shapes, compare_ricker_models, load_dataset
        >>> models = compare_ricker_models(load_dataset("michigan-alewife"), ["PRED", "SUMMER"])
        >>> compare_curve_shapes(models).set_index("shape")["weight"].round(2).to_dict()
        {'Ricker': 0.59, 'Beverton-Holt': 0.23, 'Shepherd': 0.11, 'Constant recruitment': 0.07}
    """
    shapes = _Shapes(models.best if predictors is None else models.model(predictors))
    table = pd.DataFrame(
        [
            (shape, shapes.parameters(shape), shapes.log_likelihood(shape))
            for shape in _OWN_PARAMETERS
            if shapes.parameters(shape) <= criteria.most_parameters(models.n)
        ],
        columns=["shape", "parameters", "log_likelihood"],
    )
    scores = criteria.aicc(table["log_likelihood"], table["parameters"], models.n)
    table = table.assign(score=scores, delta=scores - scores.min(), weight=criteria.akaike_weights(scores))
    return SummarisedTable(table.sort_values("score", ignore_index=True)).headed(
        f"Curve shapes of {models.sample.title}, with {named(shapes.ricker.predictors, 'spawners alone')}",
        "Best first, by AICc.",
    )


def peakless_rivals(models: RickerModels) -> list[str]:
    """The shapes without a peak that fit about as well as the best Ricker model, or better.

    Regressing log(R/S) on S finds a peak even where recruits owe nothing to spawners. This is the check.
    """
    shapes = _Shapes(models.best)
    ricker, *rivals = (
        criteria.aicc(shapes.log_likelihood(shape), shapes.parameters(shape), models.n)
        for shape in (RICKER, BEVERTON_HOLT, CONSTANT)
    )
    scores = zip((BEVERTON_HOLT, CONSTANT), rivals, strict=True)
    return [shape for shape, score in scores if score - ricker < criteria.AS_GOOD_DELTA]


class _Shapes:
    """The intercept and the predictors are linear, so they are projected out and only a shape is searched."""

    def __init__(self, ricker: RickerFit) -> None:
        sample = ricker.sample
        self.ricker = ricker
        self.basis = np.linalg.qr(np.column_stack([np.ones(sample.n), sample.standardised_only(ricker.predictors)]))[0]
        self.log_recruits = np.log(sample.recruits)
        self.log_spawners = np.log(sample.spawners) - np.log(sample.spawners).mean()
        lowest, highest = self.log_spawners.min(), self.log_spawners.max()
        self.bends = np.array([lowest - _REACH, *np.linspace(lowest - 4, highest + 4, 41), highest + _REACH])

    def parameters(self, shape: str) -> int:
        return _OWN_PARAMETERS[shape] + len(self.ricker.predictors) + 1

    def log_likelihood(self, shape: str) -> float:
        if shape == RICKER:
            rss = _rss(self.ricker.residuals)
        elif shape == CONSTANT:
            rss = _rss(self._residuals(0))
        elif shape == BEVERTON_HOLT:
            rss = np.asarray(least_value(self._beverton_holt_rss, self.bends))
        else:
            rss = np.asarray(self._least_shepherd_rss())
        return float(criteria.gaussian_log_likelihood(np.maximum(rss, 1e-300), self.ricker.sample.n))

    def _residuals(self, log_curve: ArrayLike) -> Floats:
        left = np.subtract(self.log_recruits, log_curve)
        return np.asarray(left - left @ self.basis @ self.basis.T)

    def _shepherd(self, log_k: Floats | float, power: float) -> Floats:
        return self._residuals(self.log_spawners - np.logaddexp(0, power * (self.log_spawners - log_k)))

    def _beverton_holt_rss(self, log_ks: Floats) -> Floats:
        batches = in_batches(log_ks, len(self.log_spawners))
        return np.concatenate([_rss(self._shepherd(batch[:, np.newaxis], 1)) for batch in batches])

    def _least_shepherd_rss(self) -> float:
        """Refine the best few points of a grid, since the surface can have more than one hollow."""
        from scipy.optimize import least_squares  # slow to import

        grid = product(self.bends, (0.25, 0.5, 1, 2, 4, 10))
        starts = sorted(grid, key=lambda point: float(_rss(self._shepherd(*point))))[:4]
        bounds = [self.bends[0], 0], [self.bends[-1], _STEEPEST]
        tolerances = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-13)
        fits = [least_squares(lambda x: self._shepherd(*x), start, bounds=bounds, **tolerances) for start in starts]
        return 2 * float(min(fit.cost for fit in fits))


def _rss(residuals: Floats) -> Floats:
    return np.asarray((residuals**2).sum(axis=-1))

"""Weigh each shape's curves, on a grid of their half-points."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.limit.curves import NO_RELATION, SHAPES, Curve, Shape
from recruitment_core.models.limit.likelihood import Likelihood
from recruitment_core.models.limit.series import Series
from recruitment_core.models.limit.smoothing import TrueSpawners
from recruitment_core.models.shared.batches import in_batches

USUAL_HALF_POINT, HALF_POINT_SD = 0.2, 1.0
"""The log-normal prior of a curve's half-point, as a part of the top of the record.

It is not tied to the fewest spawners, since how far a stock was fished down says nothing of its biology.
"""

_POINTS, _PRIOR_SDS = 50, 4
_NEGLIGIBLE = 12.0
"""In logs, under the best of a shape."""


@dataclass(frozen=True, eq=False)
class Family:
    """One shape's curves. `levels` are their log a, and the `weights` of all four families add up to 1."""

    shape: Shape
    bends: Floats
    levels: Floats
    weights: Floats

    def best(self, top: float) -> Curve:
        best = self.weights.argmax()
        bend, shape = float(self.bends[best]), self.shape
        parameters = {"a": float(np.exp(self.levels[best])), **shape.parameters(bend)}
        limit = float(shape.limit(np.asarray(bend), np.asarray(top)))
        return Curve(shape.name, shape.formula, parameters, float(self.weights.sum()), limit or None, bend)


def weigh(series: Series, true: TrueSpawners) -> list[Family]:
    """Each of the four shapes has a quarter of the prior."""
    likelihood = Likelihood(series, true.logs)
    grids = [_grid(shape, likelihood, true) for shape in SHAPES.values()]
    total = np.logaddexp.reduce(np.concatenate([scores for *_, scores in grids]))
    return [
        # The floor keeps a best curve for a shape that is all but ruled out.
        Family(shape, bends, levels, np.exp(scores - scores.max() + max(scores.max() - total, -600)))
        for shape, (bends, levels, scores) in zip(SHAPES.values(), grids, strict=True)
    ]


def _grid(shape: Shape, likelihood: Likelihood, true: TrueSpawners) -> tuple[Floats, Floats, Floats]:
    """Bends, levels and log weights. A second grid spans what the first found likely, in case that is narrow."""
    spawners, centre = np.exp(true.logs), true.top + np.log(USUAL_HALF_POINT)
    if shape is NO_RELATION:
        scores, levels = likelihood(np.zeros((1, len(spawners))))
        return np.ones(1), levels, scores
    low, high = min(centre - _PRIOR_SDS * HALF_POINT_SD, true.logs.min()), centre + _PRIOR_SDS * HALF_POINT_SD
    for _ in range(2):
        log_halves, step = np.linspace(low, high, _POINTS, retstep=True)
        bends = np.exp(log_halves) / shape.half_point
        fits = [likelihood(shape.log_recruits(spawners, some[:, None])) for some in in_batches(bends, len(spawners))]
        scores, levels = np.hstack(fits)
        scores += np.log(step / HALF_POINT_SD / np.sqrt(2 * np.pi)) - ((log_halves - centre) / HALF_POINT_SD) ** 2 / 2
        likely = log_halves[scores > scores.max() - _NEGLIGIBLE]
        low, high = likely[0] - step, likely[-1] + step
    return bends, levels, scores

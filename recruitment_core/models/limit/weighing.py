"""Weigh every curve on a grid by its likelihood."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.limit.curves import SHAPES, Curve
from recruitment_core.models.limit.series import Series
from recruitment_core.models.shared.zeros import above_zero

_RHOS = np.array([0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.98])


@dataclass(frozen=True, eq=False)
class Weighing:
    curves: tuple[Curve, ...]
    weights: Floats
    limits: Floats
    bends: Floats
    top: float


def weigh(series: Series) -> Weighing:
    counted, fitted = series.spawners >= 0, series.fitted
    years = series.years if len(series.years) else np.arange(len(fitted))
    rhos = _RHOS if len(series.years) else _RHOS[:1]
    logs, noise = np.log(above_zero(series.spawners[counted])), np.diag(series.spawner_variances[counted])
    lags, centred = np.abs(np.subtract.outer(years[counted], years[counted])), logs - logs.mean()
    signals = [max(logs.var() - noise.diagonal().mean(), 0.1 * logs.var()) * rho**lags for rho in rhos]
    signal = min(signals, key=lambda s: np.linalg.slogdet(s + noise)[1] + centred @ np.linalg.solve(s + noise, centred))
    spawners = np.exp(logs.mean() + signal @ np.linalg.solve(signal + noise, centred))[fitted[counted]]
    top, n = np.quantile(spawners, 0.9), len(spawners)
    halves = np.geomspace(spawners.min() / 4, 3 * top, 40)
    bends = np.array([halves / shape.half_point for shape in SHAPES.values()])
    shapes = list(zip(SHAPES.values(), bends, strict=True))
    left = np.log(above_zero(series.recruits[fitted])) - np.vstack(
        [shape.log_recruits(spawners, bend[:, None]) for shape, bend in shapes]
    )
    lags, scores, levels = np.abs(np.subtract.outer(years[fitted], years[fitted])), [], []
    for rho in rhos:
        for white in (0, 0.4):
            covariance = (1 - white) * rho**lags + white * np.eye(n)
            inverse = np.linalg.inv(covariance)
            level = left @ inverse.sum(axis=0) / inverse.sum()
            squares = ((left - level[:, None]) @ inverse * (left - level[:, None])).sum(axis=1).clip(min=1e-12)
            scores.append(-(np.linalg.slogdet(covariance)[1] + np.log(inverse.sum()) + (n - 1) * np.log(squares)) / 2)
            levels.append(level)
    each = np.exp(scores - np.max(scores)) + 1e-300
    weights = (each.sum(axis=0) / each.sum()).reshape(bends.shape)
    level = ((each * levels).sum(axis=0) / each.sum(axis=0)).reshape(bends.shape)
    limits = np.array([shape.limit(bend, top) for shape, bend in shapes])
    curves = []
    for row, ((shape, bend), best) in enumerate(zip(shapes, weights.argmax(axis=1), strict=True)):
        parameters = {"a": float(np.exp(level[row, best])), **shape.parameters(float(bend[best]))}
        own = float(weights[row].sum()), float(limits[row, best]) or None, float(bend[best])
        curves.append(Curve(shape.name, shape.formula, parameters, *own))
    return Weighing(tuple(curves), weights, limits, bends, float(top))

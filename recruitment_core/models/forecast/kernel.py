"""Maximum likelihood for many regressions with AR errors and a two-column random effect, compiled.

The errors' covariance is sigma^2 (R + ratio Z Z'). The coefficients, sigma and the ratio are profiled out, which
leaves a search over at most three partial autocorrelations. One-letter names follow the usual equations.
"""

import math

import numpy as np
from numpy.typing import NDArray

from recruitment_core.common.compiling import compiled, compiled_plain
from recruitment_core.common.intervals import Floats

Whole = NDArray[np.int64]

_EDGE = 0.999
"""No partial autocorrelation goes beyond this, so every fit is stationary."""
_STEP = 1e-4
_REDUNDANT = 1e-11
_FLOORS = np.array([-1.0, 30.0])


@compiled_plain
def _whitened_products(columns: Floats, gaps: Whole, point: Floats, state: Floats, products: Floats) -> float:
    """Fill the lower half of C' R^-1 C by a Kalman filter on the errors' last three values. Return log |R|."""
    a, b, c = _EDGE * math.tanh(point[0]), _EDGE * math.tanh(point[1]), _EDGE * math.tanh(point[2])
    f1, f2, f3 = a * (1 - b) - c * b, b - c * a * (1 - b), c
    noise = (1 - a * a) * (1 - b * b) * (1 - c * c)
    p00, p11, p22, p01, p12, p02 = 1.0, 1.0, 1.0, a, a, b * (1 - a * a) + a * a
    n, k = columns.shape
    state[:] = 0.0
    products[:] = 0.0
    log_determinant, determinant = 0.0, 1.0
    for row in range(n):
        for _ in range(gaps[row]):
            q0, q1 = f1 * p00 + f2 * p01 + f3 * p02, f1 * p01 + f2 * p11 + f3 * p12
            variance = f1 * q0 + f2 * q1 + f3 * (f1 * p02 + f2 * p12 + f3 * p22) + noise
            p00, p01, p02, p11, p12, p22 = variance, q0, q1, p00, p01, p11
            for i in range(k):
                s0, s1 = state[0, i], state[1, i]
                state[0, i], state[1, i], state[2, i] = f1 * s0 + f2 * s1 + f3 * state[2, i], s0, s1
        precision = 1 / p00
        gain1, gain2 = p01 * precision, p02 * precision
        for i in range(k):
            miss = columns[row, i] - state[0, i]
            state[0, i], state[3, i] = columns[row, i], miss
            state[1, i] += gain1 * miss
            state[2, i] += gain2 * miss
            for j in range(i + 1):
                products[i, j] += miss * precision * state[3, j]
        determinant *= p00
        if determinant < 1e-200:
            log_determinant, determinant = log_determinant + math.log(determinant), 1.0
        p00, p01, p02, p11, p12, p22 = 0.0, 0.0, 0.0, p11 - gain1 * p01, p12 - gain1 * p02, p22 - gain2 * p02
    return log_determinant + math.log(determinant)


@compiled
def _height(r: float, n: int, terms: tuple[float, ...]) -> float:
    """n log(RSS) + log |I + r Z' R^-1 Z|, which is n log(N / D) + log G for three quadratics in the ratio r."""
    n0, n1, n2, d1, d2, g1, g2 = terms
    return n * math.log((n0 + r * (n1 + r * n2)) / (1 + r * (d1 + r * d2))) + math.log(1 + r * (g1 + r * g2))


@compiled
def _slope(r: float, n: int, terms: tuple[float, ...]) -> float:
    """Has the sign of the derivative of `_height`."""
    n0, n1, n2, d1, d2, g1, g2 = terms
    top, bottom = n0 + r * (n1 + r * n2), 1 + r * (d1 + r * d2)
    change = n1 - n0 * d1 + r * (2 * (n2 - n0 * d2) + r * (n2 * d1 - n1 * d2))
    return n * change * (1 + r * (g1 + r * g2)) + (g1 + 2 * r * g2) * top * bottom


@compiled
def _level_point(low: float, high: float, n: int, terms: tuple[float, ...]) -> float:
    """Where the slope crosses zero: bisection, then a secant."""
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (middle, high) if _slope(middle, n, terms) < 0 else (low, middle)
    at_low = _slope(low, n, terms)
    return low + (high - low) * at_low / (at_low - _slope(high, n, terms))


@compiled
def _best_ratio(n: int, floor: float, terms: tuple[float, ...]) -> tuple[float, float]:
    """The least `_height`, and its r. There may be a minimum at `floor` and another beyond."""
    least, best = _height(floor, n, terms), floor
    low, at_low, high = floor, _slope(floor, n, terms), max(3 * floor, 1e-2 / terms[5])
    for _ in range(24):
        at_high = _slope(high, n, terms)
        if at_low < 0 <= at_high:
            r = _level_point(low, high, n, terms)
            value = _height(r, n, terms)
            if value < least:
                least, best = value, r
        low, at_low, high = high, at_high, 3 * high
    return least, best


@compiled_plain
def _deviance(
    columns: Floats, gaps: Whole, fixed: int, floor: float, point: Floats, state: Floats, m: Floats
) -> tuple[float, float]:
    """-2 log L and the ratio. The columns are the fixed effects, any two random ones, and the response.

    A `floor` above zero keeps the ratio high enough for the curve to bend, and one below zero keeps it straight.
    """
    n, k = columns.shape
    deviance = _whitened_products(columns, gaps, point, state, m) + n * (math.log(2 * math.pi / n) + 1)
    y, z1, z2 = k - 1, k - 2, k - 3
    g1, g2 = m[z1, z1] + m[z2, z2], m[z1, z1] * m[z2, z2] - m[z1, z2] ** 2
    for i in range(k):
        state[3, i] = _REDUNDANT * m[i, i]
    for pivot in range(fixed):
        if not m[pivot, pivot] > state[3, pivot]:
            return math.inf, 0.0
        for i in range(pivot + 1, k):
            factor = m[i, pivot] / m[pivot, pivot]
            for j in range(pivot + 1, i + 1):
                m[i, j] -= factor * m[j, pivot]
    rss = m[y, y]
    if not rss > state[3, y]:
        return math.inf, 0.0
    if fixed == y or floor < 0:
        return deviance + n * math.log(rss), 0.0
    u1, u2 = m[y, z1], m[y, z2]
    d1, d2 = m[z1, z1] + m[z2, z2], m[z1, z1] * m[z2, z2] - m[z1, z2] ** 2
    explained = u1 * u1 * m[z2, z2] - 2 * u1 * u2 * m[z1, z2] + u2 * u2 * m[z1, z1]
    least, ratio = _best_ratio(n, floor / d1, (rss, rss * d1 - u1 * u1 - u2 * u2, rss * d2 - explained, d1, d2, g1, g2))
    return deviance + least, ratio


@compiled_plain
def _newton_step(curvature: Floats, gradient: Floats) -> tuple[float, float, float]:
    """A step downhill. The diagonal is raised until the curvature is positive definite."""
    h, lift = curvature, 0.0
    for _ in range(40):
        d0 = h[0, 0] + lift
        l1, l2 = h[1, 0] / d0, h[2, 0] / d0
        d1 = h[1, 1] + lift - l1 * h[1, 0]
        l3 = (h[2, 1] - l2 * h[1, 0]) / d1
        d2 = h[2, 2] + lift - l2 * h[2, 0] - l3 * l3 * d1
        if d0 > 0 and d1 > 0 and d2 > 0:
            w1 = gradient[1] - l1 * gradient[0]
            x2 = (gradient[2] - l2 * gradient[0] - l3 * w1) / d2
            x1 = w1 / d1 - l3 * x2
            return l1 * x1 + l2 * x2 - gradient[0] / d0, -x1, -x2
        lift = 3 * lift + 1
    return 0.0, 0.0, 0.0


@compiled
def _descend(
    columns: Floats, gaps: Whole, fixed: int, floor: float, order: int, point: Floats, state: Floats, m: Floats
) -> float:
    """Move `point` to the nearest minimum, by Newton's method with differences, and return the deviance there."""
    trial, above, gradient, curvature = np.zeros(3), np.zeros(3), np.zeros(3), np.zeros((3, 3))
    curvature[1, 1] = curvature[2, 2] = 1.0
    here = _deviance(columns, gaps, fixed, floor, point, state, m)[0]
    for _ in range(40):
        for i in range(3):
            trial[i] = point[i]
        for i in range(order):
            trial[i] = point[i] - _STEP
            below = _deviance(columns, gaps, fixed, floor, trial, state, m)[0]
            trial[i] = point[i] + _STEP
            above[i] = _deviance(columns, gaps, fixed, floor, trial, state, m)[0]
            gradient[i], curvature[i, i] = (above[i] - below) / (2 * _STEP), (above[i] - 2 * here + below) / _STEP**2
            for j in range(i):
                trial[j] = point[j] + _STEP
                both = _deviance(columns, gaps, fixed, floor, trial, state, m)[0]
                curvature[i, j], trial[j] = (both - above[i] - above[j] + here) / _STEP**2, point[j]
            trial[i] = point[i]
        step = _newton_step(curvature, gradient)
        share, there = min(1.0, 1 / (abs(step[0]) + abs(step[1]) + abs(step[2]) + 1e-12)), here
        for _ in range(12):
            for i in range(3):
                trial[i] = point[i] + share * step[i]
            there = _deviance(columns, gaps, fixed, floor, trial, state, m)[0]
            if there < here:
                break
            share /= 3
        if not there < here:
            break
        for i in range(3):
            point[i] = trial[i]
        gain, here = here - there, there
        if gain < 1e-7:
            break
    return here


@compiled
def maximise(
    bank: Floats, models: Whole, fixed: int, gaps: Whole, order: int, starts: Floats, neighbours: Whole, found: Floats
) -> None:
    """Fit each row of `models`, which lists rows of `bank`. A descent begins at each start that beats its neighbours.

    A straight curve and a bent one often have separate maxima, so the starts are tried for each.
    Each row of `found` gets -2 log L (infinite for a failure), the ratio, and three partial autocorrelations.
    """
    n, k = bank.shape[1], models.shape[1]
    columns, state, m = np.empty((n, k)), np.empty((4, k)), np.empty((k, k))
    heights, point = np.empty(len(starts)), np.empty(3)
    for model in range(len(models)):
        for i in range(k):
            for row in range(n):
                columns[row, i] = bank[models[model, i], row]
        found[model, 0] = math.inf
        for floor in _FLOORS[: len(_FLOORS) if order and fixed < k - 1 else 1]:
            for start in range(len(starts)):
                heights[start] = _deviance(columns, gaps, fixed, floor, starts[start], state, m)[0]
            for start in range(len(starts)):
                lowest = heights[start] < math.inf
                for other in neighbours[start]:
                    lowest = lowest and heights[start] <= heights[other]
                if not lowest:
                    continue
                for i in range(3):
                    point[i] = starts[start, i]
                _descend(columns, gaps, fixed, floor, order, point, state, m)
                if _descend(columns, gaps, fixed, 0.0, order, point, state, m) < found[model, 0]:
                    found[model, 0], found[model, 1] = _deviance(columns, gaps, fixed, 0.0, point, state, m)
                    for i in range(3):
                        found[model, 2 + i] = _EDGE * math.tanh(point[i])

"""A natural cubic spline with four knots, split into a straight part and a curved part (Wood 2006, 4.1.2 and 6.6)."""

import numpy as np
from numpy.typing import ArrayLike

from recruitment_core.common.intervals import Floats

KNOTS = 4


class Spline:
    """Its knots are at evenly spaced quantiles of the distinct values, and it is straight beyond the outer ones."""

    def __init__(self, values: Floats) -> None:
        distinct = np.unique(values)
        self.knots = np.interp(np.linspace(0, len(distinct) - 1, KNOTS), np.arange(len(distinct)), distinct)
        a, b, c = np.diff(self.knots).tolist()
        differences = np.array([[1 / a, -1 / a - 1 / b, 1 / b, 0], [0, 1 / b, -1 / b - 1 / c, 1 / c]])
        curvatures = np.zeros((KNOTS, KNOTS))
        curvatures[1:-1] = np.linalg.solve([[(a + b) / 3, b / 6], [b / 6, (b + c) / 3]], differences)
        penalties, directions = np.linalg.eigh(differences.T @ curvatures[1:-1])
        self._directions = directions / np.sqrt([1, 1, 1, penalties[3] / penalties[2]])
        self._bends = curvatures @ self._directions

    def columns(self, values: ArrayLike) -> Floats:
        """A last axis of four: two that carry no penalty, then two whose penalty is their sum of squares."""
        x = np.asarray(values, dtype=float)
        left = np.searchsorted(self.knots[1:-1], x)
        width = np.diff(self.knots)[left]
        after = (x - self.knots[left]) / width
        shares, knots = np.array([1 - after, after]), np.array([left, left + 1])
        inside = np.minimum(np.maximum(shares, 0), 1)
        bends = (inside**3 - inside + (3 * inside**2 - 1) * (shares - inside)) * (width**2 / 6)
        parts = shares[..., np.newaxis] * self._directions[knots] + bends[..., np.newaxis] * self._bends[knots]
        return np.asarray(parts[0] + parts[1])

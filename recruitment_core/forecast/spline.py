"""A natural cubic spline with four knots, split into a straight part and a curved part (Wood 2006, 4.1.2 and 6.6)."""

import numpy as np
from numpy.typing import ArrayLike

from recruitment_core.intervals import Floats

KNOTS = 4


class Spline:
    """Its knots are at evenly spaced quantiles of the distinct values, and it is straight beyond the outer ones."""

    def __init__(self, values: Floats) -> None:
        distinct = np.unique(values)
        self.knots = np.interp(np.linspace(0, len(distinct) - 1, KNOTS), np.arange(len(distinct)), distinct)
        h = np.diff(self.knots)
        differences = np.diff(np.diff(np.eye(KNOTS), axis=0) / h[:, np.newaxis], axis=0)
        overlaps = np.array([[(h[0] + h[1]) / 3, h[1] / 6], [h[1] / 6, (h[1] + h[2]) / 3]])
        self._curvatures = np.zeros((KNOTS, KNOTS))
        self._curvatures[1:-1] = np.linalg.solve(overlaps, differences)
        penalties, directions = np.linalg.eigh(differences.T @ self._curvatures[1:-1])
        self._directions = directions / np.sqrt([1, 1, *(penalties[2:] / penalties[2])])

    def columns(self, values: ArrayLike) -> Floats:
        """A last axis of four: two that carry no penalty, then two whose penalty is their sum of squares."""
        x = np.asarray(values, dtype=float)[..., np.newaxis]
        left = np.clip(np.searchsorted(self.knots, x[..., 0]) - 1, 0, KNOTS - 2)
        start, end = self.knots[left, np.newaxis], self.knots[left + 1, np.newaxis]
        after = (x - start) / (end - start)
        at_knots = np.zeros(KNOTS)
        for knot, share in ((left, 1 - after), (left + 1, after)):
            inside = np.clip(share, 0, 1)
            bend = inside**3 - inside + (3 * inside**2 - 1) * (share - inside)
            at_knots = at_knots + share * np.eye(KNOTS)[knot] + bend * (end - start) ** 2 / 6 * self._curvatures[knot]
        return np.asarray(at_knots @ self._directions)

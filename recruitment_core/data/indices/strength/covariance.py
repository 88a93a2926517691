"""The covariance of the counts, kept in small pieces.

A term that reaches the whole stock depends only on year and age, so it is held for the distinct pairs of those (the
cells). A survey's own terms are held for its block of rows. No term needs a matrix as large as the whole.
"""

import numpy as np
import pandas as pd
import scipy

from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.terms import STRENGTH_TERMS, Model, Points

Key = tuple[str, str | None]
"""Of a variance: its term, and its survey if each has its own."""


class Covariance:
    """For counts that are sorted by survey. Each method takes the variances in the order of `keys`."""

    def __init__(self, used: pd.DataFrame, model: Model) -> None:
        surveys, years, ages = used["survey"].to_numpy(object), used["year"].to_numpy(), used["age"].to_numpy()
        starts = np.flatnonzero(np.r_[True, surveys[1:] != surveys[:-1]])
        self.blocks = {surveys[a]: slice(a, b) for a, b in zip(starts, [*starts[1:], len(used)], strict=True)}
        self.youngest = int(ages.min())
        self.first_ages = {survey: int(ages[rows].min()) for survey, rows in self.blocks.items()}
        first = np.concatenate([ages[rows] == self.first_ages[survey] for survey, rows in self.blocks.items()])
        self.points = Points(years, ages - self.youngest, first)
        self.series = pd.factorize(np.searchsorted(starts, np.arange(len(used)), "right") * 1000 + ages)[0]
        _, one_of_each, self._cell = np.unique(years * 1000 + ages, return_index=True, return_inverse=True)
        self._to_cells = summing(self._cell)
        cells = self.points.at(one_of_each)

        self.terms = {
            (term.name, survey): term
            for term in model.terms
            for survey in (self.blocks if term.reach == "survey" else [None])
        }
        self.keys: list[Key] = list(self.terms)
        self._stock: list[tuple[int, Floats]] = []
        self._own: list[tuple[int, slice, Floats]] = []
        for place, ((_, owner), term) in enumerate(self.terms.items()):
            if term.reach == "stock":
                self._stock.append((place, term.between(cells, cells)))
                continue
            for rows in self.blocks.values() if owner is None else [self.blocks[owner]]:
                self._own.append((place, rows, term.between(self.points.at(rows), self.points.at(rows))))

    def matrix(self, variances: Floats) -> Floats:
        whole = np.asarray(sum(variances[place] * piece for place, piece in self._stock))
        whole = whole.take(self._cell, axis=1).take(self._cell, axis=0)
        for place, rows, piece in self._own:
            whole[rows, rows] += variances[place] * piece
        return whole

    def traces(self, symmetric: Floats) -> Floats:
        """Of its product with each term's matrix."""
        found = np.zeros(len(self.keys))
        by_cell = self._to_cells @ (self._to_cells @ symmetric).T
        for place, piece in self._stock:
            found[place] = np.vdot(piece, by_cell)
        for place, rows, piece in self._own:
            found[place] += np.einsum("ij,ij", piece, symmetric[rows, rows])
        return found

    def products(self, vector: Floats) -> Floats:
        """With each term's matrix, as rows."""
        found = np.zeros((len(self.keys), len(vector)))
        by_cell = self._to_cells @ vector
        for place, piece in self._stock:
            found[place] = (piece @ by_cell)[self._cell]
        for place, rows, piece in self._own:
            found[place, rows] = piece @ vector[rows]
        return found

    def with_count(self, variances: Floats, survey: str, age: int, year: int) -> tuple[Floats, float]:
        """One more count's covariance with these, and its variance."""
        new = Points(np.array([year]), np.array([age - self.youngest]), np.array([age == self.first_ages[survey]]))
        across, own = np.zeros(len(self.series)), 0.0
        for variance, ((_, owner), term) in zip(variances, self.terms.items(), strict=True):
            if owner in (None, survey):
                rows = slice(None) if term.reach == "stock" else self.blocks[survey]
                across[rows] += variance * term.between(new, self.points.at(rows))[0]
                own += variance * term.between(new, new).item()
        return across, own


def of_strengths(model: Model, variances: dict[Key, float], left: np.ndarray, right: np.ndarray) -> Floats:
    """The prior covariance between the strengths of these year classes and those."""
    one, other = (Points(classes, np.zeros_like(classes), np.zeros_like(classes)) for classes in (left, right))
    terms = (term for term in model.terms if term.name in STRENGTH_TERMS)
    return np.asarray(sum(variances[term.name, None] * term.between(one, other) for term in terms))


def summing(groups: np.ndarray) -> "scipy.sparse.csr_array":
    """The matrix that sums rows within each of these numbered groups."""
    return scipy.sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))

"""The covariance of the counts, kept in small pieces: a matrix for each term, by the place of its variance.

A term that reaches the whole stock depends only on year and age, so it is held for the distinct pairs of those (the
cells). A survey's own terms are held for its block of rows. No term needs a matrix as large as the whole.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.terms import STRENGTH_TERMS, Model, Points, Term

Key = tuple[str, str | None]
"""Of a variance: its term, and its survey if each has its own."""


@dataclass(frozen=True, eq=False)
class Block:
    """One survey: its `rows` of the counts, their `cells`, and a `design` with a column for each of its `ages`.

    `noises` are the terms whose matrices are diagonal, as those diagonals.
    """

    rows: slice
    cells: np.ndarray | slice
    ages: np.ndarray
    design: Floats
    pieces: dict[int, Floats]
    noises: dict[int, Floats]

    @property
    def square(self) -> tuple[Any, ...]:
        return (self.cells, self.cells) if isinstance(self.cells, slice) else np.ix_(self.cells, self.cells)

    def matrix(self, variances: Floats, added: Floats) -> Floats:
        whole = _weighted(self.pieces, variances)
        whole.flat[:: len(whole) + 1] += _weighted(self.noises, variances) + added[self.rows]
        return whole


class Covariance:
    """For counts that are sorted by survey. Each method takes the variances in the order of `keys`."""

    def __init__(self, used: pd.DataFrame, model: Model) -> None:
        codes, surveys = pd.factorize(used["survey"].to_numpy(object))
        years, ages = used["year"].to_numpy(), used["age"].to_numpy()
        self.terms = {
            (term.name, survey): term
            for term in model.terms
            for survey in (surveys if term.reach == "survey" else [None])
        }
        self.keys: list[Key] = list(self.terms)
        self.series = np.unique(codes * 1000 + ages, return_inverse=True)[1]
        self._youngest = ages.min()
        first = np.array([ages[codes == code].min() for code in range(len(surveys))])
        self._points = Points(years, ages - self._youngest, ages - first[codes])
        _, one_of_each, self._cell = np.unique(years * 1000 + ages, return_index=True, return_inverse=True)
        distinct = self._points.at(one_of_each)
        self.pieces = {place: term.between(distinct, distinct) for place, term in self._terms_of(None)}

        self.blocks: dict[str, Block] = {}
        made: dict[tuple[str, bytes], Floats] = {}  # surveys of the same years and ages share their matrices
        for code, survey in enumerate(surveys):
            rows = slice(*np.searchsorted(codes, [code, code + 1]))
            cells, own = self._cell[rows], np.unique(ages[rows])
            points, terms = self._points.at(rows), self._terms_of(survey)
            pieces = {}
            for place, term in terms:
                if not term.is_noise:
                    key = term.name, cells.tobytes()
                    pieces[place] = made[key] = made[key] if key in made else term.between(points, points)
            self.blocks[survey] = Block(
                rows,
                slice(cells[0], cells[-1] + 1) if (np.diff(cells) == 1).all() else cells,  # a slice is far quicker
                own,
                (ages[rows, None] == own).astype(float),
                pieces,
                {place: term.kernel(points, points).astype(float) for place, term in terms if term.is_noise},
            )

    def of_stock(self, variances: Floats) -> Floats:
        return _weighted(self.pieces, variances)

    def products(self, vector: Floats) -> Floats:
        """With each term's matrix, as columns."""
        found, by_cell = np.zeros((len(vector), len(self.keys))), np.bincount(self._cell, vector)
        for place, piece in self.pieces.items():
            found[:, place] = (piece @ by_cell)[self._cell]
        for block in self.blocks.values():
            for place, piece in block.pieces.items():
                found[block.rows, place] = piece @ vector[block.rows]
            for place, noise in block.noises.items():
                found[block.rows, place] = noise * vector[block.rows]
        return found

    def with_counts(self, variances: Floats, survey: str, age: int, years: np.ndarray) -> tuple[Floats, Floats]:
        """For a series' counts in these years: their covariance with the fitted counts, and with each other."""
        block, ages = self.blocks[survey], np.full(len(years), age)
        new = Points(years, ages - self._youngest, ages - block.ages[0])
        across, among = np.zeros((len(years), len(self.series))), np.zeros((len(years), len(years)))
        for rows, terms in ((slice(None), self._terms_of(None)), (block.rows, self._terms_of(survey))):
            for place, term in terms:
                across[:, rows] += variances[place] * term.between(new, self._points.at(rows))
                among += variances[place] * term.between(new, new)
        return across, among

    def _terms_of(self, survey: str | None) -> list[tuple[int, Term]]:
        """A survey's own, or the stock's, with their places."""
        return [
            (place, term)
            for place, ((_, owner), term) in enumerate(self.terms.items())
            if (term.reach == "stock") == (survey is None) and owner in (None, survey)
        ]


def of_strengths(model: Model, variances: dict[Key, float], classes: np.ndarray) -> Floats:
    """The prior covariance among the strengths of these year classes."""
    points = Points(classes, np.zeros_like(classes), np.zeros_like(classes))
    terms = (term for term in model.terms if term.name in STRENGTH_TERMS)
    return np.asarray(sum(variances[term.name, None] * term.between(points, points) for term in terms))


def _weighted(pieces: dict[int, Floats], variances: Floats) -> Floats:
    (place, piece), *rest = pieces.items()
    total = np.multiply(variances[place], piece, order="C")
    for place, piece in rest:
        scipy.linalg.blas.daxpy(piece.ravel(), total.ravel(), a=variances[place])  # in place, with no temporary
    return np.asarray(total)

"""Least squares for every subset of a design's optional columns, in one pass.

Sweeping a column of the cross-product matrix adds it to a regression. Sweeping every matrix found so far on
the next column doubles the list, so k optional columns take k array operations in place of 2^k fits.
"""

import math
from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats, Mask

# A column is redundant when the others explain all but this share of its variance.
_REDUNDANT = 1e-9


class RedundantColumnsError(ArithmeticError):
    """Some columns are an exact linear combination of each other."""

    def __init__(self, columns: list[int]) -> None:
        super().__init__(columns)
        self.columns = columns


@dataclass(frozen=True, eq=False)
class SubsetFits:
    """One row for each regression. Term 0 is the intercept, and an absent term holds zeros."""

    included: Mask
    coefficients: Floats
    rss: Floats
    degrees_of_freedom: Floats
    _data: Floats  # the centred and scaled columns, then the centred response
    _slopes: Floats  # on the scaled columns; models on the last axis
    _inverses: Floats  # minus each model's inverse cross-products, on the scaled columns; models on the last axis
    _to_terms: Floats  # turns slopes on the scaled columns into the terms, but for the response's mean

    @property
    def variances(self) -> Floats:
        return self.rss / self.degrees_of_freedom

    @property
    def standard_errors(self) -> Floats:
        intercept_row = self._to_terms[0]
        intercept = 1 / len(self._data) - np.einsum("i,j,ijm->m", intercept_row, intercept_row, self._inverses)
        slopes = -np.diagonal(self._inverses) * np.diag(self._to_terms[1:]) ** 2
        return np.sqrt(np.column_stack([intercept, slopes]) * self.variances[:, np.newaxis])

    def rss_with(self, columns: Floats) -> Floats:
        """Each model's RSS (rows) if each of these columns in turn (columns) were added to it."""
        centred = columns - columns.mean(axis=0)
        products = self._data.T @ centred
        with_columns, with_response = products[:-1], products[-1]
        pairs = (with_columns[:, np.newaxis] * with_columns).reshape(-1, columns.shape[1])
        unexplained = (centred**2).sum(axis=0) + self._inverses.reshape(len(pairs), -1).T @ pairs
        return np.asarray(self.rss[:, np.newaxis] - (with_response - self._slopes.T @ with_columns) ** 2 / unexplained)

    def mean_covariance(self, weights: Floats) -> Floats:
        """The weighted mean of the models' covariance matrices, found without building each one."""
        scaled = weights * self.variances
        covariance: Floats = self._to_terms @ -(self._inverses @ scaled) @ self._to_terms.T
        covariance[0, 0] += scaled.sum() / len(self._data)
        return covariance


def fit_subsets(columns: Floats, response: Floats, required: int, most_columns: int) -> SubsetFits:
    """Regress on an intercept, the first `required` columns and each subset of the others.

    Subsets of more than `most_columns` columns in all are skipped. No column may be constant.
    """
    n, width = columns.shape
    # Centring and scaling keep the cross-products well conditioned whatever the units.
    means = columns.mean(axis=0)
    centred = columns - means
    lengths = np.linalg.norm(centred, axis=0)
    data = np.column_stack([centred / lengths, response - response.mean()])

    total = sum(math.comb(width - required, size) for size in range(most_columns - required + 1))
    swept = np.empty((width + 1, width + 1, total))
    included = np.zeros((total, width), dtype=bool)
    swept[..., 0], count = data.T @ data, 1
    for column in range(required):
        _sweep(swept[..., :1].copy(), included[:1], column, out=swept[..., :1])
        included[0, column] = True
    for column in range(required, width):
        room = included[:count].sum(axis=1) < most_columns
        parents = slice(count) if room.all() else np.flatnonzero(room)  # a slice saves a copy
        children = slice(count, count + int(room.sum()))
        _sweep(swept[..., parents], included[parents], column, out=swept[..., children])
        included[children] = included[parents]
        included[children, column] = True
        swept[column, :, :count] = swept[:, column, :count] = 0  # these models do without the column for good
        count = children.stop

    to_terms = np.vstack([-means / lengths, np.diag(1 / lengths)])
    coefficients = (to_terms @ swept[:-1, -1]).T
    coefficients[:, 0] += response.mean()
    rss, degrees_of_freedom = np.maximum(swept[-1, -1], 0), n - 1.0 - included.sum(axis=1)
    return SubsetFits(included, coefficients, rss, degrees_of_freedom, data, swept[:-1, -1], swept[:-1, :-1], to_terms)


def _sweep(matrices: Floats, included: Mask, column: int, out: Floats) -> None:
    row = matrices[column]
    pivots = row[column]
    if (redundant := np.flatnonzero(pivots < _REDUNDANT)).size:
        smallest = redundant[included[redundant].sum(axis=1).argmin()]
        explaining = included[smallest] & (np.abs(row[:-1, smallest]) > 1e-4)
        raise RedundantColumnsError([*np.flatnonzero(explaining).tolist(), column])
    ratios = row / pivots
    np.multiply(row[:, np.newaxis], ratios, out=out)
    np.subtract(matrices, out, out=out)
    out[column] = out[:, column] = ratios
    out[column, column] = -1 / pivots

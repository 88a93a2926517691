"""REML's P = V⁻¹ - V⁻¹X (X'V⁻¹X)⁻¹ X'V⁻¹, for counts with covariance V in series X, without ever forming it.

Surveys are independent but for the stock's terms, whose covariance over the cells Z is LL'. So each survey gets a P
of its own terms. With B for those blocks, Woodbury's identity gives P = B - BZU (BZU)', where
UU' = L (I + L'Z'BZL)⁻¹ L'. The work grows in step with the number of surveys, and not as its cube.
"""

import numpy as np
import scipy

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.covariance import Covariance


class Projection:
    """`added` is each count's variance beyond the model's."""

    def __init__(self, covariance: Covariance, variances: Floats, added: Floats) -> None:
        self._covariance = covariance
        stock = covariance.of_stock(variances)
        self._own: list[Floats] = []
        self._by_cell = np.zeros_like(stock)
        for block in covariance.blocks.values():
            inverse = _inverse(block.matrix(variances, added))
            sums = block.design.T @ inverse
            _subtract(inverse, np.linalg.inv(sums @ block.design) @ sums, sums)
            self._own.append(inverse)
            self._by_cell[block.square] += inverse
        # The pivots put the cells in an order in which L is triangular, which halves the work of its products.
        root, pivots, rank, _ = scipy.linalg.lapack.dpstrf(stock.T, overwrite_a=True, lower=True)
        root[:, rank:], order = 0, pivots - 1
        inner = self._by_cell.take(order, axis=0).take(order, axis=1).T
        inner = scipy.linalg.blas.dtrmm(1.0, root, inner, side=1, lower=True, overwrite_b=True)
        inner = scipy.linalg.blas.dtrmm(1.0, root, inner[:, :rank], lower=True, trans_a=True, overwrite_b=True)[:rank]
        inner[np.diag_indices(rank)] += 1
        root = np.tril(root[:, :rank]).take(np.argsort(order), axis=0)
        self._shared = scipy.linalg.blas.dtrsm(1.0, _cholesky(inner.T), root.T, lower=True, overwrite_b=True).T

    def __matmul__(self, values: Floats) -> Floats:
        blocks = list(zip(self._covariance.blocks.values(), self._own, strict=True))
        by_cell = np.zeros((len(self._shared), *values.shape[1:]))
        for block, own in blocks:
            by_cell[block.cells] += own @ values[block.rows]
        explained = self._shared @ (self._shared.T @ by_cell)
        return np.concatenate([own @ (values[block.rows] - explained[block.cells]) for block, own in blocks])

    def among(self, rows: np.ndarray) -> Floats:
        """P's entries in these sorted rows and the same columns."""
        owns, shared = [], []
        for block, own in zip(self._covariance.blocks.values(), self._own, strict=True):
            within = rows[(rows >= block.rows.start) & (rows < block.rows.stop)] - block.rows.start
            owns.append(own[np.ix_(within, within)])
            shared.append(own[within] @ self._shared[block.cells])
        through = np.concatenate(shared)
        return np.asarray(scipy.linalg.block_diag(*owns) - through @ through.T)

    def traces(self) -> Floats:
        """Of P times each term's matrix."""
        found, by_cell = np.zeros(len(self._covariance.keys)), np.zeros_like(self._shared)
        for block, own in zip(self._covariance.blocks.values(), self._own, strict=True):
            through = own @ self._shared[block.cells]
            by_cell[block.cells] += through
            within = own - through @ through.T
            for place, piece in block.pieces.items():
                found[place] += np.vdot(piece, within)
            for place, noise in block.noises.items():
                found[place] += noise @ within.diagonal()
        across = self._by_cell - by_cell @ by_cell.T
        for place, piece in self._covariance.pieces.items():
            found[place] = np.vdot(piece, across)
        return found


def _cholesky(matrix: Floats) -> Floats:
    """It overwrites the matrix, whose transpose is in LAPACK's order."""
    factor, fault = scipy.linalg.lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
    if fault:
        raise YearclassError("The model cannot be fitted to these counts. Look for catches that are mistyped.")
    return np.asarray(factor)


def _inverse(matrix: Floats) -> Floats:
    half = scipy.linalg.lapack.dtrtri(_cholesky(matrix), lower=True, overwrite_c=True)[0]
    return np.asarray(half.T @ half)


def _subtract(matrix: Floats, left: Floats, right: Floats) -> None:
    """Take left' × right from a symmetric matrix in place."""
    scipy.linalg.blas.dgemm(-1.0, left.T, right, beta=1.0, c=matrix.T, overwrite_c=True)

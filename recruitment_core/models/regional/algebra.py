"""Least squares for a grouping, from each region's cross-products of (1, -S, predictors, log R/S).

A region's own terms (beta, and perhaps alpha) are eliminated from its matrix. What is left adds up over the regions to
the equations for the shared terms. Any axes before the regions' are a batch: of resamples, or of groupings.
"""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats, Mask

_ALPHA, _BETA = 0, 1
_SINGULAR = 1e-10


@dataclass(frozen=True, eq=False)
class RegionalSolution:
    """`curves` has (log alpha, beta) for each region, and `unscaled` their covariance divided by sigma squared."""

    curves: Floats
    unscaled: Floats
    effects: Floats
    rss: Floats
    solvable: Mask


def own_terms(shared_alpha: bool) -> list[int]:
    return [_BETA] if shared_alpha else [_ALPHA, _BETA]


def eliminate(products: Floats, terms: list[int], sizes: Floats | None = None) -> tuple[Floats, Mask]:
    """Sweep out `terms`, and say whether that was possible. `sizes` are the diagonals before any elimination."""
    sizes = np.diagonal(products, axis1=-2, axis2=-1) if sizes is None else sizes
    solvable = np.ones(products.shape[:-2], dtype=bool)
    for term in terms:
        row = products[..., term, :]
        solvable &= row[..., term] > _SINGULAR * sizes[..., term]
        pivot = np.where(solvable, row[..., term], np.inf)
        ratios = row / pivot[..., np.newaxis]
        products = products - row[..., :, np.newaxis] * ratios[..., np.newaxis, :]
        products[..., term, :] = products[..., :, term] = ratios
        products[..., term, term] = -1 / pivot
    return products, solvable


def shared_terms(width: int, shared_alpha: bool) -> list[int]:
    return [term for term in range(width - 1) if term not in own_terms(shared_alpha)]


def solve(products: Floats, shared_alpha: bool) -> RegionalSolution:
    """`products` has one matrix for each region."""
    width = products.shape[-1]
    own, shared = own_terms(shared_alpha), shared_terms(width, shared_alpha)
    regional, regions_solvable = eliminate(products, own)
    sizes = np.diagonal(products.sum(axis=-3), axis1=-2, axis2=-1)
    pooled, solvable = eliminate(regional.sum(axis=-3), shared, sizes)
    common, inverse = pooled[..., shared, -1], -pooled[..., shared, :][..., shared]

    # A region's (log alpha, beta) is `direct` plus `through` times the shared terms.
    is_own = np.isin([_ALPHA, _BETA], own)
    direct = regional[..., :2, -1] * is_own
    through = np.where(is_own[:, np.newaxis], -regional[..., :2, shared], np.eye(width)[:2, shared])
    return RegionalSolution(
        curves=direct + np.einsum("...rij,...j->...ri", through, common),
        unscaled=-regional[..., :2, :2] * np.outer(is_own, is_own)
        + np.einsum("...rij,...jk,...rlk->...ril", through, inverse, through),
        effects=pooled[..., 2:-1, -1],
        rss=pooled[..., -1, -1],
        solvable=solvable & regions_solvable.all(axis=-1),
    )

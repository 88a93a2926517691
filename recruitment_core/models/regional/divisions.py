"""Rank every division of the shore into runs of neighbouring units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Mask
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.regional import algebra
from recruitment_core.models.regional.comparison import RegionalSettings, regional_products, score
from recruitment_core.models.regional.fit import RegionalFit, count_coefficients
from recruitment_core.models.regional.groupings import SEARCHED, Grouping
from recruitment_core.models.shared import criteria

MOST_UNITS = 16
MOST_KEPT = 50

_BATCH = 4096


@dataclass(frozen=True, eq=False)
class Divisions:
    """`fits` and `table` hold the best 50 of the `scored` models. `boundaries` gives, for each pair of neighbours,
    the summed weight of all the models that divide them."""

    fits: tuple[RegionalFit, ...]
    table: pd.DataFrame
    boundaries: dict[tuple[str, str], float]
    divisions: int
    scored: int


def rank_divisions(dataset: Dataset, settings: RegionalSettings, shore: Sequence[str], *, ring: bool) -> Divisions:
    """Each division is fitted with a shared alpha and with regional ones. On a `ring` the last unit meets the first."""
    if sorted(shore) != sorted(dataset.units):
        raise YearclassError(f"The order along the shore must name each unit once: {wording.listed(dataset.units)}.")
    products = regional_products(dataset, settings)
    units = [unit for unit in shore if unit in products.units]
    count, sample = len(units), products.sample
    if not 2 <= count <= MOST_UNITS:
        raise YearclassError(
            f"A search needs from 2 to {MOST_UNITS} spatial units, and these data have {max(count, 1)}. "
            + ("Each unit doubles the number of groupings, so name your own groupings instead." if count > 2 else "")
        )
    ring = ring and count > 2

    cuts = _cuts(count, ring)
    lengths = _run_lengths(cuts)
    # runs[first, length] is the sum over that many units from `first` on, around the ring.
    along = products.by_unit[[products.units.index(unit) for unit in units]]
    runs = np.array([np.cumsum(np.roll(along, -first, axis=0), axis=0) for first in range(count)])
    regions = (lengths > 0).sum(axis=1)
    scores = []
    for shared_alpha in (True, False):
        rss, solvable = _rss(runs, lengths, shared_alpha)
        coefficients = count_coefficients(regions, len(sample.predictors), shared_alpha)
        usable = (
            solvable
            & (rss > 0)
            & (coefficients + 1 <= criteria.most_parameters(sample.n))
            & ~(shared_alpha & (regions == 1))
        )
        scores.append(np.full(len(rss), np.inf))
        scores[-1][usable] = score(rss[usable], coefficients[usable], sample.n, settings.criterion)
    every = np.concatenate(scores)
    if not (scored := int(np.isfinite(every).sum())):
        raise YearclassError("No grouping can be fitted. Use fewer predictors, or more years.")
    weights = criteria.akaike_weights(every)

    best = np.argsort(every, kind="stable")[: min(MOST_KEPT, scored)]
    fits = []
    for index in best.tolist():
        shared_alpha, grouping = index < len(cuts), _grouping(units, lengths[index % len(cuts)])
        fits.append(
            RegionalFit(
                f"{grouping.name}, {'shared' if shared_alpha else 'regional'} alpha",
                grouping,
                shared_alpha,
                products,
                settings.seed,
            )
        )
    support = np.minimum(weights.reshape(2, -1).sum(axis=0) @ (cuts & (regions > 1)[:, np.newaxis]), 1)
    return Divisions(
        fits=tuple(fits),
        table=pd.DataFrame(
            {"score": every[best], "delta": every[best] - every.min(), "weight": weights[best]},
            index=pd.RangeIndex(1, len(best) + 1, name="rank"),
        ),
        boundaries={
            (units[first - 1], units[first]): float(support[first])
            for first in (*range(1, count), *([0] if ring else []))
        },
        divisions=len(cuts),
        scored=scored,
    )


def _cuts(count: int, ring: bool) -> Mask:
    """A row for each division, true where a unit begins a region."""
    cuts = (np.arange(1, 2**count)[:, np.newaxis] >> np.arange(count) & 1).astype(bool)
    # One cut anywhere in a ring leaves it whole, so only the cut before the first unit is kept for that.
    return np.asarray(cuts[cuts[:, 0] | (ring & (cuts.sum(axis=1) > 1))])


def _run_lengths(cuts: Mask) -> np.ndarray:
    """The size of the region that each unit begins, or 0."""
    count = cuts.shape[1]
    starts = np.where(np.tile(cuts, 2), np.arange(2 * count), 2 * count)
    following = np.minimum.accumulate(starts[:, ::-1], axis=1)[:, ::-1]
    return np.asarray((following[:, 1 : count + 1] - np.arange(count)) * cuts)


def _rss(runs: np.ndarray, lengths: np.ndarray, shared_alpha: bool) -> tuple[np.ndarray, Mask]:
    """Each run's own terms are eliminated once, however many divisions it appears in."""
    count, width = len(runs), runs.shape[-1]
    reduced, possible = algebra.eliminate(runs, algebra.own_terms(shared_alpha))
    reduced = np.concatenate([np.zeros((count, 1, width, width)), reduced], axis=1)  # length 0: no region begins here
    possible = np.column_stack([np.ones(count, dtype=bool), possible])[np.arange(count), lengths].all(axis=1)
    rss, solvable = [], []
    for start in range(0, len(lengths), _BATCH):
        total = sum(reduced[first, lengths[start : start + _BATCH, first]] for first in range(count))
        pooled, solved = algebra.eliminate(
            np.asarray(total), algebra.shared_terms(width, shared_alpha), np.diag(runs[0, -1])
        )
        rss.append(pooled[:, -1, -1])
        solvable.append(solved)
    return np.concatenate(rss), possible & np.concatenate(solvable)


def _grouping(units: list[str], lengths: np.ndarray) -> Grouping:
    members = [(units * 2)[first : first + length] for first, length in enumerate(lengths.tolist()) if length]
    regions = {run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}": run for run in members}
    return Grouping.of(f"{SEARCHED} ({len(regions)} regions)", regions)

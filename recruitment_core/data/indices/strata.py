"""A mean over strata, weighted by their areas, in which an unsampled stratum is never a zero.

Any number of series on the same tows are worked out at once, as the columns of each array.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.common.notes import Kind, Note
from recruitment_core.data.indices.annual import NO_RECORDS, AnnualIndex, one_of, remark
from recruitment_core.data.indices.cells import Cells
from recruitment_core.data.indices.coverage import coverage_of
from recruitment_core.data.indices.estimators import DESCRIPTIONS, Estimator, delta_lognormal, plain_mean
from recruitment_core.data.indices.missed_sites import MissedSites

Unsampled = Literal["missing", "reweight"]

_FEWEST_TO_REGRESS = 3
_NO_RATE = "No row has both a catch and its effort. Check which column is which."
_NOT_SAMPLED = {
    "missing": "Not sampled: {}. Those years have no value, unless you reweight or fill them.",
    "reweight": "Not sampled: {}. The other strata stand in, and those years are marked as filled.",
}


class _Remark(NamedTuple):
    """`which` has a row for each of the cells or years in `rows`."""

    sentence: str
    rows: pd.Index
    which: Mask
    kind: Kind = "caveat"


def stratified_mean(samples: pd.DataFrame, notes: list[str], word: str, **settings: Any) -> AnnualIndex:
    """`annual_means`, for samples that have their one `rate`."""
    return annual_means(samples, samples[["rate"]], notes, word, **settings)[0]


def annual_means(
    samples: pd.DataFrame,
    rates: pd.DataFrame,
    notes: list[str],
    word: str = "tow",
    *,
    areas: Mapping[str, float],
    fill_from: Mapping[str, str],
    unsampled: Unsampled,
    total: bool = False,
    estimator: Estimator = "mean",
) -> list[AnnualIndex]:
    """An index for each column of `rates`, which has a row for each of the `samples`.

    Those have a year, and any unit, stratum, stratum_area, site, month and filled, and are called by the `word`. A
    fault of one column is among its notes, and is raised only if every column has one.
    """
    one_of(unsampled, get_args(Unsampled))
    one_of(estimator, get_args(Estimator))
    if "stratum" not in samples and (areas or total):
        raise Question("Areas belong to strata. Which column holds the stratum?", "stratum", "COLUMN")
    cells, values = Cells(samples, areas), rates.to_numpy(float)
    estimate = delta_lognormal if estimator == "delta-lognormal" else plain_mean
    fished = estimate(np.log1p(values) if estimator == "geometric" else values, cells)
    missed = MissedSites(samples, values, cells) if estimator == "site-adjusted" else None
    found = missed.added_to(fished) if missed else fished

    filled = np.zeros(found.mean.shape, bool)
    if "filled" in samples:
        filled[cells.of_sample[samples["filled"].eq(True).to_numpy(bool, na_value=False)]] = True
    method = [Note(DESCRIPTIONS[estimator], "method")] if estimator in DESCRIPTIONS else []
    said = [[*notes, *method] for _ in rates]
    _fill_all(cells, found.mean, filled, fill_from, said)

    lacking = np.isnan(found.mean)
    sampled, n = cells.by_year(~lacking) > 0, cells.by_year(fished.n)
    shares = cells.shares(~lacking | (unsampled == "missing"))
    value, variance = cells.weighted(shares, found.mean), cells.weighted(shares**2, found.variance)
    marked = cells.by_year(lacking | filled) > 0
    remarks = [
        _Remark(_NOT_SAMPLED[unsampled], cells.index, lacking & sampled[cells.year]),
        _Remark("With only one sample, there is no standard error for {}.", cells.index, found.n == 1, "method"),
    ]
    if estimator == "geometric":
        value, variance = np.expm1(value), variance * np.exp(2 * value)  # by the delta method
    if missed:
        further, rests_on_fit, doubts = missed.effect_on(value, shares, found)
        variance, marked = variance + further, marked | rests_on_fit
        remarks += [_Remark(sentence, cells.years, which) for sentence, which in doubts.items()]
    scale, known = cells.by_year(cells.area) if total else 1.0, ~np.isnan(value)
    columns = {"value": scale * value, "se": np.where(known, scale * np.sqrt(variance), np.nan), "n": n}
    coverage = coverage_of(samples[~np.isnan(values).all(axis=1)], word)
    return list(map(coverage.marking, _indices(cells, columns | {"filled": marked & known}, sampled, said, remarks)))


def _indices(
    cells: Cells, columns: Mapping[str, np.ndarray], sampled: Mask, said: Sequence[list[str]], remarks: list[_Remark]
) -> list[AnnualIndex]:
    """Each unit of each series runs from its first sampled year to its last."""
    by_unit = sampled.reshape(-1, len(cells.span), len(said))
    begun, unended = by_unit.cumsum(axis=1) > 0, by_unit[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    within = (begun & unended).reshape(sampled.shape)
    for sentence, index, which, kind in (*remarks, _Remark(NO_RECORDS, cells.years, within & ~sampled)):
        worded: dict[bytes, list[str]] = {}  # most series share their gaps
        for one in np.flatnonzero(which.any(axis=0)).tolist():
            if (key := which[:, one].tobytes()) not in worded:
                worded[key] = remark(sentence, pd.Series(which[:, one], index), kind)
            said[one].extend(worded[key])
    keys = {name: key.array for name, key in cells.years.to_frame().items()}
    indices = []
    for one, notes in enumerate(said):
        rows = np.flatnonzero(within[:, one] | ~within[:, one].any())
        table: dict[Any, Any] = {name: key[rows] for name, key in keys.items()}
        table |= {name: column[rows, one] for name, column in columns.items()}
        table["n"] = pd.arrays.IntegerArray(table["n"].astype(np.int64), ~sampled[rows, one])
        indices.append(AnnualIndex(pd.DataFrame(table, copy=False), tuple(notes)))
    return indices


def _fill_all(cells: Cells, means: Floats, filled: Mask, fill_from: Mapping[str, str], said: list[list[str]]) -> None:
    """Fill the gaps of each series in place, and add to what is `said` of it."""
    pairs, faults = {pair: [cells.of_stratum(name) for name in pair] for pair in fill_from.items()}, []
    for one, notes in enumerate(said):
        try:
            for names, (own, other) in pairs.items():
                notes.append(_fill(means[:, one], filled[:, one], own, other, names, np.array(cells.span)))
            if np.isnan(means[:, one]).all():
                raise YearclassError(_NO_RATE)
        except YearclassError as fault:
            notes.append(str(fault))
            faults.append(fault)
    if faults and len(faults) == len(said):
        raise faults[0]


def _fill(
    means: Floats, filled: Mask, own: np.ndarray, other: np.ndarray, names: tuple[str, str], years: np.ndarray
) -> str:
    """One stratum's `own` cells, by least squares on its neighbour's own records."""
    (stratum, neighbour), x, y = names, np.where(filled[other], np.nan, means[other]), means[own]
    shared, gaps = ~np.isnan(x) & ~np.isnan(y), ~np.isnan(x) & np.isnan(y)
    if shared.sum() < _FEWEST_TO_REGRESS or np.ptp(x[shared]) == 0:
        raise YearclassError(
            f"{stratum} cannot be filled from {neighbour}: that needs {_FEWEST_TO_REGRESS} shared years in which "
            f"{neighbour} varies. Choose another neighbour."
        )
    if not gaps.any():
        return f"{stratum} has no gap that {neighbour} could fill."
    slope, intercept = np.polyfit(x[shared], y[shared], 1)
    means[own[gaps]], filled[own[gaps]] = np.maximum(intercept + slope * x[gaps], 0), True
    fit = f", r² = {np.corrcoef(x[shared], y[shared])[0, 1] ** 2:.2f}" if np.ptp(y[shared]) else ""
    return (
        f"{stratum} was filled in {wording.spans(years[gaps].tolist())} by regression on {neighbour} "
        f"({shared.sum()} shared years{fit}). Filled years have no standard error."
    )

"""Which year classes of a brood table lack ages, because the counts began too late or have not yet reached them."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Floats, Mask, Whole
from recruitment_core.data.datasets.dataset import Roles
from recruitment_core.data.importing.arithmetic import addends, lenient_numbers
from recruitment_core.data.tables.names import in_full
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.rounding import rounding
from recruitment_core.data.tables.table import RawTable

_MATTERS, _MATTERS_AS_ZEROS, _MAIN_AGE = 0.05, 0.1, 0.25  # shares of the recruits
_BY_CHANCE = 0.05
_MOST_NOTES = 5


def lacking_ages(
    converter: Converter, frame: pd.DataFrame, found: Roles, parts: Mapping[str, Floats], taken: Sequence[str | None]
) -> frozenset[int] | None:
    """The file's rows whose recruits lack ages, or None unless the recruits are a sum.

    `parts` are the columns that were read as the recruits, and `frame` is indexed by position in the table.
    """
    table = converter.table
    numbers = table.row_numbers
    if len(parts) == 1:
        (name,) = parts
        numbers, parts = table.rows_of(name), {age: lenient_numbers(table, age) for age in addends(table, name, taken)}
    if not (parts and found.year):
        return None
    ordered = frame.sort_values(found.year)
    positions = ordered.index.to_numpy()
    series = [positions[own] for own in ordered.groupby(found.unit).indices.values()] if found.unit else [positions]
    total = frame[found.recruits].reindex(range(len(numbers))).to_numpy()
    short, notes = incomplete(total, parts, series, table)
    converter.notes += notes
    return frozenset(numbers[short].tolist())


def incomplete(
    total: Floats, ages: Mapping[str, Floats], series: Iterable[Whole], table: RawTable | None = None
) -> tuple[list[int], list[str]]:
    """The positions whose `total` lacks ages that matter, and with a `table` notes on other blanks.

    Each of `series` holds one spatial unit's positions in the table, in order of year.
    """
    names, counts = list(ages), np.column_stack(list(ages.values()))
    sums = np.nansum(counts, axis=1)
    both = (total > 0) & (sums > 0)
    scale = 1000 ** np.round(np.log10(np.median(sums[both] / total[both])) / 3) if both.any() else 1
    slack = scale * rounding(total) + sum(map(rounding, ages.values()))
    # A total that is more than its ages has been raised for those that it lacks.
    summed = scale * total <= sums + slack
    numbered = all(re.search(r"\d", name) for name in names)
    found: list[int] = []
    notes = []
    for rows in (rows[~np.isnan(total[rows])] for rows in series):
        own = counts[rows]
        if (own > 0).all() or not (own > 0).any():
            continue
        opening, closing = _lacking(own, numbered), _lacking(own[::-1, ::-1], numbered)[::-1, ::-1]
        lacking = (opening | closing) & summed[rows, None]
        whole = own[~(opening | closing).any(axis=1)]
        usual = np.nansum(whole if (whole > 0).any() else own, axis=0)
        usual /= usual.sum()
        shares = lacking @ usual
        short = shares >= np.where((lacking & np.isnan(own)).any(axis=1), _MATTERS, _MATTERS_AS_ZEROS)
        found += rows[short].tolist()
        if table is None:
            continue
        slight = lacking & ~short[:, None] & (np.isnan(own) | (shares >= _MATTERS)[:, None]) & (usual > 0)
        if slight.any():
            notes.append(
                f"{_blank(table, names, rows, slight)} Such fish are usually {max(shares[~short].max(), 0.01):.0%} or "
                "less of the recruits, so the total was taken as complete."
            )
        if (holes := np.isnan(own) & ~(opening | closing) & summed[rows, None] & (usual >= _MAIN_AGE)).any():
            notes.append(
                f"{_blank(table, names, rows, holes)} That was taken to mean no fish. If they were not counted, leave "
                "out the year class."
            )
    return found, notes[:_MOST_NOTES]


def _lacking(counts: Floats, numbered: bool) -> Mask:
    """The cells before each age's first fish, where such a run is unlike the rest of its column."""
    has_fish, blank = counts > 0, np.isnan(counts)
    runs, ages = has_fish.argmax(axis=0), np.arange(counts.shape[1])
    opening = np.arange(len(counts))[:, None] < runs
    between = np.maximum.accumulate(has_fish) & np.maximum.accumulate(has_fish[::-1])[::-1]
    is_blank = blank[np.maximum(runs - 1, 0), ages]
    usually = (between & np.where(is_blank, blank, ~has_fish)).sum(axis=0) / np.maximum(between.sum(axis=0), 1)
    # Each later year brings another age. A longer run is a column that was begun late, as for stocked fish.
    partial = (opening & has_fish.any(axis=1, keepdims=True)).sum(axis=0)
    unusual = (usually**runs < _BY_CHANCE) & (partial <= len(ages) + 2 * numbered)
    # A zero may be a closed fishery, or a year class that failed, unless the ages step down.
    steps = set(partial[unusual & (np.nansum(counts, axis=0) > _MATTERS * np.nansum(counts))]) - {0}
    outermost = ~np.maximum.accumulate(has_fish, axis=1) & numbered & partial[unusual].any()
    return np.asarray(opening & unusual & (is_blank | outermost | (len(steps) > 1)))


def _blank(table: RawTable, names: list[str], rows: Whole, cells: Mask) -> str:
    which = [name for place, name in enumerate(names) if cells[:, place].any()]
    place = wording.capitalised(table.place(rows[cells.any(axis=1)]))
    return f"{place}: the recruits are a sum of columns, with nothing in {in_full(which)}."

"""Find by arithmetic how a table's columns were worked out from each other, whatever they are called."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.tables.cells import kind
from recruitment_core.data.tables.coded import Cells
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.rounding import rounding
from recruitment_core.data.tables.table import RawTable

_ROWS, _FEWEST_ROWS = 300, 4
_MOST_PARTS = 60
_SCALES = (1, 1e3, 1e-3, 1e6)  # a total may be in thousands where its parts are not
_LAGS = (0, *range(1, 9), *range(-8, 0))
_AGREEING = 0.8  # of the rows, since a few may have been corrected by hand


@lru_cache(maxsize=3)
def _first_rows(table: RawTable) -> dict[str, Floats]:
    """The numeric columns. No question is asked of a column that may never be used."""
    head, found = table.keeping(np.arange(len(table.row_numbers)) < _ROWS), {}
    for name in table.numeric:
        with suppress(YearclassError):
            found[name] = lenient_numbers(head, name)
    return found


def lenient_numbers(table: RawTable, name: str) -> Floats:
    """With text, and any code among counts, as missing."""
    cells = table.columns[name]
    blanked = Cells.chosen(cells.codes, ["" if kind(cell) == "text" else cell for cell in cells.distinct])
    values = Converter(table.with_column(name, blanked), Reading(), stored=True).numbers(name)
    is_code = np.isin(values, (-1, -9)) & (len(np.unique(values[values < 0])) == 1)
    return np.where(is_code, np.nan, values)


def addends(table: RawTable, total: str, taken: Sequence[str | None]) -> list[str]:
    """The columns that add up to `total`, to within their rounding and with blanks as nothing. There may be none."""
    return next(filter(None, (_addends(table, total, taken, scale) for scale in _SCALES)), [])


def _addends(table: RawTable, total: str, taken: Sequence[str | None], scale: float) -> list[str]:
    columns = _first_rows(table)
    if total not in columns or (rows := columns[total] > 0).sum() < _FEWEST_ROWS:
        return []
    sums, slack = scale * columns[total][rows], scale * rounding(columns[total])[rows]
    parts = {name: np.nan_to_num(values[rows]) for name, values in columns.items() if name not in (total, *taken)}
    names = [
        name
        for name, part in parts.items()
        if part.any() and (part >= 0).all() and np.mean(part <= sums + slack) >= _AGREEING and (part != sums).any()
    ][:_MOST_PARTS]
    if len(names) < 2:
        return []
    values = np.array([parts[name] for name in names])
    errors = np.array([rounding(part) for part in values]) * (values > 0)
    # Ages stand side by side, or alternate with other figures. Least squares finds them in any other order.
    places = np.arange(len(names))
    tried = [
        (places >= first) & (places <= last) & ((places - first) % step == 0)
        for step in (1, 2)
        for first in places
        for last in places[first + step :: step]
    ]
    choices = np.array([*tried, np.linalg.lstsq((values / sums).T, np.ones(len(sums)))[0] > 0.5], dtype=float)
    misses, allowed = np.abs(choices @ values - sums), choices @ errors + slack
    agree = ((misses <= allowed * 1.001) & (allowed < sums / 4)).mean(axis=1) * (choices.sum(axis=1) > 1)
    best = np.lexsort(((misses / sums).sum(axis=1), -agree))[0]
    return [name for name, used in zip(names, choices[best], strict=True) if used and agree[best] >= _AGREEING]


def quotient_lag(table: RawTable, name: str, over: str, under: Sequence[str], *, inverse: bool = False) -> int | None:
    """If `name` is `over` divided by the sum of `under`, the rows from the one to the other. Otherwise None.

    It may be in any unit, or a logarithm, and with `inverse` upside down. Changes from row to row are compared, which
    makes every constant factor vanish.
    """
    columns = _first_rows(table)
    if not (under and {name, over, *under} <= columns.keys()) or name == over:
        return None
    own, top, bottom = columns[name], _logged(columns[over]), _logged(np.sum([columns[one] for one in under], axis=0))
    plain = np.array([own, rounding(own)])
    # The quotient stands in the row of its numerator, or in that of its denominator.
    tops = np.array([one for lag in _LAGS for one in (top, _moved(top, -lag))])
    bottoms = np.array([one for lag in _LAGS for one in (_moved(bottom, lag), bottom)])
    fall = np.diff(bottoms[:, 0])
    rise = np.diff(tops[:, 0]) - fall
    for values, errors in (_logged(own), plain, plain * np.log(10)):
        error = errors + tops[:, 1] + bottoms[:, 1]
        allowed = 1.001 * (error[:, 1:] + error[:, :-1]) + 1e-9
        telling = (np.abs(rise) > 2 * allowed) & (np.abs(fall) > 2 * allowed) & np.isfinite(np.diff(values))
        for sign in (1, -1)[: 1 + inverse]:
            agree = (telling & (np.abs(sign * np.diff(values) - rise) <= allowed)).sum(axis=1)
            if len(found := np.flatnonzero((agree >= _FEWEST_ROWS) & (agree >= _AGREEING * telling.sum(axis=1)))):
                return abs(_LAGS[int(found[0]) // 2])
    return None


def _logged(values: Floats) -> Floats:
    """Logarithms, over their rounding."""
    positive = np.where(values > 0, values, np.nan)
    return np.array([np.log(positive), rounding(values) / positive])


def _moved(values: Floats, rows: int) -> Floats:
    source = np.arange(values.shape[-1]) - rows
    return np.where((source >= 0) & (source < len(source)), np.roll(values, rows, axis=-1), np.nan)

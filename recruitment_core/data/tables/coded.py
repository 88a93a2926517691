"""Cells held as numbers that point into a list of the distinct ones, so that each of those is judged only once."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from recruitment_core.data.tables.source import Cell, Row

Codes = NDArray[np.integer[Any]]


@dataclass(frozen=True, eq=False)
class Cells(Sequence[Cell]):
    """A column. `distinct` is in the order of first appearance."""

    codes: Codes
    distinct: Sequence[Cell]

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Cells":
        places: dict[Cell, int] = {}
        return cls(np.fromiter((places.setdefault(cell, len(places)) for cell in cells), np.int32), list(places))

    @classmethod
    def chosen(cls, codes: Codes, among: Sequence[Cell]) -> "Cells":
        codes, used = pd.factorize(codes)
        return cls(codes.astype(np.int32), [among[code] for code in used.tolist()])

    def each(self, value_of: Callable[[Cell], object], dtype: type) -> NDArray[Any]:
        """A value for each cell."""
        return np.array([value_of(cell) for cell in self.distinct], dtype)[self.codes]

    def replacing(self, others: Mapping[Cell, Cell]) -> "Cells":
        """With another cell in place of each that `others` has."""
        return Cells.of(others.get(cell, cell) for cell in self.distinct)[self.codes] if others else self

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[Cell]:
        return map(self.distinct.__getitem__, self.codes.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cells) and self.distinct == other.distinct and np.array_equal(self.codes, other.codes)

    @overload
    def __getitem__(self, at: int) -> Cell: ...
    @overload
    def __getitem__(self, at: slice | NDArray[Any]) -> "Cells": ...
    def __getitem__(self, at: int | slice | NDArray[Any]) -> "Cell | Cells":
        if isinstance(at, slice | np.ndarray):
            return self.chosen(self.codes[at], self.distinct)
        return self.distinct[int(self.codes[at])]


@dataclass(frozen=True, eq=False)
class Rows(Sequence[Row]):
    """Rows of any widths, end to end. None is empty, and the first of `distinct` is the blank cell."""

    codes: Codes
    distinct: Sequence[Cell]
    widths: Codes

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Rows":
        if isinstance(rows, Rows):
            return rows
        cells = Cells.of(chain([""], chain.from_iterable(row or [""] for row in rows)))
        return cls(cells.codes[1:], cells.distinct, np.fromiter((len(row) or 1 for row in rows), np.int32))

    @cached_property
    def _starts(self) -> Codes:
        return np.cumsum(self.widths) - self.widths

    def column(self, place: int, rows: Codes | slice = slice(None)) -> Cells:
        """With blanks where a row is short."""
        codes = self.codes.take(self._starts[rows] + place, mode="clip")
        return Cells.chosen(codes * (self.widths[rows] > place), self.distinct)

    def only(self, rows: Codes) -> "Rows":
        """In the order that they have here."""
        kept = np.isin(np.arange(len(self)), rows)
        return Rows(self.codes[np.repeat(kept, self.widths)], self.distinct, self.widths[kept])

    def counts(self, wanted: Container[Cell]) -> Codes:
        """For each row, how many of its cells are among these."""
        codes = [code for code, cell in enumerate(self.distinct) if cell in wanted]
        found = np.flatnonzero(np.isin(self.codes, codes, kind="sort"))
        return np.bincount(np.searchsorted(self._starts, found, "right") - 1, minlength=len(self))

    def __len__(self) -> int:
        return len(self.widths)

    @overload
    def __getitem__(self, at: int) -> Row: ...
    @overload
    def __getitem__(self, at: slice) -> list[Row]: ...
    def __getitem__(self, at: int | slice) -> Row | list[Row]:
        if isinstance(at, slice):
            return [self[index] for index in range(len(self))[at]]
        start = self._starts[at]
        return tuple(map(self.distinct.__getitem__, self.codes[start : start + self.widths[at]].tolist()))


def together(columns: Iterable[Codes]) -> Codes:
    """A number for each distinct row of some columns of codes, from 0 in the order of first appearance."""
    packed, size = np.zeros(1, np.int64), 1
    for codes in columns:
        more = int(codes.max(initial=0)) + 2  # -1 may mark a missing value
        if size * more >= 2**63:
            packed, size = pd.factorize(packed)[0].astype(np.int64), len(packed)
        packed, size = packed * more + codes, size * more
    return pd.factorize(packed)[0]


def are_repeats(codes: Codes) -> NDArray[np.bool_]:
    """Of codes that are in the order of first appearance, where a new one is the highest so far."""
    return np.asarray(np.diff(np.maximum.accumulate(codes), prepend=-1) == 0)

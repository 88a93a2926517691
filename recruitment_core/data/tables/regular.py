"""Cells from text by pandas' parser, which is several times quicker than Python's but cannot say what is amiss."""

import csv
import io
from array import array
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from recruitment_core.data.tables.coded import Cells, Codes, Rows, are_repeats, together
from recruitment_core.data.tables.source import MOST_COLUMNS, Cell

_END = "\x01"
"""pandas pads a short row with blanks, so each line gets this as its last cell. No table of text holds it."""

_BLOCK = 8_000_000
_WORD, _LONGEST_FIXED = 8, 40
_SAMPLED = 200_000
_AS_WRITTEN: dict[str, Any] = {"header": None, "na_filter": False, "skipinitialspace": True}


class _IrregularError(Exception):
    pass


def read_regular(text: str, delimiter: str) -> tuple[Rows, Sequence[int]] | None:
    """The rows that are not blank, and their numbers.

    None unless each row is one line, and none is wider than those at the top.
    """
    top = [line.split(delimiter, MOST_COLUMNS) for line in text[:_SAMPLED].split("\n")]
    if (width := max(map(len, top))) >= MOST_COLUMNS:
        return None
    longest = [max(len(row[place]) for row in top if place < len(row)) for place in range(width)]
    types = [f"S{length // _WORD * _WORD + _WORD}" if length < _LONGEST_FIXED else "O" for length in (*longest, 1)]
    places: dict[Cell, int] = {"": 0, _END: 1}
    try:
        with ThreadPoolExecutor(2) as pool:
            parts = [_coded(part, places) for part in pool.map(partial(_parsed, delimiter, types), _blocks(text))]
    except (pd.errors.ParserError, _IrregularError, RuntimeError):  # the last if no more threads can be started
        return None
    codes, widths = map(np.concatenate, zip(*parts, strict=True))
    filled = np.flatnonzero(widths).astype(np.int64)
    return Rows(codes, list(places), widths[filled]), array("q", (filled + 1).tobytes())


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while (end := text.find("\n", start + _BLOCK)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:]


def _parsed(delimiter: str, types: list[str], block: str) -> list[Cells]:
    """Short cells are read as bytes of a fixed width, which spares making an object of each."""
    lines, width = block.count("\n") + 1, len(types)
    if lines * width > 2 * len(block) + 10_000:  # it would be mostly padding
        raise _IrregularError
    # Under a full row, pandas takes no column for an index.
    marked = f"{delimiter * (width - 2)}\n{block}\n".encode().replace(b"\n", f"{delimiter}{_END}\n".encode())
    table = pd.read_csv(io.BytesIO(marked), sep=delimiter, dtype=dict(enumerate(types)), **_AS_WRITTEN)
    if len(table) != lines + 1:
        raise _IrregularError
    columns = [np.ascontiguousarray(table[place], kind)[1:] for place, kind in enumerate(types)]
    roomy = ["O" if _may_be_cut(cells) else kind for cells, kind in zip(columns, types, strict=True)]
    return list(map(_factorised, columns)) if roomy == types else _parsed(delimiter, roomy, block)


def _may_be_cut(cells: NDArray[Any]) -> bool:
    """Whether any cell of a fixed width fills its last byte."""
    return cells.dtype.kind == "S" and bool(cells.view("u1").reshape(len(cells), -1)[:, -1].any())


def _factorised(cells: NDArray[Any]) -> Cells:
    if cells.dtype.kind == "O":
        codes, distinct = pd.factorize(cells)
        if max(map(len, distinct)) > csv.field_size_limit():
            raise _IrregularError
        return Cells(codes, distinct.tolist())
    words: list[Codes] = [pd.factorize(word)[0] for word in cells.view("u8").reshape(len(cells), -1).T]
    whole = together(words) if len(words) > 1 else words[0]
    return Cells(whole, [cell.decode() for cell in cells[~are_repeats(whole)].tolist()])


def _coded(columns: list[Cells], places: dict[Cell, int]) -> tuple[Codes, Codes]:
    """The cells end to end, and each line's width, which is 0 if it is blank. New cells are added to `places`."""
    codes = np.array(
        [cells.each(lambda cell: places.setdefault(str(cell).strip(), len(places)), np.int32) for cells in columns]
    )
    widths = (codes == places[_END]).argmax(axis=0)
    if not widths.all():  # pandas has cut a row short
        raise _IrregularError
    codes[widths, np.arange(len(widths))] = 0
    widths[~codes.any(axis=0)] = 0
    return codes.T[np.arange(len(codes)) < widths[:, None]], widths

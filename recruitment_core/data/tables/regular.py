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

from recruitment_core.data.tables.coded import Codes, Rows
from recruitment_core.data.tables.source import MOST_COLUMNS, Cell

_END = "\x01"
"""pandas pads a short row with blanks, so each line gets this as its last cell. No table of text holds it."""

_BLOCK = 4_000_000
_AS_WRITTEN: dict[str, Any] = {"header": None, "dtype": "category", "na_filter": False, "skipinitialspace": True}


class _IrregularError(Exception):
    pass


def read_regular(text: str, delimiter: str) -> tuple[Rows, Sequence[int]] | None:
    """The rows that are not blank, and their numbers.

    None unless each row is one line, and none is wider than those at the top.
    """
    width = max(line.count(delimiter) for line in text[:200_000].split("\n")) + 2
    if width > MOST_COLUMNS:
        return None
    places: dict[Cell, int] = {"": 0, _END: 1}
    try:
        with ThreadPoolExecutor(2) as pool:
            parts = [_coded(table, places) for table in pool.map(partial(_parsed, delimiter, width), _blocks(text))]
    except (pd.errors.ParserError, _IrregularError):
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


def _parsed(delimiter: str, width: int, block: str) -> pd.DataFrame:
    lines = block.count("\n") + 1
    if lines * width > 2 * len(block) + 10_000:  # it would be mostly padding
        raise _IrregularError
    # Under a full row of text, pandas takes no column for numbers or for an index.
    marked = f"{delimiter.join(_END * (width - 1))}\n{block}\n".encode().replace(b"\n", f"{delimiter}{_END}\n".encode())
    table: pd.DataFrame = pd.read_csv(io.BytesIO(marked), sep=delimiter, low_memory=False, **_AS_WRITTEN)
    if len(table) != lines + 1:
        raise _IrregularError
    return table[1:]


def _coded(table: pd.DataFrame, places: dict[Cell, int]) -> tuple[Codes, Codes]:
    """The cells end to end, and each line's width, which is 0 if it is blank. New cells are added to `places`."""
    codes = np.empty(table.shape, np.int32)
    for place, column in enumerate(table[name].cat for name in table):
        cells = column.categories.tolist()
        if max(map(len, cells)) > csv.field_size_limit():
            raise _IrregularError
        codes[:, place] = np.array([places.setdefault(cell.strip(), len(places)) for cell in cells])[column.codes]
    widths = (codes == places[_END]).argmax(axis=1)
    codes[np.arange(len(codes)), widths] = 0
    widths[~codes.any(axis=1)] = 0
    return codes[np.arange(table.shape[1]) < widths[:, None]], widths

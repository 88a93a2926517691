"""A table of text, ready for a page or a terminal, and CSV that is safe to open in a spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Heading:
    text: str
    help: str = ""
    numeric: bool = True


@dataclass(frozen=True)
class Table:
    headings: Sequence[Heading]
    rows: Sequence[Sequence[str]]


def csv_text(numbers: pd.DataFrame) -> str:
    """CSV at full precision, in which no text can be taken for a formula."""

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell

    if not all(map(pd.api.types.is_numeric_dtype, numbers.dtypes)):
        numbers = numbers.astype(object).map(inert)
    return numbers.to_csv(index=False, header=[str(inert(name)) for name in numbers], lineterminator="\n")

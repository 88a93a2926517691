"""What one cell can be: blank, a mark for a missing value, a number, a date or text."""

import math
import re
import unicodedata
from typing import Literal

from recruitment_core.data.tables.names import plain_spelling
from recruitment_core.data.tables.source import Cell

DecimalMark = Literal["point", "comma"]
Kind = Literal["missing", "number", "text"]

UNSAVED = "a formula with no saved value"
"""Stands in a workbook's cell that a program wrote and no spreadsheet has worked out."""

_MISSING = re.compile(
    r"[-–—−.?*_]*|n[./]?[ad]\.?|n[./]?s\.?|nan|null|none|missing|unknown|no (data|survey|sample)"
    r"|not (available|sampled|surveyed)|#(n/a|nv|div/0!|value!|ref!|num!|name\?|null!)|<na>",
    re.IGNORECASE,
)
_GRAMMARS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, decimal, group in (("point", r"\.", ","), ("comma", ",", "."))
}
_EVERYDAY = re.compile(r"-?\d{1,30}(?:\.\d+)?", re.ASCII)
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"(?:(\d{{4}})[-/.](?:\d\d?|{_MONTH})[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d{{4}})"
    rf"|(?:\d\d?[- ])?{_MONTH}[- ](?:\d\d?,? )?(\d{{4}}))(?:[T ]\d\d?:\d\d.*)?",
    re.IGNORECASE,
)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def kind(cell: Cell) -> Kind:
    """Dates count as numbers, since a table is found by where its numbers are."""
    if is_missing(cell):
        return "missing"
    if cell == UNSAVED:
        return "number"
    cell = cell.rstrip("*†‡") if isinstance(cell, str) else cell  # a footnoted number is still a row of data
    if to_number(cell, "point") is None and to_number(cell, "comma") is None and year_of_date(cell) is None:
        return "text"
    return "number"


def to_number(cell: Cell, mark: DecimalMark) -> float | None:
    """The cell's value under one decimal mark, or None if it is not a finite number under that mark."""
    if not isinstance(cell, str):
        return cell
    if mark == "point" and _EVERYDAY.fullmatch(cell):
        return float(cell)
    grammar = _GRAMMARS[mark]
    if not grammar.fullmatch(cell) and not grammar.fullmatch(cell := _plainer(cell)):
        return None
    value = float(cell.translate(_TO_PYTHON[mark]))
    return value if math.isfinite(value) else None


def rough_number(cell: Cell) -> float | None:
    """Under either decimal mark, for a look at a column that is not worth a question."""
    number = to_number(cell, "point")
    return to_number(cell, "comma") if number is None else number


def is_same(text: str, cell: Cell) -> bool:
    """Whether what a user typed means this cell, as 1 means 1.0 and cisco means Cisco."""
    if (number := to_number(text, "point")) is not None:
        return number == to_number(cell, "point")
    return plain_spelling(text) == plain_spelling(as_text(cell)) and bool(text) == (cell != "")


def is_year(cell: Cell) -> bool:
    value = to_number(cell, "point")
    return value is not None and 1800 <= value <= 2200 and value % 1 == 0


def year_of_date(cell: Cell) -> int | None:
    """Only the year is wanted, so the order of day and month does not matter."""
    date = _DATE.fullmatch(cell) if isinstance(cell, str) else None
    return int(next(filter(None, date.groups()))) if date else None


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f"“{text if len(text) <= 40 else text[:40] + '…'}”"


def _plainer(text: str) -> str:
    """Undo typographic digits, spaces and minus signs, per cent signs, and accountants' negatives."""
    # A superscript is a footnote mark. Normalising would turn it into one more digit.
    if not text.isascii() and any(unicodedata.category(character) == "No" for character in text):
        return text
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = text.removeprefix("'").removesuffix("%").strip()
    if negative := re.fullmatch(r"\(([\d.,' ]+)\)|([\d.,' ]+)-", text):
        return f"-{negative[1] or negative[2]}"
    return text

"""A table of text as a spreadsheet wants it: numbers that look as they did, and a column for each end of a range."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from yearclass.findings.table import Heading, Table

_NUMBER = r"[×+−-]?\d[\d,]*(?:\.\d+)?(?:e[+−-]\d+)?%?"
_AMOUNT = re.compile(
    rf"(?:(?P<low>{_NUMBER}) to (?P<high>{_NUMBER})|(?P<value>{_NUMBER})(?: \(({_NUMBER}) to ({_NUMBER})\))?)"
    r"(?:,?\s(?P<note>(?!(?:of|to|and|in \d\d?)\b).+))?"
)
"""A number, a range or both, and any words after it. In "0 of 17" and "3 in 4", those would change its meaning."""

_EMPTY = ("", "–")


class Number(NamedTuple):
    """`look` is Excel's format."""

    value: float
    look: str


Cell = str | Number


def typed_columns(table: Table) -> list[tuple[str, list[Cell]]]:
    """Each heading with its cells. A bound, such as "over 99%", stays text, since its number alone would mislead."""
    columns = zip(
        table.headings, zip(*table.rows, strict=True) if table.rows else [()] * len(table.headings), strict=True
    )
    return [
        one
        for place, (heading, cells) in enumerate(columns)
        for one in ([(heading.text, list(cells))] if _has_names(heading, place) else _typed(heading, cells))
    ]


def _has_names(heading: Heading, place: int) -> bool:
    """Those stay text even if they are digits, as a spatial unit's may be."""
    return place == 0 and not heading.numeric and not heading.text.startswith("Year")


def _typed(heading: Heading, cells: Sequence[str]) -> list[tuple[str, list[Cell]]]:
    """In a column of text, words are parted from a number only where every cell has one."""
    found = [_AMOUNT.fullmatch(cell) for cell in cells]
    if not heading.numeric and any(cell not in _EMPTY and not one for cell, one in zip(cells, found, strict=True)):
        found = [None if one and one["note"] else one for one in found]
    parts = [
        (one["value"], one["low"] or one[4], one["high"] or one[5], one["note"]) if one else (cell, "", "", "")
        for one, cell in zip(found, cells, strict=True)
    ]
    names = (heading.text, *(f"{heading.text}: {part}" for part in ("low", "high", "note")))
    columns = [
        (name, [_cell(text or "") for text in own])
        for name, own in zip(names, zip(*parts, strict=True), strict=False)
        if any(own)
    ]
    return columns or [(heading.text, list(cells))]


def _cell(text: str) -> Cell:
    if not re.fullmatch(_NUMBER, text):
        return text
    digits = re.sub("[×,%]", "", text).replace("−", "-")
    fraction = digits.partition("e")[0].partition(".")[2]
    look = ("#,##0" if "," in text else "0") + f".{'0' * len(fraction)}" * bool(fraction)
    look += "E+00" * ("e" in digits) + "%" * text.endswith("%")
    look = {"×": f'"×"{look}', "+": f"+{look};-{look}"}.get(text[0], look)
    return Number(float(f"{digits}e-2") if text.endswith("%") and "e" not in digits else float(digits), look)

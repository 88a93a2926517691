"""A table of text as a spreadsheet wants it: numbers that look as they did, and a column for each end of a range."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from yearclass.findings.table import Heading, Table

_NUMBER = r"[×+−-]?\d[\d,]*(?:\.\d+)?(?:e[+−-]\d+)?%?"
_RANGE = re.compile(rf"(?:({_NUMBER}) \()?({_NUMBER}) to ({_NUMBER})(?(1)\))")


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
    ranges = [_RANGE.fullmatch(cell) for cell in cells]
    if not any(ranges):
        return [(heading.text, list(map(_cell, cells)))]
    parts = [found.groups("") if found else (cell, "", "") for found, cell in zip(ranges, cells, strict=True)]
    names = (heading.text, f"{heading.text}: low", f"{heading.text}: high")
    return [
        (name, list(map(_cell, own))) for name, own in zip(names, zip(*parts, strict=True), strict=True) if any(own)
    ]


def _cell(text: str) -> Cell:
    if not re.fullmatch(_NUMBER, text):
        return text
    digits = re.sub("[×,%]", "", text).replace("−", "-")
    fraction = digits.partition("e")[0].partition(".")[2]
    look = ("#,##0" if "," in text else "0") + f".{'0' * len(fraction)}" * bool(fraction)
    look += "E+00" * ("e" in digits) + "%" * text.endswith("%")
    look = {"×": f'"×"{look}', "+": f"+{look};-{look}"}.get(text[0], look)
    return Number(float(f"{digits}e-2") if text.endswith("%") and "e" not in digits else float(digits), look)

"""The pieces of a report, which mean the same in HTML and in Word."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from yearclass.figures.chart import Chart
from yearclass.findings.table import Table

WIDTH, SCALE = 950, 0.7
"""Charts are laid out across this many pixels, and printed at this scale, which fits both Letter and A4."""

GAP = 20

TALLEST = 1200

_PLOT, _SQUEEZED, _STRETCHED = 250, 0.88, 1.25


@dataclass(frozen=True)
class Paragraph:
    """`lead` comes first, in bold."""

    text: str
    lead: str = ""
    style: Literal["body", "finding", "question", "doubt", "small", "method"] = "body"


@dataclass(frozen=True)
class Subheading:
    text: str
    is_minor: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Links:
    """`targets` has each one's label and address."""

    lead: str
    targets: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Figure:
    """One chart, or two side by side. One of many panels is laid out wider, and printed at a `zoom` under 1."""

    charts: Sequence[Chart]
    zoom: float = 1
    number: int = 0

    @property
    def widths(self) -> list[float]:
        """A chart with wider margins gets more."""
        needs = [_PLOT + one.layout["margin"]["l"] + one.layout["margin"]["r"] for one in self.charts]
        return [(WIDTH / self.zoom - GAP * (len(needs) - 1)) * need / sum(needs) for need in needs]

    @property
    def height(self) -> float:
        """A little under the screen's, except for bars and panels, whose labels need the room. It fits a page."""
        rigid = ["xaxis2" in one.layout or any(t["type"] == "bar" for t in one.traces) for one in self.charts]
        heights = (
            one.height * (1 if is_rigid else _SQUEEZED) for one, is_rigid in zip(self.charts, rigid, strict=True)
        )
        return min(max(heights), TALLEST / self.zoom)

    @property
    def heights(self) -> list[float]:
        """A chart grows to match its neighbour, but only so far."""
        return [min(self.height, _STRETCHED * one.height) for one in self.charts]

    @property
    def caption(self) -> str:
        sides = ("Left: ", "Right: ") if self.charts[1:] else ("",)
        said = (
            f"{side}{_closed(one.title)} {one.caption}".strip() for side, one in zip(sides, self.charts, strict=True)
        )
        stocks, _, credits = zip(*(one.source.partition(" Data: ") for one in self.charts), strict=True)
        fullest = (one for one in credits if not any(other != one and other.startswith(one) for other in credits))
        return " ".join([*said, *dict.fromkeys(stocks), *(f"Data: {one}" for one in dict.fromkeys(fullest) if one)])

    @property
    def description(self) -> str:
        """For a reader who cannot see it."""
        return " ".join(_closed(one.headline) for one in self.charts)


@dataclass(frozen=True)
class NumberedTable:
    table: Table
    number: int = 0

    @property
    def caption(self) -> str:
        return _closed(self.table.title)

    @property
    def is_short(self) -> bool:
        """Then it is kept on one page."""
        return len(self.table.rows) <= 12

    @property
    def glossary(self) -> str:
        return " ".join(f"{heading.text}: {heading.help}" for heading in self.table.headings if heading.help)


Block = Paragraph | Subheading | Bullets | Links | Figure | NumberedTable


@dataclass(frozen=True)
class Chapter:
    heading: str
    blocks: Sequence[Block]
    begins_page: bool = False


@dataclass(frozen=True)
class Report:
    title: str
    imprint: str
    chapters: Sequence[Chapter]


def _closed(title: str) -> str:
    return title if title.endswith((".", "?")) else f"{title}."

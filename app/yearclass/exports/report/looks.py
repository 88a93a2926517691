"""How each kind of text in a report looks, by the name of its style in Word. The HTML takes its sizes from here too."""

from typing import NamedTuple

from yearclass.figures.style import ACCENT, INK, MUTED

LEADING = 1.21
"""From one line to the next, as a multiple of the size."""


class Look(NamedTuple):
    """Lengths are in points. `rule` is the side, the colour and the width of a border."""

    selector: str
    size: float
    before: float = 0
    after: float = 3
    colour: str = INK
    bold: bool = False
    keeps_next: bool = False
    rule: tuple[str, str, float] | None = None


LOOKS = {
    "Normal": Look("p", 9.5),
    "Title": Look("h1", 19, colour=ACCENT, bold=True),
    "Heading 1": Look("h2", 12.5, 11, colour=ACCENT, bold=True, keeps_next=True, rule=("bottom", ACCENT, 1)),
    "Heading 2": Look("h3", 9.5, 5, 1, bold=True, keeps_next=True),
    "Heading 3": Look("h4", 9.5, 5, 1, MUTED, bold=True, keeps_next=True),
    "Finding": Look(".finding", 10),
    "Question": Look(".question", 9.5, 8, 1, MUTED, keeps_next=True),
    "Doubt": Look(".doubt", 9, rule=("left", "#e0b000", 2)),
    "List Bullet": Look("li", 9, after=2),
    "Method": Look(".method", 8.5, after=2),
    "Small Print": Look(".small", 8, 2, colour=MUTED),
    "Figure": Look("figure", 9.5, after=0, keeps_next=True),
    "Caption": Look("figcaption, caption", 8, 3, 3, MUTED),
    "Table Text": Look("td", 8, 1, 1),
    "Table Heading": Look("th", 8, 1, 1, bold=True, keeps_next=True),
    "Footer": Look("footer", 8, after=0, colour=MUTED),
}

PARAGRAPHS = {
    "body": "Normal",
    "finding": "Finding",
    "question": "Question",
    "doubt": "Doubt",
    "small": "Small Print",
    "method": "Method",
}
"""The style of each kind of `Paragraph`."""

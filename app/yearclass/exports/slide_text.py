"""Text on a slide. Lengths are in pixels of a 1280x720 screen."""

import html
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Emu, Pt

from yearclass.exports.text import printable
from yearclass.figures.style import INK

TITLE_ONLY = 5
"""A layout of python-pptx's default template."""

_ALIGNMENTS = {"left": PP_ALIGN.LEFT, "center": PP_ALIGN.CENTER, "right": PP_ALIGN.RIGHT}
_ANCHORS = {"top": MSO_ANCHOR.TOP, "middle": MSO_ANCHOR.MIDDLE, "bottom": MSO_ANCHOR.BOTTOM}


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    def holds(self, x: float, y: float) -> bool:
        """To within half a pixel."""
        return -0.5 <= x - self.left <= self.width + 0.5 and -0.5 <= y - self.top <= self.height + 0.5

    @property
    def emu(self) -> list[Emu]:
        return [pixels(length) for length in self]


def pixels(length: float) -> Emu:
    return Emu(round(length * 9525))


def lines_needed(text: str, size: float, width: float) -> int:
    """An estimate, from the mean width of Arial's letters."""
    return math.ceil(len(text) * size * 0.5 / width)


def rgb(colour: str) -> Any:
    """A hex or rgba colour, or "white", as it looks on white."""
    if colour.startswith("rgba"):
        *channels, opacity = map(float, colour[5:-1].split(","))
        colour = "#" + "".join(f"{round(255 - (255 - channel) * opacity):02x}" for channel in channels)
    return RGBColor.from_string("ffffff" if colour == "white" else colour[1:])  # type: ignore[no-untyped-call]


def unmarked(label: str) -> list[str]:
    """The lines of a Plotly label, without its markup."""
    return [html.unescape(re.sub(r"<[^>]*>", "", line)) for line in label.split("<br>")]


def fill(
    frame: Any, lines: Sequence[str], size: float, *, colour: str = INK, bold: bool = False, gap: float = 0
) -> None:
    for index, line in enumerate(lines):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.space_after = Pt(gap * 0.75)
        run = paragraph.add_run()
        run.text = printable(line)
        set_font(run.font, size, colour, bold=bold)


def set_font(font: Any, size: float, colour: str, *, bold: bool = False) -> None:
    font.size, font.bold, font.name, font.color.rgb = Pt(max(size * 0.75, 1)), bold, "Arial", rgb(colour)


def place(shape: Any, box: Box, align: str = "left", anchor: str = "top") -> None:
    shape.left, shape.top, shape.width, shape.height = box.emu
    frame = shape.text_frame
    frame.word_wrap, frame.vertical_anchor = True, _ANCHORS[anchor]
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for paragraph in frame.paragraphs:
        paragraph.alignment = _ALIGNMENTS[align]


def add_text(
    slide: Any, box: Box, lines: Sequence[str], size: float, align: str = "left", anchor: str = "top", **style: Any
) -> Any:
    shape = slide.shapes.add_textbox(*box.emu)
    fill(shape.text_frame, lines, size, **style)
    place(shape, box, align, anchor)
    return shape

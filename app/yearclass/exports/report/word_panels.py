"""The two ways to draw a chart's panel for Word: as a native chart, or as plain shapes that look the same."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from recruitment_core.common.intervals import Floats
from yearclass.exports.slide_band import add_path, add_shape, clipped
from yearclass.exports.slide_cells import CIRCLE, CORNERS, SQUARE
from yearclass.exports.slide_native import draw_native, style_line
from yearclass.exports.slide_panel import Panel, Series, title_lines
from yearclass.exports.slide_text import Box, add_text, unmarked
from yearclass.figures.style import MUTED, TEXT_SIZE

UPRIGHT = "Axis title"
"""The name of a label whose text runs upwards."""

_OUTLINES = {
    "circle": CIRCLE / 2,
    "square": SQUARE,
    "x": np.array([(-0.5, -0.5), (0.5, 0.5), (0, 0), (-0.5, 0.5), (0.5, -0.5)]),
}
_OUTLINES |= {name: corners for name, corners in CORNERS.items() if not name.endswith("-open")}


def as_chart(slide: Any, panel: Panel, frame: Box, series: Sequence[Series], scale: float) -> None:
    """The upright axis's title is a label, since LibreOffice cuts it short in a low chart."""
    draw_native(slide, replace(panel, y=panel.y | {"title": {}}), frame, series, scale)
    _upright_title(slide, panel, frame, TEXT_SIZE * scale)


def as_shapes(slide: Any, panel: Panel, frame: Box, series: Sequence[Series], scale: float) -> None:
    size, box = TEXT_SIZE * scale, panel.box
    for one in series:
        pieces = panel.outlines(one.x, one.y)
        points = np.concatenate(pieces) if pieces else np.empty((0, 2))
        if one.width and (parts := [part for piece in pieces for part in _inside(piece, box)]):
            style_line(add_path(slide, parts, one.name, closed=False).line, one)
        if one.symbol:
            _markers(slide, one, [(x, y) for x, y in points if box.holds(x, y)])
        for (x, y), label in zip(points, one.labels, strict=False):
            lines = unmarked(label)
            width, height = size * (0.68 * max(map(len, lines)) + 0.5), 1.25 * size * len(lines)
            if one.name == "x labels":
                add_text(slide, Box(x - width / 2, y + 3, width, height), lines, size, "center", colour=MUTED)
            else:
                add_text(slide, Box(x - width - 4, y - height / 2, width, height), lines, size, "right", colour=MUTED)
    if lines := title_lines(panel.x):
        depth = 1.25 * size * len(lines)
        add_text(slide, Box(box.left, frame.top + frame.height - depth - 14, box.width, depth), lines, size, "center")
    _upright_title(slide, panel, frame, size)


def _inside(line: Floats, box: Box) -> list[Floats]:
    """A line that leaves the panel is cut into its segments, and each of those at the panel's edge."""
    if all(box.holds(x, y) for x, y in line):
        return [line] * (len(line) > 1)
    return [part for segment in pairwise(line) if len(part := clipped(np.array(segment), box)) > 1]


def _markers(slide: Any, series: Series, points: Sequence[tuple[float, float]]) -> None:
    name = series.symbol.removesuffix("-dot").removesuffix("-open")
    if not (outlines := [series.size * _OUTLINES.get(name, _OUTLINES["circle"]) + point for point in points]):
        return
    if "open" in series.symbol or name == "x":
        style_line(add_path(slide, outlines, "Points", closed=name != "x").line, replace(series, width=1.2))
    else:
        add_shape(slide, outlines, series.colour, "Points", apart=True)


def _upright_title(slide: Any, panel: Panel, frame: Box, size: float) -> None:
    if lines := title_lines(panel.y):
        length = size * (0.6 * max(map(len, lines)) + 1)
        box = Box(frame.left, panel.box.top + (panel.box.height - length) / 2, 1.25 * size * len(lines), length)
        add_text(slide, box, lines, size, "center").name = UPRIGHT

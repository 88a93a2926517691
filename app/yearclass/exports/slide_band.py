"""A band's shading, as a shape behind a chart, since PowerPoint's scatter chart cannot fill an area."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from recruitment_core.common.intervals import Floats
from yearclass.exports.slide_text import Box, pixels, rgb


def add_band(slide: Any, outlines: Sequence[Floats], within: Box, colour: str) -> None:
    """Each outline has a row of x and y, in pixels, for each corner."""
    solid, opacity = colour, 1.0
    if colour.startswith("rgba"):
        channels, _, last = colour.rpartition(",")
        solid, opacity = f"{channels},1)", float(last[:-1])
    for outline in outlines:
        if len(corners := _clipped(outline, within)) < 3:
            continue
        first, *others = ((pixels(x), pixels(y)) for x, y in corners.tolist())
        shape = slide.shapes.build_freeform(*first).add_line_segments(others).convert_to_shape()
        shape.name = "Band"
        shape._element.remove(shape._element.xpath("p:style")[0])  # the theme's, which has a shadow
        shape.line.fill.background()
        shape.fill.solid()
        shape.fill.fore_color.rgb = rgb(solid)
        alpha = parse_xml(f'<a:alpha {nsdecls("a")} val="{round(opacity * 100_000)}"/>')
        shape._element.spPr.xpath("a:solidFill/a:srgbClr")[0].append(alpha)


def _clipped(corners: Floats, box: Box) -> Floats:
    """The part of a polygon inside the box, cut by one edge at a time."""
    edges = (0, box.left, 1), (0, box.left + box.width, -1), (1, box.top, 1), (1, box.top + box.height, -1)
    for axis, edge, sign in edges:
        kept, depths = [], sign * (corners[:, axis] - edge)
        for a, b, here, there in zip(corners, np.roll(corners, -1, axis=0), depths, np.roll(depths, -1), strict=True):
            kept += [a] if here >= 0 else []
            kept += [a + (b - a) * here / (here - there)] if here * there < 0 else []
        corners = np.reshape(kept, (-1, 2))
    return corners

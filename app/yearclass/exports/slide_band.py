"""A band's shading, as a shape behind a chart, since PowerPoint's scatter chart cannot fill an area."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any

import numpy as np
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from recruitment_core.common.intervals import Floats
from yearclass.exports.slide_text import Box, pixels, rgb


def add_band(slide: Any, outlines: Sequence[Floats], within: Box, colour: str) -> None:
    """Each outline has a row of x and y, in pixels, for each corner."""
    for outline in outlines:
        if len(corners := clipped(outline, within)) >= 3:
            add_shape(slide, [corners], colour, "Band")


def add_shape(slide: Any, outlines: Sequence[Floats], colour: str, name: str, *, apart: bool = False) -> None:
    """One filled shape, of as many pieces as it has outlines. Where two overlap there is a hole, unless `apart`."""
    solid, opacity = colour, 1.0
    if colour.startswith("rgba"):
        channels, _, last = colour.rpartition(",")
        solid, opacity = f"{channels},1)", float(last[:-1])
    shape = add_path(slide, outlines, name, closed=True, apart=apart)
    shape.line.fill.background()
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(solid)
    alpha = parse_xml(f'<a:alpha {nsdecls("a")} val="{round(opacity * 100_000)}"/>')
    shape._element.spPr.xpath("a:solidFill/a:srgbClr")[0].append(alpha)


def add_path(slide: Any, outlines: Sequence[Floats], name: str, *, closed: bool, apart: bool = False) -> Any:
    """A shape with no fill."""
    # The builder looks through every corner for each one that it draws, so it gets only the frame.
    pieces = [np.rint(outline * pixels(1)).astype(int) for outline in outlines]
    least, most = np.concatenate(pieces).min(axis=0), np.concatenate(pieces).max(axis=0) + 1
    shape = slide.shapes.build_freeform(*least.tolist()).add_line_segments([most.tolist()]).convert_to_shape()
    (path,) = shape._element.xpath(".//a:path")
    path[:] = []
    empty = deepcopy(path)
    for piece in pieces:
        if apart and len(path):
            path.addnext(path := deepcopy(empty))
        first, *others = (piece - least).tolist()
        path.add_moveTo(*first)
        for corner in others:
            path.add_lnTo(*corner)
        if closed:
            path.add_close()
    shape.name = name
    shape._element.remove(shape._element.xpath("p:style")[0])  # the theme's, which has a shadow
    shape.fill.background()
    return shape


def clipped(corners: Floats, box: Box) -> Floats:
    """The part of a polygon inside the box, cut by one edge at a time."""
    edges = (0, box.left, 1), (0, box.left + box.width, -1), (1, box.top, 1), (1, box.top + box.height, -1)
    for axis, edge, sign in edges:
        kept, depths = [], sign * (corners[:, axis] - edge)
        for a, b, here, there in zip(corners, np.roll(corners, -1, axis=0), depths, np.roll(depths, -1), strict=True):
            kept += [a] if here >= 0 else []
            kept += [a + (b - a) * here / (here - there)] if here * there < 0 else []
        corners = np.reshape(kept, (-1, 2))
    return corners

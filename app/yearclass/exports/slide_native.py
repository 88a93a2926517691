"""A panel as a native scatter chart, with its numbers embedded."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from pptx.chart.data import XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION, XL_TICK_MARK
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from yearclass.exports.slide_panel import Panel, Series, along, title_lines
from yearclass.exports.slide_text import Box, fill, pixels, rgb, set_font, unmarked
from yearclass.figures.style import MUTED, TEXT_SIZE, Spec, translucent

_MARKERS = {name: XL_MARKER_STYLE[name.upper()] for name in ("x", "diamond", "triangle", "square")}
_DASHES = {"solid": MSO_LINE.SOLID, "dot": MSO_LINE.SQUARE_DOT}
_CLEAR = f"<c:spPr {nsdecls('c', 'a')}><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>"


def draw_native(slide: Any, panel: Panel, frame: Box, series: Sequence[Series], scale: float) -> None:
    data = XyChartData()  # type: ignore[no-untyped-call]
    longest = max(len(one.x) for one in series)  # LibreOffice loses a series that is shorter than a later one
    for one in series:
        numbers = data.add_series(one.name)  # type: ignore[no-untyped-call]
        for _, *point in zip_longest(range(longest), one.x, one.y):
            numbers.add_data_point(*((None, None) if any(v is None or math.isnan(v) for v in point) else point))
    chart = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *frame.emu, data).chart
    for reference in chart._chartSpace.xpath(".//c:axId | .//c:crossAx"):  # the schema has no room for a minus sign
        reference.set("val", reference.get("val").lstrip("-"))
    chart.has_legend = chart.has_title = False
    set_font(chart.font, TEXT_SIZE * scale, MUTED)  # in a document, LibreOffice gives the labels this one
    _style_axis(chart.category_axis, panel.x, scale)
    _style_axis(chart.value_axis, panel.y, scale)
    for native, one in zip(chart.plots[0].series, series, strict=True):
        _style_series(native, one, scale)
    box = panel.box
    fractions = {
        "x": (box.left - frame.left) / frame.width,
        "y": (box.top - frame.top) / frame.height,
        "w": box.width / frame.width,
        "h": box.height / frame.height,
    }
    area = chart._chartSpace.chart.plotArea
    area.insert(0, _layout(fractions, '<c:layoutTarget val="inner"/>'))
    for automatic in area.xpath("c:layout")[1:]:
        area.remove(automatic)
    area.append(parse_xml(_CLEAR))
    chart._chartSpace.chart.addnext(parse_xml(_CLEAR))
    for native, axis in ((chart.category_axis, panel.x), (chart.value_axis, panel.y)):
        if native.has_title:  # left alone, a title would sit on the labels, which are not the axis's own
            lines = title_lines(axis)
            half, depth = 0.24 * TEXT_SIZE * scale * max(map(len, lines)), 1.3 * TEXT_SIZE * scale * len(lines)
            corner = (
                {"x": fractions["x"] + fractions["w"] / 2 - half / frame.width, "y": 1 - (depth + 12) / frame.height}
                if axis is panel.x
                else {"x": 0, "y": fractions["y"] + fractions["h"] / 2 - half / frame.height}
            )
            (automatic,) = native.axis_title._element.xpath("c:layout")
            automatic.getparent().replace(automatic, _layout({key: max(at, 0.001) for key, at in corner.items()}))


def _layout(fractions: dict[str, float], target: str = "") -> Any:
    """A position within the chart's frame, for which python-pptx has no interface."""
    lengths = "".join(f'<c:{name} val="{value}"/>' for name, value in fractions.items())
    modes = '<c:xMode val="edge"/><c:yMode val="edge"/>'
    return parse_xml(f"<c:layout {nsdecls('c')}><c:manualLayout>{target}{modes}{lengths}</c:manualLayout></c:layout>")


def _style_axis(native: Any, axis: Spec, scale: float) -> None:
    first, last = along(axis, 0), along(axis, 1)
    native.minimum_scale, native.maximum_scale, native.reverse_order = min(first, last), max(first, last), first > last
    if axis.get("type") == "log":
        native._element.scaling.insert(0, parse_xml(f'<c:logBase {nsdecls("c")} val="10"/>'))
    native.has_major_gridlines = False
    native.tick_label_position, native.major_tick_mark = XL_TICK_LABEL_POSITION.NONE, XL_TICK_MARK.NONE
    native.format.line.fill.background()
    if lines := title_lines(axis):
        fill(native.axis_title.text_frame, lines, TEXT_SIZE * scale)


def style_line(line: Any, one: Series) -> None:
    line.color.rgb, line.width = rgb(one.colour), pixels(one.width)
    line.dash_style = _DASHES.get(one.dash, MSO_LINE.DASH)
    line._ln.set("cap", "flat")


def _style_series(native: Any, one: Series, scale: float) -> None:
    line, marker, native.smooth = native.format.line, native.marker, False
    if one.width:
        style_line(line, one)
    else:
        line.fill.background()
    marker.style = (
        _MARKERS.get(one.symbol.split("-")[0], XL_MARKER_STYLE.CIRCLE) if one.symbol else XL_MARKER_STYLE.NONE
    )
    if one.symbol:
        marker.size = int(np.clip(round(one.size * 0.75), 2, 72))
        marker.format.fill.solid()
        marker.format.fill.fore_color.rgb = rgb(translucent(one.colour, 0.4) if "open" in one.symbol else one.colour)
        marker.format.line.color.rgb = rgb(one.colour)
    for index, text in enumerate(one.labels):
        label = native.points[index].data_label
        fill(label.text_frame, unmarked(text), TEXT_SIZE * scale, colour=MUTED)
        label.position = XL_LABEL_POSITION.BELOW if one.name == "x labels" else XL_LABEL_POSITION.LEFT

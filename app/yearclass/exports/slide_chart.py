"""A Plotly figure as native PowerPoint charts: one scatter chart for each panel, with its numbers embedded.

PowerPoint's scatter chart has no filled areas, bars or free choice of ticks. So a band is an outline over a shaded
shape, a bar a thick line, and the ticks a series with labels.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import Any

import numpy as np
from pptx.chart.data import XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION, XL_TICK_MARK
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from recruitment_core.common.intervals import Floats
from yearclass.exports.slide_band import add_band
from yearclass.exports.slide_cells import add_cells
from yearclass.exports.slide_text import Box, add_text, fill, pixels, rgb, set_font, unmarked
from yearclass.figures.chart import Chart
from yearclass.figures.style import FAINT, GRID, INK, MUTED, TEXT_SIZE, Spec, translucent

_MARKERS = {name: XL_MARKER_STYLE[name.upper()] for name in ("x", "diamond", "triangle", "square")}
_DASHES = {"solid": MSO_LINE.SOLID, "dot": MSO_LINE.SQUARE_DOT}
_MOST_MAGNIFIED = 1.2
_CLEAR = f"<c:spPr {nsdecls('c', 'a')}><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>"


@dataclass(frozen=True)
class _Series:
    """A line if it has a `width`, points if it has a `symbol`, and otherwise only its `labels`."""

    name: str
    x: Sequence[float | None]
    y: Sequence[float | None]
    colour: str = INK
    width: float = 0
    dash: str = "solid"
    symbol: str = ""
    size: float = 8
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class _Panel:
    x: Spec
    y: Spec
    box: Box

    def position(self, direction: str, value: float) -> float:
        low, high = (self.x if direction == "x" else self.y)["range"]
        fraction = float((value - low) / (high - low))
        return (
            self.box.left + fraction * self.box.width
            if direction == "x"
            else self.box.top + (1 - fraction) * self.box.height
        )

    def outlines(self, x: list[float | None], y: list[float | None]) -> list[Floats]:
        """In pixels. None parts one outline from the next."""

        def placed(direction: str, axis: Spec, value: float) -> float:
            return self.position(direction, math.log10(max(value, 1e-300)) if axis.get("type") == "log" else value)

        corners = [
            None if a is None or b is None else (placed("x", self.x, a), placed("y", self.y, b))
            for a, b in zip(x, y, strict=True)
        ]
        return [np.array(list(piece)) for gap, piece in groupby(corners, lambda corner: corner is None) if not gap]


def add_chart(slide: Any, chart: Chart, room: Box, scale: float | None = None) -> None:
    """`scale` is that of its text, lines and margins. By default it follows the room's height."""
    layout, scale = chart.figure["layout"], scale or min(room.height / chart.height, _MOST_MAGNIFIED)
    height = min(room.height, 1.45 * chart.height)
    left, top, right, bottom = (layout["margin"][side] * scale for side in "ltrb")
    paper = Box(room.left + left, room.top + top, room.width - left - right, height - top - bottom)
    if (y := layout["yaxis"]).get("scaleanchor"):  # a map keeps its proportions
        shape = np.ptp(layout["xaxis"]["range"]) / np.ptp(y["range"]) / y.get("scaleratio", 1)
        width = min(paper.height * shape, paper.width)
        paper = Box(paper.left + (paper.width - width) / 2, paper.top, width, width / shape)
    panels = {}
    for suffix in dict.fromkeys(trace.get("xaxis", "x")[1:] for trace in chart.traces):
        x, y = layout[f"xaxis{suffix}"], layout[f"yaxis{suffix}"]
        (x0, x1), (y0, y1) = x.get("domain", (0, 1)), y.get("domain", (0, 1))
        box = Box(
            paper.left + x0 * paper.width,
            paper.top + (1 - y1) * paper.height,
            (x1 - x0) * paper.width,
            (y1 - y0) * paper.height,
        )
        panels[suffix] = panel = _Panel(x, y, box)
        traces = [trace for trace in chart.traces if trace.get("xaxis", "x")[1:] == suffix]
        traces = add_cells(slide, traces, panel.position, scale)
        for trace in (trace for trace in traces if "fillcolor" in trace and trace["x"]):
            add_band(slide, panel.outlines(trace["x"], trace["y"]), box, trace["fillcolor"])
        series = [*_ticks(panel), *(one for trace in traces for one in _series(trace, panel, scale))]
        series += [_rule(shape, panel) for shape in layout.get("shapes", []) if not suffix]
        frame = Box(box.left - left, box.top - 8, box.width + left + 20, box.height + bottom + 12)
        # PowerPoint and LibreOffice stack series in opposite orders, so backdrops could hide what they set off.
        drawn = [one for one in series if one.x and (one.name == "Grid" or one.colour not in (GRID, "white"))]
        _draw(slide, panel, frame, drawn, scale)
    for label in layout.get("annotations", []):
        _annotate(slide, label, _Panel({"range": (0, 1)}, {"range": (0, 1)}, paper), panels, scale)


def _along(axis: Spec, fraction: float) -> float:
    low, high = axis["range"]
    position = float(low + fraction * (high - low))
    return 10.0**position if axis.get("type") == "log" else position


def _inside(axis: Spec, fraction: float) -> float:
    """A point that rounding puts outside the panel is not drawn."""
    return _along(axis, min(max(fraction, 1e-6), 1 - 1e-6))


def _ticks(panel: _Panel) -> Iterator[_Series]:
    x0, x1, y0 = _inside(panel.x, 0), _inside(panel.x, 1), _inside(panel.y, 0)
    for axis in (panel.y, panel.x):
        if not axis.get("visible", True):
            continue
        ticks = axis.get("tickvals", [])
        labels = axis.get("ticktext", []) if axis.get("showticklabels", True) else []
        if axis is panel.x:
            yield _Series("x axis", [x0, x1], [y0, y0], FAINT, 1)
            yield _Series("x labels", ticks, [y0] * len(ticks), labels=labels)
        else:
            levels = [value for tick in ticks for value in (tick, tick, None)]
            yield _Series("Grid", [x0, x1, None] * len(ticks) * axis.get("showgrid", True), levels, GRID, 1)
            yield _Series("y labels", [x0] * len(ticks), ticks, labels=labels)


def _series(trace: Spec, panel: _Panel, scale: float) -> Iterator[_Series]:
    x, y, marker = list(trace["x"]), list(trace["y"]), trace.get("marker", {})
    colours, symbols = (
        np.broadcast_to(marker.get(key, usual), len(x)).tolist()
        for key, usual in (("color", INK), ("symbol", "circle"))
    )
    if trace["type"] == "bar":
        across, base = "y" if trace.get("orientation") == "h" else "x", trace.get("base", 0)
        width = abs(panel.position(across, trace.get("width", 0.7)) - panel.position(across, 0))
        for a, b, colour in zip(x, y, colours, strict=True):
            if a is not None and b is not None:
                ends = ([base, base + a], [b, b]) if across == "y" else ([a, a], [base, base + b])
                yield _Series("Bar", *ends, colour, width)
    elif trace["mode"] == "markers" and str(marker.get("symbol")).startswith("line-ns"):
        half = marker["size"] * scale / 2 / abs(panel.position("y", 1) - panel.position("y", 0))
        for a, b in zip(x, y, strict=True):
            yield _Series("Tick", [a, a], [b - half, b + half], colours[0], 3 * scale)
    elif trace["mode"] == "markers":
        size = float(np.mean(marker.get("size", 8))) * scale if x else 0
        for colour, symbol in dict.fromkeys(zip(colours, symbols, strict=True)):
            rows = [row for row in range(len(x)) if (colours[row], symbols[row]) == (colour, symbol)]
            yield _Series(
                "Points", [x[row] for row in rows], [y[row] for row in rows], colour, symbol=symbol, size=size
            )
    elif trace["mode"] == "none":
        yield _Series("Band", _closed(x), _closed(y), trace["fillcolor"].rpartition(",")[0] + ",0.25)", 0.75)
    else:
        line = trace["line"]
        yield _Series("Line", x, y, line["color"], line["width"] * scale, line.get("dash", "solid"))


def _closed(outlines: list[float | None]) -> list[float | None]:
    """Take each outline back to its start. None parts one outline from the next."""
    pieces = (list(piece) for gap, piece in groupby(outlines, lambda value: value is None) if not gap)
    return [value for piece in pieces for value in (*piece, piece[0], None)]


def _rule(shape: Spec, panel: _Panel) -> _Series:
    """A line whose ends may be fractions of the panel."""

    def value(direction: str, axis: Spec, end: int) -> float:
        given = float(shape[f"{direction}{end}"])
        return _inside(axis, given) if shape.get(f"{direction}ref") == "paper" else given

    x, y = ([value(direction, axis, end) for end in (0, 1)] for direction, axis in (("x", panel.x), ("y", panel.y)))
    return _Series(
        "Mark", x, y, shape["line"]["color"], shape["line"].get("width", 2), shape["line"].get("dash", "solid")
    )


def _draw(slide: Any, panel: _Panel, frame: Box, series: list[_Series], scale: float) -> None:
    data = XyChartData()  # type: ignore[no-untyped-call]
    longest = max(len(one.x) for one in series)  # LibreOffice loses a series that is shorter than a later one
    for one in series:
        numbers = data.add_series(one.name)  # type: ignore[no-untyped-call]
        for _, *point in zip_longest(range(longest), one.x, one.y):
            numbers.add_data_point(*((None, None) if any(v is None or math.isnan(v) for v in point) else point))
    chart = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *frame.emu, data).chart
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
            lines = unmarked(axis["title"]["text"])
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
    first, last = _along(axis, 0), _along(axis, 1)
    native.minimum_scale, native.maximum_scale, native.reverse_order = min(first, last), max(first, last), first > last
    if axis.get("type") == "log":
        native._element.scaling.insert(0, parse_xml(f'<c:logBase {nsdecls("c")} val="10"/>'))
    native.has_major_gridlines = False
    native.tick_label_position, native.major_tick_mark = XL_TICK_LABEL_POSITION.NONE, XL_TICK_MARK.NONE
    native.format.line.fill.background()
    if axis.get("visible", True) and (title := axis.get("title", {}).get("text")):
        fill(native.axis_title.text_frame, unmarked(title), TEXT_SIZE * scale)


def _style_series(native: Any, one: _Series, scale: float) -> None:
    line, marker, native.smooth = native.format.line, native.marker, False
    if one.width:
        line.color.rgb, line.width = rgb(one.colour), pixels(one.width)
        line.dash_style = _DASHES.get(one.dash, MSO_LINE.DASH)
        line._ln.set("cap", "flat")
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


def _annotate(slide: Any, label: Spec, paper: _Panel, panels: dict[str, _Panel], scale: float) -> None:
    def position(direction: str) -> float:
        reference = label.get(f"{direction}ref", direction)
        return (paper if reference == "paper" else panels[reference[1:]]).position(direction, label[direction])

    lines, font = unmarked(label["text"]), label.get("font", {})
    size, align, anchor = (
        font.get("size", TEXT_SIZE) * scale,
        label.get("xanchor", "center"),
        label.get("yanchor", "middle"),
    )
    if align == "auto":  # Plotly anchors to the nearer side
        align = ("left", "center", "right")[min(int(3 * (position("x") - paper.box.left) / paper.box.width), 2)]
    width, height = size * (0.68 * max(map(len, lines)) + 1), 1.25 * size * len(lines)
    left = position("x") + label.get("xshift", 0) * scale - width * {"left": 0, "center": 0.5, "right": 1}[align]
    top = position("y") - label.get("yshift", 0) * scale - height * {"top": 0, "middle": 0.5, "bottom": 1}[anchor]
    style = {
        "colour": font.get("color", INK),
        "bold": label["text"].startswith("<b>") and label["text"].endswith("</b>"),
    }
    shape = add_text(slide, Box(left, top, width, height), lines, size, align, anchor, **style)
    if "textangle" in label:  # a watermark, which goes behind the chart
        shape.rotation = label["textangle"]
        slide.shapes.title._element.addnext(shape._element)

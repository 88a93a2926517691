"""A Plotly figure as native PowerPoint charts: one scatter chart for each panel, with its numbers embedded.

PowerPoint's scatter chart has no filled areas, bars or free choice of ticks. So a band is an outline over a shaded
shape, a bar a thick line, and the ticks a series with labels.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from yearclass.exports.slide_band import add_band
from yearclass.exports.slide_cells import add_cells
from yearclass.exports.slide_native import draw_native
from yearclass.exports.slide_panel import Panel, Series, along
from yearclass.exports.slide_text import Box, add_text, unmarked
from yearclass.figures.chart import Chart
from yearclass.figures.style import FAINT, GRID, INK, TEXT_SIZE, Spec

Draw = Callable[[Any, Panel, Box, Sequence[Series], float], None]
"""It draws a panel's series on a slide, in a frame that has room for the axes, at a scale."""

_MOST_MAGNIFIED = 1.2


def add_chart(slide: Any, chart: Chart, room: Box, scale: float | None = None, draw: Draw = draw_native) -> None:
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
        panels[suffix] = panel = Panel(x, y, box)
        traces = [trace for trace in chart.traces if trace.get("xaxis", "x")[1:] == suffix]
        traces = add_cells(slide, traces, panel.position, scale)
        for trace in (trace for trace in traces if "fillcolor" in trace and trace["x"]):
            add_band(slide, panel.outlines(trace["x"], trace["y"]), box, trace["fillcolor"])
        series = [*_ticks(panel), *(one for trace in traces for one in _series(trace, panel, scale))]
        series += [_rule(shape, panel) for shape in layout.get("shapes", []) if not suffix]
        frame = Box(box.left - left, box.top - 8, box.width + left + 20, box.height + bottom + 12)
        # PowerPoint and LibreOffice stack series in opposite orders, so backdrops could hide what they set off.
        drawn = [one for one in series if one.x and (one.name == "Grid" or one.colour not in (GRID, "white"))]
        draw(slide, panel, frame, drawn, scale)
    for label in layout.get("annotations", []):
        _annotate(slide, label, Panel({"range": (0, 1)}, {"range": (0, 1)}, paper), panels, scale)


def _inside(axis: Spec, fraction: float) -> float:
    """A point that rounding puts outside the panel is not drawn."""
    return along(axis, min(max(fraction, 1e-6), 1 - 1e-6))


def _ticks(panel: Panel) -> Iterator[Series]:
    x0, x1, y0 = _inside(panel.x, 0), _inside(panel.x, 1), _inside(panel.y, 0)
    for axis in (panel.y, panel.x):
        if not axis.get("visible", True):
            continue
        ticks = axis.get("tickvals", [])
        labels = axis.get("ticktext", []) if axis.get("showticklabels", True) else []
        if axis is panel.x:
            yield Series("x axis", [x0, x1], [y0, y0], FAINT, 1)
            yield Series("x labels", ticks, [y0] * len(ticks), labels=labels)
        else:
            levels = [value for tick in ticks for value in (tick, tick, None)]
            yield Series("Grid", [x0, x1, None] * len(ticks) * axis.get("showgrid", True), levels, GRID, 1)
            yield Series("y labels", [x0] * len(ticks), ticks, labels=labels)


def _series(trace: Spec, panel: Panel, scale: float) -> Iterator[Series]:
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
                yield Series("Bar", *ends, colour, width)
    elif trace["mode"] == "markers" and str(marker.get("symbol")).startswith("line-ns"):
        half = marker["size"] * scale / 2 / abs(panel.position("y", 1) - panel.position("y", 0))
        for a, b in zip(x, y, strict=True):
            yield Series("Tick", [a, a], [b - half, b + half], colours[0], 3 * scale)
    elif trace["mode"] == "markers":
        sizes = np.broadcast_to(np.round(marker.get("size", 8)), len(x)).tolist()
        looks = list(zip(colours, symbols, sizes, strict=True))
        for colour, symbol, size in dict.fromkeys(looks):
            rows = [row for row, look in enumerate(looks) if look == (colour, symbol, size)]
            yield Series(
                "Points", [x[row] for row in rows], [y[row] for row in rows], colour, symbol=symbol, size=size * scale
            )
    elif trace["mode"] == "none":
        yield Series("Band", _closed(x), _closed(y), trace["fillcolor"].rpartition(",")[0] + ",0.25)", 0.75)
    else:
        line = trace["line"]
        yield Series("Line", x, y, line["color"], line["width"] * scale, line.get("dash", "solid"))


def _closed(outlines: list[float | None]) -> list[float | None]:
    """Take each outline back to its start. None parts one outline from the next."""
    pieces = (list(piece) for gap, piece in groupby(outlines, lambda value: value is None) if not gap)
    return [value for piece in pieces for value in (*piece, piece[0], None)]


def _rule(shape: Spec, panel: Panel) -> Series:
    """A line whose ends may be fractions of the panel."""

    def value(direction: str, axis: Spec, end: int) -> float:
        given = float(shape[f"{direction}{end}"])
        return _inside(axis, given) if shape.get(f"{direction}ref") == "paper" else given

    x, y = ([value(direction, axis, end) for end in (0, 1)] for direction, axis in (("x", panel.x), ("y", panel.y)))
    return Series(
        "Mark", x, y, shape["line"]["color"], shape["line"].get("width", 2), shape["line"].get("dash", "solid")
    )


def _annotate(slide: Any, label: Spec, paper: Panel, panels: dict[str, Panel], scale: float) -> None:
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

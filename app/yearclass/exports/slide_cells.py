"""A heat map and the marks on it, as shapes behind a chart. As series, each program would stack them its own way."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from recruitment_core.common.intervals import Floats
from yearclass.exports.slide_band import add_shape
from yearclass.figures.style import SHADES, Spec

_TURN = np.linspace(0, 2 * np.pi, 17)
CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
CORNERS = {
    "circle-open": np.concatenate([0.6 * CIRCLE, 0.42 * CIRCLE[::-1]]),
    "diamond": np.array([(0, -0.65), (0.65, 0), (0, 0.65), (-0.65, 0)]),
    "triangle-up": np.array([(0, -0.5), (0.58, 0.3), (-0.58, 0.3)]),
    "triangle-down": np.array([(0, 0.5), (0.58, -0.3), (-0.58, -0.3)]),
}
"""For a marker of size 1, as Plotly draws them."""

SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def add_cells(slide: Any, traces: Sequence[Spec], position: Callable[[str, float], float], scale: float) -> list[Spec]:
    """It gives back the traces that it did not draw. Cells are one unit apart."""

    def stamp(corners: Floats, x: Iterable[float], y: Iterable[float], colour: str, name: str) -> None:
        if outlines := [corners + np.array([position("x", a), position("y", b)]) for a, b in zip(x, y, strict=True)]:
            add_shape(slide, outlines, colour, name)

    if all(trace["type"] != "heatmap" for trace in traces):
        return list(traces)
    left = []
    for trace in traces:
        marker = trace.get("marker", {})
        if trace["type"] == "heatmap":
            cell = SQUARE * [abs(position(direction, 1) - position(direction, 0)) - 1 for direction in "xy"]
            for shade, colour in enumerate(SHADES):
                rows, columns = np.nonzero(np.array(trace["z"], dtype=float) == shade)
                stamp(cell, np.take(trace["x"], columns), np.take(trace["y"], rows), colour, "Cells")
        elif (corners := CORNERS.get(str(marker.get("symbol")))) is not None:
            edge = marker.get("line", {"width": 0})
            if edge["width"]:
                stamp(
                    corners * (marker["size"] + edge["width"]) * scale, trace["x"], trace["y"], edge["color"], "Marks"
                )
            stamp(corners * (marker["size"] - edge["width"]) * scale, trace["x"], trace["y"], marker["color"], "Marks")
        else:
            left.append(trace)
    return left

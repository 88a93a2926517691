"""Several small plots in one figure, in rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from yearclass.figures.axes import Axis
from yearclass.figures.marks import label
from yearclass.figures.style import Spec

_PLOT, _BELOW, _LINE = 190, 56, 19  # pixels


@dataclass(frozen=True, eq=False)
class Panel:
    """`heading` may hold markup and line breaks."""

    heading: str
    x: Axis
    y: Axis
    traces: list[Spec]


def panel_grid(panels: Sequence[Panel], columns: int, *, shared_y: bool) -> tuple[list[Spec], Spec, int]:
    """The traces, the layout and the height in pixels."""
    above = 12 + _LINE * max(panel.heading.count("<br>") + 1 for panel in panels)
    below = _BELOW + _LINE * (max(panel.x.title_lines for panel in panels) - 1)
    rows = math.ceil(len(panels) / columns)
    height = rows * (above + _PLOT + below)
    inner_height = height - above - below
    gap = 0.045 if shared_y else 0.07
    width = (1 - gap * (columns - 1)) / columns

    traces = []
    layout: Spec = {
        "margin": {"l": max(panel.y.width for panel in panels), "r": 24, "t": above, "b": below},
        "annotations": [],
    }
    for index, panel in enumerate(panels):
        row, column = divmod(index, columns)
        left, top = column * (width + gap), 1 - row * (above + _PLOT + below) / inner_height
        suffix = str(index + 1) if index else ""
        y_spec = panel.y.spec | ({"title": {}, "showticklabels": False} if shared_y and column else {})
        layout[f"xaxis{suffix}"] = panel.x.spec | {
            "domain": [left, min(left + width, 1)],
            "anchor": f"y{suffix}",
        }
        layout[f"yaxis{suffix}"] = y_spec | {
            "domain": [max(top - _PLOT / inner_height, 0), top],
            "anchor": f"x{suffix}",
        }
        layout["annotations"].append(label(panel.heading, left, top, yanchor="bottom", yshift=6))
        traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in panel.traces]
    return traces, layout, height

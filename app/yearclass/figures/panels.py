"""Several small plots in one figure, in rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from yearclass.figures.axes import Axis
from yearclass.figures.marks import label
from yearclass.figures.style import Spec

_PLOT, _BELOW, _LINE = 190, 56, 19  # pixels
_ONE_SCALE, _OWN_SCALES = 0.045, 0.07  # the gap between columns


@dataclass(frozen=True, eq=False)
class Panel:
    """`heading` may hold markup and line breaks."""

    heading: str
    x: Axis
    y: Axis
    traces: list[Spec]


class Grid(TypedDict):
    """These fields of a `Chart`."""

    traces: list[Spec]
    layout: Spec
    height: int


def panel_grid(panels: Sequence[Panel], columns: int, *, shared_y: bool) -> Grid:
    above = 12 + _LINE * max(panel.heading.count("<br>") + 1 for panel in panels)
    below = _BELOW + _LINE * (max(panel.x.title_lines for panel in panels) - 1)
    height, domains = _domains(len(panels), columns, above, below, _ONE_SCALE if shared_y else _OWN_SCALES)

    traces = []
    layout: Spec = {
        "margin": {"l": max(panel.y.width for panel in panels), "r": 24, "t": above, "b": below},
        "annotations": [],
    }
    for index, (panel, (across, up)) in enumerate(zip(panels, domains, strict=True)):
        suffix = str(index + 1) if index else ""
        y_spec = panel.y.spec | ({"title": {}, "showticklabels": False} if shared_y and index % columns else {})
        layout[f"xaxis{suffix}"] = panel.x.spec | {"domain": across, "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = y_spec | {"domain": up, "anchor": f"x{suffix}"}
        layout["annotations"].append(label(panel.heading, across[0], up[1], yanchor="bottom", yshift=6))
        traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in panel.traces]
    return Grid(traces=traces, layout=layout, height=height)


def rewrapped(layout: Spec, columns: int) -> tuple[Spec, int]:
    """A `panel_grid` in no more than these columns. Labels in its right margin stay with the first row."""
    suffixes = [key.removeprefix("xaxis") for key in layout if key.startswith("xaxis")]
    headings, others = layout["annotations"][: len(suffixes)], layout["annotations"][len(suffixes) :]
    margin, columns = layout["margin"], min(columns, len({layout[f"xaxis{one}"]["domain"][0] for one in suffixes}))
    height, domains = _domains(len(suffixes), columns, margin["t"], margin["b"], _OWN_SCALES)
    own_scale = {"title": layout["yaxis"]["title"], "showticklabels": True}
    moved: Spec = {"annotations": []}
    for index, (suffix, heading, (across, up)) in enumerate(zip(suffixes, headings, domains, strict=True)):
        shared = layout[f"yaxis{suffix}"].get("showticklabels") is False
        moved[f"xaxis{suffix}"] = layout[f"xaxis{suffix}"] | {"domain": across}
        moved[f"yaxis{suffix}"] = layout[f"yaxis{suffix}"] | {"domain": up}
        moved[f"yaxis{suffix}"] |= own_scale if shared and index % columns == 0 else {}
        moved["annotations"].append(heading | {"x": across[0], "y": up[1]})
    low, high = domains[0][1]
    moved["annotations"] += [
        one | {"y": low + (high - low) * one["y"]} if one["yref"] == "paper" else one for one in others
    ]
    return layout | moved, height


def _domains(count: int, columns: int, above: int, below: int, gap: float) -> tuple[int, list[tuple[list[float], ...]]]:
    """The height of the whole in pixels, and each panel's fractions of the width and the height."""
    pitch = above + _PLOT + below
    height, width = math.ceil(count / columns) * pitch, (1 - gap * (columns - 1)) / columns
    inner, domains = height - above - below, list[tuple[list[float], ...]]()
    for row, column in (divmod(index, columns) for index in range(count)):
        left, top = column * (width + gap), 1 - row * pitch / inner
        domains.append(([left, min(left + width, 1)], [max(top - _PLOT / inner, 0), top]))
    return height, domains

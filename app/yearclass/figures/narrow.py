"""A chart laid out again for a phone, a tablet or paper."""

import math
from dataclasses import replace

from yearclass.figures.chart import Chart
from yearclass.figures.panels import rewrapped
from yearclass.figures.style import Spec

WIDEST = 1100
"""The charts are designed for screens wider than this many pixels."""

PHONE, _PANEL = 600, 300
_WIDE_MARGIN = 160
_MOST_TICKS = 4


def narrowed(chart: Chart, screen: int) -> Chart:
    """Panels wrap into more rows. They and a phone get fewer ticks. A phone loses margins that a table repeats."""
    if "xaxis2" in chart.layout:
        layout, height = rewrapped(chart.layout, max(screen // _PANEL, 1))
        chart = replace(chart, layout=layout, height=height)
    elif screen >= PHONE:
        return chart
    layout = {key: _thinned(value) if key.startswith("xaxis") else value for key, value in chart.layout.items()}
    if screen < PHONE and layout["margin"]["r"] > _WIDE_MARGIN:
        inside = [label for label in layout["annotations"] if (label["x"], label["xref"]) != (1, "paper")]
        layout |= {"margin": layout["margin"] | {"r": 16}, "annotations": inside}
    return replace(chart, layout=layout)


def _thinned(axis: Spec) -> Spec:
    if "tickangle" in axis or not axis.get("ticktext"):
        return axis
    step = math.ceil(len(axis["tickvals"]) / _MOST_TICKS)
    return axis | {key: axis[key][::step] for key in ("tickvals", "ticktext")}

"""The ground of every map: plain traces, since Plotly's own maps call other servers."""

from collections.abc import Iterable, Sequence

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.data.geography import shorelines
from yearclass.figures import marks
from yearclass.figures.style import FAINT, Spec

_WATER = "#e9f1f8"


def lakes_around(points: Floats) -> list[list[Floats]]:
    """The rings of each Great Lake within whose bounds one of the points lies."""
    return [
        rings
        for rings in shorelines().values()
        if ((points >= rings[0].min(axis=0)) & (points <= rings[0].max(axis=0))).all(axis=1).any()
    ]


def lake_traces(lakes: Iterable[Sequence[Floats]]) -> list[Spec]:
    return [
        marks.line(ring[:, 0], ring[:, 1], colour=FAINT, width=2 if index == 0 else 1)
        | {"fill": "toself", "fillcolor": "white" if index else _WATER}
        for rings in lakes
        for index, ring in enumerate(rings)
    ]


def stretch_at(latitude: float) -> float:
    """How much longer a degree of latitude is than one of longitude."""
    return float(1 / np.cos(np.radians(min(abs(latitude), 85))))


def map_axes(low: Floats, high: Floats, stretch: float) -> Spec:
    return {
        "xaxis": {"range": [low[0], high[0]], "visible": False},
        "yaxis": {"range": [low[1], high[1]], "visible": False, "scaleanchor": "x", "scaleratio": stretch},
        "margin": dict.fromkeys("lrtb", 2),
    }

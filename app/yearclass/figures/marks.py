"""Observations are points, fits are lines, uncertainty is a band, and labels sit beside what they name."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from yearclass.figures.axes import Axis
from yearclass.figures.chart import FILLED, THIN, plain
from yearclass.figures.style import ACCENT, FAINT, INK, SECOND_ACCENT, SHADES, WARNING, Spec, translucent

_LONE_YEAR_HALF_WIDTH = 0.4


def points(x: ArrayLike, y: ArrayLike, hover: Iterable[str] = (), *, colour: str = INK, **marker: Any) -> Spec:
    texts = [plain(text) for text in hover]
    return {
        "type": "scatter",
        "mode": "markers",
        "x": _values(x),
        "y": _values(y),
        "marker": {"color": colour, "size": 8, **marker},
        "cliponaxis": False,
        "hovertext": texts,
        "hoverinfo": "text" if texts else "skip",
    }


def counts(x: ArrayLike, values: ArrayLike, axis: Axis, names: Iterable[object], **marker: Any) -> Spec:
    """Points, of which the zeros are open and lie on the foot of the `axis`."""
    hover = (f"{name}: {wording.number(value)}" for name, value in zip(names, np.asarray(values), strict=True))
    symbols = np.where(np.equal(values, 0), "circle-open", "circle").tolist()
    return points(x, axis.placed(values), hover, symbol=symbols, **marker)


def flagged(x: ArrayLike, y: ArrayLike, *, filled: ArrayLike = False, thin: ArrayLike = False) -> list[Spec]:
    """A shape around each point that was filled in or is from a thin survey. A chart with these explains them."""
    traces = []
    for key, which, colour, symbol in ((FILLED, filled, SECOND_ACCENT, "square"), (THIN, thin, WARNING, "diamond")):
        if (rows := np.asarray(which, dtype=bool)).any():
            around = {"symbol": f"{symbol}-open", "size": 15, "line": {"width": 2}}
            traces.append(points(np.asarray(x)[rows], np.asarray(y)[rows], (), colour=colour, **around) | {"name": key})
    return traces


def line(x: ArrayLike, y: ArrayLike, *, colour: str = ACCENT, width: float = 2.5, dash: str = "solid") -> Spec:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": _values(x),
        "y": _values(y),
        "line": {"color": colour, "width": width, "dash": dash},
        "hoverinfo": "skip",
    }


def guide(x: ArrayLike, y: ArrayLike) -> Spec:
    """A reference line, such as zero or one to one."""
    return line(x, y, colour=FAINT, width=2, dash="dot")


def bars(x: ArrayLike, y: ArrayLike, *, colour: str = ACCENT) -> Spec:
    return {"type": "bar", "x": _values(x), "y": _values(y), "marker": {"color": colour}, "hoverinfo": "skip"}


def cells(x: ArrayLike, y: ArrayLike, shades: ArrayLike) -> Spec:
    """A heat map, with a row for each y. Each cell holds the number of one of the SHADES, or NaN for a blank."""
    steps = [[(index + end) / len(SHADES), colour] for index, colour in enumerate(SHADES) for end in (0, 1)]
    return {
        "type": "heatmap",
        "x": _values(x),
        "y": _values(y),
        "z": _values(shades),
        "zmin": -0.5,
        "zmax": len(SHADES) - 0.5,
        "colorscale": steps,
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
        "hoverinfo": "skip",
    }


def colour_key(title: str, colours: Mapping[str, str]) -> list[Spec]:
    """What each colour stands for, at the top of the right margin."""
    top = -20 * (title.count("<br>") + 1)
    labels = [label(title, 1, 1, yanchor="top", xshift=8)]
    for row, (text, colour) in enumerate(colours.items()):
        place: Spec = {"yanchor": "top", "yshift": top - 20 * row}
        labels += [label("■", 1, 1, colour=colour, xshift=8, **place), label(text, 1, 1, xshift=24, **place)]
    return labels


def line_with_band(x: ArrayLike, band: Band, *, colour: str = ACCENT) -> list[Spec]:
    along = np.asarray(x, dtype=float)
    return _pieces([(np.arange(len(along)), along)], band, colour)


def yearly_line_with_band(years: ArrayLike, band: Band, *, colour: str = ACCENT) -> list[Spec]:
    """A line and its band, broken at each missing year. A year that stands alone is drawn as a short bar."""
    along = np.asarray(years, dtype=float)
    pieces = []
    for rows in np.split(np.arange(len(along)), np.flatnonzero(np.diff(along) > 1) + 1):
        if len(rows) == 1:
            pieces.append((rows.repeat(2), along[rows] + [-_LONE_YEAR_HALF_WIDTH, _LONE_YEAR_HALF_WIDTH]))
        else:
            pieces.append((rows, along[rows]))
    return _pieces(pieces, band, colour)


def yearly_line(years: ArrayLike, values: ArrayLike, *, colour: str = ACCENT) -> Spec:
    """The same with no band."""
    centre = np.asarray(values, dtype=float)
    return yearly_line_with_band(years, Band(centre, centre, centre), colour=colour)[1]


def label(text: str, x: float, y: float, *, colour: str = INK, **placement: Any) -> Spec:
    """Text at fractions of the plot's width and height. It may hold markup, so pass users' text through `plain`."""
    anchors = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "middle", "align": "left"}
    return {"text": text, "x": x, "y": y, "font": {"color": colour}, **anchors, **placement}


def edge_labels(labels: Sequence[tuple[str, float, str]], line_height: float = 0.068) -> list[Spec]:
    """Direct labels in the right margin, from (text, height as a fraction, colour), moved apart to fit."""
    ordered = sorted(labels, key=lambda item: item[1])
    halves = [line_height * (text.count("<br>") + 1) / 2 + 0.005 for text, _, _ in ordered]
    heights, floor, ceiling = [], 0.0, 1.0
    for (_, wanted, _), half in zip(ordered, halves, strict=True):
        heights.append(max(wanted, floor + half))
        floor = heights[-1] + half
    for i in reversed(range(len(ordered))):
        heights[i] = min(heights[i], ceiling - halves[i])
        ceiling = heights[i] - halves[i]
    return [
        label(text, 1, height, colour=colour, xshift=4)
        for (text, _, colour), height in zip(ordered, heights, strict=True)
    ]


def _pieces(pieces: list[tuple[np.ndarray, np.ndarray]], band: Band, colour: str) -> list[Spec]:
    """Each piece is the rows of `band` and where along the axis to draw them. NaN lifts the pen."""
    gap = [np.nan]
    outline = line(
        np.concatenate([part for _, x in pieces for part in (x, x[::-1], gap)]),
        np.concatenate([part for rows, _ in pieces for part in (band.low[rows], band.high[rows][::-1], gap)]),
    )
    centre = line(
        np.concatenate([part for _, x in pieces for part in (x, gap)]),
        np.concatenate([part for rows, _ in pieces for part in (band.centre[rows], gap)]),
        colour=colour,
    )
    return [outline | {"mode": "none", "fill": "toself", "fillcolor": translucent(colour)}, centre]


def _values(values: ArrayLike) -> list[float | None]:
    array = np.asarray(values, dtype=float)
    return list(np.where(np.isfinite(array), array, None).tolist())  # type: ignore[call-overload]

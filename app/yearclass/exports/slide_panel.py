"""One panel of a chart: where it is in pixels, and the lines, points and labels in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from recruitment_core.common.intervals import Floats
from yearclass.exports.slide_text import Box, unmarked
from yearclass.figures.style import INK, Spec


@dataclass(frozen=True)
class Series:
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
class Panel:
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

    def outlines(self, x: Sequence[float | None], y: Sequence[float | None]) -> list[Floats]:
        """In pixels. None parts one outline from the next."""

        def placed(direction: str, axis: Spec, value: float) -> float:
            return self.position(direction, math.log10(max(value, 1e-300)) if axis.get("type") == "log" else value)

        corners = [
            None if a is None or b is None or math.isnan(a + b) else (placed("x", self.x, a), placed("y", self.y, b))
            for a, b in zip(x, y, strict=True)
        ]
        return [np.array(list(piece)) for gap, piece in groupby(corners, lambda corner: corner is None) if not gap]


def title_lines(axis: Spec) -> list[str]:
    """None for an axis that is hidden or has no title."""
    text = axis.get("title", {}).get("text")
    return unmarked(text) if text and axis.get("visible", True) else []


def along(axis: Spec, fraction: float) -> float:
    low, high = axis["range"]
    position = float(low + fraction * (high - low))
    return 10.0**position if axis.get("type") == "log" else position

"""Axes with ticks that people can read."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from recruitment_core.common import wording
from yearclass.figures.chart import plain
from yearclass.figures.style import CHARACTER, Spec

_MOST_TICKS = 7


@dataclass(frozen=True)
class Axis:
    """An axis whose range is known before it is drawn, so that labels and margins can be placed by it.

    On a log axis `low` and `high` are base-10 logarithms, as Plotly's ranges and annotations are.
    """

    title: str
    low: float
    high: float
    ticks: tuple[float, ...]
    labels: tuple[str, ...]
    log: bool = False
    line: int = 42
    """The characters of the title that fit along it."""

    @property
    def spec(self) -> Spec:
        return {
            "title": {"text": plain(self.title, self.line)},
            "type": "log" if self.log else "linear",
            "range": [self.low, self.high],
            "tickvals": list(self.ticks),
            "ticktext": list(self.labels),
        }

    @property
    def title_lines(self) -> int:
        return 1 if len(self.title) <= self.line else 2

    @property
    def width(self) -> int:
        """The margin, in pixels, that this axis needs on the left of a chart."""
        return 22 + 18 * self.title_lines + CHARACTER * max(map(len, self.labels), default=1)

    @property
    def depth(self) -> int:
        """The margin that it needs under a chart."""
        return 32 + 18 * self.title_lines

    @property
    def ends(self) -> list[float]:
        """The least and the greatest value on the axis."""
        return [10**self.low, 10**self.high] if self.log else [self.low, self.high]

    def placed(self, counts: ArrayLike) -> NDArray[np.float64]:
        """A zero has no place on a log axis, so it goes just inside the foot."""
        return np.where(np.equal(counts, 0), self.ends[0] * (1 + 1e-9) * self.log, counts)

    def fraction(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        position = math.log10(max(value, 1e-300)) if self.log else value
        return min(max((position - self.low) / (self.high - self.low), 0), 1)


def amount_axis(title: str, values: ArrayLike, *, log: bool, most_ticks: int = _MOST_TICKS) -> Axis:
    """An axis for a quantity that cannot be negative: logarithmic, or linear from zero."""
    return (
        log_axis(title, values, most_ticks)
        if log
        else linear_axis(title, values, from_zero=True, most_ticks=most_ticks)
    )


def linear_axis(title: str, values: ArrayLike, *, from_zero: bool = False, most_ticks: int = _MOST_TICKS) -> Axis:
    low, high = _limits(np.asarray(values, dtype=float))
    low = min(low, 0) if from_zero else low
    pad = 0.04 * (high - low or abs(high) or 1)
    low, high = (0 if from_zero and low == 0 else low - pad), high + pad
    ticks = _even_ticks(low, high, most_ticks)
    return Axis(title, low, high, ticks, _labels(ticks))


def log_axis(title: str, values: ArrayLike, most_ticks: int = _MOST_TICKS) -> Axis:
    array = np.asarray(values, dtype=float)
    low, high = _limits(np.log10(array[array > 0]))
    pad = 0.04 * (high - low or 1)
    low, high = low - pad, high + pad
    decades = range(math.floor(low), math.ceil(high) + 1)
    for leads in ((1, 2, 5), (1, 3), (1,)):
        ticks = tuple(
            lead * 10.0**decade for decade in decades for lead in leads if low <= decade + math.log10(lead) <= high
        )
        if len(ticks) <= most_ticks:
            break
    ticks = ticks[:: math.ceil(len(ticks) / most_ticks) or 1]
    if len(ticks) < 3:
        ticks = _even_ticks(10**low, 10**high, 5)
    return Axis(title, low, high, ticks, _labels(ticks), log=True)


def percent_axis(title: str, log_ratios: ArrayLike) -> Axis:
    """An axis of changes on the log scale, labelled in per cent. It always includes no change."""
    axis = linear_axis(title, np.append(np.asarray(log_ratios, dtype=float), 0))
    ticks = [0.0]
    for percents in ((1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000), (-1, -2, -5, -10, -20, -50, -75, -90, -99)):
        last = 0.0
        for position in np.log1p(np.divide(percents, 100)).tolist():
            if axis.low <= position <= axis.high and abs(position - last) > (axis.high - axis.low) / 8:
                ticks.append(last := position)
    labels = tuple(f"{math.expm1(tick):+,.0%}".replace("-", "−") if tick else "0" for tick in ticks)
    return replace(axis, ticks=tuple(ticks), labels=labels)


def whole_axis(title: str, values: ArrayLike, most_ticks: int = 9) -> Axis:
    """An axis of years or counts: whole numbers with no thousands separator."""
    first, last = _limits(np.asarray(values, dtype=float))
    pad = max(0.7, 0.02 * (last - first))
    ticks = tuple(tick for tick in _even_ticks(first - pad, last + pad, most_ticks) if tick % 1 == 0)
    return Axis(title, first - pad, last + pad, ticks, tuple(f"{tick:.0f}" for tick in ticks))


def plot_area(x: Axis, y: Axis, *, right: int = 16, top: int = 10) -> Spec:
    """The layout of one pair of axes. Margins are fixed, since automatic ones make a chart jump."""
    return {"xaxis": x.spec, "yaxis": y.spec, "margin": {"l": y.width, "r": right, "t": top, "b": x.depth}}


def rows_area(x: Axis, span: tuple[float, float], labels: list[Spec], *, left: int, right: int, top: int) -> Spec:
    """The layout of rows that only their `labels` name. `span` is in rows, from the foot to the top."""
    return {
        "xaxis": x.spec,
        "yaxis": {"range": list(span), "visible": False},
        "margin": {"l": left, "r": right, "t": top, "b": x.depth},
        "annotations": labels,
    }


def _limits(values: np.ndarray) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)


def _even_ticks(low: float, high: float, most: int) -> tuple[float, ...]:
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * lead for lead in (1, 2, 5, 10) if (high - low) / (decade * lead) <= most)
    return tuple(float(f"{i * step:.12g}") for i in range(math.ceil(low / step), math.floor(high / step) + 1))


def _labels(ticks: tuple[float, ...]) -> tuple[str, ...]:
    return tuple(map(wording.round_number, ticks))

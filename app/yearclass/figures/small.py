"""Small SVG pictures, for tiles and lists. None relies on colour, and none holds a user's text."""

import html
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.figures.style import ACCENT, FAINT, FONT, INK, MUTED, TEXT_SIZE

_WIDTH, _HEIGHT = 184, 84
_TREND_WIDTH, _TREND_HEIGHT = 220, 40

_FLOOR = _HEIGHT - 20  # labels go under it


def trend_line(series: pd.Series) -> str:
    """A series by year on a square-root scale, which has room for zeros and for rare strong years."""
    y = _scaled(np.sqrt(series), 0, np.sqrt(series.max()), _TREND_HEIGHT - 4, 4)
    return _svg([_yearly_path(series, y, _TREND_WIDTH)], _TREND_WIDTH, _TREND_HEIGHT)


def series_against(series: pd.Series, level: float | None) -> str:
    """A series by year, from zero, with a dashed line at a target `level`."""
    top, right = max(series.max(), level or 0), _WIDTH - 48 * bool(level)
    parts = [
        _line(4, _FLOOR, right - 4, _FLOOR, FAINT),
        _yearly_path(series, _scaled(series, 0, top, _FLOOR, 8), right),
        _text(series.index[0], 0, _HEIGHT - 3, "start"),
        _text(series.index[-1], right, _HEIGHT - 3, "end"),
    ]
    if level:
        y = float(_scaled(level, 0, top, _FLOOR, 8))
        parts += [_line(4, y, right - 4, y, INK, dashed=True), _text("Target", right, y + 5, "start")]
    return _svg(parts)


def slope(x: ArrayLike, fitted: ArrayLike, observed: ArrayLike, colour: str, *, sure: bool) -> str:
    """Points about a straight line, which is dashed unless it is `sure`."""
    across, both = _scaled(x, np.min(x), np.max(x), 6, _WIDTH - 6), np.concatenate([fitted, observed])
    line, points = (_scaled(values, both.min(), both.max(), _FLOOR, 4) for values in (fitted, observed))
    first, last = across.argmin(), across.argmax()
    return _svg(
        [
            *(
                f'<circle cx="{a:.1f}" cy="{b:.1f}" r="2.5" fill="{FAINT}"/>'
                for a, b in zip(across, points, strict=True)
            ),
            _line(across[first], line[first], across[last], line[last], colour, width=3, dashed=not sure),
            _text("Lower", 0, _HEIGHT - 3, "start"),
            _text("Higher", _WIDTH, _HEIGHT - 3, "end"),
        ]
    )


def labelled_bars(bars: Mapping[str, tuple[float, str]], longest: float, title: str = "") -> str:
    """A row for each name, with its length and the text beside it."""
    parts, start, room = [_text(title, 62, 14, "start")], 62, _WIDTH - 62 - 48
    for row, (name, (length, text)) in enumerate(bars.items()):
        y, end = (
            _HEIGHT / 2 + 6 * bool(title) + 25 * (row - (len(bars) - 1) / 2),
            start + max(room * length / longest, 1),
        )
        parts += [
            _text(name, start - 6, y + 5, "end"),
            _line(start, y, end, y, ACCENT, width=15),
            _text(text, end + 4, y + 5, "start"),
        ]
    return _svg(parts)


def _scaled(values: ArrayLike, low: float, high: float, start: float, end: float) -> np.ndarray:
    return np.asarray(start + (end - start) * (np.asarray(values, dtype=float) - low) / (high - low or 1))


def _yearly_path(series: pd.Series, y: np.ndarray, width: int) -> str:
    years = series.index.to_numpy()
    x, follows = _scaled(years, years[0], years[-1], 4, width - 4), np.diff(years, prepend=years[0]) == 1
    path = "".join(f"{'L' if on else 'M'}{a:.1f} {b:.1f}h0" for on, a, b in zip(follows, x, y, strict=True))
    rounded = 'stroke-linecap="round" stroke-linejoin="round"'
    return f'<path d="{path}" fill="none" stroke="{ACCENT}" stroke-width="2" {rounded}/>'


def _line(x0: float, y0: float, x1: float, y1: float, colour: str, *, width: int = 2, dashed: bool = False) -> str:
    dashes = ' stroke-dasharray="5 4"' * dashed
    return f'<path d="M{x0:.1f} {y0:.1f}L{x1:.1f} {y1:.1f}" stroke="{colour}" stroke-width="{width}"{dashes}/>'


def _text(text: object, x: float, y: float, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{html.escape(str(text))}</text>'


def _svg(parts: Sequence[str], width: int = _WIDTH, height: int = _HEIGHT) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="{html.escape(FONT)}" font-size="{TEXT_SIZE}" fill="{MUTED}">{"".join(parts)}</svg>'
    )

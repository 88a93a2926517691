"""A small SVG picture for a list. It holds no text."""

import numpy as np
import pandas as pd

from yearclass.figures.style import ACCENT

_WIDTH, _HEIGHT, _EDGE = 220, 40, 4


def trend_line(series: pd.Series) -> str:
    """A series by year on a square-root scale, which has room for zeros and for rare strong years."""
    years, roots = series.index.to_numpy(), np.sqrt(series.to_numpy())
    x = _EDGE + (_WIDTH - 2 * _EDGE) * (years - years[0]) / (np.ptp(years) or 1)
    y = _HEIGHT - _EDGE - (_HEIGHT - 2 * _EDGE) * roots / (roots.max() or 1)
    follows = np.diff(years, prepend=years[0]) == 1
    path = "".join(f"{'L' if on else 'M'}{a:.1f} {b:.1f}h0" for on, a, b in zip(follows, x, y, strict=True))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}"><path d="{path}" fill="none" '
        f'stroke="{ACCENT}" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )

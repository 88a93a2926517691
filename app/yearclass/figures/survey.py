"""A small SVG picture of a stock that a survey would make. It holds no text."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from yearclass.figures.style import ACCENT, INK

_WIDTH, _HEIGHT, _FOOT = 160, 44, 3


def small_chart(counts: pd.Series, thin: Collection[int]) -> str:
    """A bar for each year, on a square-root scale, which has room for rare strong years. A `thin` year's is hollow.

    Each year that was counted has a foot, so that a zero differs from a gap.
    """
    years, roots = counts.index.to_numpy(), np.sqrt(counts.clip(lower=0).to_numpy())
    step = _WIDTH / (np.ptp(years) + 1)
    width, heights = min(0.7 * step, 12), (_HEIGHT - _FOOT - 1) * roots / (roots.max() or 1)
    marks = []
    for year, height in zip(years, heights, strict=True):
        place = f'x="{(year - years[0] + 0.5) * step - width / 2:.1f}" width="{width:.1f}"'
        paint = f'fill="white" stroke="{ACCENT}"' if year in thin else f'fill="{ACCENT}"'
        marks.append(f'<rect {place} y="{_HEIGHT - _FOOT - height:.1f}" height="{height:.1f}" {paint}/>')
        marks.append(f'<rect {place} y="{_HEIGHT - 1.5}" height="1.5" fill="{INK}"/>')
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">{"".join(marks)}</svg>'

"""Recruitment over the whole record: one stock in full, or many as small trend lines."""

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.models.history.recent import History
from yearclass.figures import marks
from yearclass.figures.axes import amount_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.style import ACCENT, CHARACTER, FAINT, INK, MUTED, Spec
from yearclass.findings.overview import history_source

TREND_WIDTH, TREND_HEIGHT = 220, 40


def recruitment_history(history: History, *, log: bool) -> Chart:
    recruits, years = history.recruits, history.years
    log = log and bool((recruits > 0).any())
    x, y = whole_axis("Year class", years), amount_axis(history.dataset.recruits.label, recruits, log=log)
    floor = y.ends[0] * (1 + 1e-9)  # where zeros go, just inside a log axis
    joined = recruits.clip(lower=floor).reindex(range(years[0], years[-1] + 1))
    traces: list[Spec] = [marks.line(joined.index, joined, colour=FAINT, width=2)]
    traces += marks.filled_in(years, recruits.clip(lower=floor), history.filled)
    labels = []
    for name, part, colour, size in (("Earlier", history.earlier, MUTED, 8), ("Recent", history.recent, ACCENT, 11)):
        if len(part):
            median = max(part.median(), floor)
            hover = [f"{year}: {wording.number(value)}" for year, value in part.items()]
            symbols = np.where(part > 0, "circle", "diamond-open").tolist()
            traces += [
                marks.line([part.index[0], x.high], [median] * 2, colour=colour, width=2, dash="dash"),
                marks.points(part.index, part.clip(lower=floor), hover, colour=colour, size=size, symbol=symbols),
            ]
            labels.append((f"<b>{name}</b><br>median {wording.number(part.median())}", y.fraction(median), colour))
    if (recruits == 0).any():
        labels.append(("◇ Zero", 0, INK))
    room = max(116, 60 + CHARACTER * len(wording.number(recruits.max())))
    return Chart(
        name="history",
        title="Recruitment against its history",
        caption="Each point is one year class, as the data give it. Nothing is fitted.",
        source=history_source(history),
        traces=traces,
        layout=plot_area(x, y, right=room) | {"annotations": marks.edge_labels(labels)},
        numbers=pd.DataFrame({"Year class": years, "recruits": recruits.to_numpy()}),
        height=350,
    )


def trend_line(history: History) -> str:
    """An SVG picture of the series on a square-root scale, which has room for zeros and for rare strong years."""
    years, roots = np.array(history.years), np.sqrt(history.recruits.to_numpy(dtype=float))
    x = 4 + (TREND_WIDTH - 8) * (years - years[0]) / (np.ptp(years) or 1)
    y = TREND_HEIGHT - 4 - (TREND_HEIGHT - 8) * roots / (roots.max() or 1)
    follows = np.diff(years, prepend=years[0]) == 1
    path = "".join(f"{'L' if on else 'M'}{a:.1f} {b:.1f}h0" for on, a, b in zip(follows, x, y, strict=True))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{TREND_WIDTH}" height="{TREND_HEIGHT}">'
        f'<path d="{path}" fill="none" stroke="{ACCENT}" stroke-width="2" stroke-linecap="round" '
        'stroke-linejoin="round"/></svg>'
    )

"""Fitted against observed recruitment: over time, and one to one."""

import numpy as np
import pandas as pd

from recruitment_core import RickerFit, wording
from recruitment_core.datasets.sample import Sample
from yearclass.figures import marks
from yearclass.figures.axes import amount_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.style import ACCENT, INK, MUTED, WARNING, Spec
from yearclass.findings.drivers import explained
from yearclass.findings.origin import source_line

_LABELLED_MISSES = 3


def fitted_over_time(fit: RickerFit, *, log: bool) -> Chart:
    sample, band = fit.sample, fit.fitted
    unused_years = np.array([year for year, _ in sample.unused])
    unused = np.array([recruits for _, recruits in sample.unused])
    x = whole_axis("Year class", np.concatenate([sample.years, unused_years]))
    # On a linear axis the band's top would flatten everything else, so it may run off the chart.
    top = np.minimum(band.high, np.inf if log else 2 * max(sample.recruits.max(), band.centre.max()))
    y = amount_axis(sample.dataset.recruits.label, np.concatenate([sample.recruits, unused, band.low, top]), log=log)

    traces = [*marks.yearly_line_with_band(sample.years, band), _observed(fit, sample.years, sample.recruits)]
    labels = [
        ("Observed", y.fraction(sample.recruits[-1]), INK),
        ("<b>Fitted</b> median", y.fraction(band.centre[-1]), ACCENT),
        ("95% prediction<br>band", y.fraction(band.low[-1] if log else band.high[-1]), ACCENT),
    ]
    if len(unused):
        floor = 10**y.low if log else 0
        hover = [f"{year}: {wording.number(recruits)}, left out" for year, recruits in sample.unused]
        shown = np.where(unused > 0, unused, floor)
        traces.append(marks.points(unused_years, shown, hover, colour=WARNING, symbol="x", size=9))
        labels.append(("× Left out" + ("<br>(zero: on axis)" if (unused <= 0).any() else ""), 0, WARNING))
    if sample.replaced.any():
        labels.append(("◇ Zero replaced", 0, INK))
    return Chart(
        name="fitted-over-time",
        title="Fitted and observed recruitment",
        caption=explained(fit) + (" The band runs off the top." if (band.high > top).any() else ""),
        source=source_line(sample),
        traces=traces,
        layout=plot_area(x, y, right=112) | {"annotations": marks.edge_labels(labels)},
        numbers=_numbers(fit),
    )


def fitted_against_observed(fit: RickerFit, *, log: bool) -> Chart:
    sample, fitted = fit.sample, fit.fitted.centre
    recruits = sample.dataset.recruits
    both = np.concatenate([sample.recruits, fitted])
    x = amount_axis(recruits.titled("Fitted median recruits"), both, log=log)
    y = amount_axis(recruits.titled("Observed recruits"), both, log=log)
    ends = [10**x.low, 10**x.high] if log else [x.low, x.high]

    labels = marks.edge_labels([("Perfect fit", 1, MUTED)])
    placed: list[tuple[float, float]] = []
    misses = np.abs(fit.residuals if log else sample.recruits - fitted)
    for row in np.argsort(-misses)[: _LABELLED_MISSES if len(sample.years) else 0]:
        at = x.fraction(fitted[row]), y.fraction(sample.recruits[row])
        if all(abs(at[0] - other[0]) > 0.12 or abs(at[1] - other[1]) > 0.06 for other in placed):
            placed.append(at)
            # Away from the diagonal, where there are fewer points to cover.
            side = {"xanchor": "right", "xshift": -6} if at[1] > at[0] > 0.1 else {"xshift": 6}
            labels.append(marks.label(str(sample.years[row]), *at, colour=MUTED, **side))
    return Chart(
        name="fitted-against-observed",
        title="Observed against fitted",
        caption="Above the line is stronger than fitted."
        + (" The worst misses are named." if len(sample.years) else ""),
        source=source_line(sample),
        traces=[marks.guide(ends, ends), _observed(fit, fitted, sample.recruits)],
        layout=plot_area(x, y, right=80) | {"annotations": labels},
        numbers=_numbers(fit),
    )


def row_names(sample: Sample) -> list[str]:
    return [str(year) for year in sample.years] or [f"Point {row + 1}" for row in range(sample.n)]


def year_column(sample: Sample) -> dict[str, np.ndarray]:
    return {"Year class": sample.years} if len(sample.years) else {}


def _observed(fit: RickerFit, x: np.ndarray, y: np.ndarray) -> Spec:
    sample = fit.sample
    hover = [
        f"{name}: observed {wording.number(observed)}, fitted {wording.number(fitted)}"
        for name, observed, fitted in zip(row_names(sample), sample.recruits, fit.fitted.centre, strict=True)
    ]
    return marks.points(x, y, hover, symbol=np.where(sample.replaced, "diamond-open", "circle").tolist())


def _numbers(fit: RickerFit) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **year_column(fit.sample),
            f"Observed: {fit.sample.dataset.recruits.label}": fit.sample.recruits,
            "Fitted median": fit.fitted.centre,
            "95% prediction low": fit.fitted.low,
            "95% prediction high": fit.fitted.high,
        }
    )

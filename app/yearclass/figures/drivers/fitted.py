"""Fitted against observed recruitment: over time, and one to one."""

import numpy as np
import pandas as pd

from recruitment_core import RickerFit
from yearclass.figures import marks
from yearclass.figures.axes import amount_axis, plot_area
from yearclass.figures.chart import Chart
from yearclass.figures.series import observed, recruits_over_time, year_column
from yearclass.figures.style import MUTED
from yearclass.findings.drivers import explained
from yearclass.findings.origin import in_terms_of, source_line
from yearclass.findings.sentences import rough

_LABELLED_MISSES = 3


def fitted_over_time(fit: RickerFit, *, log: bool) -> Chart:
    sample = fit.sample
    traces, layout, remark = recruits_over_time(
        sample, fit.fitted, "<b>Fitted</b> median", "95% prediction<br>band", log=log
    )
    return Chart(
        name="fitted-over-time",
        title=in_terms_of(sample.dataset, "Fitted and observed recruitment"),
        message=explained(fit),
        caption=explained(fit) + remark,
        source=source_line(sample),
        traces=traces,
        layout=layout,
        numbers=_numbers(fit),
    )


def fitted_against_observed(fit: RickerFit, *, log: bool) -> Chart:
    sample, fitted = fit.sample, fit.fitted.centre
    recruits = sample.dataset.recruits
    both = np.concatenate([sample.recruits, fitted])
    x = amount_axis(recruits.titled("Fitted median recruits"), both, log=log)
    y = amount_axis(recruits.titled(in_terms_of(sample.dataset, "Observed recruits")), both, log=log)

    middling = float(np.exp(np.median(np.abs(fit.residuals))))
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
        title=in_terms_of(sample.dataset, "Observed against fitted"),
        message=f"Half of the year classes lie within a factor of {rough(middling)} of the fit.",
        caption="Above the line is stronger than fitted."
        + (" The worst misses are named." if len(sample.years) else ""),
        source=source_line(sample),
        traces=[marks.guide(x.ends, x.ends), *observed(sample, fitted, sample.recruits, fitted)],
        layout=plot_area(x, y, right=80) | {"annotations": labels},
        numbers=_numbers(fit),
    )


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

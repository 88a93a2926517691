"""The stock-recruit curve and its peak."""

import numpy as np
import pandas as pd

from recruitment_core import RickerFit, SpawnerTarget
from recruitment_core.common import wording
from yearclass.figures import marks
from yearclass.figures.axes import Axis, amount_axis, linear_axis, plot_area
from yearclass.figures.chart import Chart, plain
from yearclass.figures.series import row_names, year_column
from yearclass.figures.style import ACCENT, INK, MUTED, Spec
from yearclass.findings.origin import in_terms_of, source_line
from yearclass.findings.target import curve_message, is_target, peak_label

_FURTHEST_PEAK = 2.0
"""The axis stretches to show a peak up to this many times the largest observed stock."""


def stock_recruit_curve(fit: RickerFit, peak: SpawnerTarget | None = None, *, log: bool) -> Chart:
    """With a `peak`, its curve leads and least squares is drawn beside it."""
    sample = fit.sample
    dataset, largest = sample.dataset, float(sample.spawners.max())
    top = (peak.s_max.estimate or 0) if peak and peak.s_max.high else 0
    reach = max(largest, 1.1 * top if top <= _FURTHEST_PEAK * largest else 0)
    x = linear_axis(dataset.spawners.label, [reach], from_zero=True)
    # Dense near zero, where the curve bends most.
    grid = np.linspace(np.sqrt(sample.spawners.min() * (0.5 if log else 1e-3)), np.sqrt(x.high), 70) ** 2
    curve = peak.recruits if peak else fit.curve
    band = curve(grid)
    least_squares = fit.curve(sample.spawners).centre
    adjusted = least_squares * np.exp(fit.residuals)
    y = amount_axis(dataset.recruits.label, np.concatenate([sample.recruits, adjusted, band.centre]), log=log)

    def observations(recruits: np.ndarray, colour: str, symbol: str) -> Spec:
        hover = [f"{name}: {wording.number(value)}" for name, value in zip(row_names(sample), recruits, strict=True)]
        return marks.points(sample.spawners, recruits, hover, colour=colour, symbol=symbol)

    traces = marks.line_with_band(grid, band)
    traces += marks.flagged(sample.spawners, sample.recruits, filled=sample.filled, thin=sample.thin)
    labels = [("<b>Fitted</b> median,<br>95% band", y.fraction(band.centre[-1]), ACCENT)]
    if peak:
        plain_fit = fit.curve(grid).centre
        traces.append(marks.line(grid, plain_fit, colour=MUTED, width=2, dash="dash"))
        labels.append(("Least squares", y.fraction(plain_fit[-1]), MUTED))
    dots = in_terms_of(dataset, "Dots: observed")
    if fit.predictors:
        traces += [observations(sample.recruits, MUTED, "circle"), observations(adjusted, ACCENT, "diamond-open")]
        labels += [(dots, 1, MUTED), ("Diamonds: the<br>same, in average<br>conditions", 0.9, ACCENT)]
    else:
        traces.append(observations(sample.recruits, INK, "circle"))
        labels.append((dots, 1, INK))
    shapes, peak_labels = _peak_marks(peak, x) if peak else ([], [])

    at_observed = curve(sample.spawners)
    return Chart(
        name="stock-recruit-curve",
        title=in_terms_of(dataset, "Spawners and recruits") + (", in average conditions" if fit.predictors else ""),
        caption=(
            "The solid curve allows for errors in the data and runs of good years." if peak else "By least squares."
        )
        + (" The band runs off the chart." if band.high.max() > y.ends[1] else ""),
        source=source_line(sample),
        message=curve_message(peak),
        traces=traces,
        layout=plot_area(x, y, right=124, top=40)
        | {"annotations": marks.edge_labels(labels, 0.075) + peak_labels, "shapes": shapes},
        numbers=pd.DataFrame(
            {
                **year_column(sample),
                f"Stock: {dataset.spawners.label}": sample.spawners,
                f"Observed: {dataset.recruits.label}": sample.recruits,
                "Adjusted to average conditions": adjusted,
                "Least-squares median": least_squares,
                "Curve median": at_observed.centre,
                "95% confidence low": at_observed.low,
                "95% confidence high": at_observed.high,
            }
        ),
    )


def _peak_marks(peak: SpawnerTarget, x: Axis) -> tuple[list[Spec], list[Spec]]:
    """A bar above the plot for S_max's interval: dotted unless it is a target, with an arrowhead if it runs off."""
    s_max = peak.s_max
    text = plain(peak_label(peak, in_full=True), 90, lines=1)
    labels = [marks.label(text, 0, 1, colour=ACCENT, yshift=28)]
    if s_max.estimate is None or s_max.low is None:
        return [], labels

    def rule(x0: float, x1: float, y0: float, y1: float, **line: object) -> Spec:
        ends = {"x0": x0, "x1": x1, "y0": y0, "y1": y1, "xref": "paper", "yref": "paper"}
        return {"type": "line", **ends, "line": {"color": ACCENT, **line}}

    high = np.inf if s_max.high is None else s_max.high
    shapes = [
        rule(x.fraction(s_max.low), x.fraction(high), 1.03, 1.03, width=4, dash="solid" if is_target(peak) else "dot")
    ]
    if high > x.high:
        labels.append(marks.label("►", 1, 1.03, colour=ACCENT, xshift=-4))
    if is_target(peak) and s_max.estimate <= x.high:
        at = x.fraction(s_max.estimate)
        shapes.append(rule(at, at, 0, 1.05, width=2, dash="dash"))
    return shapes, labels

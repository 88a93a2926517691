"""Six views of a model's misses."""

import numpy as np

from recruitment_core.models.ricker.residuals import ResidualChecks
from recruitment_core.models.shared.sample import Sample
from yearclass.figures import marks
from yearclass.figures.axes import Axis, linear_axis, log_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.residuals import correlation_panel, normality_panel
from yearclass.figures.series import row_names
from yearclass.figures.style import MUTED, Spec
from yearclass.findings.drivers import residual_verdict
from yearclass.findings.origin import source_line
from yearclass.findings.sentences import rough

_HEIGHT = 240


def residual_panels(sample: Sample, checks: ResidualChecks) -> list[Chart]:
    """The panels over time and of autocorrelation are left out where the rows are not one series in time."""
    points, dataset = checks.points, sample.dataset
    names = row_names(sample)
    order = sample.years if sample.in_time else np.arange(1, sample.n + 1)
    time = whole_axis("Year class" if sample.in_time else "Point", order, most_ticks=5)

    worst = names[int(np.argmax(np.abs(points["residual"])))]
    tests = {check: f"{residual_verdict(check, p_value)}." for check, p_value in checks.p_values.items()}
    messages = {
        "time": f"The largest miss was in {worst}.",
        "fitted": tests.get("even_spread", ""),
        "spawners": f"The largest miss came with spawners of {rough(sample.spawners[names.index(worst)])}.",
        "autocorrelation": tests.get("independence", ""),
        "normality": tests.get("normality", ""),
        "influence": f"{names[int(np.nanargmax(points['cooks_distance']))]} sways the fit most.",
    }

    def chart(name: str, title: str, caption: str, x: Axis, y: Axis, traces: list[Spec], **layout: object) -> Chart:
        numbers = checks.autocorrelation if name == "autocorrelation" else points
        area = plot_area(x, y) | layout
        return Chart(
            f"residuals-{name}", title, caption, source_line(sample), traces, area, numbers, _HEIGHT, messages[name]
        )

    def against(name: str, title: str, caption: str, x: Axis, values: np.ndarray) -> Chart:
        traces = [marks.guide([values.min(), values.max()], [0, 0]), marks.points(values, points["residual"], names)]
        traces += marks.flagged(values, points["residual"], filled=sample.filled, thin=sample.thin)
        return chart(name, title, caption, x, linear_axis("Miss (log scale)", points["residual"]), traces)

    def autocorrelation() -> Chart:
        caption = "By chance, 1 bar in 20 passes the dotted limits."
        return chart("autocorrelation", "Links between years", caption, *correlation_panel(checks.autocorrelation))

    def normality() -> Chart:
        panel = normality_panel(points["normal_quantile"].to_numpy(), points["standardised"].to_numpy(), names)
        return chart("normality", "Shape of the misses", "Points on the line follow a bell curve.", *panel)

    def influence() -> Chart:
        distances, rule = points["cooks_distance"], 4 / sample.n
        y = linear_axis("Cook's distance", [1.12 * distances.max(), rule], from_zero=True)
        top = int(np.nanargmax(distances))
        at = time.fraction(order[top]), y.fraction(distances.iloc[top])
        name = marks.label(names[top], *at, colour=MUTED, xanchor="auto", yanchor="bottom")
        traces = [marks.bars(order, distances), marks.guide([time.low, time.high], [rule, rule])]
        caption = "Bars above the dotted line (4/n) sway the fit most."
        return chart("influence", "Influence of each year", caption, time, y, traces, annotations=[name])

    fitted = log_axis(dataset.recruits.titled("Fitted recruits"), points["fitted"])
    spawners = linear_axis(dataset.spawners.label, sample.spawners, from_zero=True, most_ticks=5)
    over_time = against("time", "Misses over time", "Long runs on one side mean that something changed.", time, order)
    return [
        *([over_time] if sample.in_time else []),
        against(
            "fitted", "Misses by fitted level", "A funnel means uneven scatter.", fitted, points["fitted"].to_numpy()
        ),
        against("spawners", "Misses by spawners", "A bend means the wrong curve shape.", spawners, sample.spawners),
        *([autocorrelation()] if len(checks.autocorrelation) else []),
        normality(),
        influence(),
    ]

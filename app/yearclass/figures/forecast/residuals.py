"""The misses that are left once the carry-over between years is taken out (Figure 6 of Bailey et al. 2012)."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from recruitment_core import EarlyForecast
from yearclass.figures import marks
from yearclass.figures.axes import linear_axis, log_axis, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.residuals import correlation_panel, normality_panel
from yearclass.findings.origin import source_line


def innovation_panels(model: EarlyForecast) -> Chart:
    checks, years, fitted = model.checks, model.fit.years, np.exp(model.fit.fitted)
    misses, names = checks.standardised, [str(year) for year in years]
    quantiles = ndtri((misses.argsort().argsort() + 0.5) / len(misses))
    y = linear_axis("Standardised miss", [*misses, *checks.fences], most_ticks=5)
    time, level = (
        whole_axis("Year class", years, 6),
        log_axis(model.design.dataset.recruits.titled("Fitted recruits"), fitted, 5),
    )
    fences = [marks.guide([time.low, time.high], [fence, fence]) for fence in checks.fences]
    thin = model.design.sample.thin
    panels = [
        Panel(
            "<b>Over time</b>: a point beyond the dotted fences is an outlier",
            time,
            y,
            [*fences, marks.points(years, misses, names), *marks.flagged(years, misses, thin=thin)],
        ),
        Panel(
            "<b>By fitted level</b>: a funnel means uneven scatter",
            level,
            y,
            [
                marks.guide(level.ends, [0, 0]),
                marks.points(fitted, misses, names),
                *marks.flagged(fitted, misses, thin=thin),
            ],
        ),
        Panel("<b>Shape</b>: points on the line follow a bell curve", *normality_panel(quantiles, misses, names)),
    ]
    if len(checks.correlations.lags):
        heading = "<b>Links between years</b>: 1 bar in 20 passes the limits by chance"
        panels.append(Panel(heading, *correlation_panel(checks.correlations.table)))
    outliers = int(((misses < min(checks.fences)) | (misses > max(checks.fences))).sum())
    return Chart(
        name="innovations",
        message=f"Of {len(misses)} misses, {outliers or 'none'} stood out from the rest.",
        title="The model's misses",
        caption="The carry-over from earlier years is taken out, so what is left should look like pure chance.",
        source=source_line(model.design.sample),
        numbers=pd.DataFrame(
            {"year_class": years, "fitted": fitted, "standardised": misses, "normal_quantile": quantiles}
        ),
        **panel_grid(panels, 2, shared_y=False),
    )

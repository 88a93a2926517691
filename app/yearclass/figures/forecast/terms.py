"""The model's terms: larvae against recruits, and the predator's effect by temperature."""

import numpy as np
import pandas as pd

from recruitment_core import EarlyForecast
from recruitment_core.common import wording
from recruitment_core.models.forecast.terms import RAW, WEIGHTED, describe
from yearclass.figures import marks
from yearclass.figures.axes import linear_axis, log_axis, plot_area
from yearclass.figures.chart import Chart
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.style import ACCENT, MUTED
from yearclass.findings.origin import source_line


def larvae_against_recruits(model: EarlyForecast) -> Chart:
    """After Figure 2 of Bailey et al. (2012): each index, before and after the threshold."""
    design, years = model.design, model.fit.years
    codes = [RAW, WEIGHTED] if design.survey is not None else [model.fit.form.larvae]
    later = years > (model.threshold_year or 0)
    periods = [rows for rows in (~later, later) if rows.any()]
    y, panels = log_axis(design.dataset.recruits.label, design.sample.recruits, most_ticks=5), []
    for code in codes:
        column, index = describe(design.dataset, code), design.values[code]
        x = log_axis(column.label, index, most_ticks=5)
        thin = design.sample.thin | design.sample.record.is_thin(code, years)
        for period in periods:
            rows = period & (index > 0)
            larvae, recruits = index[rows], design.sample.recruits[rows]
            symbols = np.where(np.isin(years[rows], design.filled), "diamond-open", "circle").tolist()
            traces = [marks.points(larvae, recruits, map(str, years[rows]), symbol=symbols)]
            traces += marks.flagged(larvae, recruits, thin=thin[rows])
            heading = f"<b>{wording.extent(years[period].tolist())}</b>"
            if len(set(larvae)) > 2 and len(set(recruits)) > 1:
                logs, ends = np.log([larvae, recruits]), np.array([larvae.min(), larvae.max()])
                traces.insert(0, marks.line(ends, np.exp(np.polyval(np.polyfit(logs[0], logs[1], 1), np.log(ends)))))
                heading += f": r = {wording.decimal(np.corrcoef(logs)[0, 1])}, n = {rows.sum()}"
            panels.append(Panel(heading, x, y, traces))
    split = ", before and after the threshold" if len(periods) > 1 else ""
    return Chart(
        name="larvae-against-recruits",
        message="More larvae clearly went with more recruits."
        if model.fit.effects[model.fit.form.larvae].low > 0
        else "These data cannot tell whether more larvae mean more recruits.",
        title=f"Larvae against recruits{split}",
        caption="Each point is a year class. The correlation, r, is of logarithms: 1 is a perfect link and 0 is none."
        + " ◇ Filled in." * bool(design.filled),
        source=source_line(design.sample),
        numbers=pd.DataFrame(
            {"year_class": years, "recruits": design.sample.recruits, **{code: design.values[code] for code in codes}}
        ),
        **panel_grid(panels, 2, shared_y=True),
    )


def predator_effect(model: EarlyForecast) -> Chart | None:
    """After Figure 5, on the scale of the model: recruits against those of the years before the threshold."""
    fit, form = model.fit, model.fit.form
    if not (form.predator and form.temperature):
        return None
    acting = fit.years > (form.threshold_year or 0)
    seen, typical = fit.values[form.temperature][acting], float(np.median(fit.values[form.predator][acting]))
    temperatures = np.linspace(seen.min(), seen.max(), 60)
    slope = fit.predator_effect(temperatures)
    x = linear_axis(describe(model.design.dataset, form.temperature).label, seen)
    y = linear_axis("Slope on log predators", [*slope.low, *slope.high, 0])
    labels = [
        ("<b>Effect</b>", y.fraction(slope.centre[-1]), ACCENT),
        ("95% band", y.fraction(slope.low[-1]), ACCENT),
        ("No effect", y.fraction(0), MUTED),
    ]
    ticks = marks.points(
        seen, np.full(len(seen), y.low + 0.02 * (y.high - y.low)), map(str, fit.years[acting]), symbol="triangle-up"
    )
    worst = wording.number(temperatures[slope.centre.argmin()], 2)
    shares = np.exp(np.clip(slope.centre[[0, -1]] * np.log(typical), -50, 50))
    factors = (
        f" At the usual biomass, recruits are ×{wording.number(shares[0], 2)} in the coldest year and "
        f"×{wording.number(shares[1], 2)} in the warmest, against the years before."
    )
    return Chart(
        name="predator-effect",
        message=f"The predator's fitted link is lowest at a temperature of {worst}.",
        title=f"The link with {model.design.name(form.predator)}, by temperature",
        caption="Below zero means fewer recruits. Triangles are the years fitted." + factors * (not acting.all()),
        source=source_line(model.design.sample),
        traces=[marks.guide([x.low, x.high], [0, 0]), *marks.line_with_band(temperatures, slope), ticks],
        layout=plot_area(x, y, right=84) | {"annotations": marks.edge_labels(labels)},
        numbers=pd.DataFrame(
            {"temperature": temperatures, "effect": slope.centre, "low": slope.low, "high": slope.high}
        ),
    )

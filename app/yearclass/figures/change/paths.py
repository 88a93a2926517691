"""The paths of a dynamic model: each effect, the level and its growth."""

from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core import DlmFit, DlmModels
from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from recruitment_core.models.dlm.evidence import CLEAR_WEIGHT
from yearclass.figures import marks
from yearclass.figures.axes import Axis, amount_axis, percent_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.style import ACCENT, Spec, predictor_colour
from yearclass.findings.change import level_message, paths_message, trend_message
from yearclass.findings.effects import round_step
from yearclass.findings.origin import source_line

_MOST_COLUMNS = 5


def effect_paths(models: DlmModels, fit: DlmFit, *, smoothed: bool) -> Chart:
    """A panel for each predictor, on one scale, for a round number of its units near one standard deviation."""
    sample = models.sample
    deviations = dict(zip(sample.predictors, sample.standard_deviations, strict=True))
    bands = {}
    for code in (code for code in models.importance if code in fit.predictors):
        path, share = fit.effect(code, smoothed=smoothed), round_step(deviations[code]) / deviations[code]
        bands[code] = Band(path.centre * share, path.low * share, path.high * share)
    columns = len(bands) if len(bands) <= _MOST_COLUMNS else 4
    x = whole_axis("Year class", fit.years, most_ticks=4 if columns > 3 else 6)
    y = percent_axis("Change in recruits", np.concatenate([_extent(band, smoothed) for band in bands.values()]))

    panels, numbers = [], {"Year class": np.array(fit.years)}
    for code, band in bands.items():
        column, width = sample.dataset.column(code), 132 // columns
        step = column.amount(wording.round_number(round_step(deviations[code])))
        weight = wording.weight(models.importance[code]) + " (too low)" * bool(models.importance[code] < CLEAR_WEIGHT)
        lines = plain(column.name, width), plain(f"Per {step}", width, lines=1), weight
        heading = "<b>{}</b><br>{}<br>Weight: {}".format(*lines)
        panels.append(Panel(heading, x, y, _path_traces(fit, band, predictor_colour(sample.dataset, code), zero=True)))
        numbers |= _columns(f"{code}: change in log recruits for {step}", band)
    return Chart(
        name="effect-paths",
        title=f"Each effect, year by year, {_timing(smoothed)}",
        caption="A flat line is a steady effect. It counts only if its weight is high and its 90% band misses zero.",
        source=source_line(sample),
        message=paths_message(models),
        numbers=pd.DataFrame(numbers),
        **panel_grid(panels, columns, shared_y=True),
    )


def level_path(fit: DlmFit, *, smoothed: bool, log: bool) -> Chart:
    band, recruits = fit.level(smoothed=smoothed), fit.steps.sample.dataset.recruits
    y = amount_axis(recruits.label, np.exp(_extent(band, smoothed)), log=log)
    caption = "Median recruits" + (
        " with spawners and predictors at their averages." if fit.predictors else ", without the yearly scatter."
    )
    title = f"The underlying level, {_timing(smoothed)}"
    chart = _trend_chart(fit, "level", title, caption, band.exp(), y, f"Level: {recruits.label}")
    return replace(chart, message=level_message(fit, smoothed=smoothed))


def growth_path(fit: DlmFit, *, smoothed: bool) -> Chart:
    band = fit.growth(smoothed=smoothed)
    y = percent_axis("Change in the level each year", _extent(band, smoothed))
    caption = "Above the dotted line the level was rising; below it, falling."
    title = f"Growth of that level, {_timing(smoothed)}"
    chart = _trend_chart(fit, "growth", title, caption, band, y, "Yearly change in log recruits")
    return replace(chart, message=trend_message(fit))


def _trend_chart(fit: DlmFit, name: str, title: str, caption: str, band: Band, y: Axis, quantity: str) -> Chart:
    labels = [
        (f"<b>{name.title()}</b>", y.fraction(band.centre[-1]), ACCENT),
        ("90% band", y.fraction(band.high[-1]), ACCENT),
    ]
    return Chart(
        name=name,
        title=title,
        caption=caption,
        source=source_line(fit.steps.sample),
        traces=_path_traces(fit, band, ACCENT, zero=name == "growth"),
        layout=plot_area(whole_axis("Year class", fit.years, most_ticks=6), y, right=76)
        | {"annotations": marks.edge_labels(labels)},
        numbers=pd.DataFrame({"Year class": fit.years, **_columns(quantity, band)}),
    )


def _path_traces(fit: DlmFit, band: Band, colour: str, *, zero: bool) -> list[Spec]:
    """A missed year has a value, but no data of its own, so it is drawn as a gap."""
    series = fit.steps
    used = ~np.isnan(series.y)
    path = marks.yearly_line_with_band(
        series.years[used], Band(band.centre[used], band.low[used], band.high[used]), colour=colour
    )
    return [*([marks.guide([fit.years[0], fit.years[-1]], [0, 0])] if zero else []), *path]


def _extent(band: Band, smoothed: bool) -> np.ndarray:
    """What the axis must show. As known at the time, the first few bands are little more than the wide prior."""
    start = 0 if smoothed else min(3, len(band.centre) // 4)
    return np.concatenate([band.centre, band.low[start:], band.high[start:]])


def _columns(quantity: str, band: Band) -> dict[str, np.ndarray]:
    return {quantity: band.centre, f"{quantity}, 90% low": band.low, f"{quantity}, 90% high": band.high}


def _timing(smoothed: bool) -> str:
    return "with hindsight" if smoothed else "as known at the time"

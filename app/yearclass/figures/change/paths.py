"""The paths of a dynamic model: each effect, the level and its growth."""

import numpy as np
import pandas as pd

from recruitment_core import DlmFit, DlmModels
from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from recruitment_core.models.dlm.evidence import CLEAR_WEIGHT
from yearclass.figures import marks
from yearclass.figures.axes import percent_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.series import recruits_over_time
from yearclass.figures.style import ACCENT, SECOND_ACCENT, Spec, predictor_colour
from yearclass.findings.change import judged_by, paths_message, why_not_counted
from yearclass.findings.effects import round_step
from yearclass.findings.level import growth_message, landmark_name, level_message, reported_swings
from yearclass.findings.origin import source_line

MOST_BESIDE_LEVEL = 2
"""So few panels take half the width, beside the level."""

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
    x = whole_axis("Year class", fit.years, most_ticks=6 if columns in (1, 3) else 4)
    y = percent_axis("Change in recruits", np.concatenate([_extent(band, smoothed) for band in bands.values()]))

    panels, numbers = [], {"Year class": np.array(fit.years)}
    for code, band in bands.items():
        column, width = sample.dataset.column(code), (132 if columns > MOST_BESIDE_LEVEL else 64) // columns
        step = column.amount(wording.round_number(round_step(deviations[code])))
        weight = wording.weight(models.importance[code]) + " (too low)" * bool(models.importance[code] < CLEAR_WEIGHT)
        lines = plain(column.name, width), plain(f"Per {step}", width, lines=1), weight
        heading = "<b>{}</b><br>{}<br>Weight: {}".format(*lines)
        if smoothed and fit is models.average:  # the verdicts are on those bands
            heading += f"<br>{why_not_counted(models, code) or 'A probable effect'}"
        panels.append(Panel(heading, x, y, _path_traces(fit, band, predictor_colour(sample.dataset, code))))
        numbers |= _columns(f"{code}: change in log recruits for {step}", band)
    earned = f"it improves {judged_by(models)} (weight {CLEAR_WEIGHT} or more)"
    return Chart(
        name="effect-paths",
        title=f"Each effect, {_timing(smoothed)}",
        caption=f"One counts if its 90% band misses zero and {earned}.",
        source=source_line(sample),
        message=paths_message(models),
        numbers=pd.DataFrame(numbers),
        **panel_grid(panels, columns, shared_y=True),
    )


def level_path(fit: DlmFit, *, smoothed: bool, log: bool) -> Chart:
    """Over the counts, with the years that the finding compares the last one to."""
    sample, band = fit.steps.sample, fit.level(smoothed=smoothed).exp()
    rows = sample.years - fit.years[0]
    used = Band(band.centre[rows], band.low[rows], band.high[rows])
    traces, layout, remark = recruits_over_time(sample, used, "<b>Level</b>", "90% band", log=log)
    for swing in reported_swings(fit, smoothed=smoothed):
        at = band.centre[swing.since - fit.years[0]]
        traces.append(marks.points([swing.since], [at], colour=SECOND_ACCENT, symbol="diamond", size=14))
        place: Spec = {"xref": "x", "yanchor": "bottom", "colour": SECOND_ACCENT}
        layout["annotations"].append(marks.label(f"◆ {landmark_name(fit, swing)}", swing.since, 1, xshift=-7, **place))
    net = "with every effect held at its average" if fit.predictors else "without the yearly scatter"
    counts = pd.Series(sample.recruits, sample.years).reindex(fit.years).to_numpy()
    label = sample.dataset.recruits.label
    return Chart(
        name="level",
        title=f"The underlying level, {_timing(smoothed)}",
        caption=f"Median recruits {net}.{remark}",
        source=source_line(sample),
        message=level_message(fit, smoothed=smoothed),
        traces=traces,
        layout=layout | {"margin": layout["margin"] | {"t": 24}},
        numbers=pd.DataFrame({"Year class": fit.years, **_columns(f"Level: {label}", band), label: counts}),
    )


def growth_path(fit: DlmFit, *, smoothed: bool) -> Chart:
    band = fit.growth(smoothed=smoothed)
    y = percent_axis("Change in the level each year", _extent(band, smoothed))
    labels = [("<b>Growth</b>", y.fraction(band.centre[-1]), ACCENT), ("90% band", y.fraction(band.high[-1]), ACCENT)]
    return Chart(
        name="growth",
        title=f"Growth of the level, {_timing(smoothed)}",
        caption="Above the dotted line the level was rising; below it, falling.",
        source=source_line(fit.steps.sample),
        message=growth_message(fit, smoothed=smoothed),
        traces=_path_traces(fit, band, ACCENT),
        layout=plot_area(whole_axis("Year class", fit.years, most_ticks=6), y, right=76)
        | {"annotations": marks.edge_labels(labels)},
        numbers=pd.DataFrame({"Year class": fit.years, **_columns("Yearly change in log recruits", band)}),
    )


def _path_traces(fit: DlmFit, band: Band, colour: str) -> list[Spec]:
    """A missed year has a value, but no data of its own, so it is drawn as a gap."""
    series = fit.steps
    used = ~np.isnan(series.y)
    path = marks.yearly_line_with_band(
        series.years[used], Band(band.centre[used], band.low[used], band.high[used]), colour=colour
    )
    return [marks.guide([fit.years[0], fit.years[-1]], [0, 0]), *path]


def _extent(band: Band, smoothed: bool) -> np.ndarray:
    """What the axis must show. As known at the time, the first few bands are little more than the wide prior."""
    start = 0 if smoothed else min(3, len(band.centre) // 4)
    return np.concatenate([band.centre, band.low[start:], band.high[start:]])


def _columns(quantity: str, band: Band) -> dict[str, np.ndarray]:
    return {quantity: band.centre, f"{quantity}, 90% low": band.low, f"{quantity}, 90% high": band.high}


def _timing(smoothed: bool) -> str:
    return "with hindsight" if smoothed else "as known at the time"

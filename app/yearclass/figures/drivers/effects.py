"""Each predictor's effect in its own units."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core import RickerFit, RickerModels
from recruitment_core.common.intervals import Band
from recruitment_core.models.ricker.links import Link
from yearclass.figures import marks
from yearclass.figures.axes import linear_axis, log_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.series import row_names, year_column
from yearclass.figures.style import MUTED, predictor_colour
from yearclass.findings.drivers import effect_message
from yearclass.findings.effects import ADVERBS, effects
from yearclass.findings.origin import source_line
from yearclass.findings.table import chance_text


def predictor_effects(models: RickerModels, fit: RickerFit, links: Mapping[str, Link]) -> Chart:
    """A panel for each of the fit's predictors, on one scale, with partial residuals as points."""
    sample = models.sample
    shown = [effect for effect in effects(models, links) if effect.code in fit.predictors]
    columns = min(len(shown), 4)
    values = {effect.code: sample.conditions[:, sample.predictors.index(effect.code)] for effect in shown}
    fitted = {effect.code: effect.link.estimate * sample.standardised_only([effect.code])[:, 0] for effect in shown}
    partial = {code: np.exp(line + links[code].residuals) for code, line in fitted.items()}
    y = log_axis("Recruits, × usual level", np.concatenate([*partial.values(), *map(np.exp, fitted.values())]))
    y = replace(y, labels=tuple(f"×{text}" for text in y.labels))

    panels, numbers = [], year_column(sample)
    for effect in shown:
        own, slope, width = values[effect.code], effect.link, 112 // columns
        grid = np.array([own.min(), own.mean(), own.max()])
        steps = (grid - own.mean()) / effect.deviation
        limits = np.outer([slope.low, slope.high], steps)
        band = Band(slope.estimate * steps, limits.min(axis=0), limits.max(axis=0)).exp()
        sure = f"{ADVERBS.get(slope.grade, '').title()}: direction {chance_text(slope.probability)} sure"
        heading = (
            f"<b>{plain(effect.column.name, width)}</b><br>"
            + plain(f"{effect.change} for each {effect.step_text}", width + 2)
            + f"<br>(95%: {effect.change_interval})"
            + f"<br>{sure if slope.grade in ADVERBS else 'Cannot tell'}"
        )
        traces = [
            marks.guide(grid, np.ones(3)),
            *marks.flagged(own, partial[effect.code], filled=sample.filled, thin=sample.thin),
            marks.points(own, partial[effect.code], row_names(sample), colour=MUTED, size=6),
            *marks.line_with_band(grid, band, colour=predictor_colour(sample.dataset, effect.code)),
        ]
        title = effect.column.label if len(effect.column.label) <= width + 2 else effect.column.unit
        panels.append(Panel(heading, linear_axis(title, own, most_ticks=5 if columns == 4 else 7), y, traces))
        numbers |= {
            f"{effect.code}: {effect.column.label}": own,
            f"{effect.code}: fitted multiplier": np.exp(fitted[effect.code]),
            f"{effect.code}: observed multiplier": partial[effect.code],
        }
    return Chart(
        name="predictor-effects",
        title="How recruitment changed with each predictor",
        caption="The fit, with its 95% band. Points are year classes, with all else held at its average.",
        source=source_line(sample),
        message=effect_message(next((effect for effect in shown if effect.link.grade != "unclear"), shown[0])),
        numbers=pd.DataFrame(numbers),
        **panel_grid(panels, columns, shared_y=True),
    )

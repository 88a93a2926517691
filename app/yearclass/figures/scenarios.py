"""The charts of the one-year sliders and the reproductive rate."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from recruitment_core import Interval, RickerFit
from recruitment_core.common import wording
from recruitment_core.models.scenarios.outcomes import Outcome, observed_conditions
from recruitment_core.models.scenarios.replacement import Schedule, reproductive_rate
from yearclass.figures import marks
from yearclass.figures.axes import linear_axis, log_axis, plot_area, rows_area
from yearclass.figures.chart import Chart, plain
from yearclass.figures.series import thin_recruits
from yearclass.figures.style import ACCENT, INK, MUTED, PALETTE, WARNING, Spec, predictor_colour, translucent
from yearclass.findings.origin import source_line
from yearclass.findings.scenarios import BASELINE, CURRENT, passing, replacement_message

_WIDEST = 1000
"""The axis reaches at most this many times beyond the observed recruits."""


def outcome_distributions(fit: RickerFit, outcomes: Mapping[str, Outcome], level: float) -> Chart:
    """History as dots, then a hill for each scenario, shaded where it passes the level."""
    sample = fit.sample
    bands = {name: outcome.log_recruits.band().exp() for name, outcome in outcomes.items()}
    limits = np.clip(
        [*(limit[0] for band in bands.values() for limit in (band.low / 2, band.high * 2)), level],
        sample.recruits.min() / _WIDEST,
        sample.recruits.max() * _WIDEST,
    )
    x = log_axis(sample.dataset.recruits.label, [*sample.recruits, *limits])
    grid = np.geomspace(x.ends[0], x.ends[1], 90)
    heights = np.resize([-0.1, -0.3, -0.2, -0.4], sample.n)
    traces = [marks.points(sample.recruits, heights, colour=MUTED, size=7)]
    traces += marks.flagged(sample.recruits, heights, filled=sample.filled, thin=thin_recruits(sample))
    labels = [
        _name("History", 0),
        *_figures(0, float(np.median(sample.recruits)), f"{np.mean(sample.recruits > level):.0%}"),
    ]
    labels += [
        marks.label(text, 1, 1, colour=MUTED, yanchor="bottom", xshift=shift)
        for text, shift in (("Median", 10), ("Passes", 80))
    ]
    for row, (name, outcome) in enumerate(outcomes.items(), 1):
        colour = {BASELINE: MUTED, CURRENT: ACCENT}.get(name) or PALETTE[len(outcomes) - row]
        traces += _hill(outcome, grid, level, row, colour)
        beyond = "*" if outcome.outside or outcome.jointly_outside else ""
        labels += [_name(name + beyond, row), *_figures(row, bands[name].centre[0], passing(outcome, level))]
    traces.append(marks.line([level] * 2, [-0.9, len(outcomes) + 0.1], colour=INK, width=2, dash="dash"))
    labels.append(
        marks.label(
            plain(f"Level: {wording.round_number(level)}"), x.fraction(level), 1, xanchor="center", yanchor="bottom"
        )
    )
    starred = any(outcome.outside or outcome.jointly_outside for outcome in outcomes.values())
    chance = passing(outcomes.get(CURRENT, outcomes[BASELINE]), level)
    subject = "In your scenario" if CURRENT in outcomes else "In recent conditions"
    return Chart(
        name="outcomes",
        message=f"{subject}, the chance of passing the level is {chance}.",
        title="The spread of recruitment",
        caption="Higher hill, likelier outcome. The shaded part passes the level."
        + (" * Beyond the data." if starred else ""),
        source=source_line(sample),
        traces=traces,
        layout=rows_area(x, (len(outcomes) + 0.1, -0.7), labels, left=132, right=150, top=22),
        numbers=pd.DataFrame(
            {
                "scenario": name,
                **{f"set: {code}": value for code, value in outcome.conditions.items()},
                **{side: values[0] for side, values in vars(bands[name]).items()},
                "level": level,
                "chance": outcome.log_recruits.chance_above(math.log(level))[0],
            }
            for name, outcome in outcomes.items()
        ),
        height=310,
    )


def rate_against_predictor(
    fit: RickerFit, schedule: Schedule, conditions: Mapping[str, float], code: str, level: Interval
) -> Chart:
    sample, seen = fit.sample, observed_conditions(fit.sample)[code]
    column = sample.dataset.column(code)
    grid = np.linspace(min(seen.min(), conditions[code]), max(seen.max(), conditions[code]), 60)
    rows = np.tile([conditions[other] for other in sample.predictors], (len(grid), 1)).astype(float)
    rows[:, sample.predictors.index(code)] = grid
    band = reproductive_rate(fit, schedule, rows)
    x, y = linear_axis(column.label, grid), log_axis("Maximum reproductive rate", [*band.low, *band.high, 1])
    colour = predictor_colour(sample.dataset, code)
    traces = [
        marks.guide(x.ends, [1, 1]),
        *marks.line_with_band(grid, band, colour=colour),
        marks.line([conditions[code]] * 2, y.ends, colour=INK, width=2),
    ]
    if level.low is not None and level.high is not None:
        traces.append(marks.line([level.low, level.high], [1, 1], colour=WARNING, width=5))
    labels = marks.edge_labels(
        [("Replacement", y.fraction(1), MUTED), ("<b>Median</b> rate,<br>95% band", y.fraction(band.centre[-1]), INK)]
    )
    return Chart(
        name="reproductive-rate",
        message=replacement_message(fit, code, level),
        title=f"Maximum reproductive rate, against {wording.mid_sentence(column.name)}",
        caption=(
            "The black line is your scenario. An orange bar is the 95% interval for where the rate is 1. The "
            "schedule is taken as exact."
        ),
        source=source_line(sample),
        traces=traces,
        layout=plot_area(x, y, right=104) | {"annotations": labels},
        numbers=pd.DataFrame(
            {column.label: grid, "median rate": band.centre, "95% low": band.low, "95% high": band.high}
        ),
    )


def _hill(outcome: Outcome, grid: np.ndarray, level: float, row: int, colour: str) -> list[Spec]:
    logs = outcome.log_recruits

    def top(recruits: np.ndarray) -> np.ndarray:
        z, freedom = (np.log(recruits) - logs.centre) / logs.scale, logs.degrees_of_freedom
        return np.asarray(row - 0.85 * (1 + z**2 / freedom) ** (-(freedom + 1) / 2))

    above = np.array([level, *grid[grid > level]])
    shade = marks.line([level, *above, above[-1]], [row, *top(above), row]) | {
        "mode": "none",
        "fill": "toself",
        "fillcolor": translucent(colour, 0.35),
    }
    return [shade, marks.line(grid, top(grid), colour=colour)]


def _name(text: str, row: int) -> Spec:
    return marks.label(f"<b>{plain(text, 17)}</b>", 0, row - 0.25, yref="y", xanchor="right", align="right", xshift=-6)


def _figures(row: int, median: float, chance: str) -> list[Spec]:
    return [
        marks.label(text, 1, row - 0.25, yref="y", xshift=shift)
        for text, shift in ((wording.number(median), 10), (f"<b>{chance}</b>", 80))
    ]

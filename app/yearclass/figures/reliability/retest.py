"""How weights, effects and S_max moved as years were added, or with each one dropped."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from recruitment_core import SkillReport
from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from recruitment_core.models.skill.retest import Conclusions
from yearclass.figures import marks
from yearclass.figures.axes import Axis, log_axis, percent_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.style import ACCENT, INK, MUTED, WARNING, predictor_colour
from yearclass.figures.weights import WEIGHT_AXIS
from yearclass.findings.effects import round_step
from yearclass.findings.origin import source_line
from yearclass.findings.target import peak_heading

_UP_TO, _WITHOUT = "Last year class used", "Year class dropped"
_WEIGHTS = Axis("Summed weight", -0.03, 1.03, WEIGHT_AXIS.ticks, WEIGHT_AXIS.labels)


def weights_retested(report: SkillReport, *, dropping: bool) -> Chart:
    """A panel for each predictor."""
    retest, dataset = report.retest, report.models.sample.dataset
    parts, title = (retest.without, _WITHOUT) if dropping else (retest.up_to, _UP_TO)
    years, columns = np.array(list(parts)), min(len(retest.whole.weights), 4)
    x, panels = whole_axis(title, years, most_ticks=4), []
    numbers = pd.DataFrame([part.weights for part in parts.values()], years)
    for code, whole in retest.whole.weights.items():
        values, colour = numbers[code].to_numpy(), predictor_colour(dataset, code)
        swaying = retest.swaying_weight(code)[:3] if dropping else []
        traces = [marks.guide(x.ends, [whole] * 2)]
        if dropping:
            traces += [
                marks.points(years, values, map(str, years), colour=colour, size=6),
                marks.points(
                    swaying,
                    numbers.loc[swaying, code],
                    colour=WARNING,
                    symbol="circle-open",
                    size=14,
                    line={"width": 2},
                ),
            ]
        else:
            traces.append(marks.yearly_line(years, values, colour=colour))
        remark = f"<br>Swayed by {', '.join(map(str, swaying))}" if swaying else ""
        panels.append(Panel(f"<b>{plain(dataset.column(code).name, 112 // columns)}</b>{remark}", x, _WEIGHTS, traces))
    moved = (numbers - pd.Series(retest.whole.weights)).abs().max().max()
    return Chart(
        name="weights-dropping" if dropping else "weights-growing",
        message=f"{'Dropping one year' if dropping else 'Adding years'} moves a summed weight by up to {moved:.2f}.",
        title=f"The evidence, {'with each year dropped' if dropping else 'as years were added'}",
        caption="The dotted line is the summed weight from all the years.",
        source=source_line(report.models.sample),
        numbers=numbers.reset_index(names=title),
        **panel_grid(panels, columns, shared_y=True),
    )


def effects_retested(report: SkillReport) -> Chart:
    parts, models = report.retest.up_to, report.models
    sample, years = models.sample, np.array(list(parts))
    deviations = dict(zip(sample.predictors, sample.standard_deviations, strict=True))
    shown = {code: round_step(deviations[code]) for code in models.importance}
    bands = {
        code: Band(
            *(
                np.array([getattr(part.effects[code], side) for part in parts.values()]) * step
                for side in ("estimate", "low", "high")
            )
        )
        for code, step in shown.items()
    }
    # The first few intervals can be vast, so the axis follows the later ones.
    extent = [
        values
        for band in bands.values()
        for values in (band.centre, band.low[len(years) // 3 :], band.high[len(years) // 3 :])
    ]
    x, y, columns = (
        whole_axis(_UP_TO, years, most_ticks=4),
        percent_axis("Change in recruits", np.concatenate(extent)),
        min(len(shown), 4),
    )
    panels = [
        Panel(
            f"<b>{plain(sample.dataset.column(code).name, 112 // columns)}</b><br>"
            + plain(f"Per {sample.dataset.column(code).amount(wording.round_number(step))}"),
            x,
            y,
            [
                marks.guide(x.ends, [0, 0]),
                *marks.yearly_line_with_band(years, bands[code], colour=predictor_colour(sample.dataset, code)),
            ],
        )
        for code, step in shown.items()
    ]
    numbers = {f"{code} {side}": values for code, band in bands.items() for side, values in vars(band).items()}
    steady = sum(band.centre.min() * band.centre.max() > 0 for band in bands.values())
    return Chart(
        name="effects-growing",
        message=f"Of the {wording.counted(len(bands), 'effect')}, {steady} kept one direction as years were added.",
        title="The effects, as years were added",
        caption="The averaged least-squares effect, with its 95% band. Early bands may run off the chart.",
        source=source_line(sample),
        numbers=pd.DataFrame({_UP_TO: years, **numbers}),
        **panel_grid(panels, columns, shared_y=True),
    )


def peak_retested(report: SkillReport, *, dropping: bool) -> Chart:
    parts: Mapping[int, Conclusions] = report.retest.without if dropping else report.retest.up_to
    sample, title = report.models.sample, _WITHOUT if dropping else _UP_TO
    numbers = pd.DataFrame([vars(part.s_max) for part in parts.values()], list(parts), dtype=float)
    bounded, open_ended = numbers.dropna(), numbers[numbers["estimate"].notna() & numbers["high"].isna()]
    reach = [
        *numbers["low"],
        *bounded["high"].clip(upper=10 * sample.spawners.max()),
        *(open_ended["low"] * 2),
        np.median(sample.spawners),
    ]
    x, y = whole_axis(title, numbers.index, most_ticks=6), log_axis(peak_heading(sample.dataset), reach)
    stems = marks.line(
        np.repeat(bounded.index, 3),
        np.column_stack([bounded["low"], bounded["high"], np.full(len(bounded), np.nan)]).ravel(),
        width=2,
    )
    peakless = numbers.index[numbers["estimate"].isna()]
    traces = [
        stems,
        marks.points(bounded.index, bounded["estimate"].clip(upper=y.ends[1]), map(str, bounded.index), colour=ACCENT),
        marks.points(open_ended.index, open_ended["low"], colour=MUTED, symbol="triangle-up", size=10),
        marks.points(peakless, [y.ends[1]] * len(peakless), colour=INK, symbol="x"),
    ]
    return Chart(
        name="peak-dropping" if dropping else "peak-growing",
        message=f"The peak has both limits in {len(bounded)} of the {len(numbers)} refits.",
        title=f"The least-squares peak, {'with each year dropped' if dropping else 'as years were added'}",
        caption="Not a target. Dots have 95% intervals. A triangle is a lower limit only, and a cross is no peak.",
        source=source_line(sample),
        traces=traces,
        layout=plot_area(x, y),
        numbers=numbers.reset_index(names=title),
    )

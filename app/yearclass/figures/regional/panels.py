"""A panel for each region: its curve over its observations, and its chance of nearing the peak."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core import Column
from recruitment_core.common import wording
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.target.standing import SHARES
from yearclass.figures import marks
from yearclass.figures.axes import Axis, amount_axis, linear_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.style import INK, MUTED, WARNING, region_colour
from yearclass.findings.origin import in_terms_of, source_line
from yearclass.findings.regional import chances_message
from yearclass.findings.sentences import short
from yearclass.findings.target import below_any_peak, curve_message, is_target, peak_label

MOST_PANELS = 24

_DASHES = dict(zip(SHARES, ("dot", "dash", "solid"), strict=True))


def regional_curves(fit: RegionalFit, targets: Sequence[Target], *, log: bool) -> Chart:
    sample = fit.products.sample
    y = amount_axis(sample.dataset.recruits.label, sample.recruits, log=log)
    panels, frames, filled, thin = [], [], sample.filled, sample.thin
    for index, target in enumerate(targets[:MOST_PANELS]):
        curve, rows = target.peak or target.region.independent, fit.products.places(target.region.units)
        x = _stock_axis(fit, target, len(targets))
        grid = np.linspace(np.sqrt(x.high / 400), np.sqrt(x.high), 50) ** 2
        hover = [
            f"{unit} {year}".strip()
            for unit, year in zip(
                sample.units[rows], sample.years[rows] if len(sample.years) else [""] * target.n, strict=True
            )
        ]
        traces = [
            *marks.line_with_band(grid, curve.recruits(grid), colour=region_colour(index)),
            *marks.flagged(sample.spawners[rows], sample.recruits[rows], filled=filled[rows], thin=thin[rows]),
            marks.points(sample.spawners[rows], sample.recruits[rows], hover, colour=MUTED, size=6),
        ]
        if target.peak:
            traces.append(
                marks.line(grid, target.region.independent.recruits(grid).centre, colour=MUTED, width=2, dash="dash")
            )
        if is_target(target.peak):
            traces.append(marks.guide([curve.s_max.estimate or 0] * 2, y.ends))
        label = peak_label(target.peak, in_full=len(targets) == 1).replace("at least ", "at\u00a0least\u00a0")
        remark = plain(label, 26 if len(targets) > 1 else 64)
        if len(targets) == 1 and (below := below_any_peak(target.peak, target.recent)):
            remark += f"<br>{in_terms_of(sample.dataset, 'Recent spawners are')} {below}"
        panels.append(Panel(_heading(target, remark) if len(targets) > 1 else remark, x, y, traces))
        band = curve.recruits(sample.spawners[rows])
        frames.append(
            pd.DataFrame(
                {
                    "region": target.region.name,
                    "row": hover,
                    "spawners": sample.spawners[rows],
                    "recruits": sample.recruits[rows],
                    "median": band.centre,
                    "low": band.low,
                    "high": band.high,
                }
            )
        )
    conditions = ", in average conditions" if sample.predictors else ""
    caption = f"Line: the fit{conditions}, with its 95% band. Dashed: least squares."
    caption += " Dotted: the target." * any(is_target(target.peak) for target in targets)
    several = len(targets) > 1
    title = "The Ricker curve, and its peak" + " in each region" * several
    chart = _chart(fit, "regional-curves", title, caption, panels, frames, len(targets))
    return replace(chart, message=_peaks_message(targets) if several else curve_message(targets[0].peak))


def chance_curves(fit: RegionalFit, targets: Sequence[Target], typed: Mapping[str, float]) -> Chart:
    """Only for the regions that have a target, of which there must be one."""
    peaks = [(index, one, one.peak) for index, one in enumerate(targets) if one.peak and is_target(one.peak)]
    y = Axis("Chance", -0.02, 1.02, (0, 0.25, 0.5, 0.75, 1), ("0", "25%", "50%", "75%", "100%"))
    panels, frames = [], []
    for index, target, peak in peaks[:MOST_PANELS]:
        own = typed.get(target.region.name)
        x = _stock_axis(fit, target, len(peaks), own or 0, 2.5 * (peak.s_max.estimate or 0))
        grid = np.linspace(0, np.sqrt(x.high), 90)[1:] ** 2
        chances = {share: peak.chance_of_share(grid, share) for share in SHARES}
        traces = [
            marks.line(grid, values, colour=region_colour(index), dash=_DASHES[share])
            for share, values in chances.items()
        ]
        traces += [
            marks.line([value] * 2, [0, 1], colour=colour, width=2)
            for value, colour in ((target.recent, INK), (own, WARNING))
            if value is not None
        ]
        panels.append(Panel(_heading(target, ""), x, y, traces))
        frames.append(
            pd.DataFrame(
                {
                    "region": target.region.name,
                    "spawners": grid,
                    **{f"chance of {share:.0%} of peak": values for share, values in chances.items()},
                }
            )
        )
    caption = "Solid: 90% of peak recruitment. Dashed: 80%. Dotted: 70%. The black line is the recent mean" + (
        ", and the orange one your target." if typed else "."
    )
    title = "The chance of nearing peak recruitment, at each stock size"
    chart = _chart(fit, "chance-of-peak", title, caption, panels, frames, len(peaks))
    return replace(chart, message=chances_message(targets))


def _peaks_message(targets: Sequence[Target]) -> str:
    names = [short(target.region.name) for target in targets if is_target(target.peak)]
    if not names:
        return "These data cannot tell where recruitment peaks in any region."
    return f"Recruitment rises to a peak in {wording.listed(names, most=3)}."


def _chart(
    fit: RegionalFit, name: str, title: str, caption: str, panels: list[Panel], frames: list[pd.DataFrame], regions: int
) -> Chart:
    grid = panel_grid(panels, len(panels) if len(panels) <= 5 else 4, shared_y=True)
    caption += f" These are the first {len(panels)} of {regions} regions." if regions > len(panels) else ""
    return Chart(name, title, caption, source_line(fit.products.sample), numbers=pd.concat(frames), **grid)


def stock_title(spawners: Column, panels: int) -> str:
    return spawners.label if panels < 4 or len(spawners.label) < 26 else spawners.unit or "Spawners"


def _stock_axis(fit: RegionalFit, target: Target, regions: int, *also: float) -> Axis:
    title = stock_title(fit.products.sample.dataset.spawners, regions)
    return linear_axis(
        title, [target.observed[1], target.recent or 0, *also], from_zero=True, most_ticks=4 if regions > 2 else 5
    )


def _heading(target: Target, remark: str) -> str:
    return f"<b>{plain(target.region.name, 26, lines=1)}</b>" + (f"<br>{remark}" if remark else "")

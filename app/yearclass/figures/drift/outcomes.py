"""Settlement, growth and catches as charts."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Floats
from recruitment_core.models.drift.catches import Agreement
from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.report import DriftReport, Sensitivity, by_sector, settled_by_day
from recruitment_core.models.drift.run import DriftRun
from yearclass.figures import marks
from yearclass.figures.axes import Axis, linear_axis, plot_area
from yearclass.figures.chart import Chart
from yearclass.figures.drift.maps import HEIGHT
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.style import ACCENT, FAINT, MUTED, Spec
from yearclass.findings.drift import coast_message, day_name, growth_message, percent, source_line

_SETTLED = "Settled (% of those released)"
_NONE_LIVE = "No larva lives to the end of the run."


def sector_bars(run: DriftRun) -> Chart:
    table = by_sector(run)
    percents, rows = 100 * table["settled"].to_numpy() / run.released, -np.arange(len(table), dtype=float)
    names = [SECTORS[code] + (f" ({code})" if len(code) == 2 else "") for code in table.index]
    x = linear_axis(_SETTLED, [max(1.3 * percents.max(), 1)], from_zero=True, most_ticks=5)
    y = Axis("", rows[-1] - 0.6, 0.6, tuple(rows), tuple(names))
    layout = plot_area(x, y, right=8)
    layout["margin"]["l"] -= 44
    layout["yaxis"]["showgrid"] = False
    layout["annotations"] = [
        marks.label(percent(value / 100), value, row, xref="x", yref="y", xshift=3)
        for value, row in zip(percents.tolist(), rows.tolist(), strict=True)
    ]
    numbers = pd.DataFrame({"sector": names, "settled": table["settled"].to_numpy(), "percent": percents})
    numbers["mean_days_to_settlement"] = table["days"].to_numpy()
    home = run.self_recruitment
    caption = "By stretch of coast." if home is None else f"Of the settlers, {percent(home)} stay near home."
    bars = marks.bars(percents, rows) | {"orientation": "h", "width": 0.6}
    return _chart(run, "sectors", "Where they settle", caption, coast_message(run), [bars], layout, numbers)


def settlement_curve(run: DriftRun) -> Chart:
    days = run.paths.days
    grown = run.larvae["days_to_size"].dropna().to_numpy()
    ages = np.sort(run.larvae["days_to_settlement"].dropna().to_numpy())
    settled = 100 * settled_by_day(run)
    x, y = _calendar(run), linear_axis(_SETTLED, [max(settled.max(), 1)], from_zero=True)
    caption = f"At {ages.mean():.0f} days old, on average." if len(ages) else "None settle."
    caption = caption if len(grown) else "None grow big enough."
    message = f"Larvae settle at {ages.mean():.0f} days old, on average." if len(ages) else caption
    numbers = pd.DataFrame({"day": days, "date": _dates(run), "percent_settled": settled})
    return _chart(
        run, "settlement", "When they settle", caption, message, [marks.line(days, settled)], plot_area(x, y), numbers
    )


def growth_band(report: DriftReport) -> Chart:
    run, band = report.run, report.lengths
    days, size = run.paths.days, run.biology.settle_length
    x, y = _calendar(run), linear_axis("Length (mm)", [*band.high, size], from_zero=True)
    layout = plot_area(x, y) | {"annotations": [_size_label(y, size)]}
    traces = [*marks.line_with_band(days, band), marks.guide(x.ends, [size, size])]
    numbers = pd.DataFrame({"date": _dates(run), "median_mm": band.centre, "low_mm": band.low, "high_mm": band.high})
    caption = "The median, and a band that holds 95% of the larvae. A settled larva keeps its length."
    return _chart(run, "growth", "How fast they grow", caption, growth_message(run), traces, layout, numbers)


def growth_by_feeding(run: DriftRun, varied: Sensitivity) -> Chart:
    curves = {f"{level:g}": lengths for level, lengths in varied.growth.items()}
    texts = "growth-by-feeding", "Growth at each feeding level", "Mean length, were none to settle."
    return _family(run, varied, texts, "Length (mm)", curves, f"{run.biology.feeding:g}")


def settlement_by_feeding(run: DriftRun, varied: Sensitivity) -> Chart:
    size = run.biology.settle_length
    curves = {f"{level:g}": 100 * shares for (level, mm), shares in varied.settled.items() if mm == size}
    texts = "by-feeding", "Settlement at each feeding level", f"For larvae that settle at {size:g} mm."
    return _family(run, varied, texts, _SETTLED, curves, f"{run.biology.feeding:g}")


def settlement_by_length(run: DriftRun, varied: Sensitivity) -> Chart:
    feeding = run.biology.feeding
    curves = {f"{mm:g} mm": 100 * shares for (level, mm), shares in varied.settled.items() if level == feeding}
    texts = "by-length", "Settlement at each settlement length", f"At a feeding level of {feeding:g}."
    return _family(run, varied, texts, _SETTLED, curves, f"{run.biology.settle_length:g} mm")


def length_histograms(report: DriftReport) -> Chart:
    run, counts = report.run, report.histograms
    x = linear_axis("Length (mm)", [len(tally) for tally in counts.values()], from_zero=True)
    y = linear_axis("Larvae", np.concatenate([[1], *counts.values()]), from_zero=True, most_ticks=5)
    panels = [
        Panel(day_name(run, row), x, y, [marks.bars(np.flatnonzero(tally) + 0.5, tally[tally > 0]) | {"width": 0.9}])
        for row, tally in counts.items()
    ]
    grid = panel_grid(panels, len(panels), shared_y=True)
    rows = [(day_name(run, row), mm, count) for row, tally in counts.items() for mm, count in enumerate(tally) if count]
    numbers = pd.DataFrame(rows, columns=["date", "length_mm", "larvae"])
    caption = "Living larvae, by whole millimetre."
    median = report.lengths.centre[-1]
    message = _NONE_LIVE if np.isnan(median) else f"Half of the living larvae end the run at {median:.0f} mm or more."
    return _chart(run, "lengths", "Their lengths as the summer goes on", caption, message, numbers=numbers, **grid)


def catch_panels(run: DriftRun, found: Sequence[Agreement]) -> Chart:
    panels = []
    for one in found:
        x = linear_axis("Modelled settlement (%)", [*(115 * one.settled), 1], from_zero=True, most_ticks=5)
        y = linear_axis("Your catch", [*(1.1 * one.catch), 1e-9], from_zero=True, most_ticks=5)
        r = "" if one.r.estimate is None else f": r = {wording.decimal(one.r.estimate)}"
        panels.append(Panel(SECTORS[one.sector] + r, x, y, [marks.points(100 * one.settled, one.catch)]))
    grid = panel_grid(panels, 3, shared_y=False)
    grid["layout"]["annotations"] += [
        marks.label(str(year), 100 * share, catch, colour=MUTED, xref=f"x{suffix}", yref=f"y{suffix}", xshift=5)
        for suffix, one in zip(["", *range(2, len(found) + 1)], found, strict=True)
        if len(one.years) <= 12
        for year, share, catch in zip(one.years, one.settled.tolist(), one.catch.tolist(), strict=True)
    ]
    rows = [(one.sector, *row) for one in found for row in zip(one.years, 100 * one.settled, one.catch, strict=True)]
    numbers = pd.DataFrame(rows, columns=["sector", "year", "percent_settled", "catch"])
    name = "" if run.paths.label.idealised else run.paths.label.name
    source = f"{source_line(run.paths.label, run.released, name)} Catches: your file."
    title, caption = "Your catches against modelled settlement", "Each point is a year."
    rising = sum((one.r.low or 0) > 0 for one in found)
    sectors = f"{rising or 'none'} of {wording.counted(len(found), 'sector')}"
    message = f"Catches clearly rise with modelled settlement in {sectors}."
    return Chart("catches", title, caption, source, numbers=_marked(run, numbers), message=message, **grid)


def _family(
    run: DriftRun, varied: Sensitivity, texts: tuple[str, str, str], title: str, curves: Mapping[str, Floats], own: str
) -> Chart:
    """Curves through time with their names at the right, and the run's `own` in bold."""
    days, values = run.paths.days, np.concatenate([[1], *curves.values()])
    x, y = _calendar(run), linear_axis(title, values, from_zero=True)
    traces = [
        marks.line(days, curves[name], colour=ACCENT if name == own else FAINT, width=3.5 if name == own else 2)
        for name in sorted(curves, key=lambda name: name == own)
    ]
    ends = [
        (
            f"<b>{name}</b>" if name == own else name,
            y.fraction(np.nan_to_num(curve[-1])),
            ACCENT if name == own else MUTED,
        )
        for name, curve in curves.items()
    ]
    layout = plot_area(x, y, right=62) | {"annotations": marks.edge_labels(ends, 0.055)}
    numbers = pd.DataFrame({"date": _dates(run), **{f"{title} at {name}": curve for name, curve in curves.items()}})
    last = [values[-1] for values in curves.values() if not np.isnan(values[-1])]
    message = f"{title} ends anywhere from {min(last):.0f} to {max(last):.0f}." if last else _NONE_LIVE
    source = source_line(run.paths.label, varied.count)
    return Chart(*texts, source, traces, layout, _marked(run, numbers), HEIGHT, message)


def _chart(
    run: DriftRun,
    name: str,
    title: str,
    caption: str,
    message: str,
    traces: list[Spec],
    layout: Spec,
    numbers: pd.DataFrame,
    height: int = HEIGHT,
) -> Chart:
    source = source_line(run.paths.label, run.released)
    return Chart(name, title, caption, source, traces, layout, _marked(run, numbers), height, message)


def _marked(run: DriftRun, numbers: pd.DataFrame) -> pd.DataFrame:
    return numbers.assign(flow=run.paths.label.mark) if run.paths.label.mark else numbers


def _dates(run: DriftRun) -> list[str]:
    return [day_name(run, row) for row in range(len(run.paths.times))]


def _calendar(run: DriftRun) -> Axis:
    """Marked at the first of each month, or in days for a short run."""
    days, times = run.paths.days, run.paths.times
    firsts = [row for row, time in enumerate(times) if time.day == 1]
    if not 2 <= len(firsts) <= 7:
        return linear_axis("Days from the start", days, from_zero=True, most_ticks=5)
    labels = tuple(f"1 {wording.MONTHS[times[row].month - 1][:3]}" for row in firsts)
    return Axis("Date", 0, days[-1], tuple(days[firsts].tolist()), labels)


def _size_label(y: Axis, size: float) -> Spec:
    return marks.label("Big enough to settle", 0.01, y.fraction(size), colour=MUTED, yanchor="top")

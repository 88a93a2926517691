"""Each region's peak and limit beside its latest spawners, and how peaks move from one grouping to another."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from recruitment_core import Interval, RegionalModels
from recruitment_core.common import wording
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.shared.sample import Sample
from yearclass.figures import marks
from yearclass.figures.axes import Axis, log_axis, rows_area
from yearclass.figures.chart import HEIGHT, Chart, plain
from yearclass.figures.regional.limits import limit_range
from yearclass.figures.style import ACCENT, CHARACTER, INK, MUTED, WARNING, Spec, region_colour, translucent
from yearclass.findings.limit import limit_text
from yearclass.findings.limit import standing_text as limit_standing
from yearclass.findings.origin import in_terms_of, source_line
from yearclass.findings.regional import standing_text, targets_message
from yearclass.findings.regional_tables import targets_numbers
from yearclass.findings.target import is_target, peak_text

_ROW_PIXELS = 26
_BESIDE = 0.14  # of a row
_FURTHEST = 8
"""An interval may run off the axis once it passes this many times the largest stock observed."""


def targets_and_recent(
    models: RegionalModels, fit: RegionalFit, targets: Sequence[Target], typed: Mapping[str, float]
) -> Chart:
    sample = models.sample
    spans = [limit_range(target.limit) if target.limit else Interval(None, None, None) for target in targets]
    latest = [target.limit.recent if target.limit else target.recent for target in targets]
    ends = [end for target in targets if target.peak for end in _ends(target.peak.s_max)]
    ends += [end for span in spans for end in vars(span).values()]
    x = _stock_axis(sample, [*ends, *latest, *(typed.get(target.region.name) for target in targets)])
    traces: list[Spec] = []
    peaks = [f"{peak_text(one.peak)}<br><b>{standing_text(one)}</b>" for one in targets]
    limits = [f"{limit_text(one.limit)}<br><b>{limit_standing(one.limit)}</b>" for one in targets]
    limits_at = 14 + _column_pixels(peak_text(target.peak) for target in targets)
    labels = [_heading("Peak (95% interval)", 14), _heading("Limit", limits_at)]
    for row, target in enumerate(targets):
        traces += _limit_bar(spans[row], row + _BESIDE, x)
        if target.peak:
            traces += _bar(target.peak.s_max, row - _BESIDE, x, region_colour(row), sure=is_target(target.peak))
        for value, symbol, ink in (
            (latest[row], "line-ns-open", INK),
            (typed.get(target.region.name), "star", ACCENT),
        ):
            if value is not None:
                traces.append(
                    marks.points(
                        [np.clip(value, 10**x.low, 10**x.high)],
                        [row],
                        colour=ink,
                        symbol=symbol,
                        size=16,
                        line={"width": 3 if ink == INK else 0},
                    )
                )
        labels += [
            marks.label(f"<b>{plain(target.region.name, 14)}</b>", 0, row, yref="y", xanchor="right", xshift=-8),
            marks.label(peaks[row], 1, row, yref="y", xshift=14),
            marks.label(limits[row], 1, row, yref="y", xshift=limits_at),
        ]
    right = limits_at + _column_pixels(say(one.limit) for one in targets for say in (limit_text, limit_standing))
    return Chart(
        name="targets",
        message=targets_message(targets),
        title=in_terms_of(sample.dataset, "Latest spawners, against the peak and the limit"),
        caption="Black tick: latest spawners. Thick bar: the peak, dotted if no target. Thin orange: the limit."
        + " Star: yours." * bool(typed),
        source=source_line(sample),
        traces=traces,
        layout=_rows_layout(x, [target.region.name for target in targets], labels, right=right),
        numbers=targets_numbers(models, fit, targets),
        height=max(HEIGHT, 80 + (_ROW_PIXELS + 16) * len(targets)),
    )


def _column_pixels(cells: Iterable[str]) -> int:
    return max(150, 6 + (CHARACTER - 1) * max(map(len, cells)))


def _ends(interval: Interval) -> tuple[float | None, float | None]:
    return (interval.low, interval.high) if interval.estimate else (None, None)


def _limit_bar(span: Interval, row: float, x: Axis) -> list[Spec]:
    """A range that is open below runs off the axis. A precautionary limit is a mark alone."""
    traces = [marks.line([span.low or x.ends[0], span.high], [row] * 2, colour=WARNING, width=2)] if span.high else []
    if span.estimate:
        traces.append(marks.points([span.estimate], [row], colour=WARNING, symbol="diamond", size=10))
    return traces


def _bar(interval: Interval, row: float, x: Axis, colour: str, *, sure: bool) -> list[Spec]:
    """With an arrowhead where it runs off the axis, and a dot for an estimate that has both limits."""
    if interval.estimate is None or interval.low is None:
        return []
    high, size = min(interval.high or np.inf, 10**x.high), 14
    traces = [
        marks.line([min(interval.low, high), high], [row, row], colour=colour, width=5, dash="solid" if sure else "dot")
    ]
    if high < (interval.high or np.inf):
        traces.append(marks.points([high], [row], colour=colour, symbol="triangle-right", size=size))
    if interval.high and interval.estimate < high:
        symbol = "circle" if sure else "circle-open"
        traces.append(marks.points([interval.estimate], [row], colour=colour, symbol=symbol, size=size))
    return traces


def targets_across_groupings(fits: Sequence[RegionalFit], weights: Sequence[float], name: str) -> Chart:
    """A dot for each unit under each model, sized by the model's weight."""
    sample, units = fits[0].products.sample, fits[0].products.units
    records = [
        (
            unit,
            fit.name,
            weight,
            region.name,
            curve.s_max.estimate if curve.s_max.high else None,
            curve.s_max.low,
            curve.s_max.high,
        )
        for fit, weight in zip(fits, weights, strict=True)
        for region, curve in zip(fit.grouping.regions, fit.curves, strict=True)
        for unit in region.units
    ]
    numbers = pd.DataFrame(records, columns=["unit", "model", "weight", "region", "s_max", "low", "high"]).astype(
        {"s_max": float}
    )
    known = numbers.dropna(subset="s_max")
    x = _stock_axis(sample, known["s_max"].tolist())
    sizes = 7 + 13 * np.sqrt(known["weight"] / max(weights))
    dots = marks.points(
        known["s_max"].clip(upper=10**x.high),
        known["unit"].map(units.index),
        known["model"],
        colour=translucent(ACCENT, 0.45),
        size=sizes.tolist(),
    )
    by_unit = known.groupby("unit")["s_max"]
    spread = float((by_unit.max() / by_unit.min()).max())
    labels = [_heading("Range of peaks", 8)]
    for row, unit in enumerate(units):
        own = numbers.loc[numbers["unit"] == unit, "s_max"]
        ends = (
            " to ".join(dict.fromkeys(wording.number(value) for value in (own.min(), own.max())))
            if own.notna().any()
            else ""
        )
        missing = f"none in {own.isna().sum()} of {len(own)}" if own.isna().any() else ""
        labels += [
            marks.label(f"<b>{plain(unit, 14, lines=1)}</b>", 0, row, yref="y", xanchor="right", xshift=-8),
            marks.label("; ".join(filter(None, [ends, missing])), 1, row, yref="y", xshift=8),
        ]
    return Chart(
        name=name,
        message=f"The grouping moves a unit's peak by up to a factor of {wording.number(spread, 2)}."
        if len(known)
        else "",
        title=f"Each unit's least-squares peak under {wording.counted(len(fits), 'plausible model')}",
        caption=(
            "A dot for each model that bounds the peak, larger for more weight. Spread-out dots mean that "
            "the grouping matters."
        ),
        source=source_line(sample),
        traces=[dots],
        layout=_rows_layout(x, units, labels, right=250),
        numbers=numbers,
        height=80 + (_ROW_PIXELS + 4) * len(units),
    )


def _stock_axis(sample: Sample, values: Sequence[float | None]) -> Axis:
    reach = _FURTHEST * float(sample.spawners.max())
    known = [min(value, reach) for value in values if value] or sample.spawners.tolist()
    return log_axis(sample.dataset.spawners.label, [min(known) / 1.2, max(known) * 1.3], most_ticks=6)


def _heading(text: str, shift: int) -> Spec:
    return marks.label(text, 1, 1, colour=MUTED, yanchor="bottom", xshift=shift)


def _rows_layout(x: Axis, names: Sequence[str], labels: list[Spec], right: int) -> Spec:
    left = 26 + 9 * min(max(map(len, names)), 14)
    layout = rows_area(x, (len(names) - 0.5, -0.5), labels, left=left, right=right, top=24)
    return layout | {"xaxis": x.spec | {"showgrid": True}}

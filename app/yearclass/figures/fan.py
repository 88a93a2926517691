"""The year classes on the way: their fan, and their chances."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core import EarlyForecast, Outlook
from recruitment_core.common import wording
from recruitment_core.common.intervals import Band, Floats, Mask
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.shared.year_classes import STRENGTHS, YearClassForecast
from yearclass.figures import marks
from yearclass.figures.axes import Axis, amount_axis, plot_area, rows_area, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.series import thin_recruits
from yearclass.figures.style import ACCENT, FAINT, INK, MUTED, SECOND_ACCENT, WARNING, Spec
from yearclass.findings.origin import source_line
from yearclass.findings.outlook import thin_behind
from yearclass.findings.thin import qualified
from yearclass.findings.year_classes import chances_message, expectation, strength_chance

_COLOURS = {"weak": SECOND_ACCENT, "average": "#c9ced4", "strong": ACCENT}
_FAN_LABEL = "<b>Forecast</b>, with 50% and 95% ranges"
_MOST_BARS = 8


def outlook_fan(outlook: Outlook, lead: YearClassForecast, *, log: bool, typed: Collection[int] = ()) -> Chart:
    """`typed` are the year classes whose recruits come from a survey that is being tried."""
    sample, limits = outlook.inputs.sample, np.array(outlook.limits)
    low, high = (sample.dataset.recruits.amount(wording.number(limit, 2)) for limit in limits)
    chart = _fan(sample, outlook.forecasts, lead, limits, None, np.isin(sample.years, list(typed)), log=log)
    thirds = f"Weak is under {low}, and strong is over {high}. {chances_message(lead)}" + " ◇ Typed." * bool(typed)
    message = qualified(chart.message, thin_behind(outlook, lead))
    return replace(chart, name="outlook", message=message, caption=f"{thirds} {chart.caption}", height=290)


def early_fan(
    model: EarlyForecast, forecasts: Sequence[YearClassForecast], *, log: bool, before: YearClassForecast | None = None
) -> Chart:
    """`before` is a year class's forecast without the user's survey."""
    sample, thirds = model.design.sample, np.exp(model.design.limits)
    filled, lead = np.isin(sample.years, model.design.filled), next(reversed(forecasts), None)
    chart = _fan(sample, forecasts, lead, thirds, np.exp(model.fit.fitted), filled, log=log, before=before)
    keys = ["Points are counts and the grey line is the fit.", *["◇ Filled in."] * bool(filled.any()), chart.caption]
    return replace(chart, title="The early forecast", caption=" ".join(keys))


def fan_numbers(forecasts: Sequence[YearClassForecast]) -> pd.DataFrame:
    return pd.DataFrame(
        [(made.year_class, made.median, made.low, made.high, *made.middle) for made in forecasts],
        columns=["year_class", "median", "low", "high", "lower_quartile", "upper_quartile"],
    )


def fan_reach(ahead: pd.DataFrame, seen: Floats, *, log: bool) -> Floats:
    """What the axis must show of a fan. A very wide one would flatten all that was `seen`, so it may run off."""
    ends = ahead[["low", "high", "median"]].to_numpy(dtype=float).ravel()
    return np.asarray(np.clip(ends, seen.min() / 30, seen.max() * (30 if log else 2)))


def fan_traces(ahead: pd.DataFrame, y: Axis) -> list[Spec]:
    if ahead.empty:
        return []
    years, median, low, high, lower, upper = y.placed(ahead.to_numpy(dtype=float).T)
    return [
        marks.yearly_line_with_band(years, Band(median, low, high))[0],
        *marks.yearly_line_with_band(years, Band(median, lower, upper)),
        marks.points(years, median, colour=ACCENT, symbol="diamond", size=10) | {"cliponaxis": True},
    ]


def _fan(
    sample: Sample,
    forecasts: Sequence[YearClassForecast],
    lead: YearClassForecast | None,
    thirds: Floats,
    fitted: Floats | None = None,
    diamonds: Mask | None = None,
    *,
    log: bool,
    before: YearClassForecast | None = None,
) -> Chart:
    """`fitted` is the grey line through the past, and `diamonds` marks the points that were filled in or typed."""
    ahead = fan_numbers(forecasts)
    years, low, high = (ahead[column].to_numpy(dtype=float) for column in ("year_class", "low", "high"))
    unused_years, unused = np.array([pair for pair in sample.unused if pair[1] > 0 or not log]).reshape(-1, 2).T
    seen = np.concatenate([sample.recruits, unused, [] if fitted is None else fitted])
    reach = fan_reach(ahead, seen, log=log)
    x = whole_axis("Year class", [*sample.years, *unused_years, *years])
    y = amount_axis(sample.dataset.recruits.label, [*seen, *reach], log=log)

    counts, points = y.placed(sample.counted), marks.counts(sample.years, sample.counted, y, sample.years)
    if diamonds is not None:
        points["marker"]["symbol"] = np.where(diamonds, "diamond-open", points["marker"]["symbol"]).tolist()
    traces = [
        *(marks.guide([x.low, x.high], [level, level]) for level in thirds),
        marks.yearly_line(sample.years, counts if fitted is None else fitted, colour=FAINT),
        marks.points(unused_years, unused, colour=MUTED, symbol="circle-open"),
        *marks.flagged(unused_years, unused, thin=thin_recruits(sample, unused_years)),
        *marks.flagged(sample.years, counts, filled=sample.filled, thin=thin_recruits(sample)),
        points,
    ]
    labels = [
        ("Strong", (y.fraction(thirds[1]) + 1) / 2, MUTED),
        ("Average", y.fraction(float(np.sqrt(thirds.prod()))), MUTED),
        ("Weak", y.fraction(thirds[0]) - 0.08, MUTED),
    ]
    above = []
    if forecasts:
        traces += fan_traces(ahead, y)
        above = [marks.label(_FAN_LABEL, 1, 1, colour=ACCENT, xanchor="right", yanchor="bottom", xshift=40)]
    if before:
        traces.append(marks.points([before.year_class], [before.median], colour=WARNING, symbol="x", size=10))
        labels.append(("× Without<br>your survey", 1, WARNING))
    keys = [
        *(["○ Zero, on the axis."] if sample.replaced.any() else []),
        *(["Open: not fitted."] if len(unused) else []),
        *(["A range runs off the chart."] if (high > y.ends[1]).any() or (y.placed(low) < y.ends[0]).any() else []),
    ]
    past = pd.DataFrame({"year_class": sample.years, "observed": sample.counted})
    past = past if fitted is None else past.assign(fitted=fitted)
    return Chart(
        name="forecast-fan",
        message=expectation(sample.dataset.recruits, lead) if lead else "No year class is on the way.",
        title="Past year classes, and those on the way",
        caption=" ".join(keys),
        source=source_line(sample),
        traces=traces,
        layout=plot_area(x, y, right=104 if before else 68, top=22)
        | {"annotations": [*marks.edge_labels(labels, 0.08), *above]},
        numbers=pd.concat([past, ahead], ignore_index=True) if forecasts else past,
    )


def strength_chances(model: EarlyForecast, forecasts: Sequence[YearClassForecast]) -> Chart:
    shown, traces, labels = forecasts[-_MOST_BARS:], [], []
    for row, made in enumerate(shown):
        doubtful = "*" if made.lacking or made.carried or made.beyond else " "
        labels.append(marks.label(f"{made.year_class}{doubtful}", 0, row, yref="y", xshift=-46))
        start = 0.0
        for strength, chance in made.chances.items():
            bar = marks.bars([chance], [row], colour=_COLOURS[strength])
            traces.append(bar | {"orientation": "h", "width": 0.6, "base": start})
            if chance >= 0.1:
                text, colour = strength_chance(chance), INK if strength == "average" else "white"
                labels.append(marks.label(text, start + chance / 2, row, colour=colour, yref="y", xanchor="center"))
            start += chance
    labels += [
        marks.label(f"<b>{name.capitalize()}</b>", at, 1, colour=colour, xanchor=side, yanchor="bottom")
        for name, at, side, colour in zip(
            STRENGTHS, (0, 0.5, 1), ("left", "center", "right"), (SECOND_ACCENT, MUTED, ACCENT), strict=True
        )
    ]
    low, high = map(wording.number, np.exp(model.design.limits))
    x = Axis("Chance", 0, 1, (0, 0.5, 1), ("0", "50%", "100%"))
    starred = any(made.lacking or made.carried or made.beyond for made in shown)
    return Chart(
        name="strength-chances",
        message=chances_message(forecasts[-1]),
        title="Weak, average or strong?",
        caption=f"Average is {low} to {model.design.dataset.recruits.amount(high)}."
        + " * Has a caution below." * starred,
        source=source_line(model.design.sample),
        traces=traces,
        layout={"barmode": "overlay"}
        | rows_area(x, (max(len(shown), 3) - 0.5, -0.5), labels, left=50, right=22, top=24),
        numbers=pd.DataFrame([{"year_class": made.year_class, **made.chances} for made in forecasts]),
    )

"""A stock's recruits or spawners over the whole record, with its objectives."""

from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.models.shared.issued import said_before
from recruitment_core.models.status.counted import SIDES, Counted
from recruitment_core.models.status.objectives import ObjectiveStanding
from recruitment_core.models.status.stock import Status
from yearclass.figures import marks
from yearclass.figures.axes import Axis, amount_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import ACCENT, FAINT, MUTED, SECOND_ACCENT, Spec
from yearclass.findings import overview as findings
from yearclass.findings.origin import credit, in_terms_of, year_title
from yearclass.findings.thin import qualified

_NAMES = {"recruits": "history", "spawners": "spawners"}
_MOST_BARS = 100
_HEIGHT, _LINE, _BRIEF_TITLE, _TITLE_LINE = 270, 0.088, 18, 26

Label = tuple[str, float, str]


def counts_chart(status: Status, series: Counted, *, log: bool) -> Chart:
    """An error that is the same in every year is drawn on the newest count alone."""
    dataset, years, counts = status.record.dataset, series.years, series.values.to_numpy()
    objectives = [one for one in status.objectives if one.of == series.kind]
    ranges = np.array([(one.low, one.high) for one in map(series.mean, years)])
    ends = ranges[-(_MOST_BARS if series.error.source == "data" else 1) :]
    thresholds = [one.threshold for one in objectives]
    x = whole_axis(year_title(dataset) if series.kind == "recruits" else in_terms_of(dataset, "Year counted"), years, 7)
    # A range far beyond every count would flatten them all, so it may run off the chart.
    log, beyond = log and bool(counts.any()), 3 if log else 1.5
    shown = np.clip(ends[:-1].ravel(), counts[counts > 0].min(initial=np.inf) / beyond, counts.max() * beyond)
    under_zeros = [counts[counts > 0].min() / 5] if log and not counts.all() else []
    reach = [*counts, *under_zeros, *shown, *ends[-1], *thresholds, *(series.levels or ())]
    # The chart can be short, so all but the briefest titles put their unit on a second line.
    line = np.clip(max(len(series.column.name), len(series.column.unit) + 2), _BRIEF_TITLE, _TITLE_LINE)
    y = replace(amount_axis(series.column.label, reach, log=log), line=int(line))

    placed, gaps = y.placed(counts), np.full(len(ends), np.nan)
    bars = np.column_stack([y.placed(ends), gaps])
    traces = [
        *(marks.guide([x.low, x.high], [level, level]) for level in series.levels or ()),
        marks.line(np.repeat(years[-len(ends) :], 3)[:-3], bars[:-1].ravel(), colour="#c3c9d0", width=2),
        marks.yearly_line(years, placed, colour=FAINT),
        *(trace for one in objectives for trace in _objective_traces(one, x, y)),
        *marks.flagged(years, placed, filled=series.filled, thin=series.thin),
        marks.counts(years[:-1], counts[:-1], y, years[:-1], colour=MUTED, size=6),
        marks.line(years[-1:] * 2, bars[-1, :2], width=3),
        marks.counts(years[-1:], counts[-1:], y, years[-1:], colour=ACCENT, size=12),
    ]
    labels = _labels(series, objectives, y)
    numbers = pd.DataFrame({x.title: years, in_terms_of(dataset, series.kind): counts})
    numbers[["low", "high"]] = ranges
    numbers = numbers.assign(thin=series.thin) if series.thin.any() else numbers
    selection = status.record.selection
    return Chart(
        name=_NAMES[series.kind],
        title=in_terms_of(dataset, findings.newest_title(series)),
        message=in_terms_of(dataset, qualified(findings.newest_sentence(series), findings.newest_thin(series))),
        caption=in_terms_of(dataset, _caption(status, series, objectives)),
        source=credit(
            dataset, years, len(years), selection.unit, [year + series.shift for year in selection.leave_out]
        ),
        traces=[trace for trace in traces if trace["x"]],
        layout=plot_area(x, y, right=140 if objectives[1:] else 84 if objectives else 56)
        | {"annotations": marks.edge_labels(labels, _LINE)},
        numbers=numbers.assign(**{f"Objective: {one.name}": one.threshold for one in objectives}),
        height=_HEIGHT,
    )


def _objective_traces(objective: ObjectiveStanding, x: Axis, y: Axis) -> list[Spec]:
    """Its threshold, and under a mean of several years, that mean."""
    threshold = marks.line([x.low, x.high], [objective.threshold] * 2, colour=SECOND_ACCENT, width=2, dash="dash")
    span = [objective.years[0], objective.years[-1]]
    mean = marks.line(span, y.placed([objective.value] * 2), colour=SECOND_ACCENT, width=5)
    return [threshold, mean] if objective.years[1:] else [threshold]


def _labels(series: Counted, objectives: list[ObjectiveStanding], y: Axis) -> list[Label]:
    """The levels are named at the foot and the top, where no objective can push them across their lines."""
    labels = []
    for one in objectives:
        threshold = wording.round_number(one.threshold)
        text = plain(f"{threshold}: {one.name}", 19, lines=1) if objectives[1:] else f"<b>Objective</b><br>{threshold}"
        labels.append((text, y.fraction(one.threshold), SECOND_ACCENT))
    if series.levels:
        low, _, high = SIDES[series.kind]
        labels.append((low.title(), 0, MUTED))
        labels.append((high.title(), 1, MUTED))
    return labels


def _caption(status: Status, series: Counted, objectives: list[ObjectiveStanding]) -> str:
    change = findings.change_text(series)
    said = [
        f"{findings.range_text(series)}, {findings.error_text(series)}.",
        f"{wording.capitalised(change)}." * bool(change),
        "" if said_before(status.record) else findings.other_remark(status, series),  # the update's news takes its room
        "Thick line: the objective's mean." * any(one.years[1:] for one in objectives),
        "○ Zero." * bool((series.values == 0).any()),
    ]
    return " ".join(filter(None, said))

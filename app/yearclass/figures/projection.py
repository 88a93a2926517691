"""The fans of spawners under each option, and the checks of the projection on past years."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core import Projection
from recruitment_core.common import wording
from recruitment_core.models.projection.checks import LEAD, PastRecord
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.timeline import Timeline
from yearclass.figures import marks
from yearclass.figures.axes import Axis, amount_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.style import ACCENT, CHARACTER, INK, MUTED, PALETTE, WARNING, Spec
from yearclass.findings.origin import in_terms_of, series_credit
from yearclass.findings.projection import (
    account_message,
    fans_message,
    limit_name,
    limit_text,
    limit_word,
    option_name,
    record_message,
)
from yearclass.findings.sentences import rough
from yearclass.findings.table import chance_text

_PAST_YEARS = 60
"""Of the record, shared out among the panels."""

_FEW = 3
"""Panels."""

_DEEPEST = 10
"""A collapse runs off the chart at this many times under the lowest count, or it would flatten the rest."""

_CHARACTERS = 135
"""That fit across the panels' headings."""


def option_fans(projection: Projection, target: float | None, *, log: bool) -> Chart:
    timeline, futures, years = projection._draws.timeline, projection._futures, projection.years
    shown = timeline.surveyed[timeline.surveyed >= timeline.start - _PAST_YEARS // len(futures)]
    seen, column = timeline.spawners[shown], timeline.dataset.spawners
    levels = [(f"{limit_word(projection)}<br>{limit_text(projection)}", projection.limit, WARNING)]
    levels += [(f"Target<br>{rough(target)}", target, PALETTE[1])] if target else []
    known = np.append(seen, [level for _, level, _ in levels])
    floor = known.min() / _DEEPEST
    firm = np.concatenate([known, *(future.band.centre.clip(min=floor) for future in futures)])
    ends = np.concatenate([side for future in futures for side in (future.band.low, future.band.high)])
    reach = ends.clip(max(firm.min() / 5, floor), firm.max() * (5 if log else 1.5))
    x = whole_axis(_year_title(timeline), [*timeline.years[shown], *years], most_ticks=max(12 // len(futures), 3))
    is_crowded = len(futures) > _FEW
    y = amount_axis(column.label, [*firm, *reach], log=log, most_ticks=5 if is_crowded else 7)
    surveys = _surveys(timeline, shown, y)
    # Among many panels the chart is short, so the risk shares the name's line.
    width, risk = _CHARACTERS // len(futures), ": " if is_crowded else f"<br>Risk in {years[-1]}: "
    panels = [
        Panel(
            f"<b>{plain(option_name(future), width)}</b>{risk}{chance_text(future.final_risk)}",
            x,
            y,
            [
                marks.yearly_line_with_band(years, future.band)[0],
                *(
                    marks.line([x.low, x.high], [at, at], colour=colour, width=2, dash="dot")
                    for _, at, colour in levels
                ),
                *([marks.line(years, futures[0].band.centre, colour=MUTED, width=2, dash="dash")] if index else []),
                *marks.yearly_line_with_band(years, future.middle),
                *surveys,
            ],
        )
        for index, future in enumerate(futures)
    ]
    grid = panel_grid(panels, len(panels), shared_y=True)
    grid["layout"]["margin"]["r"] = 12 + CHARACTER * max(
        6, len(limit_word(projection)), *(len(wording.number(level)) for _, level, _ in levels)
    )
    grid["layout"]["annotations"] += marks.edge_labels(
        [(name, y.fraction(level), colour) for name, level, colour in levels], 0.125
    )
    keys = [
        *([f"Headings: the risk in {years[-1]}."] if is_crowded else []),
        "Points: the data. Line: median. Bands: 50% and 95% ranges.",
        *(["Dashed: as now."] if len(futures) > 1 else []),
        f"Dotted: {limit_name(projection)}.",
        *(["A band runs off the chart."] if (ends != reach).any() else []),
    ]
    return Chart(
        name="option-fans",
        message=fans_message(projection),
        title=in_terms_of(
            timeline.dataset, f"Spawners {'under each option' if futures[1:] else 'if things go on as now'}"
        ),
        caption=" ".join(keys),
        source=series_credit(timeline.record, timeline.years[timeline.surveyed].tolist()),
        numbers=pd.concat([_counted(timeline).dropna(), projection.table], ignore_index=True),
        **grid,
    )


def account_chart(draws: Draws, *, log: bool) -> Chart:
    timeline, expected = draws.timeline, np.exp(draws.maturing.from_recruits)
    fitted = np.flatnonzero(~np.isnan(expected))
    line = marks.yearly_line(timeline.years[fitted], expected[fitted])
    wild = "wild " * bool(draws.stocked)
    timeline = replace(timeline, spawners=timeline.wild)
    return _against_surveys(
        timeline,
        account_message(draws),
        "spawners-from-recruits",
        f"Do past year classes account for past {wild}spawners?",
        f"The line is the {wild}spawners that the earlier year classes would make.",
        [line],
        [("From year<br>classes", expected[fitted], ACCENT)],
        _counted(timeline).assign(from_year_classes=expected),
        log=log,
    )


def record_chart(timeline: Timeline, past: PastRecord, *, log: bool) -> Chart:
    band, years = past.projected, past.years
    unchanged = marks.yearly_line(years, past.unchanged)
    return _against_surveys(
        timeline,
        record_message(past),
        "projection-record",
        f"What it would have said {LEAD} years before",
        "Each year is projected from what was known then, with its 95% band.",
        [*marks.yearly_line_with_band(years, band), unchanged | {"line": {"color": MUTED, "width": 2, "dash": "dash"}}],
        [("Projected", band.centre, ACCENT), ("No change", past.unchanged, MUTED)],
        past.table,
        log=log,
    )


def _against_surveys(
    timeline: Timeline,
    message: str,
    name: str,
    title: str,
    caption: str,
    traces: list[Spec],
    lines: Sequence[tuple[str, np.ndarray, str]],
    numbers: pd.DataFrame,
    *,
    log: bool,
) -> Chart:
    """`lines` gives the label, the values and the colour of each line among the traces."""
    named = [*lines, (in_terms_of(timeline.dataset, "Surveyed"), timeline.spawners[timeline.surveyed], INK)]
    values = np.concatenate([values for _, values, _ in named])
    x = whole_axis(_year_title(timeline), timeline.years[timeline.surveyed])
    y = amount_axis(timeline.dataset.spawners.label, [values.min() / 2, values.max() * (2 if log else 1)], log=log)
    labels = marks.edge_labels([(text, y.fraction(values[-1]), colour) for text, values, colour in named])
    return Chart(
        name=name,
        message=in_terms_of(timeline.dataset, message),
        title=in_terms_of(timeline.dataset, title),
        caption=in_terms_of(timeline.dataset, caption),
        source=series_credit(timeline.record, timeline.years[timeline.surveyed].tolist()),
        traces=[*traces, *_surveys(timeline, timeline.surveyed, y)],
        layout=plot_area(x, y, right=80) | {"annotations": labels},
        numbers=numbers,
    )


def _year_title(timeline: Timeline) -> str:
    """Short enough for five panels side by side."""
    return "Year class they make" if timeline.dataset.info.spawner_lag else "Year"


def _counted(timeline: Timeline) -> pd.DataFrame:
    """The spawners before the start, with their zeros."""
    years = timeline.years[: timeline.start]
    counts = timeline.record.counts(timeline.dataset.info.roles.spawners).reindex(years)
    observed = counts.where(~(counts > 0), timeline.spawners[: timeline.start])
    return pd.DataFrame({"year": years, "observed": observed.to_numpy()})


def _surveys(timeline: Timeline, places: np.ndarray, y: Axis) -> list[Spec]:
    years, values = timeline.years[places], _counted(timeline)["observed"].to_numpy()[places]
    filled = np.isin(years, timeline.sample.years[timeline.sample.filled])
    record, code = timeline.record, timeline.dataset.info.roles.spawners
    flags = marks.flagged(years, y.placed(values), filled=filled, thin=record.is_thin(code, years))
    return [*flags, marks.counts(years, values, y, years + record.delay(code), size=7)]

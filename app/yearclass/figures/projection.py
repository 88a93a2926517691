"""The fans of spawners under each option, and the checks of the projection on past years."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from recruitment_core import Projection
from recruitment_core.common import wording
from recruitment_core.models.projection.checks import LEAD, PastRecord
from recruitment_core.models.projection.comparison import usual_limit
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.timeline import Timeline
from yearclass.figures import marks
from yearclass.figures.axes import amount_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.style import ACCENT, CHARACTER, INK, MUTED, PALETTE, WARNING, Spec
from yearclass.findings.origin import source_line
from yearclass.findings.projection import account_message, fans_message, limit_text, option_name, record_message
from yearclass.findings.sentences import rough
from yearclass.findings.table import chance_text

_PAST_YEARS = 60
"""Of the record, shared out among the panels."""

_ROW = 16
"""The pixels given up to keep the decision table in view."""

_CHARACTERS = 135
"""That fit across the panels' headings."""


def option_fans(projection: Projection, target: float | None, *, log: bool) -> Chart:
    record, futures, years = projection._draws.record, projection._futures, projection.years
    shown = record.surveyed[record.surveyed >= record.start - _PAST_YEARS // len(futures)]
    seen, column = record.spawners[shown], record.dataset.spawners
    levels = [(f"Low<br>{limit_text(projection)}", projection.limit, WARNING)]
    levels += [(f"Target<br>{rough(target)}", target, PALETTE[1])] if target else []
    firm = np.concatenate([seen, [level for _, level, _ in levels], *(future.band.centre for future in futures)])
    ends = np.concatenate([side for future in futures for side in (future.band.low, future.band.high)])
    reach = ends.clip(firm.min() / 5, firm.max() * (5 if log else 1.5))
    x = whole_axis("Year", [*record.years[shown], *years], most_ticks=max(12 // len(futures), 3))
    y = amount_axis(column.label, [*firm, *reach], log=log)
    panels = [
        Panel(
            f"<b>{plain(option_name(future), _CHARACTERS // len(futures))}</b><br>"
            f"Risk in {years[-1]}: {chance_text(future.final_risk)}",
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
                *_surveys(record, shown),
            ],
        )
        for index, future in enumerate(futures)
    ]
    traces, layout, height = panel_grid(panels, len(panels), shared_y=True)
    layout["margin"]["r"] = 12 + CHARACTER * max(6, *(len(wording.number(level)) for _, level, _ in levels))
    layout["annotations"] += marks.edge_labels(
        [(name, y.fraction(level), colour) for name, level, colour in levels], 0.125
    )
    keys = [
        "Points: the data. Line: median. Bands: 50% and 95% ranges.",
        *(["Dashed: as now."] if len(futures) > 1 else []),
        *(["Low: the record's lowest fifth, not an agreed limit."] if projection.limit == usual_limit(record) else []),
        *(["A band runs off the chart."] if (ends != reach).any() else []),
    ]
    past = pd.DataFrame({"year": record.years[record.surveyed], "observed": record.spawners[record.surveyed]})
    return Chart(
        name="option-fans",
        message=fans_message(projection),
        title="Spawners under each option" if len(futures) > 1 else "Spawners if things go on as now",
        caption=" ".join(keys),
        source=source_line(record.sample),
        traces=traces,
        layout=layout,
        numbers=pd.concat([past, projection.table], ignore_index=True),
        height=height - _ROW * (len(futures) > 2),
    )


def account_chart(draws: Draws, *, log: bool) -> Chart:
    record, expected = draws.record, np.exp(draws.maturing.from_recruits)
    fitted = np.flatnonzero(~np.isnan(expected))
    line = marks.yearly_line(record.years[fitted], expected[fitted])
    numbers = pd.DataFrame({"year": record.years, "observed": record.spawners})[: record.start]
    return _against_surveys(
        record,
        account_message(draws),
        "spawners-from-recruits",
        "Do past year classes account for past spawners?",
        "The line is the spawners that the earlier year classes would make.",
        [line],
        [("From year<br>classes", expected[fitted], ACCENT)],
        numbers.assign(from_year_classes=expected),
        log=log,
    )


def record_chart(record: Timeline, past: PastRecord, *, log: bool) -> Chart:
    band, years = past.projected, past.years
    unchanged = marks.yearly_line(years, past.unchanged)
    return _against_surveys(
        record,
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
    record: Timeline,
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
    named = [*lines, ("Surveyed", record.spawners[record.surveyed], INK)]
    values = np.concatenate([values for _, values, _ in named])
    x = whole_axis("Year", record.years[record.surveyed])
    y = amount_axis(record.dataset.spawners.label, [values.min() / 2, values.max() * (2 if log else 1)], log=log)
    labels = marks.edge_labels([(text, y.fraction(values[-1]), colour) for text, values, colour in named])
    return Chart(
        name=name,
        message=message,
        title=title,
        caption=caption,
        source=source_line(record.sample),
        traces=[*traces, *_surveys(record, record.surveyed)],
        layout=plot_area(x, y, right=80) | {"annotations": labels},
        numbers=numbers,
    )


def _surveys(record: Timeline, places: np.ndarray) -> list[Spec]:
    years, values = record.years[places], record.spawners[places]
    hover = [f"{year}: {wording.number(value)}" for year, value in zip(years, values, strict=True)]
    filled = np.isin(years, record.sample.years[record.sample.filled])
    return [*marks.filled_in(years, values, filled), marks.points(years, values, hover, size=7)]

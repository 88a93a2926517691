"""Plots of a data set as it stands, before any fit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from recruitment_core import Column, Dataset
from recruitment_core.data.datasets.checks import Check
from recruitment_core.models.shared.record import Record
from yearclass.figures import marks
from yearclass.figures.axes import Axis, linear_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import INK, PALETTE, WARNING, Spec
from yearclass.findings.data import exact
from yearclass.findings.origin import credit, in_terms_of, shown_codes, year_title

_MOST_POINTS = 5000
_RINGED = ("incomplete", "assumed", "zero", "negative", "outlier")


def data_charts(dataset: Dataset, checks: Sequence[Check], height: int) -> list[Chart]:
    """Recruits and spawners over time, and against each other, as far as the data set has them."""
    roles = dataset.info.roles
    plots = []
    if roles.year:
        plots.append(("recruits", "Recruits", roles.year, roles.recruits))
    if roles.year and roles.spawners:
        plots.append(("spawners", "Spawners", roles.year, roles.spawners))
    if roles.spawners:
        plots.append(("pairs", "Recruits against spawners", roles.spawners, roles.recruits))
    return [_chart(dataset, checks, *plot, height) for plot in plots]


def _chart(dataset: Dataset, checks: Sequence[Check], name: str, title: str, x: str, y: str, height: int) -> Chart:
    roles = dataset.info.roles
    complete = dataset.table.dropna(subset=[x, y])
    rows = complete.iloc[:: len(complete) // _MOST_POINTS + 1]
    in_time = x == roles.year
    x_axis = whole_axis(year_title(dataset), rows[x], most_ticks=5) if in_time else _axis(dataset.spawners, rows[x], 4)
    y_axis = _axis(dataset.recruits if y == roles.recruits else dataset.spawners, rows[y], 6)

    by_unit = roles.unit is not None and 1 < len(dataset.units) <= len(PALETTE)
    traces: list[Spec] = []
    labels = []
    for unit, part in rows.groupby(str(roles.unit), sort=False) if by_unit else [("", rows)]:
        colour = PALETTE[dataset.units.index(str(unit))] if by_unit else INK
        years = part[roles.year] if roles.year else [""] * len(part)
        hover = [f"{unit} {year}: {exact(value)}".strip(" :") for year, value in zip(years, part[y], strict=True)]
        traces.append(marks.points(part[x], part[y], hover, colour=colour, size=7))
        if by_unit:
            labels.append((f'<span style="color:{colour}">●</span> {plain(str(unit), 11, lines=1)}', 1.0, INK))
    traces += marks.flagged(
        rows[x], rows[y], filled=dataset.filled(x, y)[rows.index], thin=Record(dataset).thin(x, y)[rows.index]
    )
    flagged = rows.index.intersection(
        [row for check in checks if check.kind in _RINGED and check.column in (x, y) for row in check.rows]
    )
    traces.append(
        marks.points(
            rows.loc[flagged, x], rows.loc[flagged, y], colour=WARNING, symbol="circle-open", size=15, line={"width": 2}
        )
    )

    caption = f"By {year_title(dataset).lower()}." if in_time else "As they are paired."
    if len(rows) < len(complete):
        caption = f"An even sample of {len(rows):,} rows."
    return Chart(
        name=f"data-{in_terms_of(dataset, name)}",
        title=in_terms_of(dataset, title),
        caption=caption + (" Rings mark values to check." if len(flagged) else ""),
        source=credit(dataset, complete[roles.year].tolist() if roles.year else [], len(complete)),
        traces=traces,
        layout=plot_area(x_axis, y_axis, right=100 if by_unit else 24)
        | {"annotations": marks.edge_labels(labels[::-1], 20 / (height - 60))},
        numbers=rows[list(dict.fromkeys([*roles.key, x, y]))].rename(columns=shown_codes(dataset)),
        height=height,
    )


def _axis(column: Column, values: pd.Series, most_ticks: int) -> Axis:
    return linear_axis(column.label, np.asarray(values), from_zero=True, most_ticks=most_ticks)

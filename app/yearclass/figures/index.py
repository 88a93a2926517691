"""A series built from survey records or a lake condition, before it joins a data set."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from recruitment_core import Column
from recruitment_core.data.importing.building import BuiltSeries
from yearclass.figures import marks
from yearclass.figures.axes import linear_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import ACCENT, FAINT, INK, PALETTE, WARNING, Spec
from yearclass.findings.data import exact
from yearclass.findings.index import of_year_classes

_LONGEST_TITLE = 30  # characters beside the axis
_HEIGHT = 250


def series_chart(series: BuiltSeries, years: Sequence[int] = ()) -> Chart:
    """Standard errors and missing years are drawn for a single series, where there is room for them.

    Given `years`, such a series is drawn over their span and no other.
    """
    table, recipe = series.index.table, series.recipe
    if years:
        table = pd.DataFrame({"year": range(years[0], years[-1] + 1)}).merge(table, how="left")
        table["filled"] = table["filled"].eq(True)
    parts = dict(list(table.groupby("unit", sort=False))) if "unit" in table else {"": table}
    alone, named = len(parts) == 1, 1 < len(parts) <= len(PALETTE)
    reach = table["se"].fillna(0) * alone
    low, high = table["value"] - reach, table["value"] + reach
    year_word = "year class" if of_year_classes(series) else "year"
    x = whole_axis(year_word.capitalize(), table["year"])
    title = recipe.unit if series.column else Column(name=series.name, unit=recipe.unit).label
    title = recipe.unit if recipe.unit and len(title) > _LONGEST_TITLE else title
    y = linear_axis(title, pd.concat([low, high]), most_ticks=6)

    traces: list[Spec] = marks.flagged(
        table["year"], table["value"], filled=table["filled"], thin=series.index.is_thin(table)
    )
    labels, keys = [], []
    if reach.any():
        whiskers = np.column_stack([low, high, np.full(len(table), np.nan)]).ravel()
        traces.append(marks.line(table["year"].repeat(3), whiskers, colour=ACCENT, width=1.5))
        keys.append("Bars are one standard error.")
    for number, (unit, rows) in enumerate(parts.items()):
        colour = PALETTE[number] if named else INK
        hover = [
            f"{unit!s} {year}: {exact(value)}".strip() for year, value in zip(rows["year"], rows["value"], strict=True)
        ]
        if alone or named:
            traces.append(marks.line(rows["year"], rows["value"], colour=colour if named else FAINT, width=1))
        traces.append(marks.points(rows["year"], rows["value"], hover, colour=colour, size=7 if alone else 5))
        if named:
            labels.append((f'<span style="color:{colour}">●</span> {plain(str(unit), 11, lines=1)}', 1.0, INK))
    if alone and len(missing := table.loc[table["value"].isna(), "year"]):
        traces.append(marks.points(missing, [y.low] * len(missing), colour=WARNING, symbol="x"))
        keys.append("Crosses on the axis have no value.")
    return Chart(
        name="built-series",
        title=series.name,
        caption=" ".join([f"A point for each {year_word}" + ("." if alone else " and spatial unit."), *keys]),
        source=series.account[0] if series.column else f"Built from {series.sources[-1].file.name}.",
        traces=traces,
        layout=plot_area(x, y, right=100 if named else 24)
        | {"annotations": marks.edge_labels(labels[::-1], 20 / (_HEIGHT - 60))},
        numbers=table,
        height=_HEIGHT,
    )

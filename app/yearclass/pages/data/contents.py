"""The top of the Data page: what the chosen data set holds, and what can be done with it."""

from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import Dataset
from recruitment_core.data.datasets.checks import Check, check_dataset
from recruitment_core.data.datasets.commits import MAY_WRITE
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.grid import grid
from yearclass.figures.data import data_charts
from yearclass.findings.data import data_finding, thin_notes, values_table
from yearclass.findings.origin import columns_table
from yearclass.pages.data import counts, versions
from yearclass.runtime.settings import address
from yearclass.view.links import DEFAULT_DATASET
from yearclass.view.state import View

_MOST_CELLS = 20_000


def draw(view: View) -> list[Component]:
    dataset = view.dataset
    checks = check_dataset(dataset)
    tasks = {
        "survey": "Add a survey",
        "update": "Update",
        "add": "Add your own data",
        "public": "Get public data",
        "join": "Join predictors",
        "build": "Build from survey records",
        "edit": "Edit names",
    }
    buttons = [
        dcc.Link(label, href=_task_link(task, view), className="button primary" if task == "survey" else "button")
        for task, label in tasks.items()
        if MAY_WRITE.get()
    ]
    download = html.A("Download (CSV)", href=address(f"/download/data/table.csv{view.query}"), className="button")
    return [
        *versions.damaged(),
        text.finding(data_finding(dataset, checks)),
        html.Div([*buttons, download], className="buttons"),
        plots(dataset, checks, 300),
        text.notes(
            "To look at",
            [
                *dict.fromkeys(
                    [*thin_notes(dataset), *(check.message for check in checks), *dataset.caveats(dataset.predictors)]
                )
            ],
        ),
        *values_grid(dataset, "values", 10),
        *counts.draw(view),
    ]


def _task_link(task: str, view: View) -> str:
    """The stock that every view begins on was not chosen, so a series is not built into it."""
    unchosen = task == "build" and view.dataset.id == DEFAULT_DATASET
    return address(f"/data/{task}{'' if unchosen else view.query}")


def about(view: View) -> list[Component]:
    info = view.dataset.info
    lines = (
        info.citation or info.source,
        info.licence and f"Licence: {info.licence}.",
        f"Its id is {view.dataset.id}.",
    )
    return [
        *(html.P(line) for line in lines if line),
        text.table(columns_table(view.dataset), "The columns of these data"),
    ]


def plots(dataset: Dataset, checks: Sequence[Check], height: int) -> Component:
    return chart_row([chart_frame(chart) for chart in data_charts(dataset, checks, height)], "thirds")


def values_grid(dataset: Dataset, name: str, visible_rows: int) -> list[Component]:
    table = values_table(dataset, max(_MOST_CELLS // dataset.table.shape[1], 40))
    part = (
        f": the first and last {len(table.rows) // 2:,} of {len(dataset.table):,} rows"
        if len(table.rows) < len(dataset.table)
        else ""
    )
    paired = ", as they are paired" * (not dataset.info.all_ages)
    return [
        html.H2(f"The values{paired}{part}", className="heading"),
        grid(name, table, "The values", visible_rows=visible_rows),
    ]

"""The one frame around every chart: title, caption, source line and downloads."""

from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core.data.datasets.csv_text import csv_text
from yearclass.components.attributes import attributes
from yearclass.components.exhibits import exhibit
from yearclass.figures.chart import Chart
from yearclass.figures.style import Spec

GRAPH_CONFIG = {"displayModeBar": False, "showSendToCloud": False, "displaylogo": False, "showTips": False}


def chart_frame(
    chart: Chart,
    *,
    place: str = "",
    control: Component | None = None,
    under: Component | None = None,
    unseen: Sequence[Spec] = (),
) -> Component:
    """`place` tells apart two frames of one chart on a page. assets/downloads.js makes the buttons work.

    `under` goes below the plot. `unseen` traces catch clicks, and are left out of briefings.
    """
    name = f"{place}-{chart.name}" if place else chart.name
    downloads = [
        html.Button(
            kind.upper(),
            className="download",
            **attributes(data_download=kind, aria_label=f"Download {kind.upper()}: {chart.title}"),
        )
        for kind in ("png", "svg", "csv")
    ]
    graph = dcc.Graph(
        id=f"graph-{name}",
        figure=chart.figure | {"data": [*chart.traces, *unseen]},
        config=GRAPH_CONFIG,  # type: ignore[arg-type]
        responsive=True,
        style={"height": chart.height},
    )
    frame = html.Figure(
        [
            html.Div([html.H2(chart.title), control], className="chart-head"),
            html.P(chart.caption, className="chart-caption"),
            graph,
            *([under] if under is not None else []),
            html.Figcaption([html.Span(chart.source, className="chart-source"), *downloads]),
        ],
        id=f"chart-{name}",
        className="chart",
        **attributes(data_name=chart.name, data_csv=csv_text(chart.numbers)),
    )
    return exhibit(frame, chart)


def chart_row(frames: Sequence[Component], arrangement: str) -> Component:
    """`arrangement` is a class in assets/charts.css."""
    return html.Div(list(frames), className=f"chart-row {arrangement}")

"""The one frame around every chart: title, caption, source line and downloads."""

from collections.abc import Sequence
from contextvars import ContextVar

from dash import html
from dash.development.base_component import Component

from recruitment_core.data.datasets.csv_text import csv_text
from yearclass.components.attributes import attributes
from yearclass.components.exhibits import exhibit
from yearclass.components.plot import Plot
from yearclass.components.terms import defined
from yearclass.figures.chart import Chart
from yearclass.figures.narrow import narrowed
from yearclass.figures.style import Spec
from yearclass.view import trials

NARROW_SCREEN = ContextVar("narrow_screen", default=0)
"""The width of the viewer's screen while a section is drawn for a phone or a tablet, and otherwise 0."""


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
    chart = chart.in_trial(trials.mark())
    drawn = narrowed(chart, screen) if (screen := NARROW_SCREEN.get()) else chart
    name = f"{place}-{chart.name}" if place else chart.name
    downloads = [
        html.Button(
            kind.upper(),
            className="download",
            **attributes(data_download=kind, aria_label=f"Download {kind.upper()}: {chart.title}"),
        )
        for kind in ("png", "svg", "csv")
    ]
    graph = Plot(f"graph-{name}", drawn.figure | {"data": [*chart.traces, *unseen]}, drawn.height)
    frame = html.Figure(
        [
            html.Div([html.H2(chart.title), control], className="chart-head"),
            html.P(defined(chart.caption), className="chart-caption" + " said" * (chart.caption == chart.message)),
            graph,
            *([under] if under is not None else []),
            html.Figcaption([html.Span(chart.source, className="chart-source"), *downloads]),
        ],
        id=f"chart-{name}",
        className="chart",
        **attributes(
            data_name=chart.name + "-trial" * bool(chart.trial),
            data_message=chart.headline,
            data_csv=csv_text(chart.numbers),
        ),
    )
    return exhibit(frame, chart)


def chart_row(frames: Sequence[Component], arrangement: str) -> Component:
    """`arrangement` is a class in assets/charts.css."""
    return html.Div(list(frames), className=f"chart-row {arrangement}")

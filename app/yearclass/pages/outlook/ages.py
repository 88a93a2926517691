"""A stock's catch at age: how well its counts agree, and the year classes passing through them."""

from dash import html
from dash.development.base_component import Component

from recruitment_core.data.datasets.age_series import tells_strength
from recruitment_core.data.datasets.dataset import AGES
from recruitment_core.models.shared.cohorts import agreement_of
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.figures.at_age import diagonals_chart
from yearclass.findings.at_age import agreement_table
from yearclass.findings.origin import marked
from yearclass.view.state import View


def draw(view: View) -> list[Component]:
    if not (view.dataset.info.at_age and tells_strength(view.dataset.companions[AGES]).any()):
        return [html.Span(hidden=True)]
    agreed = agreement_of(view.dataset)
    pairs = html.Details(
        [
            html.Summary("Each pair of ages and of surveys"),
            text.table(agreement_table(agreed), "How well the ages and surveys agree", for_analysts=True),
        ]
    )
    return [
        html.H2("Every count of each year class", className="heading"),
        text.passage(marked(view.dataset, list(agreed.sentences))),
        chart_row([chart_frame(diagonals_chart(view.dataset))], "whole"),
        *([pairs] if len(agreed.table) else []),
    ]

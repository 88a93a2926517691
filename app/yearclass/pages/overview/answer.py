"""The top of the Overview: what was counted."""

from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.data.datasets.objectives import comment_on
from recruitment_core.models.status.stock import Status, status
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch
from yearclass.components.exhibits import Words, exhibit
from yearclass.figures.overview import counts_chart
from yearclass.findings.objectives import comment_heading, comment_sentence
from yearclass.findings.origin import data_end, in_terms_of
from yearclass.findings.overview import newest_thin, status_finding, value_sentences
from yearclass.findings.thin import labelled
from yearclass.pages.drivers import answer as drivers
from yearclass.pages.overview import since
from yearclass.view import trials
from yearclass.view.options import SURVEY_CV
from yearclass.view.state import View


def draw(view: View) -> list[Component]:
    if not view.dataset.years:
        return [text.message("These data have no years, so recruitment has no history to show.", tone="info")]
    found = status_of(view)
    charts = [counts_chart(found, series, log=view.log) for series in found.series.values()]
    frames = [chart_frame(chart, control=axis_switch(view) if chart is charts[-1] else None) for chart in charts]
    doubts = [data_end(found.record), *(in_terms_of(view.dataset, note) for note in found.other_notes)]
    return [
        text.finding(status_finding(found), lines=1),
        exhibit(html.Span(hidden=True), Words("in brief", trials.marked(value_sentences(found)))),
        text.warnings(doubts),
        *since.line(view, found),
        chart_row(frames, "halves" if frames[1:] else "whole"),
    ]


def status_of(view: View) -> Status:
    return status(view.dataset, view.selection, view.get(SURVEY_CV))


def issued(view: View) -> list[Component]:
    return since.details(view, status_of(view))


def comment(view: View) -> list[Component]:
    if (written := comment_on(view.dataset.info.comments, view.unit)) is None:
        return [html.Span(hidden=True)]
    line = html.P([html.B(comment_heading(written)), " ", written.text], className="comment")
    return [exhibit(line, Words("point", [comment_sentence(written)]))]


def measures(view: View) -> dict[str, str]:
    newest = {
        f"Newest: {series.column.label}": labelled(
            f"{wording.number(series.newest.value)} in {series.newest.year}", newest_thin(series)
        )
        for series in (status_of(view).series.values() if view.dataset.years else ())
    }
    return newest | (drivers.measures(view) if view.dataset.info.roles.spawners else {})

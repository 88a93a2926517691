"""The first part of the Outlook page: the forecast, its record, and what it rests on."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from recruitment_core import Outlook, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.models.skill.methods import OUTLOOK
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, job_status
from yearclass.components.waiting import after
from yearclass.figures.fan import outlook_fan
from yearclass.figures.reliability.hindcast import predictions_chart, ratios_chart
from yearclass.findings import outlook as findings
from yearclass.findings.scores import scored
from yearclass.findings.year_classes import recruits_text
from yearclass.pages.outlook import results
from yearclass.view.options import OPEN
from yearclass.view.outlook import chosen_terms
from yearclass.view.state import View


def answer(view: View) -> list[Component]:
    if not view.dataset.years:
        return text.needs_years("/forecast")
    outlook, stored = results.outlook(view), results.stored_outlook(view)
    record, job = jobs.if_ready(lambda: results.record(view), 0.3)
    lead = findings.leading(outlook, results.lead_year(view))
    extras: list[Component] = [html.Span(f"It rests on {findings.rests_on(outlook, lead)}.")]
    fan = outlook_fan(outlook, lead, log=view.log, typed=set(outlook.years) - set(stored.years))
    return [
        text.finding(findings.outlook_finding(outlook, results.lead_year(view)), lines=1),
        text.warnings(findings.warnings(outlook, record, lead)),
        text.origin(stored.inputs.sample, "", len(_notes(view, outlook)), extras),
        chart_row([chart_frame(fan, control=axis_switch(view))], "whole"),
        html.Span(
            hidden=True, className="has-young" if chosen_terms(view) else ""
        ),  # assets/content.css shows the folds
        *job_status(job),
    ]


@after(results.stored_outlook)
def record(view: View, outlook: Outlook) -> list[Component]:
    test, sample = results.record(view), outlook.inputs.sample
    parts = [
        html.H2("Its record on this stock", className="heading"),
        text.passage(findings.record_finding(outlook, test)),
    ]
    if test.verdict.rival:
        charts = predictions_chart(sample, test, OUTLOOK, log=view.log), ratios_chart(sample, scored(test.trial))
        parts.append(chart_row([chart_frame(chart, place="outlook") for chart in charts], "wide-first"))
    return [*parts, text.small_print(test.notes)]


@after(results.outlook)
def basis(view: View, outlook: Outlook) -> list[Component]:
    return [
        html.H2("What it rests on", className="heading"),
        text.points(findings.steps(outlook, findings.leading(outlook, results.lead_year(view)))),
        text.table(findings.outlook_table(outlook), findings.OUTLOOK_TITLE),
        text.cautions(_notes(view, outlook)),
    ]


def measures(view: View) -> dict[str, str]:
    forecasts = {"Year class": results.outlook(view).forecasts}
    if "early" in view.get(OPEN):
        with suppress(YearclassError):
            forecasts["Bailey's model for"] = tuple(results.forecasts(view, results.model(view))[0])
    return {
        f"{name} {made.year_class}": recruits_text(view.dataset.recruits, made)
        for name, several in forecasts.items()
        for made in several
    }


def _notes(view: View, outlook: Outlook) -> list[Note]:
    return [*findings.outlook_notes(outlook), *view.dataset.caveats(outlook.terms)]

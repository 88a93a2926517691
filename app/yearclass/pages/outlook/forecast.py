"""The second part of the Outlook page: the early forecast's finding, fan and chances."""

from dash import html
from dash.development.base_component import Component

from recruitment_core import EarlyForecast, YearclassError
from recruitment_core.models.shared.year_classes import YearClassForecast
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import change_button, job_status, poll
from yearclass.components.exhibits import Words, exhibit
from yearclass.figures.fan import early_fan, strength_chances
from yearclass.findings import forecast as findings
from yearclass.findings.forecast_tables import forecasts_table
from yearclass.pages.outlook import results
from yearclass.view.options import BAND, SURVEY, SURVEY_YEAR
from yearclass.view.outlook import chosen_terms
from yearclass.view.state import View

_HEADING = "A second forecast, from the young fish (Bailey et al. 2012)"


def draw(view: View) -> list[Component]:
    if chosen_terms(view) is None:
        return [poll(active=False)]
    heading = exhibit(html.H2(_HEADING, className="heading"), Words("point", [f"{_HEADING}:"]))
    try:
        return [heading, *_answer(view)]
    except YearclassError as refusal:
        return [heading, text.message(str(refusal))]


def _answer(view: View) -> list[Component]:
    model = results.model(view)
    forecasts, before = results.forecasts(view, model)
    hindcast, testing = jobs.if_ready(lambda: results.hindcast(view))
    chance, searching = jobs.if_ready(lambda: results.chance(view))
    extras: list[Component] = [html.Span(findings.model_sentence(model))]
    extras.append(html.Span("It uses these terms alone, so it can differ from the outlook above."))
    extras += map(html.Mark, findings.forecast_warnings(model, hindcast, chance))
    if view.get(BAND) == "published":
        extras.append(html.Mark("Ranges are as published: they take the parameters as exact."))
    if before:
        after = next(made for made in forecasts if made.year_class == before.year_class)
        remove = change_button("Remove it", {SURVEY_YEAR.key: None, SURVEY.key: None})
        extras += [html.Mark(findings.survey_sentence(model, before, after), id="survey-effect"), remove]
    charts = [chart_frame(early_fan(model, forecasts, log=view.log, before=before))]
    charts += [chart_frame(strength_chances(model, forecasts))] if len(forecasts) > 1 else []
    return [
        html.Div(
            text.passage(findings.forecast_finding(model, forecasts, hindcast, view.get(SURVEY_YEAR))),
            id="early-finding",
        ),
        text.origin(model.design.sample, "", 0, extras),
        chart_row(charts, "wide-first" if len(charts) > 1 else "whole"),
        *([text.in_words(strength_chances(model, forecasts))] if len(forecasts) == 1 else []),
        *job_status(testing),
        *job_status(searching),
    ]


@results.once_fitted
def cautions(view: View, model: EarlyForecast) -> list[Component]:
    forecasts = _forecasts(view, model)
    table = (
        [html.H2("The early forecasts in full", className="heading"), text.table(forecasts_table(model, forecasts))]
        if forecasts
        else []
    )
    return [*table, text.cautions([*findings.forecast_notes(model, forecasts), *model.notes], "early-notes")]


def _forecasts(view: View, model: EarlyForecast) -> list[YearClassForecast]:
    try:
        return results.forecasts(view, model)[0]
    except YearclassError:  # a faulty survey, which the answer reports
        return []

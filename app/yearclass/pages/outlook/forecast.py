"""The fold of the early forecast, which is Bailey's model: its finding, fan, chances, form and cautions."""

from dash import html
from dash.development.base_component import Component

from recruitment_core import EarlyForecast, YearclassError
from recruitment_core.common import wording
from recruitment_core.models.shared.year_classes import YearClassForecast
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import change_button, job_status
from yearclass.components.exhibits import Words, exhibit
from yearclass.figures.fan import early_fan, strength_chances
from yearclass.findings import forecast as findings
from yearclass.findings.forecast_tables import forecasts_table
from yearclass.pages.outlook import early_survey, results
from yearclass.view.options import BAND
from yearclass.view.outlook import NO_SURVEY, chosen_terms, without_survey
from yearclass.view.state import View

TITLE = "Bailey's model: an early forecast from the young fish"


def draw(view: View) -> list[Component]:
    if chosen_terms(view) is None:
        return [
            text.message("This model needs an index of larvae or young of the year. Choose one below.", tone="info")
        ]
    model, refusals = results.model(view), []
    try:
        forecasts, before = results.forecasts(view, model)
    except YearclassError as refusal:  # of a typed survey
        refusals, (forecasts, before) = [text.message(str(refusal))], results.forecasts(without_survey(view), model)
    zeros = {year for year, code, value in results.typed_values(view) if (code, value) == (model.fit.form.larvae, 0)}
    if left_out := wording.spans(zeros - {made.year_class for made in forecasts}):
        said = f"This model cannot take the zero typed for {left_out}, unless the analyst's settings give it a value."
        refusals = refusals or [text.message(said)]
    table = (
        [
            html.H3("Its forecasts in full"),
            text.table(
                forecasts_table(model, forecasts), "The forecasts of Bailey's model, for comparison with the outlook"
            ),
        ]
        if forecasts
        else []
    )
    return [
        exhibit(
            html.Span(hidden=True),
            Words("point", [f"{TITLE} (Bailey et al. 2012), for comparison:"], is_small_print=True),
        ),
        *refusals,
        *_answer(view, model, forecasts, before),
        *early_survey.form(view, model),
        *table,
        text.cautions([*findings.forecast_notes(model, forecasts), *model.notes], "early-notes"),
    ]


def _answer(
    view: View, model: EarlyForecast, forecasts: list[YearClassForecast], before: YearClassForecast | None
) -> list[Component]:
    hindcast, testing = jobs.if_ready(lambda: results.hindcast(view))
    chance, searching = jobs.if_ready(lambda: results.chance(view))
    extras: list[Component] = [html.Span(findings.model_sentence(model))]
    extras.append(html.Span("It follows Bailey et al. 2012, with these terms alone. Quote the outlook above."))
    extras += map(html.Mark, findings.forecast_warnings(model, hindcast, chance))
    if view.get(BAND) == "published":
        extras.append(html.Mark("Ranges are as published: they take the parameters as exact."))
    if before:
        after = next(made for made in forecasts if made.year_class == before.year_class)
        remove = change_button("Remove it", NO_SURVEY)
        extras += [html.Mark(findings.survey_sentence(model, before, after), id="survey-effect"), remove]
    charts = [chart_frame(early_fan(model, forecasts, log=view.log, before=before))]
    charts += [chart_frame(strength_chances(model, forecasts))] if len(forecasts) > 1 else []
    return [
        html.Div(
            text.passage(findings.forecast_finding(model, forecasts, hindcast, results.lead_year(view))),
            id="early-finding",
        ),
        text.origin(model.design.sample, "", 0, extras),
        chart_row(charts, "wide-first" if len(charts) > 1 else "whole"),
        *([text.in_words(strength_chances(model, forecasts))] if len(forecasts) == 1 else []),
        *job_status(testing),
        *job_status(searching),
    ]

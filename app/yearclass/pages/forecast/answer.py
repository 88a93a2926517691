"""The top of the Early forecast page: the finding, the fan and the chances."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from recruitment_core import Dataset, EarlyForecast, YearclassError, load_dataset
from recruitment_core.data.datasets.fetched import stored_id
from recruitment_core.models.forecast.ahead import YearClassForecast
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, change_button, job_status
from yearclass.figures.forecast.fan import forecast_fan, strength_chances
from yearclass.findings.forecast import forecast_finding, forecast_notes, model_sentence, recruits_text, survey_sentence
from yearclass.findings.forecast_tables import forecasts_table
from yearclass.pages.forecast import inputs, results
from yearclass.view.forecast import chosen_terms
from yearclass.view.options import BAND, SURVEY, SURVEY_YEAR
from yearclass.view.state import View

_NEEDS = "This page needs an index of larvae or young of the year for each year class, and these data name none."


def draw(view: View) -> list[Component]:
    if chosen_terms(view) is None:
        return [text.needs(_NEEDS, "/forecast", _example()), *inputs.larvae_picker(view)]
    model = results.model(view)
    forecasts, before = results.forecasts(view, model)
    hindcast, testing = jobs.if_ready(lambda: results.hindcast(view))
    chance, searching = jobs.if_ready(lambda: results.chance(view))
    extras: list[Component] = [html.Span(model_sentence(model))]
    if view.get(BAND) == "published":
        extras.append(html.Mark("Ranges are as published: they take the parameters as exact."))
    if before:
        after = next(made for made in forecasts if made.year_class == before.year_class)
        remove = change_button("Remove it", {SURVEY_YEAR.key: None, SURVEY.key: None})
        extras += [html.Mark(survey_sentence(model, before, after), id="survey-effect"), remove]
    charts = [chart_frame(forecast_fan(model, forecasts, log=view.log, before=before), control=axis_switch(view))]
    charts += [chart_frame(strength_chances(model, forecasts))] if forecasts else []
    return [
        text.finding(forecast_finding(model, forecasts, hindcast, chance, view.get(SURVEY_YEAR)), lines=2),
        text.origin(model.design.sample, "", len(_notes(view, model)), extras),
        chart_row(charts, "wide-first" if forecasts else "whole"),
        *job_status(testing),
        *job_status(searching),
    ]


@results.once_fitted
def cautions(view: View, model: EarlyForecast) -> list[Component]:
    forecasts = _forecasts(view, model)
    table = (
        [html.H2("The forecasts in full", className="heading"), text.table(forecasts_table(model, forecasts))]
        if forecasts
        else []
    )
    return [*table, text.notes("Keep in mind", _notes(view, model))]


def measures(view: View) -> dict[str, str]:
    model = results.model(view)
    return {f"Year class {made.year_class}": recruits_text(model, made) for made in results.forecasts(view, model)[0]}


def _notes(view: View, model: EarlyForecast) -> list[str]:
    notes = forecast_notes(model, _forecasts(view, model))
    return [*notes, *model.notes, *view.dataset.caveats(model.fit.form.codes)]


def _forecasts(view: View, model: EarlyForecast) -> list[YearClassForecast]:
    try:
        return results.forecasts(view, model)[0]
    except YearclassError:  # a faulty survey, which the answer reports
        return []


def _example() -> Dataset:
    for entry_id in ("erie-walleye", "alaska-pollock"):
        with suppress(YearclassError):
            return load_dataset(stored_id(entry_id))
    return load_dataset("example-pollock")

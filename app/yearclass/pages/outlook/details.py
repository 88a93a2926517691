"""The early forecast's folded sections."""

from dash import html
from dash.development.base_component import Component

from recruitment_core import EarlyForecast
from recruitment_core.models.skill import methods
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import job_status
from yearclass.components.grid import grid
from yearclass.figures.forecast.residuals import innovation_panels
from yearclass.figures.forecast.search import threshold_profile, window_map
from yearclass.figures.forecast.terms import larvae_against_recruits, predator_effect
from yearclass.figures.reliability.hindcast import predictions_chart, ratios_chart
from yearclass.findings import forecast_tables as tables
from yearclass.findings.forecast import search_points
from yearclass.findings.origin import marked
from yearclass.findings.scores import hindcast_table, record_sentences, scored
from yearclass.pages.outlook import inputs, results
from yearclass.view.state import View


@results.once_fitted
def hindcast(view: View, model: EarlyForecast) -> list[Component]:
    test, sample = results.hindcast(view), model.design.sample
    said = record_sentences("The early forecast", test.trial, methods.EARLY)
    points = text.points([*marked(view.dataset, said), "The whole search is repeated for each year.", *test.notes])
    if test.verdict.rival is None:
        return [points]
    charts = predictions_chart(sample, test, methods.EARLY, log=view.log), ratios_chart(sample, scored(test.trial))
    frames = [chart_frame(chart) for chart in charts]
    return [
        points,
        chart_row(frames, "wide-first"),
        text.table(hindcast_table(scored(test.trial)), "The errors of Bailey's model and of simple rules"),
    ]


@results.once_fitted
def larvae(view: View, model: EarlyForecast) -> list[Component]:
    chart = chart_frame(larvae_against_recruits(model))
    if model.design.survey is None:
        return [
            chart,
            html.P("Weighting by size and temperature needs the survey's stations and lengths.", className="help"),
        ]
    return [
        chart,
        html.H3("The index, year by year"),
        grid("survey", tables.survey_table(model.design.survey), "The larval index"),
    ]


@results.once_fitted
def search(view: View, model: EarlyForecast) -> list[Component]:
    offer = inputs.search_offer(view)
    if len(model.search.forms) == 1:
        return [html.P("Nothing was searched for: the model has no free threshold and no monthly series."), *offer]
    chance, job = jobs.if_ready(lambda: results.chance(view))
    charts = [chart_frame(chart) for chart in (threshold_profile(model), window_map(model)) if chart]
    return [text.points(search_points(model, chance)), *offer, chart_row(charts, "halves"), *job_status(job)]


@results.once_fitted
def estimates(view: View, model: EarlyForecast) -> list[Component]:
    chart = predator_effect(model)
    lead = chart_frame(chart) if chart else html.P("The curve needs both a predator and a temperature among the terms.")
    return [lead, text.table(tables.estimates_table(model), "The estimates of Bailey's model")]


@results.once_fitted
def checks(view: View, model: EarlyForecast) -> list[Component]:
    return [
        text.table(tables.checks_table(model), "Checks of the misses of Bailey's model"),
        chart_frame(innovation_panels(model)),
        html.H3("How much carries over from one year class to the next?"),
        text.table(tables.orders_table(model), "Bailey's model with each order of autocorrelation"),
        html.H3("Would a simpler model do?"),
        text.table(tables.reduced_table(model), "Bailey's model with fewer terms"),
    ]

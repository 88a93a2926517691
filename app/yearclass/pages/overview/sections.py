"""The Overview's chart, and a card with the leading sentences of each other page."""

from collections.abc import Callable
from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.models.history.recent import history
from recruitment_core.models.shared.sample import Selection
from yearclass.analyses.change import awaited_dlm_models
from yearclass.analyses.drivers import awaited_chance, evidence_against, ricker_models
from yearclass.analyses.reliability import awaited_report
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch
from yearclass.components.exhibits import ONWARD, Words, exhibit, words_in
from yearclass.figures.overview import recruitment_history
from yearclass.findings.change import change_finding
from yearclass.findings.drivers import drivers_finding
from yearclass.findings.forecast import forecast_finding
from yearclass.findings.origin import marked, stock_name
from yearclass.findings.overview import history_finding
from yearclass.findings.regional import regional_finding
from yearclass.findings.reliability import verdict_sentence
from yearclass.pages.forecast import results
from yearclass.pages.regional.answer import drawn
from yearclass.runtime.settings import address
from yearclass.view.state import View

_NEEDS_SPAWNERS = "Each needs spawners, and these data have only recruits."


def answer(view: View) -> list[Component]:
    all_stocks = dcc.Link("All stocks", href=address(f"/overview/stocks{view.query}"), className=ONWARD)
    if not view.dataset.years:
        return [
            text.message("These data have no years, so recruitment has no history to show.", all_stocks, tone="info")
        ]
    record = history(view.dataset, view.selection)
    last_year = history(view.dataset, Selection(view.unit)).years[-1]
    latest = html.Mark(f"{stock_name(view.dataset, view.unit)}: the last year class counted is {last_year}.")
    return [
        text.finding(history_finding(record), lines=2),
        exhibit(html.P([latest, all_stocks], className="origin"), Words("point", [words_in(latest)])),
        chart_row([chart_frame(recruitment_history(record, log=view.log), control=axis_switch(view))], "whole"),
    ]


def target(view: View) -> list[Component]:
    """A stock with no spawners has its early forecast here instead, unless that takes a search for a threshold."""
    if view.dataset.info.roles.spawners:
        return _card(view, "Spawners against the target", "/regional", lambda: regional_finding(*drawn(view)))
    if (terms := view.dataset.info.forecast) is None or terms.predator:
        return _no_card()

    def sentences() -> list[str]:
        model = results.model(view)
        return forecast_finding(model, results.forecasts(view, model)[0], results.hindcast(view), results.chance(view))

    return _card(view, "Year classes on the way", "/forecast", sentences)


def drivers(view: View) -> list[Component]:
    if not view.dataset.info.roles.spawners:
        return _no_card()

    def sentences() -> list[str]:
        if not view.predictors:
            return [
                "No predictors are chosen." if view.dataset.predictors else "These data have no predictors to test."
            ]
        models = ricker_models(view.dataset, view.ricker_settings)
        levels = awaited_chance(view.dataset, view.ricker_settings)
        return drivers_finding(models, evidence_against(view.dataset, view.ricker_settings, levels))[:1]

    return _card(view, "What drives recruitment", "/drivers", sentences)


def change(view: View) -> list[Component]:
    def sentences() -> list[str]:
        return change_finding(awaited_dlm_models(view.dataset, view.dlm_settings))[:1]

    return _card(view, "Whether effects are changing", "/change", sentences)


def reliability(view: View) -> list[Component]:
    if not view.dataset.info.roles.spawners:
        return _card(view, "Targets, drivers and reliability", "/reliability", lambda: [_NEEDS_SPAWNERS])

    def sentences() -> list[str]:
        report = awaited_report(view.dataset, replace(view.skill_settings, dynamic=False))
        return marked(view.dataset, [verdict_sentence(report)])

    return _card(view, "Whether to rely on the model", "/reliability", sentences)


def _card(view: View, title: str, path: str, sentences: Callable[[], list[str]]) -> list[Component]:
    try:
        words = " ".join(sentences())
    except YearclassError as refusal:
        words = str(refusal)
    card = html.Div([html.H2(dcc.Link(title, href=address(path + view.query))), html.P(words)], className="card")
    return [exhibit(card, Words("point", [f"{title}: {words}"]))]


def _no_card() -> list[Component]:
    """An empty section would seem to be still working."""
    return [html.Div(className="no-card")]

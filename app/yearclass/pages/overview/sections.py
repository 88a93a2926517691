"""The Overview's chart, and a card with the leading sentences of each other page."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.models.history.recent import history
from recruitment_core.models.shared.sample import Selection
from recruitment_core.models.skill.methods import OUTLOOK
from yearclass.analyses.change import awaited_dlm_models
from yearclass.analyses.drivers import awaited_chance, ricker_evidence, ricker_models
from yearclass.analyses.reliability import awaited_report
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch
from yearclass.components.exhibits import ONWARD, Words, exhibit, words_in
from yearclass.figures.overview import recruitment_history
from yearclass.findings.change import change_finding
from yearclass.findings.drivers import drivers_headline
from yearclass.findings.origin import marked, stock_name
from yearclass.findings.outlook import outlook_finding
from yearclass.findings.overview import history_finding
from yearclass.findings.regional import regional_finding
from yearclass.findings.reliability import verdict_sentence
from yearclass.findings.scores import verdict
from yearclass.findings.target import is_target
from yearclass.pages.forecast import results
from yearclass.pages.regional.answer import drawn, targets_of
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


def outlook(view: View) -> list[Component]:
    def sentences() -> list[str]:
        return outlook_finding(results.outlook(view))

    return _card(view, "Outlook", "/forecast", sentences) if view.dataset.years else _no_card()


def target(view: View) -> list[Component]:
    if not view.dataset.info.roles.spawners:
        return _card(view, "Targets and drivers", "/drivers", lambda: [_NEEDS_SPAWNERS])

    def sentences() -> list[str]:
        targets = targets_of(view)
        said = regional_finding(*drawn(view), targets)
        return said if any(is_target(target.peak) for target in targets) else said[:1]

    return _card(view, "Spawners against the target", "/regional", sentences)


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
        return drivers_headline(models, ricker_evidence(view.dataset, view.ricker_settings), levels)

    return _card(view, "What drives recruitment", "/drivers", sentences)


def change(view: View) -> list[Component]:
    def sentences() -> list[str]:
        return change_finding(awaited_dlm_models(view.dataset, view.dlm_settings))[:1]

    return _card(view, "Whether effects are changing", "/change", sentences)


def reliability(view: View) -> list[Component]:
    def sentences() -> list[str]:
        trial = results.record(view).trial
        said = [verdict("The outlook", trial, OUTLOOK)]
        with suppress(YearclassError):  # the card on drivers says why the papers' models cannot be fitted
            report = awaited_report(view.dataset, replace(view.skill_settings, dynamic=False))
            said += [verdict_sentence(report)] if report.verdict.rival else []
        return marked(view.dataset, said)

    return _card(view, "Whether to rely on the models", "/reliability", sentences)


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

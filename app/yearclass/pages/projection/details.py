"""The maximum reproductive rate."""

from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.models.scenarios.replacement import replacement_level, reproductive_rate
from yearclass.analyses.drivers import ricker_models
from yearclass.components import text
from yearclass.components.chart import chart_frame
from yearclass.components.controls import change_button, switch
from yearclass.components.exhibits import Words, exhibit
from yearclass.figures.fan import outlook_fan
from yearclass.figures.scenarios import rate_against_predictor
from yearclass.findings.outlook import OUTLOOK_TITLE, outlook_finding, outlook_table
from yearclass.findings.scenarios import CURRENT, extrapolation, replacement_finding
from yearclass.pages.outlook import results
from yearclass.pages.projection import fishery
from yearclass.pages.projection.scenarios import outcome_of
from yearclass.view.options import OPEN, RATE_AGAINST, SCENARIO
from yearclass.view.state import View


def outlook(view: View) -> list[Component]:
    """For links and agendas that open this page's forecast. The fold is otherwise hidden."""
    made = results.outlook(view)
    return [
        text.passage(outlook_finding(made)),
        chart_frame(outlook_fan(made, made.forecasts[0], log=view.log)),
        text.table(outlook_table(made), OUTLOOK_TITLE),
    ]


def rate(view: View) -> list[Component]:
    form: list[Component] = [
        html.P(
            "The rate is the lifetime spawners that each spawner leaves in a very small stock. Under 1, the stock "
            "cannot last. It comes from the papers' least-squares curve, in the conditions of its sliders, and from "
            "a schedule of survival, weight and maturity."
        )
    ]
    try:
        schedule = view.schedule
    except YearclassError as refusal:
        return [*form, text.message(str(refusal))]
    if schedule is None:
        opened = view.folds_text([*view.open_folds, "rate", fishery.SECTION])
        return [*form, change_button("Type a schedule", {OPEN.key: opened}, class_name="button")]
    models = ricker_models(view.dataset, view.ricker_settings)
    try:
        fit, outcome = models.average, outcome_of(models.average, view.get(SCENARIO))
    except YearclassError as refusal:
        return [*form, text.message(f"{CURRENT} has no rate. {refusal}")]
    code = (
        view.get(RATE_AGAINST)
        if view.get(RATE_AGAINST) in fit.predictors
        else next((code for code in models.importance if code in fit.predictors), None)
    )
    level = replacement_level(fit, schedule, outcome.conditions, code) if code else None
    now = reproductive_rate(fit, schedule, np.array([list(outcome.conditions.values())[1:]]))
    said, doubt = " ".join(replacement_finding(fit, now, code, level)), extrapolation(fit, outcome)
    parts = [
        *form,
        exhibit(html.P([html.B(said), f" {doubt}"], id="rate-finding"), Words("passage", [said, doubt])),
    ]
    if code and level:
        names = {other: view.dataset.column(other).name for other in fit.predictors}
        parts += [
            html.Div(
                ["Against ", switch(replace(view, options={RATE_AGAINST.key: code}), RATE_AGAINST, "Predictor", names)],
                className="actions",
            ),
            chart_frame(rate_against_predictor(fit, schedule, outcome.conditions, code, level)),
        ]
    return parts

"""The maximum reproductive rate."""

from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.models.scenarios.replacement import replacement_level, reproductive_rate
from yearclass.analyses.drivers import ricker_models
from yearclass.components import forms, text
from yearclass.components.chart import chart_frame
from yearclass.components.controls import switch
from yearclass.components.page import Reply
from yearclass.figures.fan import outlook_fan
from yearclass.figures.scenarios import rate_against_predictor
from yearclass.findings.outlook import outlook_finding, outlook_table
from yearclass.findings.scenarios import CURRENT, extrapolation, replacement_finding
from yearclass.pages.outlook import results
from yearclass.pages.projection.scenarios import outcome_of
from yearclass.view.options import CURRENCY, RATE_AGAINST, SCENARIO, SCHEDULE
from yearclass.view.state import View

_LABELS = {"survival": "Survival to the next age (0 to 1)", "weight": "Weight", "maturity": "Share mature (0 to 1)"}
_CURRENCIES = {
    "biomass": ("Both biomass, in one unit", "Weights may be in any unit, since only growth counts."),
    "numbers": ("Both numbers, in one unit", "Weights are not needed."),
    "other": (
        "In different units",
        "As the weight, give the spawners, in their unit, that one unit of recruits would make at each age "
        "if none died.",
    ),
}


def outlook(view: View) -> list[Component]:
    """For links and agendas that open this page's forecast. The fold is otherwise hidden."""
    made = results.outlook(view)
    return [
        text.passage(outlook_finding(made)),
        chart_frame(outlook_fan(made, made.forecasts[0], log=view.log)),
        text.table(outlook_table(made)),
    ]


def rate(view: View) -> list[Component]:
    age = view.dataset.info.recruit_age
    start = "the recruits' age" if age is None else f"age {age}"
    form = [
        html.P(
            "The rate is the lifetime spawners that each spawner leaves in a very small stock. Under 1, the "
            f"stock cannot last. Type a value for each age from {start} to the oldest, with commas between. "
            "The projection above then ages the year classes by it, and takes its survival to include today's fishing."
        ),
        html.Div(
            [
                "Recruits and spawners are ",
                switch(view, CURRENCY, "Units", {key: label for key, (label, _) in _CURRENCIES.items()}),
                html.Span(_CURRENCIES[view.get(CURRENCY)][1], className="help"),
            ],
            className="actions",
        ),
        forms.fields(
            "schedule",
            {label: view.options.get(SCHEDULE[name].key, "") for name, label in _LABELS.items()},
            "Work it out",
            "set-schedule",
        ),
    ]
    try:
        schedule = view.schedule
    except YearclassError as refusal:
        return [*form, text.message(str(refusal))]
    if schedule is None:
        return form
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
    parts = [
        *form,
        html.P(
            [html.B(" ".join(replacement_finding(fit, now, code, level))), f" {extrapolation(fit, outcome)}"],
            id="rate-finding",
        ),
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


def set_schedule(view: View, argument: str) -> Reply:
    parameters = forms.parameters(forms.texts(argument), {label: SCHEDULE[name] for name, label in _LABELS.items()})
    _ = replace(view, options={**view.options, **parameters}).schedule  # refuses one that cannot be used
    return Reply(parameters=parameters)

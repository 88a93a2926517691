"""One year class under chosen conditions: the sliders, the outcome, and the scenarios kept."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import RickerFit, YearclassError, predict_recruitment
from recruitment_core.common import wording
from recruitment_core.models.scenarios.outcomes import Outcome, observed_conditions, recent_conditions
from yearclass.analyses import jobs
from yearclass.analyses.drivers import ricker_models
from yearclass.analyses.reliability import awaited_report
from yearclass.components import forms, text
from yearclass.components.attributes import attributes
from yearclass.components.chart import chart_frame
from yearclass.components.controls import change_button, poll
from yearclass.components.exhibits import ONWARD, Words, exhibit, words_in
from yearclass.components.page import Reply
from yearclass.figures.scenarios import outcome_distributions
from yearclass.findings import scenarios as findings
from yearclass.findings.effects import round_step, step_through
from yearclass.findings.origin import marked
from yearclass.findings.reliability import verdict_sentence
from yearclass.findings.scenarios import BASELINE, CURRENT
from yearclass.view.options import LEVEL, SCENARIO, SCENARIOS
from yearclass.view.state import View
from yearclass.view.values import MOST_SCENARIOS, join_amounts, join_scenarios

_APART = (
    "This is the curve that the papers fit, averaged over the whole record. It knows nothing of recent runs of weak "
    "or strong years, so it is not a forecast and can be far from one. For what to expect, use the Outlook."
)

_BEYOND = 0.25
"""A slider reaches past the observed range by this share of it."""

_FARTHEST = 1e9
"""A range that reaches this many times the strongest year class comes of a slip of the keys."""


def draw(view: View) -> list[Component]:
    if view.dataset.info.roles.spawners is None:
        return [html.P("This curve needs spawners, and these data have none.")]
    models = ricker_models(view.dataset, view.ricker_settings)
    fit, level = models.average, chosen_level(view, models.average)
    baseline = predict_recruitment(fit)
    kept, refusals = _outcomes(fit, {CURRENT: view.get(SCENARIO), **view.get(SCENARIOS)})
    if mistyped := CURRENT not in kept:
        view = replace(view, options={**view.options, SCENARIO.key: ""})
    current = kept.pop(CURRENT, baseline)
    changed = current.conditions != baseline.conditions
    outcomes = {BASELINE: baseline, **({CURRENT: current} if changed else {}), **kept}

    years = recent_conditions(fit.sample)[1]
    recent = html.Span(f"“Recent” is {wording.extent(years) if years else 'the mean of all rows'}.")
    run, warning = findings.recent_run(fit, baseline, years), findings.extrapolation(fit, current)
    cautions = [
        _verdict(view),
        html.Mark(run, hidden=not run),
        html.Mark(warning, hidden=not warning, id="extrapolation"),
    ]
    sliders = html.Div(
        [
            _sliders(view, fit, current),
            *([change_button("Back to recent conditions", {SCENARIO.key: None})] if changed or mistyped else []),
        ]
    )
    return [
        html.P(_APART),
        *map(text.message, refusals),
        text.passage(findings.scenario_finding(fit, current, baseline, level)),
        exhibit(html.Div(cautions, className="cautions"), Words("point", list(map(words_in, cautions)))),
        text.origin(fit.sample, f"{len(models.table):,} models" if len(models.table) > 1 else "", 0, [recent]),
        html.Div(
            [sliders, chart_frame(outcome_distributions(fit, outcomes, level))], className="chart-row sliders-first"
        ),
        html.Div(
            [
                forms.fields(
                    "level", {view.dataset.recruits.titled("Level to pass"): level}, "Set the level", "set-level"
                ),
                forms.fields("scenario", {"Name for this scenario": ""}, "Keep it to compare", "keep-scenario"),
            ],
            className="actions",
        ),
        text.table(findings.scenarios_table(fit, outcomes, level), "One year class in each scenario, by least squares"),
        html.Ul([_kept_item(view, name) for name in view.get(SCENARIOS)], className="bullets"),
        text.cautions(models.notes, "slider-notes"),
    ]


def outcome_of(fit: RickerFit, values: dict[str, float]) -> Outcome:
    """A value for a predictor that is switched off waits in the link until it is on again."""
    codes = observed_conditions(fit.sample).columns
    with np.errstate(over="ignore", invalid="ignore"):
        outcome = predict_recruitment(fit, {code: value for code, value in values.items() if code in codes})
        in_reach = outcome.log_recruits.band().high[0] < math.log(_FARTHEST * fit.sample.recruits.max())
    if outcome.outside and not in_reach:
        raise YearclassError(
            f"It is too far outside the observed range of {findings.observed_ranges(fit, outcome)} to give a number. "
            "Check the value and its unit."
        )
    return outcome


def _outcomes(fit: RickerFit, named: dict[str, dict[str, float]]) -> tuple[dict[str, Outcome], list[str]]:
    """Those that can be worked out, and why each of the rest cannot."""
    found, refusals = {}, []
    for name, values in named.items():
        try:
            found[name] = outcome_of(fit, values)
        except YearclassError as refusal:
            refusals.append(f"{name} is not shown. {refusal}")
    return found, refusals


def chosen_level(view: View, fit: RickerFit) -> float:
    return view.get(LEVEL) or float(f"{np.median(fit.sample.recruits):.2g}")


def keep(view: View, argument: str) -> Reply:
    (name,) = forms.texts(argument).values()
    if not name or name in (BASELINE, CURRENT):
        raise YearclassError("Type a name of its own for the scenario first.")
    if name[:40] in view.get(SCENARIOS):
        raise YearclassError(f"Another scenario is called {name[:40]}. Type another name, or remove that one first.")
    kept = view.get(SCENARIOS) | {name[:40]: view.get(SCENARIO)}
    if len(kept) > MOST_SCENARIOS:
        raise YearclassError(f"Up to {MOST_SCENARIOS} scenarios can be compared. Remove one first.")
    return Reply(parameters={SCENARIOS.key: join_scenarios(kept)})


def set_level(view: View, argument: str) -> Reply:
    return Reply(parameters={LEVEL.key: next((f"{level:.12g}" for level in forms.amounts(argument).values()), None)})


def _verdict(view: View) -> Component:
    try:
        report, job = jobs.if_ready(
            lambda: awaited_report(view.dataset, replace(view.skill_settings, dynamic=False)), 0.2
        )
    except YearclassError as refusal:
        return html.Mark(f"The model's reliability cannot be tested. {refusal}")
    if report is None:
        return html.Span(["The model's reliability has not been tested yet.", poll(active=not (job and job.stopped))])
    sentence: list[str | Component] = [
        *marked(view.dataset, [verdict_sentence(report)]),
        " ",
        *(
            html.Button(label, className=f"text-button {ONWARD}", **attributes(data_page=path))
            for label, path in (("See the test", "/reliability"), ("See the outlook", "/forecast"))
        ),
    ]
    return html.Span(sentence, id="verdict") if report.verdict.grade == "better" else html.Mark(sentence, id="verdict")


def _sliders(view: View, fit: RickerFit, current: Outcome) -> Component:
    """assets/view.js writes a changed value into the URL parameter, beside those that `data-values` holds."""
    observed = observed_conditions(fit.sample)
    rows = [
        _slider(view, code, observed[code], value, positive=index == 0)
        for index, (code, value) in enumerate(current.conditions.items())
    ]
    return html.Div(
        rows, className="sliders", **attributes(data_sliders=SCENARIO.key, data_values=json.dumps(view.get(SCENARIO)))
    )


def _slider(view: View, code: str, seen: pd.Series, value: float, *, positive: bool) -> Component:
    column, span = view.dataset.column(code), seen.max() - seen.min()
    step = round_step(span / 150)
    step = step_through(value, step) if code in view.get(SCENARIO) else step
    low, high = min(seen.min() - _BEYOND * span, value), max(seen.max() + _BEYOND * span, value)
    # A quantity that has never changed sign does not slide past zero.
    low = max(low, min(step if positive else 0, value)) if seen.min() >= 0 else low
    high = min(high, max(0, value)) if seen.max() <= 0 else high
    least = float(f"{math.floor(low / step + 1e-9) * step or (step if positive else 0):.12g}")
    most = float(f"{math.ceil(high / step) * step:.12g}")
    shown = f"{value:.12g}" if code in view.get(SCENARIO) else wording.round_number(value, 4).replace("−", "-")
    box = dcc.Input(id={"amount": code}, name=code, value=shown, type="text")
    slider = dcc.Input(id={"slider": code}, name=code, value=value, type="range", step=step, min=least, max=most)
    spoken = html.Span(f"Slide {column.name}", className="unseen")
    return html.Div([html.Label([column.label, box]), html.Label([spoken, slider])], className="slider")


def _kept_item(view: View, name: str) -> Component:
    kept = view.get(SCENARIOS)
    others = join_scenarios({other: values for other, values in kept.items() if other != name})
    buttons = [
        change_button(
            "Set the sliders to it", {SCENARIO.key: join_amounts(kept[name])}, aria_label=f"Set the sliders to {name}"
        ),
        change_button("Remove", {SCENARIOS.key: others}, aria_label=f"Remove {name}"),
    ]
    return html.Li([f"{name}: ", buttons[0], " · ", buttons[1]])

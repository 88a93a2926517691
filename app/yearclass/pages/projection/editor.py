"""Add, move and remove the options, which live in the link."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import Dataset, Projection, YearclassError
from recruitment_core.common import wording
from recruitment_core.models.projection.options import (
    HARVEST,
    LONGEST_NAME,
    STOCKING,
    Adjustment,
    Option,
    parse_changes,
    parse_options,
)
from recruitment_core.models.projection.plans import Step, make_plan, subject_of
from recruitment_core.models.projection.timeline import Timeline, gather
from yearclass.components import forms
from yearclass.components.attributes import attributes
from yearclass.components.controls import change_button, switch
from yearclass.components.page import Reply
from yearclass.findings.assumptions import step_text
from yearclass.findings.effects import round_step, step_through
from yearclass.view.options import ADULT_SURVIVAL, CHOICES, HARVEST_RATE, HORIZON, LIMIT, PRODUCTIVITY, Parameter
from yearclass.view.state import View
from yearclass.view.values import join_options

PRESENT_RATE, SURVIVAL = "Present harvest rate", "Adult survival without fishing"
_SUBJECT, _AMOUNT, _YEARS, _NAME, _TRIGGER = "Change", "By how much", "Over years", "Name", "Cut below spawners"
_HORIZON = "Years ahead"
_AGAIN = "*"
"""Tells apart two options that a slider has made the same."""

_HELP = (
    "Type a share, as in -25%, or an amount, as in +10. For harvest, type the new rate, as in 20%; it can be cut in "
    "proportion when spawners are below a level. A name already in use adds the change to that option."
)


def sliders(view: View, projection: Projection) -> Component:
    """A slider for each change. With no options, any comparison that suggests itself."""
    timeline, plans = projection._draws.timeline, {future.plan.name: future.plan for future in projection._futures}
    rows: list[Component] = []
    for place, option in enumerate(view.get(CHOICES)):
        if option.name in plans:
            head = html.Div([html.B(option.name), remove_button(view, option)], className="actions")
            moved = [_slider(timeline, place, index, step) for index, step in enumerate(plans[option.name].steps)]
            rows.append(html.Div([head, *moved], className="option"))
    return html.Div(rows or _first_comparison(view), className="options")


def remove_button(view: View, option: Option) -> Component:
    others = join_options(other for other in view.get(CHOICES) if other != option)
    return change_button("Remove", {CHOICES.key: others}, aria_label=f"Remove {option.name}")


def form(view: View) -> list[Component]:
    """assets/forms.css shows the last boxes only for harvest."""
    subjects = {code: view.dataset.column(code).label for code in view.predictors}
    subjects |= {STOCKING: view.dataset.recruits.titled("Stocked recruits"), HARVEST: "Harvest rate"}
    boxes = dict.fromkeys((_AMOUNT, _YEARS, _NAME, _TRIGGER), "")
    boxes |= {PRESENT_RATE: view.options.get(HARVEST_RATE.key, ""), SURVIVAL: view.options.get(ADULT_SURVIVAL.key, "")}
    fields = forms.fields("option", boxes, "Add the option", "add-option", first=forms.menu(_SUBJECT, subjects))
    return [fields, html.P(_HELP, className="help")]


def terms(view: View) -> Component:
    """What all the options are judged on."""
    boxes = {label: view.options.get(option.key, "") for label, option in _terms(view).items()}
    boxes[_HORIZON] = str(view.get(HORIZON))
    labels = {"returns": "Returns to its long-term level", "persists": "Stays as in recent years"}
    productivity = html.Div(["Productivity", switch(view, PRODUCTIVITY, "Productivity", labels)], className="menu")
    return html.Div([forms.fields("terms", boxes, "Set", "set-terms"), productivity], className="fields")


def set_terms(view: View, argument: str) -> Reply:
    return Reply(parameters=forms.parameters(forms.texts(argument), _terms(view)))


def add(view: View, argument: str) -> Reply:
    typed = forms.texts(argument)
    if not typed[_AMOUNT]:
        raise YearclassError(f"{_AMOUNT}: type a share, as in -25%, or an amount, as in +10.")
    if ":" in typed[_NAME]:
        raise YearclassError("A name cannot hold a colon. Leave it out.")
    harvest = typed[_SUBJECT] == HARVEST
    parameters = forms.parameters(typed, {PRESENT_RATE: HARVEST_RATE, SURVIVAL: ADULT_SURVIVAL}) if harvest else {}
    over = f" over {typed[_YEARS]}" if typed[_YEARS] not in ("", "0") else ""
    below = f" below {typed[_TRIGGER]}" if harvest and typed[_TRIGGER] else ""
    changes = parse_changes(f"{typed[_SUBJECT]}={typed[_AMOUNT]}{over}{below}")

    options = {option.name: option for option in view.get(CHOICES)}
    name = typed[_NAME] or _usual_name(view.dataset, changes[0])
    before = options.get(name, Option(name)).changes
    kept = [change for change in before if subject_of(change, view.dataset) != typed[_SUBJECT]]
    options[name] = Option(name, (*kept, *changes))
    return _saved(replace(view, options={**view.options, **parameters}), options.values(), options[name], parameters)


def move(view: View, argument: str) -> Reply:
    """An option that is called by its change is renamed with it."""
    (place, index), value = json.loads(argument)
    options = list(view.get(CHOICES))
    if place >= len(options) or index >= len(options[place].changes):
        return Reply()
    name, changes = options[place].name, list(options[place].changes)
    named_by_change = name.removesuffix(_AGAIN) == _usual_name(view.dataset, changes[index])
    signed = changes[index].signed or subject_of(changes[index], view.dataset) not in (HARVEST, STOCKING)
    changes[index] = replace(changes[index], amount=float(value), signed=signed)
    renamed = _usual_name(view.dataset, changes[index])
    renamed += _AGAIN * (renamed != name and renamed in [option.name for option in options])
    options[place] = Option(renamed if named_by_change else name, tuple(changes))
    return replace(_saved(view, options, options[place], {}), refresh=False)


def _saved(view: View, options: Iterable[Option], changed: Option, parameters: Mapping[str, str]) -> Reply:
    """Refuses what cannot be used, so that the link stays as it was."""
    checked, settings = parse_options(option.text for option in options), view.projection_settings
    make_plan(changed, gather(view.dataset, settings), settings.life)
    return Reply(parameters={**parameters, CHOICES.key: join_options(checked)})


def _terms(view: View) -> dict[str, Parameter[Any]]:
    return {view.dataset.spawners.titled("Your own limit"): LIMIT, _HORIZON: HORIZON}


def _usual_name(dataset: Dataset, change: Adjustment) -> str:
    subject = subject_of(change, dataset)
    name = {STOCKING: "Stocking", HARVEST: "Harvest"}.get(subject) or dataset.column(subject).name.replace(":", "")
    amount = re.sub(r"over \d+", r"\g<0> years", change.text.partition("=")[2]).replace("-", "−")
    if subject == STOCKING:
        number, space, rest = amount.partition(" ")
        amount = dataset.recruits.amount(number).replace(":", "") + space + rest
    elif subject == HARVEST and not change.signed:
        amount = f"at {amount}"
    amount = amount[: LONGEST_NAME - 10].strip()
    room = LONGEST_NAME - len(f" {amount}{_AGAIN}")
    return f"{name if len(name) <= room else name[: room - 1] + '…'} {amount}"


def _first_comparison(view: View) -> list[Component]:
    for code in (code for code in view.predictors if "predation" in view.dataset.column(code).name.casefold()):
        changes = [Adjustment(code, share, percent=True) for share in (-25, -50)]
        options = join_options(Option(_usual_name(view.dataset, change), (change,)) for change in changes)
        label = "Compare a quarter less predation, and a half less"
        return [change_button(label, {CHOICES.key: options}, class_name="button primary")]
    return [html.P("Add an option below, to compare it with going on as now.", className="help")]


def _slider(timeline: Timeline, place: int, index: int, step: Step) -> Component:
    """assets/view.js hands its value to `move`."""
    change, said = step.change, wording.capitalised(step_text(timeline, step))
    if change.subject == HARVEST and not change.signed:
        low, high = 0.0, 90 if change.percent else 0.9
    elif change.percent:
        low, high = -100, 100
    elif change.subject == STOCKING:
        low, high = 0, float(np.quantile(timeline.sample.recruits, 0.9))
    else:
        high = float(np.ptp(timeline.sample.conditions[:, timeline.sample.predictors.index(change.subject)]))
        low = -high
    notch = step_through(change.amount, round_step((high - low) / 50))
    low, high = min(low, change.amount), max(high, change.amount)
    slider = dcc.Input(
        id={"option": place, "change": index},
        value=change.amount,
        type="range",
        step=notch,
        min=float(f"{np.floor(low / notch + 1e-9) * notch:.12g}"),
        max=float(f"{np.ceil(high / notch - 1e-9) * notch:.12g}"),
    )
    return html.Label(
        [html.Span(said), slider], **attributes(data_slide="move-option", data_argument=json.dumps([place, index]))
    )

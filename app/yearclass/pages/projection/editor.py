"""The form that adds an option to the link, and the terms that all options are judged on."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from recruitment_core import Column, YearclassError
from recruitment_core.data.tables.cells import quoted
from recruitment_core.data.tables.measures import factor_between
from recruitment_core.models.projection.options import (
    HARVEST,
    LONGEST_NAME,
    QUOTA,
    STOCKING,
    SUBJECTS,
    Adjustment,
    Option,
    parse_amount,
    parse_options,
)
from recruitment_core.models.projection.plans import make_plan, measured_by, subject_of, todays_harvest
from recruitment_core.models.projection.timeline import Timeline, gather
from yearclass.components import forms
from yearclass.components.attributes import attributes
from yearclass.components.controls import switch
from yearclass.components.page import Reply
from yearclass.findings.fishery import unused_stocking
from yearclass.findings.sentences import rough
from yearclass.pages.projection.fishery import LABELS
from yearclass.view.options import CHOICES, FISHERY, HORIZON, LIMIT, PRODUCTIVITY, Parameter
from yearclass.view.state import View
from yearclass.view.values import join_options

_SUBJECT, _AMOUNT, _YEARS, _NAME, _TRIGGER = "Change", "Amount or change", "Over years", "Name", "Cut below spawners"
_ASKED = {LABELS[part]: FISHERY[part] for part in ("harvest_rate", "adult_survival", "harvest")}
_HORIZON = "Years ahead"
AGAIN = "*"
"""Tells apart two options that would be called the same."""

_PHASED = "“Over years” phases it in. A name already in use adds the change to that option."
_CUT = "It can be cut in proportion when spawners are below a level."


def form(view: View, timeline: Timeline) -> list[Component]:
    """It asks for what the stock does not know. assets/forms.css shows the boxes and the help of the chosen change."""
    life = timeline.life
    subjects = {code: view.dataset.column(code).label for code in view.predictors}
    subjects |= {
        STOCKING: timeline.stocking_column.titled("Stocking"),
        QUOTA: timeline.harvest_column.titled("Quota") if life.per_spawner or life.harvest else "Quota",
        HARVEST: "Harvest rate",
    }
    lacking = (
        life.harvest_rate is None,
        not (life.adult_survival is not None or life.schedule),
        not (life.per_spawner or life.harvest),
    )
    boxes = dict.fromkeys((_AMOUNT, _YEARS, _NAME, _TRIGGER, *compress(_ASKED, lacking)), "")
    fields = forms.fields("option", boxes, "Add the option", "add-option", first=forms.menu(_SUBJECT, subjects))
    helps = [
        html.P(f"{_how_to_type(subject, timeline)} {_PHASED}", className="help", **attributes(data_subject=subject))
        for subject in ("", *SUBJECTS)
    ]
    return [fields, *helps]


def terms(view: View, timeline: Timeline) -> Component:
    """What all the options are judged on."""
    boxes = {label: view.options.get(option.key, "") for label, option in _terms(view).items()}
    fields = forms.fields("terms", boxes, "Set", "set-terms", placeholders={_HORIZON: str(timeline.horizon)})
    title = "Productivity and predictors" if view.predictors else "Productivity"
    labels = {"returns": "Back to the long-term level", "persists": "As in recent years"}
    return html.Div(
        [fields, html.Div([title, switch(view, PRODUCTIVITY, title, labels)], className="menu")], className="fields"
    )


def set_terms(view: View, argument: str) -> Reply:
    typed, (limit, _) = forms.texts(argument), _terms(view)
    level = _spawners_in(typed, limit, view.dataset.spawners)
    typed |= {limit: "" if level is None else f"{level:.12g}", _HORIZON: _without_years(typed[_HORIZON])}
    return Reply(parameters=forms.parameters(typed, _terms(view)))


def add(view: View, argument: str) -> Reply:
    typed = forms.texts(argument)
    if ":" in typed[_NAME]:
        raise YearclassError("A name cannot hold a colon. Leave it out.")
    is_fishing = typed[_SUBJECT] in (HARVEST, QUOTA)
    asked = {label: option for label, option in _ASKED.items() if is_fishing and typed.get(label)}
    parameters = forms.parameters(typed, asked)
    view = replace(view, options={**view.options, **parameters})
    timeline = gather(view.dataset, view.projection_settings)
    change = _typed_change(typed, timeline)

    _refuse_below_zero(change, timeline)
    options = {option.name: option for option in view.get(CHOICES)}
    name = typed[_NAME] or usual_name(timeline, change)
    while not typed[_NAME] and name in options and options[name].changes != (change,):  # a name that was cut short
        name = name.rstrip(AGAIN)[: LONGEST_NAME - name.count(AGAIN) - 1] + AGAIN * (name.count(AGAIN) + 1)
    before = options.get(name, Option(name)).changes
    kept = [other for other in before if subject_of(other, view.dataset) != typed[_SUBJECT]]
    options[name] = Option(name, (*kept, change))
    return saved(timeline, options.values(), options[name], parameters)


def _typed_change(typed: Mapping[str, str], timeline: Timeline) -> Adjustment:
    subject, amount = typed[_SUBJECT], typed[_AMOUNT]
    if subject == STOCKING and amount.casefold() in ("end", "stop", "none"):
        amount = "-100%"
    if (change := parse_amount(subject, amount)) is None:
        unread = f"{quoted(amount)} cannot be read" if amount else "The box is empty"
        raise YearclassError(f"{_AMOUNT}: {unread}. {_how_to_type(subject, timeline)}")
    if subject == STOCKING and timeline.life.is_stocked and not (change.signed or change.percent):
        doubt = f"{quoted(amount)} could be the new stocking or an addition to it"
        raise YearclassError(f"{_AMOUNT}: {doubt}. {_how_to_type(subject, timeline)}")
    years = _without_years(typed[_YEARS]) or "1"
    if not re.fullmatch(r"[0-9]{1,2}", years):
        raise YearclassError(f"{_YEARS}: type a whole number from 1 to 99, or nothing for at once.")
    trigger = _spawners_in(typed, _TRIGGER, timeline.dataset.spawners) if subject in (HARVEST, QUOTA) else None
    return replace(change, years=max(int(years), 1), trigger=trigger)


def _without_years(text: str) -> str:
    return re.sub(r"(?<=\d) *(years?|yrs?)$", "", text, flags=re.IGNORECASE)


def _spawners_in(typed: Mapping[str, str], label: str, spawners: Column) -> float | None:
    """In their own unit, from a box that may name that or another. None if it is empty."""
    if not typed[label]:
        return None
    level = parse_amount("", typed[label])
    factor = level and factor_between(level.unit or spawners.unit, spawners.unit)
    if not (level and factor) or level.percent or level.amount <= 0:
        raise YearclassError(
            f"{label}: type a level of spawners above zero, as in {spawners.amount('30')}, or nothing."
        )
    return level.amount * factor


def _refuse_below_zero(change: Adjustment, timeline: Timeline) -> None:
    """For a predictor that has never been negative."""
    codes = timeline.sample.predictors
    if change.subject in codes and timeline.sample.conditions[:, codes.index(change.subject)].min() >= 0:
        (step,) = make_plan(Option(usual_name(timeline, change), (change,)), timeline).steps
        if step.after < 0 <= step.before:
            column = timeline.dataset.column(change.subject)
            most = column.amount(rough(step.before))
            raise YearclassError(f"{column.name} would be below zero. It can fall by about {most} at most.")


def _how_to_type(subject: str, timeline: Timeline) -> str:
    life = timeline.life
    if subject == QUOTA:
        if not life.can_set_quota:
            needs = (
                "" if life.per_spawner else " These spawners are only an index, so it is scaled from today's harvest."
            )
            return f"Type the yearly harvest, as in 400,000.{needs} {_CUT}"
        now = timeline.harvest_column.amount(rough(todays_harvest(timeline)))
        return f"Type the yearly harvest, or a change from today's {now}, as in -25%. {_CUT}"
    if subject == HARVEST:
        return f"Type the new rate, as in 20%, or a change in it, as in -25%. {_CUT}"
    if subject != STOCKING:
        return "Type a share, as in -25%, or an amount, as in +10."
    example = timeline.stocking_column.amount(rough(most_stocked(timeline) / 4))
    if life.is_stocked:
        return f"Type a share, as in -50%, or an amount to add, as in +{example}. To end it, type -100%."
    cut = unused_stocking(timeline) or "No stocking is on record to cut."
    return f"Type the recruits to add to each year class, as in {example}. {cut}"


def most_stocked(timeline: Timeline) -> float:
    """As far as a slider adds."""
    usual = timeline.stocking.max() if timeline.life.stocking else np.quantile(timeline.sample.recruits, 0.9)
    return float(usual or 1)


def saved(timeline: Timeline, options: Iterable[Option], changed: Option, parameters: Mapping[str, str]) -> Reply:
    """Refuses what cannot be used, so that the link stays as it was."""
    checked = parse_options(option.text for option in options)
    make_plan(changed, timeline)
    return Reply(parameters={**parameters, CHOICES.key: join_options(checked)})


def _terms(view: View) -> dict[str, Parameter[Any]]:
    return {view.dataset.spawners.titled("Your own limit"): LIMIT, _HORIZON: HORIZON}


def usual_name(timeline: Timeline, change: Adjustment) -> str:
    subject = subject_of(change, timeline.dataset)
    column = measured_by(subject, timeline)
    name = {STOCKING: "Stocking", HARVEST: "Harvest", QUOTA: "Quota"}.get(subject) or column.name.replace(":", "")
    amount = f"{change.amount:{'+' * change.signed}z,.12g}".replace("-", "−")
    if change.percent or change.unit:
        amount += "%" if change.percent else f" {change.unit}"
    elif subject in (STOCKING, QUOTA):
        amount = column.amount(amount).replace(":", "")
    if subject == STOCKING and change.percent and change.amount == -100:
        amount = "ended"
    elif subject == HARVEST and not change.signed:
        amount = f"at {amount}"
    amount += (f", phased over {change.years} years" if subject == QUOTA else f" over {change.years} years") * (
        change.years > 1
    )
    amount += f", cut below {change.trigger:,.12g}" if change.trigger else ""
    amount = textwrap.shorten(amount, LONGEST_NAME - 2 - min(len(name), 8), placeholder="…")
    room = LONGEST_NAME - len(f" {amount}{AGAIN}")
    return f"{name if len(name) <= room else name[: room - 1] + '…'} {amount}"

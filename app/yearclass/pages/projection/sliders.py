"""The options beside their table: a slider for each change, and a button to remove each option."""

import json
import math
from dataclasses import replace

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import Projection
from recruitment_core.common import wording
from recruitment_core.models.projection.options import (
    HARVEST,
    QUOTA,
    STOCKING,
    SUBJECTS,
    Adjustment,
    Option,
)
from recruitment_core.models.projection.plans import Step, subject_of, todays_harvest
from recruitment_core.models.projection.timeline import Timeline, gather
from yearclass.components.attributes import attributes
from yearclass.components.controls import change_button
from yearclass.components.page import Reply
from yearclass.findings.effects import round_step, step_through
from yearclass.findings.options import step_text
from yearclass.pages.projection.editor import AGAIN, most_stocked, saved, usual_name
from yearclass.view.options import CHOICES
from yearclass.view.state import View
from yearclass.view.values import join_options


def draw(view: View, projection: Projection) -> Component:
    """A slider for each change. With no options, any comparison that suggests itself."""
    timeline, plans = projection._draws.timeline, {future.plan.name: future.plan for future in projection._futures}
    rows: list[Component] = []
    for place, option in enumerate(view.get(CHOICES)):
        if option.name in plans:
            moved = [
                _slider(timeline, option, place, index, step) for index, step in enumerate(plans[option.name].steps)
            ]
            rows.append(html.Div([*(moved or [html.B(option.name)]), remove_button(view, option)], className="option"))
    return html.Div(rows or _first_comparison(timeline), className="options")


def remove_button(view: View, option: Option) -> Component:
    others = join_options(other for other in view.get(CHOICES) if other != option)
    return change_button("Remove", {CHOICES.key: others}, aria_label=f"Remove {option.name}")


def move(view: View, argument: str) -> Reply:
    """An option that is called by its change is renamed with it."""
    (place, index), value = json.loads(argument)
    options = list(view.get(CHOICES))
    if place >= len(options) or index >= len(options[place].changes):
        return Reply()
    name, changes = options[place].name, list(options[place].changes)
    timeline = gather(view.dataset, view.projection_settings)
    named_by_change = name.removesuffix(AGAIN) == usual_name(timeline, changes[index])
    subject = subject_of(changes[index], view.dataset)
    signed = changes[index].signed or subject not in SUBJECTS or (changes[index].percent and subject != HARVEST)
    changes[index] = replace(changes[index], amount=float(value), signed=signed, unit="")
    renamed = usual_name(timeline, changes[index])
    renamed += AGAIN * (renamed != name and renamed in [option.name for option in options])
    options[place] = Option(renamed if named_by_change else name, tuple(changes))
    return replace(saved(timeline, options, options[place], {}), refresh=False)


def _first_comparison(timeline: Timeline) -> list[Component]:
    names = {code: timeline.dataset.column(code).name.casefold() for code in timeline.sample.predictors}
    predation = next((code for code, name in names.items() if "predation" in name), None)
    today = float(f"{todays_harvest(timeline):.2g}") if timeline.life.can_set_quota else 0
    if predation:
        label = "Compare a quarter less predation, and a half less"
        changes = [Adjustment(predation, share, percent=True) for share in (-25, -50)]
    elif timeline.stocking[-1]:
        label = "Compare half the stocking, and none"
        changes = [Adjustment(STOCKING, share, percent=True) for share in (-50, -100)]
    elif today:
        label = "Compare quotas: today's harvest, and half"
        changes = [Adjustment(QUOTA, amount, signed=False) for amount in (today, today / 2)]
    else:
        return [html.P("Add an option below, to compare it with going on as now.", className="help")]
    options = join_options(Option(usual_name(timeline, change), (change,)) for change in changes)
    return [change_button(label, {CHOICES.key: options}, class_name="button primary")]


def _slider(timeline: Timeline, option: Option, place: int, index: int, step: Step) -> Component:
    """assets/view.js hands its value to `move`. An option's name leads its first change, unless it only repeats it."""
    change, said = step.change, wording.capitalised(step_text(timeline, step))
    if change.subject == HARVEST and not change.signed:
        low, high = 0.0, 90 if change.percent else 0.9
    elif change.percent:
        low, high = -100, 100
    elif change.subject == STOCKING:
        low, high = -step.before * change.signed, most_stocked(timeline)
    elif change.subject == QUOTA:
        low = -step.before * change.signed
        high = low + max(4 * step.before, timeline.spawners[timeline.start - 1] * (timeline.life.per_spawner or 0) / 2)
    else:
        high = float(np.ptp(timeline.sample.conditions[:, timeline.sample.predictors.index(change.subject)]))
        low = -high
    notch = step_through(change.amount, round_step((high - low) / 50))
    low, high = min(math.ceil(low / notch - 1e-9) * notch, change.amount), max(high, change.amount)
    slider = dcc.Input(
        id={"option": place, "change": index},
        value=change.amount,
        type="range",
        step=notch,
        min=float(f"{np.floor(low / notch + 1e-9) * notch:.12g}"),
        max=float(f"{np.ceil(high / notch - 1e-9) * notch:.12g}"),
    )
    is_named = option.changes[1:] or option.name.removesuffix(AGAIN) != usual_name(timeline, option.changes[0])
    words: list[str | Component] = [html.B(f"{option.name}: "), said] if is_named and not index else [said]
    return html.Label(
        [html.Span(words), slider], **attributes(data_slide="move-option", data_argument=json.dumps([place, index]))
    )

"""The fold where an editor keeps a stock's objectives, its reference period and the comment."""

import json
from collections.abc import Callable, Mapping

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import ABSENT, MAY_WRITE, SavedMeanwhileError
from recruitment_core.data.datasets.objectives import LONGEST_TEXT, Objective
from recruitment_core.data.importing import objectives as changes
from recruitment_core.data.importing.saving import Proposal, Stored, open_stored
from recruitment_core.data.tables.cells import quoted
from yearclass.components import forms, text
from yearclass.components.controls import edit_button
from yearclass.components.page import Edit, Offer, Reply
from yearclass.findings.objectives import objectives_table
from yearclass.pages.overview.answer import status_of
from yearclass.view.state import View

_NAME, _ON, _AT_LEAST, _YEARS, _SOURCE, _PLACE = "Name", "On", "At least", "Years in the mean", "Source", "Holds for"
_FIRST, _LAST, _COMMENT, _WAS = "First year", "Last year", "Comment", "was"

Typed = Mapping[str, str]


def draw(view: View) -> list[Component]:
    if not view.dataset.years:
        return [html.P("An objective is judged on the newest counts, and these data have no years.")]
    info, found = view.dataset.info, status_of(view)
    table = text.table(objectives_table(found)) if found.objectives else html.P("This stock has no objectives yet.")
    period = wording.extent(info.reference_period) if info.reference_period else "all the years chosen, and so move"
    meaning = html.P(f"“Weak”, “strong”, “low” and “high” come from {period}.")
    if not MAY_WRITE.get() or view.version is not None:
        return [table, meaning]
    seen, (first, last) = store.stamp_of(view.dataset), info.reference_period or (None, None)
    own = [one for one in info.objectives if one.unit in (None, view.unit)]
    comment = {_COMMENT: info.comment.text if info.comment else None}
    copy = "This data set comes with Yearclass, so a change is saved to a copy of it."
    return [
        table,
        html.P(copy, className="help", hidden=not store.is_bundled(view.dataset.id)),
        *(_objective_form(view, f"objective-{number}", one, seen) for number, one in enumerate(own)),
        html.H3("Add an objective"),
        _objective_form(view, "objective", None, seen),
        html.H3("Reference period"),
        meaning,
        _form("reference", {_FIRST: first, _LAST: last}, _button("Save the period", "set-reference", seen)),
        html.P("Empty both boxes to use all the years.", className="help"),
        html.H3("Comment"),
        _form(
            "comment",
            comment,
            _button("Save the comment", "set-comment", seen),
        ),
        html.P(f"Up to {LONGEST_TEXT} characters. It is dated today, and goes into briefings.", className="help"),
    ]


def _objective_form(view: View, name: str, old: Objective | None, seen: str) -> Component:
    dataset = view.dataset
    series = {"recruits": dataset.recruits.label, "spawners": dataset.spawners.label}
    kinds = {kind: label for kind, label in series.items() if getattr(dataset.info.roles, kind)}
    menus = [forms.menu(_ON, _starting_with(old.of if old else None, kinds))]
    if view.unit and dataset.units[1:]:
        places = {view.unit: f"{view.unit} alone", "": "Each spatial unit"}
        menus.append(forms.menu(_PLACE, _starting_with(old.unit or "" if old else None, places)))
    if old is None:
        boxes: dict[str, str | float | None] = {_NAME: None, _AT_LEAST: None, _YEARS: 1, _SOURCE: None}
        return _form(name, boxes, _button("Add", "set-objective", seen), first=menus)
    boxes = {_NAME: old.name, _AT_LEAST: old.at_least, _YEARS: old.years, _SOURCE: old.source}
    was = dcc.Input(name=_WAS, type="hidden", value=json.dumps([old.name, old.unit]))
    remove = edit_button("Remove", "remove-objective", seen=seen, aria_label=f"Remove {old.name}")
    return _form(name, boxes, _button("Save", "set-objective", seen), remove, html.Div(was, hidden=True), first=menus)


def _starting_with(value: str | None, choices: dict[str, str]) -> dict[str, str]:
    """A menu shows its first choice."""
    return ({value: choices[value]} if value in choices and value is not None else {}) | choices


def _button(label: str, action: str, seen: str) -> Component:
    return edit_button(label, action, seen=seen, class_name="button")


def _form(
    name: str, boxes: Mapping[str, str | float | None], *extras: Component, first: list[Component] | None = None
) -> Component:
    return forms.fields(name, boxes, "", "", *extras, first=html.Div(first, className="menus") if first else None)


def _set_objective(stored: Stored, typed: Typed) -> Proposal:
    if (threshold := forms.number(typed, _AT_LEAST)) is None:
        raise YearclassError("An objective needs its threshold. Type one under “At least”.")
    years = _whole(typed, _YEARS)
    return changes.set_objective(
        stored,
        typed[_NAME],
        typed[_ON],
        threshold,
        years=1 if years is None else years,
        source=typed[_SOURCE],
        unit=typed.get(_PLACE) or None,
        replacing=tuple(json.loads(typed[_WAS])) if _WAS in typed else None,
    )


def _set_reference(stored: Stored, typed: Typed) -> Proposal:
    first, last = _whole(typed, _FIRST), _whole(typed, _LAST)
    if first is not None and last is not None:
        return changes.set_reference_period(stored, (first, last))
    if first is not last:
        raise YearclassError("A reference period needs its first and its last year. Give both, or neither.")
    return changes.set_reference_period(stored, None)


def _whole(typed: Typed, label: str) -> int | None:
    if (value := forms.number(typed, label)) is not None and value % 1:
        raise YearclassError(f"{label}: {quoted(typed[label])} is not a whole number. Type one.")
    return None if value is None else int(value)


def _action(name: str, change: Callable[[Stored, Typed], Proposal]) -> Edit:
    """After a colleague's save the form is drawn again, so the notice holds what was typed."""

    def run(view: View, argument: str) -> Reply:
        try:
            stored = open_stored(view.linked_id, view.seen)
            proposal = change(stored, forms.texts(argument))
            saved = proposal.save()
        except SavedMeanwhileError as refusal:
            if (latest := store.Place(view.linked_id).stamp()) == ABSENT:
                raise
            return Reply(str(refusal), failed=True, offer=Offer("Make my change as well", name, argument, latest))
        if saved is stored.dataset:
            return Reply("Nothing changed, so no new version was saved.", refresh=False)
        copy = f" It is in your copy, {saved.id}." * (saved.id != stored.dataset.id)
        return Reply(
            f"{proposal.summary}.{copy}", {"data": saved.id, "open": "objectives"} if copy else {"data": saved.id}
        )

    return Edit(run)


_CHANGES: dict[str, Callable[[Stored, Typed], Proposal]] = {
    "set-objective": _set_objective,
    "remove-objective": lambda stored, typed: changes.remove_objective(stored, *json.loads(typed[_WAS])),
    "set-reference": _set_reference,
    "set-comment": lambda stored, typed: changes.set_comment(stored, typed[_COMMENT]),
}
ACTIONS = {name: _action(name, change) for name, change in _CHANGES.items()}

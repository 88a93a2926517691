"""The fold where an editor keeps a stock's objectives, its reference period and the comment.

It is one form with one Save, so that saving a part cannot clear what was typed in another. Only the parts that differ
from what was drawn are changed, so a colleague's changes to the others stay.
"""

import json
from collections.abc import Mapping

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import MAY_WRITE, SavedMeanwhileError
from recruitment_core.data.datasets.objectives import LONGEST_TEXT, Objective, holding_for
from recruitment_core.data.importing.objectives import Amended
from recruitment_core.data.importing.saving import open_stored
from recruitment_core.data.tables.cells import quoted
from yearclass.components import forms, text
from yearclass.components.attributes import attributes
from yearclass.components.controls import edit_button
from yearclass.components.page import Reply, offer_again, saved_notice
from yearclass.findings.objectives import objectives_table
from yearclass.pages.overview.answer import status_of
from yearclass.view.options import OPEN
from yearclass.view.state import View

SECTION, SAVE = "objectives", "save-objectives"

_ON, _PLACE, _NAME, _AT_LEAST, _YEARS, _SOURCE = "On", "Holds for", "Name", "At least", "Years in the mean", "Source"
_KEEP, _FIRST, _LAST, _COMMENT = "Keep or remove", "First year", "Last year", "Comment"
_NEW, _PERIOD, _WORDS, _DRAWN = "new", "period", "comment", "drawn"

Boxes = Mapping[str, str]
"""The text of each box in a part of the form, by its label."""


def draw(view: View) -> list[Component]:
    if not view.dataset.years:
        return [html.P("An objective is judged on the newest counts, and these data have no years.")]
    info, found = view.dataset.info, status_of(view)
    table = (
        text.table(objectives_table(found), "The objectives")
        if found.objectives
        else html.P("This stock has no objectives yet.")
    )
    period = wording.extent(info.reference_period) if info.reference_period else "all the years chosen, and so move"
    meaning = f"“Weak”, “strong”, “low” and “high” come from {period}."
    if not MAY_WRITE.get() or view.version is not None:
        return [table, html.P(meaning)]

    first, last = map(str, info.reference_period or ("", ""))
    stored = {str(number): _boxes(view, one) for number, one in enumerate(holding_for(info.objectives, view.unit))}
    parts = stored | {
        _NEW: _boxes(view, None),
        _PERIOD: {_FIRST: first, _LAST: last},
        _WORDS: {_COMMENT: found.comment.text if found.comment else ""},
    }
    several = len(view.dataset.units) > 1
    copy = "This data set comes with Yearclass, so changes are saved to a copy of it."
    save = edit_button("Save", SAVE, seen=store.stamp_of(view.dataset), class_name="button primary")
    form = [
        *(_row(view, part, boxes) for part, boxes in stored.items()),
        html.H3("Add an objective"),
        _row(view, _NEW, parts[_NEW]),
        html.H3("Reference period" + ", for every spatial unit" * several),
        _row(view, _PERIOD, parts[_PERIOD]),
        html.P(f"{meaning} Empty both boxes to use all the years.", className="help"),
        html.H3("Comment" + f" on {view.unit}" * several),
        _row(view, _WORDS, parts[_WORDS]),
        html.P(
            f"Up to {LONGEST_TEXT} characters. It is dated when it changes, and goes into briefings.", className="help"
        ),
        html.Div([save, copy * store.is_bundled(view.dataset.id)], className="fields"),
        html.Div(dcc.Input(name=_DRAWN, type="hidden", value=json.dumps(parts)), hidden=True),
    ]
    return [table, html.Div(form, **attributes(data_form=""))]


def save(view: View, argument: str) -> Reply:
    """After a colleague's save the form is drawn again, so the notice holds what was typed."""
    try:
        stored = open_stored(view.linked_id, view.seen)
        proposal = _amended(Amended(stored.dataset), forms.texts(argument), view.unit).proposal(stored)
        saved = proposal.save()
    except SavedMeanwhileError as refusal:
        return offer_again(refusal, view, "Make my changes as well", SAVE, argument)
    notice = saved_notice(proposal.summary, stored.dataset, saved)
    if saved is stored.dataset:
        return Reply(notice, refresh=False)
    return Reply(notice, {"data": saved.id, OPEN.key: SECTION})


def _boxes(view: View, old: Objective | None) -> dict[str, str]:
    place = {_PLACE: (old.unit if old else view.unit) or ""} if view.dataset.units[1:] or (old and old.unit) else {}
    if old is None:
        return {_ON: "recruits", **place, _NAME: "", _AT_LEAST: "", _YEARS: "1", _SOURCE: ""}
    terms = {_NAME: old.name, _AT_LEAST: f"{old.at_least:.12g}", _YEARS: str(old.years), _SOURCE: old.source}
    return {_ON: old.of, **place, **terms, _KEEP: "keep"}


def _row(view: View, part: str, boxes: Boxes) -> Component:
    dataset = view.dataset
    series = {"recruits": dataset.recruits.label, "spawners": dataset.spawners.label}
    menus = {
        _ON: {
            kind: label for kind, label in series.items() if getattr(dataset.info.roles, kind) or kind == boxes.get(_ON)
        },
        _PLACE: {view.unit or "": f"{view.unit} alone", "": "Each spatial unit"},
        _KEEP: {"keep": "Keep", "remove": "Remove"},
    }
    fields = [
        forms.menu(label, {value: menus[label][value]} | menus[label], name=f"{part}/{label}")
        if label in menus
        else dmc.TextInput(name=f"{part}/{label}", label=label, value=value)
        for label, value in boxes.items()
    ]
    return html.Div(fields, id=f"objectives-{part}", className="fields")


def _amended(amended: Amended, typed: Boxes, unit: str | None) -> Amended:
    for part, drawn in json.loads(typed[_DRAWN]).items():
        boxes = {label: typed[f"{part}/{label}"] for label in drawn}
        if boxes == drawn or (part == _NEW and not any(boxes[label] for label in (_NAME, _AT_LEAST, _SOURCE))):
            continue
        if part == _PERIOD:
            amended = amended.with_reference_period(_period(boxes))
        elif part == _WORDS:
            amended = amended.with_comment(boxes[_COMMENT], unit)
        else:
            amended = _with_objective(
                amended, boxes, None if part == _NEW else (drawn[_NAME], drawn.get(_PLACE) or None)
            )
    return amended


def _with_objective(amended: Amended, boxes: Boxes, old: tuple[str, str | None] | None) -> Amended:
    if old and boxes[_KEEP] == "remove":
        return amended.without_objective(*old)
    threshold, years = forms.number(boxes, _AT_LEAST), _whole(boxes, _YEARS)
    if threshold is None:
        raise YearclassError("An objective needs its threshold. Type one under “At least”.")
    return amended.with_objective(
        boxes[_NAME],
        boxes[_ON],
        threshold,
        years=1 if years is None else years,
        source=boxes[_SOURCE],
        unit=boxes.get(_PLACE) or None,
        replacing=old,
    )


def _period(boxes: Boxes) -> tuple[int, int] | None:
    first, last = _whole(boxes, _FIRST), _whole(boxes, _LAST)
    if first is not None and last is not None:
        return first, last
    if first is not last:
        raise YearclassError("A reference period needs its first and its last year. Give both, or neither.")
    return None


def _whole(boxes: Boxes, label: str) -> int | None:
    if (value := forms.number(boxes, label)) is not None and value % 1:
        raise YearclassError(f"{label}: {quoted(boxes[label])} is not a whole number. Type one.")
    return None if value is None else int(value)

"""The form's callbacks: describe the kind, draw its fields for a file, preview, and save."""

import json
from contextlib import suppress
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.data.importing.recipes import STRENGTH, Build
from recruitment_core.data.indices.kinds import KINDS
from yearclass.components import forms
from yearclass.components.page import Reply
from yearclass.findings.origin import stock_name
from yearclass.pages.data import subject
from yearclass.pages.data.build import result
from yearclass.pages.data.build.answers import BuildAnswers
from yearclass.pages.data.build.form import BOXES, NEW, field, kind_fields, parts_for
from yearclass.pages.data.records import Form, columns_in, sheets_of
from yearclass.pages.data.wizard import handing, uploads
from yearclass.runtime.settings import address
from yearclass.view.changes import afresh
from yearclass.view.links import parse_query

_OF_ONE_FILE = {"read_as": "", "unit_of": "", "where": "", "decimal": None, "dates": None}


def register(app: Dash) -> None:
    def form(of_file: type[Input | State], others: type[Input | State]) -> Form:
        own = {"kind": of_file("build-kind", "value"), "subject": others(subject.SUBJECT, "data")}
        return BOXES.states(of_file, others) | own

    app.callback(Output("build-about", "children"), Output("build-template", "href"), Input("build-kind", "value"))(
        _describe
    )
    app.callback(
        output={
            "kind": Output("build-kind", "value"),
            "parts": Output(field("part"), "data"),
            "part": Output(field("part"), "value"),
            "hide_lag": Output("build-lag", "hidden"),
            "order": Output("build-placing", "style"),
            "placed": Output("build-placed", "data"),
        },
        inputs={
            "kind": Input("build-kind", "value"),
            "chosen": Input(subject.SUBJECT, "data"),
            "part": State(field("part"), "value"),
            "placed": State("build-placed", "data"),
            "search": State("url", "search"),
            "handed": State(subject.HANDED, "data"),
        },
    )(_list_parts)
    app.callback(
        output={
            "fields": Output("build-fields", "children"),
            "sheets": Output("build-sheet", "data"),
            "sheet": Output("build-sheet", "value"),
            "hide": Output("build-body", "hidden"),
            "hide_tows": Output("build-tows-box", "hidden"),
        },
        inputs={
            "form": form(Input, State),
            "_tows": Input("build-tows-name", "children"),
            "listed": Input(field("tows_sheet"), "value"),
        },
    )(_draw_fields)
    BOXES.register(app)
    app.callback(
        output={
            "preview": Output("build-preview", "children"),
            "status": Output("build-status", "children"),
            "disabled": Output("build-save", "disabled"),
            "look": Output("build-body", "className"),
            "hide_stock": Output("build-stock", "hidden"),
            "digest": Output("build-save", "value"),
            "hints": {key: Output(field(key), "placeholder") for key in result.HINTED},
            "found": {part: Output({"build": ALL, "group": "column"}, part) for part in result.LOOKS},
        },
        inputs={"form": form(State, Input), "_again": Input(subject.PREVIEW_AGAIN, "data")},
    )(_preview)
    subject.on_save(app, "build", form(State, State), _save)


def _describe(chosen: str) -> tuple[str, str]:
    return KINDS[chosen].about, address(f"/download/data/{chosen}-template.csv")


def _list_parts(
    kind: str, chosen: subject.Subject | None, part: str, placed: str | None, search: str, handed: uploads.Upload | None
) -> dict[str, Any]:
    """`placed` is the data set that the part was chosen for. A link that names none starts a new one.

    Catch at age seldom needs an answer but its stock's name, so that comes first.
    """
    if chosen is None:
        raise PreventUpdate
    if handed:
        handing.take(handed)
    parts = parts_for(STRENGTH if handed else kind)
    at_age, usual = bool(handed) or kind == STRENGTH, next(iter(parts))
    if chosen["id"] != placed:
        now = NEW if handed or "data" not in parse_query(search) else usual
    else:
        now = part if part in parts else usual
    return {
        "kind": STRENGTH if handed else no_update,
        "parts": forms.choices(parts),
        "part": no_update if now == part else now,
        "hide_lag": at_age,
        "order": {"order": -at_age},
        "placed": chosen["id"],
    }


def _drawn_for(form: Form) -> str:
    return json.dumps([form["kind"], form["upload"]], sort_keys=True)


def _answers(form: Form) -> BuildAnswers:
    # Boxes that were drawn for another file are about to go, and their slow preview could arrive after the right one.
    if form["upload"] is None or BOXES.values("drawn").get("for") != _drawn_for(form):
        raise PreventUpdate
    return BuildAnswers(form["kind"], form["subject"], BOXES.answers(form))


def _draw_fields(form: Form, _tows: object, listed: str | None) -> dict[str, Any]:
    """`listed` is the sheet of the list of tows, whose columns may be chosen too."""
    if form["upload"] is None:
        raise PreventUpdate
    kind, changed = KINDS[form["kind"]], list(ctx.triggered_prop_ids.values())
    sheet, header_row = None if "import-upload" in changed else form["sheet"], forms.whole(form["header_row"])
    names: list[str] = []
    sheets: list[Any] = []
    likely: dict[str, list[str]] = {}
    with suppress(YearclassError):  # the preview meets the same fault, and shows it
        file = uploads.fetch(form["upload"])
        sheets = sheets_of(file, header_row, kind)
        recipe = Build(index=form["kind"], sheet=sheet, header_row=header_row)
        names, likely = columns_in(file, recipe, form["tows"], listed)
    same_table = all(cause in ("build-tows-name", field("tows_sheet")) for cause in changed)
    held = {
        "column": BOXES.values("column") if same_table else {},
        "setting": {} if "build-kind" in changed else BOXES.values("setting"),
    }
    if "import-upload" in changed:  # an answer about one file says nothing of the next
        held["setting"].pop("only_species", None)
        for key, empty in _OF_ONE_FILE.items():
            set_props(field(key), {"value": empty})
    return {
        "fields": [
            *kind_fields(kind, names, likely, held),
            html.Data(id=field("for", "drawn"), value=_drawn_for(form), hidden=True),
        ],
        "sheets": sheets,
        "sheet": sheet,
        "hide": False,
        "hide_tows": "catch" not in kind.roles,
    }


def _preview(form: Form, _again: object) -> dict[str, Any]:
    return result.outputs(_answers(form))


def _save(form: Form, previewed: str) -> Reply:
    answers = _answers(form)
    stored = answers.stored()
    series = answers.series(stored)
    saved = answers.placed(series, stored).save(previewed)
    notice = f"Saved {answers.what(series)} in {stock_name(saved)} ({saved.id}). Give next year's file to Update."
    return Reply(notice, afresh(saved.id), "/data")

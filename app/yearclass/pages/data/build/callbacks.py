"""The form's callbacks: describe the kind, draw its fields for a file, take a list of tows, preview, and save."""

import json
from contextlib import suppress
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.rebuilding import families
from recruitment_core.data.importing.recipes import COUNTS, STRENGTH, Build
from recruitment_core.data.indices.kinds import KINDS
from recruitment_core.data.records.columns import likely_columns, records_table
from recruitment_core.data.records.recipe import EVERY_SHEET
from recruitment_core.data.tables.reading import find_tables
from yearclass.components import forms
from yearclass.components.page import Reply
from yearclass.findings.origin import stock_name
from yearclass.pages.data import subject
from yearclass.pages.data.build import result
from yearclass.pages.data.build.answers import BuildAnswers, kind_of
from yearclass.pages.data.build.form import (
    KEEP,
    NEW,
    NEWER,
    field,
    kind_fields,
    kind_options,
    newer_fields,
    newer_label,
    parts_for,
)
from yearclass.pages.data.build.stored import fill_form
from yearclass.pages.data.wizard import uploads
from yearclass.runtime.settings import address
from yearclass.view.changes import afresh

Form = dict[str, Any]

_OF_ONE_FILE = {"read_as": "", "unit_of": "", "where": "", "decimal": None, "dates": None}


def register(app: Dash) -> None:
    def form(of_file: type[Input | State], others: type[Input | State]) -> Form:
        return {
            "kind": of_file("build-kind", "value"),
            "upload": of_file("import-upload", "data"),
            "sheet": of_file("build-sheet", "value"),
            "header_row": of_file("build-header", "value"),
            "fields": others({"build": ALL, "group": ALL}, "value"),
            "tows": others("build-tows", "data"),
            "subject": others(subject.SUBJECT, "data"),
        }

    app.callback(Output("build-about", "children"), Output("build-template", "href"), Input("build-kind", "value"))(
        _describe
    )
    app.callback(
        Output("build-kind", "data"),
        Input(subject.SUBJECT, "data"),
        Input("build-kind", "id"),
        State(subject.HANDED, "data"),
    )(_list_kinds)
    app.callback(
        Output(field("part"), "data"),
        Output(field("part"), "value"),
        Output("build-lag", "hidden"),
        Output("build-placing", "style"),
        Input("build-kind", "value"),
        State(field("part"), "value"),
        prevent_initial_call=True,
    )(_list_parts)
    app.callback(
        output={
            "fields": Output("build-fields", "children"),
            "sheets": Output("build-sheet", "data"),
            "sheet": Output("build-sheet", "value"),
            "hide": Output("build-body", "hidden"),
            "hide_tows": Output("build-tows-box", "hidden"),
            "hide_placing": Output("build-placing", "hidden"),
        },
        inputs={
            "form": form(Input, State),
            "_tows": Input("build-tows-name", "children"),
            "listed": Input(field("tows_sheet"), "value"),
        },
    )(_draw_fields)
    app.callback(
        Output("build-tows", "data"),
        Output("build-tows-name", "children"),
        Output("build-tows-file", "contents"),
        Output(field("tows_sheet"), "data"),
        Output(field("tows_sheet"), "value"),
        Input("build-tows-file", "contents"),
        Input("import-upload", "data"),
        State("build-tows-file", "filename"),
        prevent_initial_call=True,
    )(_receive_tows)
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


def _describe(chosen: str) -> tuple[str, Any]:
    if chosen not in KINDS:
        return "Runs the stored recipes on a file of the new years, or of all. You see the changes first.", no_update
    return KINDS[chosen].about, address(f"/download/data/{chosen}-template.csv")


def _list_kinds(chosen: subject.Subject | None, _drawn: str, handed: dict[str, Any] | None) -> list[dict[str, str]]:
    if chosen is None:
        raise PreventUpdate
    newer = {}
    with suppress(YearclassError):  # the list of stored series shows the fault
        stored = saving.open_stored(chosen["id"])
        codes = (next(iter(family)) for family in families(stored.dataset, stored.sources))
        newer = {
            code: newer_label(stored.dataset, code) for code in (*codes, *[COUNTS] * bool(stored.dataset.info.at_age))
        }
    if handed:
        set_props(subject.HANDED, {"data": None})
        set_props(field("part"), {"value": NEW if handed["new"] else KEEP})
        fill_form(NEWER + COUNTS if COUNTS in newer and not handed["new"] else STRENGTH, handed["upload"])
    return kind_options(newer)


def _list_parts(chosen: str, part: str) -> tuple[Any, ...]:
    """Catch at age seldom needs an answer but its stock's name, so that comes first."""
    parts, at_age = parts_for(chosen), chosen == STRENGTH
    return forms.choices(parts), no_update if part in parts else next(iter(parts)), at_age, {"order": -at_age}


def _values(group: str) -> dict[str, Any]:
    items = ctx.args_grouping["form"]["fields"]
    return {item["id"]["build"]: item.get("value") for item in items if item["id"]["group"] == group}


def _drawn_for(form: Form) -> str:
    return json.dumps([form["kind"], form["upload"]], sort_keys=True)


def _answers(form: Form) -> BuildAnswers:
    # Boxes that were drawn for another file are about to go, and their slow preview could arrive after the right one.
    if form["upload"] is None or _values("drawn").get("for") != _drawn_for(form):
        raise PreventUpdate
    return BuildAnswers(
        form["kind"],
        form["subject"],
        form["upload"],
        form["tows"],
        form["sheet"],
        forms.whole(form["header_row"]),
        *map(_values, ("fixed", "column", "setting")),
    )


def _draw_fields(form: Form, _tows: object, listed: str | None) -> dict[str, Any]:
    """`listed` is the sheet of the list of tows, whose columns may be chosen too."""
    if form["upload"] is None:
        raise PreventUpdate
    try:
        kind = kind_of(form["kind"], form["subject"]["id"])
    except YearclassError:
        raise PreventUpdate from None
    changed, newer = list(ctx.triggered_prop_ids.values()), form["kind"].startswith(NEWER)
    sheet, header_row = None if "import-upload" in changed else form["sheet"], forms.whole(form["header_row"])
    names: list[str] = []
    sheets: list[Any] = []
    likely: dict[str, list[str]] = {}
    with suppress(YearclassError):  # the preview meets the same fault, and shows it
        file = uploads.fetch(form["upload"])
        sheets = [table.sheet for table in find_tables(file, header_row) if table.sheet]
        if not newer:
            table = records_table(file, Build(index=form["kind"], sheet=sheet, header_row=header_row))
            names, likely = list(table.columns), likely_columns(table, kind, {})
            if form["tows"] or listed:
                lists = find_tables(uploads.fetch(form["tows"]) if form["tows"] else file, None)
                names += [name for one in lists if listed in (None, one.sheet) for name in one.columns]
    same_table = all(cause in ("build-tows-name", field("tows_sheet")) for cause in changed)
    held = {
        "column": _values("column") if same_table else {},
        "setting": {} if "build-kind" in changed else _values("setting"),
    }
    if "import-upload" in changed:  # an answer about one file says nothing of the next
        held["setting"].pop("only_species", None)
        for key, empty in _OF_ONE_FILE.items():
            set_props(field(key), {"value": empty})
    return {
        "fields": [
            *(newer_fields(kind) if newer else kind_fields(kind, names, likely, held)),
            html.Data(id=field("for", "drawn"), value=_drawn_for(form), hidden=True),
        ],
        "sheets": sheets
        + [{"value": EVERY_SHEET, "label": "Every sheet"}] * (kind.layout == "ages" and len(sheets) > 1),
        "sheet": sheet,
        "hide": False,
        "hide_tows": "catch" not in kind.roles,
        "hide_placing": newer,
    }


def _receive_tows(contents: str | None, records: uploads.Upload, name: str | None) -> tuple[Any, ...]:
    """New records forget the list, and offer their own workbook's sheets for it."""
    chosen = ctx.triggered_id == "build-tows-file"
    if chosen and not contents:
        raise PreventUpdate
    try:
        file = forms.received(name, contents or "") if chosen else uploads.fetch(records)
        sheets = [table.sheet for table in find_tables(file, None) if table.sheet]
        return uploads.keep(file) if chosen else None, file.name if chosen else "", None, sheets, None
    except YearclassError as fault:
        return None, str(fault) if chosen else "", None, [], None


def _preview(form: Form, _again: object) -> dict[str, Any]:
    return result.outputs(_answers(form))


def _save(form: Form, previewed: str) -> Reply:
    answers = _answers(form)
    if (stored := answers.stored()) and answers.is_newer:
        saved = (proposal := answers.rebuilt(stored)).save(previewed)
        notice = " ".join([f"Read {answers.file.name}.", *proposal.changes.sentences])
    else:
        series = answers.series(stored)
        saved = answers.placed(series, stored).save(previewed)
        notice = (
            f"Saved {answers.what(series)} in {stock_name(saved)} ({saved.id}), with its recipe for next year's file."
        )
    return Reply(notice, afresh(saved.id), "/data")

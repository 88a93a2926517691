"""The form's callbacks: receive a file, guess its columns, list the labels, preview, and save."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError, load_dataset
from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.changes import compare_versions
from recruitment_core.data.importing import saving
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import SourceFile
from yearclass.components import forms, text
from yearclass.components.page import Reply
from yearclass.findings.origin import stock_name
from yearclass.pages.data.wizard import preview, question, reading, uploads
from yearclass.pages.data.wizard.answers import COLUMNS, DETAILS, ERRORS, FIELDS, Answers
from yearclass.pages.data.wizard.form import ASKING, FORM, field_id, label_rows
from yearclass.view.changes import afresh
from yearclass.view.links import parse_query, read_view

_LABELS = {"label": ALL, "code": ALL}
_MOST_LABELS = 30
_EMPTY: dict[str, Any] = (
    dict.fromkeys(FIELDS, "")
    | dict.fromkeys(("sheet", "decimal", "year", "recruits", "unit", "rows", *ERRORS))
    | {"stock": [], "predictors": [], "keep_years": "keep"}
)


def register(app: Dash) -> None:
    def form_values(*triggers: str, labels: bool = False) -> dict[str, Any]:
        """The whole form, of which the file, the data set and `triggers` start the callback."""
        return {
            "task": State("import-task", "data"),
            "target": Input("import-target", "data"),
            "upload": Input("import-upload", "data"),
            "seen": State("import-seen", "data"),
            "values": {key: (Input if key in triggers else State)(field_id(key), "value") for key in FIELDS},
            "labels": (Input if labels else State)(_LABELS, "value"),
        }

    app.callback(
        Output("import-intro", "children"),
        Output("import-target", "data"),
        Input("url", "search"),
        State("import-task", "data"),
        State("import-target", "data"),
    )(_name_target)
    app.callback(
        Output("import-upload", "data"),
        Output("import-fault", "children"),
        Output("import-file", "contents"),
        Output("import-file-name", "children"),
        Input("import-file", "contents"),
        Input("import-pasted", "value"),
        State("import-file", "filename"),
        prevent_initial_call=True,
    )(_receive)
    app.callback(
        output={
            "values": {key: Output(field_id(key), "value") for key in FIELDS},
            "options": {key: Output(field_id(key), "data") for key in (*COLUMNS, "sheet")},
            "seen": Output("import-seen", "data"),
            "hide_body": Output("import-body", "hidden"),
            "hide_sheets": Output("import-sheets", "hidden"),
        },
        inputs={"form": form_values("sheet", "header_row")},
    )(_guess)
    app.callback(Output("import-labels", "children"), inputs={"form": form_values(*set(FIELDS) - set(DETAILS))})(
        _list_labels
    )
    app.callback(
        output=[
            Output("import-preview", "children"),
            Output("import-status", "children"),
            Output("import-save", "disabled"),
            Output("import-options", "open"),
            Output("import-lag-box", "hidden"),
            Output("import-body", "className"),
        ],
        inputs={"form": form_values(*FIELDS, labels=True), "look": State("import-body", "className")},
    )(_preview)
    as_states = {key: _as_state(value) for key, value in form_values().items()}
    app.callback(
        output=[Output("view-change", "data", allow_duplicate=True)],
        inputs={"clicks": Input("import-save", "n_clicks"), "form": as_states},
        prevent_initial_call=True,
    )(_save)


def _as_state(dependency: Any) -> Any:
    return dependency if isinstance(dependency, dict) else State(dependency.component_id, dependency.component_property)


def _answers(values: dict[str, Any]) -> Answers:
    labels: dict[str, dict[str, str]] = {}
    for item in ctx.args_grouping["form"]["labels"]:
        labels.setdefault(item["id"]["code"], {})[item["id"]["label"]] = item.get("value") or ""
    answers = Answers(values["task"], values["target"], values["upload"], values["values"], labels, values["seen"])
    if answers.upload is None and answers.task != "edit":
        raise PreventUpdate
    return answers


def _name_target(search: str, task: str, named: str | None) -> tuple[Any, Any]:
    dataset = read_view(parse_query(search))[0].dataset
    if task == "add":
        return "Nothing is saved until you have seen the result and pressed Save.", no_update
    kept = (
        "It comes with Yearclass, so the result is saved as a copy."
        if store.is_bundled(dataset.id)
        else "The present version is kept."
    )
    return [
        "This changes ",
        html.B(f"{stock_name(dataset)} ({dataset.id})"),
        f". {kept}",
    ], no_update if named == dataset.id else dataset.id


def _receive(contents: str | None, pasted: str | None, name: str | None) -> tuple[Any, Any, None, Any]:
    """The upload is emptied, or choosing the same file again would change nothing and do nothing."""
    try:
        if ctx.triggered_id == "import-file" and contents:
            file = forms.received(name, contents)
        elif ctx.triggered_id == "import-pasted" and pasted and pasted.strip():
            file = SourceFile("pasted cells", pasted.encode(errors="replace"))
        else:
            raise PreventUpdate
        return uploads.keep(file), None, None, html.B(f"File: {file.name}. ")
    except YearclassError as fault:
        return no_update, text.message(str(fault)), None, no_update


def _has_new_data() -> bool:
    return not {"import-upload", "import-target"}.isdisjoint(ctx.triggered_prop_ids.values())


def _guess(form: dict[str, Any]) -> dict[str, Any]:
    answers = _answers(form)
    if answers.task != "add" and (answers.seen is None or _has_new_data()):
        answers = replace(answers, seen=load_dataset(answers.dataset_id).checksum)
    values: dict[str, Any] = {}
    names: list[str] = []
    sheets: list[str] = []
    if answers.task == "edit":
        info = load_dataset(answers.dataset_id).info
        values = {key: "" if getattr(info, key) is None else getattr(info, key) for key in DETAILS}
    else:
        if "import-upload" in ctx.triggered_prop_ids.values():  # answers about the last file do not hold for this one
            values = {key: _EMPTY[key] for key in FIELDS if key not in DETAILS}
        values |= {key: _EMPTY[key] for key in COLUMNS}
        answers = replace(answers, values={**answers.values, **values, "read_as": ""})
        with suppress(YearclassError):  # the preview meets the same fault, and shows it
            sheets = [table.sheet for table in find_tables(answers.file, answers.header_row)]
            table, guesses = answers.first_values()
            names = list(table.columns)
            values |= {key: guess for key, guess in guesses.items() if key != "read_as" or guess} | {
                "sheet": table.sheet or None
            }
    return {
        "values": dict.fromkeys(FIELDS, no_update) | values,
        "options": dict.fromkeys(COLUMNS, names) | {"sheet": list(filter(None, sheets))},
        "seen": answers.seen,
        "hide_body": False,
        "hide_sheets": len(sheets) < 2,
    }


def _list_labels(form: dict[str, Any]) -> Any:
    answers = _answers(form)
    new_data = _has_new_data()
    try:
        stored = answers.stored()
        dataset = replace(answers, labels={}).draft(stored).dataset
    except YearclassError:
        return [] if new_data else no_update
    roles = dataset.info.roles
    codes = [code for code in (roles.recruits, roles.spawners, *dataset.predictors) if code]
    if stored and answers.task == "join":
        codes = [code for code in codes if code not in stored.dataset.table]
    codes = codes[:_MOST_LABELS]
    if codes == list(answers.labels) and not new_data:
        return no_update
    return label_rows(dataset, codes, {} if new_data else answers.labels)


def _preview(form: dict[str, Any], look: str) -> list[Any]:
    """A new file's questions come alone, one by one. Once the form has been seen, it stays."""
    answers = _answers(form)
    hide_lag = answers.task != "join" and answers.values["rows"] != "calendar"
    try:
        stored = answers.stored()
        draft = answers.draft(stored)
    except YearclassError as fault:
        asked = question.draw(fault, _asking(answers)) if isinstance(fault, Question) else None
        look = ASKING if asked is not None and (look == ASKING or _has_new_data()) else FORM
        shown = reading.refusal(fault) if asked is None else asked
        return [shown, "", True, reading.is_folded_away(fault) or no_update, hide_lag, look]
    lacking = answers.lacking()
    status = f"Before saving, {wording.listed(lacking)}." if lacking else "Check the pairs below, then save."
    return [
        preview.draw(draft, stored, can_leave_out=answers.task in ("add", "update")),
        status,
        bool(lacking),
        no_update,
        hide_lag,
        FORM,
    ]


def _asking(answers: Answers) -> question.Asking:
    fields, values = {key: field_id(key) for key in FIELDS}, answers.values
    return question.Asking("import-body", fields, answers.file, values["sheet"], answers.header_row, values["read_as"])


def _save(clicks: int | None, form: dict[str, Any]) -> list[dict[str, Any]]:
    if not clicks:
        raise PreventUpdate
    answers = _answers(form)
    try:
        if lacking := answers.lacking():
            raise YearclassError(f"Before saving, {wording.listed(lacking)}.")
        stored = answers.stored()
        draft = answers.draft(stored)
        if stored is None:
            saved = saving.save_new(draft)
        else:
            verb = {"update": "Updated from", "join": "Joined"}.get(answers.task)
            saved = saving.save_change(draft, stored, f"{verb} {answers.file.name}" if verb else "Edited names")
    except YearclassError as fault:
        return [asdict(Reply(str(fault), failed=True))]
    notice = f"Saved {stock_name(saved)} as {saved.id}."
    if stored:
        changes = compare_versions(stored.dataset, saved).sentences if answers.task != "edit" else []
        notice = (
            "Nothing changed, so no new version was saved." if saved is stored.dataset else " ".join([notice, *changes])
        )
    return [
        asdict(
            Reply(
                notice,
                afresh(saved.id),
                "/drivers" if saved.info.roles.spawners else "/change" if saved.years else "/data",
            )
        )
    ]

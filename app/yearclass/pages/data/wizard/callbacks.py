"""The form's callbacks: receive a file, guess its columns, list the labels, preview, and save."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from recruitment_core import Dataset, YearclassError, load_dataset
from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.data.datasets import store
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable
from yearclass.components import forms, text
from yearclass.components.page import Reply
from yearclass.findings.origin import stock_name
from yearclass.pages.data import subject
from yearclass.pages.data.wizard import handing, preview, question, reading, uploads
from yearclass.pages.data.wizard.answers import COLUMNS, DETAILS, ERRORS, FIELDS, SHAPING, Answers
from yearclass.pages.data.wizard.form import ASKING, FORM, PURPOSE, TABLE, field_id, label_rows, labels_of
from yearclass.view.changes import afresh

_LABELS = {"label": ALL, "code": ALL}
_MOST_LABELS = 30
_EMPTY: dict[str, Any] = (
    dict.fromkeys(FIELDS, "")
    | dict.fromkeys(("sheet", "decimal", "year", "recruits", "unit", "rows", "spread", "repeated", "absent", *ERRORS))
    | {"stock": [], "predictors": [], "keep_years": "keep", "doubtful": "keep"}
)


def register(app: Dash) -> None:
    def form_values(*triggers: str, labels: bool = False) -> dict[str, Any]:
        """The whole form, of which the file, the data set and `triggers` start the callback."""
        return {
            "task": State("import-task", "data"),
            "subject": Input(subject.SUBJECT, "data"),
            "upload": Input("import-upload", "data"),
            "purpose": Input(PURPOSE, "value", allow_optional=True),
            "values": {key: (Input if key in triggers else State)(field_id(key), "value") for key in FIELDS},
            "labels": (Input if labels else State)(_LABELS, "value"),
        }

    app.callback(Output("import-intro", "children"), Input(subject.SUBJECT, "data"), State("import-task", "data"))(
        _intro
    )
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
            "options": {key: Output(field_id(key), "data") for key in (*COLUMNS, "sheet", "spread")},
            "hide_body": Output("import-body", "hidden"),
            "hide_sheets": Output("import-sheets", "hidden"),
        },
        inputs={"form": form_values("sheet", "header_row", "where", "spread", "repeated")},
    )(_guess)
    app.callback(Output("import-labels", "children"), inputs={"form": form_values(*set(FIELDS) - set(DETAILS))})(
        _list_labels
    )
    app.callback(
        output=[
            Output("import-preview", "children"),
            Output("import-status", "children"),
            Output("import-save", "disabled"),
            Output("import-save", "value"),
            Output("import-options", "open"),
            Output("import-shaping", "open"),
            Output("import-lag-box", "hidden"),
            Output("import-body", "className"),
        ],
        inputs={
            "form": form_values(*FIELDS, labels=True),
            "look": State("import-body", "className"),
            "_again": Input(subject.PREVIEW_AGAIN, "data"),
        },
    )(_preview)
    as_states = {key: _as_state(value) for key, value in form_values().items()}
    subject.on_save(app, "import", as_states, _save)
    handing.register(app)


def _as_state(dependency: Any) -> Any:
    if isinstance(dependency, dict):
        return dependency
    return State(dependency.component_id, dependency.component_property, allow_optional=dependency.allow_optional)


def _answers(values: dict[str, Any]) -> Answers:
    labels: dict[str, dict[str, str]] = {}
    for item in ctx.args_grouping["form"]["labels"]:
        labels.setdefault(item["id"]["code"], {})[item["id"]["label"]] = item.get("value") or ""
    answers = Answers(values["task"], values["subject"], values["upload"], values["values"], labels)
    if answers.subject is None or (answers.upload is None and answers.task != "edit"):
        raise PreventUpdate
    if answers.task == "update" and values["purpose"] != TABLE:
        raise PreventUpdate
    return answers


def _intro(chosen: subject.Subject | None, task: str) -> Any:
    if chosen is None or task == "add":
        return "Nothing is saved until you have seen the result and pressed Save."
    try:
        dataset = load_dataset(chosen["id"])
    except YearclassError as fault:
        return f"There is nothing to change. {fault}"
    kept = (
        "It comes with Yearclass, so the result is saved as a copy."
        if store.is_bundled(dataset.id)
        else "The present version is kept."
    )
    name = html.B(f"{stock_name(dataset)} ({dataset.id})")
    if task != "update":
        return ["This changes ", name, f". {kept}"]
    if dataset.info.survey:
        return [name, " is from a survey, whose newer file updates all its stocks together."]
    return ["Give the new years, or all of them, for ", name, f". {kept}"]


def _receive(contents: str | None, pasted: str | None, name: str | None) -> tuple[Any, Any, None, Any]:
    """The upload is emptied, or choosing the same file again would change nothing and do nothing."""
    try:
        if ctx.triggered_id == "import-file" and contents:
            file = forms.received(name, contents)
        elif ctx.triggered_id == "import-pasted" and pasted and pasted.strip():
            file = SourceFile("pasted cells", pasted.encode(errors="replace"))
        else:
            raise PreventUpdate
        return uploads.keep(file), None, None, uploads.label(file.name)
    except YearclassError as fault:
        return no_update, text.message(str(fault)), None, no_update


def _has_new_file() -> bool:
    return any(cause in ("import-upload", PURPOSE) for cause in ctx.triggered_prop_ids.values())


def _has_new_data() -> bool:
    return _has_new_file() or subject.SUBJECT in ctx.triggered_prop_ids.values()


def _left_behind(answers: Answers) -> Dataset | None:
    """If the user has just gone on from a colleague's version. What they typed is kept, and the rest is that one's."""
    return subject.left_behind(answers.subject) if _has_new_data() and not _has_new_file() else None


def _details_of(dataset: Dataset) -> dict[str, Any]:
    return {key: "" if (value := getattr(dataset.info, key)) is None else value for key in DETAILS}


def _guess(form: dict[str, Any]) -> dict[str, Any]:
    answers = _answers(form)
    if (before := _left_behind(answers)) and answers.task != "edit":
        raise PreventUpdate
    values: dict[str, Any] = {}
    names: list[str] = []
    sheets: list[str] = []
    labels: list[str] = []
    if answers.task == "edit":
        with suppress(YearclassError):  # the preview shows the fault
            values = _details_of(subject.opened(answers.subject).dataset)
        if before:
            values = {key: value for key, value in values.items() if answers.values[key] == _details_of(before)[key]}
    else:
        if _has_new_file():  # answers about the last file do not hold for this one
            values = {key: _EMPTY[key] for key in FIELDS if key not in DETAILS}
        changed = [key for key in SHAPING if field_id(key) in ctx.triggered_prop_ids.values()]
        if reshaping := bool(changed) and not _has_new_data():
            # Other rows may make it a long table, unless that is just what the user has denied.
            asked = {"spread": answers.values["spread"] or ("" if "spread" in changed else None)}
        else:
            asked = {key: _EMPTY[key] for key in SHAPING}
            values |= asked | {key: _EMPTY[key] for key in COLUMNS}
        was = answers.values
        answers = replace(answers, values={**was, **values, **asked, "read_as": ""})
        with suppress(YearclassError):  # the preview meets the same fault, and shows it
            tables = find_tables(answers.file, answers.header_row)
            sheets = [table.sheet for table in tables]
            table, guesses = answers.first_values(afresh=not reshaping)
            names = list(dict.fromkeys([*table.columns, *answers.sums(table, guesses)]))
            labels = list(next(whole for whole in tables if whole.sheet == table.sheet).columns)
            if reshaping:
                values = _after_reshaping(was, guesses, table)
            else:
                values |= {key: guess for key, guess in guesses.items() if key != "read_as" or guess}
                values["sheet"] = table.sheet or None
        if reshaping and not names:  # a filter that is half typed
            raise PreventUpdate
    return {
        "values": dict.fromkeys(FIELDS, no_update) | values,
        "options": dict.fromkeys(COLUMNS, names) | {"sheet": list(filter(None, sheets)), "spread": labels},
        "hide_body": False,
        "hide_sheets": len(sheets) < 2,
    }


def _after_reshaping(was: Mapping[str, Any], guesses: Mapping[str, Any], table: RawTable) -> dict[str, Any]:
    """A chosen column stays while it is there. The others are guessed anew."""

    def stays(key: str) -> bool:
        names = [was[key]] if isinstance(was[key], str) else was[key] or []
        may_be_mended = key in ("recruits", "stock")
        return bool(names) and all(
            name in table.columns and (may_be_mended or not table.is_withheld(name)) for name in names
        )

    return {key: guesses.get(key, _EMPTY[key]) for key in (*COLUMNS, "spread") if key == "spread" or not stays(key)}


def _list_labels(form: dict[str, Any]) -> Any:
    answers = _answers(form)
    new_data = _has_new_data()
    try:
        proposal = replace(answers, labels={}).proposal()
    except YearclassError:
        return [] if new_data else no_update
    stored, dataset = proposal.stored, proposal.draft.dataset
    roles = dataset.info.roles
    codes = [code for code in (roles.recruits, roles.spawners, *dataset.predictors) if code]
    if stored and answers.task == "join":
        codes = [code for code in codes if code not in stored.dataset.table]
    codes = codes[:_MOST_LABELS]
    if codes == list(answers.labels) and not new_data:
        return no_update
    typed = {} if new_data else answers.labels
    if before := _left_behind(answers):
        typed = {code: dict(own.items() - labels_of(before, code).items()) for code, own in answers.labels.items()}
    return label_rows(dataset, codes, typed)


def _preview(form: dict[str, Any], look: str, _again: object) -> list[Any]:
    """A new file's questions come alone, one by one. Once the form has been seen, it stays."""
    answers = _answers(form)
    hide_lag = answers.task != "join" and answers.values["rows"] != "calendar"
    show_shaping = any(answers.values[key] for key in SHAPING) or no_update
    at_age = handing.offer(answers, new_file=_has_new_data())
    try:
        proposal = answers.proposal()
    except YearclassError as fault:
        asked = question.draw(fault, _asking(answers)) if isinstance(fault, Question) else None
        look = ASKING if asked is not None and (look == ASKING or _has_new_data()) else FORM
        news = subject.overtaken(fault, answers.subject)
        shown = next(part for part in (asked, news, reading.refusal(fault)) if part is not None)
        return [[at_age, shown], "", True, "", reading.is_folded_away(fault) or no_update, show_shaping, hide_lag, look]
    lacking = answers.lacking()
    status = f"Before saving, {wording.listed(lacking)}." if lacking else "Check the pairs below, then save."
    return [
        [at_age, *preview.draw(proposal, can_leave_out=answers.task in ("add", "update"))],
        status,
        bool(lacking),
        proposal.digest,
        no_update,
        show_shaping,
        hide_lag,
        FORM,
    ]


def _asking(answers: Answers) -> question.Asking:
    boxes = {key: question.Box(field_id(key), answers.values[key]) for key in FIELDS}
    return question.Asking("import-body", boxes, answers.file, answers.values["sheet"], answers.header_row)


def _save(form: dict[str, Any], previewed: str) -> Reply:
    answers = _answers(form)
    if lacking := answers.lacking():
        raise YearclassError(f"Before saving, {wording.listed(lacking)}.")
    proposal = answers.proposal()
    saved = proposal.save(previewed)
    notice = preview.saved_notice(proposal, saved, proposal.draft.notes if answers.task == "edit" else None)
    page = "/drivers" if saved.info.roles.spawners else "/change" if saved.years else "/data"
    return Reply(notice, afresh(saved.id), page)

"""Hand a file of catch at age on to the form for survey records, which reads it."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from dash import Dash, Input, Output, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.data.importing.count_files import is_catch_at_age
from recruitment_core.data.records.at_age import at_age_layout
from recruitment_core.data.tables.reading import Reading
from yearclass.components import text
from yearclass.components.controls import fill_button
from yearclass.components.page import Reply
from yearclass.pages.data.subject import HANDED
from yearclass.pages.data.wizard import uploads
from yearclass.pages.data.wizard.answers import Answers
from yearclass.pages.data.wizard.form import HAND_ON

_READ_AS = {"build": "catch at age"}


def register(app: Dash) -> None:
    app.callback(
        Output(HANDED, "data"),
        Output("view-change", "data", allow_duplicate=True),
        Input(HAND_ON, "data"),
        prevent_initial_call=True,
    )(_hand_on)


def offer(answers: Answers, *, new_file: bool) -> Component | None:
    """A new file goes at once, unless it is a table of years by ages that could be one of recruits."""
    reading = Reading(sheet=answers.values["sheet"] or None, header_row=answers.header_row)
    with suppress(YearclassError):  # the preview shows the fault
        if answers.task == "add" and (layout := at_age_layout(answers.file, reading)):
            handed = {"upload": answers.upload, "to": "build"}
            if new_file and layout != "wide" and is_catch_at_age(answers.file, {}):
                set_props(HAND_ON, {"data": handed})
            button = fill_button("Read it as catch at age", HAND_ON, handed, "data")
            said = f"{answers.file.name} has several ages. As catch at age, every age bears on a year class’s strength."
            return html.Div(text.message(said, button, tone="info"), id="import-at-age")
    return None


def take(upload: uploads.Upload) -> None:
    """For the form that it was handed to."""
    set_props(HANDED, {"data": None})
    set_props("import-upload", {"data": upload})
    set_props("import-file-name", {"children": uploads.label(upload["name"])})


def _hand_on(handed: dict[str, Any] | None) -> tuple[uploads.Upload, dict[str, Any]]:
    if not handed:
        raise PreventUpdate
    upload, task = handed["upload"], handed["to"]
    return upload, asdict(Reply(f"{upload['name']} is read as {_READ_AS[task]}, on this form.", path=f"/data/{task}"))

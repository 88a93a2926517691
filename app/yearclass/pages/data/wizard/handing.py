"""Hand a file on to the form that reads it: a survey's catches, catch at age, or a newer file of a survey."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.data.importing.count_files import is_catch_at_age
from recruitment_core.data.records.at_age import at_age_layout
from recruitment_core.data.surveys.recognising import is_survey
from recruitment_core.data.tables.reading import Reading
from yearclass.components import text
from yearclass.components.controls import fill_button
from yearclass.components.page import Reply
from yearclass.pages.data import stored_surveys
from yearclass.pages.data.subject import HANDED
from yearclass.pages.data.wizard import uploads
from yearclass.pages.data.wizard.answers import Answers
from yearclass.view.changes import afresh

HAND_ON, _TAKER = "import-hand-on", "import-taker"
_READ_AS = {"build": "catch at age", "survey": "a survey’s catches", "update": "a newer file"}


def register(app: Dash) -> None:
    app.callback(
        Output(HANDED, "data"),
        Output("view-change", "data", allow_duplicate=True),
        Input(HAND_ON, "data"),
        prevent_initial_call=True,
    )(_hand_on)
    app.callback(Output(_TAKER, "data"), Input(_TAKER, "id"), State(HANDED, "data"))(_take_any)


def stores() -> list[Component]:
    """For a form that hands files on, and takes them."""
    return [dcc.Store(id=HAND_ON), dcc.Store(id=_TAKER)]


def offer(answers: Answers, *, new_file: bool) -> Component | None:
    """A new file goes at once, unless it is a table of years by ages that could be one of recruits."""
    if answers.task != "add":
        return None
    reading = Reading(sheet=answers.values["sheet"] or None, header_row=answers.header_row)
    with suppress(YearclassError):  # the preview shows the fault
        if is_survey(answers.file, answers.header_row):
            task, sure, said = "survey", True, "has the tows of several species. As a survey, each becomes a stock."
        elif layout := at_age_layout(answers.file, reading):
            task, sure = "build", new_file and layout != "wide" and is_catch_at_age(answers.file, {})
            said = "has several ages. As catch at age, every age bears on a year class’s strength."
        else:
            return None
        handed = {"upload": answers.upload, "to": task}
        if new_file and sure:
            set_props(HAND_ON, {"data": handed})
        button = fill_button(f"Read it as {_READ_AS[task]}", HAND_ON, handed, "data")
        return html.Div(text.message(f"{answers.file.name} {said}", button, tone="info"), id="import-at-age")
    return None


def offer_update(upload: uploads.Upload) -> Component | None:
    """For a file that is about to become a second survey, though it may be next year's of the first."""
    offers = [
        text.message(
            f"If this is a newer file for {stored_surveys.called(survey)}, update that instead.",
            fill_button("Update it", HAND_ON, {"upload": upload, "to": "update", "data": survey.stocks[0].id}, "data"),
            tone="info",
        )
        for survey in stored_surveys.suited_by(uploads.fetch(upload))
    ]
    return html.Div(offers) if offers else None


def _take_any(_drawn: object, upload: uploads.Upload | None) -> None:
    if upload:
        take(upload)


def take(upload: uploads.Upload) -> None:
    """For the form that it was handed to."""
    set_props(HANDED, {"data": None})
    set_props("import-upload", {"data": upload})
    set_props("import-file-name", {"children": uploads.label(upload["name"])})


def _hand_on(handed: dict[str, Any] | None) -> tuple[uploads.Upload, dict[str, Any]]:
    if not handed:
        raise PreventUpdate
    upload, task = handed["upload"], handed["to"]
    changes = afresh(handed["data"]) if "data" in handed else {}
    return upload, asdict(
        Reply(f"{upload['name']} is read as {_READ_AS[task]}, on this form.", changes, f"/data/{task}")
    )

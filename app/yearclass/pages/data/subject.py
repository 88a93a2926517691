"""What a form that changes a data set began from, and its Save button. The forms for tables and records share them."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any, NotRequired, TypedDict

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import Dataset, YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import ABSENT, SavedMeanwhileError
from recruitment_core.data.importing import saving
from yearclass.components import text
from yearclass.components.attributes import attributes
from yearclass.components.controls import fill_button
from yearclass.components.page import Reply
from yearclass.view.links import parse_query, read_view

SUBJECT, PREVIEW_AGAIN = "import-subject", "preview-again"
HANDED = "handed-file"
"""An upload, on its way from the form for tables to the form that reads it."""

REPORT = "/overview/stocks"
"""Where the saving of a survey leads."""


class Subject(TypedDict):
    """A data set's id, and its stamp when the form was opened.

    Once the user goes on from a colleague's version, `before` is the stamp that the form had until then.
    """

    id: str
    seen: str
    before: NotRequired[str]


def register(app: Dash) -> None:
    app.callback(Output(SUBJECT, "data"), Input("url", "search"), State(SUBJECT, "data"))(_follow_link)


def stores(form: str) -> list[Component]:
    return [dcc.Store(id=SUBJECT), saving_store(form)]


def saving_store(form: str) -> Component:
    return dcc.Store(id=f"{form}-saving")


def save_button(form: str) -> Component:
    """Its value is the digest of the proposal in the preview, which assets/view.js sends with a click."""
    sends = attributes(data_save=f"{form}-saving")
    return html.Button("Save", id=f"{form}-save", className="button primary", disabled=True, value="", **sends)


def opened(subject: Subject) -> saving.Stored:
    return saving.open_stored(subject["id"], subject["seen"])


def left_behind(subject: Subject) -> Dataset | None:
    """The version that the form was filled from, by which to tell what the user has typed since."""
    versions = store.versions(subject["id"]) if "before" in subject else []
    with suppress(YearclassError):
        return next((version.load() for version in versions if version.stamp == subject["before"]), None)
    return None


def overtaken(fault: YearclassError, subject: Subject) -> Component | None:
    """If the fault is a colleague's save, that news, and a way on that keeps the user's answers."""
    if not isinstance(fault, SavedMeanwhileError):
        return None
    latest = Subject(id=subject["id"], seen=store.Place(subject["id"]).stamp(), before=subject["seen"])
    return going_on(fault, SUBJECT, latest)


def going_on(fault: SavedMeanwhileError, holder: str, latest: Mapping[str, Any]) -> Component:
    """Its button puts the `latest` into the store `holder`, unless what that has `seen` is a deletion."""
    onward = [fill_button("Go on from the latest version", holder, latest, "data")] * (latest["seen"] != ABSENT)
    return text.message(str(fault), *onward)


def on_save(app: Dash, name: str, states: dict[str, Any], save: Callable[[dict[str, Any], str], Reply]) -> None:
    """`save` takes the values of the `states`, and the digest that was previewed.

    A save that fails leaves the form as it is, and has the preview drawn again.
    """

    def reply(click: dict[str, Any] | None, form: dict[str, Any]) -> list[dict[str, Any]]:
        if not click:
            raise PreventUpdate
        try:
            return [asdict(save(form, click["previewed"]))]
        except YearclassError as fault:
            set_props(PREVIEW_AGAIN, {"data": click})
            return [asdict(Reply(str(fault), failed=True))]

    app.callback(
        output=[Output("view-change", "data", allow_duplicate=True)],
        inputs={"click": Input(f"{name}-saving", "data"), "form": states},
        prevent_initial_call=True,
    )(reply)


def _follow_link(search: str, subject: Subject | None) -> Any:
    """Only the choice of another data set moves it, so that a colleague's save is never taken as seen."""
    view = read_view(parse_query(search))[0]
    if subject and subject["id"] == view.linked_id:
        return no_update
    return Subject(id=view.linked_id, seen=store.stamp_of(view.dataset) if view.missing is None else ABSENT)

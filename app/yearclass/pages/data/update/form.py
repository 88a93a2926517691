"""The page's layout, and the boxes for a file that is no table of year classes. Few files need any of them."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.data.indices.kinds import Kind
from recruitment_core.data.tables.source import SourceFile
from yearclass.components.controls import fill_button
from yearclass.components.forms import one_of
from yearclass.pages.data import subject
from yearclass.pages.data.records import TYPING, RecordBoxes, folded, sheets_of
from yearclass.pages.data.update.purposes import Purpose
from yearclass.pages.data.wizard import form as tables
from yearclass.pages.data.wizard.reading import LABELS
from yearclass.view.state import View

BOXES = RecordBoxes("update", "update-upload")
READ_FOR = "update-read-for"
"""The purpose and the data set that the boxes were drawn for, with any survey's stamp at that time."""

_OF_COUNTS = ("recruit_age", "survey", "plus_group", "absent", "missed", "gear_change", "repeated", "only_species")


def layout(view: View) -> list[Component]:
    purpose = dmc.Select(id=tables.PURPOSE, label="This file is for", data=[], allowDeselect=False)
    return tables.layout(
        "update",
        html.Div(purpose, id="update-purposes", hidden=True),
        html.Div(id="update-records"),
    )


def which(file: SourceFile, likely: list[Purpose]) -> Component:
    buttons = [fill_button(one.label, tables.PURPOSE, one.key, class_name="button primary") for one in likely]
    said = "could be for more than one thing" if likely[0].suited else "has other columns than the earlier files"
    asked = [html.H2(f"{file.name} {said}. Which is it for?"), html.Div(buttons, className="buttons")]
    return html.Div(asked, id="update-question", className="step", role="status")


def records_form(purpose: Purpose, kind: Kind, file: SourceFile, held: dict[str, Any]) -> list[Component]:
    """`held` has the data of its stores."""
    sheets = []
    with suppress(YearclassError):  # the preview meets the same fault, and shows it
        sheets = sheets_of(file, None, kind)
    steps = [
        BOXES.reading_options(sheets),
        BOXES.rows_and_units(tows="catch" in kind.roles, fold=not purpose.listed),
        html.Div(folded("Settings", _settings(purpose, kind)), className="step"),
    ]
    stores = [dcc.Store(id=name, data=data) for name, data in held.items()]
    return [*stores, subject.saving_store("update"), tables.form_and_preview("update", steps, hidden=False)]


def _settings(purpose: Purpose, kind: Kind) -> list[Component]:
    if purpose.way == "counts":
        keep = {"keep": "Keep the others", "drop": "Remove the others"}
        years = one_of(BOXES.field("keep_years", "setting"), "If the file has only some of the years", keep, "keep")
        return [years, *(BOXES.setting(kind, key, stored=True) for key in _OF_COUNTS)]
    if purpose.way == "join":
        return []
    answers = {"keep": "Keep them", "replace": "Replace them"}
    stale = one_of(BOXES.field("recompute", "setting"), LABELS["recompute"], answers, "keep")
    if purpose.way == "survey":
        lacked = {"ask": "Ask", "zero": "None were caught"}
        absent = one_of(BOXES.field("absent", "setting"), "A usual species that the file lacks", lacked, "ask")
        dropped = {"ask": "Ask", "drop": "Drop them"}
        tows = one_of(BOXES.field("lacking_tows", "setting"), "Stored tows that the file lacks", dropped, "ask")
        more = {"label": "More species to make stocks of", "placeholder": "As in Cisco; Kiyi", "value": ""}
        return [stale, absent, tows, dmc.TextInput(id=BOXES.field("adding", "setting"), **more, **TYPING)]
    return [stale, *(BOXES.setting(kind, key, stored=True) for key in kind.settings if key == "only_species")]

"""The page's layout. Each file gets a form of its own, so no answer about one file holds for the next."""

from contextlib import suppress

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.data.indices.kinds import KINDS
from recruitment_core.data.indices.settings import CUT_OFFS
from yearclass.pages.data import subject
from yearclass.pages.data.records import TYPING, RecordBoxes, folded, sheets_of
from yearclass.pages.data.wizard import handing, uploads
from yearclass.pages.data.wizard.form import file_step, form_and_preview, pair, stock_name_box
from yearclass.view.state import View

BOXES, KIND = RecordBoxes("survey", "survey-upload"), KINDS["trawl"]
PARTS = ("dividing", "months", "fish", "columns")
"""Those that depend on how the file is read, and are drawn later."""

TICKED = "survey-species"

_ABOUT = (
    "Give a survey's catches of all species, as they are. Each species that is caught often enough becomes a stock. "
    "Nothing is saved until you have seen them and pressed Save."
)


def name_box(key: str) -> dict[str, str]:
    """For an answer that changes no number."""
    return {"survey-name": key}


def layout(view: View) -> list[Component]:
    return [
        dcc.Store(id="import-upload"),
        *handing.stores(),
        html.P(_ABOUT, id="survey-about", className="finding"),
        file_step(),
        html.Div(id="survey-form"),
    ]


def for_file(upload: uploads.Upload) -> list[Component]:
    sheets, known = [], None
    with suppress(YearclassError):  # the preview meets the same fault, and shows it
        sheets, known = sheets_of(uploads.fetch(upload)), handing.offer_update(upload)
    title = dmc.TextInput(id=name_box("title"), label="Survey’s name (optional)", value="", **TYPING)
    keys = sorted((key for key in KIND.settings if key not in CUT_OFFS), key=lambda key: key != "estimator")
    settings = [BOXES.setting(KIND, key) for key in keys]
    measure = dmc.TextInput(id=name_box("measure"), label="Unit", placeholder="From the file", value="", **TYPING)
    steps = [
        html.Div(pair(stock_name_box("lake", name_box("lake"), placeholder="Choose one"), title), className="step"),
        *(html.Div(id=f"survey-{part}") for part in PARTS[:-1]),
        html.Div(folded("Kind of mean, and other settings", [*settings, measure]), className="step"),
        html.Div(id="survey-columns"),
        BOXES.rows_and_units(fold=True),
        BOXES.reading_options(sheets),
    ]
    stocks = dmc.CheckboxGroup([], id=TICKED, value=[])
    return [
        dcc.Store(id=BOXES.file, data=upload),
        dcc.Store(id="survey-asked", data={}),
        dcc.Store(id="survey-usual", data=[]),
        subject.saving_store("survey"),
        *([] if known is None else [known]),
        form_and_preview("survey", steps, stocks, html.Div(id="survey-doubts"), hidden=False),
    ]

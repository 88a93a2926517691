"""Give a data set monthly series or larval stations."""

import json
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import MAY_WRITE
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.data.datasets.dataset import STATIONS
from recruitment_core.data.importing import companions, saving
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.models.forecast.terms import split_window
from yearclass.components import forms
from yearclass.components.page import Offer, Reply
from yearclass.pages.data.wizard import uploads
from yearclass.runtime.settings import address
from yearclass.view import options
from yearclass.view.outlook import chosen_terms
from yearclass.view.state import View
from yearclass.view.values import join_list

_NAME, _COLUMN = "Name of the series", "Its column, if there are several"


def offer(view: View) -> list[Component]:
    download = html.A(
        "Download the stations, or a template", href=address(f"/download/forecast/stations.csv{view.query}")
    )
    if not MAY_WRITE.get():
        return [html.P(["Only an editor can add monthly series or stations. ", download])]
    seen = store.stamp_of(view.dataset)
    return [
        html.H3("Add a monthly or daily series"),
        html.P("A table with dates, or with a row for each year and a column for each month.", className="help"),
        forms.fields(
            "series", {_NAME: "", _COLUMN: ""}, "", "", forms.upload_button("Choose a file", "add-series", seen=seen)
        ),
        html.H3("Add a larval survey's stations"),
        html.P(
            "A row for each length at each station. Its years replace the same years of an earlier file.",
            className="help",
        ),
        html.P(
            [forms.upload_button("Choose a file of stations", "add-stations", seen=seen), download], className="actions"
        ),
    ]


def stations_csv(view: View) -> tuple[str, bytes]:
    dataset = view.dataset
    if STATIONS not in dataset.companions:
        return "stations-template.csv", companions.STATIONS_TEMPLATE.encode("utf-8-sig")
    name = dataset.id if dataset.info.origin == "observed" else f"SIMULATED-{dataset.id}"
    return f"{name}-stations.csv", csv_text(dataset.companions[STATIONS]).encode("utf-8-sig")


def add_monthly(view: View, argument: str) -> Reply:
    stored, (file, typed) = saving.open_stored(view.linked_id, view.seen), _sent(argument)
    series, notes = companions.read_series(file, typed[_COLUMN] or None)
    if not (code := typed[_NAME] or series.name):
        raise YearclassError("Type a name for the series, such as Wind, and choose the file again.")
    terms = chosen_terms(view)
    monthly = [code for code in terms.linear if split_window(view.dataset, code)] if terms else []
    change = {options.MONTHLY.key: join_list(dict.fromkeys([*monthly, code]))}
    dataset = companions.with_series(stored.dataset, code, series)
    return _ask_first("add-series", stored, dataset, file, typed) or _save(stored, dataset, file, notes, change)


def add_stations(view: View, argument: str) -> Reply:
    stored, (file, typed) = saving.open_stored(view.linked_id, view.seen), _sent(argument)
    stations, notes = companions.read_stations(file)
    dataset, change = companions.with_stations(stored.dataset, stations), {options.ROLES["larvae"].key: "survey"}
    return _ask_first("add-stations", stored, dataset, file, typed) or _save(stored, dataset, file, notes, change)


def _sent(argument: str) -> tuple[SourceFile, dict[str, Any]]:
    if forms.AGREED in (sent := json.loads(argument)):
        return uploads.fetch(sent[forms.AGREED]), sent
    return forms.uploaded(argument), forms.texts(argument)


def _ask_first(
    action: str, stored: saving.Stored, dataset: Dataset, file: SourceFile, typed: dict[str, Any]
) -> Reply | None:
    """Unless the file only adds to what is stored."""
    if forms.AGREED in typed or not (years := companions.replaced_years(stored.dataset, dataset)):
        return None
    agree = Offer("Replace them", action, json.dumps(typed | {forms.AGREED: uploads.keep(file)}), stored.stamp)
    said = f"{file.name} would replace the stored values for {wording.spans(years)}. Nothing has been saved yet."
    return Reply(said, failed=True, offer=agree)


def _save(
    stored: saving.Stored, dataset: Dataset, file: SourceFile, notes: list[str], change: Mapping[str, str]
) -> Reply:
    saved = saving.propose(Draft(dataset, tuple(stored.sources), ()), stored, f"Added {file.name}").save()
    return Reply(" ".join([f"Added {file.name} to {saved.id}.", *notes]), {"data": saved.id, "version": None, **change})

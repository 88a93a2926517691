"""The form's layout. The fields for columns and settings depend on the kind of index, and are drawn later."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import Dataset
from recruitment_core.data.importing.recipes import COUNTS, STRENGTH
from recruitment_core.data.indices.kinds import KINDS, Kind
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.tables.source import MOST_BYTES
from yearclass.components.forms import choices, one_of, size_limit
from yearclass.pages.data import subject
from yearclass.pages.data.wizard.form import DECIMAL_MARKS, file_step, form_and_preview, pair, step, stock_names
from yearclass.pages.data.wizard.reading import LABELS
from yearclass.view.state import View

NEW, NEW_COUNT, KEEP = "new", "new count", "keep"
NEWER = "newer:"
"""Before a column's code, in place of a kind of index."""
NO_COLUMN = "\tnone"  # no column's name can hold a tab

_PARTS = {
    "predictor": "A predictor",
    "recruits": "The recruits",
    "spawners": "The spawners",
    NEW: "Recruits of a new data set",
}
_AT_AGE_PARTS = {
    "recruits": "Strength, as the recruits",
    "count": "One survey’s count, as the recruits",
    KEEP: "Counts only; keep the recruits",
    NEW: "Strength, in a new data set",
    NEW_COUNT: "One survey’s count, in a new data set",
}
_AT_AGE_FIRST = ("recruit_age", "survey")
_OF_EACH_FILE = ("plus_group", "absent", "missed", "gear_change", "repeated")
_DATES = {
    "day-first": "Day first: 26/05/1998",
    "month-first": "Month first: 05/26/1998",
    "year-first": "Year first: 98/05/26",
}
_TITLES = {name: kind.title for name, kind in KINDS.items()}
_CHOICES = {"missing": "Has no value", "reweight": "Uses the other strata"}
_FOUND_FOR_YOU = ("date", "value", "temperature")
_TYPING: dict[str, Any] = {"debounce": 400}


def field(key: str, group: str = "fixed") -> dict[str, str]:
    """`group` is "column" or "setting" for the fields that depend on the kind."""
    return {"build": key, "group": group}


def layout(view: View) -> list[Component]:
    kind = one_of("build-kind", "What to build", _TITLES, next(iter(KINDS)), maxDropdownHeight=480)
    steps = [_reading(), _rows_and_units(), html.Div(id="build-fields"), html.Div(_placing(), id="build-placing")]
    return [
        dcc.Store(id="import-upload"),
        dcc.Store(id="build-tows"),
        *subject.stores("build"),
        html.Div([kind, html.P(id="build-about")], className="import-sources build-kind"),
        file_step(html.A("Download a template", id="build-template", href="")),
        form_and_preview("build", steps, hidden=True),
    ]


def newer_label(dataset: Dataset, code: str) -> str:
    return f"Newer file for {COUNTS.lower() if code == COUNTS else dataset.column(code).name}"


def kind_options(newer: Mapping[str, str]) -> list[dict[str, str]]:
    """`newer` has a label for each column that a newer file could be for."""
    return choices({NEWER + code: text for code, text in newer.items()} | _TITLES)


def parts_for(kind: str) -> Mapping[str, str]:
    """The first is the usual one."""
    return _AT_AGE_PARTS if kind == STRENGTH else _PARTS


def newer_fields(kind: Kind) -> list[Component]:
    if kind.layout == "ages":
        keep = {"keep": "Keep the others", "drop": "Remove the others"}
        boxes = [_setting(kind, key, "") for key in (*_AT_AGE_FIRST, *_OF_EACH_FILE, "only_species")]
        years = one_of(field("keep_years", "setting"), "If the file has only some of the years", keep, "keep")
        return [step("Settings", years, _folded("Change a stored setting", boxes))]
    species = kind.settings.get("only_species")
    boxes = (
        [dmc.TextInput(id=field("only_species", "setting"), label=species.label, value="", **_TYPING)]
        if species
        else []
    )
    answers = {"keep": "Keep them", "replace": "Replace them"}
    stale = one_of(field("recompute", "setting"), LABELS["recompute"], answers, "keep")
    return [step("Settings", *boxes, stale)]


def kind_fields(
    kind: Kind, names: Sequence[str], likely: Mapping[str, Sequence[str]], typed: Mapping[str, str]
) -> list[Component]:
    """A picker for each column, and a box for each setting with the paper's value in it."""
    columns: dict[str, Component] = {}
    for role in kind.roles:
        guesses = likely.get(role, ())
        unsettled = role in kind.needs or len(guesses) > 1
        columns[role] = dmc.Select(
            id=field(role, "column"),
            label=ROLES[role].label,
            data=choices(
                dict(zip(names, names, strict=True)) | ({NO_COLUMN: "None of these"} if len(guesses) > 1 else {})
            ),
            value=guesses[0] if len(guesses) == 1 else None,
            placeholder="Choose" if unsettled else "Work it out" if role in _FOUND_FOR_YOU else "None",
            clearable=True,
            searchable=True,
        )
    settings = {key: _setting(kind, key, typed.get(key, kind.default(key))) for key in kind.settings}
    if kind.layout != "ages":
        return [step("Which column is which?", pair(*columns.values())), step("Settings", pair(*settings.values()))]
    # Most of these are for other layouts than the file's.
    found = [columns.pop(role) for role in kind.roles if likely.get(role)]
    first = [settings.pop(key) for key in kind.settings if key in _AT_AGE_FIRST]
    return [
        step("Which column is which?", pair(*found), _folded("Other columns", columns.values())),
        step("Settings", pair(*first), _folded("Plus groups, zeros, gears and species", settings.values())),
    ]


def _setting(kind: Kind, key: str, value: str) -> dmc.Select | dmc.TextInput:
    box, setting = field(key, "setting"), kind.settings[key]
    if labels := {choice: _CHOICES.get(choice, choice.capitalize()) for choice in kind.choices(key)}:
        return one_of(box, setting.label, labels, value)
    return dmc.TextInput(id=box, label=setting.label, value=value, placeholder=f"As in {setting.example}", **_TYPING)


def _folded(title: str, fields: Iterable[Component]) -> Component:
    return html.Details([html.Summary(title), pair(*fields)])


def _reading() -> Component:
    guess: dict[str, Any] = {"placeholder": "Work it out", "clearable": True}
    fields = pair(
        dmc.Select(id="build-sheet", label=LABELS["sheet"], **guess),
        dmc.NumberInput(
            id="build-header", label=LABELS["header_row"], min=1, allowDecimal=False, placeholder="Find it", **_TYPING
        ),
        dmc.Select(id=field("decimal"), label=LABELS["decimal"], data=choices(DECIMAL_MARKS), **guess),
        dmc.Select(id=field("dates"), label=LABELS["dates"], data=choices(_DATES), **guess),
    )
    special = dmc.TextInput(
        id=field("read_as"), label=LABELS["read_as"], placeholder="<0.1=0.05; -999=missing; 1=M", value="", **_TYPING
    )
    return html.Div(
        html.Details([html.Summary("Reading options"), fields, special], id="build-options"), className="step"
    )


def _rows_and_units() -> Component:
    boxes = (
        dmc.TextInput(id=field(key), label=LABELS[key], placeholder=f"As in {example}", value="", **_TYPING)
        for key, example in (("where", "Survey=spring"), ("unit_of", "Length=cm"))
    )
    choose = dcc.Upload(html.Button("Add the list", className="button"), id="build-tows-file", max_size=MOST_BYTES)
    sheet = dmc.Select(id=field("tows_sheet"), label="Sheet of that list", placeholder="None", clearable=True)
    tows = html.Div(
        [html.Label(LABELS["tows"]), choose, html.Div(id="build-tows-name")], className="build-tows", **size_limit()
    )
    return step("Rows and units", pair(*boxes), html.Div(pair(tows, sheet), id="build-tows-box"))


def _placing() -> Component:
    lag = dmc.NumberInput(
        id=field("lag"),
        label="Years after hatching (lag)",
        min=-100,
        max=100,
        allowDecimal=False,
        hideControls=True,
        value="",
    )
    return step(
        "Add it as",
        pair(one_of(field("part"), "Part", _PARTS, "predictor"), html.Div(lag, id="build-lag")),
        html.Div(stock_names(field), id="build-stock", hidden=True),
        pair(*(dmc.TextInput(id=field(key), label=key.title(), value="", **_TYPING) for key in ("name", "unit"))),
    )

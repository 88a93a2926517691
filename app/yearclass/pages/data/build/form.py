"""The form's layout. The fields for columns and settings depend on the kind of index, and are drawn later."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core.data.indices.kinds import KINDS, ROLES, Kind
from yearclass.pages.data.wizard.form import DECIMAL_MARKS, file_step, pair, step, stock_names
from yearclass.view.state import View

NEW = "new"

_PARTS = {
    "predictor": "A predictor",
    "recruits": "The recruits",
    "spawners": "The spawners",
    NEW: "Recruits of a new data set",
}
_DATES = {"day-first": "Day first: 26/05/1998", "month-first": "Month first: 05/26/1998"}
_CHOICES = {"missing": "Has no value", "reweight": "Uses the other strata"}
_TYPING: dict[str, Any] = {"debounce": 400}


def field(key: str, group: str = "fixed") -> dict[str, str]:
    """`group` is "column" or "setting" for the fields that depend on the kind."""
    return {"build": key, "group": group}


def layout(view: View) -> list[Component]:
    kind = dmc.Select(
        id="build-kind",
        label="What to build",
        data=_options({name: kind.title for name, kind in KINDS.items()}),
        value=next(iter(KINDS)),
        allowDeselect=False,
        maxDropdownHeight=480,
    )
    save = html.Button("Save", id="build-save", className="button primary", disabled=True)
    result = [
        html.Div([save, html.Div(id="build-status")], className="import-save"),
        html.Div(id="build-preview", className="section"),
    ]
    return [
        dcc.Store(id="import-upload"),
        html.Div([kind, html.P(id="build-about")], className="import-sources build-kind"),
        file_step(html.A("Download a template", id="build-template", href="")),
        html.Div(
            [
                html.Div([_reading(), html.Div(id="build-fields"), _placing()], className="import-form"),
                html.Div(result),
            ],
            id="build-body",
            className="import",
            hidden=True,
        ),
    ]


def kind_fields(
    kind: Kind, names: Sequence[str], guesses: Mapping[str, str], typed: Mapping[str, str]
) -> list[Component]:
    """A picker for each column, and a box for each setting with the paper's value in it."""
    found_for_you = ("date", "value", "temperature")
    columns = [
        dmc.Select(
            id=field(role, "column"),
            label=ROLES[role].label,
            data=list(names),
            value=guesses.get(role) or None,
            placeholder="Choose" if role in kind.needs else "Work it out" if role in found_for_you else "None",
            clearable=True,
            searchable=True,
        )
        for role in kind.roles
    ]
    settings = []
    for key, setting in kind.settings.items():
        shared: dict[str, Any] = {
            "id": field(key, "setting"),
            "label": setting.label,
            "value": typed.get(key, kind.default(key)),
        }
        if choices := kind.choices(key):
            labels = {choice: _CHOICES.get(choice, choice.capitalize()) for choice in choices}
            settings.append(dmc.Select(data=_options(labels), allowDeselect=False, **shared))
        else:
            settings.append(dmc.TextInput(placeholder=f"As in {setting.example}", **_TYPING, **shared))
    return [step("Which column is which?", pair(*columns)), step("Settings", pair(*settings))]


def _reading() -> Component:
    guess: dict[str, Any] = {"placeholder": "Work it out", "clearable": True}
    fields = pair(
        dmc.Select(id="build-sheet", label="Sheet", **guess),
        dmc.NumberInput(
            id="build-header", label="Row of column names", min=1, allowDecimal=False, placeholder="Find it", **_TYPING
        ),
        dmc.Select(id=field("decimal"), label="Decimal mark", data=DECIMAL_MARKS, **guess),
        dmc.Select(id=field("dates"), label="Dates", data=_options(_DATES), **guess),
    )
    special = dmc.TextInput(
        id=field("read_as"), label="Special values", placeholder="<0.1=0.05; -999=missing", value="", **_TYPING
    )
    return html.Div(
        html.Details([html.Summary("Reading options"), fields, special], id="build-options"), className="step"
    )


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
        pair(
            dmc.Select(id=field("part"), label="Part", data=_options(_PARTS), value="predictor", allowDeselect=False),
            lag,
        ),
        html.Div(stock_names(field), id="build-stock", hidden=True),
        pair(*(dmc.TextInput(id=field(key), label=key.title(), value="", **_TYPING) for key in ("name", "unit"))),
    )


def _options(labels: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in labels.items()]

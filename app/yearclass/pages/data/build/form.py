"""The form's layout. The fields for columns and settings depend on the kind of index, and are drawn later."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import Dataset
from recruitment_core.data.importing.recipes import COUNTS, STRENGTH
from recruitment_core.data.indices.kinds import KINDS, Kind
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.tables.numbers import DECIMAL_MARKS
from recruitment_core.data.tables.source import MOST_BYTES
from yearclass.components.forms import choices, one_of, size_limit
from yearclass.pages.data import subject
from yearclass.pages.data.wizard.form import file_step, form_and_preview, pair, step, stock_names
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
_USUAL_SETTINGS = ("age", "statistic", "months", "depths", "threshold")
_FOR_A_COLUMN = {"min_length": "length", "max_length": "length", "only_species": "species", "gear_factors": "gear"}
"""Settings that are in view only if the file has a column for that role."""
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
    steps = [_reading(), html.Div(id="build-fields"), _rows_and_units(), html.Div(_placing(), id="build-placing")]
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
        boxes = [_setting(kind, key, None, stored=True) for key in (*_AT_AGE_FIRST, *_OF_EACH_FILE, "only_species")]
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
    kind: Kind, names: Sequence[str], likely: Mapping[str, Sequence[str]], held: Mapping[str, Mapping[str, Any]]
) -> list[Component]:
    """A picker for each column and a box for each setting, which keep what each group `held`.

    An empty box shows what is used in its place, so that a guess is never taken for the user's answer.
    """
    columns = [_column(kind, role, names, likely.get(role, ()), held["column"].get(role)) for role in kind.roles]
    settings = {key: _setting(kind, key, held["setting"].get(key)) for key in kind.settings}
    first = [settings.pop(key) for key in kind.settings if held["setting"].get(key) or _is_usual(kind, key, likely)]
    rest = "Plus groups, zeros, gears and species" if kind.layout == "ages" else "Other settings"
    return [
        step("Which column is which?", pair(*columns), html.Details(html.Summary("Other columns"))),
        step("Settings", pair(*first), _folded(rest, [*settings.values()]), hidden=not kind.settings),
    ]


def column_look(kind: Kind, role: str, guesses: Sequence[str], value: object) -> dict[str, str]:
    """What a role's empty picker shows, and whether assets/forms.css folds it away."""
    wanted = bool(guesses) or role in kind.needs
    hint = "Choose" if wanted else "Work it out" if role in (*_FOUND_FOR_YOU, "site") else "None"
    return {
        "placeholder": guesses[0] if len(guesses) == 1 else hint,
        "className": "usual" if len(guesses) == 1 else "" if wanted or value or role in _FOUND_FOR_YOU else "unused",
    }


def _column(kind: Kind, role: str, names: Sequence[str], guesses: Sequence[str], value: Any) -> Component:
    several = role == "effort" and kind.layout != "ages"  # a product of columns
    picker: Callable[..., Component] = dmc.MultiSelect if several else dmc.Select
    return picker(
        id=field(role, "column"),
        label="Effort (several are multiplied)" if several else ROLES[role].label,
        data=choices(dict(zip(names, names, strict=True)) | ({} if role in kind.needs else {NO_COLUMN: "No column"})),
        value=value or ([] if several else None),
        clearable=True,
        searchable=True,
        **column_look(kind, role, guesses, value),
    )


def _is_usual(kind: Kind, key: str, likely: Mapping[str, Sequence[str]]) -> bool:
    if kind.layout == "ages":
        return key in _AT_AGE_FIRST
    return bool(likely.get(_FOR_A_COLUMN[key])) if key in _FOR_A_COLUMN else key in _USUAL_SETTINGS


def _setting(kind: Kind, key: str, value: str | None, *, stored: bool = False) -> dmc.Select | dmc.TextInput:
    """Where a setting is `stored`, an empty box keeps that."""
    setting, usual = kind.settings[key], "" if stored else kind.default(key)
    box: dict[str, Any] = {"id": field(key, "setting"), "label": setting.label, "className": "usual" * bool(usual)}
    if labels := {choice: _CHOICES.get(choice, choice.capitalize()) for choice in kind.choices(key)}:
        return dmc.Select(data=choices(labels), value=value, placeholder=labels.get(usual, ""), clearable=True, **box)
    return dmc.TextInput(value=value or "", placeholder=usual or f"As in {setting.example}", **box, **_TYPING)


def _folded(title: str, fields: Sequence[Component]) -> Component:
    return html.Details([html.Summary(title), pair(*fields)], hidden=not fields)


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
    return html.Div(html.Details([html.Summary("Reading options"), fields, special]), className="step")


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

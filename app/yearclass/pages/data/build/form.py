"""The form's layout. The fields for columns and settings depend on the kind of index, and are drawn later."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core.data.importing.recipes import STRENGTH
from recruitment_core.data.indices.kinds import KINDS, Kind
from yearclass.components.forms import one_of
from yearclass.pages.data import subject
from yearclass.pages.data.records import TYPING, RecordBoxes, folded
from yearclass.pages.data.wizard.form import file_step, form_and_preview, pair, step, stock_names
from yearclass.view.state import View

NEW, NEW_COUNT, KEEP = "new", "new count", "keep"
BOXES = RecordBoxes("build")
field = BOXES.field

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
_TITLES = {name: kind.title for name, kind in KINDS.items()}


def layout(view: View) -> list[Component]:
    kind = one_of("build-kind", "What to build", _TITLES, next(iter(KINDS)), maxDropdownHeight=480)
    steps = [
        BOXES.reading_options(),
        html.Div(id="build-fields"),
        BOXES.rows_and_units(),
        html.Div(_placing(), id="build-placing"),
    ]
    return [
        dcc.Store(id="import-upload"),
        dcc.Store(id="build-placed"),
        *subject.stores("build"),
        html.Div([kind, html.P(id="build-about")], className="import-sources build-kind"),
        file_step(html.A("Download a template", id="build-template", href="")),
        form_and_preview("build", steps, hidden=True),
    ]


def parts_for(kind: str) -> Mapping[str, str]:
    """The first is the usual one."""
    return _AT_AGE_PARTS if kind == STRENGTH else _PARTS


def kind_fields(
    kind: Kind, names: Sequence[str], likely: Mapping[str, Sequence[str]], held: Mapping[str, Mapping[str, Any]]
) -> list[Component]:
    """A picker for each column and a box for each setting, which keep what each group `held`.

    An empty box shows what is used in its place, so that a guess is never taken for the user's answer.
    """
    columns = [BOXES.column(kind, role, names, likely.get(role, ()), held["column"].get(role)) for role in kind.roles]
    settings = {key: BOXES.setting(kind, key, held["setting"].get(key)) for key in kind.settings}
    first = [settings.pop(key) for key in kind.settings if held["setting"].get(key) or _is_usual(kind, key, likely)]
    rest = "Plus groups, zeros, gears and species" if kind.layout == "ages" else "Other settings"
    return [
        step("Which column is which?", pair(*columns), html.Details(html.Summary("Other columns"))),
        step("Settings", pair(*first), folded(rest, [*settings.values()]), hidden=not kind.settings),
    ]


def _is_usual(kind: Kind, key: str, likely: Mapping[str, Sequence[str]]) -> bool:
    if kind.layout == "ages":
        return key in _AT_AGE_FIRST
    return bool(likely.get(_FOR_A_COLUMN[key])) if key in _FOR_A_COLUMN else key in _USUAL_SETTINGS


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
        pair(*(dmc.TextInput(id=field(key), label=key.title(), value="", **TYPING) for key in ("name", "unit"))),
    )

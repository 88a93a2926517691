"""The boxes that say how a file of records is read, and their answers. Building, updating and a survey share them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.indices.kinds import Kind, find_kind
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.records.columns import TIMES, likely_columns, records_table
from recruitment_core.data.records.recipe import EVERY_SHEET, parse_answers
from recruitment_core.data.tables.numbers import DECIMAL_MARKS
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import MOST_BYTES, SourceFile
from yearclass.components import forms
from yearclass.components.controls import reveal_button
from yearclass.pages.data.wizard import question, reading, uploads
from yearclass.pages.data.wizard.form import pair, step
from yearclass.pages.data.wizard.reading import LABELS

Form = dict[str, Any]
"""What a callback is given of a form: see `RecordBoxes.states`."""

NO_COLUMN = "\tnone"  # no column's name can hold a tab
TYPING: dict[str, Any] = {"debounce": 400}

_FOUND_FOR_YOU = ("date", "value", "temperature", "site")
_CHOICES = {"missing": "Has no value", "reweight": "Uses the other strata"}
_DATES = {
    "day-first": "Day first: 26/05/1998",
    "month-first": "Month first: 05/26/1998",
    "year-first": "Year first: 98/05/26",
}


@dataclass(frozen=True)
class RecordBoxes:
    """Those of the form called `name`, with which their ids begin. The store `file` holds its upload."""

    name: str
    file: str = "import-upload"

    def field(self, key: str, group: str = "fixed") -> dict[str, str]:
        """`group` is "column" or "setting" for the fields that depend on the kind of index."""
        return {self.name: key, "group": group}

    def reading_options(self, sheets: Sequence[Any] = ()) -> Component:
        guess: dict[str, Any] = {"placeholder": "Work it out", "clearable": True}
        header = {"min": 1, "allowDecimal": False, "placeholder": "Find it", **TYPING}
        fields = pair(
            dmc.Select(id=f"{self.name}-sheet", label=LABELS["sheet"], data=list(sheets), **guess),
            dmc.NumberInput(id=f"{self.name}-header", label=LABELS["header_row"], **header),
            dmc.Select(id=self.field("decimal"), label=LABELS["decimal"], data=forms.choices(DECIMAL_MARKS), **guess),
            dmc.Select(id=self.field("dates"), label=LABELS["dates"], data=forms.choices(_DATES), **guess),
        )
        special = self._text("read_as", "<0.1=0.05; -999=missing; 1=M")
        return html.Div(html.Details([html.Summary("Reading options"), fields, special]), className="step")

    def rows_and_units(self, *, tows: bool = True, fold: bool = False) -> Component:
        """With the list of all `tows`, for a kind of index that can use one."""
        choose = dcc.Upload(
            html.Button("Add the list", className="button"), id=f"{self.name}-tows-file", max_size=MOST_BYTES
        )
        sheet = dmc.Select(id=self.field("tows_sheet"), label="Sheet of that list", placeholder="None", clearable=True)
        named = [html.Label(LABELS["tows"]), choose, html.Div(id=f"{self.name}-tows-name")]
        listed = pair(html.Div(named, className="build-tows", **forms.size_limit()), sheet)
        fields = [
            pair(self._text("where", "As in Survey=spring"), self._text("unit_of", "As in Length=cm")),
            html.Div([listed, dcc.Store(id=f"{self.name}-tows")], id=f"{self.name}-tows-box", hidden=not tows),
        ]
        if fold:
            return html.Div(html.Details([html.Summary("Rows and units"), *fields]), className="step")
        return step("Rows and units", *fields)

    def column(
        self, kind: Kind, role: str, names: Sequence[str], guesses: Sequence[str], value: Any = None
    ) -> Component:
        several = role == "effort" and kind.layout != "ages"  # a product of columns
        none = {} if role in kind.needs else {NO_COLUMN: "No column"}
        picker: Component = (dmc.MultiSelect if several else dmc.Select)(
            id=self.field(role, "column"),
            label="Effort (several are multiplied)" if several else ROLES[role].label,
            data=forms.choices(dict(zip(names, names, strict=True)) | none),
            value=value or ([] if several else None),
            clearable=True,
            searchable=True,
            **column_look(kind, role, guesses, value),
        )
        return picker

    def setting(
        self, kind: Kind, key: str, value: str | None = None, *, stored: bool = False
    ) -> dmc.Select | dmc.TextInput:
        """Where a setting is `stored`, an empty box keeps that."""
        setting, usual = kind.settings[key], "" if stored else kind.default(key)
        box = {"id": self.field(key, "setting"), "label": setting.label, "className": "usual" * bool(usual)}
        if labels := {choice: _CHOICES.get(choice, choice.capitalize()) for choice in kind.choices(key)}:
            options = forms.choices(labels)
            return dmc.Select(data=options, value=value, placeholder=labels.get(usual, ""), clearable=True, **box)
        return dmc.TextInput(value=value or "", placeholder=usual or f"As in {setting.example}", **box, **TYPING)

    def _text(self, key: str, example: str) -> dmc.TextInput:
        return dmc.TextInput(id=self.field(key), label=LABELS[key], placeholder=example, value="", **TYPING)

    def states(self, of_file: type[Input | State], others: type[Input | State]) -> Form:
        """For a callback's argument `form`."""
        return {
            "upload": of_file(self.file, "data"),
            "sheet": of_file(f"{self.name}-sheet", "value"),
            "header_row": of_file(f"{self.name}-header", "value"),
            "fields": others({self.name: ALL, "group": ALL}, "value"),
            "tows": others(f"{self.name}-tows", "data"),
        }

    def values(self, group: str) -> dict[str, Any]:
        """Inside such a callback."""
        items = ctx.args_grouping["form"]["fields"]
        return {item["id"][self.name]: item.get("value") for item in items if item["id"]["group"] == group}

    def answers(self, form: Form) -> "RecordAnswers":
        groups = map(self.values, ("fixed", "column", "setting"))
        return RecordAnswers(
            self, form["upload"], form["tows"], form["sheet"], forms.whole(form["header_row"]), *groups
        )

    def register(self, app: Dash) -> None:
        app.callback(
            Output(f"{self.name}-tows", "data"),
            Output(f"{self.name}-tows-name", "children"),
            Output(f"{self.name}-tows-file", "contents"),
            Output(self.field("tows_sheet"), "data"),
            Output(self.field("tows_sheet"), "value"),
            Input(f"{self.name}-tows-file", "contents"),
            Input(self.file, "data"),
            State(f"{self.name}-tows-file", "filename"),
        )(self._receive_tows)

    def _receive_tows(self, contents: str | None, records: uploads.Upload | None, name: str | None) -> tuple[Any, ...]:
        """New records forget the list, and offer their own workbook's sheets for it."""
        chosen = ctx.triggered_id == f"{self.name}-tows-file"
        if records is None or (chosen and not contents):
            raise PreventUpdate
        try:
            file = forms.received(name, contents or "") if chosen else uploads.fetch(records)
            return uploads.keep(file) if chosen else None, file.name if chosen else "", None, sheets_of(file), None
        except YearclassError as fault:
            return None, str(fault) if chosen else "", None, [], None


@dataclass(frozen=True)
class RecordAnswers:
    """`fixed`, `columns` and `settings` hold the values of those groups of fields."""

    boxes: RecordBoxes
    upload: uploads.Upload
    tows_upload: uploads.Upload | None
    sheet: str | None
    header_row: int | None
    fixed: Mapping[str, Any]
    columns: Mapping[str, str | list[str] | None]
    settings: Mapping[str, str | None]

    @cached_property
    def file(self) -> SourceFile:
        return uploads.fetch(self.upload)

    def named(self, kind: Kind) -> dict[str, str]:
        """The columns that the user chose. For an empty box the reader looks, or asks."""
        chosen = {role: held if isinstance(held, list) else [held] for role, held in self.columns.items() if held}
        return {
            role: TIMES.join(name for name in names if name != NO_COLUMN)
            for role, names in chosen.items()
            if role in kind.roles
        }

    def typed(self, kind: Kind) -> dict[str, str]:
        return {key: text for key in kind.settings if (text := (self.settings.get(key) or "").strip())}

    def reading(self, kind: Kind) -> dict[str, Any]:
        """Fields of a recipe."""
        answers = parse_answers(*((self.fixed[key] or "").split(";") for key in ("read_as", "unit_of", "where")))
        answers |= {key: self.fixed[key] for key in ("decimal", "dates")}
        answers |= {"sheet": self.sheet, "header_row": self.header_row}
        answers["tows_sheet"] = self.fixed["tows_sheet"] if "catch" in kind.roles else None
        return {key: answer for key, answer in answers.items() if answer}

    def tows(self, kind: Kind) -> SourceFile | None:
        """A sheet with no file of its own is in the records' workbook."""
        if "catch" not in kind.roles:
            return None
        return uploads.fetch(self.tows_upload) if self.tows_upload else self.file if self.fixed["tows_sheet"] else None

    def asking(self) -> question.Asking:
        """Where a role and a setting have one name, a question means the role."""
        name, field = self.boxes.name, self.boxes.field
        boxes = {
            "sheet": question.Box(f"{name}-sheet"),
            "header_row": question.Box(f"{name}-header"),
            **{key: question.Box(field(key), held) for key, held in self.fixed.items() if key != "unit"},
            **{key: question.Box(field(key, "setting"), none="") for key in self.settings},
            **{key: question.Box(field(key, "column"), held, NO_COLUMN, TIMES) for key, held in self.columns.items()},
        }
        return question.Asking(f"{name}-body", boxes, self.file, self.sheet, self.header_row)

    def asked(self, fault: YearclassError, own: question.Box | None = None) -> Component:
        """A question has its answers as buttons, or else one that leads to its box, which may be the form's `own`."""
        if not isinstance(fault, Question):
            return reading.refusal(fault)
        form = self.asking()
        form = replace(form, boxes={fault.setting: own}) if own else form
        if (asked := question.draw(fault, form)) is not None:
            return asked
        box = form.boxes.get(fault.setting)
        place = box.id if box else f"{self.boxes.name}-tows-box" if fault.setting == "tows" else None
        return reading.refusal(fault, *([reveal_button("Go to its box", place)] if place else []))


def sheets_of(file: SourceFile, header_row: int | None = None, kind: Kind | None = None) -> list[Any]:
    """As a picker takes them."""
    sheets = [table.sheet for table in find_tables(file, header_row) if table.sheet]
    every = kind is not None and kind.layout == "ages" and len(sheets) > 1
    return [*sheets, *[{"value": EVERY_SHEET, "label": "Every sheet"}] * every]


def columns_in(
    file: SourceFile, recipe: Build, tows: uploads.Upload | None, tows_sheet: str | None
) -> tuple[list[str], dict[str, list[str]]]:
    """The names to choose from, with those of any list of tows, and the likely ones for each role."""
    table = records_table(file, recipe)
    lists = find_tables(uploads.fetch(tows) if tows else file, None) if tows or tows_sheet else []
    listed = [name for one in lists if tows_sheet in (None, one.sheet) for name in one.columns]
    return list(dict.fromkeys([*table.columns, *listed])), likely_columns(table, find_kind(recipe.index), {})


def column_look(kind: Kind, role: str, guesses: Sequence[str], value: object) -> dict[str, str]:
    """What a role's empty picker shows, and whether assets/forms.css folds it away."""
    wanted = bool(guesses) or role in kind.needs
    hint = "Choose" if wanted else "Work it out" if role in _FOUND_FOR_YOU else "None"
    return {
        "placeholder": guesses[0] if len(guesses) == 1 else hint,
        "className": "usual" if len(guesses) == 1 else "" if wanted or value or role in _FOUND_FOR_YOU else "unused",
    }


def folded(title: str, fields: Sequence[Component]) -> Component:
    return html.Details([html.Summary(title), pair(*fields)], hidden=not fields)

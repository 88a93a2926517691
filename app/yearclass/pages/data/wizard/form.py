"""The form's layout. Every field exists in every task, and those that a task does not use are hidden."""

from collections.abc import Callable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import Dataset
from recruitment_core.data.datasets.listing import listing
from recruitment_core.data.indices.settings import SETTINGS
from recruitment_core.data.tables.numbers import DECIMAL_MARKS
from recruitment_core.data.tables.source import MOST_BYTES
from yearclass.components.attributes import attributes
from yearclass.components.forms import choices, one_of, size_limit
from yearclass.findings.origin import shown_codes
from yearclass.pages.data import subject
from yearclass.pages.data.wizard import handing
from yearclass.pages.data.wizard.answers import Task
from yearclass.pages.data.wizard.reading import LABELS
from yearclass.runtime.settings import address

FORM, ASKING = "import", "import asking"
"""The classes of the form, and of the form while a question stands in its place."""

PURPOSE, TABLE = "update-purpose", "table"
"""The box that says what an update's file is for, and its value when that is this form's business."""

_GREAT_LAKES = ("Lake Erie", "Lake Huron", "Lake Michigan", "Lake Ontario", "Lake Superior")
_BASES = {"survey": "A survey's counts", "assessment": "An assessment's estimates"}
_SIGNS = {"": "Not known", "positive": "More recruits", "negative": "Fewer recruits"}


def field_id(key: str) -> str:
    return f"import-{key}"


def layout(task: Task, *before: Component) -> list[Component]:
    """What goes `before` the form follows the file."""
    steps = [
        _reading(task),
        _columns(task),
        _pairing(task),
        _details(task),
        step("Names, units and expected links", html.Div(id="import-labels")),
    ]
    return [
        dcc.Store(id="import-task", data=task),
        dcc.Store(id="import-upload"),
        *handing.stores(),
        *subject.stores("import"),
        html.P(id="import-intro", className="finding"),
        html.Div(
            file_step(html.A("Download a template", href=address("/download/data/template.csv"))), hidden=task == "edit"
        ),
        *before,
        html.Div(form_and_preview("import", steps, hidden=task != "edit"), id="import-table"),
    ]


def form_and_preview(form: str, steps: list[Component], *under: Component, hidden: bool) -> Component:
    """The steps, and beside them the Save button over the preview and what goes `under` it. Ids begin with `form`."""
    save = html.Div([subject.save_button(form), html.Div(id=f"{form}-status")], className="import-save")
    result = html.Div([save, html.Div(id=f"{form}-preview", className="section"), *under])
    fields = html.Div(steps, className="import-form")
    return html.Div([fields, result], id=f"{form}-body", className=FORM, hidden=hidden)


def labels_of(dataset: Dataset, code: str) -> dict[str, str]:
    column = dataset.column(code)
    return {"name": column.name, "unit": column.unit, "sign": column.expected_sign or ""}


def label_rows(dataset: Dataset, codes: list[str], typed: Mapping[str, Mapping[str, str]]) -> list[Component]:
    """A name, a unit and, for a predictor, an expected link. What was `typed` already is kept."""
    rows: list[Component] = []
    for code in codes:
        values = labels_of(dataset, code) | dict(typed.get(code, {}))
        inputs = [
            dmc.TextInput(id={"label": part, "code": code}, value=values[part], label=label)
            for part, label in (("name", f"Name of {shown_codes(dataset).get(code, code)}"), ("unit", "Unit"))
        ]
        if code in dataset.predictors:
            inputs.append(one_of({"label": "sign", "code": code}, "If higher, expect", _SIGNS, values["sign"]))
        rows.append(html.Div(inputs, className="label-row" + " all-ages" * dataset.info.all_ages))
    return rows


def file_step(template: Component | None = None) -> Component:
    upload = dcc.Upload(
        html.Button(
            [html.B("Choose a file"), " or drop it here", html.Br(), "CSV, text, Excel or ODS, up to 50 MB"],
            className="drop",
        ),
        id="import-file",
        max_size=MOST_BYTES,
    )
    pasted = dmc.Textarea(
        id="import-pasted",
        placeholder="Or paste cells from Excel here, with their column names",
        debounce=300,
        **attributes(aria_label="Pasted cells"),
    )
    return html.Div(
        [
            html.Div([upload, pasted], className="import-sources", **size_limit()),
            html.P(
                [html.Span(id="import-file-name"), "Titles, notes and blank rows can stay in the file. ", template],
                className="help",
            ),
            html.Div(id="import-fault"),
        ]
    )


def _reading(task: Task) -> Component:
    fields = [
        html.Div(dmc.Select(id=field_id("sheet"), label="Sheet", allowDeselect=False), id="import-sheets", hidden=True),
        html.Details(
            [
                html.Summary("Reading options"),
                pair(
                    _number("header_row", LABELS["header_row"], placeholder="Find it", min=1, debounce=400),
                    dmc.Select(
                        id=field_id("decimal"),
                        label=LABELS["decimal"],
                        data=choices(DECIMAL_MARKS),
                        placeholder="Work it out",
                        clearable=True,
                    ),
                ),
                _text("read_as", LABELS["read_as"], placeholder="<0.1=0.05; -999=missing", debounce=400),
            ],
            id="import-options",
        ),
        _shaping(),
    ]
    return html.Div(fields, className="step", hidden=task == "edit")


def _shaping() -> Component:
    def one(key: str, label: str, placeholder: str, options: Mapping[str, str]) -> dmc.Select:
        return dmc.Select(id=field_id(key), label=label, data=choices(options), placeholder=placeholder, clearable=True)

    fields = [
        html.Summary("If a year has several rows"),
        pair(
            _text("where", LABELS["where"], placeholder="Species=Cisco; Age=4,5", debounce=400),
            one("spread", "Make a column of each name in", "None", {}),
        ),
        pair(
            one("repeated", "Rows of the same year", "Ask", {"sum": "Add them up", "mean": "Take their mean"}),
            one("absent", SETTINGS["absent"].label, "Work it out", {"missing": "Missing", "zero": "Zero"}),
        ),
    ]
    return html.Details(fields, id="import-shaping")


def _columns(task: Task) -> Component:
    def one(key: str, label: str) -> dmc.Select:
        return dmc.Select(id=field_id(key), label=label, placeholder="None", clearable=True, searchable=True)

    def several(key: str, label: str) -> dmc.MultiSelect:
        return dmc.MultiSelect(id=field_id(key), label=label, data=[], value=[], searchable=True)

    predictors = several("predictors", "Columns to add" if task == "join" else "Predictors")
    stock = several("stock", "Spawners (several are added)")
    fish = html.Div(pair(one("recruits", "Recruits"), stock), hidden=task == "join")
    errors = [
        html.Summary("Survey error (optional)"),
        pair(one("stock_se", "Standard error of spawners"), one("stock_cv", "Or CV of spawners")),
        pair(one("recruits_se", "Standard error of recruits"), one("recruits_cv", "Or CV of recruits")),
    ]
    return step(
        "Which column is which?",
        pair(one("year", "Year"), one("unit", "Spatial unit")),
        fish,
        predictors,
        html.Details(errors, hidden=task == "join"),
        hidden=task == "edit",
    )


def _pairing(task: Task) -> Component:
    kinds = [
        dmc.Radio(
            value="classes", label="A year class", description="Its recruits came from the spawners in the same row."
        ),
        dmc.Radio(value="calendar", label="A calendar year", description="Its recruits hatched some years earlier."),
    ]
    rows = dmc.RadioGroup(dmc.Stack(kinds, gap=6), id=field_id("rows"), **attributes(aria_label="What is each row?"))
    if task == "join":
        lag = _number(
            "lag",
            "Lag in years",
            description="0 is the hatching year, 1 the year after, and −1 the year before.",
            min=-100,
            max=100,
        )
    else:
        lag = _number("lag", "Years from the spawners' row to their recruits' row", min=1, max=100)
    incomplete = _number("incomplete_from", "Leave out incomplete recruits from year class", placeholder="None", min=0)
    fates = {"keep": "Keep them", "leave-out": "Leave them out"}
    doubtful = one_of(field_id("doubtful"), "Recruits that lack ages, or that a model assumed", fates, "keep")
    older = {"keep": "Keep the others", "drop": "Remove the others"}
    keep = one_of(field_id("keep_years"), "If the file has only some of the years", older, "keep")
    return step(
        "Which year goes with each year class?" if task == "join" else "What is each row?",
        html.Div(rows, hidden=task == "join"),
        html.Div(lag, id="import-lag-box"),
        html.Div([doubtful, incomplete], hidden=task == "join"),
        html.Div(keep, hidden=task != "update"),
        hidden=task == "edit",
    )


def stock_names(id_of: Callable[[str], Any]) -> Component:
    return pair(*(stock_name_box(key, id_of(key)) for key in ("lake", "species")))


def stock_name_box(key: str, box: str | dict[str, str], **look: Any) -> dmc.Autocomplete:
    """For the "lake" or the "species". It offers those that are known."""
    known = {getattr(dataset.info, key) for dataset in listing() if dataset.info.origin == "observed"}
    names = sorted({*known, *_GREAT_LAKES} if key == "lake" else known)
    return dmc.Autocomplete(id=box, label=key.title(), data=names, value="", **look)


def _details(task: Task) -> Component:
    bases = [dmc.Radio(value=value, label=label) for value, label in _BASES.items()]
    return step(
        "Which stock is it?",
        stock_names(field_id),
        dmc.RadioGroup(dmc.Group(bases), id=field_id("basis"), value="", label="What are the numbers?"),
        pair(
            _text("title", "Survey or area (optional)"),
            _number("recruit_age", "Age of recruits (optional)", min=0, max=100, className="of-young"),
        ),
        _number(
            "spawner_lag", "Years from the spawners' count to hatching (optional)", min=0, max=100, className="of-young"
        ),
        _text("source", "Credit under each chart (optional)"),
        hidden=task not in ("add", "edit"),
    )


def step(title: str, *fields: Component, hidden: bool = False) -> Component:
    return html.Div([html.H2(title), *fields], className="step", hidden=hidden)


def pair(*fields: Component) -> Component:
    return html.Div(list(fields), className="pair")


def _text(key: str, label: str, **options: Any) -> dmc.TextInput:
    return dmc.TextInput(id=field_id(key), label=label, value="", **options)


def _number(key: str, label: str, **options: Any) -> dmc.NumberInput:
    return dmc.NumberInput(
        id=field_id(key), label=label, value="", allowDecimal=False, hideControls=True, clampBehavior="blur", **options
    )

"""A question about the file, with a button for each answer and a glimpse of the cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from recruitment_core.common.errors import Question
from recruitment_core.data.records.recipe import EVERY_SHEET
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable
from yearclass.components import text
from yearclass.components.controls import fill_button
from yearclass.findings.table import Heading, Table
from yearclass.pages.data.wizard import reading
from yearclass.pages.data.wizard.form import DECIMAL_MARKS, FORM

_ROWS, _COLUMNS, _SHEETS = 4, 10, 6
_CELL = 30  # characters


@dataclass(frozen=True)
class Asking:
    """A form with this `body` id, and what it knows of the file. `fields` gives the id of each setting's box."""

    body: str
    fields: Mapping[str, str | dict[str, str]]
    file: SourceFile
    sheet: str | None
    header_row: int | None
    read_as: str | None
    where: str | None = None


def draw(question: Question, form: Asking) -> Component | None:
    """None unless buttons can answer it. assets/forms.css shows it alone, or beside the form."""
    # The box of special values divides its answers at a semicolon.
    choices = [choice for choice in question.choices if question.setting != "read_as" or ";" not in choice]
    if not (choices and question.setting in form.fields):
        return None
    tables = find_tables(form.file, form.header_row)
    if question.setting == "sheet":
        shown = [table for table in tables if table.sheet in choices]
    else:
        named = [table for table in tables if table.sheet == form.sheet]
        shown = named or [table for table in tables if _find(table, question)] or tables
    buttons = [
        fill_button(
            _label(question, choice),
            form.fields[question.setting],
            _value(question, choice, form),
            class_name="button primary",
        )
        for choice in choices
    ]
    other = fill_button("Something else: show the whole form", form.body, FORM, "className", class_name="button escape")
    return html.Div(
        [
            html.H2(str(question)),
            html.Div([*buttons, other], className="buttons"),
            html.P(reading.where_to_answer(question), className="help in-form"),
            *(part for table in shown[:_SHEETS] for part in _glimpse(table, question)),
        ],
        id="import-question",
        role="status",
    )


def _label(question: Question, choice: str) -> str:
    if question.setting == "read_as":
        meaning = choice.rpartition("=")[2]
        return "It means missing" if meaning == "missing" else f"It is the number {meaning}"
    if question.setting == "where":
        return choice.partition("=")[2]
    if (question.setting, choice) == ("sheet", EVERY_SHEET):
        return "Every sheet"
    return DECIMAL_MARKS[choice] if question.setting == "decimal" else choice


def _value(question: Question, choice: str, form: Asking) -> str | list[str]:
    if question.setting in ("read_as", "where"):
        return "; ".join(filter(None, [getattr(form, question.setting), choice]))
    return [choice] if question.setting == "stock" else choice


def _glimpse(table: RawTable, question: Question) -> list[Component]:
    """The first rows and columns, or those around the cell or the columns that are asked about."""
    found = _find(table, question)
    start = max(found[1] - 1, 0) if found else 0
    wanted = sorted(table.columns, key=lambda name: name not in (*question.choices, *(found or ())[:1]))[:_COLUMNS]
    names, rows = (
        [name for name in table.columns if name in wanted],
        range(len(table.row_numbers))[start : start + _ROWS],
    )
    cells: Sequence[Sequence[str]] = [
        [str(table.row_numbers[row]), *(as_text(table.columns[name][row])[:_CELL] for name in names)] for row in rows
    ]
    headings = [Heading(table.row_word.title(), numeric=False), *(Heading(name[:_CELL]) for name in names)]
    title = f"Sheet “{table.sheet}”" if table.sheet else table.file_name
    return [html.H3(f"{title}: {len(rows)} of {len(table.row_numbers):,} rows"), text.table(Table(headings, cells))]


def _find(table: RawTable, question: Question) -> tuple[str, int] | None:
    """The column and position of the cell that is asked about, if one is. Its text may follow "COLUMN:"."""
    if question.setting != "read_as":
        return None
    asked = question.example.rpartition("=")[0]
    places = ((name, row, as_text(cell)) for name, cells in table.columns.items() for row, cell in enumerate(cells))
    return next(((name, row) for name, row, cell in places if asked in (cell, f"{name}:{cell}")), None)

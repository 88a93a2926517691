"""A question about the file, with a button for each answer and a glimpse of the cells."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable
from yearclass.components import text
from yearclass.components.attributes import attributes
from yearclass.components.controls import fill_button
from yearclass.findings.table import Heading, Table
from yearclass.pages.data.wizard import reading
from yearclass.pages.data.wizard.form import FORM

_ROWS, _COLUMNS, _SHEETS = 4, 10, 6
_CELL = 30  # characters
_MOST_UNSEARCHED = 8


@dataclass(frozen=True)
class Box:
    """A field of a form, with the `value` that it holds. `none` is its value for an empty answer.

    One whose value is a list takes several columns, which an answer writes with `between` them.
    """

    id: str | dict[str, str]
    value: object = None
    none: object = None
    between: str = ","


@dataclass(frozen=True)
class Asking:
    """A form with this `body` id, and what it knows of the file. `boxes` are by their settings."""

    body: str
    boxes: Mapping[str, Box]
    file: SourceFile
    sheet: str | None
    header_row: int | None


def draw(question: Question, form: Asking) -> Component | None:
    """None unless buttons can answer it. assets/forms.css shows it alone, or beside the form."""
    answers = [answer for answer in question.answers if _fits(answer, form)]
    any_column = not answers and question.example == "COLUMN" and question.setting in form.boxes
    if not (answers or any_column):
        return None
    tables = find_tables(form.file, form.header_row)
    if question.setting == "sheet":
        shown = [table for table in tables if table.sheet in question.choices]
    else:
        named = [table for table in tables if table.sheet == form.sheet]
        shown = named or [table for table in tables if _find(table, question)] or tables
    names = dict.fromkeys(name for table in shown for name in table.columns)
    answers = answers or [Answer(question.setting, name) for name in names]
    many = len(answers) > _MOST_UNSEARCHED
    buttons = [button(answer, form, names, "button" if many else "button primary") for answer in answers]
    offered = html.Div(buttons, className="buttons")
    other = fill_button("Something else: show the whole form", form.body, FORM, "className", class_name="button escape")
    return html.Div(
        [
            html.H2(reading.in_page_words([str(question)])[0]),
            _searched(offered, len(answers), str(question)) if many else offered,
            html.Div(other, className="buttons"),
            html.P(reading.where_to_answer(question, "Or answer"), className="help in-form"),
            *(part for table in shown[:_SHEETS] for part in _glimpse(table, question)),
        ],
        id="import-question",
        role="status",
    )


def button(answer: Answer, form: Asking, columns: Collection[str] = (), class_name: str = "button") -> Component:
    """It puts the answer into its box. `columns` are the file's."""
    said: list[str | Component] = [answer.label or answer.value or "None"]
    if answer.rows:
        said += [" ", html.Small(wording.counted(answer.rows, "row"))]
    box = form.boxes[answer.setting]
    return fill_button(said, box.id, _filled(box, answer, columns), class_name=class_name)


def _fits(answer: Answer, form: Asking) -> bool:
    return answer.setting in form.boxes and not (answer.setting in reading.GATHERING and ";" in answer.value)


def _filled(box: Box, answer: Answer, columns: Collection[str]) -> object:
    """A box that gathers answers keeps those that are about something else."""
    if answer.setting in reading.GATHERING:
        about = answer.value.rpartition("=")[0].strip()
        others = [one.strip() for one in str(box.value or "").split(";") if one.rpartition("=")[0].strip() != about]
        return "; ".join(filter(None, [*others, answer.value]))
    if isinstance(box.value, list):
        parts = [answer.value] if answer.value in columns else answer.value.split(box.between)
        return [part.strip() or box.none for part in parts if part.strip() or box.none]
    return answer.value or box.none


def _searched(buttons: Component, count: int, key: str) -> Component:
    """assets/questions.js hides those that do not match. By the `key`, the next question starts afresh."""
    search = dmc.TextInput(placeholder=f"Search all {count:,}", **attributes(aria_label="Search the answers"))
    return html.Div([search, buttons], key=key, className="many-answers", **attributes(data_answers=""))


def _glimpse(table: RawTable, question: Question) -> list[Component]:
    """The first rows and columns, or those around the cell or the columns that are asked about."""
    found = _find(table, question)
    start = max(found[1] - 1, 0) if found else 0
    asked = {*(answer.value for answer in question.answers), *(found or ())[:1]}
    wanted = sorted(table.columns, key=lambda name: not (name in asked or f"“{name}”" in str(question)))[:_COLUMNS]
    names, rows = (
        [name for name in table.columns if name in wanted],
        range(len(table.row_numbers))[start : start + _ROWS],
    )
    cells: Sequence[Sequence[str]] = [
        [str(table.row_numbers[row]), *(as_text(table.columns[name][row])[:_CELL] for name in names)] for row in rows
    ]
    headings = [Heading(table.row_word.title(), numeric=False), *(Heading(name[:_CELL]) for name in names)]
    title = f"Sheet “{table.sheet}”" if table.sheet else table.file_name
    return [
        html.H3(f"{title}: {len(rows)} of {len(table.row_numbers):,} rows"),
        text.table(Table(headings, cells), title),
    ]


def _find(table: RawTable, question: Question) -> tuple[str, int] | None:
    """The column and position of the cell that is asked about, if one is. Its text may follow "COLUMN:"."""
    if question.setting != "read_as":
        return None
    asked = question.example.rpartition("=")[0]
    places = ((name, row, as_text(cell)) for name, cells in table.columns.items() for row, cell in enumerate(cells))
    return next(((name, row) for name, row, cell in places if asked in (cell, f"{name}:{cell}")), None)

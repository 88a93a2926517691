"""Cells from xlsx, xls and ods workbooks."""

import datetime
import io
import re
from functools import cache

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.archive import check_archive
from recruitment_core.data.tables.cells import UNSAVED, is_year
from recruitment_core.data.tables.marks import Marks, read_marks
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.source import Cell, CellGrid, SourceFile, check_shape
from recruitment_core.data.tables.table import numbered

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LABEL = re.compile(r"(.* )?(year|yr|month|day|tow|haul|set|lift|station|site|stratum|unit|id)( (class|no|number))?")
_ROWS_OF_NAMES = 20


def is_workbook(file: SourceFile) -> bool:
    """By content, since a file's extension is often wrong."""
    return file.content.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(file: SourceFile) -> list[CellGrid]:
    try:
        marks = {}
        if file.content.startswith(_ZIP):
            check_archive(file)
            marks = read_marks(file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        return [
            _grid(
                file,
                workbook.get_sheet_by_name(sheet.name),
                marks.get(sheet.name, Marks()),
                hidden=sheet.visible != SheetVisibleEnum.Visible,
            )
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (YearclassError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the reader's Rust code is not an Exception
        raise YearclassError(
            f"{file.name} cannot be opened as a workbook: it is damaged, has a password, or is another kind of file. "
            "Open it in a spreadsheet and save it as .xlsx or .csv, without a password."
        ) from error


def _grid(file: SourceFile, sheet: CalamineSheet, marks: Marks, *, hidden: bool) -> CellGrid:
    check_shape(file.name, sheet.height, sheet.width)
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)] if sheet.height else []
    for row, column in marks.unsaved:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = UNSAVED
    # A label merged down several rows, such as a region or a year, belongs to each. An amount must count once.
    amounts = []
    labels = cache(lambda column: _holds_labels([row[column] for row in rows if column < len(row)]))
    for (top, column), (bottom, right) in sheet.merged_cell_ranges or ():
        if column == right and top < len(rows) and column < len(rows[top]):
            cell = rows[top][column]
            if isinstance(cell, str) or labels(column):
                for below in rows[top + 1 : bottom + 1]:
                    below[column : column + 1] = [cell]
            else:
                amounts.append(top + 1)
    numbers = [number for number, row in enumerate(rows, 1) if any(cell != "" for cell in row)]
    notes = []
    if amounts:
        notes.append(f"An amount is merged down from {numbered('row', amounts)}, and counts as missing below it.")
    if unseen := marks.hidden_rows.intersection(numbers):
        notes.append(
            f"Hidden or filtered out in the workbook, but read like the rest: {numbered('row', list(unseen))}. "
            "Delete any that should not count."
        )
    return CellGrid([rows[number - 1] for number in numbers], numbers, sheet.name, hidden, notes=tuple(notes))


def _holds_labels(cells: list[Cell]) -> bool:
    names = (words(cell) for cell in cells[:_ROWS_OF_NAMES] if isinstance(cell, str))
    return any(map(_LABEL.fullmatch, names)) or all(is_year(cell) for cell in cells if not isinstance(cell, str))


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value + 0.0  # which also makes -0 plain 0
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()

"""Cells from xlsx, xls and ods workbooks."""

import datetime
import io

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.archive import check_archive
from recruitment_core.data.tables.source import Cell, CellGrid, SourceFile, check_shape

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(file: SourceFile) -> bool:
    """By content, since a file's extension is often wrong."""
    return file.content.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(file: SourceFile) -> list[CellGrid]:
    try:
        if file.content.startswith(_ZIP):
            check_archive(file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        return [
            _grid(file, workbook.get_sheet_by_name(sheet.name), hidden=sheet.visible != SheetVisibleEnum.Visible)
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


def _grid(file: SourceFile, sheet: CalamineSheet, *, hidden: bool) -> CellGrid:
    check_shape(file.name, sheet.height, sheet.width)
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)] if sheet.height else []
    # A name merged down several rows, such as a region's, belongs to each of them.
    for (top, column), (bottom, right) in sheet.merged_cell_ranges or ():
        if column == right and top < len(rows) and column < len(rows[top]) and isinstance(rows[top][column], str):
            for row in rows[top + 1 : bottom + 1]:
                row[column] = rows[top][column]
    numbers = [number for number, row in enumerate(rows, 1) if any(cell != "" for cell in row)]
    return CellGrid([rows[number - 1] for number in numbers], numbers, sheet.name, hidden)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()

"""An Excel workbook of findings, settings, results and data. Text is never written as a formula."""

import io
import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import pandas as pd
import xlsxwriter

from recruitment_core import YearclassError
from recruitment_core.data.datasets.dataset import AGES
from yearclass.components.transcript import Transcript
from yearclass.exports.briefing import Briefing, link, provenance
from yearclass.exports.cells import Number, typed_columns
from yearclass.exports.text import printable
from yearclass.findings.data import counts_sentence, with_flags
from yearclass.findings.origin import columns_table, credit, shown_codes
from yearclass.findings.table import Table

_MOST_ROWS = 1_048_576
_MOST_CELLS_IN_MEMORY = 1_000_000


class _Sheet:
    """Rows written one after another."""

    def __init__(self, book: Any, name: str, first_width: int = 28, width: int = 20) -> None:
        name = re.sub(r"[][:*?/\\\s]", " ", printable(name))[:31].strip("' ")  # as Excel requires
        self._sheet, self._bold, self._row = book.add_worksheet(name), book.add_format({"bold": True}), 0
        self._format = cache(lambda look: book.add_format({"num_format": look}))
        self._sheet.set_column(0, 0, first_width)
        self._sheet.set_column(1, 40, width)

    def add(self, cells: Iterable[object] = (), *, bold: bool = False) -> None:
        if self._row == _MOST_ROWS:
            raise YearclassError(
                "These data have more rows than Excel can hold. Download them as CSV on the Data page."
            )
        for column, cell in enumerate(cells):
            if isinstance(cell, Number):
                self._sheet.write_number(self._row, column, cell.value, self._format(cell.look))
            elif isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
                self._sheet.write_number(self._row, column, cell)
            elif cell is not None and cell != "" and not pd.isna(pd.array([cell])[0]):
                self._sheet.write_string(self._row, column, printable(str(cell)), self._bold if bold else None)
        self._row += 1

    def add_numbers(self, numbers: pd.DataFrame) -> None:
        self.add(numbers.columns, bold=True)
        for row in numbers.itertuples(index=False):
            self.add(row)
        self.add()

    def add_table(self, table: Table) -> None:
        headings, columns = zip(*typed_columns(table), strict=True)
        self.add([table.title], bold=True)
        self.add(headings, bold=True)
        for row in zip(*columns, strict=True):
            self.add(row)
        self.add()


def write(briefing: Briefing, address: str) -> bytes:
    stream = io.BytesIO()
    is_large = sum(dataset.table.size for dataset in briefing.datasets) > _MOST_CELLS_IN_MEMORY
    with xlsxwriter.Workbook(stream, {"constant_memory" if is_large else "in_memory": True}) as book:
        findings, settings = _Sheet(book, "Findings", 14), _Sheet(book, "Settings")
        findings.add([briefing.title], bold=True)
        findings.add([briefing.imprint])
        for number, part in enumerate(briefing.pages, 1):
            for sheet in (findings, settings):
                sheet.add()
                sheet.add([f"{number}. {part.page.question}"], bold=True)
            for sentence in (*part.sentences("finding"), *part.points):
                findings.add(["Finding", sentence])
            for sentence in part.sentences("caution"):
                findings.add(["Caution", sentence])
            for item in (provenance(part) | {"This view": link(part, address)}).items():
                settings.add(item)
            if part.charts or part.tables:
                _results(_Sheet(book, f"{number} {part.page.label}"), part)
        is_one = len(briefing.datasets) == 1 and not briefing.is_lake_report
        for number, dataset in enumerate(briefing.datasets, 1):
            which = "" if is_one else f" {number} {dataset.info.species}"
            sheet = _Sheet(book, f"Data{which}")
            sheet.add([credit(dataset, dataset.years, len(dataset.table))], bold=True)
            sheet.add_numbers(with_flags(dataset, dataset.table.rename(columns=shown_codes(dataset))))
            sheet.add_numbers(columns_table(dataset).frame)
            if AGES in dataset.companions:
                sheet = _Sheet(book, f"Catch at age{which}")
                sheet.add([counts_sentence(dataset)], bold=True)
                sheet.add_numbers(dataset.companions[AGES])
    return stream.getvalue()


def _results(sheet: _Sheet, part: Transcript) -> None:
    for chart in part.charts:
        sheet.add([chart.title], bold=True)
        sheet.add([chart.source])
        sheet.add_numbers(chart.numbers)
    for table in part.tables:
        sheet.add_table(table)

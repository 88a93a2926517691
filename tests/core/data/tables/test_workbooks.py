"""What a workbook holds besides its values."""

import io
import re
import zipfile

import pytest
import xlsxwriter

from recruitment_core import YearclassError
from support import index_of, read


def workbook(fill):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        book.add_worksheet("Notes").write(0, 0, "About")
        fill(book.add_worksheet("Data"))
    return stream.getvalue()


def rewritten(content, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(pattern, replacement, old.read(name)))
    return stream.getvalue()


def test_a_merged_year_or_tow_belongs_to_each_row_and_a_merged_catch_counts_once():
    def fill(sheet):
        sheet.write_row(0, 0, ["Year", "Tow", "Catch"])
        sheet.merge_range("A2:A4", 2020)
        sheet.merge_range("B2:B3", 1)
        sheet.write_column("C2", [4, 6, 20])
        sheet.write("B4", 2)

    assert index_of("trawl", workbook(fill))[0] == {2020: 15}

    def merged_catch(sheet):
        sheet.write_row(0, 0, ["Year", "Recruits"])
        sheet.write_column("A2", [2000, 2001, 2002])
        sheet.merge_range("B2:B3", 2000)
        sheet.write("B4", 5)

    assert read(workbook(merged_catch)).dataset.keyed()["Recruits"].dropna().to_dict() == {2000: 2000, 2002: 5}


def formulas(value):
    def fill(sheet):
        sheet.write_row(0, 0, ["Year", "Stock", "Recruits"])
        for row in (1, 2, 3):
            sheet.write_row(row, 0, [2000 + row, row])
            sheet.write_formula(row, 2, f"=B{row + 1}*2", None, value(row))

    return workbook(fill)


@pytest.mark.parametrize("saved", [b"<v>0</v>", b"<v></v>", b"<v/>", b""])
def test_formulas_that_were_never_worked_out_are_refused_by_name(saved):
    with pytest.raises(YearclassError, match="Recruits, rows 2–4: this is a formula with no saved value"):
        read(rewritten(formulas(lambda row: 0), b"</f><v>0</v>", b"</f>" + saved))


def test_formulas_that_gave_zero_or_a_blank_are_values():
    book = rewritten(formulas(lambda row: [0, "x", 6][row - 1]), b"<v>x</v>", b"<v></v>")
    assert read(book).dataset.keyed()["Recruits"].dropna().to_dict() == {2001: 0, 2003: 6}


def test_hidden_rows_are_read_and_named():
    def fill(sheet):
        for number, row in enumerate([["Year", "Catch"], [2020, 1], [2020, 2], [2020, 9]]):
            sheet.write_row(number, 0, row)
        sheet.set_row(3, options={"hidden": True})

    values, said = index_of("trawl", workbook(fill))
    assert (values, "Hidden or filtered out in the workbook, but read like the rest: row 4" in said) == (
        {2020: 4},
        True,
    )

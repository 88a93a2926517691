"""Cells from text: CSV, TSV, aligned columns, or cells pasted from a spreadsheet."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import mode

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.cells import kind
from recruitment_core.data.tables.regular import read_regular
from recruitment_core.data.tables.source import MOST_COLUMNS, CellGrid, SourceFile, check_shape
from recruitment_core.data.tables.table import mostly_numbers

SPACES = " "

Row = Sequence[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;,|"
_LINES_SAMPLED = 200
_TIDIED = {"\ufeff": "", "\u200b": "", "\x1a": "", "\r\n": "\n", "\r": "\n"}
_GAP = re.compile(r"\s{2,}|\t")
_TWO_NUMBERS = re.compile(r"(?:^| )-?[\d.]+ -?[\d.]+(?: |$)")
_BINARY = "".join(map(chr, range(9)))


def read_delimited(file: SourceFile) -> CellGrid:
    text = _decode(file)
    for mark, instead in _TIDIED.items():
        text = text.replace(mark, instead) if mark[0] in text else text
    check_shape(file.name, text.rstrip("\n\t;, ").count("\n") + 1, 1)
    if declared := re.match(r'"?sep=(.)"?[\t;, ]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _likeliest_delimiter("".join(islice(io.StringIO(text[:200_000]), _LINES_SAMPLED)))
    if delimiter == SPACES and "\xa0" in text:
        text = _unbroken(text)
    if delimiter in _DELIMITERS and (found := read_regular(text, delimiter)):
        return CellGrid(*found, delimiter=delimiter)
    return _row_by_row(file, text, delimiter)


def _row_by_row(file: SourceFile, text: str, delimiter: str) -> CellGrid:
    rows, numbers = [], []
    try:
        for number, row, lines in _rows(text, delimiter):
            if lines > 1:
                _refuse_swallowed_rows(file, row, number, delimiter)
            if len(row) > MOST_COLUMNS:
                check_shape(file.name, 0, _filled_width(row))
            rows.append(row)
            numbers.append(number)
    except csv.Error:
        raise _unclosed_quote(file, numbers[-1] + 1 if numbers else 1) from None
    if delimiter == SPACES and rows:
        rows = _rejoin_words(text, rows, numbers)
    return CellGrid(rows, numbers, delimiter=delimiter)


def _decode(file: SourceFile) -> str:
    """By byte-order mark, then as strict UTF-8, then as cp1252."""
    content = file.content
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)]
    if not marked and (head := content[:200]).count(0) > len(head) / 3:
        marked = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    try:
        text = content.decode(marked[0] if marked else "utf-8")
    except UnicodeDecodeError:
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    remedy = "Open it in a spreadsheet and save it as .xlsx or .csv."
    if re.match(r"\s*(%PDF|<(!doctype|html|\?xml|table)|\{\\rtf)", text, re.IGNORECASE):
        raise YearclassError(f"{file.name} is a document or a web page, not a table. {remedy}")
    if binary := [place for place in map(text.find, _BINARY) if place >= 0]:
        row = text.count("\n", 0, min(binary)) + 1
        raise YearclassError(f"{file.name} is not a table of text: row {row} holds a binary character. {remedy}")
    return text


class _Trimmed(dict[str, str]):
    """Equal cells share one string, which keeps a million rows small."""

    def __missing__(self, cell: str) -> str:
        self[cell] = trimmed = cell.strip()
        return trimmed


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, Row, int]]:
    """Each row that is not blank, with its number and the count of lines that it takes."""
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")  # a quarter of a StringIO's size
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, trim = 1, _Trimmed().__getitem__
    for cells in reader:
        following = reader.line_num + 1
        if any(row := tuple(map(trim, cells))):
            yield number, row, following - number
        number = following


def _likeliest_delimiter(sample: str) -> str:
    """The one that yields the most numbers, since a wrong one leaves them stuck together."""

    def numbers(delimiter: str) -> int:
        try:
            rows = [row for _, row, _ in _rows(sample, delimiter)]
        except csv.Error:
            return 0
        return sum(_numbers_in(row[:50]) for row in rows if len(row) > 1)

    counts = {delimiter: numbers(delimiter) for delimiter in _DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    if numbers(SPACES) > 2 * counts[best]:
        return SPACES
    return best if counts[best] else max(_DELIMITERS, key=sample.count)


def _filled_width(row: Row) -> int:
    return next(width for width in range(len(row), 0, -1) if row[width - 1])


def _rejoin_words(text: str, rows: list[Row], numbers: list[int]) -> list[Row]:
    """In aligned columns, a name may hold single spaces while wider gaps divide the cells.

    A stray wide gap among single ones is told by the numbers that it would leave in one cell, or by the row below.
    """
    lines = text.split("\n")
    width = _aligned_width(rows, [lines[number - 1] for number in numbers[:_LINES_SAMPLED]])
    rejoined, below = list(rows), 0
    for index in reversed(range(len(rows))):
        row = rows[index]
        wide = _GAP.split(lines[numbers[index] - 1].strip()) if width < len(row) != below else row
        if wide is not row and len(wide) == width and not any(map(_holds_two_numbers, wide)):
            rejoined[index], below = wide, 0
        else:
            below = len(row) if len(row) > width and mostly_numbers(row) else 0
    return rejoined


def _aligned_width(rows: list[Row], top: list[str]) -> int:
    """The usual count of words, unless only the wide gaps give as many cells as there are names: all may be "X Bay"."""
    width = mode([len(row) for row in rows if len(row) > 1] or [1])
    pairs = [(row, _GAP.split(line.strip())) for row, line in zip(rows, top, strict=False)]
    names = {len(cells) for pair in pairs if not _numbers_in(pair[0]) for cells in pair}
    wide = mode([len(cells) for row, cells in pairs if _numbers_in(cells) == _numbers_in(row) > 0] or [width])
    return wide if wide in names and width not in names else width


def _numbers_in(row: Row) -> int:
    return sum(kind(cell) == "number" for cell in row)


def _unbroken(text: str) -> str:
    """Text from a web page divides cells with no-break spaces. In a line with plain ones, those join a cell's words."""
    return "\n".join(line if " " in line.strip() else line.replace("\xa0", " ") for line in text.split("\n"))


def _holds_two_numbers(cell: str) -> bool:
    return _TWO_NUMBERS.search(cell) is not None and kind(cell) == "text"


def _refuse_swallowed_rows(file: SourceFile, row: Row, number: int, delimiter: str) -> None:
    """A stray quotation mark makes one cell of all the rows up to the next mark."""
    if re.search(rf"\n(?:[^\n\0]*?{re.escape(delimiter)})?[-\d.]+{re.escape(delimiter)}[-\d]", "\0".join(row)):
        raise _unclosed_quote(file, number)


def _unclosed_quote(file: SourceFile, number: int) -> YearclassError:
    return YearclassError(
        f'Row {number} of {file.name} opens a quotation mark (") that is not closed, so the rows after it cannot '
        "be read. Remove the mark or close it."
    )

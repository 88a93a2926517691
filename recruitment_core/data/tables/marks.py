"""What a zipped workbook says of its cells besides their values: hidden rows, and formulas never worked out."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from recruitment_core.data.tables.archive import chunks_of, column_number
from recruitment_core.data.tables.source import MOST_ROWS, SourceFile

_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")
_FORMULA = re.compile(
    rb"""<(?:\w+:)?c\s(?P<text>(?=[^>]*\bt=["']str))?[^>]*?\br=["'](?P<column>[A-Z]+)(?P<row>\d+)["'][^>/]*>\s*"""
    rb"<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</[^>]*>)\s*(?:<(?:\w+:)?v>(?P<value>[^<]*))?"
)


@dataclass
class Marks:
    """`hidden_rows` count from 1, as the user sees them. `unsaved` holds each cell's row and column, from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    unsaved: list[tuple[int, int]] = field(default_factory=list)


def read_marks(file: SourceFile) -> dict[str, Marks]:
    """By sheet, for xlsx and ods."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        names = archive.namelist()
        return _ods(archive) if "content.xml" in names else _xlsx(archive) if "xl/workbook.xml" in names else {}


def _xlsx(archive: zipfile.ZipFile) -> dict[str, Marks]:
    workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    to_work_out = any(part.get("fullCalcOnLoad") in ("1", "true") for part in workbook.iterfind("{*}calcPr"))
    found = {}
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        path = next((paths.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
        if path in archive.namelist():
            found[sheet.get("name", "")] = _sheet(_whole_rows(archive, path), to_work_out=to_work_out)
    return found


def _sheet(chunks: Iterator[bytes], *, to_work_out: bool) -> Marks:
    """Some programs save 0 for every formula, and ask the spreadsheet `to_work_out` the values on opening."""
    marks, zeros, worked_out = Marks(), list[tuple[int, int]](), not to_work_out
    for chunk in chunks:
        if b"hidden=" in chunk:
            marks.hidden_rows.update(map(int, _HIDDEN_ROW.findall(chunk)))
        for cell in _FORMULA.finditer(chunk) if re.search(rb"[<:]f[ >/]", chunk) else ():
            place = int(cell["row"]) - 1, column_number(cell["column"]) - 1
            if cell["value"] == b"0":
                zeros.append(place)
            elif cell["value"]:
                worked_out = True
            elif cell["text"] is None:
                marks.unsaved.append(place)
    marks.unsaved += [] if worked_out else zeros
    return marks


def _whole_rows(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    rest = b""
    for chunk in chunks_of(archive, path):
        rows, end, rest = (rest + chunk).rpartition(b"row>")
        yield rows + end


def _ods(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """A formula with no value is how ods saves one that gives a blank, so only hidden rows are marked."""
    found: dict[str, Marks] = {}
    marks, row = Marks(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal marks, row
        if tag == "table:table":
            marks, row = found.setdefault(attributes.get("table:name", ""), Marks()), 0
        elif tag == "table:table-row":
            first, row = row + 1, row + int(attributes.get("table:number-rows-repeated", 1))
            if attributes.get("table:visibility", "visible") != "visible":
                marks.hidden_rows.update(range(first, min(row, MOST_ROWS) + 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    for chunk in chunks_of(archive, "content.xml"):
        parser.Parse(chunk)
    return found

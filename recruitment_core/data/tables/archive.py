"""Measure a zipped workbook before it is loaded, since a small file can describe a vast sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.source import MOST_UNPACKED_BYTES, SourceFile, check_shape

# A cell that closes itself holds only formatting.
_FILLED_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>/]*>""")
_CHUNK = 4 * 2**20


def check_archive(file: SourceFile) -> None:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise YearclassError(
                f"{file.name} unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MB. "
                "Save only the table of years, in a new file."
            )
        for name in archive.namelist():
            # Every member is read, because zipfile then refuses one that is larger than it claims.
            chunks = chunks_of(archive, name)
            if name == "content.xml":
                _check_ods(file, chunks)
            else:
                _check_xlsx(file, chunks)


def chunks_of(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as stream:
        while chunk := stream.read(_CHUNK):
            yield chunk


def _check_xlsx(file: SourceFile, chunks: Iterator[bytes]) -> None:
    rows = columns = 0
    overlap = b""
    for chunk in chunks:
        if cells := _FILLED_XLSX_CELL.findall(overlap + chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *(int(number[:12]) for number in numbers))
            columns = max(columns, *map(column_number, letters))
            check_shape(file.name, rows, columns)
        overlap = chunk[-200:]


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:5])))


def _check_ods(file: SourceFile, chunks: Iterator[bytes]) -> None:
    row = column = widest = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, widest
        if tag == "table:table":
            row = widest = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") for name in attributes):
                widest = max(widest, column)
                check_shape(file.name, row, widest)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    for chunk in chunks:
        parser.Parse(chunk)

"""A native PowerPoint table, ruled like those on the page."""

from collections.abc import Sequence
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from yearclass.exports.slide_text import Box, fill, lines_needed, pixels
from yearclass.figures.style import INK, MUTED
from yearclass.findings.table import Table

_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_PADDING = 4
_RULE = f'<a:lnB {nsdecls("a")} w="9525"><a:solidFill><a:srgbClr val="C3CAD2"/></a:solidFill></a:lnB>'


def column_widths(table: Table, total: float, size: float) -> list[float]:
    """Each column holds its longest word, or its longest number, at this size. The rest goes by its longest cell."""
    least, most = [], []
    for place, heading in enumerate(table.headings):
        cells = [row[place] for row in table.rows]
        words = [*heading.text.split(), *(word for cell in cells for word in cell.split())]
        least.append(3 + min(max(map(len, [*words, *cells * heading.numeric]), default=0), 14))
        most.append(max(least[-1], 3 + min(max(map(len, cells), default=0), 40), 2 + len(heading.text) * 0.6))
    room, spare = total / (size * 0.56), sum(most) - sum(least)
    share = min(max((room - sum(least)) / spare, 0), 1) if spare else 0
    needs = [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    return [total * need / sum(needs) for need in needs]


def row_heights(table: Table, widths: Sequence[float], size: float) -> list[float]:
    """An estimate, with the headings' row first."""

    def lines(cell: str, width: float) -> int:
        return sum(lines_needed(line, size, width - 4 * _PADDING) for line in cell.split("\n"))

    rows = [[heading.text for heading in table.headings], *table.rows]
    return [2 * _PADDING + 1.2 * size * max(map(lines, row, widths)) for row in rows]


def add_table(slide: Any, table: Table, box: Box, size: float, widths: Sequence[float]) -> None:
    """What comes before a line break in a cell is bold."""
    heights = row_heights(table, widths, size)
    frame = Box(box.left, box.top, box.width, sum(heights))
    native = slide.shapes.add_table(len(heights), len(widths), *frame.emu).table
    native._tbl.tblPr.xpath("a:tableStyleId")[0].text, native.horz_banding = _NO_STYLE, False
    for column, width in zip(native.columns, widths, strict=True):
        column.width = pixels(width)
    texts = [[heading.text for heading in table.headings], *table.rows]
    for number, (row, cells, height) in enumerate(zip(native.rows, texts, heights, strict=True)):
        row.height = pixels(height)
        for cell, text, heading in zip(row.cells, cells, table.headings, strict=True):
            first, *others = text.split("\n")
            fill(cell.text_frame, [first, *filter(None, others)], size, colour=INK if number else MUTED)
            cell.text_frame.paragraphs[0].runs[0].font.bold = not number or bool(others)
            for paragraph in cell.text_frame.paragraphs:
                paragraph.alignment = PP_ALIGN.RIGHT if heading.numeric else PP_ALIGN.LEFT
            cell.margin_top = cell.margin_bottom = pixels(_PADDING)
            cell.margin_left = cell.margin_right = pixels(2 * _PADDING)
            cell.vertical_anchor = MSO_ANCHOR.TOP if number else MSO_ANCHOR.BOTTOM
            cell._tc.get_or_add_tcPr().append(parse_xml(_RULE))

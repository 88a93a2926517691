"""The report as a Word document, whose headings, captions, lists, tables and charts are Word's own."""

import io
from datetime import UTC, datetime
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches

from yearclass.exports.briefing import Briefing
from yearclass.exports.report import blocks
from yearclass.exports.report.looks import LOOKS, PARAGRAPHS
from yearclass.exports.report.outline import outline
from yearclass.exports.report.word_figure import add_figure
from yearclass.exports.report.word_panels import as_chart, as_shapes
from yearclass.exports.report.word_styles import TABLE, set_styles
from yearclass.exports.slide_chart import Draw
from yearclass.exports.slide_table import column_widths
from yearclass.exports.slide_text import pixels
from yearclass.exports.text import printable

MOST_CHARTS = 19
"""LibreOffice squashes every chart of a document that has more, so such a report's figures are drawn as shapes."""

_TEXT_WIDTH, _CELL_TYPE = blocks.WIDTH * blocks.SCALE, LOOKS["Table Text"].size / 0.75
"""In pixels."""


def write(briefing: Briefing, address: str) -> bytes:
    report = outline(briefing, address)
    document = _blank(report.title)
    _paragraph(document, "Title", report.title)
    _paragraph(document, PARAGRAPHS["small"], report.imprint)
    figures = (block for chapter in report.chapters for block in chapter.blocks if isinstance(block, blocks.Figure))
    panels = sum(key.startswith("xaxis") for figure in figures for chart in figure.charts for key in chart.layout)
    draw = as_chart if panels <= MOST_CHARTS else as_shapes
    for chapter in report.chapters:
        heading = _paragraph(document, "Heading 1", chapter.heading)
        heading.paragraph_format.page_break_before = chapter.begins_page or None
        for block in chapter.blocks:
            _add(document, block, draw)
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def _blank(title: str) -> Any:
    """On Letter paper, with the title and the page's number at its foot."""
    document = Document()
    set_styles(document)
    properties = document.core_properties
    properties.title, properties.comments = printable(title)[:255], ""
    properties.author = properties.last_modified_by = "Yearclass"
    properties.created = properties.modified = datetime.now(UTC)
    for relations in (document.part.package.rels, document.part.rels):  # the template's picture and its older styles
        for key in [key for key, one in relations.items() if one.reltype.endswith(("thumbnail", "stylesWithEffects"))]:
            del relations[key]
    page = document.sections[0]
    page.left_margin = page.right_margin = Inches((8.5 - _TEXT_WIDTH / 96) / 2)
    page.top_margin, page.bottom_margin, page.footer_distance = Inches(0.6), Inches(0.65), Inches(0.35)
    (foot,) = page.footer.paragraphs
    foot.add_run(f"{printable(title)} · ")
    _field(foot, "PAGE", 1)
    return document


def _add(document: Any, block: blocks.Block, draw: Draw) -> None:
    match block:
        case blocks.Paragraph():
            _paragraph(document, PARAGRAPHS[block.style], block.text, block.lead)
        case blocks.Subheading():
            _paragraph(document, f"Heading {2 + block.is_minor}", block.text)
        case blocks.Bullets():
            for item in block.items:
                _paragraph(document, "List Bullet", item)
        case blocks.Links():
            _links(document, block)
        case blocks.Figure():
            add_figure(document.add_paragraph(style="Figure"), block, draw)
            _caption(document, "Figure", block.number, block.caption)
        case blocks.NumberedTable():
            _caption(document, "Table", block.number, block.caption).paragraph_format.keep_with_next = True
            _table(document, block)
            _paragraph(document, PARAGRAPHS["small"], block.glossary)  # even if empty, or two tables would join


def _paragraph(document: Any, style: str, text: str, lead: str = "") -> Any:
    paragraph = document.add_paragraph(style=style)
    if lead:
        paragraph.add_run(printable(lead), "Strong")
    paragraph.add_run(printable(f" {text}" if lead and text else text))
    return paragraph


def _caption(document: Any, kind: str, number: int, text: str) -> Any:
    """Its number is a field, so Word numbers it again when the report is pasted into another."""
    caption = document.add_paragraph(style="Caption")
    caption.add_run(f"{kind} ", "Strong")
    _field(caption, f"SEQ {kind} \\* ARABIC", number, "Strong")
    caption.add_run(".", "Strong")
    caption.add_run(printable(f" {text}"))
    return caption


def _field(paragraph: Any, instruction: str, value: int, style: str | None = None) -> None:
    begin, code, separate, _, end = (paragraph.add_run(text, style)._r for text in ("", "", "", str(value), ""))
    for run, kind in ((begin, "begin"), (separate, "separate"), (end, "end")):
        run.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}))
    code.append(words := OxmlElement("w:instrText"))
    words.text = instruction


def _links(document: Any, links: blocks.Links) -> None:
    paragraph = _paragraph(document, PARAGRAPHS["small"], links.lead)
    for place, (label, target) in enumerate(links.targets):
        paragraph.add_run(", " if place else " ")
        relation = document.part.relate_to(printable(target), RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        link = OxmlElement("w:hyperlink", {qn("r:id"): relation})
        link.append(paragraph.add_run(printable(label), "Hyperlink")._r)
        paragraph._p.append(link)
    paragraph.add_run(".")


def _table(document: Any, block: blocks.NumberedTable) -> None:
    """Its first row is repeated on each page."""
    table, widths = block.table, [pixels(width) for width in column_widths(block.table, _TEXT_WIDTH, _CELL_TYPE)]
    native = document.add_table(0, len(widths), TABLE)
    native.autofit = False
    for column, width in zip(native.columns, widths, strict=True):
        column.width = width
    heading_style, text_style = (document.styles[name].style_id for name in ("Table Heading", "Table Text"))
    for number, texts in enumerate([[heading.text for heading in table.headings], *table.rows]):
        row = native.add_row()
        row._tr.get_or_add_trPr().extend(map(OxmlElement, ["w:cantSplit", *["w:tblHeader"] * (not number)]))
        for cell, text, heading in zip(row.cells, texts, table.headings, strict=True):
            (paragraph,) = cell.paragraphs
            paragraph._p.style = text_style if number else heading_style  # by name, each would search the styles
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if heading.numeric else None
            paragraph.paragraph_format.keep_with_next = block.is_short or None
            paragraph.add_run(printable(text))

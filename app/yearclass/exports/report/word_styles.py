"""The styles of the Word report. An agency changes its look by changing these, as with any document."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor

from yearclass.exports.report.looks import LEADING, LOOKS, Look
from yearclass.figures.style import ACCENT

TABLE = "Report Table"

_SINGLE = 1.15
"""Arial's own spacing of lines, of which Word takes a multiple."""

_TABLE_STYLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="{TABLE}"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders>
<w:bottom w:val="single" w:sz="4" w:color="C3CAD2"/><w:insideH w:val="single" w:sz="4" w:color="C3CAD2"/>
</w:tblBorders><w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>
</w:style>"""


def set_styles(document: Any) -> None:
    styles = document.styles
    for name, look in LOOKS.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style = None if name == "Normal" else styles["Normal"]
        _set_look(style, look)
    styles["Figure"].paragraph_format.line_spacing = 1  # or the group would slip from under its charts
    styles["Footer"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    link = styles.add_style("Hyperlink", WD_STYLE_TYPE.CHARACTER, builtin=True).font
    link.color.rgb, link.underline = RGBColor.from_string(ACCENT[1:]), True
    styles.element.append(parse_xml(_TABLE_STYLE))
    for mode in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens it as a document of 2010


def _set_look(style: Any, look: Look) -> None:
    for template in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        template.getparent().remove(template)
    font, layout = style.font, style.paragraph_format
    font.name, font.size, font.bold = "Arial", Pt(look.size), look.bold
    font.color.rgb = RGBColor.from_string(look.colour[1:])
    layout.space_before, layout.space_after, layout.line_spacing = Pt(look.before), Pt(look.after), LEADING / _SINGLE
    layout.keep_with_next, layout.widow_control = look.keeps_next, True
    if look.rule:
        side, colour, width = look.rule
        space = 4 if side == "left" else 1
        border = f'<w:{side} w:val="single" w:sz="{8 * width:.0f}" w:space="{space}" w:color="{colour[1:]}"/>'
        style.element.pPr.spacing.addprevious(parse_xml(f"<w:pBdr {nsdecls('w')}>{border}</w:pBdr>"))

"""A figure in Word: a group of shading and labels, which holds its place in the text, with native charts over it.

python-docx cannot draw, but Word and PowerPoint share their language for charts and shapes. So the figure is drawn on
a slide that is thrown away, and each of its shapes is moved across. Charts and turned text stay out of the group,
where LibreOffice would lose the one and lay the other flat.
"""

from collections.abc import Iterator
from copy import deepcopy
from itertools import count
from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsmap
from docx.shared import RGBColor
from docx.text.paragraph import Paragraph
from pptx import Presentation

from yearclass.exports.report.blocks import GAP, SCALE, WIDTH, Figure
from yearclass.exports.report.word_panels import UPRIGHT
from yearclass.exports.slide_chart import Draw, add_chart
from yearclass.exports.slide_text import TITLE_ONLY, Box, pixels
from yearclass.exports.text import printable

_GROUP = "http://schemas.microsoft.com/office/word/2010/wordprocessingGroup"
_SPACES = {name: nsmap[name] for name in ("w", "wp", "a", "c", "r")}
_SPACES |= {"wpg": _GROUP, "wps": "http://schemas.microsoft.com/office/word/2010/wordprocessingShape"}
_XMLNS = " ".join(f'xmlns:{name}="{address}"' for name, address in _SPACES.items())
_IDS_FOR_A_FIGURE = 100_000
_ROOM = 8
"""The pixels kept clear around the charts, whose frames reach a little past what they draw."""


def add_figure(paragraph: Any, figure: Figure, draw: Draw) -> None:
    deck = Presentation()
    slide = deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY])
    scale = SCALE * figure.zoom
    width, height = WIDTH * SCALE, figure.height * scale
    left = 0.0
    for chart, own, tall in zip(figure.charts, figure.widths, figure.heights, strict=True):
        add_chart(slide, chart, Box(left, _ROOM, own * scale - _ROOM, tall * scale), scale, draw)
        left += (own + GAP) * scale
    size = int(pixels(width)), int(pixels(height + 2 * _ROOM))
    ids = count(figure.number * _IDS_FOR_A_FIGURE)
    drawing = _group(size, ids)
    (properties,) = drawing.xpath("wp:inline/wp:docPr")
    properties.set("name", f"Figure {figure.number}")
    properties.set("descr", printable(figure.description))
    group = drawing.find(f".//{{{_GROUP}}}wgp")
    paragraph.add_run()._r.append(drawing)
    for shape in (one for one in slide.shapes if not one.is_placeholder):
        if shape.has_chart:
            paragraph.add_run()._r.append(_over(shape, _chart(shape, paragraph.part), next(ids)))
        elif shape.name == UPRIGHT or shape.rotation:
            paragraph.add_run()._r.append(_over(shape, _shape(shape, paragraph), next(ids)))
        else:
            _keep_within(shape, size)
            group.append(_shape(shape, paragraph, next(ids)))


def _group(size: tuple[int, int], ids: Iterator[int]) -> Any:
    """With a clear shape that fills it, since LibreOffice stretches a group's shapes to its size."""
    extent = f'cx="{size[0]}" cy="{size[1]}"'
    place = f'<a:off x="0" y="0"/><a:ext {extent}/>'
    return parse_xml(
        f'<w:drawing {_XMLNS}><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {extent}/>'
        f'<wp:docPr id="{next(ids)}"/><a:graphic><a:graphicData uri="{_GROUP}"><wpg:wgp><wpg:cNvGrpSpPr/>'
        f'<wpg:grpSpPr><a:xfrm>{place}<a:chOff x="0" y="0"/><a:chExt {extent}/></a:xfrm></wpg:grpSpPr>'
        f'<wps:wsp><wps:cNvPr id="{next(ids)}" name="Frame"/><wps:cNvSpPr/><wps:spPr><a:xfrm>{place}</a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:noFill/><a:ln><a:noFill/></a:ln></wps:spPr><wps:bodyPr/>'
        "</wps:wsp></wpg:wgp></a:graphicData></a:graphic></wp:inline></w:drawing>"
    )


def _chart(shape: Any, document: Any) -> Any:
    """The chart's part and its workbook go into the document's package."""
    package, drawn = document.package, shape.chart.part
    name = package.next_partname("/word/charts/chart%d.xml")
    part = Part(name, CONTENT_TYPE.DML_CHART, drawn.blob, package)
    relation = document.relate_to(part, RELATIONSHIP_TYPE.CHART)
    ((key, numbers),) = drawn.rels.items()
    sheet = Part(
        type(name)(f"/word/embeddings/chart{name.idx}.xlsx"), CONTENT_TYPE.SML_SHEET, numbers.target_part.blob, package
    )
    part.load_rel(RELATIONSHIP_TYPE.PACKAGE, sheet, key)
    return parse_xml(f'<c:chart {_XMLNS} r:id="{relation}"/>')


def _over(shape: Any, content: Any, number: int) -> Any:
    """A drawing of this content, which floats where the shape was and moves with the figure's paragraph."""
    is_watermark = not shape.has_chart and bool(shape.rotation)
    drawing = parse_xml(
        f'<w:drawing {_XMLNS}><wp:anchor distT="0" distB="0" distL="0" distR="0" simplePos="0" '
        f'relativeHeight="{number}" behindDoc="{int(is_watermark)}" locked="0" layoutInCell="1" allowOverlap="1">'
        '<wp:simplePos x="0" y="0"/>'
        f'<wp:positionH relativeFrom="column"><wp:posOffset>{shape.left}</wp:posOffset></wp:positionH>'
        f'<wp:positionV relativeFrom="paragraph"><wp:posOffset>{shape.top}</wp:posOffset></wp:positionV>'
        f'<wp:extent cx="{shape.width}" cy="{shape.height}"/><wp:wrapNone/>'
        f'<wp:docPr id="{number}" name="{shape.name}"/>'
        f'<a:graphic><a:graphicData uri="{_SPACES[content.prefix]}"/></a:graphic></wp:anchor></w:drawing>'
    )
    drawing.xpath(".//a:graphicData")[0].append(content)
    return drawing


def _keep_within(shape: Any, size: tuple[int, int]) -> None:
    """A label's box is wider than its text, and may reach past the figure."""
    right, bottom = min(shape.left + shape.width, size[0]), min(shape.top + shape.height, size[1])
    shape.left, shape.top = max(shape.left, 0), max(shape.top, 0)
    shape.width, shape.height = max(right - shape.left, 1), max(bottom - shape.top, 1)


def _shape(shape: Any, parent: Any, number: int | None = None) -> Any:
    """Its outline and fill are copied, and its text is written again as Word's paragraphs.

    Only one in a group has a `number` and a place of its own. Any other's are those of its drawing.
    """
    named = "" if number is None else f'<wps:cNvPr id="{number}" name="{shape.name}"/>'
    lines = shape.text_frame.paragraphs if shape.text_frame.text else []
    turn = "vert270" if shape.name == UPRIGHT else "horz"
    made = parse_xml(
        f'<wps:wsp {_XMLNS}>{named}<wps:cNvSpPr txBox="{int(bool(lines))}"/>'
        f"<wps:spPr/>{'<wps:txbx><w:txbxContent/></wps:txbx>' * bool(lines)}"
        f'<wps:bodyPr vert="{turn}" wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"/></wps:wsp>'
    )
    made.find("wps:spPr", _SPACES).extend(list(deepcopy(shape._element.spPr)))
    if number is None:
        made.find(".//a:off", _SPACES).attrib.update({"x": "0", "y": "0"})
    for line in lines:
        made.find(".//w:txbxContent", _SPACES).append(element := parse_xml(f"<w:p {_XMLNS}/>"))
        paragraph, (run,) = Paragraph(element, parent), line.runs
        layout, font = paragraph.paragraph_format, paragraph.add_run(run.text).font
        layout.space_after, layout.line_spacing, layout.alignment = 0, 1, line.alignment.value - 1
        font.size, font.bold, font.color.rgb = run.font.size, run.font.bold, RGBColor(*run.font.color.rgb)
    return made

"""The words of an exported file, read with other code than wrote it."""

import html
import io
import re
import zipfile

import pandas as pd
from lxml import etree
from pptx import Presentation

WORD = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}


def slide_text(content):
    """With the tables and the speaker's notes."""
    slides = Presentation(io.BytesIO(content)).slides
    pages = [*slides, *(slide.notes_slide for slide in slides if slide.has_notes_slide)]
    return "\n".join(words for page in pages for words in page._element.xpath(".//a:t/text()"))


def sheets(content):
    return pd.read_excel(io.BytesIO(content), sheet_name=None, header=None, engine="calamine")


def word_part(content, name="word/document.xml"):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return etree.fromstring(archive.read(name))


def word_paragraphs(content):
    """The style and the text of each, without the labels of figures."""
    found = word_part(content).xpath("//w:p[not(ancestor::w:drawing)]", namespaces=WORD)
    return [
        (
            "".join(one.xpath("w:pPr/w:pStyle/@w:val", namespaces=WORD)),
            "".join(one.xpath(".//w:t[not(ancestor::w:drawing)]/text()", namespaces=WORD)),
        )
        for one in found
    ]


def printed(content):
    """What a reader of the HTML sees, but for the charts."""
    body = content.decode().partition("<main>")[2].partition("</main>")[0]
    return html.unescape(re.sub(r"<[^>]*>", "", body))


def all_text(content, suffix):
    if suffix == "xlsx":
        return "\n".join(str(cell) for sheet in sheets(content).values() for cell in sheet.to_numpy().ravel())
    if suffix == "docx":
        links = word_part(content, "word/_rels/document.xml.rels").xpath("*[@TargetMode]/@Target")
        return "\n".join([*(text for _, text in word_paragraphs(content)), *links])
    return slide_text(content) if suffix == "pptx" else html.unescape(content.decode().partition("</main>")[0])

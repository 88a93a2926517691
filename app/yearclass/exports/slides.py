"""PowerPoint slides: each page's finding, then a chart to a slide, then its cautions and settings."""

import io
import math
from collections.abc import Iterator, Sequence
from typing import Any

from pptx import Presentation

from yearclass.components.transcript import Transcript
from yearclass.exports.briefing import Briefing, link, provenance
from yearclass.exports.slide_chart import add_chart
from yearclass.exports.slide_text import Box, add_text, fill, pixels, place
from yearclass.figures.style import ACCENT, MUTED

_TITLE_ONLY = 5  # a layout of python-pptx's default template
_LEFT, _WIDTH = 48, 1184
_BODY = Box(_LEFT, 104, _WIDTH, 540)
_FOOT = Box(_LEFT, 656, _WIDTH, 48)


def write(briefing: Briefing, address: str) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = pixels(1280), pixels(720)
    properties = deck.core_properties
    properties.title, properties.comments = briefing.title[:255], ""
    properties.author = properties.last_modified_by = "Yearclass"
    cover = _slide(deck, briefing.title, Box(_LEFT, 220, _WIDTH, 130), 48)
    add_text(cover, Box(_LEFT, 370, _WIDTH, 80), [briefing.imprint], 20, colour=MUTED)
    for part in briefing.parts:
        _add_part(deck, part, link(part, address))
    stream = io.BytesIO()
    deck.save(stream)
    return stream.getvalue()


def _add_part(deck: Any, part: Transcript, address: str) -> None:
    question, facts = part.page.question, provenance(part)

    def add_words(title: str, sentences: Sequence[str], size: int) -> None:
        for group in _slidefuls(sentences, size):
            slide = _slide(deck, title)
            add_text(slide, _BODY, group, size, gap=size * 0.6)
            foot = add_text(slide, _FOOT, [f"{facts['Stock']}. {facts['Data']}.", "Open this view"], 14, colour=MUTED)
            foot.text_frame.paragraphs[1].runs[0].hyperlink.address = address

    add_words(question, [*part.sentences("finding"), *part.sentences("point")], 24)
    for chart in part.charts:
        slide = _slide(deck, chart.title)
        add_text(slide, Box(_LEFT, 92, _WIDTH, 48), [chart.caption], 18, colour=MUTED)
        add_chart(slide, chart, Box(_LEFT, 145, _WIDTH, 485))
        outlined = " Shaded areas are drawn as outlines." if any("fill" in trace for trace in chart.traces) else ""
        add_text(slide, _FOOT, [chart.source + outlined], 14, colour=MUTED)
    settings = " ".join(f"{name}: {value.rstrip('.')}." for name, value in facts.items())
    cautions = part.sentences("caution")
    add_words(f"{part.page.label}: {'cautions and ' if cautions else ''}settings", [*cautions, settings], 20)


def _slide(deck: Any, title: str, box: Box | None = None, size: int = 32) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    fill(slide.shapes.title.text_frame, [title], size, colour=ACCENT, bold=True)
    place(slide.shapes.title, box or Box(_LEFT, 12, _WIDTH, 76), anchor="bottom")
    return slide


def _slidefuls(sentences: Sequence[str], size: int) -> Iterator[list[str]]:
    """Divide sentences between slides, by an estimate of their height."""
    group: list[str] = []
    used = 0.0
    for sentence in sentences:
        height = size * (1.2 * math.ceil(len(sentence) * size * 0.5 / _WIDTH) + 0.6)
        if group and used + height > _BODY.height:
            yield group
            group, used = [], 0
        group.append(sentence)
        used += height
    if group:
        yield group

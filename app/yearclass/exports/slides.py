"""PowerPoint slides: a summary, a slide for each question and the sources; or else every chart and caution."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pptx import Presentation

from yearclass.components.exhibits import Words
from yearclass.components.transcript import Transcript
from yearclass.exports import summary
from yearclass.exports.briefing import Briefing, link, provenance
from yearclass.exports.slide_chart import add_chart
from yearclass.exports.slide_table import add_table, column_widths, row_heights
from yearclass.exports.slide_text import TITLE_ONLY, Box, add_text, fill, lines_needed, pixels, place
from yearclass.exports.text import printable
from yearclass.figures.chart import Chart
from yearclass.figures.style import ACCENT, MUTED
from yearclass.findings.table import Heading, Table
from yearclass.view.description import as_sentences

_LEFT, _WIDTH, _GAP = 48, 1184, 32
_BODY = Box(_LEFT, 104, _WIDTH, 540)
_FOOT = Box(_LEFT, 672, _WIDTH, 40)
_TABLE_TYPE = 15
_LEAST_CHART = 250
_FEW_LINES = 4
_MOST_ANSWERS = 8
_ANSWER_WIDTHS = (264, _WIDTH - 264)


def write(briefing: Briefing, address: str) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = pixels(1280), pixels(720)
    properties = deck.core_properties
    properties.title, properties.comments = printable(briefing.title)[:255], ""
    properties.author = properties.last_modified_by = "Yearclass"
    if briefing.full:
        cover = _slide(deck, briefing.title, Box(_LEFT, 220, _WIDTH, 130), 48)
        add_text(cover, Box(_LEFT, 370, _WIDTH, 80), [briefing.imprint], 20, colour=MUTED)
        for part in briefing.pages:
            _add_in_full(deck, part, link(part, address))
    else:
        if not briefing.is_lake_report:
            _add_summary(deck, briefing)
        for part in briefing.leading:
            if part.sentences("finding"):
                _add_answer(deck, part, link(part, address))
            context = provenance(part)["Stock"]
            for shown in part.charts[1:] if part.stocks else part.unfolded:
                if isinstance(shown, Words) and shown.kind == "fold":
                    context = f"{provenance(part)['Stock']} · {shown.sentences[0]}"
                elif isinstance(shown, Chart):
                    _add_chart(deck, shown.headline, replace(shown, caption=f"{shown.title}. {shown.caption}"), context)
            for stock in part.stocks:
                _add_answer(deck, stock, link(stock, address), named=True)
        _add_sources(deck, briefing)
    stream = io.BytesIO()
    deck.save(stream)
    return stream.getvalue()


def _add_summary(deck: Any, briefing: Briefing) -> None:
    rows = [
        [one.question, "\n".join([one.headline, " ".join(one.vital), *one.standings])]
        for one in summary.answers(briefing)
    ]
    for start in range(0, len(rows), _MOST_ANSWERS):
        headings = [Heading("Question", numeric=False), Heading("Answer", numeric=False)]
        table, box = Table(headings, rows[start : start + _MOST_ANSWERS]), Box(_LEFT, 72, _WIDTH, 600)
        fits = (size for size in range(20, 12, -1) if sum(row_heights(table, _ANSWER_WIDTHS, size)) <= box.height)
        title = f"{briefing.title}: summary"
        slide = _slide(deck, title, Box(_LEFT, 12, _WIDTH, 54), 32 if lines_needed(title, 35, _WIDTH) == 1 else 22)
        add_table(slide, table, box, next(fits, 12), _ANSWER_WIDTHS)
        add_text(slide, Box(_LEFT, 688, _WIDTH, 24), [briefing.imprint], 14, colour=MUTED)


def _add_answer(deck: Any, part: Transcript, address: str, *, named: bool = False) -> None:
    """A page that is `named` has a stock's name for its question, which then leads the title."""
    headline, *rest = part.sentences("finding")
    facts, chart = provenance(part), part.key_chart
    slide = _slide(deck, f"{part.page.question}: " * named + headline, Box(_LEFT, 38, _WIDTH, 70), 28)
    add_text(
        slide, Box(_LEFT, 14, _WIDTH, 22), [facts["Stock"] + f" · {part.page.question}" * (not named)], 16, colour=MUTED
    )
    trial = [f"The chart includes a {chart.trial}."] if chart and chart.trial not in headline else []
    under = [" ".join([*rest, *part.sentences("warning"), *trial]), *part.standings]
    size = 18 if len(under) <= _FEW_LINES else 15
    depth = (size + 4) * sum(lines_needed(line, size, _WIDTH) for line in under)
    add_text(slide, Box(_LEFT, 112, _WIDTH, depth), under, size)
    top, bottom = 124 + depth, _FOOT.top - 8
    if table := part.key_table:
        widths = column_widths(table, _WIDTH, _TABLE_TYPE)
        if (needed := sum(row_heights(table, widths, _TABLE_TYPE))) > bottom - top - _LEAST_CHART:
            chart, table = None, _cut_to(table, widths, bottom - top)
        bottom = bottom - needed if chart else top
        add_table(slide, table, Box(_LEFT, bottom, _WIDTH, needed), _TABLE_TYPE, widths)
    foot = [f"{chart.title}. {chart.caption}", chart.source] if chart else [one.source for one in part.charts[:1]]
    if chart and part.page.pairs_charts:
        foot = _add_side_by_side(slide, part.charts[:2], Box(_LEFT, top, _WIDTH, bottom - top - 12))
    elif chart:
        add_chart(slide, chart, Box(_LEFT, top, _WIDTH, bottom - top - 12))
    add_text(slide, _FOOT, foot, 14 if sum(lines_needed(line, 14, _WIDTH) for line in foot) <= 2 else 12, colour=MUTED)
    notes = [*part.sentences("caution"), *part.sentences("passage", "point"), as_sentences(facts), address]
    _add_notes(slide, notes)


def _add_side_by_side(slide: Any, charts: Sequence[Chart], room: Box) -> list[str]:
    """Each under its title and caption. It gives back their sources."""
    width = (room.width - _GAP * (len(charts) - 1)) / len(charts)
    depth = 28 + 18 * max(lines_needed(chart.caption, 14, width) for chart in charts)
    for place_in_row, chart in enumerate(charts):
        left = room.left + place_in_row * (width + _GAP)
        add_text(slide, Box(left, room.top, width, 24), [chart.title], 18, bold=True)
        add_text(slide, Box(left, room.top + 24, width, depth - 28), [chart.caption], 14, colour=MUTED)
        add_chart(slide, chart, Box(left, room.top + depth, width, room.height - depth))
    return list(dict.fromkeys(chart.source for chart in charts))


def _cut_to(table: Table, widths: Sequence[float], room: float) -> Table:
    most = len(table.rows)
    while sum(row_heights(table.cut_to(most), widths, _TABLE_TYPE)) > room and most > 2:
        most -= 1
    return table.cut_to(most)


def _add_sources(deck: Any, briefing: Briefing) -> None:
    lines = [*summary.sources(briefing), *summary.caveats(briefing), briefing.imprint]
    size = next((size for size in (20, 18, 16, 14) if len(list(_slidefuls(lines, size))) == 1), 12)
    for group in _slidefuls(lines, size):
        add_text(slide := _slide(deck, "Sources"), _BODY, group, size, gap=size * 0.6)
    checksums = [f"Checksum (SHA-256) of {dataset.id}: {dataset.checksum}" for dataset in briefing.datasets]
    _add_notes(slide, checksums)


def _add_in_full(deck: Any, part: Transcript, address: str) -> None:
    facts = provenance(part)

    def add_words(title: str, sentences: Sequence[str], size: int) -> None:
        for group in _slidefuls(sentences, size):
            slide = _slide(deck, title)
            add_text(slide, _BODY, group, size, gap=size * 0.6)
            foot = add_text(slide, _FOOT, [f"{facts['Stock']}. {facts['Data']}.", "Open this view"], 14, colour=MUTED)
            foot.text_frame.paragraphs[1].runs[0].hyperlink.address = address

    add_words(part.page.question, [*part.sentences("finding"), *part.points], 24)
    for chart in part.charts:
        _add_chart(deck, chart.title, chart, facts["Stock"])
    if table := part.key_table:
        widths = column_widths(table, _WIDTH, _TABLE_TYPE)
        add_table(_slide(deck, part.page.question), _cut_to(table, widths, _BODY.height), _BODY, _TABLE_TYPE, widths)
    cautions = part.sentences("caution")
    add_words(f"{part.page.label}: {'cautions and ' if cautions else ''}settings", [*cautions, as_sentences(facts)], 20)


def _add_chart(deck: Any, title: str, chart: Chart, context: str) -> None:
    """The `context` stands over the title, so that a fold's forecast cannot pass for the page's own."""
    slide = _slide(deck, title, Box(_LEFT, 38, _WIDTH, 70), 28)
    add_text(slide, Box(_LEFT, 14, _WIDTH, 22), [context], 16, colour=MUTED)
    add_text(slide, Box(_LEFT, 112, _WIDTH, 48), [chart.caption], 18, colour=MUTED)
    add_chart(slide, chart, Box(_LEFT, 165, _WIDTH, 490))
    add_text(slide, _FOOT, [chart.source], 14, colour=MUTED)


def _add_notes(slide: Any, lines: Sequence[str]) -> None:
    slide.notes_slide.notes_text_frame.text = printable("\n".join(lines))


def _slide(deck: Any, title: str, box: Box | None = None, size: int = 32) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY])
    fill(slide.shapes.title.text_frame, [title], size, colour=ACCENT, bold=True)
    place(slide.shapes.title, box or Box(_LEFT, 12, _WIDTH, 76), anchor="bottom")
    return slide


def _slidefuls(sentences: Sequence[str], size: int) -> Iterator[list[str]]:
    """Divide sentences between slides, by an estimate of their height."""
    group: list[str] = []
    used = 0.0
    for sentence in sentences:
        height = size * (1.2 * lines_needed(sentence, size, _WIDTH) + 0.6)
        if group and used + height > _BODY.height:
            yield group
            group, used = [], 0
        group.append(sentence)
        used += height
    if group:
        yield group

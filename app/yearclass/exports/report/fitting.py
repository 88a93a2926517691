"""Hold a stock's report to its pages, by an estimate of where they break. No finding, doubt or method is dropped."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from yearclass.exports.report import blocks
from yearclass.exports.report.blocks import SCALE, WIDTH, Block, Chapter, Figure, Paragraph
from yearclass.exports.report.looks import LEADING, LOOKS, PARAGRAPHS
from yearclass.exports.slide_table import column_widths

MOST_PAGES = 6

_POINTS = 0.75 * SCALE
_PAGE, _LINE, _INDENT = 690, WIDTH * _POINTS, 18
"""In points. Letter paper has 702 between the margins, and the rest allows for type that is set more loosely."""

_LETTER = 0.465
"""The mean width of Arial's characters, as a share of their size."""

_TITLE, _AROUND_A_FIGURE, _CELL_PADDING = 42, 12, 7
_SOME_LEFT_OUT = Paragraph(
    f"Some charts are left out, to keep to {MOST_PAGES} pages. The full report has them all.", style="small"
)


def fitted(chapters: Sequence[Chapter], by_need: Sequence[int]) -> list[Chapter]:
    """The fullest form that fits, or else the shortest.

    The questions first lose their small print, and the points that the summary has. Then the summary shares its page.
    Then as many questions keep their figures as can, in the order of `by_need`, which lists their places from 0.
    """
    summary, *questions, methods = chapters
    said = {block.text for block in summary.blocks if isinstance(block, Paragraph)}
    lean = [replace(one, blocks=_without_repeats(one.blocks, said)) for one in questions]
    joined = [replace(one, begins_page=False) for one in lean]
    for form in (questions, lean, joined):
        if pages(whole := [summary, *form, methods]) <= MOST_PAGES:
            return whole
    summary = replace(summary, blocks=[*summary.blocks, _SOME_LEFT_OUT])
    kept = [replace(one, blocks=[block for block in one.blocks if not isinstance(block, Figure)]) for one in joined]
    for place in by_need:
        fuller = [*kept[:place], joined[place], *kept[place + 1 :]]
        kept = fuller if pages([summary, *fuller, methods]) <= MOST_PAGES else kept
    return [summary, *kept, methods]


def _without_repeats(given: Sequence[Block], said: Collection[str]) -> list[Block]:
    kept: list[Block] = []
    for block in given:
        if isinstance(block, blocks.Bullets):
            kept += [blocks.Bullets(items)] if (items := [one for one in block.items if one not in said]) else []
        elif not (isinstance(block, Paragraph) and (block.style == "small" or (not block.lead and block.text in said))):
            kept.append(block)
    return kept


def pages(chapters: Sequence[Chapter]) -> int:
    """What must stay together moves whole to the next page."""
    count, used = 1, float(_TITLE)
    for chapter in chapters:
        if chapter.begins_page:
            count, used = count + 1, 0
        held = _height("Heading 1", chapter.heading)
        for block in chapter.blocks:
            for height in _heights(block):
                held += height
                if not isinstance(block, blocks.Subheading):
                    count, used = (count + 1, held) if used + held > _PAGE else (count, used + held)
                    held = 0
    return count


def _heights(block: Block) -> list[float]:
    """Of each piece of it that is not divided between pages."""
    match block:
        case Paragraph():
            return [_height(PARAGRAPHS[block.style], f"{block.lead} {block.text}")]
        case blocks.Subheading():
            return [_height("Heading 2", block.text)]
        case blocks.Bullets():
            return [_height("List Bullet", item, _LINE - _INDENT) for item in block.items]
        case blocks.Links():
            return [_height("Small Print", ", ".join([block.lead, *(label for label, _ in block.targets)]))]
        case Figure():
            return [block.height * block.zoom * _POINTS + _AROUND_A_FIGURE + _height("Caption", block.caption)]
    widths = [width - _CELL_PADDING for width in column_widths(block.table, _LINE, LOOKS["Table Text"].size)]
    rows = [[heading.text for heading in block.table.headings], *block.table.rows]
    cells = sum(max(_height("Table Text", *cell) for cell in zip(row, widths, strict=True)) for row in rows)
    return [_height("Caption", block.caption) + cells + _height("Small Print", block.glossary)]


def _height(style: str, text: str, width: float = _LINE) -> float:
    look = LOOKS[style]
    lines = max(math.ceil(len(text) * look.size * _LETTER / max(width, look.size)), 1)
    return look.before + lines * look.size * LEADING + look.after

"""Hold a stock's report to its pages, by an estimate of where they break. No finding, doubt or method is dropped."""

import math
from collections.abc import Callable, Iterator, Sequence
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


def fitted(chapters: Sequence[Chapter]) -> Sequence[Chapter]:
    """The fullest form that fits, or else the shortest."""
    for form in _shorter_and_shorter(chapters):
        if pages(form) <= MOST_PAGES:
            break
    return form


def _shorter_and_shorter(chapters: Sequence[Chapter]) -> Iterator[Sequence[Chapter]]:
    """The questions lose their small print, then the summary shares its page, then figures go from the last."""
    yield chapters
    summary, *questions, methods = chapters
    questions = [
        _without(one, lambda block: isinstance(block, Paragraph) and block.style == "small") for one in questions
    ]
    yield [summary, *questions, methods]
    questions = [replace(one, begins_page=False) for one in questions]
    for place in reversed(range(len(questions))):
        yield [summary, *questions, methods]
        questions[place] = _without(questions[place], lambda block: isinstance(block, Figure))


def _without(chapter: Chapter, unwanted: Callable[[Block], bool]) -> Chapter:
    return replace(chapter, blocks=[block for block in chapter.blocks if not unwanted(block)])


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
            return [block.height * _POINTS + _AROUND_A_FIGURE + _height("Caption", block.caption)]
    widths = [width - _CELL_PADDING for width in column_widths(block.table, _LINE)]
    rows = [[heading.text for heading in block.table.headings], *block.table.rows]
    cells = sum(max(_height("Table Text", *cell) for cell in zip(row, widths, strict=True)) for row in rows)
    return [_height("Caption", block.caption) + cells + _height("Small Print", block.glossary)]


def _height(style: str, text: str, width: float = _LINE) -> float:
    look = LOOKS[style]
    lines = max(math.ceil(len(text) * look.size * _LETTER / max(width, look.size)), 1)
    return look.before + lines * look.size * LEADING + look.after

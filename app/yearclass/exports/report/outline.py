"""A briefing as a report: a summary, a chapter for each question, then the methods and sources."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

from recruitment_core.common.notes import Note
from yearclass.components.exhibits import Exhibit, Words
from yearclass.components.transcript import Transcript
from yearclass.exports import summary
from yearclass.exports.briefing import Briefing, provenance, settings_text
from yearclass.exports.report.blocks import (
    TALLEST,
    WIDTH,
    Block,
    Bullets,
    Chapter,
    Figure,
    NumberedTable,
    Paragraph,
    Report,
    Subheading,
)
from yearclass.exports.report.fitting import fitted
from yearclass.exports.report.methods import methods_chapter
from yearclass.figures.chart import Chart
from yearclass.figures.narrow import narrowed
from yearclass.findings.sentences import Vital
from yearclass.findings.table import Table

_MOST_ROWS, _MOST_ROWS_IN_BRIEF = 200, 12
_FIRST_DRAWN = ("overview", "what-if", "forecast", "regional")
"""Where a short report has no room for every figure, those that a committee decides on stay."""


def outline(briefing: Briefing, address: str) -> Report:
    answered = briefing.answered
    writer, chapters = _Writer(briefing), [] if briefing.is_lake_report else [_summary(briefing)]
    for part, heading in zip(answered, _headings(briefing, answered), strict=True):
        begins_page = bool(chapters) and (briefing.is_lake_report or not chapters[1:])
        chapters.append(Chapter(heading, list(writer.blocks(part)), begins_page))
    chapters.append(methods_chapter(briefing, address))
    if briefing.is_short:
        names = [part.page.name for part in answered]
        chapters = fitted(chapters, [names.index(name) for name in (*_FIRST_DRAWN, *names) if name in names])
    return Report(briefing.title, briefing.imprint, _numbered(chapters))


def _numbered(chapters: Sequence[Chapter]) -> list[Chapter]:
    counts = {Figure: count(1), NumberedTable: count(1)}

    def numbered(block: Block) -> Block:
        return replace(block, number=next(counts[type(block)])) if isinstance(block, Figure | NumberedTable) else block

    return [replace(one, blocks=list(map(numbered, one.blocks))) for one in chapters]


def _headings(briefing: Briefing, parts: Sequence[Transcript]) -> list[str]:
    """An agenda's name the stock, since it may have several."""
    if not briefing.is_agenda:
        return [part.page.question for part in parts]
    return [
        f"{briefing.parts.index(part) + 1}. {provenance(part)['Stock']}: {part.page.question}"
        if part in briefing.parts
        else provenance(part)["Stock"]
        for part in parts
    ]


def _summary(briefing: Briefing) -> Chapter:
    blocks: list[Block] = []
    for number, answer in enumerate(summary.answers(briefing), 1):
        blocks.append(Paragraph(f"{number}. " * briefing.is_agenda + answer.question, style="question"))
        blocks.append(Paragraph(" ".join(dict.fromkeys([*answer.rest, *answer.vital])), answer.headline))
        blocks += map(Paragraph, answer.standings)
    if caveats := summary.caveats(briefing):
        blocks += [Subheading("About the data"), Bullets(caveats)]
    return Chapter("Summary", [*blocks, Paragraph(" ".join(summary.sources(briefing)), style="small")])


class _Writer:
    """It gives each doubt once for each stock and settings."""

    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self._said: set[tuple[str, str]] = set()

    def blocks(self, part: Transcript) -> Iterator[Block]:
        """The page's own part, then each open fold. Each ends with its cautions, and none repeats a chart."""
        if self._briefing.is_agenda and not part.stocks and part in self._briefing.parts:
            yield Paragraph(settings_text(part), style="question")
        starts = [place for place, one in enumerate(part.exhibits) if _kind(one) == "fold"]
        for start, end in zip([0, *starts], [*starts, None], strict=True):
            shown, is_fold = part.exhibits[start:end], start > 0
            drawn = {(one.title, one.source) for one in part.exhibits[:start] if isinstance(one, Chart)}
            shown = [one for one in shown if not (isinstance(one, Chart) and (one.title, one.source) in drawn)]
            if self._briefing.is_short and not is_fold:
                shown = _in_brief(shown)
            cautions = [
                one
                for words in shown
                if isinstance(words, Words) and words.kind == "caution"
                for one in words.sentences
            ]
            blocks = list(self._set(part, [one for one in shown if _kind(one) not in ("caution", "in brief")], is_fold))
            if cautions := self._fresh(part, cautions if is_fold else self._not_elsewhere(part, cautions)):
                blocks += [Subheading("Keep in mind", is_fold), Bullets(cautions)]
            yield from _without_empty_headings(blocks)

    def _set(self, part: Transcript, shown: Sequence[Exhibit], is_fold: bool) -> Iterator[Block]:
        most = _MOST_ROWS_IN_BRIEF if self._briefing.is_short else _MOST_ROWS
        for kind, group in groupby(shown, _kind):
            alike = list(group)
            said = [[*filter(None, one.sentences)] for one in alike if isinstance(one, Words)]
            sentences = list(dict.fromkeys(one for sentences in said for one in sentences))
            if kind == "chart":
                charts = [one for one in alike if isinstance(one, Chart)]
                yield from map(_figure, _rows(charts, pairs=not self._briefing.is_lake_report))
            elif kind == "table":
                tables = (one for one in alike if isinstance(one, Table))
                yield from (NumberedTable(one if part.stocks else one.cut_to(most)) for one in tables)
            elif kind in ("finding", "passage"):
                for lead, *rest in filter(None, said):
                    yield Paragraph(" ".join(rest), lead, "finding" if kind == "finding" else "body")
            elif kind in ("fold", "heading", "subheading"):
                yield from (Subheading(one, is_fold and kind != "fold") for one in sentences)
            elif kind == "point":
                yield from [Bullets(sentences)] if sentences[1:] else map(Paragraph, sentences)
            elif fresh := self._fresh(part, sentences):
                yield Paragraph(" ".join(fresh), style="doubt" if kind == "warning" else "small")

    def _not_elsewhere(self, part: Transcript, cautions: Iterable[str]) -> list[str]:
        """The methods have the routine notes. They and the summary have the data's own caveats, except in a lake."""
        of_data = part.view.dataset.caveats(part.view.predictors) if part in self._briefing.parts else []
        return [
            one for one in cautions if one not in of_data and not (isinstance(one, Note) and one.severity == "routine")
        ]

    def _fresh(self, part: Transcript, sentences: Iterable[str]) -> list[str]:
        view = repr(part.view.analysis_parameters)
        fresh = [one for one in dict.fromkeys(sentences) if (view, one) not in self._said]
        self._said |= {(view, one) for one in fresh}
        return fresh


def _figure(charts: Sequence[Chart]) -> Figure:
    """At the largest type that lets it fit a page."""
    for zoom in (1, 0.76, 0.62):
        laid_out = [narrowed(chart, int(WIDTH / zoom / len(charts))) for chart in charts]
        if max(chart.height for chart in laid_out) * zoom <= TALLEST:
            break
    return Figure(laid_out, zoom)


def _kind(shown: Exhibit) -> str:
    if isinstance(shown, Words):
        return "small print" if shown.is_small_print else shown.kind
    return "chart" if isinstance(shown, Chart) else "table"


def _in_brief(shown: Sequence[Exhibit]) -> list[Exhibit]:
    """With only the first row of charts, and without what is for analysts or comes again in a later chapter."""
    runs = ([one for one in group if isinstance(one, Chart)] for _, group in groupby(shown, _kind))
    first = next(_rows(next(filter(None, runs), []), pairs=True), [])
    kept: list[Exhibit] = []
    for one in shown:
        if isinstance(one, Table):
            kept += [one.in_brief] * (not one.for_analysts)
        elif isinstance(one, Chart):
            kept += [one] * (one in first)
        else:
            vital = [sentence for sentence in one.sentences if isinstance(sentence, Vital)]
            kept.append(replace(one, sentences=vital) if one.is_preview else one)
    return kept


def _rows(charts: Sequence[Chart], *, pairs: bool) -> Iterator[Sequence[Chart]]:
    """Neighbours share a row if each has one panel, and neither is a grid."""
    while charts:
        wide = any("xaxis2" in one.layout or any(t["type"] == "heatmap" for t in one.traces) for one in charts[:2])
        size = 2 if pairs and not wide else 1
        yield charts[:size]
        charts = charts[size:]


def _without_empty_headings(blocks: Sequence[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in reversed(blocks):
        after = kept[-1] if kept else Subheading("")
        if not (isinstance(block, Subheading) and isinstance(after, Subheading) and after.is_minor <= block.is_minor):
            kept.append(block)
    return kept[::-1]

"""A report's last chapter, written from each stock's own recipe and settings."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.common.notes import Note, ranked
from yearclass.analyses import jobs
from yearclass.components.transcript import Transcript
from yearclass.exports import summary
from yearclass.exports.briefing import Briefing, link, provenance, settings_text
from yearclass.exports.report.blocks import Block, Chapter, Links, Paragraph, Subheading
from yearclass.findings.method import Method
from yearclass.findings.origin import stock_name
from yearclass.findings.recipe import data_methods

_ALL = 10_000


def methods_chapter(briefing: Briefing, address: str) -> Chapter:
    """A paragraph that several share is given once, and says whose it is."""
    parts = briefing.answered
    of_stocks = [part for part in parts if not part.stocks]
    of_data = cache(data_methods)  # a stock's pages share its recipe, which is read from the disk
    groups = {
        "Data": [(part, one) for part in of_stocks for one in _data(briefing, part, of_data)],
        "Models": [(part, one) for part in parts for one in _models(part)],
        "What was left out": [(part, one) for part in briefing.shown for one in _left_out(part)],
    }
    blocks: list[Block] = []
    for heading, found in groups.items():
        if paragraphs := list(_paragraphs(briefing, found, of_stocks, by_stock=heading == "Data")):
            blocks += [Subheading(heading), *paragraphs]
    cited = {reference for _, one in groups["Models"] for reference in one.references}
    return Chapter("Methods and sources", [*blocks, *_sources(briefing, parts, sorted(cited), address)])


def _data(briefing: Briefing, part: Transcript, of_data: Callable[..., list[Method]]) -> list[Method]:
    view, in_lake = part.view, part not in briefing.parts
    chosen = settings_text(part) * briefing.is_of_a_stock  # an agenda gives each item's under its heading
    if not part.page.of_one_stock:
        return [Method.of(f"Settings of {part.page.label}", chosen)]
    settings = Method.of("Settings", chosen)
    in_summary = summary.gravest(view)
    caveats = [one for one in ranked(view.dataset.caveats(view.predictors)) if one not in in_summary and not in_lake]
    return [*of_data(view.dataset, () if in_lake else view.predictors), Method.of("Caveats", *caveats), settings]


def _models(part: Transcript) -> list[Method]:
    found = []
    for describe in part.page.methods:
        with suppress(YearclassError), jobs.in_the_foreground():
            found.append(describe(part.view))
    return [*found, Method.of(f"Note on {part.page.label}", *_notes(part, "method"))]


def _left_out(part: Transcript) -> list[Method]:
    return [Method.of("", said) for said in (*_notes(part, "left-out", "zeros-left-out"), *part.refusals)]


def _notes(part: Transcript, *kinds: str) -> list[str]:
    return [note for note in part.sentences("caution") if isinstance(note, Note) and note.kind in kinds]


def _paragraphs(
    briefing: Briefing, found: Sequence[tuple[Transcript, Method]], parts: Sequence[Transcript], *, by_stock: bool
) -> Iterator[Paragraph]:
    users: dict[Method, list[Transcript]] = {}
    for part, method in found:
        if method.text:
            users.setdefault(method, []).append(part)
    for method, own in users.items():
        whose = _named(briefing, own, by_stock=by_stock)
        is_everyones = briefing.is_of_a_stock or set(parts) <= set(own) or (briefing.is_lake_report and own[0].stocks)
        lead = wording.capitalised(whose) if not method.title else method.title + f", for {whose}" * (not is_everyones)
        yield Paragraph(method.text, f"{lead}.", "method")


def _named(briefing: Briefing, own: Sequence[Transcript], *, by_stock: bool) -> str:
    """A stock's pages by their labels, a lake's stocks by theirs, and an agenda's items by number or `by_stock`."""
    if briefing.is_of_a_stock:
        return wording.listed(part.page.label for part in own)
    pinned = [part for part in briefing.parts if part in own and briefing.is_agenda]
    numbers = [str(briefing.parts.index(part) + 1) for part in pinned]
    names = [f"item{'s' * bool(numbers[1:])} {wording.listed(numbers, most=_ALL)}"] if numbers else []
    if by_stock:
        in_lakes = {part.view.dataset.id for part in own if part not in briefing.parts}
        names = [stock_name(part.view.dataset) for part in pinned if part.view.dataset.id not in in_lakes]
    for lake in briefing.parts:
        if stocks := _stocks_of(lake, own):
            names.append(stocks + f" in {provenance(lake)['Stock']}" * briefing.is_agenda)
    return "; ".join(dict.fromkeys(names))


def _stocks_of(lake: Transcript, own: Sequence[Transcript]) -> str:
    """By the shorter list: those that are among `own`, or those that are not."""
    labels = {part: wording.mid_sentence(part.page.label.removesuffix(f", {part.view.unit}")) for part in lake.stocks}
    among = list(dict.fromkeys(label for part, label in labels.items() if part in own))
    others = list(dict.fromkeys(label for part, label in labels.items() if part not in own))
    if len(among) <= len(others) + 1 or set(among) & set(others):
        return wording.listed(among, most=_ALL)
    return "every stock" + f" but {wording.listed(others, most=_ALL)}" * bool(others)


def _sources(briefing: Briefing, parts: Sequence[Transcript], cited: Sequence[str], address: str) -> list[Block]:
    sources = summary.sources(briefing)
    views = [
        (
            f"item {briefing.parts.index(part) + 1}" if briefing.is_agenda else part.page.label,
            link(part, address),
        )
        for part in parts
        if part in briefing.parts
    ]
    return [
        Subheading("Sources"),
        *(Paragraph(line, style="method") for line in sources),
        *(Paragraph(line, style="method") for line in cited if not any(line[:-1] in one for one in sources)),
        *(Paragraph(f"SHA-256 of {one.id}: {one.checksum}", style="small") for one in briefing.datasets),
        Links("In the dashboard, for those who can reach it:", views),
    ]

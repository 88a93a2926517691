"""A report's last chapter, written from each stock's own recipe and settings."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.common.notes import Note, ranked
from yearclass.analyses import jobs
from yearclass.components.transcript import Transcript
from yearclass.exports import summary
from yearclass.exports.briefing import Briefing, link, provenance
from yearclass.exports.report.blocks import Block, Chapter, Links, Paragraph, Subheading
from yearclass.findings.method import Method
from yearclass.findings.origin import stock_name
from yearclass.findings.recipe import data_methods
from yearclass.view.description import as_sentences


def methods_chapter(briefing: Briefing, address: str) -> Chapter:
    """A paragraph that several share is given once, and says whose it is."""
    parts = briefing.answered
    of_stocks = [part for part in parts if not part.stocks]
    groups = {
        "Data": [(part, one) for part in of_stocks for one in _data(briefing, part)],
        "Models": [(part, one) for part in parts for one in _models(part)],
        "What was left out": [(part, one) for part in of_stocks for one in _left_out(part)],
    }
    blocks: list[Block] = []
    for heading, found in groups.items():
        if paragraphs := list(_paragraphs(briefing, found, of_stocks)):
            blocks += [Subheading(heading), *paragraphs]
    cited = {reference for _, one in groups["Models"] for reference in one.references}
    return Chapter("Methods and sources", [*blocks, *_sources(briefing, parts, sorted(cited), address)])


def _data(briefing: Briefing, part: Transcript) -> list[Method]:
    view, in_lake = part.view, part not in briefing.parts
    chosen = {
        name: value
        for name, value in provenance(part).items()
        if name not in ("Stock", "Data", "Source", "Checksum (SHA-256)")
    }
    settings = Method.of("Settings", as_sentences(chosen) * (not in_lake))
    if not part.page.of_one_stock:
        return [Method.of(part.page.label, settings.text)]
    in_summary = summary.gravest(view)
    caveats = [one for one in ranked(view.dataset.caveats(view.predictors)) if one not in in_summary and not in_lake]
    return [*data_methods(view.dataset, () if in_lake else view.predictors), Method.of("Caveats", *caveats), settings]


def _models(part: Transcript) -> list[Method]:
    found = []
    for describe in part.page.methods:
        with suppress(YearclassError), jobs.in_the_foreground():
            found.append(describe(part.view))
    return [*found, Method.of(f"Note on {part.page.label}", *_notes(part, "method"))]


def _left_out(part: Transcript) -> list[Method]:
    return [Method.of("", note) for note in _notes(part, "left-out")]


def _notes(part: Transcript, kind: str) -> list[str]:
    return [note for note in part.sentences("caution") if isinstance(note, Note) and note.kind == kind]


def _paragraphs(
    briefing: Briefing, found: Sequence[tuple[Transcript, Method]], parts: Sequence[Transcript]
) -> Iterator[Paragraph]:
    users: dict[Method, list[Transcript]] = {}
    for part, method in found:
        if method.text:
            users.setdefault(method, []).append(part)
    for method, own in users.items():
        whose = _whose(briefing, own, parts) if method.title else _named(briefing, own)
        lead = f"{method.title} ({whose})" if method.title and whose else method.title or wording.capitalised(whose)
        yield Paragraph(method.text, f"{lead}.", "method")


def _whose(briefing: Briefing, own: Sequence[Transcript], parts: Sequence[Transcript]) -> str:
    """Nothing where it can only be the one stock's, or is everyone's."""
    return "" if briefing.is_of_a_stock or set(parts) <= set(own) else _named(briefing, own)


def _named(briefing: Briefing, own: Sequence[Transcript]) -> str:
    items = [str(place) for place, part in enumerate(briefing.parts, 1) if part in own and not briefing.is_of_a_stock]
    labels = [part.page.label for part in own if briefing.is_of_a_stock or part not in briefing.parts]
    numbered = [f"item{'s' * bool(items[1:])} {wording.listed(items, most=999)}"] if items else []
    return wording.listed(dict.fromkeys([*numbered, *labels]), most=999)


def _sources(briefing: Briefing, parts: Sequence[Transcript], cited: Sequence[str], address: str) -> list[Block]:
    sources = summary.sources(briefing)
    checksums = [f"{stock_name(one)} ({one.id}): {one.checksum}." for one in briefing.datasets]
    views = [
        (
            part.page.label
            if briefing.is_of_a_stock or briefing.is_lake_report
            else f"item {briefing.parts.index(part) + 1}",
            link(part, address),
        )
        for part in parts
        if part in briefing.parts
    ]
    return [
        Subheading("Sources"),
        *(Paragraph(line, style="method") for line in sources),
        *(Paragraph(line, style="method") for line in cited if not any(line[:-1] in one for one in sources)),
        *([Paragraph(" ".join(checksums), "Checksums of the data (SHA-256).", "small")] if checksums else []),
        Links("In the dashboard, for those who can reach it:", views),
    ]

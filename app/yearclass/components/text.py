"""Findings, notes, messages and plain tables. Text is only ever passed as text, never as markup."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import load_dataset
from recruitment_core.common import wording
from recruitment_core.common.notes import IN_VIEW, Note, ranked
from recruitment_core.data.datasets.dataset import tried_caution
from recruitment_core.models.shared.sample import Sample
from yearclass.components.attributes import attributes
from yearclass.components.chart import NARROW_SCREEN
from yearclass.components.controls import change_button
from yearclass.components.exhibits import ONWARD, Words, exhibit, words_in
from yearclass.components.terms import defined
from yearclass.figures.chart import Chart
from yearclass.figures.narrow import PHONE
from yearclass.findings.origin import NEEDS_YOUNG, origin_line, stock_name
from yearclass.findings.table import Table
from yearclass.runtime.settings import address
from yearclass.view import trials
from yearclass.view.links import DEFAULT_DATASET
from yearclass.view.state import View

_MOST_COLUMNS, _MOST_STACKED = 4, 10
"""On a phone, a wider table of a few rows gives each cell a line. A longer one scrolls sideways."""


def finding(sentences: Sequence[str], lines: int = 2) -> Component:
    """The answer, with its first sentence in bold. It keeps room for `lines`, so that the charts stay put."""
    sentences = trials.marked(sentences)
    paragraph = html.P(_first_in_bold(sentences), id="finding", className="finding", style={"minHeight": 24 * lines})
    return exhibit(paragraph, Words("finding", sentences))


def passage(sentences: Sequence[str]) -> Component:
    """The finding of a later part of a page."""
    sentences = trials.marked(sentences)
    return exhibit(html.P(_first_in_bold(sentences), className="passage"), Words("passage", sentences))


def _first_in_bold(sentences: Sequence[str]) -> list[str | Component]:
    seen: set[str] = set()
    return [html.Strong(defined(sentences[0], seen)), *defined(" ".join(["", *sentences[1:]]), seen)]


def warnings(sentences: Sequence[str], *after: Component) -> Component:
    """Doubts that change what the reader should do. They stand under the finding, and go into every summary."""
    said = list(filter(None, sentences))
    return exhibit(html.Div([*map(html.Mark, said), *after], className="cautions brief"), Words("warning", said))


def origin(sample: Sample, averaged: str, notes: int, extras: Sequence[Component]) -> Component:
    """The line under a finding. `averaged` says which models were averaged, and `notes` counts the cautions."""
    parts: list[str | Component] = [origin_line(sample)]
    if averaged:
        parts.append(f"Average of {averaged}. Association is not cause.")
    if notes:
        parts.append(cautions_button(notes))
    if sample.predictors and tried_caution(sample.dataset):
        tried = len(sample.dataset.info.conditions_tried)
        parts.append(html.Mark(f"{tried} lake conditions were tried, so a link may be luck."))
    return small_print([*parts, *extras])


def in_words(chart: Chart) -> Component:
    """For a chart that would have a single bar."""
    (said,) = trials.marked([chart.headline])
    return exhibit(html.P(defined(said), className="in-words"), Words("point", [said]))


def small_print(parts: Sequence[str | Component]) -> Component:
    line = html.P([html.Span(part) for part in parts], className="origin")
    has_doubt = any(isinstance(part, html.Mark) for part in parts)
    return exhibit(line, Words("point", [" ".join(filter(None, map(words_in, parts)))], is_small_print=not has_doubt))


def cautions_button(count: int) -> Component:
    return html.Button(wording.counted(count, "caution"), className="text-button", **attributes(data_scroll="notes"))


def one_model(rank: int, name: str, key: str) -> list[Component]:
    """Say that one model is drawn, with a button that removes the URL parameter `key`."""
    return [
        html.Mark(f"The fits drawn are model {rank} ({name}). The words and the bars use all models."),
        change_button("Draw the average", {key: None}),
    ]


def message(*content: str | Component, tone: Literal["info", "warning"] = "warning") -> Component:
    box = html.Div(list(content), className=f"message {tone}", role="alert" if tone == "warning" else "status")
    return exhibit(box, Words("point", [words_in(content)], is_refusal=tone == "warning"))


def needs(what: str, page_path: str, *, alone: bool = True) -> Component:
    """What a page needs that the chosen data lack, and a link to a data set that has it.

    Unless other parts of the page can run, it stands `alone`: assets/content.css hides them.
    """
    example = load_dataset(DEFAULT_DATASET)
    name, href = stock_name(example), address(f"{page_path}?data={example.id}")
    link = dcc.Link(f"See this page on {name}", href=href, className=ONWARD)
    return html.Div(message(what, link, tone="info"), className="cannot-run" if alone else "")


def needs_years(page_path: str, *, alone: bool = True) -> list[Component]:
    return [needs("This page needs years, and these data have none.", page_path, alone=alone)]


def needs_spawners(view: View, page_path: str) -> list[Component]:
    what = "This page needs spawners as well as recruits, and these data have only recruits."
    return [needs(what, page_path), *_followed_on(view)]


def needs_young(view: View, page_path: str) -> list[Component]:
    overview = dcc.Link("Overview", href=address(f"/overview{view.query}"))
    return [needs(f"This page {NEEDS_YOUNG}", page_path), html.P(["That catch can be followed on the ", overview, "."])]


def _followed_on(view: View) -> list[Component]:
    """Links to the pages that need years and no spawners."""
    change = dcc.Link("Change over time", href=address(f"/change{view.query}"))
    outlook = dcc.Link("Outlook", href=address(f"/forecast{view.query}"))
    return [html.P(["They can be followed on ", change, " and ", outlook, "."])] if view.dataset.years else []


def bullets(sentences: Sequence[str | Component]) -> Component:
    return html.Ul([html.Li(sentence) for sentence in sentences], className="bullets")


def points(sentences: Sequence[str]) -> Component:
    """Bullets that also go into a briefing."""
    return exhibit(bullets(sentences), Words("point", sentences))


def notes(title: str, sentences: Sequence[str | Component], name: str = "notes") -> Component:
    return _aside(title, [bullets(sentences)], list(map(words_in, sentences)), name)


def cautions(notes: Sequence[Note], name: str = "notes", *, remedy: str = "") -> Component:
    """The gravest few, with the rest folded away. A `remedy` that ends one is for the screen alone."""
    said = ranked(notes)
    first, rest = (said, []) if len(said) <= IN_VIEW + 1 else (said[:IN_VIEW], said[IN_VIEW:])
    more = [html.Details([html.Summary(f"{len(rest)} more"), bullets(rest)])] if rest else []
    on_paper = [Note(note.removesuffix(remedy).rstrip(), note.kind) for note in said]
    return _aside("Keep in mind", [bullets(first), *more], on_paper, name)


def _aside(title: str, content: Sequence[Component], said: Sequence[str], name: str) -> Component:
    aside = html.Aside([html.H2(title), *content], id=name, className="notes", tabIndex=-1, hidden=not said)
    return exhibit(aside, Words("caution", said))


def table(content: Table, title: str, links: Sequence[str] = (), *, for_analysts: bool = False) -> Component:
    """The `title` is for exports and screen readers. `links` are where the first cell of each row leads."""
    content = replace(content, title=title, for_analysts=for_analysts)
    classes = ["number" if heading.numeric else "" for heading in content.headings]
    head = [
        html.Th(heading.text, className=name, scope="col")
        for heading, name in zip(content.headings, classes, strict=True)
    ]
    rows: list[list[str | Component]] = [list(row) for row in content.rows]
    for row, link in zip(rows, links, strict=False):
        row[0] = dcc.Link(row[0], href=link)
    stacked = 0 < NARROW_SCREEN.get() < PHONE and len(head) > _MOST_COLUMNS and len(rows) <= _MOST_STACKED
    labels = [attributes(data_label=heading.text) if stacked else {} for heading in content.headings]
    body = [
        html.Tr(
            [html.Td(cell, className=name, **label) for cell, name, label in zip(row, classes, labels, strict=True)]
        )
        for row in rows
    ]
    drawn = html.Table([html.Thead(html.Tr(head)), html.Tbody(body)], **attributes(aria_label=title))
    look, focus = "table" + " stacked" * stacked, 0 if NARROW_SCREEN.get() else None
    return exhibit(html.Div([drawn, glossary(content)], className=look, tabIndex=focus), content)


def glossary(content: Table) -> Component:
    """The help for a table's columns, in print because a shared screen has no hover."""
    terms = [
        html.Span([html.B(f"{heading.text}: "), f"{heading.help} "]) for heading in content.headings if heading.help
    ]
    return html.P(terms, className="help", hidden=not terms)

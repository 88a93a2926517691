"""Tie a component to what it shows, so that a briefing can be read off the page itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from dash import html
from dash.development.base_component import Component

from yearclass.figures.chart import Chart
from yearclass.findings.table import Table


@dataclass(frozen=True)
class Words:
    """A page's "finding", a "warning" under it, a later "passage", a further "point", or a "caution".

    What is "in brief" stands in for the page's charts in a summary. The title of a "fold", a "heading" and a
    "subheading" each stand over what follows them.
    """

    kind: Literal["finding", "warning", "passage", "point", "caution", "in brief", "fold", "heading", "subheading"]
    sentences: Sequence[str]
    is_small_print: bool = False
    is_refusal: bool = False
    is_preview: bool = False
    """Of an answer that another page gives in full."""


Exhibit = Words | Chart | Table

ONWARD = "onward"
"""The class of what means nothing on paper: a link that is no part of a sentence, or the heading of a form."""

_KEY = "_yearclass_exhibit"  # Dash sends only a component's declared properties to the browser


def exhibit(component: Component, shown: Exhibit) -> Component:
    vars(component)[_KEY] = shown
    return component


def exhibits(content: object) -> Iterator[Exhibit]:
    """What a component or a list of them shows, in reading order."""
    if isinstance(content, list | tuple):
        for child in content:
            yield from exhibits(child)
    elif isinstance(content, Component):
        if _KEY in vars(content):
            yield vars(content)[_KEY]
        elif isinstance(content, html.H2 | html.H3) and words_in(content):
            yield Words("heading" if isinstance(content, html.H2) else "subheading", [words_in(content)])
        else:
            yield from exhibits(getattr(content, "children", None))


def words_in(content: object) -> str:
    """The text of a component, without its buttons and onward links."""
    if isinstance(content, list | tuple):
        return "".join(map(words_in, content))
    if isinstance(content, html.Button) or getattr(content, "className", "") == ONWARD:
        return ""
    if isinstance(content, Component):
        return words_in(getattr(content, "children", None))
    return content if isinstance(content, str) else ""

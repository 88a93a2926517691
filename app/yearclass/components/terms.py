"""Text whose terms give their definitions when pointed at, tapped or reached by keyboard. See assets/terms.js."""

from dash import html
from dash.development.base_component import Component

from yearclass.components.attributes import attributes
from yearclass.findings.guide import find_terms


def defined(text: str, seen: set[str] | None = None) -> list[str | Component]:
    """Pass one set as `seen` for all the parts of a passage, so that it marks each term once."""
    return [
        html.Span(piece, className="term", tabIndex=0, **attributes(aria_description=meaning)) if meaning else piece
        for piece, meaning in find_terms(text, set() if seen is None else seen)
    ]

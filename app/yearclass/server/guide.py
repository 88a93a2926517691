"""The manager's guide, at /guide."""

from functools import cache
from itertools import pairwise

import flask

from yearclass.figures.style import ACCENT, FONT, INK
from yearclass.findings.guide import anchor, guide_text
from yearclass.runtime.settings import address


def register(server: flask.Flask) -> None:
    @server.get("/guide")
    def guide() -> str:
        body, headings = _rendered()
        style = {"accent": ACCENT, "ink": INK, "font": FONT}
        return flask.render_template("guide.html", body=body, headings=headings, address=address, **style)


@cache
def _rendered() -> tuple[str, dict[str, str]]:
    """The HTML, and the parts' headings by their anchors."""
    from markdown_it import MarkdownIt  # it would slow the start

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens, headings = markdown.parse(guide_text()), {}
    for token, inside in pairwise(tokens):
        if token.type == "heading_open" and token.tag == "h2":
            token.attrSet("id", anchor(inside.content))
            headings[anchor(inside.content)] = inside.content
    return markdown.renderer.render(tokens, markdown.options, {}), headings

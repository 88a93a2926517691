"""The few pages that are served without Dash: a refusal, a fault, and the sign-in form."""

import flask

from yearclass.figures.style import ACCENT, FONT, INK, WARNING


def notice(status: int, words: str, *, asking: str = "", problem: str = "") -> flask.Response:
    """A page for a browser's window, and otherwise plain text. With `asking`, it has a box of that name."""
    if "text/html" not in flask.request.headers.get("Accept", ""):
        return flask.Response(f"{problem} {words}".strip(), status, mimetype="text/plain")
    colours = {"accent": ACCENT, "ink": INK, "warning": WARNING, "font": FONT}
    page = flask.render_template("notice.html", words=words, asking=asking, problem=problem, **colours)
    return flask.Response(page, status)

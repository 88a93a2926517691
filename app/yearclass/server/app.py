"""Build the Dash application."""

import flask
from dash import Dash
from werkzeug.wrappers import Response

from recruitment_core.locations import bundled
from recruitment_core.tables.source import MOST_BYTES
from yearclass.pages import PAGES
from yearclass.server import downloads, frame, sections, sync

# The browser itself then refuses any request to another address, whichever library makes it.
_ONLY_THIS_SERVER = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:"

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<div>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""


def create_app() -> Dash:
    server = flask.Flask(__name__, static_folder=None)
    server.config["SEND_FILE_MAX_AGE_DEFAULT"] = 3600  # or the icon is fetched again at every change of URL
    server.config["MAX_CONTENT_LENGTH"] = 2 * MOST_BYTES  # an upload is sent as base64
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="Yearclass",
        update_title=None,
        index_string=_INDEX,
        assets_folder=str(bundled("assets")),
        compress=True,
        suppress_callback_exceptions=True,
    )
    app.layout = frame.layout()
    sync.register(app)
    sections.register(app)
    for register in dict.fromkeys(page.callbacks for page in PAGES if page.callbacks):
        register(app)
    downloads.register(server)

    @server.before_request
    def open_first_page() -> Response | None:
        """Give the first page its own address, so that links to it outlive a change of first page."""
        if flask.request.path != "/":
            return None
        query = flask.request.query_string.decode(errors="replace")
        return flask.redirect(PAGES[0].path + (f"?{query}" if query else ""))

    @server.after_request
    def confine(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = _ONLY_THIS_SERVER
        return response

    return app

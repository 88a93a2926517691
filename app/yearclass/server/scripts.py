"""Which scripts a browser loads, and when."""

import gzip
import re
import threading
from functools import lru_cache
from importlib.metadata import version
from typing import Any

import flask
from dash import Dash
from markupsafe import escape
from plotly.offline import get_plotlyjs

from yearclass.runtime.settings import address
from yearclass.server.plotly_script import TRACES, plotly_script

_LIBRARIES = "/_dash-component-suites/"
_PLOTLY = "/_plotly.js"
_NOT_AT_FIRST = re.compile(
    rf'<script src="([^"]*{_LIBRARIES}(dash_ag_grid/|dash/dash_table/|dash/deps/polyfill)[^"]*)"></script>'
)
"""The long tables' library, which assets/components.js fetches when it is needed, and two that are never needed."""

_YEAR_SECONDS = 365 * 24 * 3600
_compressing = threading.Lock()


class LightDash(Dash):
    def interpolate_index(self, *parts: Any, **named: Any) -> str:
        grid = next(found[1] for found in _NOT_AT_FIRST.finditer(named["scripts"]) if "ag_grid" in found[2])
        plotly = address(f"{_PLOTLY}?{version('plotly')}-{'-'.join(TRACES)}")
        named["scripts"] = _NOT_AT_FIRST.sub("", named["scripts"])
        page: str = super().interpolate_index(*parts, **named)  # type: ignore[no-untyped-call]
        return page.replace("{grid}", escape(grid)).replace("{plotly}", escape(plotly))


def register(server: flask.Flask) -> None:
    server.add_url_rule(_PLOTLY, view_func=_plotly)
    server.after_request(_compress_once)


def _plotly() -> flask.Response:
    script = get_plotlyjs() if "whole" in flask.request.args else plotly_script()
    response = flask.Response(script, mimetype="text/javascript")
    response.cache_control.max_age = _YEAR_SECONDS
    return response


def _compress_once(response: flask.Response) -> flask.Response:
    """The libraries would otherwise cost a third of a second to compress for each new viewer."""
    request = flask.request
    if (
        request.path.startswith((_LIBRARIES, _PLOTLY))
        and response.status_code == 200
        and request.accept_encodings["gzip"]
    ):
        with _compressing:
            response.set_data(_gzipped(response.get_data()))
        response.content_encoding = "gzip"
    return response


@lru_cache(maxsize=40)
def _gzipped(code: bytes) -> bytes:
    return gzip.compress(code, 5)

"""What was said before the stock's updates, beside what is said now."""

from dash import html
from dash.development.base_component import Component

from recruitment_core.models.limit.estimate import LimitSettings
from recruitment_core.models.shared.issued import said_before
from recruitment_core.models.shared.record import Record
from recruitment_core.models.status.standings import Compared, then_and_now
from recruitment_core.models.status.stock import Status
from yearclass.analyses.limit import spawner_limit
from yearclass.components import text
from yearclass.components.exhibits import Words, exhibit
from yearclass.components.terms import defined
from yearclass.findings.sentences import Vital
from yearclass.findings.since import forecasts_table, since_finding, standings_table
from yearclass.findings.table import Table
from yearclass.view.options import OPEN, SURVEY_CV
from yearclass.view.state import View

SECTION = "issued"

_ONE_LINE = 175
"""The characters that a line holds at 1280 pixels. The charts give up room for a second."""


def belongs(view: View) -> bool:
    return bool(said_before(Record(view.dataset, view.selection)))


def line(view: View, status: Status) -> list[Component]:
    """For the top of the page. Exports get the tables too, unless their own fold gives them."""
    if not belongs(view):
        return []
    pairs = _compared(view, status)
    folded = [] if SECTION in view.get(OPEN) else _tables(status, pairs)
    parts = [exhibit(html.Span(hidden=True), table) for table in folded]
    if said := since_finding(status, pairs):
        points = filter(None, [" ".join(said[:2]), *said[2:]])
        words = " ".join(said)
        shown = html.P(defined(words), className="since" + " long" * (len(words) > _ONE_LINE))
        parts.append(exhibit(shown, Words("point", list(map(Vital, points)))))
    return parts


def details(view: View, status: Status) -> list[Component]:
    return [text.table(one, one.title) for one in _tables(status, _compared(view, status))] or [
        html.P("Nothing could be said then.")
    ]


def _tables(status: Status, pairs: list[Compared]) -> list[Table]:
    return [table for table in (forecasts_table(status), standings_table(status, pairs)) if table.rows]


def _compared(view: View, status: Status) -> list[Compared]:
    """What was stored rests on every year and the usual errors, so other choices have nothing to stand beside."""
    if any(view.get(SURVEY_CV)):
        return []
    return then_and_now(status, spawner_limit(view.dataset, LimitSettings(view.selection)))

"""One HTML file that opens offline and prints cleanly."""

from functools import partial

from jinja2 import Environment, PackageLoader
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from yearclass.components.transcript import Transcript
from yearclass.exports import summary
from yearclass.exports.briefing import Briefing, link, provenance
from yearclass.figures.style import FONT
from yearclass.findings.table import Table

_SUMMARY_ROWS = 14
"""The rows of the newest counts that a printed page holds under a lake's sentences and grid."""


def write(briefing: Briefing, address: str) -> bytes:
    templates = Environment(loader=PackageLoader("yearclass.exports", "."), autoescape=True, trim_blocks=True)
    return (
        templates.get_template("document.html")
        .render(
            briefing=briefing,
            tables=partial(_tables, briefing),
            answers=summary.answers(briefing),
            caveats=summary.caveats(briefing),
            sources=summary.sources(briefing),
            link=lambda part: link(part, address),
            provenance=provenance,
            as_json=to_json_plotly,
            plotly=get_plotlyjs(),
            font=FONT,
        )
        .encode()
    )


def _tables(briefing: Briefing, part: Transcript) -> list[Table]:
    """A lake's report keeps to a page for each part. The lake's other tables go at its end."""
    if not briefing.is_lake_report:
        return part.tables
    if not part.stocks or part.charts[1:]:
        return []
    return [table for table in part.tables[:1] if len(table.rows) <= _SUMMARY_ROWS]

"""One HTML file that opens offline and prints cleanly."""

from jinja2 import Environment, PackageLoader
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from yearclass.exports import summary
from yearclass.exports.briefing import Briefing, link, provenance
from yearclass.figures.style import FONT


def write(briefing: Briefing, address: str) -> bytes:
    templates = Environment(loader=PackageLoader("yearclass.exports", "."), autoescape=True, trim_blocks=True)
    return (
        templates.get_template("document.html")
        .render(
            briefing=briefing,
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

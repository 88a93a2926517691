"""The report as one HTML file that opens offline and prints cleanly."""

from jinja2 import Environment, PackageLoader
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from yearclass.exports.briefing import Briefing
from yearclass.exports.report.blocks import GAP, SCALE, WIDTH
from yearclass.exports.report.looks import LEADING, LOOKS
from yearclass.exports.report.outline import outline
from yearclass.exports.text import printable
from yearclass.figures.style import FONT


def write(briefing: Briefing, address: str) -> bytes:
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    page = templates.get_template("web.html").render(
        report=outline(briefing, address),
        looks=LOOKS.values(),
        as_json=to_json_plotly,
        font=FONT,
        leading=LEADING,
        width=WIDTH,
        scale=SCALE,
        gap=GAP,
    )
    head, _, tail = printable(page).rpartition("/* Plotly */")
    return f"{head}{get_plotlyjs()}{tail}".encode()

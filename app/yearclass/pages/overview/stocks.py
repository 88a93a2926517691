"""Every stock, with a small trend line."""

from urllib.parse import quote

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.models.history.recent import history
from recruitment_core.models.shared.sample import Selection
from yearclass.analyses.stocks import Stock, all_stocks
from yearclass.figures.overview import TREND_HEIGHT, TREND_WIDTH, trend_line
from yearclass.findings.origin import stock_name
from yearclass.runtime.settings import address
from yearclass.view.state import View, query_string

_HEADINGS = ("Stock", "Year classes", "Recruitment", "Median of the latest five", "Median before")


def draw(view: View) -> list[Component]:
    stocks = sorted(all_stocks(), key=lambda stock: stock.dataset.info.origin != "observed")
    head = html.Tr([html.Th(heading, scope="col") for heading in _HEADINGS])
    return [
        html.P("Each line has its own years and its own square-root scale, so compare shapes, not heights."),
        html.Div(
            html.Table([html.Thead(head), html.Tbody([_row(stock) for stock in stocks])]), className="table stocks"
        ),
    ]


def _row(stock: Stock) -> Component:
    dataset, name = stock.dataset, stock_name(stock.dataset, stock.unit)
    query = query_string({"data": dataset.id} | ({"unit": stock.unit} if stock.unit else {}))
    simulated: list[str | Component] = [" ", html.Mark("Simulated")] if dataset.info.origin == "simulated" else []
    link = html.Td([dcc.Link(name, href=address(f"/overview{query}")), *simulated])
    try:
        record = history(dataset, Selection(stock.unit))
    except YearclassError:
        return html.Tr([link, html.Td("No series of years", colSpan=len(_HEADINGS) - 1)])
    picture = html.Img(
        src=f"data:image/svg+xml,{quote(trend_line(record))}",
        alt=f"Recruitment of {name} over time",
        width=TREND_WIDTH,
        height=TREND_HEIGHT,
    )
    medians = [
        dataset.recruits.amount(wording.number(part.median())) if len(part) else ""
        for part in (record.recent, record.earlier)
    ]
    return html.Tr([link, html.Td(wording.extent(record.years)), html.Td(picture), *map(html.Td, medians)])

"""Every stock, lake by lake, with its age and a small trend line."""

from collections.abc import Sequence
from datetime import date

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError, load_dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.listing import Listed, listing
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.shared.sample import RECENT_YEARS
from recruitment_core.models.status.stock import status
from yearclass.analyses.stocks import Stock, stocks_of
from yearclass.components.chart import picture
from yearclass.components.controls import change_button
from yearclass.figures.small import trend_line
from yearclass.findings.origin import stock_name
from yearclass.pages.data.public import invitation
from yearclass.runtime.settings import address
from yearclass.view.options import IN_FULL
from yearclass.view.state import View, query_string
from yearclass.view.stocks import Described, by_lake

_HEADINGS = ("Stock", "Year classes", "Latest hatched", "Recruitment", "Median of the latest five", "Median before")
_MOST_OPENED = 80
"""Opening a data set is what takes the time. Past this many, each lake gets a share and the rest are only named."""


def draw(view: View) -> list[Component]:
    datasets = listing()
    lakes = by_lake(datasets)
    share = _MOST_OPENED // len(lakes) if len(datasets) > _MOST_OPENED else _MOST_OPENED
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in _HEADINGS]))
    bodies = [_lake(lake, own, len(own) if lake == view.get(IN_FULL) else share) for lake, own in lakes.items()]
    return [
        html.P("Each line has its own years and its own square-root scale, so compare shapes, not heights."),
        *invitation(view),
        html.Div(html.Table([head, *bodies]), className="table stocks"),
    ]


def _lake(lake: str, datasets: Sequence[Listed], most: int) -> Component:
    rows: list[Component] = [html.Tr(html.Th(lake, scope="rowgroup", colSpan=len(_HEADINGS)))]
    for listed in datasets[:most]:
        try:
            rows += map(_row, stocks_of(load_dataset(listed.id)))
        except YearclassError:
            rows.append(_bare_row(html.Td(stock_name(listed)), "Cannot be read: see the Data page"))
    if rest := datasets[most:]:
        button = change_button(f"Show these {len(rest)} in full:", {IN_FULL.key: lake})
        rows.append(html.Tr(html.Td(html.P([button, *map(_link, rest)], className="actions"), colSpan=len(_HEADINGS))))
    return html.Tbody(rows)


def _row(stock: Stock) -> Component:
    dataset = stock.dataset
    simulated = dataset.info.origin == "simulated"
    unsaid = simulated and "simulated" not in stock_name(dataset).casefold()
    mark: list[str | Component] = [" ", html.Mark("Simulated")] if unsaid else []
    link = html.Td([_link(dataset, stock.unit), *mark])
    try:
        recruits = status(dataset, Selection(stock.unit)).series["recruits"]
    except YearclassError:
        return _bare_row(link, "No series of years")
    trend = picture(trend_line(recruits.values), f"Recruitment of {stock_name(dataset, stock.unit)} over time")
    medians = [
        dataset.recruits.amount(wording.number(part.median())) if len(part) else ""
        for part in (recruits.values.iloc[-RECENT_YEARS:], recruits.values.iloc[:-RECENT_YEARS])
    ]
    age = "" if simulated else _ago(recruits.years[-1])
    return html.Tr(
        [link, html.Td(wording.extent(recruits.years)), html.Td(age), html.Td(trend), *map(html.Td, medians)]
    )


def _bare_row(first: Component, why: str) -> Component:
    return html.Tr([first, html.Td(why, colSpan=len(_HEADINGS) - 1)])


def _link(dataset: Described, unit: str | None = None) -> Component:
    query = query_string({"data": dataset.id} | ({"unit": unit} if unit else {}))
    return dcc.Link(stock_name(dataset, unit), href=address(f"/overview{query}"))


def _ago(year: int) -> str:
    years = date.today().year - year
    return f"{wording.counted(years, 'year')} ago" if years > 0 else "This year" if years == 0 else ""

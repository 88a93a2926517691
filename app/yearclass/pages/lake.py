"""How was this year, across the lake?"""

from collections.abc import Sequence
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.data.datasets.listing import listing
from recruitment_core.models.status.lake import LakeStock
from yearclass.analyses.lake import lake_of
from yearclass.components import text
from yearclass.components.chart import NARROW_SCREEN, chart_frame
from yearclass.components.controls import change_button
from yearclass.components.exhibits import Words, exhibit
from yearclass.components.page import Page, Section
from yearclass.components.terms import defined
from yearclass.exports import FORMATS
from yearclass.figures.lake import year_grids
from yearclass.findings import lake as findings
from yearclass.findings.lake import Report
from yearclass.findings.lake_changes import changes_finding
from yearclass.findings.method import Method
from yearclass.findings.origin import SIMULATED
from yearclass.findings.sentences import Vital
from yearclass.findings.synchrony import pairs_method, pairs_table, together_finding
from yearclass.pages.data.public import invitation
from yearclass.pages.overview import COUNTED
from yearclass.runtime.settings import address
from yearclass.view import stocks
from yearclass.view.options import IN_FULL, PINNED
from yearclass.view.state import CHECKSUM_DIGITS, View, query_string

_MOST_DRAWN = 60
"""Past this many stocks, the rest count in the sentences and are drawn when they are asked for."""

_NEWEST = {False: "Each stock's newest year class", True: "Each stock's newest catch of all ages"}


def report_of(view: View) -> Report:
    """Of the chosen data set's lake, or of the one that the link asks for in full."""
    datasets = listing()
    asked = stocks.in_lake(datasets, view.get(IN_FULL))
    own = asked or stocks.same_lake(datasets, view.dataset) or [view.dataset]
    return Report(stocks.lake_name(own[0]), *lake_of(dataset.id for dataset in own))


def since_pinned(view: View) -> list[str]:
    """A warning, if any stock of the lake has changed, come or gone."""
    if not view.get(PINNED) or report_of(view).lake.checksum.startswith(view.get(PINNED)):
        return []
    return ["The lake's data have changed since this report was pinned. It shows them as they are now."]


def draw(view: View) -> list[Component]:
    report = report_of(view)
    if not report.lake.stocks:
        said = f"{report.name} has no stock with recruits by year, so there is nothing to report."
        return [html.Div(text.message(" ".join([said, *findings.omissions(report)])), className="cannot-run")]
    drawn = report.lake.stocks if view.get(IN_FULL) else report.lake.stocks[:_MOST_DRAWN]
    together = together_finding(report)
    return [
        text.finding(findings.lake_finding(report), lines=1),
        text.warnings([*since_pinned(view), *findings.lake_warnings(report)]),
        *_changes(report),
        *(chart_frame(chart) for chart in year_grids(report, drawn, NARROW_SCREEN.get())),
        *_rest(report, len(drawn)),
        html.H2("The newest counts", className="heading"),
        *(
            text.table(findings.newest_table(report, alike), _NEWEST[all_ages], [_link(stock) for stock in alike])
            for all_ages in (False, True)
            if (alike := [stock for stock in drawn if stock.all_ages == all_ages])
        ),
        exhibit(html.Span(hidden=True), Words("point", findings.objectives_sentence(report))),
        *([html.H2("Do strong years come together?", className="heading")] if together else []),
        *(
            [
                text.passage(together),
                text.table(pairs_table(report), "The pairs of species that move together most closely"),
            ]
            if together
            else []
        ),
        text.notes("Not in this report", findings.omissions(report)),
        html.P([html.Span("Download this report:"), *download_links(view)], className="actions"),
    ]


def download_links(view: View) -> list[Component]:
    return [
        html.A(label, href=address(f"/download/meeting/lake.{suffix}{view.query}"), download="")
        for suffix, label in FORMATS.items()
    ]


def _changes(report: Report) -> list[Component]:
    if not (said := changes_finding(report)):
        return []
    return [exhibit(html.P(defined(" ".join(said)), className="since"), Words("point", [Vital(" ".join(said))]))]


def _rest(report: Report, drawn: int) -> list[Component]:
    if not (left := len(report.lake.stocks) - drawn):
        return []
    said = f"The sentences also count {wording.counted(left, 'stock')} that the grids and tables leave out."
    return [text.message(said, change_button("Draw them all", {IN_FULL.key: report.name}), tone="info")]


def _link(stock: LakeStock) -> str:
    return address("/overview") + query_string(
        {"data": stock.dataset.id} | ({"unit": stock.unit} if stock.unit else {})
    )


def _stock_pages(view: View) -> Sequence[tuple[Page, View]]:
    """Each is headed by the stock's name, which its sheet in a workbook has too."""
    report = report_of(view)
    return [
        (
            replace(COUNTED, question=report.label(stock), label=report.label(stock)),
            View(stock.dataset, stock.dataset.info.roles.predictors, stock.unit),
        )
        for stock in report.lake.stocks
    ]


def _provenance(view: View) -> dict[str, str]:
    report = report_of(view)
    counted = wording.counted(len(report.lake.stocks), "stock")
    return {"Stock": report.name, "Data": SIMULATED if report.simulated else f"{counted}, each with all its years"}


def _synchrony(view: View) -> Method:
    return pairs_method(report_of(view))


def _as_now(view: View) -> dict[str, str]:
    asked = {IN_FULL.key: view.get(IN_FULL)} if view.get(IN_FULL) else {}
    return asked | {PINNED.key: report_of(view).lake.checksum[:CHECKSUM_DIGITS]}


LAKE = Page(
    name="overview/stocks",
    label="Lake",
    question="How was this year, across the lake?",
    sections=(Section("answer", draw, reads_others=True), Section("invitation", controls=invitation)),
    one_unit=False,
    provenance=_provenance,
    as_now=_as_now,
    stock_pages=_stock_pages,
    methods=(_synchrony,),
    tasks={"/data/survey": "Add a survey", "/data/update": "Update"},
)

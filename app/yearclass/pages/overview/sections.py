"""The Overview's finding and chart."""

from dash import dcc
from dash.development.base_component import Component

from recruitment_core import Outlook, YearclassError
from recruitment_core.models.history.recent import history
from yearclass.components import text
from yearclass.components.chart import chart_frame
from yearclass.components.controls import axis_switch
from yearclass.components.exhibits import ONWARD
from yearclass.figures.overview import recruitment_history
from yearclass.findings.origin import data_end
from yearclass.findings.overview import history_finding
from yearclass.pages.outlook import results
from yearclass.runtime.settings import address
from yearclass.view.outlook import without_survey
from yearclass.view.state import View


def answer(view: View) -> list[Component]:
    all_stocks = dcc.Link("All stocks", href=address(f"/overview/stocks{view.query}"), className=ONWARD)
    if not view.dataset.years:
        return [
            text.message("These data have no years, so recruitment has no history to show.", all_stocks, tone="info")
        ]
    past = history(view.dataset, view.selection)
    finding = text.finding(history_finding(past, _outlook(without_survey(view))), lines=1)
    outlook = _outlook(view)
    chart = recruitment_history(past, outlook.forecasts if outlook else (), log=view.log)
    return [finding, text.warnings([data_end(past.record)], all_stocks), chart_frame(chart, control=axis_switch(view))]


def _outlook(view: View) -> Outlook | None:
    try:
        return results.outlook(view)
    except YearclassError:  # its tile says why
        return None

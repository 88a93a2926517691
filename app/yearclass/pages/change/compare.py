"""Compare lakes."""

import dash_mantine_components as dmc
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.models.published import PublishedWeights
from yearclass.analyses.stocks import Stock, comparable, find_stock, weigh, with_its_papers
from yearclass.components import text
from yearclass.components.chart import chart_frame
from yearclass.components.controls import bound, switch
from yearclass.figures.change.stocks import weights_side_by_side
from yearclass.findings.stocks import stock_label
from yearclass.view.options import COMPARE, COMPARE_BY
from yearclass.view.state import View

MOST_STOCKS = 6


def controls(view: View) -> list[Component]:
    groups: dict[str, list[dict[str, str]]] = {"Surveys and assessments": [], "As published": [], "Simulated": []}
    for stock in comparable():
        if isinstance(stock, PublishedWeights):
            group = "As published"
        else:
            group = "Surveys and assessments" if stock.dataset.info.origin == "observed" else "Simulated"
        groups[group].append({"value": _key(stock), "label": stock_label(stock)})
    picker = dmc.MultiSelect(
        id=bound(COMPARE.key),
        value=list(view.get(COMPARE)),
        data=[{"group": group, "items": items} for group, items in groups.items() if items],
        label=f"Stocks to compare with this one (up to {MOST_STOCKS})",
        maxValues=MOST_STOCKS,
        searchable=True,
        clearable=True,
        mb="md",
    )
    return [picker]


def _key(stock: Stock | PublishedWeights) -> str:
    return stock.id if isinstance(stock, PublishedWeights) else stock.key


def draw(view: View) -> list[Component]:
    picked, weighed, faults = [], [], []
    for key in view.get(COMPARE)[:MOST_STOCKS]:
        try:
            picked.append(find_stock(key))
        except YearclassError as fault:
            faults.append(str(fault))
    keys = set(map(_key, picked))
    here = [stock for stock in with_its_papers(Stock(view.dataset, view.unit)) if _key(stock) not in keys]
    stocks = [*here[: MOST_STOCKS - len(picked)], *picked]
    for stock in stocks:
        try:
            weighed.append(weigh(stock, view.get(COMPARE_BY)))
        except YearclassError as fault:
            faults.append(str(fault))
    faults += [f"{stock_label(result.stock)} has no predictors to weigh." for result in weighed if not result.weights]
    weighed = [result for result in weighed if result.weights]

    parts: list[Component] = []
    own = [stock for stock in stocks if isinstance(stock, Stock)]
    if weighed:
        method = switch(view, COMPARE_BY, "Our fits", {"dlm": "Changing effects", "ricker": "Constant effects"})
        parts.append(chart_frame(weights_side_by_side(weighed, view.get(COMPARE_BY)), control=method if own else None))
    if any(isinstance(stock, PublishedWeights) and stock.method == "dlm" for stock in stocks):
        faults.append("The published bloater weights judge the smoothed fit, which makes them look surer than ours.")
    if own:
        faults.append("Our fits here use each data set's own predictors and all its years, whatever is chosen above.")
    return [*parts, text.bullets(faults)]

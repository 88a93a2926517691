"""Summed weights of several stocks, side by side, after Figure 3 of Collingsworth et al. (2014)."""

from collections.abc import Sequence

import pandas as pd

from recruitment_core.models.published import PublishedWeights
from yearclass.analyses.stocks import Method, Weighed
from yearclass.figures import marks
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import ACCENT, FAINT, MUTED, WARNING, Spec
from yearclass.figures.weights import bars_on_tracks, weight_label
from yearclass.findings.origin import stock_name

_COLUMN = 1.5  # a track of 1, then room for its number
_ROW_PIXELS = 32
_METHODS = {"dlm": "changing effects", "ricker": "constant effects"}


def weights_side_by_side(stocks: Sequence[Weighed], method: Method) -> Chart:
    """A row for each predictor, matched by name, and a column for each stock."""
    names = {name.casefold(): name for stock in stocks for name in stock.weights}
    rows = {key: row for row, key in enumerate(names)}
    labels = [
        marks.label(plain(name, 28, lines=1), 0, rows[key], yref="y", xanchor="right", xshift=-10)
        for key, name in names.items()
    ]
    traces: list[Spec] = []
    records, credits = [], []
    width = 120 // max(len(stocks), 3)
    for column, weighed in enumerate(stocks):
        start, stock = column * _COLUMN, weighed.stock
        if isinstance(stock, PublishedWeights):
            name, kind, colour, used = stock.stock, "As published", FAINT, stock.method
            credits.append(stock.source.partition(", Table")[0])
        else:
            name, colour, used = stock_name(stock.dataset, stock.unit), ACCENT, method
            kind = "Our fit" if stock.dataset.info.origin == "observed" else "Simulated data"
            credits.append(stock.dataset.info.source)
        years = "–".join(map(str, weighed.years or ()))
        marked = f'<span style="color:{MUTED if kind == "Our fit" else WARNING}">{kind}</span>'
        heading = "<br>".join([f"<b>{plain(name, width)}</b>", marked, years, _METHODS[used].capitalize()])
        labels.append(marks.label(heading, start, 1, xref="x", yanchor="bottom"))
        positions = [rows[predictor.casefold()] for predictor in weighed.weights]
        traces += bars_on_tracks(positions, list(weighed.weights.values()), {"color": colour}, 0.55, start)
        for row, (predictor, weight) in zip(positions, weighed.weights.items(), strict=True):
            labels.append(marks.label(weight_label(weight), start + 1, row, xref="x", yref="y", xshift=2))
            records.append((name, kind, years, _METHODS[used], predictor, weight))
    leaders = [names[max(weights, key=weights.__getitem__).casefold()] for weights in (one.weights for one in stocks)]
    most = max(leaders, key=leaders.count)
    return Chart(
        name="stocks-side-by-side",
        title="Evidence for each predictor, stock by stock",
        message=f"{most} has the most support in {leaders.count(most)} of the {len(stocks)} stocks.",
        caption="Bars are summed Akaike weights, from 0 to 1. A blank means that the predictor was not tested there.",
        source=f"Sources: {'; '.join(dict.fromkeys(filter(None, credits))) or 'simulation'}.",
        traces=traces,
        layout={
            "barmode": "overlay",
            "xaxis": {"range": [0, _COLUMN * max(len(stocks), 3)], "visible": False},
            "yaxis": {
                "range": [len(names) - 0.5, -0.6],
                "showticklabels": False,
                "tickvals": [row + 0.5 for row in rows.values()],
            },
            "margin": {"l": 210, "r": 4, "t": 104, "b": 8},
            "annotations": labels,
        },
        numbers=pd.DataFrame(records, columns=["stock", "kind", "years", "method", "predictor", "summed_weight"]),
        height=112 + _ROW_PIXELS * len(names),
    )

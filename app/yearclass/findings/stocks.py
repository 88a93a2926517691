"""Stocks side by side, in words."""

from collections.abc import Sequence

from recruitment_core.common import wording
from recruitment_core.models.history.synchrony import FEWEST_SHARED, Synchrony
from recruitment_core.models.published import PublishedWeights
from yearclass.analyses.stocks import Stock
from yearclass.findings.origin import stock_name
from yearclass.findings.table import Heading, Table


def stock_label(stock: Stock | PublishedWeights) -> str:
    return (
        f"{stock.stock} (as published)"
        if isinstance(stock, PublishedWeights)
        else stock_name(stock.dataset, stock.unit)
    )


def synchrony_table(pairs: Sequence[tuple[Stock, Stock, Synchrony]]) -> Table:
    return Table(
        [
            Heading("Stocks", numeric=False),
            Heading("Shared years"),
            Heading("n"),
            Heading(
                "Rank correlation",
                "1 means that strong and weak year classes came in the same order, and 0 that they were unrelated.",
            ),
            Heading("Reading", "It allows for runs of similar years, which agree by chance more often.", numeric=False),
        ],
        [
            [
                f"{stock_label(first)} and {stock_label(second)}",
                f"{result.years[0]}–{result.years[-1]}" if result.years else "none",
                str(len(result.years)),
                "–" if result.correlation is None else wording.decimal(result.correlation),
                _reading(result),
            ]
            for first, second, result in pairs
        ],
    )


def _reading(result: Synchrony) -> str:
    if result.correlation is None:
        return "Too few shared years" if len(result.years) < FEWEST_SHARED else "One series never varies"
    if not result.clear:
        return "Could be chance"
    return "They rise and fall together" if result.correlation > 0 else "They move in opposite ways"

"""Stocks side by side, in words."""

from recruitment_core.models.published import PublishedWeights
from yearclass.analyses.stocks import Stock
from yearclass.findings.origin import stock_name


def stock_label(stock: Stock | PublishedWeights) -> str:
    return (
        f"{stock.stock} (as published)"
        if isinstance(stock, PublishedWeights)
        else stock_name(stock.dataset, stock.unit)
    )

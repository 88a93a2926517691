"""Where does this stock stand? Each tile is a section of its own, so that none waits for another."""

from yearclass.components.page import Page, Section
from yearclass.pages.data.public import invitation
from yearclass.pages.drivers.answer import measures
from yearclass.pages.overview import sections, stocks, tiles

OVERVIEW = Page(
    name="overview",
    label="Overview",
    question="Where does this stock stand?",
    sections=(
        Section("answer", sections.answer),
        Section("invitation", controls=invitation),
        Section("target", tiles.target),
        Section("drivers", tiles.driver),
        Section("outlook", tiles.outlook),
        Section("reliability", tiles.record),
    ),
    measures=measures,
)

ALL_STOCKS = Page(
    "overview/stocks",
    "All stocks",
    "Where does each stock stand?",
    (Section("list", stocks.draw),),
    uses_bar=False,
    guide="Overview",
)

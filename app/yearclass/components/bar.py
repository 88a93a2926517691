"""The bar that stays on every page: lake, species, data set, unit, predictors and years."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import Output, html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.data.datasets.commits import MAY_WRITE
from recruitment_core.data.datasets.fetched import not_fetched
from recruitment_core.data.datasets.listing import Listed
from yearclass.components import forms
from yearclass.components.attributes import attributes
from yearclass.components.controls import bound, change_button
from yearclass.components.page import Page
from yearclass.view import stocks
from yearclass.view.state import View

LAKE_OFFERS = {"/data/public": "Get public data for more lakes…", "/data/add": "Add your own data…"}
"""Entries at the foot of the lake picker that open a page."""

PICKERS = ("lake", "species", "data", "unit")
"""Nobody can empty one of these, so a blank in one is never a choice."""

_MOST_TO_SCROLL = 20

CHOICES = {
    **{key: Output(bound(key), "data") for key in (*PICKERS, "without")},
    "predictors": Output(bound("predictors"), "children"),
    "search_units": Output(bound("unit"), "searchable"),
    "hide": Output("bar", "hidden"),
    "hide_species": Output("bar-species", "hidden"),
    "hide_predictors": Output("bar-predictors", "hidden"),
    "hide_data": Output("bar-data", "hidden"),
    "hide_unit": Output("bar-unit", "hidden"),
    "hide_years": Output("bar-years", "hidden"),
    "hide_conditions": Output("bar-conditions", "hidden"),
}
"""The parts of the bar that depend on the data set. `choices` fills them."""


def bar() -> Component:
    def picker(key: str, label: str, width: int) -> Component:
        wide = {"width": "max-content", "position": "bottom-start"}
        select = dmc.Select(
            id=bound(key), label=label, w=width, allowDeselect=False, comboboxProps=wide, maxDropdownHeight=420
        )
        return html.Div(select, id=f"bar-{key}", hidden=key in ("data", "unit"))

    conditions = html.Button(
        "Add lake conditions",
        id="bar-conditions",
        className="text-button",
        hidden=True,
        **attributes(data_page="/data/conditions"),
    )
    predictors = html.Div(
        [
            html.Div([html.Span("Predictors", id="predictors-label"), conditions], className="bar-label"),
            html.Div(dmc.ChipGroup(id=bound("predictors"), multiple=True, value=[]), className="chips"),
        ],
        id="bar-predictors",
        className="bar-predictors",
        role="group",
        **attributes(aria_labelledby="predictors-label"),
    )
    pickers = [("lake", "Lake", 150), ("species", "Species", 146), ("data", "Data set", 200), ("unit", "Unit", 110)]
    return html.Div([*(picker(*settings) for settings in pickers), predictors, _years()], id="bar", className="bar")


def choices(view: View, datasets: Sequence[Listed], page: Page) -> dict[str, Any]:
    # An earlier version may have another lake or species, and a picker empties itself if its value is not offered.
    dataset = view.dataset
    datasets = [Listed(dataset.id, dataset.info) if other.id == dataset.id else other for other in datasets]
    lakes = {stocks.lake_key(other): stocks.lake_name(other) for other in reversed(datasets)}
    species = {stocks.species_key(other): other.info.species for other in reversed(stocks.same_lake(datasets, dataset))}
    alternatives = {
        other.id: other.info.title or other.info.source or other.id for other in stocks.same_stock(datasets, dataset)
    }
    if len(set(alternatives.values())) < len(alternatives):
        alternatives = {key: f"{label} ({key})" for key, label in alternatives.items()}
    simulated = {stocks.SIMULATED_GROUP: stocks.SIMULATED_GROUP} if lakes.pop(stocks.SIMULATED_GROUP, None) else {}
    offers = {path: label for path, label in LAKE_OFFERS.items() if path != "/data/public" or not_fetched()}
    offers = offers if MAY_WRITE.get() else {}
    groups = {"Not a real lake": _options(simulated), "More": forms.choices(offers)}
    chips = [
        dmc.Chip(
            dataset.column(code).name,
            value=code,
            variant="light",
            wrapperProps={"title": dataset.column(code).description},
        )
        for code in dataset.predictors
    ]
    return {
        "lake": _options(lakes) + [{"group": heading, "items": items} for heading, items in groups.items() if items],
        "species": _options(species),
        "data": _options(alternatives),
        "unit": list(dataset.units),
        "without": [str(year) for year in dataset.years],
        "predictors": chips or html.Span("None in these data", className="bar-empty"),
        "search_units": len(dataset.units) > _MOST_TO_SCROLL,
        "hide": not page.uses_bar,
        "hide_species": not page.of_one_stock,
        "hide_predictors": not page.of_one_stock,
        "hide_data": len(alternatives) < 2 or not page.of_one_stock,
        "hide_unit": len(dataset.units) < 2 or not page.one_unit,
        "hide_years": not (dataset.years and page.of_one_stock),
        "hide_conditions": dataset.info.all_ages
        or not (dataset.years and dataset.info.origin == "observed" and MAY_WRITE.get()),
    }


def values(view: View) -> dict[str, str | int | list[str] | None]:
    """What each control of the bar shows."""
    years = view.dataset.years
    return {
        "lake": stocks.lake_key(view.dataset),
        "species": stocks.species_key(view.dataset),
        "data": view.dataset.id,
        "unit": view.unit,
        "predictors": list(view.predictors),
        "from": (view.first_year or years[0]) if years else None,
        "to": (view.last_year or years[-1]) if years else None,
        "without": [str(year) for year in view.leave_out],
    }


def years_text(view: View) -> str:
    shown = values(view)
    left_out = f", {len(view.leave_out)} out" if view.leave_out else ""
    return f"{shown['from']}–{shown['to']}{left_out}"


def _options(labels: dict[str, str]) -> list[dict[str, str]]:
    ordered = sorted(labels.items(), key=lambda item: item[1].casefold())
    return [{"value": value, "label": wording.capitalised(label)} for value, label in ordered]


def _years() -> Component:
    ends = [
        dmc.NumberInput(id=bound(key), label=label, allowDecimal=False, hideControls=True, debounce=True)
        for key, label in (("from", "From year"), ("to", "To year"))
    ]
    leave_out = dmc.MultiSelect(
        id=bound("without"),
        label="Leave out",
        data=[],  # without these, a MultiSelect redraws itself without end
        value=[],
        placeholder="Pick or type years",
        searchable=True,
        selectFirstOptionOnChange=True,
        comboboxProps={"withinPortal": False},
        scrollAreaProps={"viewportProps": {"tabIndex": -1}},
    )
    reset = change_button("Use all years", {"from": None, "to": None, "without": None})
    button = dmc.Button(
        id="years-button", variant="default", **attributes(aria_describedby="years-label", aria_haspopup="true")
    )
    popover = dmc.Popover(
        [dmc.PopoverTarget(button), dmc.PopoverDropdown(dmc.Stack([dmc.Group(ends, grow=True), leave_out, reset]))],
        width=340,
        position="bottom-end",
        shadow="md",
        keepMounted=True,  # boxes that were made on opening would start blank, and write that into the link
        trapFocus=True,
        returnFocus=True,
        withRoles=False,  # they would go on a wrapper that is not the button
    )
    return html.Div([html.Span("Years", id="years-label", className="bar-label"), popover], id="bar-years")

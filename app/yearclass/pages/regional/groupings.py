"""Rank the groupings, make one, and search for more."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import RegionalModels, YearclassError
from recruitment_core.data.geography import shore_order
from recruitment_core.models.regional.comparison import POOLED, POST_HOC, SEPARATE, SHARED_ALPHA
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.groupings import SEARCHED, Grouping
from recruitment_core.models.shared.criteria import SUPPORTED_DELTA
from recruitment_core.models.target.estimate import too_many_for_targets
from yearclass.analyses import regional
from yearclass.components import forms, text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import change_button, switch
from yearclass.components.exhibits import ONWARD
from yearclass.components.grid import grid
from yearclass.components.page import Reply
from yearclass.figures.regional.boundaries import boundary_support
from yearclass.figures.regional.targets import targets_across_groupings
from yearclass.findings.origin import marked
from yearclass.findings.regional import divisions_finding, model_name
from yearclass.findings.regional_tables import divisions_table, models_table
from yearclass.runtime.settings import address
from yearclass.view.options import GROUPINGS, REGIONAL_MODEL, SHORE, SHORE_ORDER
from yearclass.view.state import View
from yearclass.view.targets import drawn
from yearclass.view.values import join_groupings, join_list, split_list

_NAME = "Name of this grouping"
_PLAUSIBLE_DELTA = 10.0


def ranked(view: View) -> list[Component]:
    if len(view.dataset.units) < 2:
        return [_needs_units()]
    own = view.get(GROUPINGS)
    removals = [
        html.Li(
            [
                f"{grouping.name} ",
                change_button(
                    "Remove",
                    {GROUPINGS.key: join_groupings(other for other in own if other != grouping)},
                    aria_label=f"Remove {grouping.name}",
                ),
            ]
        )
        for grouping in own
    ]
    editor = [
        html.H3("Make a grouping", className=ONWARD),
        html.P("Type a region's name for each unit. Units with the same name form one region.", className="help"),
        forms.fields(
            "grouping", {_NAME: "", **dict.fromkeys(view.dataset.units, "")}, "Add this grouping", "add-grouping"
        ),
        html.Ul(removals, className="bullets"),
    ]
    try:
        models, fit = drawn(view)
    except YearclassError as refusal:  # it may be a grouping that needs removing
        return [text.message(str(refusal)), *editor]
    changes, moves = [{REGIONAL_MODEL.key: other.name} for other in models.fits], []
    if not too_many_for_targets(models.sample):  # the chart has a row for each unit
        moves = [
            chart_row([_movement(models.fits, models.table, _PLAUSIBLE_DELTA, "targets-across-groupings")], "whole")
        ]
    return [
        html.P("Click a row to draw that model in the charts above."),
        grid(
            "regional-models",
            models_table(models),
            "The groupings, ranked",
            changes=changes,
            marked=models.fits.index(fit),
        ),
        *editor,
        *moves,
    ]


def search(view: View) -> list[Component]:
    if len(view.dataset.units) < 2:
        return [_needs_units()]
    shore, shape = view.get(SHORE_ORDER) or shore_order(view.dataset), view.get(SHORE) or view.dataset.info.shore
    order = [
        html.Div(
            [
                "The shore is ",
                switch(
                    replace(view, options={SHORE.key: shape}),
                    SHORE,
                    "Shape of the shore",
                    {"line": "A line", "ring": "A ring"},
                ),
            ],
            className="actions",
        ),
        forms.fields("shore", {"Units in order along the shore": join_list(shore)}, "Use this order", "set-shore"),
    ]
    try:
        found = regional.ranked_divisions(
            view.dataset, replace(view.regional_settings, groupings=()), shore, shape == "ring"
        )
    except YearclassError as refusal:
        return [text.message(str(refusal)), *order]
    kept = [grouping for grouping in view.get(GROUPINGS) if not grouping.name.startswith(SEARCHED)]
    changes = [
        {GROUPINGS.key: join_groupings([*kept, fit.grouping]), REGIONAL_MODEL.key: fit.name} for fit in found.fits
    ]
    return [
        html.P(html.B(marked(view.dataset, [divisions_finding(found)]))),
        text.message(POST_HOC, tone="info"),
        *order,
        chart_row(
            [
                chart_frame(boundary_support(found)),
                _movement(found.fits, found.table, SUPPORTED_DELTA, "targets-across-search"),
            ],
            "wide-second",
        ),
        html.P("The best groupings. Click one to add it to yours and draw it."),
        grid("search", divisions_table(found), "Divisions of the shore, ranked", changes=changes),
    ]


def add(view: View, argument: str) -> Reply:
    typed = forms.texts(argument)
    regions: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}
    for unit in view.dataset.units:
        if not (name := typed.get(unit, "")):
            raise YearclassError(f"{unit} has no region. Type a region's name for every unit.")
        regions.setdefault(spellings.setdefault(name.casefold(), name), []).append(unit)
    grouping = Grouping.of(typed.get(_NAME, ""), regions)
    if same := _fitted_as(grouping, drawn(view)[0]):
        said = f"Nothing was added: those regions are compared already, as “{model_name(same.name)}”. It is now drawn."
        return Reply(said, {REGIONAL_MODEL.key: same.name})
    built_in = (POOLED, SEPARATE, SHARED_ALPHA)
    taken = [
        *built_in,
        *map(model_name, built_in),
        *view.dataset.info.groupings,
        *(one.name for one in view.get(GROUPINGS)),
    ]
    if grouping.name.casefold() in map(str.casefold, taken):
        raise YearclassError(f"Another grouping is called {grouping.name}. Type another name for this one.")
    groupings = (*view.get(GROUPINGS), grouping)
    models = regional.regional_models(view.dataset, replace(view.regional_settings, groupings=groupings))
    if (fit := _fitted_as(grouping, models)) is None:
        raise YearclassError(f"{grouping.name} cannot be fitted. {' '.join(models.notes)}")
    notice = (
        f"Added {grouping.name}. It ranks {models.fits.index(fit) + 1} of {len(models.fits)}, and is now drawn above."
    )
    return Reply(notice, {GROUPINGS.key: join_groupings(groupings), REGIONAL_MODEL.key: fit.name})


def _fitted_as(grouping: Grouping, models: RegionalModels) -> RegionalFit | None:
    """The best model with these regions, under any name."""
    partition = grouping.within(models.best.products.units).partition
    return next((fit for fit in models.fits if fit.grouping.partition == partition), None)


def set_shore(view: View, argument: str) -> Reply:
    (typed,) = forms.texts(argument).values()
    return Reply(parameters={SHORE_ORDER.key: join_list(unit.strip() for unit in split_list(typed))})


def _movement(fits: Sequence[RegionalFit], table: pd.DataFrame, delta: float, name: str) -> Component:
    plausible = table[table["delta"] < delta]
    return chart_frame(targets_across_groupings(fits[: len(plausible)], plausible["weight"].tolist(), name))


def _needs_units() -> Component:
    example = dcc.Link(
        "See it on a simulated example", href=address("/regional?data=example-cisco-regions&open=groupings,search")
    )
    return html.P(["Grouping needs two or more spatial units, and these data are one series. ", example, "."])

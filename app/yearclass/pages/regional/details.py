"""The published targets, the habitat areas and the settings of the Regional targets page."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core.models.published import is_stock, published_targets
from recruitment_core.models.regional.habitat import weighted_by_habitat
from yearclass.components import forms, text
from yearclass.components.chart import chart_frame
from yearclass.components.controls import bound, option_radios, settings_row, survey_cv_input, switch, zeros_input
from yearclass.components.page import Reply
from yearclass.figures.regional.maps import published_map
from yearclass.findings.regional_tables import published_tables
from yearclass.view.options import HABITAT, HABITAT_USE, RECENT, SCORING
from yearclass.view.state import View
from yearclass.view.values import join_amounts


def has_paper(view: View) -> bool:
    return is_stock(published_targets().stock, view.dataset.info)


def published(view: View) -> list[Component]:
    paper = published_targets()
    return [chart_frame(published_map(paper)), *(text.table(one, one.title) for one in published_tables(paper))]


def habitat(view: View) -> list[Component]:
    if len(view.dataset.units) < 2:
        return [html.P("Weighting needs two or more spatial units, and these data are one series.")]
    uses = {"multiply": "Densities: multiply by area", "divide": "Totals: divide by area"}
    return [
        html.P(
            "Give each unit's area of rearing habitat, all in one unit of area. Targets are then in the "
            "weighted units. Clear them all to stop."
        ),
        html.Div(
            ["The spawners and recruits are ", switch(view, HABITAT_USE, "Kind of index", uses)], className="actions"
        ),
        forms.fields(
            "habitat",
            {unit: view.get(HABITAT).get(unit) for unit in view.dataset.units},
            "Use these areas",
            "set-habitat",
        ),
    ]


def set_habitat(view: View, argument: str) -> Reply:
    if areas := forms.amounts(argument):
        weighted_by_habitat(view.dataset, areas, view.get(HABITAT_USE))  # refuses a unit without one
    return Reply("The targets above now use these areas." if areas else "", {HABITAT.key: join_amounts(areas)})


def settings(view: View) -> list[Component]:
    criteria = {
        "aicc": ("AICc", "The usual score for short series: it rewards fit and penalises each added term."),
        "aicc-published": ("AICc as published", "Rook et al. 2012 did not count the scatter as a term."),
    }
    recent = dmc.TextInput(
        id=bound(RECENT.key),
        value=str(view.get(RECENT)),
        label="Years that count as recent",
        description="A target is judged by the mean of this many years. A limit always takes three.",
        debounce=True,
        size="md",
    )
    ranking = option_radios(view, SCORING, "Rank models by", criteria)
    return [settings_row(ranking, recent, survey_cv_input(view), zeros_input(view))]

"""Choose a condition, its months, its statistic and its lag; see what it would give and cost; and add it."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.data.catalogue.conditions import adding
from recruitment_core.data.catalogue.conditions.copies import latest_copy
from recruitment_core.data.catalogue.conditions.offer import conditions_for, find_condition
from recruitment_core.data.catalogue.conditions.series import (
    SEASONS,
    STATISTICS,
    build_condition,
    condition_recipe,
    meaning,
)
from recruitment_core.data.datasets.lakes import GREAT_LAKES
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.building import BuiltSeries
from recruitment_core.data.importing.lake_conditions import conditions_in
from yearclass.components import forms, text
from yearclass.components.chart import chart_frame
from yearclass.components.controls import edit_button, fill_button
from yearclass.components.page import Reply
from yearclass.figures.index import series_chart
from yearclass.pages.data.conditions import upkeep
from yearclass.pages.data.wizard.form import pair, step
from yearclass.view.links import opening_page, parse_query, read_view
from yearclass.view.state import View
from yearclass.view.values import join_list

_SEASON_NAMES = {"winter": "The winter before it hatched", "spring": "Its spring", "summer": "Its first summer"}


@dataclass(frozen=True)
class _Choice:
    lake: str
    series: str
    months: str | None
    statistic: str | None
    lag: int

    def proposed(self, view: View, stored: saving.Stored) -> tuple[BuiltSeries, saving.Proposal]:
        condition = find_condition(self.series, adding.lake_of(stored, self.lake))
        recipe = condition_recipe(condition, self.months, self.statistic, self.lag)
        series = build_condition(recipe, latest_copy(condition), stored)
        draft = adding.draft_condition(stored, series, [c for c in view.predictors if c in stored.dataset.table])
        return series, saving.propose(draft, stored, f"Added {series.name}")


def draw(view: View) -> list[Component]:
    if running := upkeep.refreshing():
        return running
    stored = saving.open_stored(view.linked_id)
    try:
        lake, question = adding.lake_of(stored), ""
    except Question as asked:
        lake, question = None, str(asked)
    picker = dmc.Select(id="condition-lake", label="Great Lake", data=list(GREAT_LAKES), value=lake, w=240)
    return [html.Div([text.message(question, tone="info"), picker], hidden=not question), html.Div(id="condition-body")]


def register(app: Dash) -> None:
    app.callback(Output("condition-body", "children"), Input("condition-lake", "value"), State("url", "search"))(_body)
    app.callback(
        Output("condition-preview", "children"),
        Output("condition-about", "children"),
        Output("condition-window", "hidden"),
        Output("condition-months", "value"),
        *(Input(f"condition-{key}", "value") for key in ("series", "months", "statistic", "lag")),
        State("condition-lake", "value"),
        State("url", "search"),
    )(_preview)


def add(view: View, argument: str) -> Reply:
    previewed, choice = json.loads(argument)
    stored = saving.open_stored(view.linked_id, view.seen)
    series, proposal = _Choice(**choice).proposed(view, stored)
    saved, code = proposal.save(previewed), series.recipe.name
    place = "" if saved.id == stored.dataset.id else f" to your own copy of these data ({saved.id})"
    chosen = [*view.predictors, code] if code in saved.info.roles.predictors else view.predictors
    change = {"data": saved.id, "version": None, "predictors": join_list(chosen)}
    notice = " ".join([f"Added {wording.mid_sentence(series.name)}{place}.", *proposal.draft.notes])
    return Reply(notice, change, opening_page(saved.info))


def _body(lake: str | None, search: str) -> list[Component]:
    if lake not in GREAT_LAKES:
        return []
    view, offered = read_view(parse_query(search))[0], conditions_for(lake)
    try:
        stored = saving.open_stored(view.linked_id)
    except YearclassError as fault:
        return [text.message(str(fault))]
    held = [recipe.settings["series"] for recipe in conditions_in(stored).values()]
    radios = [dmc.Radio(value=series, label=condition.name) for series, condition in offered.items()]
    first = min(offered, key=held.count)  # the first that the data set lacks, if there is one
    choose = dmc.RadioGroup(pair(*radios), id="condition-series", value=first, **{"aria-label": "Condition"})
    seasons = [fill_button(_SEASON_NAMES[season], "condition-months", months) for months, season in SEASONS.items()]
    statistics = {value: word.title() for value, word in STATISTICS.items()}
    statistic = forms.one_of("condition-statistic", "Statistic", statistics, "mean")
    window = [
        pair(
            dmc.TextInput(id="condition-months", label="Months", value=offered[first].months, debounce=400), statistic
        ),
        html.P(seasons, className="actions help"),
    ]
    lag = dmc.NumberInput(
        id="condition-lag", label="Years after hatching (lag)", value=0, min=-100, max=100, allowDecimal=False
    )
    fields = [
        step(f"Lake {lake}", choose, html.P(id="condition-about", className="help")),
        step("When", html.Div(window, id="condition-window", hidden=True), pair(lag)),
    ]
    return [
        *upkeep.news(stored, lake),
        html.Div([html.Div(fields), html.Div(id="condition-preview", className="section")], className="import"),
        *upkeep.holdings(stored, lake),
    ]


def _preview(series: str, months: str, statistic: str, lag: object, lake: str | None, search: str) -> tuple[Any, ...]:
    if lake is None or (condition := conditions_for(lake).get(series)) is None:
        raise PreventUpdate
    if newly_chosen := "condition-series" in ctx.triggered_prop_ids.values():
        months = condition.months
    yearly = condition.step == "year"
    choice = _Choice(lake, series, None if yearly else months, None if yearly else statistic, forms.whole(lag) or 0)
    try:
        drawn = _drawn(read_view(parse_query(search))[0], choice)
    except YearclassError as fault:
        drawn = [text.message(str(fault))]
    return drawn, condition.about, yearly, months if newly_chosen else no_update


def _drawn(view: View, choice: _Choice) -> list[Component]:
    stored = saving.open_stored(view.linked_id)
    series, proposal = choice.proposed(view, stored)
    draft, argument = proposal.draft, json.dumps([proposal.digest, asdict(choice)])
    cost, *cautions = draft.notes
    button = edit_button("Add it", "add-condition", argument, seen=stored.stamp, class_name="button primary")
    offer = [button, html.P(html.B(cost), className="finding")]
    if series.recipe.name in stored.dataset.predictors and draft.dataset.table.equals(stored.dataset.table):
        offer, cautions = [html.P(html.B("This data set has it already."), className="finding")], []
    years = [year + choice.lag for year in stored.dataset.years]
    return [
        html.Div(offer, className="actions"),
        html.P(meaning(series.recipe), className="help"),
        *map(text.message, cautions),
        chart_frame(series_chart(series, years)),
    ]

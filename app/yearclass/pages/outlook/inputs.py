"""Choose what plays each part in the forecast."""

from collections.abc import Mapping, Sequence

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import named_as_condition
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.models.forecast.terms import Terms, describe, larval_choices, split_window
from yearclass.components.controls import change_button, choice_row
from yearclass.pages.outlook import companions
from yearclass.runtime.settings import address
from yearclass.view import options
from yearclass.view.outlook import NONE, chosen_terms
from yearclass.view.state import View
from yearclass.view.values import join_list

Change = dict[str, str | None]


def draw(view: View) -> list[Component]:
    dataset, terms = view.dataset, chosen_terms(view)
    rows = _larvae_picker(view)
    if terms:
        columns = [code for code in dataset.predictors if code != terms.larvae]
        rows += [
            _role_row(view, "predator", "Predator", columns, terms.predator),
            _role_row(view, "temperature", "Temperature", [*columns, *dataset.info.series], terms.temperature),
            *_monthly_row(view, terms),
            _fill_row(view, columns),
            html.P("Any other predictor that is ticked in the bar is a straight-line term.", className="help"),
        ]
    return [*rows, *companions.offer(view)]


def _larvae_picker(view: View) -> list[Component]:
    terms, choices = chosen_terms(view), larval_choices(view.dataset) if view.dataset.years else ()
    codes = (code for code in choices if not named_as_condition(view.dataset, code))
    changes = {code: {options.ROLES["larvae"].key: code} for code in codes}
    return (
        [_row(view, "Index of larvae or young of the year", changes, [terms.larvae] if terms else [])]
        if changes
        else []
    )


def search_offer(view: View) -> list[Component]:
    """A button that puts the data set's monthly series into the search, or gets the public ones."""
    dataset, terms = view.dataset, chosen_terms(view)
    if (entry := catalogue().entries.get(dataset.id)) and entry.series.keys() - dataset.info.series.keys():
        return [html.P(dcc.Link("Get the public monthly series", href=address("/data/public")))]
    series = list(dataset.info.series)[:2]
    if not terms or not series or any(split_window(dataset, code) for code in terms.codes):
        return []
    change: Change = {options.MONTHLY.key: join_list(series)}
    if terms.temperature and (
        warmth := next((code for code in series if dataset.info.series[code].unit == "°C"), None)
    ):
        others = [code for code in view.predictors if code != terms.temperature]
        change |= {options.ROLES["temperature"].key: warmth, "predictors": join_list(others)}
    names = wording.listed(wording.mid_sentence(dataset.info.series[code].name) for code in series)
    return [html.P(change_button(f"Search the months of {names}", change, class_name="button"))]


def _row(
    view: View, title: str, changes: Mapping[str, Mapping[str, str | None]], chosen: Sequence[str | None]
) -> Component:
    def name(code: str) -> str:
        monthly = " (monthly)" if code in view.dataset.info.series else ""
        return "None" if code == NONE else describe(view.dataset, code).name + monthly

    return choice_row(title, [(name(code), change, code in chosen) for code, change in changes.items()])


def _role_row(view: View, role: str, title: str, codes: Sequence[str], chosen: str | None) -> Component:
    others = [code for code in view.predictors if code != chosen]
    changes = {
        code: {
            options.ROLES[role].key: code,
            "predictors": join_list([*others, *[code] * (code in view.dataset.predictors)]),
        }
        for code in (NONE, *codes)
    }
    return _row(view, title, changes, [(chosen or NONE).partition(":")[0], chosen])


def _monthly_row(view: View, terms: Terms) -> list[Component]:
    used = {parts[0]: code for code in terms.linear if (parts := split_window(view.dataset, code))}
    changes = {
        series: {
            options.MONTHLY.key: join_list(
                [code for other, code in (used | {series: series}).items() if other != series or series not in used]
            )
            or NONE
        }
        for series in view.dataset.info.series
        if series != terms.temperature
    }
    return [_row(view, "Monthly series as straight-line terms", changes, list(used))] if changes else []


def _fill_row(view: View, codes: Sequence[str]) -> Component:
    changes = {code: {options.FILL_FROM.key: None if code == NONE else code} for code in (NONE, *codes)}
    return _row(view, "Fill missed surveys from", changes, [view.get(options.FILL_FROM) or NONE])

"""The form for all the early forecast's terms. What is typed goes into the link, and the data set stays as it is."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from recruitment_core import EarlyForecast, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.importing.companions import read_stations
from recruitment_core.models.forecast.new_survey import NewSurvey, index_of, with_survey
from recruitment_core.models.forecast.terms import WEIGHTED, describe
from yearclass.analyses import jobs
from yearclass.components import forms
from yearclass.components.page import Reply
from yearclass.pages.outlook import results
from yearclass.view.options import BAND, SURVEY, SURVEY_YEAR
from yearclass.view.outlook import NO_SURVEY
from yearclass.view.state import View
from yearclass.view.values import join_amounts

_YEAR, _CATCH, _LENGTHS, _WATER = (
    "Year class",
    "Mean catch per station",
    "Live lengths (mm), as in 7, 8.5, 9",
    "Water temperature",
)


def form(view: View, model: EarlyForecast) -> list[Component]:
    """Nothing where the index of young fish is its only term, since the form by the outlook takes that."""
    if model.fit.form.codes == (model.fit.form.larvae,) and model.design.survey is None:
        return []
    design, typed = model.design, view.get(SURVEY)
    latest = design.table[[design.dataset.info.roles.recruits, model.fit.form.larvae]].dropna(how="all").index[-1]
    boxes: dict[str, str | float | None] = {_YEAR: view.get(SURVEY_YEAR) or latest + 1}
    if model.fit.form.larvae == WEIGHTED:
        boxes |= dict.fromkeys((_CATCH, _LENGTHS, _WATER))
    boxes |= {label: typed.get(code) for label, code in _terms(model).items()}
    upload = forms.upload_button("Use a file of stations", "try-stations") if design.survey is not None else None
    either = "Give the catch and lengths, or the index itself. " if _CATCH in boxes else ""
    return [
        html.H3("Try a year class with all of this model's terms"),
        html.P(
            f"{either}Leave blank what is not known yet. It goes into this page's link, not the data set.",
            className="help",
        ),
        forms.fields("survey", boxes, "Update the forecast", "try-survey", upload),
    ]


def try_typed(view: View, argument: str) -> Reply:
    model, texts = _model(view), forms.texts(argument)
    year = forms.number(texts, _YEAR)
    if year is None or year % 1:
        raise YearclassError("Type the year class as a whole year, as in 2024.")
    values = _values(model, texts)
    if (catch := forms.number(texts, _CATCH)) is not None:
        lengths = forms.numbers(texts, _LENGTHS) or (float("nan"),)
        if catch < 0 or min(lengths) <= 0:
            raise YearclassError("The catch and the lengths must be above zero. Correct them.")
        station = {"year": year, "station": "", "count": catch, "length": lengths}
        stations = pd.DataFrame(station).assign(temperature=forms.number(texts, _WATER)).astype({"temperature": float})
        values[model.fit.form.larvae] = index_of(model, stations)
    return _tried(view, model, NewSurvey(int(year), values))


def try_stations(view: View, argument: str) -> Reply:
    model, (stations, _) = _model(view), read_stations(forms.uploaded(argument))
    if stations["year"].nunique() > 1:
        raise YearclassError(f"This file has the years {wording.spans(stations['year'])}. Give one spring's stations.")
    values = _values(model, forms.texts(argument)) | {model.fit.form.larvae: index_of(model, stations)}
    return _tried(view, model, NewSurvey(int(stations["year"].iloc[0]), values))


def _model(view: View) -> EarlyForecast:
    with jobs.in_the_foreground():
        return results.model(view)


def _terms(model: EarlyForecast) -> dict[str, str]:
    """The code behind each box's label."""
    labels = {code: describe(model.design.dataset, code).label for code in model.fit.form.codes}
    return forms.told_apart(labels, [_YEAR, _CATCH, _LENGTHS, _WATER])


def _values(model: EarlyForecast, texts: dict[str, str]) -> dict[str, float]:
    return {code: value for label, code in _terms(model).items() if (value := forms.number(texts, label)) is not None}


def _tried(view: View, model: EarlyForecast, survey: NewSurvey) -> Reply:
    with_survey(model, survey, view.get(BAND))  # so that a refusal leaves what was typed in the form
    return Reply(
        parameters=NO_SURVEY | {SURVEY_YEAR.key: str(survey.year_class), SURVEY.key: join_amounts(survey.values)}
    )

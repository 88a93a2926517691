"""Try this spring's survey on a fitted model, without changing the data set."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.models.forecast import ahead
from recruitment_core.models.forecast.larvae import larval_index
from recruitment_core.models.forecast.model import EarlyForecast
from recruitment_core.models.forecast.terms import WEIGHTED
from recruitment_core.models.shared.year_classes import YearClassForecast


@dataclass(frozen=True)
class NewSurvey:
    """`values` gives the larval index and any other terms that are known. Those of other models are ignored."""

    year_class: int
    values: Mapping[str, float]


def with_survey(
    model: EarlyForecast, survey: NewSurvey, uncertainty: ahead.Uncertainty
) -> tuple[list[YearClassForecast], YearClassForecast]:
    """Every forecast with the survey added, and that year class's forecast without it."""
    form, year, last = model.fit.form, survey.year_class, model.years[-1]
    before, recruits = model.design.table, model.design.dataset.info.roles.recruits
    first = max(last, *before[recruits].dropna().index) + 1
    if not first <= year <= last + ahead.FURTHEST_YEARS:
        raise YearclassError(
            f"A new survey is for a year class whose recruits are not counted yet. Give one from {first} to "
            f"{last + ahead.FURTHEST_YEARS}, not {year}."
        )
    if form.larvae not in survey.values:
        raise YearclassError(f"The survey of {year} has no value for {model.design.name(form.larvae)}. Give one.")
    after = before.reindex(before.index.union([year]))
    for code in set(form.codes) & set(survey.values):
        if code in (form.larvae, form.predator) and survey.values[code] <= 0:
            raise YearclassError(f"The {model.design.name(code)} must be above zero, since its logarithm is used.")
        after.loc[year, code] = survey.values[code]
    (earlier,) = ahead.forecast_years(model.fit, model.design.limits, before, [year], uncertainty)
    return ahead.forecast_years(
        model.fit, model.design.limits, after, ahead.waiting_years(model.design, after), uncertainty
    ), earlier


def index_of(model: EarlyForecast, stations: pd.DataFrame) -> float:
    """One year's index, with its warmth judged against the surveys so far."""
    design = model.design
    known = design.survey["temperature"].dropna() if design.survey is not None else pd.Series()
    index = larval_index(stations, design.settings.weighting, float(np.median(known)) if len(known) else np.nan)
    value = float(index["weighted" if design.settings.terms.larvae == WEIGHTED else "raw"].iloc[0])
    if np.isnan(value):
        raise YearclassError("The weighted index needs the lengths of some larvae. Give them in millimetres.")
    return value

"""A condition's value for each year, from the user's months, statistic and lag."""

import re
from typing import cast, get_args

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.catalogue.conditions.copies import Copy
from recruitment_core.data.catalogue.conditions.offer import Condition, find_condition
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.data.datasets.dataset import Column
from recruitment_core.data.importing.building import BuiltSeries, name_for, taken_names
from recruitment_core.data.importing.lake_conditions import conditions_in
from recruitment_core.data.importing.recipes import LAKE_CONDITION, Build, Source
from recruitment_core.data.importing.saving import Stored
from recruitment_core.data.indices.annual import one_of
from recruitment_core.data.indices.windows import Statistic, Window
from recruitment_core.data.tables.source import SourceFile

SEASONS = {"December–February": "winter", "March–May": "spring", "June–August": "summer"}
STATISTICS = {"mean": "mean", "max": "highest", "min": "lowest", "sum": "total"}


def condition_recipe(
    condition: Condition, months: str | None = None, statistic: str | None = None, lag: int = 0, name: str = ""
) -> Build:
    """Months and statistic are the condition's usual ones unless given."""
    settings, unit = {"series": condition.series, "lake": condition.lake}, condition.unit
    if condition.step != "year":
        one_of(statistic := statistic or "mean", get_args(Statistic))
        settings |= {"months": Window.parse(months or condition.months).text, "statistic": statistic}
        unit = f"{unit}·{condition.step}" if statistic == "sum" else unit
    elif months or statistic not in (None, "max"):
        raise YearclassError(
            f"{condition.name} has one value for each whole winter, so it takes no months and no other statistic. "
            "Leave them out, or build an index from daily records with: yearclass index ice"
        )
    return Build(index=LAKE_CONDITION, settings=settings, lag=lag, name=name, unit=unit)


def condition_of(recipe: Build) -> Condition:
    return find_condition(recipe.settings["series"], recipe.settings["lake"])


def build_condition(recipe: Build, copy: Copy, beside: Stored | None = None) -> BuiltSeries:
    """A series with no name gets a plain one, and a code that is free `beside` a data set's columns."""
    condition, settings = copy.condition, recipe.settings
    index = copy.by_year(settings.get("months", ""), cast(Statistic, settings.get("statistic")))
    code = name_for(recipe, _usual_code(recipe), beside)
    if beside and recipe.name:
        _check_free(code, recipe, beside)
    column = Column(
        name=code if recipe.name else usual_name(recipe),
        description=f"{condition.about} {meaning(recipe)} From {condition.provider}, for Lake {condition.lake}.",
    )
    recipe = recipe.model_copy(update={"name": code})
    file = SourceFile(f"{condition.series}.csv", csv_text(index.table[["year", "value"]]).encode())
    kind = "refreshed" if copy.refreshed else "pinned copy, fetched"
    account = f"{condition.name} for Lake {condition.lake}, from {condition.provider} ({kind} {copy.fetched:%Y-%m-%d})."
    return BuiltSeries(index, (Source(file, recipe),), recipe, (account,), column=column)


def usual_name(recipe: Build) -> str:
    """The same for the same choices, and different for any others."""
    condition, months = condition_of(recipe), recipe.settings.get("months", "")
    name = wording.capitalised(condition.label.format(SEASONS.get(months, months)) or condition.name)
    details = []
    if (statistic := recipe.settings.get("statistic", "mean")) != "mean":
        details.append(STATISTICS[statistic])
    if recipe.lag:
        details.append(f"{wording.counted(abs(recipe.lag), 'year')} {'later' if recipe.lag > 0 else 'earlier'}")
    return f"{name} ({', '.join(details)})" if details else name


def meaning(recipe: Build) -> str:
    """Which value a year class takes."""
    year = "its hatching year"
    if recipe.lag:
        year = f"{wording.counted(abs(recipe.lag), 'year')} {'after' if recipe.lag > 0 else 'before'} {year}"
    else:
        year = f"in {year}"
    if not (months := recipe.settings.get("months")):
        return f"A year class takes the winter that ends {year}."
    window = Window.parse(months)
    ending = ", ending" if window.first > window.last else "," if recipe.lag else ""
    return f"A year class takes the {STATISTICS[recipe.settings['statistic']]} of {months}{ending} {year}."


def _check_free(code: str, recipe: Build, beside: Stored) -> None:
    """A condition may take the place of itself, or of another that the user named, but of no other column."""
    dataset = beside.dataset
    old = conditions_in(beside).get(code)
    replaces = old and (dataset.column(code).name == code or (old.settings, old.lag) == (recipe.settings, recipe.lag))
    if not replaces and code.casefold() in taken_names(dataset):
        raise Question(f"{dataset.id} has a column {code!r} already. Give the condition another name.", "name", "NAME")


def _usual_code(recipe: Build) -> str:
    """Easy to type, as in level_may_jun or ice_max_lag1."""
    settings = recipe.settings
    parts = [settings["series"].replace("-", "_"), *re.findall(r"\d+|[A-Z][a-z]{2}", settings.get("months", ""))]
    if (statistic := settings.get("statistic", "max")) != "mean":  # a yearly series is of maxima
        parts.append(statistic)
    if recipe.lag:
        parts.append(f"lag{recipe.lag}")
    return "_".join(parts).lower()

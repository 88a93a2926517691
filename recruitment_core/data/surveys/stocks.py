"""Make a data set of one species' series, with plain names and units."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import AGES, AtAge, Column, Dataset, DatasetInfo, Roles, Surveyed
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing.building import UNIT, YEAR
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import with_thin
from recruitment_core.data.importing.survey_error import error_code, error_column
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.surveys.recipe import Plan
from recruitment_core.data.surveys.series import OfSpecies
from recruitment_core.data.surveys.species import plain_name

CODES: dict[Counts, str] = {"recruits": "Recruits", "spawners": "Spawners"}

_ALL_AGES = (
    "Nothing in the survey's file marks the young, so these are fish of all ages, by the year in which they were "
    "counted. They show how many there were, and say little about any one year's young."
)


@dataclass(frozen=True, eq=False)
class Shared:
    """What all of a survey's stocks have in common. `method` is a sentence on how their values were worked out."""

    survey_id: str
    plan: Plan
    measure: str
    credit: str
    method: str
    all_ages: bool
    years: list[int]

    @property
    def placing(self) -> dict[str, Any]:
        """The fields of a description that say when its fish were counted."""
        return {"recruit_age": self.plan.recruit_age or 0, "all_ages": self.all_ages}

    def caveats(self, own: OfSpecies, kept: Collection[Counts]) -> tuple[str, ...]:
        return (*[_ALL_AGES] * self.all_ages, *(one for fish in kept for one in own.series[fish].caveats))

    def column(self, own: OfSpecies, fish: Counts) -> Column:
        is_whole = fish == "recruits" and self.all_ages
        name = "Fish of all ages" if is_whole else ", ".join(filter(None, [CODES[fish], own.series[fish].fish]))
        described = description(self.method, self.plan, fish, is_whole=is_whole)
        return Column(name=name, unit=self.measure, description=described)


def method_text(plan: Plan, recipe: IndexRecipe) -> str:
    chosen = find_kind(recipe.index).in_words(recipe.settings)
    chosen += [f"Only rows with {values} in {column}." for column, values in recipe.where.items()]
    chosen += [f"Only months {wording.spans(plan.months)}."] * bool(plan.months)
    return " ".join(["The survey's catch per effort, with zero tows kept.", *chosen])


def description(method: str, plan: Plan, fish: Counts, *, is_whole: bool) -> str:
    """Of a stock's column. It holds the whole plan, so it tells whether the column was made by that plan."""
    which = f" {wording.capitalised(fish)} are those with “{plan.texts[fish]}”." * (not is_whole)
    return " ".join([f"{method}{which}", *wording.lagged("count", plan.lag(fish))])


def plain_measure(measure: str, catch: str) -> str:
    """ "per ha" becomes "fish/ha", unless the catch's name speaks of a weight that it gives no unit for."""
    amount, per, effort = (part.strip() for part in f" {measure}".partition(" per "))
    if not per or (not amount and re.search("biomass|weight|wt|kg", catch, re.IGNORECASE)):
        return measure
    return f"{amount or 'fish'}{' per ' if ' ' in effort else '/'}{effort}"


def new_stock(dataset_id: str, own: OfSpecies, shared: Shared) -> Draft:
    kept = [fish for fish, series in own.series.items() if fish == "recruits" or not series.fault]
    values, columns, roles = dict[str, pd.Series](), {}, dict[str, Any]()
    for fish in kept:
        code, found = CODES[fish], _by_year_class(own.series[fish].index, shared.plan.lag(fish))
        if found.empty:
            raise YearclassError(f"{plain_name(own.name)} cannot be a stock, since {own.series[fish].fault}.")
        values[code], columns[code], roles[fish] = found["value"], shared.column(own, fish), code
        if found["filled"].any():
            columns[code] = columns[code].model_copy(update={"filled": _by_unit(found.index[found["filled"]])})
        if (found["se"].to_numpy() > 0).any():
            roles[f"{fish}_se"] = error = error_code(code, [])
            values[error], columns[error] = found["se"], error_column(fish)
    table = pd.DataFrame(values).reset_index()
    info = DatasetInfo(
        lake=shared.plan.lake,
        species=plain_name(own.name),
        title=shared.plan.title,
        source=shared.credit,
        caveats=shared.caveats(own, kept),
        roles=Roles(year=YEAR, unit=UNIT if UNIT in table else None, **roles),
        columns=columns,
        basis="survey",
        spawner_lag=shared.plan.spawner_lag if "spawners" in kept else None,
        at_age=None if own.at_age is None else AtAge(unit=shared.measure, recruits="count"),
        survey=Surveyed(id=shared.survey_id, species=own.name),
        **shared.placing,
    )
    dataset = Dataset(dataset_id, info, table, {} if own.at_age is None else {AGES: own.at_age})
    for fish in kept:
        if (index := own.series[fish].index).thin:
            dataset = with_thin(dataset, index.thin, (), of=fish, units=index.thin_units)
    lacking = (one.fault for fish, one in own.series.items() if fish not in kept)
    without = [Note(f"There are no spawners, since {fault}.", "left-out") for fault in lacking]
    said = (*info.caveats[shared.all_ages :], *(note for fish in kept for note in own.series[fish].index.notes))
    return Draft(dataset, (), tuple(dict.fromkeys([*said, *without])))


def _by_year_class(index: AnnualIndex, lag: int) -> pd.DataFrame:
    """The rows that have a value."""
    table, years = index.table, index.table["year"].to_numpy() - lag
    if "unit" in table:
        table = table.set_axis(pd.MultiIndex.from_arrays([table["unit"], years], names=[UNIT, YEAR]))
    else:
        table = table.set_axis(pd.Index(years, name=YEAR))
    return table.dropna(subset="value") if table["value"].hasnans else table


def _by_unit(keys: pd.Index) -> dict[str, tuple[int, ...]]:
    pairs = list(keys) if keys.nlevels > 1 else [("", year) for year in keys]
    return {unit: tuple(year for its, year in pairs if its == unit) for unit in dict(pairs)}

"""Make a data set of one species' series, or bring a stored one up to date with them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import (
    AGE_KEY,
    AGES,
    AtAge,
    Column,
    Dataset,
    DatasetInfo,
    Roles,
    Surveyed,
    is_by_strength,
)
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing import at_age, saving
from recruitment_core.data.importing.building import BuiltSeries, draft_build
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.importing.survey_error import error_code, error_column
from recruitment_core.data.importing.update import fill_new_years
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.surveys.recipe import Plan
from recruitment_core.data.surveys.series import OfSpecies, Series
from recruitment_core.data.surveys.species import plain_name

_YEAR, _UNIT = "Year class", "Spatial unit"
_CODES: dict[Counts, str] = {"recruits": "Recruits", "spawners": "Spawners"}
_ALL_AGES = (
    "Nothing in the survey's file marks the young, so these are fish of all ages, by the year in which they were "
    "counted. They show how many there were, and say little about any one year class."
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
    thin: Mapping[int, str]
    years: list[int]


def plain_measure(measure: str, catch: str) -> str:
    """ "per ha" becomes "fish/ha", unless the catch's name speaks of a weight that it gives no unit for."""
    amount, per, effort = (part.strip() for part in f" {measure}".partition(" per "))
    if not per or (not amount and re.search("biomass|weight|wt|kg", catch, re.IGNORECASE)):
        return measure
    return f"{amount or 'fish'}{' per ' if ' ' in effort else '/'}{effort}"


def new_stock(dataset_id: str, own: OfSpecies, shared: Shared) -> Draft:
    kept = {fish: series for fish, series in own.series.items() if fish == "recruits" or not series.fault}
    parts, columns, roles = [], {}, dict[str, Any]()
    for fish, series in kept.items():
        code, table = _CODES[fish], series.index.table
        table = table[table["value"].notna().to_numpy()]
        keys = {_UNIT: table["unit"]} if "unit" in table else {}
        keys[_YEAR] = table["year"] - shared.plan.lag(fish)
        index = pd.MultiIndex.from_arrays(list(keys.values()), names=list(keys)) if len(keys) > 1 else keys[_YEAR]
        values, roles[fish] = {code: table["value"].to_numpy()}, code
        filled: dict[str, tuple[int, ...]] = {}
        for row in table[table["filled"].to_numpy()].to_dict("records"):
            unit = str(row.get("unit", ""))
            filled[unit] = (*filled.get(unit, ()), row["year"] - shared.plan.lag(fish))
        columns[code] = _column(fish, series, shared).model_copy(update={"filled": filled})
        if (table["se"] > 0).any():
            roles[f"{fish}_se"] = error = error_code(code, [])
            values[error], columns[error] = table["se"].to_numpy(), error_column(fish)
        parts.append(pd.DataFrame(values, pd.Index(index, name=_YEAR) if len(keys) == 1 else index))
    if parts[0].empty:
        raise YearclassError(f"{plain_name(own.name)} cannot be a stock, since {kept['recruits'].fault}. Leave it out.")
    table = pd.concat(parts, axis=1).reset_index()
    info = DatasetInfo(
        lake=shared.plan.lake,
        species=plain_name(own.name),
        title=shared.plan.title,
        source=shared.credit,
        caveats=_caveats(own, shared, kept),
        roles=Roles(year=_YEAR, unit=_UNIT if _UNIT in table else None, **roles),
        columns=columns,
        basis="survey",
        at_age=None if own.at_age is None else AtAge(unit=shared.measure, recruits="count"),
        survey=Surveyed(id=shared.survey_id, species=own.name),
        thin_surveys=tuple(sorted(shared.thin)),
        thin_because={str(year): why for year, why in sorted(shared.thin.items())},
        **_placing(shared, "spawners" in kept),
    )
    dataset = Dataset(dataset_id, info, table, {} if own.at_age is None else {AGES: own.at_age})
    without = [
        f"There are no spawners, since {series.fault}." for fish, series in own.series.items() if fish not in kept
    ]
    return Draft(dataset, (), (*(one for one in info.caveats if one != _ALL_AGES), *without))


def updated_stock(
    stored: saving.Stored, own: OfSpecies, shared: Shared, earlier: OfSpecies | None, was: Shared, *, recompute: bool
) -> Draft:
    """Only the values whose records changed are replaced, unless the plan has changed or all are to be recomputed."""
    old, notes = stored.dataset, list[str]()
    replanned = (
        any(was.plan.lag(fish) != shared.plan.lag(fish) for fish in _CODES) or was.plan.parts != shared.plan.parts
    )
    dataset = old
    for fish, series in own.series.items():
        code, held = _CODES[fish], getattr(old.info.roles, fish)
        if held not in (None, code) or (fish == "recruits" and is_by_strength(old)):
            notes += [f"The {fish} no longer come from the survey, so they were left as they are."] * (held != code)
        elif (held or not series.fault) and series.index.table["value"].notna().any():
            is_kept = held and earlier and not replanned
            before = (
                _as_held(earlier.series[fish].index, old, code, shared.plan.lag(fish)) if earlier and is_kept else None
            )
            recipe = Build(index="trawl", name=code, unit=shared.measure, part=fish, lag=shared.plan.lag(fish))
            column = _column(fish, series, shared)
            if replanned:
                columns = dataset.info.columns | {code: column}
                dataset = replace(dataset, info=dataset.info.model_copy(update={"columns": columns}))
            elif held:
                recipe = recipe.model_copy(update={"unit": old.column(code).unit})
            built = BuiltSeries(series.index, (), recipe, (), before, column)
            draft = draft_build(dataset, stored.sources, built, recompute=recompute)
            dataset, notes = draft.dataset, [*notes, *draft.notes]
    said = _caveats(earlier, was, earlier.series) if earlier else ()
    ours = _caveats(own, shared, {fish: one for fish, one in own.series.items() if getattr(dataset.info.roles, fish)})
    details: dict[str, Any] = {"caveats": (*(one for one in old.info.caveats if one not in (*said, *ours)), *ours)}
    details |= {"source": shared.credit} if old.info.source == was.credit else {}
    details |= {key: new for key in ("lake", "title") if (new := getattr(shared.plan, key)) != getattr(was.plan, key)}
    details |= _placing(shared, dataset.info.roles.spawners is not None) if replanned else {}
    details |= {
        "thin_surveys": tuple(sorted(shared.thin)),
        "thin_because": {str(year): why for year, why in sorted(shared.thin.items())},
    }
    dataset = replace(dataset, info=dataset.info.model_copy(update=details))
    if replanned:
        dataset = replace(dataset, table=dataset.table.dropna(how="all", subset=list(dataset.keyed())))
    dataset = _with_counts(dataset, own, shared, None if replanned or recompute else earlier, replanned=replanned)
    dataset = fill_new_years(old, dataset, stored.sources, notes) if is_by_strength(old) else dataset
    return Draft(
        dataset, tuple(stored.sources), tuple(dict.fromkeys([*(one for one in ours if one not in said), *notes]))
    )


def _as_held(index: AnnualIndex, dataset: Dataset, code: str, lag: int) -> AnnualIndex:
    """A stock that missed an update, as a deleted one does, has yet to get the later years."""
    last = dataset.keyed()[code].dropna().index.get_level_values(-1).max()
    return replace(index, table=index.table[index.table["year"] - lag <= last])


def _with_counts(
    dataset: Dataset, own: OfSpecies, shared: Shared, earlier: OfSpecies | None, *, replanned: bool
) -> Dataset:
    """Other surveys' counts, those of other years and those whose records have not changed stay as they are."""
    old, described, new = dataset.companions.get(AGES), dataset.info.at_age, own.at_age
    if new is None and (old is None or not replanned):
        return dataset
    if old is None or described is None:
        counts, described = new, AtAge(unit=shared.measure, recruits="count")
    else:
        others = old[(old["survey"] != "") | ~old["year"].isin(shared.years)]
        counts = others if new is None else at_age.overlaid(others, new)
        if new is not None and earlier and earlier.at_age is not None:
            same = new.merge(earlier.at_age)[AGE_KEY]
            counts = at_age.overlaid(counts, old.merge(same))
        described = AtAge(unit=described.unit) if new is None else described
    companions = {name: table for name, table in dataset.companions.items() if name != AGES}
    if counts is None or counts.empty:
        return replace(dataset, info=dataset.info.model_copy(update={"at_age": None}), companions=companions)
    if described.recruits == "strength":
        return at_age.holding(dataset, counts, described)[0]
    info = dataset.info.model_copy(update={"at_age": described})
    return replace(dataset, info=info, companions={**companions, AGES: counts})


def _placing(shared: Shared, has_spawners: bool) -> dict[str, Any]:
    plan = shared.plan
    lag = plan.spawner_lag if has_spawners else None
    return {"recruit_age": plan.recruit_age or 0, "spawner_lag": lag, "all_ages": shared.all_ages}


def _caveats(own: OfSpecies, shared: Shared, kept: Mapping[Counts, Series]) -> tuple[str, ...]:
    return (*[_ALL_AGES] * shared.all_ages, *(str(one) for fish in kept for one in own.series[fish].caveats))


def _column(fish: Counts, series: Series, shared: Shared) -> Column:
    is_whole = fish == "recruits" and shared.all_ages
    name = "Fish of all ages" if is_whole else ", ".join(filter(None, [_CODES[fish], series.fish]))
    lag = shared.plan.lag(fish)
    placed = f" Year class t takes the count of year t {'+' if lag > 0 else '−'} {abs(lag)}." * bool(lag)
    which = f" {wording.capitalised(fish)} are {getattr(shared.plan, f'{fish}_from')}." * (not is_whole)
    return Column(name=name, unit=shared.measure, description=f"{shared.method}{which}{placed}")

"""Make a stock from files of catch at age, or bring its counts up to date from them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.dataset import AGE_KEY, AGES, AtAge, Column, Dataset, DatasetInfo, Roles, with_info
from recruitment_core.data.importing import at_age, likeness, placing
from recruitment_core.data.importing.draft import Draft, draft_dataset, recruits_sheet
from recruitment_core.data.importing.recipes import COUNTS, STRENGTH, Build, Part, Recipe, Source
from recruitment_core.data.importing.reshaping.labels import values_of
from recruitment_core.data.importing.reshaping.spreading import column_of_names
from recruitment_core.data.importing.roles import is_plainly
from recruitment_core.data.importing.update import fill_new_years
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.strength.counts import in_latest_gear, reference_series, tidy_counts
from recruitment_core.data.indices.strength.usable import named
from recruitment_core.data.records.at_age import at_age_layout
from recruitment_core.data.records.combining import combined_counts, still_needed
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.records.recipe import Records
from recruitment_core.data.tables.names import folded
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import SourceFile

_YEAR = "Year class"
_OF_WIDE_COUNTS = ("recruits", "where", "repeated")
"""What is asked of a table of years by ages, when it is read as one of recruits."""


def is_catch_at_age(file: SourceFile, answers: Mapping[str, Any], dataset: Dataset | None = None) -> bool:
    """Whether a file that was given as a table of recruits, for any `dataset`, is to be read as catch at age.

    It is not if it can be read as it was given, as a table of years by ages often can.
    """
    recipe = Recipe(**answers)
    layout = at_age_layout(file, recipe)
    if layout in (None, "lowestoft") or recipe.recruits:
        return layout == "lowestoft"
    if _names_spawners(file, recipe):
        return False
    if dataset and (dataset.info.at_age or layout == "wide"):
        return dataset.info.at_age is not None
    try:
        draft_dataset(file, recipe)
    except YearclassError as refusal:
        return layout != "wide" or (isinstance(refusal, Question) and refusal.setting in _OF_WIDE_COUNTS)
    return False


def has_only_ages(file: SourceFile, answers: Mapping[str, Any], dataset: Dataset | None) -> bool:
    """Whether answers about rows, which suit both kinds of file, are about catch at age: it has ages, and no stock."""
    if answers.keys() - {*Reading.model_fields, "year", "where", "repeated", "absent"}:
        return False
    recipe = Recipe(**answers)
    if dataset and not dataset.info.at_age:
        with suppress(YearclassError):
            if recruits_sheet(file, recipe).match(dataset.info.roles.recruits):
                return False
    return at_age_layout(file, recipe, loosely=True) is not None and not _names_spawners(file, recipe)


def _names_spawners(file: SourceFile, recipe: Recipe) -> bool:
    """Among the names of a long table, where the layout of ages does not look."""
    with suppress(YearclassError):
        table = recruits_sheet(file, recipe)
        column = column_of_names(table, ())
        return bool(column) and any(is_plainly("stock", name) for name in values_of(table, str(column)))
    return False


def part_in(dataset: Dataset | None) -> Part:
    """The part for counts that leaves a data set's recruits as they are defined."""
    use = dataset and dataset.info.at_age and dataset.info.at_age.recruits
    return "count" if use == "count" else "recruits" if use or not dataset else "predictor"


def draft_counts(
    dataset: Dataset | None, sources: Sequence[Source], source: Source, *, newer: bool = False, keep_years: bool = True
) -> Draft:
    """A `newer` file replaces the years that it has of each survey. Any other takes the place of the stored files.

    Counts that came from no stored file, as typed ones do, stay unless the file has their survey's year. Without
    `keep_years` only the file's are left. The recipe's part says what the recruits are: the year classes' strength
    ("recruits"), one survey's "count", or the stock's own, of which the counts are then a "predictor".
    """
    recipe, built = source.recipe, placing.built_columns(sources).get(COUNTS, ())
    assert isinstance(recipe, Build)
    _check(dataset, recipe)
    stored = placing.stored_records(built) if keep_years else []
    earlier = stored if newer else []
    records = read_records(source.file, recipe, source.tows, "newer" if earlier else "first")
    if earlier and dataset:
        last, surveys = earlier[-1], {"", *earlier[-1].rows["survey"]}
        if surveys.isdisjoint(records.rows["survey"]):  # each survey has its own scale
            last = replace(last, measure="")
        if question := likeness.lost_unit(last, records):
            raise question
        likeness.check_newer(source.file, recipe, last, records, dataset.info.species)
    parts, notes = [*earlier, records], [*records.doubts, *records.notes]
    needed, (found, assumed) = still_needed(parts), _found(recipe, parts)
    counts = tidy_counts(found)
    unit = recipe.unit.strip() or records.measure
    if dataset and dataset.info.at_age and keep_years:
        if (was := dataset.info.at_age.unit) and (newer or not stored):
            if records.measure and folded(records.measure) != folded(was):
                notes.append(
                    f"The file gives {records.measure}, and the stored counts {was}. Each survey must keep to one unit."
                )
            unit = was
        before = tidy_counts(_found(built[-1][1], stored)[0]) if stored else counts[:0]
        dataset, counts = _with_others(dataset, before, counts, needed.get(len(earlier), counts[:0]))
        if stored and not newer:
            notes.append("This file takes the place of the stored ones. To add to their counts, give it as an update.")
    base = dataset or _new_dataset(source.file, counts)
    asked = recipe
    if newer and part_in(dataset) != "predictor":  # the recruits keep their scale, even after a change of gear
        asked = recipe.model_copy(update={"settings": {k: v for k, v in recipe.settings.items() if k != "survey"}})
    defined, held = _defined(base, counts, asked, unit, notes)
    result, said = at_age.holding(_with_thin(defined, found, held), counts, held)

    settled = {"columns": records.columns, "read_as": records.read_as, "sheet": records.sheet or None}
    settled |= {"unit": unit, "name": COUNTS}
    files = [*(one for one, _ in built[: len(earlier)]), replace(source, recipe=recipe.model_copy(update=settled))]
    others = placing.without_built(sources, COUNTS, base.info.roles.recruits if held.recruits else None)
    notes = list(dict.fromkeys([*said[:1], *notes, *assumed, *said[1:]]))
    kept = (*others, *(files[position] for position in sorted({*needed, len(earlier)})))
    result, working = fill_new_years(base, result, others, notes), (records.working,) if records.working else ()
    return Draft(result, kept, tuple(notes), account=records.account, working=working)


def draft_recruits(dataset: Dataset, sources: Sequence[Source], part: Part, name: str = "") -> Draft:
    """With its recruits worked out anew from the stored counts. `part` is as for `draft_counts`."""
    if not dataset.info.at_age:
        raise YearclassError(f"{dataset.id} has no catch at age to work its recruits out from. Add some with “Update”.")
    counts, notes = dataset.companions[AGES], list[str]()
    defined, held = _defined(dataset, counts, Build(index=STRENGTH, part=part, name=name), "", notes)
    result, said = at_age.holding(defined, counts, held)
    others = placing.without_built(sources, dataset.info.roles.recruits)
    return Draft(fill_new_years(dataset, result, others, notes), tuple(others), (*said, *notes))


def with_count_as_recruits(dataset: Dataset, survey: str, age: int | None) -> Dataset:
    """For a forecast of one survey's count, at the stock's recruit age unless another is given."""
    if not dataset.info.at_age:
        raise YearclassError(f"{dataset.id} has no catch at age, so it has no surveys. Leave out --survey.")
    settings = {"survey": survey} | ({} if age is None else {"recruit_age": str(age)})
    counts, recipe = dataset.companions[AGES], Build(index=STRENGTH, part="count", settings=settings)
    defined, held = _defined(dataset, counts, recipe, dataset.info.at_age.unit, [])
    new = at_age.holding(defined, counts, held)[0]
    table, roles = new.table, new.info.roles
    # A column of that same count would forecast itself.
    same = [
        code
        for code in new.predictors
        if not placing.differs(table[code], table[roles.recruits])[table[code].notna()].any()
    ]
    roles = roles.model_copy(update={"predictors": tuple(code for code in roles.predictors if code not in same)})
    return replace(new, info=new.info.model_copy(update={"roles": roles}), table=table.drop(columns=same))


def _check(dataset: Dataset | None, recipe: Build) -> None:
    if recipe.part == "spawners":
        raise YearclassError("Year-class strength cannot be the spawners. Make it the recruits, or keep the stock's.")
    if recipe.lag:
        raise YearclassError("Catch at age gives each count its year class, so it takes no lag. Leave the lag out.")
    if dataset:
        at_age.check_one_series(dataset)


def _found(recipe: Build, parts: Sequence[Records]) -> tuple[pd.DataFrame, list[str]]:
    """Counts that name no survey are of the one that the recipe names."""
    counts, assumed = combined_counts(recipe, parts)
    return counts.replace({"survey": {"": recipe.settings.get("survey", "")}}), assumed


def _with_thin(dataset: Dataset, found: pd.DataFrame, held: AtAge) -> Dataset:
    """The recruits have the thin years of the survey on whose scale they are."""
    if not held.recruits:
        return dataset
    own = found[found["survey"] == held.survey]
    thin = own.dropna(subset="thin")
    return placing.with_thin(dataset, dict(zip(thin["year"], thin["thin"], strict=True)), own["year"], of="recruits")


def _with_others(
    dataset: Dataset, before: pd.DataFrame, after: pd.DataFrame, newest: pd.DataFrame
) -> tuple[Dataset, pd.DataFrame]:
    """The files' counts `after`, with the data set's that the files did not give `before`, but for the `newest` years.

    A survey that the files now call by another name, as after a change of gear, is known by its counts.
    """
    alike = before[~before["survey"].isin(after["survey"]) & (before["catch"] > 0)]
    alike = alike.merge(after, on=["year", "age", "catch"]).value_counts(["survey_x", "survey_y"]).reset_index()
    names = dict(alike.drop_duplicates("survey_x")[["survey_x", "survey_y"]].to_numpy())
    stored = dataset.companions[AGES]
    own = stored.merge(before[[*AGE_KEY, "catch"]], how="left", indicator=True).query("_merge == 'left_only'")
    own = own[stored.columns].replace({"survey": names})
    if len(surveys := own["survey"].unique()) and (own["survey"] == "").any() != (after["survey"] == "").any():
        if len(surveys) > 1 or (after["survey"] != "").any():
            question = (
                f"The counts of {dataset.id} and of the file do not both name their surveys. Which is the file's?"
            )
            raise Question(question, "survey", str(surveys[0]))
        after = after.assign(survey=surveys[0])
    for survey, years in newest.groupby("survey")["year"]:
        # The file's own name for a survey comes before that of any gear.
        theirs = [name for name in after["survey"].unique() if not survey or f"{name}, ".startswith(f"{survey!s}, ")]
        own = own[~(own["survey"].isin(theirs) & own["year"].isin(years))]
    was = dataset.info.at_age or AtAge()
    renamed = was.model_copy(update={"survey": names.get(was.survey, was.survey)})
    return with_info(dataset, at_age=renamed), at_age.overlaid(after if len(before) else pd.concat([own, after]), own)


def _defined(
    dataset: Dataset, counts: pd.DataFrame, recipe: Build, unit: str, notes: list[str]
) -> tuple[Dataset, AtAge]:
    """With its recruits named and aged as the recipe asks, and what it will then say of its counts."""
    info, was, asked = dataset.info, dataset.info.at_age or AtAge(), find_kind(recipe.index).parse(recipe.settings)
    unit, age = unit or was.unit, asked.get("recruit_age")
    if recipe.part == "predictor":
        return with_info(dataset, recruit_age=age if info.recruit_age is None else info.recruit_age), AtAge(unit=unit)
    survey, age = _reference(dataset, counts, asked.get("survey"), age)
    held = AtAge(unit=unit, recruits="count" if recipe.part == "count" else "strength", survey=survey)
    if (held.recruits, survey, age) == (was.recruits, was.survey, info.recruit_age) and recipe.name in ("", COUNTS):
        return dataset, held
    series, old = named([(survey, age)]), info.roles.recruits
    if held.recruits == "count":
        usual, description = f"Age-{age} recruits", f"The catch at {series}."
        notes.append(f"The recruits are the catch at {series}.")
    else:
        usual, description = "Year-class strength", f"From every count of a year class, on the scale of {series}."
    code = usual if recipe.name in ("", COUNTS, find_kind(recipe.index).title) else recipe.name
    if code != old and code in dataset.table:
        raise Question(
            f"The column {code!r} has another role in {dataset.id}. Give the recruits another name.", "name", "NAME"
        )
    columns = {other: column for other, column in info.columns.items() if other != old}
    update = {
        "roles": info.roles.model_copy(update={"recruits": code}),
        "columns": columns | {code: Column(name=code, unit=unit, description=description)},
        "recruit_age": age,
        "at_age": None,
    }
    return replace(dataset, info=info.model_copy(update=update), table=dataset.table.rename(columns={old: code})), held


def _reference(dataset: Dataset, counts: pd.DataFrame, survey: str | None, age: int | None) -> tuple[str, int]:
    """What is not asked for stays as the data set has it, where the counts allow."""
    was = dataset.info.at_age or AtAge()
    survey = survey and next((name for name in counts["survey"].unique() if folded(name) == folded(survey)), survey)
    survey = in_latest_gear(counts, survey)
    with suppress(YearclassError):
        return reference_series(counts, survey or was.survey or None, dataset.info.recruit_age if age is None else age)
    return reference_series(counts, survey, age)


def _new_dataset(file: SourceFile, counts: pd.DataFrame) -> Dataset:
    """Its one row is empty, and goes once there are recruits."""
    info = DatasetInfo(lake="", species="", source=file.name, roles=Roles(year=_YEAR, recruits=COUNTS), basis="survey")
    return Dataset(file.name, info, pd.DataFrame({_YEAR: counts["year"][:1], COUNTS: float("nan")}))

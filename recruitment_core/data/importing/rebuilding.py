"""Run a data set's stored recipes on a newer file of records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.importing.building import build_series, draft_build
from recruitment_core.data.importing.count_files import draft_counts, part_in
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import Built, built_columns
from recruitment_core.data.importing.recipes import COUNTS, LAKE_CONDITION, STRENGTH, Build, Source
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.records.columns import best_named, records_table
from recruitment_core.data.records.recipe import EVERY_SHEET
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import SourceFile


@dataclass(frozen=True)
class NewerFile:
    """`answers` are fields of a recipe, which add to the stored ones. `only_species` is for a new column of species."""

    file: SourceFile
    answers: Mapping[str, Any] = field(default_factory=dict)
    tows: SourceFile | None = None
    only_species: str = ""


def families(dataset: Dataset, sources: Sequence[Source]) -> list[dict[str, Built]]:
    """The columns built from a user's records, in groups that last came from the same file."""
    groups: dict[bytes, dict[str, Built]] = {}
    for code, built in built_columns(sources).items():
        if code in (*dataset.table, COUNTS) and built[-1][1].index != LAKE_CONDITION:
            groups.setdefault(built[-1][0].file.content, {})[code] = built
    return list(groups.values())


def draft_rebuild(
    dataset: Dataset, sources: Sequence[Source], newer: NewerFile, name: str | None = None, *, recompute: bool = False
) -> Draft:
    """Rebuild the column `name` and its family, or the only family that suits the file."""
    draft, own = Draft(dataset, tuple(sources), ()), dataset.info.roles
    family = _family(dataset, sources, newer, name)
    for code, built in family.items():
        if built[-1][1].index == STRENGTH:
            draft = _after(draft, draft_newer_counts(draft.dataset, draft.sources, newer))
            continue
        # An update from a plain table may have given the column another part.
        part = {own.recruits: "recruits", own.spawners: "spawners"}.get(code, "predictor")
        recipe = for_newer(newer, *built[-1]).model_copy(update={"unit": dataset.column(code).unit, "part": part})
        tows = newer.tows or stored_tows(newer.file, built[-1][0])
        try:
            series = build_series(
                newer.file,
                recipe,
                tows=tows,
                earlier=built,
                species="" if part == "predictor" else dataset.info.species,
            )
        except Question as question:
            if question.setting in find_kind(recipe.index).roles:  # a stored recipe's columns are settled
                raise YearclassError(
                    f"{question} Leave only that one in the file, or build the series again."
                ) from None
            raise
        if series.working and len(family) > 1:
            series = replace(series, working=f"{dataset.column(code).name}. {series.working}")
        draft = _after(draft, draft_build(draft.dataset, draft.sources, series, recompute=recompute))
    return draft


def draft_newer_counts(
    dataset: Dataset, sources: Sequence[Source], newer: NewerFile, *, keep_years: bool = True
) -> Draft:
    """Catch at age from a newer file, read as any earlier one was. What the recruits are does not change."""
    recipe, tows = Build(index=STRENGTH, **newer.answers), newer.tows
    if built := built_columns(sources).get(COUNTS):
        recipe, tows = for_newer(newer, *built[-1]), tows or stored_tows(newer.file, built[-1][0])
    source = Source(newer.file, recipe.model_copy(update={"part": part_in(dataset)}), tows)
    return draft_counts(dataset, sources, source, newer=True, keep_years=keep_years)


def _after(draft: Draft, step: Draft) -> Draft:
    notes, account = (tuple(dict.fromkeys(said)) for said in (draft.notes + step.notes, draft.account + step.account))
    return replace(step, notes=notes, account=account, working=draft.working + step.working)


def _family(dataset: Dataset, sources: Sequence[Source], newer: NewerFile, name: str | None) -> dict[str, Built]:
    groups = families(dataset, sources)
    known = [code for group in groups for code in group]
    if not known:
        raise YearclassError(f"No column of {dataset.id} was built from survey records. Build one first.")
    if name is not None:
        groups = [group for group in groups if name.casefold() in map(str.casefold, group)]
        if not groups:
            raise YearclassError(f"No built column is called {name!r}. {wording.choices(name, known)}")
    elif len(groups) > 1:
        groups = [group for group in groups if all(suits(newer, *built[-1]) for built in group.values())]
        if len(groups) != 1:
            question = f"Which series is {newer.file.name} for: {wording.listed(known, 'or')}?"
            raise Question(question, "name", "NAME", known)
    return groups[0]


def for_newer(newer: NewerFile, source: Source, recipe: Build) -> Build:
    """Where the header stands and how decimals are written belong to one file, and a unit to a column of one name."""
    tables = find_tables(newer.file, newer.answers.get("header_row"))
    names = {name for table in tables for name in table.columns}
    older = records_table(source.file, recipe)
    fields: dict[str, Any] = dict(recipe) | {
        "header_row": None,
        "decimal": None,
        "sheet": recipe.sheet if recipe.sheet in [table.sheet for table in tables] else None,
        "unit_of": {name: unit for name, unit in recipe.unit_of.items() if older.match(name) in (None, *names)},
    }
    if recipe.index == STRENGTH:  # it has several layouts, and a newer file may be in another
        known = {
            name
            for name in (*recipe.columns.values(), *recipe.where)
            if not name or any(table.match(name) for table in tables)
        }
        fields["columns"] = {
            role: name for role, name in recipe.columns.items() if name in known or not older.match(name)
        }
        fields["where"] = {name: kept for name, kept in recipe.where.items() if name in known or not older.match(name)}
        fields["sheet"] = recipe.sheet if recipe.sheet == EVERY_SHEET else fields["sheet"]
    if newer.tows:
        fields["tows_sheet"] = None
    for key, answer in newer.answers.items():
        fields[key] = fields[key] | answer if isinstance(answer, dict) else answer
    if "species" in find_kind(recipe.index).roles:
        if newer.only_species:
            fields["settings"] = fields["settings"] | {"only_species": newer.only_species}
        if not recipe.columns.get("species") and (newer.only_species or not best_named(list(older.columns), "species")):
            fields["columns"] = {role: name for role, name in fields["columns"].items() if role != "species"}
    return Build(**fields)


def stored_tows(file: SourceFile, source: Source) -> SourceFile | None:
    """A list of tows on another sheet of the old workbook is looked for in the new one."""
    return file if source.tows and source.tows.content == source.file.content else source.tows


def suits(newer: NewerFile, source: Source, recipe: Build) -> bool:
    """Whether a file has the columns that a recipe took from its own file, or else all of that file's."""
    try:
        table = records_table(newer.file, for_newer(newer, source, recipe).model_copy(update={"columns": {}}))
    except YearclassError:
        return False
    older = records_table(source.file, recipe)
    return all(
        map(table.match, [name for name in recipe.columns.values() if name and older.match(name)] or older.columns)
    )

"""Bring a data set up to date from a newer file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from recruitment_core.datasets.dataset import Dataset
from recruitment_core.errors import Question, YearclassError
from recruitment_core.importing import extract, roles
from recruitment_core.importing.draft import INCOMPLETE, Draft, draft_dataset, recruits_table
from recruitment_core.importing.join import draft_join, overlay
from recruitment_core.importing.recipes import Join, Recipe, Source
from recruitment_core.tables.reading import find_tables
from recruitment_core.tables.source import SourceFile


def recipe_for_update(
    dataset: Dataset, sources: Sequence[Source], file: SourceFile, given: Mapping[str, object]
) -> Recipe:
    """The stored recipe, as far as it suits the new file, with `given` in place of its answers."""
    own = dataset.info.roles
    as_downloaded = Recipe(
        year=own.year, recruits=own.recruits, stock=(own.spawners,) if own.spawners else None, unit=own.unit
    )
    stored = next((source.recipe for source in reversed(sources) if isinstance(source.recipe, Recipe)), as_downloaded)
    # Where the header stands, how decimals are written and which years are incomplete belong to one file.
    recipe = stored.model_copy(
        update={"header_row": None, "decimal": None, "incomplete_from": None, "predictors": None, **given}
    )
    if "sheet" not in given and recipe.sheet not in [table.sheet for table in find_tables(file, recipe.header_row)]:
        recipe = recipe.model_copy(update={"sheet": None})
    table = recruits_table(file, recipe)

    answers: dict[str, object] = {}
    for role in ("year", "recruits", "unit", "stock"):
        names = (recipe.stock or ()) if role == "stock" else filter(None, [getattr(recipe, role)])
        if role not in given and not all(map(table.match, names)):
            answers[role] = None
    year = table.match(recipe.year or "") or next(iter(roles.candidates(table, "year")), None)
    if "lag" not in given and year and year != table.match(stored.year or "") and roles.names_year_classes(year):
        answers["lag"] = 0  # a downloaded table is paired already
    return recipe.model_copy(update=answers)


def draft_update(
    dataset: Dataset, sources: Sequence[Source], file: SourceFile, recipe: Recipe, *, keep_years: bool = True
) -> Draft:
    """The data set with a newer file's values.

    A file that starts later than the data set adds to it, unless `keep_years` is false. One that starts as early
    replaces its rows. Either way, predictors that the file lacks are kept.
    """
    new = draft_dataset(file, recipe, spellings=[code for code in dataset.table if isinstance(code, str)])
    was, now = dataset.info.roles, new.dataset.info.roles
    for setting, word, lost in (
        ("year", "years", was.year and not now.year),
        ("stock", "spawners", was.spawners and not now.spawners),
        ("unit", "spatial units", len(dataset.units) > 1 and not now.unit),
    ):
        if lost:
            raise Question(f"{dataset.id} has {word}. Which column of {file.name} holds them?", setting, "COLUMN")
    # Each role keeps its old code, whatever the new file calls it.
    same = {
        role: getattr(was, role)
        for role in ("year", "recruits", "spawners", "unit")
        if getattr(was, role) and getattr(now, role)
    }
    renamed = {getattr(now, role): code for role, code in same.items()}
    displaced = [code for code in renamed.values() if code in new.dataset.table and code not in renamed]
    fresh = new.dataset.table.drop(columns=displaced).rename(columns=renamed)
    if now.unit and was.unit:
        fresh[was.unit] = extract.respelt(fresh[was.unit], dataset.units)
    result = now.model_copy(update=same)
    notes = list(new.notes)
    file_rows = {renamed.get(code, code): rows for code, rows in new.file_rows.items() if code not in displaced}

    if result.year and result.key == was.key:
        old, values = dataset.keyed(), fresh.set_index(result.key)
        covered = {
            code: pd.Series(rows.reindex(new.dataset.keyed().index).notna().to_numpy(), values.index)
            for code, rows in file_rows.items()
        }
        lacks_units = was.unit and set(dataset.units) - set(fresh[was.unit])
        if keep_years and (new.dataset.years[0] > dataset.years[0] or lacks_units):
            notes.append(f"{file.name} covers only part of the series, so the other values are kept as they were.")
            merged = overlay(old, values, covered)
        else:
            merged = values.join(old.drop(columns=list(values), errors="ignore"))
        fresh = merged.reset_index()

    added = [code for code in now.predictors if code not in dataset.table]
    lacking = [code for code in was.predictors if code in fresh and code not in new.dataset.table]
    switched_on = [*now.predictors, *lacking] if recipe.predictors is not None else [*was.predictors, *added]
    update = {
        "roles": result.model_copy(
            update={"predictors": tuple(code for code in switched_on if code in fresh and code not in result.reserved)}
        ),
        "columns": {
            code: column for code, column in (new.dataset.info.columns | dataset.info.columns).items() if code in fresh
        },
        "caveats": (
            *(caveat for caveat in dataset.info.caveats if not caveat.startswith(INCOMPLETE)),
            *new.dataset.info.caveats,
        ),
    }
    updated = Dataset(dataset.id, dataset.info.model_copy(update=update), fresh)
    joins = [source for source in sources if isinstance(source.recipe, Join)]
    updated = _fill_from_joins(updated, joins, notes)
    return Draft(updated, (*new.sources, *joins), tuple(notes), file_rows, new.row_word)


def _fill_from_joins(dataset: Dataset, joins: Sequence[Source], notes: list[str]) -> Dataset:
    """Give new year classes their values from the tables that were joined earlier, the latest first."""
    for source in reversed(joins):
        assert isinstance(source.recipe, Join)
        try:
            joined = draft_join(dataset, (), source.file, source.recipe).dataset
        except YearclassError as fault:
            notes.append(f"The predictors from {source.file.name} could not be extended to new years. {fault}")
        else:
            dataset = replace(dataset, table=dataset.table.fillna(joined.table))
    return dataset

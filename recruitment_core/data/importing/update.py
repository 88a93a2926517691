"""Bring a data set up to date from a newer file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pandas as pd

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.importing import placing, roles, survey_error
from recruitment_core.data.importing.draft import INCOMPLETE, Draft, draft_dataset, recruits_table
from recruitment_core.data.importing.join import draft_join, overlay
from recruitment_core.data.importing.recipes import Join, Recipe, Source
from recruitment_core.data.tables.names import respelt
from recruitment_core.data.tables.reading import find_tables
from recruitment_core.data.tables.source import SourceFile


def recipe_for_update(
    dataset: Dataset, sources: Sequence[Source], file: SourceFile, given: Mapping[str, Any]
) -> Recipe:
    """The latest stored recipe that suits the new file, with `given` in place of its answers."""
    own = dataset.info.roles
    paired = Recipe(
        year=own.year, recruits=own.recruits, stock=(own.spawners,) if own.spawners else None, unit=own.unit
    )
    stored = [source.recipe for source in sources if isinstance(source.recipe, Recipe)] or [paired]
    # Where the header stands, how decimals are written and which years are incomplete belong to one file.
    afresh = {"header_row": None, "decimal": None, "incomplete_from": None, "predictors": None}
    sheets = [table.sheet for table in find_tables(file, given.get("header_row"))]
    recipes = [
        recipe.model_copy(update={**afresh, **({} if recipe.sheet in sheets else {"sheet": None}), **given})
        for recipe in stored
    ]
    table = recruits_table(file, recipes[0])
    recipe = next((recipe for recipe in recipes if table.match(recipe.year or "")), recipes[0])

    answers: dict[str, object] = {"sheet": table.sheet or None}
    for role in ("year", "recruits", "unit", "stock"):
        names = (recipe.stock or ()) if role == "stock" else filter(None, [getattr(recipe, role)])
        if role not in given and not all(map(table.match, names)):
            answers[role] = None
    if "year" in answers and "lag" not in given:
        paired_already = any(map(roles.names_year_classes, roles.candidates(table, "year")))
        answers["lag"] = 0 if paired_already else next((other.lag for other in recipes if other.lag), 0)
    if "recruits" in answers and not any(
        roles.is_plainly("recruits", name) for name in roles.candidates(table, "recruits")
    ):
        answers["recruits"] = ""  # another age, say, must not be taken for the old column unasked
    predictors = list(map(table.match, dataset.predictors))
    for (fish, settings), counts in zip(survey_error.SETTINGS.items(), ([recipe.recruits], recipe.stock), strict=True):
        named = [getattr(recipe, setting) for setting in settings]
        role = "stock" if fish == "spawners" else fish
        # Errors that were of other counts, or whose column is gone, are looked for afresh.
        stale = all(getattr(other, role) != getattr(recipe, role) for other in stored)
        if stale or not given.keys().isdisjoint(settings) or any(name and not table.match(name) for name in named):
            answers |= {setting: given.get(setting) for setting in settings}
        elif not any(named):  # a column that is a predictor already stays one, until it is named as the error
            guessed = survey_error.guess(table, fish, list(filter(None, counts or ())), ())
            answers |= {setting: "" for setting, name in guessed.items() if name in predictors}
    return recipe.model_copy(update=answers)


def draft_update(
    dataset: Dataset, sources: Sequence[Source], file: SourceFile, recipe: Recipe, *, keep_years: bool = True
) -> Draft:
    """The data set with a newer file's values.

    A file of the whole series replaces its rows. Any other adds to them, unless `keep_years` is false. Either way,
    predictors that the file lacks are kept.
    """
    if recipe.recruits == "":
        raise Question(
            f"{file.name} has no column {dataset.info.roles.recruits!r}. Which one holds the recruits now?",
            "recruits",
            "COLUMN",
        )
    new = draft_dataset(file, recipe, spellings=list(map(str, dataset.table)))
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
        for role in ("year", "recruits", "spawners", "unit", "recruits_se", "spawners_se")
        if getattr(was, role) and getattr(now, role)
    }
    renamed = {getattr(now, role): code for role, code in same.items()}
    codes = {
        code: renamed.get(code, code)
        for code in map(str, new.dataset.table)
        if code in renamed or code not in renamed.values()
    }
    fresh = new.dataset.table[list(codes)].rename(columns=codes)
    if now.unit and was.unit:
        fresh[was.unit] = respelt(fresh[was.unit], dataset.units)
    result, notes = now.model_copy(update=same), list(new.notes)
    file_rows = {codes[code]: rows for code, rows in new.file_rows.items() if code in codes}
    columns = {codes[code]: column for code, column in new.dataset.info.columns.items() if code in codes}
    in_new_units = [
        code
        for code, column in columns.items()
        if column.unit and dataset.column(code).unit.casefold() not in ("", column.unit.casefold())
    ]

    if result.year and result.key == was.key:
        old, values = dataset.keyed(), fresh.set_index(result.key)
        earlier = [source.recipe for source in sources if isinstance(source.recipe, Recipe)]
        paired_anew = any(other.year == recipe.year and other.lag != recipe.lag for other in earlier)
        if keep_years and not paired_anew and not _is_whole_series(dataset, fresh):
            if code := next(iter(in_new_units), None):
                raise YearclassError(
                    f"{dataset.column(code).name}: the data set has {dataset.column(code).unit}, and {file.name} gives "
                    f"{columns[code].unit} for part of the series. Use the same unit, or give the whole series."
                )
            notes.append(f"{file.name} covers only part of the series, so the other values are kept as they were.")
            keys = new.dataset.keyed().index
            fresh = overlay(
                old, values, {code: rows.reindex(keys).notna() for code, rows in file_rows.items()}
            ).reset_index()
        else:
            fresh = values.join(old.drop(columns=list(values), errors="ignore")).reset_index()

    # Errors that the file does not give are put back below, for the values that it leaves alone.
    unstated = [fish for fish in survey_error.SETTINGS if getattr(was, f"{fish}_se") and not getattr(now, f"{fish}_se")]
    fresh = fresh.drop(columns=[getattr(was, f"{fish}_se") for fish in unstated], errors="ignore")
    notes += [f"The unit of {dataset.column(code).name} changes to {columns[code].unit}." for code in in_new_units]
    columns |= dataset.info.columns | {
        code: dataset.column(code).model_copy(update={"unit": columns[code].unit}) for code in in_new_units
    }
    if recipe.predictors is None:
        switched_on = [*was.predictors, *(code for code in now.predictors if code not in dataset.table)]
    else:
        switched_on = [*now.predictors, *(code for code in was.predictors if code not in codes.values())]
    update = {
        "roles": result.model_copy(
            update={"predictors": tuple(code for code in switched_on if code in fresh and code not in result.reserved)}
        ),
        "columns": {code: column for code, column in columns.items() if code in fresh},
        "caveats": (
            *(caveat for caveat in dataset.info.caveats if not caveat.startswith(INCOMPLETE)),
            *new.dataset.info.caveats,
        ),
    }
    updated = placing.without_stale_marks(
        dataset, replace(dataset, info=dataset.info.model_copy(update=update), table=fresh)
    )
    for fish in unstated:
        updated = survey_error.with_errors(updated, fish, survey_error.stored_errors(dataset, fish, updated))
    updated = fill_new_years(dataset, updated, sources, notes)
    # A recipe for another layout of the same data, such as calendar years, is kept for that layout's next file.
    used = new.sources[0].recipe
    assert isinstance(used, Recipe)
    kept = [source for source in sources if not isinstance(source.recipe, Recipe) or source.recipe.year != used.year]
    return Draft(updated, (*new.sources, *kept), tuple(notes), file_rows, new.row_word, new.account)


def _is_whole_series(dataset: Dataset, table: pd.DataFrame) -> bool:
    """Whether, in every unit, a table starts where the data set does, or starts earlier and ends no sooner."""
    own = dataset.info.roles

    def spans(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.groupby(own.unit or (lambda _: 0))[str(own.year)].agg(["min", "max"])

    old = spans(dataset.table)
    new = spans(table).reindex(old.index)
    return bool(((new["min"] == old["min"]) | ((new["min"] < old["min"]) & (new["max"] >= old["max"]))).all())


def fill_new_years(old: Dataset, dataset: Dataset, sources: Sequence[Source], notes: list[str]) -> Dataset:
    """Give the year classes that `old` lacked their predictors, from the files that were joined or built from.

    A blank in an older year class may be a value that was withdrawn, so it stays.
    """
    fresh = ~placing.rows_of(old, dataset)
    if not fresh.any():
        return dataset
    joined = replace(dataset, table=dataset.table.assign(**dict.fromkeys(dataset.predictors, float("nan"))))
    for source in sources:
        if isinstance(source.recipe, Join):
            with _noting(source, notes):
                joined = draft_join(joined, (), source.file, source.recipe, stored=True).dataset
    dataset = replace(dataset, table=dataset.table.fillna(joined.table[fresh]))
    for code, built in placing.built_columns(sources).items():
        if code in dataset.predictors:
            with _noting(built[-1][0], notes):
                series = placing.by_year_class(dataset, placing.stored_index(built), built[-1][1].lag)
                notes += placing.disagreement(dataset, built[-1][1], series, ~fresh)
                dataset = placing.with_values(dataset, code, series, fresh & dataset.table[code].isna())
    return dataset


@contextmanager
def _noting(source: Source, notes: list[str]) -> Iterator[None]:
    try:
        yield
    except YearclassError as fault:
        notes.append(f"The predictors from {source.file.name} could not be extended to new years. {fault}")

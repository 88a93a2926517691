"""Bring a data set up to date from a newer file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.dataset import CATCH_SE, YEAR_COUNTED, Column, Dataset
from recruitment_core.data.importing import doubtful, placing, roles, survey_error
from recruitment_core.data.importing.draft import Draft, draft_dataset, recruits_sheet, recruits_table, reviewed
from recruitment_core.data.importing.join import code_suffix, draft_join, overlay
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
    if dataset.info.all_ages:  # as the Data page gives it
        stored.append(Recipe(year=YEAR_COUNTED, recruits=dataset.recruits.label, recruits_se=CATCH_SE, unit=own.unit))
    # Where the header stands, how decimals are written and which years are incomplete belong to one file.
    afresh = {"header_row": None, "decimal": None, "incomplete_from": None, "predictors": None}
    sheets = [table.sheet for table in find_tables(file, given.get("header_row"))]
    recipes = [
        recipe.model_copy(update={**afresh, **({} if recipe.sheet in sheets else {"sheet": None}), **given})
        for recipe in stored
    ]
    recipes = [_shaped_as_before(file, recipe, was, given) for recipe, was in zip(recipes, stored, strict=True)]
    table = recruits_table(file, recipes[0])
    recipe = next((recipe for recipe in recipes if table.match(recipe.year or "")), recipes[0])

    answers: dict[str, object] = {"sheet": table.sheet or None}
    for role in ("year", "recruits", "unit", "stock"):
        names = (recipe.stock or ()) if role == "stock" else filter(None, [getattr(recipe, role)])
        if role not in given and not all(table.match(name) or all(map(table.match, name.split("+"))) for name in names):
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


def suits_table(dataset: Dataset, sources: Sequence[Source], file: SourceFile) -> bool:
    """Whether a file has the years and the recruits that an update looks for, or needs no recruits."""
    recipe = recipe_for_update(dataset, sources, file, {})
    if recipe.recruits == "":
        return gives_only_spawners(dataset, file, recipe)
    return bool(recipe.year or not dataset.years or roles.candidates(recruits_table(file, recipe), "year"))


def _shaped_as_before(file: SourceFile, recipe: Recipe, was: Recipe, given: Mapping[str, Any]) -> Recipe:
    """`given` filters join the stored ones, and an empty set clears them. One whose column is gone is dropped."""
    if not was.reshapes:
        return recipe
    table, where = recruits_sheet(file, recipe), given.get("where")
    kept = {name: text for old, text in (was.where or {}).items() if (name := table.match(old))}
    update: dict[str, object] = {}
    if where != {}:
        update["where"] = kept | {table.find(name): text for name, text in (where or {}).items()}
    if len(kept) < len(was.where or ()) and "repeated" not in given:
        update["repeated"] = None  # or the rows that the filter left out might be added in
    if was.spread and not table.match(was.spread) and "spread" not in given:
        update["spread"] = None
    return recipe.model_copy(update=update)


def _with_known_parts(recipe: Recipe, sources: Sequence[Source]) -> Recipe:
    """What the last file showed of how a year is divided, other than by a label that is now filtered otherwise."""
    earlier = (source.recipe for source in sources if isinstance(source.recipe, Recipe))
    was = next((one for one in earlier if one.repeated and one.repeated == recipe.repeated), Recipe())
    changed = {name for name, _ in (was.where or {}).items() ^ (recipe.where or {}).items()}
    parts = {label: usual for label, usual in (was.parts or {}).items() if changed.isdisjoint(label.split(", "))}
    return recipe.model_copy(update={"added": was.added, "parts": parts or None})


def draft_update(
    dataset: Dataset, sources: Sequence[Source], file: SourceFile, recipe: Recipe, *, keep_years: bool = True
) -> Draft:
    """The data set with a newer file's values.

    No year class is dropped unless `keep_years` is false. Either way, predictors that the file lacks are kept.
    Recruits that come from catch at age may be lacking too.
    """
    if recipe.recruits == "" and not gives_only_spawners(dataset, file, recipe):
        raise Question(
            f"{file.name} has no column {dataset.info.roles.recruits!r}. Which one holds the recruits now?",
            "recruits",
            "COLUMN",
        )
    no_recruits = dataset.info.roles.recruits if recipe.recruits == "" else ""
    if no_recruits:
        recipe, keep_years = recipe.model_copy(update={"lag": 0}), True
    recipe = _with_known_parts(recipe, sources)
    new = draft_dataset(
        file, recipe, spellings=list(map(str, dataset.table)), no_recruits=no_recruits, stored=dataset.info.roles
    )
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
    elif was.unit:  # a file for a data set of one unit need not name it
        fresh.insert(0, was.unit, dataset.units[0])
        same["unit"] = was.unit
    result, notes = now.model_copy(update=same), list(new.notes)
    keys = new.dataset.keyed().index
    file_rows = {codes[code]: rows.reindex(keys) for code, rows in new.file_rows.items() if code in codes}
    columns = {codes[code]: column for code, column in new.dataset.info.columns.items() if code in codes}
    in_new_measures = [
        code
        for code, column in columns.items()
        if column.unit and dataset.column(code).unit.casefold() not in ("", column.unit.casefold())
    ]

    notes[:0] = _another_stock(sources, new.sources[0])

    # A file of another layout, such as calendar years, is always kept: its recipe serves that layout's next file.
    used = new.sources[0].recipe
    assert isinstance(used, Recipe)
    tables = [(source, source.recipe) for source in sources if isinstance(source.recipe, Recipe)]
    superseded = [source for source, was_read in tables if was_read.year == used.year]
    lags = (one.lag for _, one in tables if one.year == used.year and one.recruits and not no_recruits)
    old_lag = next(lags, used.lag)
    if result.year and result.key == was.key:
        old, values = dataset.keyed(), fresh.set_index(result.key)
        file_rows = {code: rows.set_axis(values.index) for code, rows in file_rows.items()}
        if keep_years and old_lag == used.lag:
            covered = {code: rows.notna() for code, rows in file_rows.items()}
            if outlasting := _outlasting(old, covered):
                _refuse_mixed_measures(
                    dataset, {code: columns[code] for code in in_new_measures if code in outlasting}, file
                )
                notes.append(f"{file.name} covers only part of the series, so the other values are kept as they were.")
                superseded = []
            fresh = overlay(old, values, covered).reset_index()
        else:
            if keep_years:
                _refuse_lost_years(_lacking(dataset, values.index, old_lag - used.lag), file, "another lag")
            fresh = values.join(old.drop(columns=list(values), errors="ignore")).reset_index()
        if old_lag == used.lag and set(dataset.predictors) - {*values, *_from_other_files(sources)}:
            superseded = []
    elif keep_years:
        _refuse_lost_years(set(dataset.years) - set(new.dataset.years), file, "other spatial units")

    # Errors that the file does not give are put back below, for the values that it leaves alone.
    unstated = [fish for fish in survey_error.SETTINGS if getattr(was, f"{fish}_se") and not getattr(now, f"{fish}_se")]
    fresh = fresh.drop(columns=[getattr(was, f"{fish}_se") for fish in unstated], errors="ignore")
    notes += [f"The unit of {dataset.column(code).name} changes to {columns[code].unit}." for code in in_new_measures]
    columns |= dataset.info.columns | {
        code: dataset.column(code).model_copy(update={"unit": columns[code].unit}) for code in in_new_measures
    }
    if recipe.predictors is None:
        switched_on = [*was.predictors, *(code for code in now.predictors if code not in dataset.table)]
    else:
        switched_on = [*now.predictors, *(code for code in was.predictors if code not in codes.values())]
    renewed = () if no_recruits else new.dataset.years if keep_years else dataset.years
    update = {
        "roles": result.model_copy(
            update={"predictors": tuple(code for code in switched_on if code in fresh and code not in result.reserved)}
        ),
        "columns": {code: column for code, column in columns.items() if code in fresh},
        "caveats": (
            *doubtful.still_true(dataset.info.caveats, renewed),
            *new.dataset.info.caveats,
        ),
    }
    updated = placing.without_stale_marks(
        dataset, replace(dataset, info=dataset.info.model_copy(update=update), table=fresh)
    )
    for fish in unstated:
        updated = survey_error.with_errors(updated, fish, survey_error.stored_errors(dataset, fish, updated))
    updated = fill_new_years(dataset, updated, sources, notes)
    kept = [source for source in sources if source not in (*superseded, *new.sources)]
    return reviewed(
        replace(
            new,
            dataset=updated,
            sources=(*new.sources, *kept),
            notes=tuple(notes),
            file_rows=file_rows,
            likely_lag=None,
        )
    )


def _another_stock(sources: Sequence[Source], newer: Source) -> list[str]:
    """A doubt, where a provider names the stock of the stored recruits and another for the newer ones."""

    def stock_in(source: Source) -> str:
        if not isinstance(source.recipe, Recipe):
            return ""
        with suppress(YearclassError):
            table = recruits_sheet(source.file, source.recipe)
            stock = table.stocks.get(table.match(source.recipe.recruits or "") or "", "")
            return re.sub(r" \d{4}$", "", stock)  # the assessment's year
        return ""

    now = stock_in(newer)
    was = next(filter(None, map(stock_in, sources)), now) if now else now
    said = f"{newer.file.name} is of {now}, and the stored values are of {was}. Save only if those are one stock."
    return [said] * (was != now)


def gives_only_spawners(dataset: Dataset, file: SourceFile, recipe: Recipe) -> bool:
    """Whether a table may go without recruits, since they come from catch at age. A doubtful column is asked about."""
    if not (dataset.info.at_age and dataset.info.at_age.recruits):
        return False
    table = recruits_table(file, recipe)
    unsure = roles.candidates(table, "recruits", [table.match(name) for name in recipe.stock or ()])
    has_spawners = roles.candidates(table, "stock") if recipe.stock is None else recipe.stock
    return bool(has_spawners) and all(roles.is_plainly("recruits", name) for name in unsure)


def _outlasting(old: pd.DataFrame, covered: Mapping[str, pd.Series]) -> set[str]:
    """The file's columns that have stored values in rows which it does not cover."""
    return {
        code
        for code, rows in covered.items()
        if code in old and len(old[code].dropna().index.difference(rows.index[rows]))
    }


def _refuse_mixed_measures(dataset: Dataset, columns: Mapping[str, Column], file: SourceFile) -> None:
    for code, column in columns.items():
        raise YearclassError(
            f"{dataset.column(code).name}: the data set has {dataset.column(code).unit}, and {file.name} gives "
            f"{column.unit} for part of the series. Use the same unit, or give the whole series."
        )


def _lacking(dataset: Dataset, keys: pd.Index, shift: int) -> set[int]:
    """The year classes that a file lacks, other than those whose only count a `shift` of the lag moves to another."""
    roles = dataset.info.roles
    moved = dataset.table[roles.key].assign(**{str(roles.year): dataset.table[roles.year] + shift})
    moves = moved.set_index(roles.key).index.isin(keys)
    if roles.spawners:
        moves &= dataset.table[roles.spawners].isna()
    return set(dataset.table.loc[~(dataset.keyed().index.isin(keys) | moves), str(roles.year)])


def _refuse_lost_years(years: set[int], file: SourceFile, difference: str) -> None:
    if years:
        raise YearclassError(
            f"{file.name} is read with {difference}, so it cannot be mixed with the stored values, and it lacks "
            f"{wording.spans(years)}. Give the whole series, or drop those years with --replace."
        )


def _from_other_files(sources: Sequence[Source]) -> set[str]:
    """The columns that were joined, or built from records."""
    joins = (source.recipe for source in sources if isinstance(source.recipe, Join))
    joined = {name + code_suffix(join) for join in joins for name in join.predictors or ()}
    return joined | set(placing.built_columns(sources))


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

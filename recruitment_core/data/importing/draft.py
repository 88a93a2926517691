"""A data set as it would be saved, made from a table of recruits."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.intervals import Mask
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.checks import Check, check_dataset
from recruitment_core.data.datasets.dataset import Column, Dataset, DatasetInfo, Roles
from recruitment_core.data.importing import (
    arithmetic,
    brood,
    doubtful,
    extract,
    per_spawner,
    roles,
    stocks,
    survey_error,
)
from recruitment_core.data.importing import recruits as recruit_columns
from recruitment_core.data.importing.recipes import Recipe, Source
from recruitment_core.data.importing.reshaping.step import reshaped
from recruitment_core.data.tables.names import rejoined
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import choose_table, find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable, numbered
from recruitment_core.data.tables.vocabulary import suggests

_WHOLE_LAKE = re.compile(r"all( .*)?|(whole )?lake[ -]?(wide)?|combined|overall|total", re.IGNORECASE)
_ROW, _RECRUITS_ROW = "\0row", "\0recruits row"  # no column's name can hold this character


@dataclass(frozen=True, eq=False)
class Draft:
    """`account` and `notes` say how the file was read. `file_rows` gives, for each column that came from the file,
    the file's row for each key of `dataset.keyed()`. `likely_lag` is the age that the file gives its recruits.
    Where the recruits are a sum of ages, `lacking_ages` holds the file's rows in which some were not counted.
    `working` has a tow's way from its cells to its rate, for each series that was built."""

    dataset: Dataset
    sources: tuple[Source, ...]
    notes: tuple[str, ...]
    file_rows: dict[str, pd.Series] = field(default_factory=dict)
    row_word: str = "row"
    account: tuple[str, ...] = ()
    likely_lag: int | None = None
    working: tuple[str, ...] = ()
    lacking_ages: frozenset[int] | None = None

    @property
    def incomplete(self) -> Mask:
        """The data set's rows whose recruits lack ages."""
        table, code = self.dataset.keyed(), self.dataset.info.roles.recruits
        if not self.lacking_ages:
            return np.zeros(len(table), dtype=bool)
        return (self.file_rows[code].reindex(table.index).isin(self.lacking_ages) & table[code].notna()).to_numpy()

    @property
    def has_doubtful(self) -> bool:
        """Whether it holds recruits that are incomplete, or that a model assumed."""
        return bool(self.incomplete.any() or self.dataset.assumed)

    @cached_property
    def checks(self) -> list[Check]:
        keys = self.dataset.keyed().index
        lagged = bool(self.sources) and self.sources[0].recipe.lag > 0

        def locate(code: str, rows: list[int]) -> str:
            found = (
                self.file_rows[code].reindex(keys[rows]).dropna().astype(int).tolist() if code in self.file_rows else []
            )
            return numbered(self.row_word, found) if found else ""

        # A lag leaves gaps at both ends, which are no fault in the file.
        return [
            check
            for check in check_dataset(self.dataset, locate, None if self.lacking_ages is None else self.incomplete)
            if check.kind != "missing"
            or not lagged
            or check.column not in self.file_rows
            or locate(check.column, list(check.rows))
        ]


def recruits_table(file: SourceFile, recipe: Recipe) -> RawTable:
    """The table on the sheet that best suits the recipe, reshaped as far as its answers go."""
    return reshaped(recruits_sheet(file, recipe), recipe).table


def recruits_sheet(file: SourceFile, recipe: Recipe) -> RawTable:
    named = [name for name in (recipe.year, recipe.recruits, *(recipe.stock or ()), *(recipe.predictors or ())) if name]

    def fitness(table: RawTable) -> int:
        guessed = [role for role in ("recruits", "stock") if roles.candidates(table, role)]
        return 3 * sum(table.match(name) is not None for name in named) + len(guessed)

    return choose_table(find_tables(file, recipe.header_row), recipe.sheet, fitness)


def draft_dataset(
    file: SourceFile,
    recipe: Recipe,
    *,
    spellings: Sequence[str] = (),
    only_named: bool = False,
    no_recruits: str = "",
    stored: Roles | None = None,
) -> Draft:
    """Read a file into year classes. Its lake and species are left blank.

    `spellings` are codes to keep for the columns that they match. With `only_named`, the columns that the recipe
    does not name are neither guessed as predictors nor read. `no_recruits` is the code of a blank column that stands
    in for them, where the file is to give none. `stored` are the roles of a data set that the file updates, whose
    columns are read as they were at first, and whose recruits are not yet `reviewed`.
    """
    shaped = reshaped(recruits_sheet(file, recipe), recipe, "newer" if stored else "first")
    table, recipe = shaped.settled(), recipe.model_copy(update=shaped.answers)
    converter = Converter(table, recipe)
    if recipe.predictors:
        recipe = recipe.model_copy(update={"predictors": tuple(rejoined(recipe.predictors, table.match))})
    year, counts, stock, unit = _columns(table, recipe, converter.notes, stored, has_recruits=not no_recruits)
    recruits = "+".join(counts)
    chosen = [table.find(name) for name in recipe.predictors or ()]
    _refuse_double_roles([year, *counts, unit, *dict.fromkeys(chosen), *(stock if len(stock) == 1 else ())])

    for name in (*counts, *stock, *chosen):
        if own := extract.other_years(table, name, year):
            raise YearclassError(
                f"{name!r} stands in a second table, beside {own!r}, whose years differ from {year!r}. "
                "Import the first table without it, then join it by its own years."
            )

    def code(name: str) -> str:
        return extract.code_for(table, name, [*(recipe.predictors or ()), *spellings])

    spawners = "+".join(map(code, stock)) or None
    own_code = "+".join(map(code, counts)) or no_recruits
    parts = {name: converter.numbers(name) for name in counts}
    counted = pd.DataFrame(parts, index=range(len(table.row_numbers))).sum(axis=1, min_count=1).to_numpy(dtype=float)
    description = extract.describe(table, counts[0], "Recruits") if counts else None
    is_ratio = len(counts) == 1 and per_spawner.is_named(table, recruits)
    if multiplied := is_ratio and bool(stock) and not _was_stored(table, counts, stored):
        counted = per_spawner.for_each_spawner(table, recruits, counted, stock)
        own_code, description = f"{own_code} × {spawners}", Column(name="Recruits")
        whose = f"those of {wording.counted(recipe.lag, 'year')} before" if recipe.lag else "those in the same row"
        converter.notes.append(f"“{recruits}” is per spawner, so the recruits were found by multiplying by {whose}.")
    elif is_ratio:
        converter.notes.append(f"“{recruits}” is per spawner, and was taken as it is. It is not a count of recruits.")
    values = {own_code: counted}
    described = {own_code: description} if description else {}
    if spawners:
        values[spawners] = np.sum([converter.numbers(name) for name in stock], axis=0)
        described[spawners] = extract.describe(table, stock[0], "Spawners")
    used = [year, *counts, unit, *stock, *chosen]
    errors, error_answers = survey_error.read_errors(
        converter,
        recipe,
        {"recruits": (counts, counted), "spawners": (stock, values.get(spawners or ""))},
        used,
    )
    predictors = {name: converter.numbers(name) for name in chosen}
    if not only_named:
        spoken_for = [
            *(name for name in used if name not in _origins(stock)),
            *(recipe.where or ()),
            *(own.name for own in errors.values()),
        ]
        unfit = [name for name in unfit_predictors(table, counts, stock) if code(name) not in spellings]
        predictors |= extract.other_predictors(converter, spoken_for, year, unfit)
    values |= {code(name): numbers for name, numbers in predictors.items()}
    described |= {code(name): extract.describe(table, name) for name in predictors}
    found = Roles(recruits=own_code, spawners=spawners)
    for fish, error in errors.items():
        error_code = survey_error.error_code(getattr(found, fish), list(values))
        values[error_code], described[error_code] = error.values, survey_error.error_column(fish)
        found = found.model_copy(update={f"{fish}_se": error_code})

    year_code, unit_code = (code(name) if name else None for name in (year, unit))
    frame = extract.keyed(
        converter, pd.DataFrame(values), (year, code(year)) if year else None, (unit, code(unit)) if unit else None
    )
    frame[_ROW] = frame.index
    frame[_RECRUITS_ROW] = frame[_ROW] if recruits else np.nan
    found = found.model_copy(update={"year": year_code, "unit": unit_code})
    took: dict[str, Sequence[str | None]] = {
        "years": [year],
        "spatial units": [unit],
        "spawners": stock,
        "recruits": counts,
        **{own.role: [own.name] for own in errors.values()},
    }
    account = extract.account(shaped, took, list(predictors), frame, year_code)
    lacking_ages = brood.lacking_ages(converter, frame, found, parts, [year, unit, *stock])
    frame, caveats = _paired(frame, found, recipe)
    if multiplied:
        for name in filter(None, (found.recruits, found.recruits_se)):
            frame[name] *= frame[spawners]
    if recipe.predictors is None:
        chosen = roles.likely_predictors(table, [name for name in predictors if name not in stock], unit)

    info = DatasetInfo(
        lake="",
        species="",
        source=file.name,
        caveats=caveats,
        roles=found.model_copy(update={"predictors": tuple(dict.fromkeys(map(code, chosen)))}),
        columns=described,
    )
    rows = frame.set_index(found.key) if year else frame.reset_index(drop=True).rename(index=lambda row: row + 1)
    numbers = {code(name): table.rows_of(name) for name in (*counts, *stock, *predictors)}
    settled = {
        "year": year or "",
        "recruits": recruits,
        "stock": tuple(stock),
        "unit": unit or "",
        "predictors": tuple(chosen),
        **error_answers,
    }
    draft = Draft(
        dataset=Dataset(file.name, info, frame.drop(columns=[_ROW, _RECRUITS_ROW])),
        sources=(Source(file, recipe.model_copy(update=settled | {"sheet": table.sheet or None})),),
        notes=(*table.notes, *converter.notes, *roles.doubts(table, stock if multiplied else [*counts, *stock])),
        file_rows={
            name: rows[_RECRUITS_ROW if name in (found.recruits, found.recruits_se) else _ROW].map(
                pd.Series(numbers.get(name, table.row_numbers))
            )
            for name in values
        },
        row_word=table.row_word,
        account=(account,),
        likely_lag=roles.likely_lag(table, recruits, year) if len(counts) == 1 else None,
        lacking_ages=lacking_ages,
    )
    return draft if stored else reviewed(draft)


def reviewed(draft: Draft) -> Draft:
    """With doubtful recruits set aside, if its recipe says so. That answer is kept only where it had an effect."""
    source, *others = draft.sources
    assert isinstance(source.recipe, Recipe)
    leave_out = source.recipe.doubtful == "leave-out"
    dataset = doubtful.reviewed(draft.dataset, draft.incomplete, leave_out=leave_out)
    said = [caveat for caveat in dataset.info.caveats if leave_out and doubtful.is_automatic(caveat)]
    source = replace(source, recipe=source.recipe.model_copy(update={"doubtful": "leave-out" if said else None}))
    return replace(draft, dataset=dataset, sources=(source, *others), notes=(*said, *draft.notes))


def unfit_predictors(table: RawTable, counts: Sequence[str], stock: Sequence[str]) -> list[str]:
    """The columns of other stocks, and those that the numbers show to be part of the recruits or made from them."""
    unfit = stocks.of_other_stocks(table, [*counts, *stock])
    if len(counts) == 1:
        unfit += [*roles.worked_out(table, counts[0], stock), *arithmetic.addends(table, counts[0], stock)]
    return unfit


def _origins(stock: Sequence[str]) -> Sequence[str]:
    """Wild and stocked spawners that are added together are also kept apart."""
    has_both = all(any(suggests(name, part) for name in stock) for part in ("wild", "stocked"))
    return stock if len(stock) == 2 and has_both else ()


def _was_stored(table: RawTable, counts: Sequence[str], stored: Roles | None) -> bool:
    return stored is not None and [table.match(stored.recruits)] == list(counts)


def _columns(
    table: RawTable, recipe: Recipe, notes: list[str], stored: Roles | None, *, has_recruits: bool
) -> tuple[str | None, list[str], list[str], str | None]:
    """The year, recruits, stock and unit columns: as named, or else as guessed."""
    year, unit = (table.find(name) if name else None for name in (recipe.year, recipe.unit))
    counts = table.find_sum(recipe.recruits) if recipe.recruits else []
    stock = [part for name in recipe.stock or () for part in table.find_sum(name)]
    taken = [year, *counts, unit, *stock, *map(table.match, recipe.predictors or ())]
    if has_recruits and (which := stocks.which(table, [*counts, *stock])):
        raise which
    taken += stocks.of_other_stocks(table, [*counts, *stock])

    def guess(role: str, found: Iterable[str]) -> str | None:
        name = roles.settle(table, role, list(found))
        if name and not roles.is_plainly(role, name):
            notes.append(
                Note(f"The column {name!r} was taken as the {'spawners' if role == 'stock' else role}.", "method")
            )
        taken.append(name)
        return name

    if recipe.year is None:
        year = guess("year", roles.candidates(table, "year", taken))
        if year is None:
            notes.append("No column of years was found, so the rows are used in no particular order.")
    if recipe.stock is None:
        stock = list(filter(None, [guess("stock", roles.candidates(table, "stock", taken))]))
    if has_recruits and not counts:
        if len(counts := recruit_columns.candidates(table, stock, taken)) != 1:
            raise recruit_columns.question(table, year, stock, taken)
        guess("recruits", counts)
    elif len(counts) == 1 and not _was_stored(table, counts, stored):
        counts = [recruit_columns.undivided(table, counts[0], stock, recipe.lag, notes)]
    if counts and (mixed := stocks.mixed_pair(table, counts[0], stock)):
        if not (
            stored
            and _was_stored(table, counts, stored)
            and stock == [*map(table.match, str(stored.spawners).split("+"))]
        ):
            raise mixed
        notes.append(str(mixed))
    if recipe.unit is None:
        unit = guess("unit", roles.unit_candidates(table, year, taken))
    if unit and (wholes := {str(cell) for cell in table.columns[unit] if _WHOLE_LAKE.fullmatch(str(cell))}):
        notes.append(
            f"{wording.listed(sorted(wholes))} looks like a sum of the other spatial units. Remove its rows "
            "before setting regional targets."
        )
    return year, counts, stock, unit


def _refuse_double_roles(names: list[str | None]) -> None:
    for name in filter(None, names):
        if names.count(name) > 1:
            raise YearclassError(f"The column {name!r} has two roles. Give each role its own column.")


def _paired(frame: pd.DataFrame, found: Roles, recipe: Recipe) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Move recruits to their year class by year, never by row, and blank those that are not fully counted."""
    if found.year is None:
        if recipe.lag or recipe.incomplete_from is not None:
            raise Question("Year classes cannot be paired without years. Which column holds them?", "year", "COLUMN")
        return frame, ()
    recruits = list(filter(None, (found.recruits, found.recruits_se)))
    if recipe.lag:
        counted = frame[[*found.key, *recruits, _RECRUITS_ROW]].copy()
        counted[found.year] -= recipe.lag
        order = list(frame)
        units = {unit: rank for rank, unit in enumerate(frame[found.unit].unique())} if found.unit else {}
        frame = frame.drop(columns=[*recruits, _RECRUITS_ROW]).merge(counted, how="outer", on=found.key)[order]
        frame = frame.dropna(
            how="all", subset=[name for name in order if name not in (*found.key, _ROW, _RECRUITS_ROW)]
        )
        if found.unit:
            frame = frame.sort_values(found.unit, key=lambda names: names.map(units), kind="stable")
    if recipe.incomplete_from is None:
        return frame, ()
    late = (frame[found.year] >= recipe.incomplete_from) & frame[found.recruits].notna()
    frame.loc[late, recruits] = np.nan
    return frame, (f"{doubtful.NOT_YET}{wording.spans(frame.loc[late, found.year])}.",) * bool(late.any())

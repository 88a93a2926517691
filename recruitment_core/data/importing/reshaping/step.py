"""The one step that every table of years passes through."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.importing import recruits, roles
from recruitment_core.data.importing.recipes import Join, Recipe
from recruitment_core.data.importing.reshaping import questions, spreading
from recruitment_core.data.importing.reshaping.adding import Adder
from recruitment_core.data.importing.reshaping.grouped import Grouped, alike
from recruitment_core.data.importing.reshaping.labels import names_places, part_named, place_candidates
from recruitment_core.data.records.filters import dropped_by, rows_with
from recruitment_core.data.records.recipe import Occasion
from recruitment_core.data.tables.calendar import date_columns
from recruitment_core.data.tables.coded import Cells
from recruitment_core.data.tables.names import rejoined
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.table import RawTable

Places = Callable[[RawTable, str], Sequence[str]]
"""From a table and its column of years, the columns that may hold its spatial units."""


@dataclass(eq=False)
class Reshaped:
    """`table` came from the `whole` one. `answers` are those for the recipe to keep, and the rest is for the account.

    `question` is one that must be answered before the table is read. The table is then as far along as it could be.
    `unit` is the column that was found to hold the spatial units.
    """

    whole: RawTable
    table: RawTable
    answers: dict[str, Any] = field(default_factory=dict)
    question: YearclassError | None = None
    unit: str | None = None
    took: dict[str, list[str]] = field(default_factory=dict)
    dropped: dict[str, int] = field(default_factory=dict)
    said: list[str] = field(default_factory=list)

    def settled(self) -> RawTable:
        if self.question:
            raise self.question
        return self.table

    def ask(self, question: YearclassError) -> None:
        self.question = self.question or question

    def note(self, *notes: str) -> None:
        self.table = replace(self.table, notes=(*self.table.notes, *notes))


def reshaped(
    table: RawTable, recipe: Recipe | Join, occasion: Occasion = "first", places: Places | None = None
) -> Reshaped:
    """A joined table's spatial units are its data set's, which `places` finds."""
    shaped = Reshaped(table, table, dict.fromkeys(("where", "spread", "repeated", "absent", "added", "parts")))
    _filter(shaped, recipe)
    year = _column(shaped, recipe.year)
    years = [year] if year else roles.candidates(shaped.table, "year", _named(shaped.table, recipe))
    if recipe.year != "" and years:
        _settle(shaped, "year", years)
        _by_year(shaped, recipe, years[0], occasion, places)
    elif recipe.spread or recipe.repeated:
        question = "Rows cannot be brought together without years. Which column holds them?"
        shaped.ask(Question(question, "year", "COLUMN", date_columns(shaped.table) or shaped.table.numeric))
    else:
        _ask_species(shaped, recipe)
    return shaped


def _filter(shaped: Reshaped, recipe: Recipe | Join) -> None:
    table, notes = shaped.table, list[str]()
    where = {table.find(given): text for given, text in (recipe.where or {}).items()}
    kept = np.ones(len(table.row_numbers), bool)
    for name, text in where.items():
        passes, role = rows_with(table, name, text, notes)
        shaped.took.setdefault(role, []).append(name)
        shaped.dropped |= dropped_by(table, name, kept & ~passes)
        kept &= passes
    if not kept.any():
        raise YearclassError(f"No row of {table.file_name} passes every filter. Leave one out.")
    if where:
        shaped.table, shaped.answers["where"] = table.keeping(kept), where
        shaped.note(*notes)


def _column(shaped: Reshaped, name: str | None) -> str | None:
    """An update tries its stored names on a newer file, which may have others."""
    try:
        return shaped.table.find(name) if name else None
    except YearclassError as fault:
        shaped.ask(fault)
        return None


def _settle(shaped: Reshaped, role: str, found: Sequence[str]) -> str | None:
    try:
        return roles.settle(shaped.table, role, found)
    except Question as question:
        shaped.ask(question)
        return found[0]


def _ask_species(shaped: Reshaped, recipe: Recipe | Join) -> None:
    name, joined = roles.species_column(shaped.table), isinstance(recipe, Join)
    answered = [shaped.table.match(recipe.spread or ""), *(shaped.answers["where"] or ())]
    if name and name not in answered:
        shaped.ask(questions.which_species(shaped.table, name, may_combine=joined))


def _by_year(shaped: Reshaped, recipe: Recipe | Join, year: str, occasion: Occasion, places: Places | None) -> None:
    table, of_fish = shaped.table, isinstance(recipe, Recipe)
    unit = _column(shaped, recipe.unit)
    try:
        years = Converter(table, recipe, stored=occasion == "stored").aside().years(year)
    except YearclassError:  # the reader of the columns meets the same fault, once the user has chosen them
        return
    rows = Grouped.of(table, years, year, unit)
    if isinstance(recipe, Recipe):
        counts, stock = _counts(table, recipe, [year, unit])
        if rows.repeats and recipe.recruits is None and len(counts) > 1 and len(stock) < 2:  # the rest depends on it
            shaped.ask(recruits.question(table, year, stock, [year, unit, *stock]))
        _ask_species(shaped, recipe)
    if not (rows.repeats or recipe.reshapes or unit):
        return
    column = _column_to_spread(shaped, recipe, rows, [year, unit], occasion)
    if unit is None and recipe.unit != "" and rows.repeats:
        unit = shaped.unit = _likely_unit(shaped, recipe, rows, year, column, places)
        rows = Grouped.of(table, years, year, unit)
    if not of_fish and occasion != "stored" and rows.repeats:
        _ask_species(shaped, recipe)
    pieces, shared = [rows], []
    if column:
        (*pieces, whole), values = spreading.spread(rows, column, _named(table, recipe))
        shared = [whole]
        shaped.took |= {"names": [column], "their values": values}
        shaped.said.append(spreading.account(column, pieces))
        shaped.table = _one_row_each(rows, [*pieces, *shared], [year, unit])
        recipe = _without_values(shaped, recipe, values)
    counts, beside = _counts(shaped.table, recipe, [year, unit])
    if isinstance(recipe, Recipe) and recipe.recruits is None and not counts:
        _ask_recruits(shaped, year, unit, beside)
    if recipe.repeated:
        adder = Adder(recipe, counts, beside, of_fish=of_fish, stored=occasion == "stored")
        pieces = list(map(adder.without_totals, pieces))
        for piece in pieces:  # a series of its own has nothing beside it to be repeated for
            adder.add(piece, piece.gives[:1] if column and not of_fish else ())
        shaped.table = _one_row_each(rows, [*pieces, *shared], [year, unit], adder)
        shaped.said += adder.account
        shaped.note(*adder.notes)
        if of_fish:
            _doubt_totals(shaped, pieces, year, [name for name in beside if adder.sums and name in adder.added])
        _keep_answers(shaped, recipe, adder, repeats=any(piece.repeats for piece in pieces))
    elif occasion != "stored":
        _ask_of_repeats(shaped, recipe, pieces, [*counts, *beside], may_divide=of_fish and not unit)
    if recipe.unit and unit and occasion == "first" and not column:
        _doubt_unit(shaped, Grouped.of(table, years, year, None), unit, beside)


def _named(table: RawTable, recipe: Recipe | Join) -> list[str]:
    """The columns of values that the user has named."""
    if isinstance(recipe, Join):
        return list(filter(None, map(table.match, rejoined(recipe.predictors or (), table.match))))
    return list(filter(None, map(table.match, [recipe.recruits or "", *(recipe.stock or ())])))


def _counts(table: RawTable, recipe: Recipe | Join, keys: Sequence[str | None]) -> tuple[list[str], list[str]]:
    """The recruits and the spawners, or a join's predictors and nothing. A doubt is left for the reader to raise."""
    if isinstance(recipe, Join):
        return _named(table, recipe), []
    stock = roles.candidates(table, "stock", keys) if recipe.stock is None else _summed(table, recipe.stock)
    if recipe.recruits:
        return _summed(table, [recipe.recruits]), stock
    return recruits.candidates(table, stock, [*keys, *stock]), stock


def _summed(table: RawTable, sums: Sequence[str]) -> list[str]:
    with suppress(YearclassError):
        return [name for one in sums for name in table.find_sum(one)]
    return []


def _with_values(rows: Grouped, wanted: Sequence[str]) -> Grouped:
    """A row that is blank where it matters repeats nothing."""
    names = [name for name in wanted if name in rows.gives] or spreading.measures_of(rows.table, ())
    return rows.keeping(np.any([rows.known(name) for name in names], axis=0)) if names and rows.repeats else rows


def _column_to_spread(
    shaped: Reshaped, recipe: Recipe | Join, rows: Grouped, keys: Sequence[str | None], occasion: Occasion
) -> str | None:
    column = rows.table.find(recipe.spread) if recipe.spread else None
    if column is not None and column in keys:
        raise YearclassError(f"The column {column!r} has two roles. Give each role its own column.")
    if not column and occasion != "stored" and rows.repeats:
        column = spreading.column_of_names(rows.table, keys)
        column = column if column in rows.labels else None
        if column and recipe.spread == "":
            shaped.answers["spread"] = ""
            return None
    shaped.answers["spread"] = column
    return column


def _without_values(shaped: Reshaped, recipe: Recipe | Join, values: Sequence[str]) -> Recipe | Join:
    """A role that was given to the column of all the values is open again, now that they are several series."""
    for role in ("recruits", "stock", "predictors"):
        given = getattr(recipe, role, None) or ()
        names = [given] if isinstance(given, str) else given
        if names and all(shaped.whole.match(name) in values and not shaped.table.match(name) for name in names):
            shaped.answers[role] = None
            recipe = recipe.model_copy(update={role: None})
    return recipe


def _likely_unit(
    shaped: Reshaped, recipe: Recipe | Join, rows: Grouped, year: str, column: str | None, places: Places | None
) -> str | None:
    one = rows
    if column:  # each series has its own rows for a year
        codes = alike(rows.table, column)
        one = rows.keeping(codes == np.bincount(codes).argmax())
    if isinstance(recipe, Join):
        unit = _settle(shaped, "unit", [name for name in places(one.table, year) if name != column]) if places else None
    else:
        counts, stock = _counts(rows.table, recipe, [year])
        taken = [column, *counts, *stock, *map(rows.table.match, recipe.predictors or ())]
        unit = _settle(shaped, "unit", place_candidates(one.table, year, taken))
        if unit and recipe.repeated and not one.left_by([unit]):  # the rows to be added are the places themselves
            unit = None
        if unit and not names_places(unit) and _same_in_each(rows, stock):
            unit = None
        if unit and not column and not counts and len(values := spreading.measures_of(rows.table, [year])) == 1:
            shaped.ask(_names_or_places(rows.table, unit, values[0]))
    return unit


def _names_or_places(table: RawTable, label: str, values: str) -> Question:
    answers = [Answer("recruits", values, f"“{values}” is the recruits, and “{label}” names places")]
    answers += [Answer("spread", label, f"“{label}” names series: make a column of each")] * (not names_places(label))
    return Question.offering(f"No column of {table.file_name} is named as the recruits. Where are they?", *answers)


def _same_in_each(rows: Grouped, stock: Sequence[str]) -> bool:
    """Whether the rows of each year have the same spawners, as those of separate stocks would not."""
    return bool(stock) and all(
        len(rows.table.columns[name].distinct) > 2 and not rows.differing(name).any() for name in stock
    )


def _doubt_unit(shaped: Reshaped, rows: Grouped, unit: str, stock: Sequence[str]) -> None:
    """`rows` are gathered by year alone."""
    if names_places(unit) or not (rows.repeats and _same_in_each(rows, stock)):
        return
    fault = f"Every value of “{unit}” has the same spawners, which would count more than once in one curve"
    if part_named(rows.table, unit) == "age":
        shaped.question = Question.offering(
            f"{fault}. It holds ages, not places.", Answer("unit", "", "There are no spatial units")
        )
    else:
        shaped.note(f"{fault}. If they are parts of one stock, give no spatial unit, and add up the rows of each year.")


def _ask_recruits(shaped: Reshaped, year: str, unit: str | None, stock: Sequence[str]) -> None:
    """Before the rows, unless one column of values suggests a long table, whose names may hold the recruits."""
    if len(stock) < 2 and len(spreading.measures_of(shaped.table, [year, unit])) > 1:
        shaped.ask(recruits.question(shaped.table, year, stock, [year, unit, *stock]))


def _doubt_totals(shaped: Reshaped, pieces: Sequence[Grouped], year: str, spawners: Sequence[str]) -> None:
    """`spawners` are those that were added up."""
    parts = {part_named(piece.table, label) for piece in pieces for label in piece.apart}
    if "age" in parts and not roles.names_year_classes(year):
        shaped.note(f"Ages were brought together by “{year}”. They are one year class only if that is its year.")
    if spawners and parts & {"season", "month"}:
        shaped.note("The spawners of each year's surveys were added. If each counts the same fish, use only one.")


def _ask_of_repeats(
    shaped: Reshaped, recipe: Recipe | Join, pieces: Sequence[Grouped], wanted: Sequence[str], *, may_divide: bool
) -> None:
    spread = bool(shaped.answers["spread"])
    for piece in pieces:
        if (rows := _with_values(piece, wanted)).repeats:
            measures = [name for name in spreading.measures_of(rows.table, ()) if name not in rows.labels]
            may_spread = not spread and (isinstance(recipe, Join) or not wanted)
            own = [name for name in wanted if name in rows.gives]
            filtered = list(shaped.answers["where"] or ())
            # Numbered rows that share their spawners are more likely ages than places.
            may_divide &= not (_same_in_each(rows, own[1:]) and {*rows.apart} <= {*rows.table.numeric})
            shaped.ask(
                questions.why_repeated(rows, own or measures, filtered, may_spread=may_spread, may_divide=may_divide)
            )


def _keep_answers(shaped: Reshaped, recipe: Recipe | Join, adder: Adder, *, repeats: bool) -> None:
    shaped.answers |= {"repeated": recipe.repeated, "absent": recipe.absent}
    shaped.answers |= {"added": tuple(adder.added) or recipe.added, "parts": adder.parts or recipe.parts}
    if not repeats and recipe.added is None:
        advice = " To bring the spatial units together, give none." * bool(recipe.unit)
        shaped.note(f"No year has several rows, so there was nothing to add up or average.{advice}")


def _one_row_each(
    rows: Grouped, pieces: Sequence[Grouped], keys: Sequence[str | None], adder: Adder | None = None
) -> RawTable:
    """A column that was not worked out keeps its cells as they were written, and each cell the number of its row."""
    table, names = rows.table, list(filter(None, keys))
    columns, own_rows, blocks = {}, {}, {}
    measures, worked = dict(table.measures), dict(table.worked)
    first = table.row_numbers[rows.first(names[0])]
    for piece in (replace(rows, gives=names), *pieces):
        for name in piece.gives:
            cells, at = piece.table.columns[name], piece.first(name)
            among = [*cells.distinct, ""] if "" not in cells.distinct else cells.distinct
            columns[name] = Cells.chosen(np.where(at < 0, among.index(""), cells.codes[at]), among)
            own_rows[name] = np.where(at < 0, first, piece.table.row_numbers[at])
            blocks[name] = piece.table.blocks[name]
        measures |= piece.table.measures
        worked |= piece.table.worked
    if adder:
        columns, worked = columns | adder.cells, worked | adder.worked
    return replace(
        table, columns=columns, measures=measures, blocks=blocks, row_numbers=first, own_rows=own_rows, worked=worked
    )

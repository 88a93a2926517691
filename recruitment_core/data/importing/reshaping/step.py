"""The one step that every table of years passes through."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.importing import recruits, roles
from recruitment_core.data.importing.recipes import Join, Recipe
from recruitment_core.data.importing.reshaping import columns, doubts, spreading
from recruitment_core.data.importing.reshaping.adding import Adder
from recruitment_core.data.importing.reshaping.grouped import Grouped
from recruitment_core.data.importing.reshaping.reshaped import Reshaped
from recruitment_core.data.records.filters import dropped_by, rows_with
from recruitment_core.data.records.recipe import Occasion
from recruitment_core.data.tables.calendar import date_columns
from recruitment_core.data.tables.coded import Cells
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.table import RawTable


def reshaped(
    table: RawTable, recipe: Recipe | Join, occasion: Occasion = "first", places: columns.Places | None = None
) -> Reshaped:
    """A joined table's spatial units are its data set's, which `places` finds."""
    shaped = Reshaped(table, table, dict.fromkeys(("where", "spread", "repeated", "absent", "added", "parts")))
    _filter(shaped, recipe)
    year = columns.found(shaped, recipe.year)
    years = [year] if year else roles.candidates(shaped.table, "year", columns.named(shaped.table, recipe))
    if recipe.year != "" and years:
        columns.settle(shaped, "year", years)
        _by_year(shaped, recipe, years[0], occasion, places)
    elif recipe.spread or recipe.repeated:
        question = "Rows cannot be brought together without years. Which column holds them?"
        shaped.ask(Question(question, "year", "COLUMN", date_columns(shaped.table) or shaped.table.numeric))
    else:
        doubts.ask_species(shaped, recipe)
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


def _by_year(
    shaped: Reshaped, recipe: Recipe | Join, year: str, occasion: Occasion, places: columns.Places | None
) -> None:
    table, of_fish = shaped.table, isinstance(recipe, Recipe)
    unit = columns.found(shaped, recipe.unit)
    try:
        years = Converter(table, recipe, stored=occasion == "stored").aside().years(year)
    except YearclassError:  # the reader of the columns meets the same fault, once the user has chosen them
        return
    rows = Grouped.of(table, years, year, unit)
    if isinstance(recipe, Recipe):
        counts, stock = columns.counted(table, recipe, [year, unit])
        if rows.repeats and recipe.recruits is None and len(counts) > 1 and len(stock) < 2:  # the rest depends on it
            shaped.ask(recruits.question(table, year, stock, [year, unit, *stock]))
        doubts.ask_species(shaped, recipe)
    if not (rows.repeats or recipe.reshapes or unit):
        return
    column = _column_to_spread(shaped, recipe, rows, [year, unit], occasion)
    if unit is None and recipe.unit != "" and rows.repeats:
        unit = shaped.unit = columns.likely_unit(shaped, recipe, rows, year, column, places)
        rows = Grouped.of(table, years, year, unit)
    if not of_fish and occasion != "stored" and rows.repeats:
        doubts.ask_species(shaped, recipe)
    pieces, shared = [rows], []
    if column:
        (*pieces, whole), values = spreading.spread(rows, column, columns.named(table, recipe))
        shared = [whole]
        shaped.took |= {"names": [column], "their values": values}
        shaped.said.append(spreading.account(column, pieces))
        shaped.table = _one_row_each(rows, [*pieces, *shared], [year, unit])
        recipe = _without_values(shaped, recipe, values)
    counts, beside = columns.counted(shaped.table, recipe, [year, unit])
    if isinstance(recipe, Recipe) and recipe.recruits is None and not counts:
        doubts.ask_recruits(shaped, year, unit, beside)
    if recipe.repeated:
        adder = Adder(recipe, counts, beside, of_fish=of_fish, stored=occasion == "stored")
        pieces = list(map(adder.without_totals, pieces))
        for piece in pieces:  # two stockings of one species may well be equal
            adder.add(piece, piece.gives[:1] if column and not of_fish else ())
        shaped.table = _one_row_each(rows, [*pieces, *shared], [year, unit], adder)
        shaped.said += adder.account
        shaped.note(*adder.notes)
        if of_fish:
            doubts.doubt_totals(shaped, pieces, year, [name for name in beside if adder.sums and name in adder.added])
        _keep_answers(shaped, recipe, adder, repeats=any(piece.repeats for piece in pieces))
    elif occasion != "stored":
        doubts.ask_of_repeats(shaped, recipe, pieces, year, [*counts, *beside], may_divide=of_fish and not unit)
    if recipe.unit and unit and occasion == "first" and not column:
        doubts.doubt_unit(shaped, Grouped.of(table, years, year, None), unit, beside)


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
    made, own_rows, blocks = {}, {}, {}
    measures, worked = dict(table.measures), dict(table.worked)
    first = table.row_numbers[rows.first(names[0])]
    for piece in (replace(rows, gives=names), *pieces):
        for name in piece.gives:
            cells, at = piece.table.columns[name], piece.first(name)
            among = [*cells.distinct, ""] if "" not in cells.distinct else cells.distinct
            made[name] = Cells.chosen(np.where(at < 0, among.index(""), cells.codes[at]), among)
            own_rows[name] = np.where(at < 0, first, piece.table.row_numbers[at])
            blocks[name] = piece.table.blocks[name]
        measures |= piece.table.measures
        worked |= piece.table.worked
    if adder:
        made, worked = made | adder.cells, worked | adder.worked
    return replace(
        table, columns=made, measures=measures, blocks=blocks, row_numbers=first, own_rows=own_rows, worked=worked
    )

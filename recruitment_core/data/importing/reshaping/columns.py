"""The columns that reshaping must know before the reader settles them: the places, the recruits and the spawners."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.importing import recruits, roles
from recruitment_core.data.importing.recipes import Join, Recipe
from recruitment_core.data.importing.reshaping import spreading
from recruitment_core.data.importing.reshaping.grouped import Grouped, alike
from recruitment_core.data.importing.reshaping.labels import names_places, place_candidates
from recruitment_core.data.importing.reshaping.reshaped import Reshaped
from recruitment_core.data.tables.names import rejoined
from recruitment_core.data.tables.table import RawTable

Places = Callable[[RawTable, str], Sequence[str]]
"""From a table and its column of years, the columns that may hold its spatial units."""


def found(shaped: Reshaped, name: str | None) -> str | None:
    """An update tries its stored names on a newer file, which may have others."""
    try:
        return shaped.table.find(name) if name else None
    except YearclassError as fault:
        shaped.ask(fault)
        return None


def settle(shaped: Reshaped, role: str, found: Sequence[str]) -> str | None:
    try:
        return roles.settle(shaped.table, role, found)
    except Question as question:
        shaped.ask(question)
        return found[0]


def named(table: RawTable, recipe: Recipe | Join) -> list[str]:
    """The columns of values that the user has named."""
    if isinstance(recipe, Join):
        return list(filter(None, map(table.match, rejoined(recipe.predictors or (), table.match))))
    return list(filter(None, map(table.match, [recipe.recruits or "", *(recipe.stock or ())])))


def counted(table: RawTable, recipe: Recipe | Join, keys: Sequence[str | None]) -> tuple[list[str], list[str]]:
    """The recruits and the spawners, or a join's predictors and nothing. A doubt is left for the reader to raise."""
    if isinstance(recipe, Join):
        return named(table, recipe), []
    stock = roles.candidates(table, "stock", keys) if recipe.stock is None else _summed(table, recipe.stock)
    if recipe.recruits:
        return _summed(table, [recipe.recruits]), stock
    return recruits.candidates(table, stock, [*keys, *stock]), stock


def _summed(table: RawTable, sums: Sequence[str]) -> list[str]:
    with suppress(YearclassError):
        return [name for one in sums for name in table.find_sum(one)]
    return []


def likely_unit(
    shaped: Reshaped, recipe: Recipe | Join, rows: Grouped, year: str, column: str | None, places: Places | None
) -> str | None:
    one = rows
    if column:  # each series has its own rows for a year
        codes = alike(rows.table, column)
        one = rows.keeping(codes == np.bincount(codes).argmax())
    if isinstance(recipe, Join):
        unit = settle(shaped, "unit", [name for name in places(one.table, year) if name != column]) if places else None
    else:
        counts, stock = counted(rows.table, recipe, [year])
        taken = [column, *counts, *stock, *map(rows.table.match, recipe.predictors or ())]
        unit = settle(shaped, "unit", place_candidates(one.table, year, taken))
        if unit and recipe.repeated and not one.left_by([unit]):  # the rows to be added are the places themselves
            unit = None
        if unit and not names_places(unit) and same_in_each(rows, stock):
            unit = None
        if unit and not column and not counts and len(values := spreading.measures_of(rows.table, [year])) == 1:
            shaped.ask(_names_or_places(rows.table, unit, values[0]))
    return unit


def _names_or_places(table: RawTable, label: str, values: str) -> Question:
    answers = [Answer("recruits", values, f"“{values}” is the recruits, and “{label}” names places")]
    answers += [Answer("spread", label, f"“{label}” names series: make a column of each")] * (not names_places(label))
    return Question.offering(f"No column of {table.file_name} is named as the recruits. Where are they?", *answers)


def same_in_each(rows: Grouped, stock: Sequence[str]) -> bool:
    """Whether the rows of each year have the same spawners, as those of separate stocks would not."""
    return bool(stock) and all(
        len(rows.table.columns[name].distinct) > 2 and not rows.differing(name).any() for name in stock
    )

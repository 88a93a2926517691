"""When reshaping stops to ask, and when it only warns."""

from collections.abc import Sequence

import numpy as np

from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.importing import recruits, roles
from recruitment_core.data.importing.recipes import Join, Recipe
from recruitment_core.data.importing.reshaping import columns, questions, spreading
from recruitment_core.data.importing.reshaping.grouped import Grouped
from recruitment_core.data.importing.reshaping.labels import names_places, part_named
from recruitment_core.data.importing.reshaping.reshaped import Reshaped


def ask_species(shaped: Reshaped, recipe: Recipe | Join) -> None:
    name, joined = roles.species_column(shaped.table), isinstance(recipe, Join)
    answered = [shaped.table.match(recipe.spread or ""), *(shaped.answers["where"] or ())]
    if name and name not in answered:
        shaped.ask(questions.which_species(shaped.table, name, may_combine=joined))


def ask_recruits(shaped: Reshaped, year: str, unit: str | None, stock: Sequence[str]) -> None:
    """Before the rows, unless one column of values suggests a long table, whose names may hold the recruits."""
    if len(stock) < 2 and len(spreading.measures_of(shaped.table, [year, unit])) > 1:
        shaped.ask(recruits.question(shaped.table, year, stock, [year, unit, *stock]))


def ask_of_repeats(
    shaped: Reshaped,
    recipe: Recipe | Join,
    pieces: Sequence[Grouped],
    year: str,
    wanted: Sequence[str],
    *,
    may_divide: bool,
) -> None:
    spread = bool(shaped.answers["spread"])
    for piece in pieces:
        if (rows := _with_values(piece, wanted)).repeats:
            measures = [name for name in spreading.measures_of(rows.table, ()) if name not in rows.labels]
            may_spread = not spread and (isinstance(recipe, Join) or not wanted)
            own = [name for name in wanted if name in rows.gives]
            filtered = list(shaped.answers["where"] or ())
            if isinstance(recipe, Recipe) and roles.names_year_classes(year) and columns.same_in_each(rows, own[1:]):
                # One age of a brood table is only a part of its recruits, so none is offered alone.
                filtered += [label for label in rows.apart if part_named(rows.table, label) == "age"]
            # Numbered rows that share their spawners are more likely ages than places.
            may_divide &= not (columns.same_in_each(rows, own[1:]) and {*rows.apart} <= {*rows.table.numeric})
            shaped.ask(
                questions.why_repeated(rows, own or measures, filtered, may_spread=may_spread, may_divide=may_divide)
            )


def _with_values(rows: Grouped, wanted: Sequence[str]) -> Grouped:
    """A row that is blank where it matters repeats nothing."""
    names = [name for name in wanted if name in rows.gives] or spreading.measures_of(rows.table, ())
    return rows.keeping(np.any([rows.known(name) for name in names], axis=0)) if names and rows.repeats else rows


def doubt_unit(shaped: Reshaped, rows: Grouped, unit: str, stock: Sequence[str]) -> None:
    """`rows` are gathered by year alone."""
    if names_places(unit) or not (rows.repeats and columns.same_in_each(rows, stock)):
        return
    fault = f"Every value of “{unit}” has the same spawners, which would count more than once in one curve"
    if part_named(rows.table, unit) == "age":
        shaped.question = Question.offering(
            f"{fault}. It holds ages, not places.", Answer("unit", "", "There are no spatial units")
        )
    else:
        shaped.note(f"{fault}. If they are parts of one stock, give no spatial unit, and add up the rows of each year.")


def doubt_totals(shaped: Reshaped, pieces: Sequence[Grouped], year: str, spawners: Sequence[str]) -> None:
    """`spawners` are those that were added up."""
    parts = {part_named(piece.table, label) for piece in pieces for label in piece.apart}
    if "age" in parts and not roles.names_year_classes(year):
        shaped.note(f"Ages were brought together by “{year}”. They are one year class only if that is its year.")
    if spawners and parts & {"season", "month"}:
        shaped.note("The spawners of each year's surveys were added. If each counts the same fish, use only one.")

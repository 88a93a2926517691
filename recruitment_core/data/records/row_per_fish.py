"""Catches in which each row is one fish."""

import re
from functools import partial

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.indices.choosing import differs_within
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.effort_names import is_of_something_else, look_of
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.cells import is_missing, to_number
from recruitment_core.data.tables.names import in_full, words
from recruitment_core.data.tables.source import Cell

_MEASURES = ("length", "weight", "age", "year_class")
_OF_ONE_FISH = re.compile(r"(.* )?(id|tag|sex|mat|maturity|clip|gonad|mesh|panel|eff|girth|rwt)( .*)?")


def one_a_row(sheet: Sheet, tows: pd.Series) -> pd.Series:
    """A set's only row, if it says nothing of a fish, is there to show that the set was empty."""
    if "catch" not in sheet.recipe.columns and sheet.recipe.index != "strength":
        _ask_for_a_count(sheet, tows)
    measures = {
        name: role
        for role in _MEASURES
        for name in ([sheet.named[role]] if role in sheet.named else best_named(sheet.unused, role))
    }
    signs = measures or {name: "species" for role, name in sheet.named.items() if role == "species"}
    empty = ~tows.duplicated(keep=False).to_numpy() & bool(signs)
    for name, role in signs.items():
        cells = sheet.converter.cells(name)[empty]
        empty[empty] = cells.each(partial(_is_blank, zero_too=role != "age"), bool)
    sheet.notes.append(
        "No column counts the fish, so each row is one"
        + f", but for {wording.counted(int(empty.sum()), 'set')} with one row and no fish in it, taken as empty"
        * bool(empty.any())
        + "."
    )
    return pd.Series(~empty, sheet.rows, float)


def is_of_a_fish(name: str) -> bool:
    """Whether a column describes the fish of its row, and so does not count them."""
    return bool(_OF_ONE_FISH.fullmatch(words(name))) or any(best_named([name], role) for role in _MEASURES)


def _ask_for_a_count(sheet: Sheet, tows: pd.Series) -> None:
    """Any number that differs within a tow, and is no measure of a fish, may be the count."""
    table, one_each = sheet.table, tows.is_unique
    unknown = [
        name
        for name in sheet.unused
        if name in table.numeric
        and not (is_of_a_fish(name) or look_of(table, name) or is_of_something_else(name))
        and (one_each or differs_within(pd.Series(table.columns[name].codes), tows))
    ]
    if unknown or one_each:
        choose = f"Choose from {in_full(unknown, 'or')}." if unknown else "Add one, unless each row is one fish."
        raise Question.offering(
            f"Which column of {table.file_name} is the catch? {choose}",
            *(Answer("catch", name) for name in unknown),
            *[Answer("catch", "", "None: each row is one fish")] * (not (one_each and unknown)),
        )


def _is_blank(cell: Cell, *, zero_too: bool) -> bool:
    return is_missing(cell) or (zero_too and to_number(cell, "point") == 0)

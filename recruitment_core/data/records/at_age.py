"""Tell a file of catch at age from other tables."""

import re

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.records.age_layouts import Layout, layout_of
from recruitment_core.data.records.columns import best_named, likely_columns
from recruitment_core.data.tables.ages import age_columns, with_ages_on_top
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.reading import Reading, find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable
from recruitment_core.data.tables.vocabulary import ROLE_NAMES

_FEWEST_AGES, _MONTHS = 3, list(range(1, 13))
_OF_A_STOCK = re.compile("|".join([*ROLE_NAMES["stock"], *ROLE_NAMES["recruits"][:3]]))
_SUMS = re.compile(r"total( .*)?|sum|all( ages)?|n|column [a-z]+")


def at_age_layout(file: SourceFile, reading: Reading, *, loosely: bool = False) -> Layout | None:
    """A guess from the names alone. A table that also has spawners or predictors is one of year classes.

    Taken `loosely`, any two ages will do, whatever else stands beside them but spawners.
    """
    try:
        tables = find_tables(file, reading.header_row)
    except YearclassError as refusal:
        return "lowestoft" if "Lowestoft file" in str(refusal) else None
    sheet = (reading.sheet or "*").casefold().strip()
    tables = [one for one in tables if (not one.hidden if sheet == "*" else one.sheet.casefold().strip() == sheet)]
    if any(_OF_A_STOCK.fullmatch(words(name)) for table in tables for name in table.numeric):
        return None
    turned = list(map(with_ages_on_top, tables))
    guesses = map(_guess, turned)
    return next(filter(None, guesses), "wide" if loosely and any(map(_has_ages, turned)) else None)


def _has_ages(table: RawTable) -> bool:
    return len(set(age_columns(table).values())) > 1


def _guess(table: RawTable) -> Layout | None:
    named = {role: names[0] for role, names in likely_columns(table, find_kind("strength"), {}).items() if names}
    layout = layout_of(table, named) if named.keys() & {"year", "year_class"} else None
    if layout == "long":
        return layout if {"age", "catch"} <= named.keys() and len(table.columns[named["age"]].distinct) > 1 else None
    if layout != "wide":
        return layout
    columns = age_columns(table)
    others = [name for name in table.numeric if name not in (*columns, *named.values())]
    plain = all(_SUMS.fullmatch(words(name)) or best_named([name], "effort") for name in others)
    monthly = list(columns) == list(map(str, _MONTHS))
    called = all(not age.rest or re.search("age|yoy|cpue", name.lower()) for name, age in columns.items())
    return layout if plain and called and not monthly and len(set(columns.values())) >= _FEWEST_AGES else None

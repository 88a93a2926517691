"""Which column plays which role. Where two suit equally and it matters, the user is asked."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.choosing import EFFORTS
from recruitment_core.data.indices.kinds import Kind, find_kind
from recruitment_core.data.indices.roles import EXPANDED, ROLES
from recruitment_core.data.records.effort_names import counted
from recruitment_core.data.records.recipe import EVERY_SHEET, IndexRecipe
from recruitment_core.data.tables.ages import age_columns, with_ages_on_top
from recruitment_core.data.tables.calendar import calendar_parts, date_columns
from recruitment_core.data.tables.cells import as_text, is_missing, is_same, is_year, to_number
from recruitment_core.data.tables.measures import (
    Dimension,
    bare_name,
    convert,
    measure_called,
    measures_written,
    split_measure,
)
from recruitment_core.data.tables.names import folded, in_full, words
from recruitment_core.data.tables.numbers import years_in
from recruitment_core.data.tables.reading import choose_table, find_tables
from recruitment_core.data.tables.source import Cell, SourceFile
from recruitment_core.data.tables.table import RawTable

_PER_AREA = re.compile(r"\bper\b|/|cpue|\bcpe\b|\brate\b|density|(no|kg|n|g) ?ha\b| (hr|hour)\b", re.IGNORECASE)
_PER_GEAR = re.compile(r"(?!.*(night|day|hour|hr|24|lift|set)).*(per|/)[^a-z]*(km|m|ft|net|panel)\b.*")
_LEVEL = re.compile(
    r"(?:t|x|(?:water[ _.]?)?temp(?:erature)?|depth|wtr)?(?:[ _.]*(?:at|[cf])\b)?[ _.]*(\d+(?:\.\d+)?)[ _]?([a-z]*)"
    r"(?:[ _.]+(?:deg[ _]?|°)?[cf])?",
    re.IGNORECASE,
)
_DEEPEST = 1800
_ICES_LENGTH_CODES = {".": "mm", "0": "mm", "1": "cm", "2": "cm", "5": "cm"}
TIMES = "*"
"""Between the columns whose product is the effort."""

_SHARED = ({"year", "set_time"}, {"year", "lift_time"}, {"catch", "sample_count"})
"""Pairs of roles that one column may play. So may any two parts of the effort."""

_OF_FISH = ("tow", "length", "total_catch", "expansion", "stratum", "stratum_area")
_FIRST = ("year", "length", "total_catch", "catch")
"""These are settled before the rest, which depend on them."""


def records_table(file: SourceFile, recipe: IndexRecipe) -> RawTable:
    return records_tables(file, recipe)[0]


def records_tables(file: SourceFile, recipe: IndexRecipe) -> list[RawTable]:
    """One, unless catch at age has a sheet for each survey."""
    kind = find_kind(recipe.index)

    def fitness(table: RawTable) -> int:
        named = sum(table.match(name) is not None for name in recipe.columns.values() if name)
        return 3 * named + sum(map(bool, likely_columns(table, kind, {}).values()))

    tables = find_tables(file, recipe.header_row)
    tables = list(map(with_ages_on_top, tables)) if kind.layout == "ages" else tables
    others = [table for table in tables if table.sheet.casefold() != (recipe.tows_sheet or "\0").casefold()]
    if kind.layout == "ages" and recipe.sheet in (None, "", EVERY_SHEET):
        aged = [one for one in others if not one.hidden and (age_columns(one) or _best(kind, one.columns, "age"))]
        if len(aged) > 1 and not recipe.sheet:
            names = [table.sheet for table in aged]
            question = (
                f"{file.name} has ages on more than one sheet. Which is meant: {in_full(names, 'or')}? If each is a "
                f"survey of the same stock, say {EVERY_SHEET} for all."
            )
            raise Question(question, "sheet", EVERY_SHEET, [*names, EVERY_SHEET])
        if aged and recipe.sheet:
            return aged
        return [choose_table(others or tables, None, lambda table: 100 * (table in aged) + fitness(table))]
    return [choose_table(tables if recipe.sheet else others or tables, recipe.sheet, fitness)]


def likely_columns(
    table: RawTable, kind: Kind, given: Mapping[str, str], settings: Mapping[str, str] = {}
) -> dict[str, list[str]]:
    """For each role, the column that was `given`, or those that suit it equally. The site is found apart."""
    roles = [role for role in kind.roles if role != "site"]
    found = {
        role: [TIMES.join(map(table.find, factor_names(table, name, role)))] if name else []
        for role, name in given.items()
        if role in roles
    }
    if kind.layout == "ages":
        found = _beside_ages(table, kind, found)
    for role in sorted(roles, key=lambda role: _FIRST.index(role) if role in _FIRST else len(_FIRST)):
        if role not in found:
            others = (names for other, names in found.items() if len(names) == 1 and {role, other} not in _SHARED)
            taken = {one for (name,) in others for one in factor_names(table, name)}
            free = [name for name in table.columns if name not in taken and _may_be(table, name, role)]
            names = _best(kind, free, role) if _is_wanted(table, role, free, found) else []
            found[role] = _one_of_alike(table, kind, role, names, settings) if len(names) > 1 else names
    return {role: found[role] for role in roles}


def settled_columns(table: RawTable, recipe: IndexRecipe, *, elsewhere: Sequence[str] = ()) -> dict[str, str]:
    """The column of each role that has one. The roles in `elsewhere` need none here."""
    kind = find_kind(recipe.index)
    likely = likely_columns(table, kind, recipe.columns, recipe.settings)
    for role, names in likely.items():
        needed = role in kind.needs and role not in elsewhere and not (role == "catch" and likely["tow"])
        if len(names) > 1 or (needed and not names):
            free = names or [name for name in table.columns if [name] not in likely.values()] or table.columns
            if not names and ROLES[role].holds == "number":
                free = [name for name in free if name in table.numeric] or free
            raise Question(
                f"Which column of {table.file_name} is “{ROLES[role].word}”? Choose from {in_full(free, 'or')}.",
                role,
                "COLUMN",
                list(free),
            )
    named = {role: names[0] for role, names in likely.items() if names}
    for name in named.values():
        roles = {role for role in named if named[role] == name}
        if len(roles) > 1 and roles not in (*_SHARED, {"unit", "stratum"}) and not roles <= set(EFFORTS):
            raise YearclassError(f"The column {name!r} has two roles. Give each role its own column.")
    return named


def factor_names(table: RawTable, text: str, role: str = "effort") -> list[str]:
    """The columns of "A*B", unless one has that whole name. Only an effort is such a product."""
    if role != "effort" or text in table.columns:
        return [text]
    return [part.strip() for part in re.split(r"[*×]", text) if part.strip()] or [text]


def best_named(names: Iterable[str], role: str, patterns: Sequence[str] | None = None) -> list[str]:
    patterns = ROLES[role].names if patterns is None else patterns
    return next(filter(None, ([name for name in names if is_named(name, role, one)] for one in patterns)), [])


def _best(kind: Kind, names: Iterable[str], role: str) -> list[str]:
    return best_named(names, role, kind.names.get(role))


def _may_be(table: RawTable, name: str, role: str) -> bool:
    """An effort or a weight is a number, whatever a column of words or of codes is called."""
    if role not in (*EFFORTS, "catch_weight"):
        return True
    if role == "nights" and _PER_AREA.search(bare_name(name)):  # as in fish/net night
        return False
    is_blank = all(map(is_missing, table.columns[name].distinct))
    return (is_blank or name in table.numeric) and not may_be_code(table, name)


def _beside_ages(table: RawTable, kind: Kind, given: dict[str, list[str]]) -> dict[str, list[str]]:
    """With a column for each age, no other holds an age or a catch, and the years may stand under any name."""
    aged = [name for name in _best(kind, table.columns, "age") if not any(map(is_year, table.columns[name].distinct))]
    if given.get("age", aged) or not age_columns(table):
        return given
    found = {role: list[str]() for role in ("age", "catch", "se", "cv", "plus", *_OF_FISH)}
    if any(is_density(table, name) for name in given.get("catch") or age_columns(table)):
        found |= {role: [] for role in EFFORTS[1:]}
    if not any(best_named(table.columns, role) or role in given for role in ("year", "year_class")):
        found["year"] = [name for name, cells in table.columns.items() if all(map(is_year, cells.distinct))][:1]
    return found | {role: names for role, names in given.items() if role != "catch"}


def is_named(name: str, role: str, pattern: str) -> bool:
    spellings = [words(name), words(bare_name(name))]
    if dimension := ROLES[role].dimension:
        spellings.append(" ".join(split_measure(bare_name(name), dimension)[0]))
    return any(re.fullmatch(pattern, spelt) for spelt in spellings)


def measure_column(table: RawTable, name: str, dimension: Dimension) -> tuple[str, dict[Cell, str | None]] | None:
    """A column such as "Length unit" that gives each row's unit for `name`, with the unit that each cell means."""
    for other in table.columns:
        called = re.fullmatch(r"(?:(.*) )?(?:units?|uom)|(lngt) code", words(other))
        if not called or (subject := called[1] or called[2] or "") not in words(name):
            continue
        spelt = _ICES_LENGTH_CODES if called[2] else {}
        cells = table.columns[other].distinct
        meanings = {cell: measure_called(spelt.get(as_text(cell), as_text(cell)), dimension) for cell in cells}
        # A plain "Unit" may be another column's, or a place such as MI.
        own = subject or (
            not measures_written(name, table.measures.get(name, ""), dimension)[0]
            and all(cell == "" or (measure and cell not in ("MI", "IN")) for cell, measure in meanings.items())
        )
        if own and any(meanings.values()):
            return other, meanings
    return None


def is_species(wanted: str, cell: Cell) -> bool:
    return is_same(wanted, cell) or folded(wanted) == folded(as_text(cell))


def is_density(table: RawTable, name: str) -> bool:
    """Whether a catch's name says that it is per some effort, as do fish/ha, CPUE and catch_km2."""
    said = _PER_AREA.search(f"{name.replace('_', ' ')} {table.measure_of(name)}")
    return said is not None or split_measure(name, "area")[1] is not None


def is_weight(table: RawTable, name: str) -> bool:
    return bool(measures_written(name, table.measures.get(name, ""), "mass")[0] or best_named([name], "catch_weight"))


def may_be_code(table: RawTable, name: str) -> bool:
    """A bare "Area" of whole numbers is as likely to number places as to measure tows, and a "Net" of 1, 2, 3 nets."""
    if folded(name) not in ("area", "net") or table.measure_of(name):
        return False
    numbers = {to_number(cell, "point") or 0 for cell in table.columns[name].distinct if not is_missing(cell)}
    if any(number % 1 for number in numbers) or numbers <= {1}:
        return False
    return folded(name) == "area" or (len(numbers) > 2 and max(numbers) - min(numbers) < 2 * len(numbers))


def is_expanded(name: str) -> bool:
    return is_named(name, "catch", EXPANDED)


def depth_columns(table: RawTable) -> dict[str, float]:
    """In a table with a column for each depth, such as "5 m" or "Temp_20ft", those depths in m."""
    levels = {}
    for name in table.columns:
        level = _LEVEL.fullmatch(bare_name(name))
        if level and (
            measure := measure_called(level[2] or table.measure_of(name) or "m", "length") or ("" if level[2] else "m")
        ):
            levels[name] = float(convert(np.array([float(level[1])]), measure, "m")[0])
    by_day = table.row_word == "column"
    return levels if len(levels) > 1 and max(levels.values()) < _DEEPEST and not by_day and _has_dates(table) else {}


def _has_dates(table: RawTable) -> bool:
    return bool(date_columns(table)) or calendar_parts(table).keys() > {"year"}


def _is_wanted(table: RawTable, role: str, free: Sequence[str], found: Mapping[str, list[str]]) -> bool:
    """A catch that is a density, or is expanded already, must not be so twice."""
    catches = found.get("catch", [])
    if role in EFFORTS:
        whole = (
            "age" in found
            and role != "effort"
            and any(re.search("effort|swept|night|day", words(name)) for name in found.get("effort", ()))
        )
        # A catch per km may still be to divide by the nights.
        per = [f"{name} {table.measure_of(name)}".lower() for name in catches if is_density(table, name)]
        return not whole and all(role == "nights" and "age" not in found and _PER_GEAR.fullmatch(one) for one in per)
    if role in ("stratum", "stratum_area") and "age" in found:
        return bool(found["tow"] or not found["age"])
    if role in ("sample_count", "sample_weight"):
        return bool(found.get("catch_weight"))
    if role == "catch_weight":
        return bool(catches) and not any(is_weight(table, name) or is_density(table, name) for name in catches)
    if role == "temperature":
        return not depth_columns(table)
    if role == "expansion":
        return not any(map(is_expanded, catches)) and not best_named(catches, "total_catch")
    if role == "total_catch":
        totals = best_named(free, role)
        counts = catches or best_named([name for name in free if name not in totals], "catch")
        weighed = any(measures_written(name, table.measures.get(name, ""), "mass")[0] for name in (*totals, *counts))
        return bool(found["length"] and counts and not weighed and not any(map(is_expanded, counts)))
    return True


def _one_of_alike(table: RawTable, kind: Kind, role: str, names: list[str], settings: Mapping[str, str]) -> list[str]:
    """One of several columns, where the choice changes nothing."""
    columns = [table.columns[name] for name in names]
    if role == "species":
        return [max(names, key=lambda name: _names_species(table, name, settings.get("only_species", "")))]
    whole = [name for name in names if counted(name)]
    if role == "nights" and len(whole) == 1 and not best_named(table.columns, "net"):
        return whole  # net-nights hold the nights
    alike = (
        role in ("tow", "catch_weight")  # the others still tell tows apart, and any weight shows that fish were caught
        or (role == "length" and role not in kind.needs and not {"min_length", "max_length"} & settings.keys())
        or (role == "year" and all(years_in(cells) == years_in(columns[0]) for cells in columns[1:]))
        or all(cells == columns[0] for cells in columns[1:])
    )
    return names[:1] if alike else names


def _names_species(table: RawTable, name: str, wanted: str) -> tuple[bool, ...]:
    """Of a code and a name, the one meant is that which holds the species asked for, or else the plainer."""
    cells = table.columns[name].distinct
    holds = bool(wanted) and any(is_species(wanted, cell) for cell in cells)
    return holds, len(cells) > 1, name not in table.numeric, "common" in words(name)

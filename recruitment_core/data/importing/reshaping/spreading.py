"""A long table, which names its series in one column and has all their values in another."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.importing import roles
from recruitment_core.data.importing.reshaping.grouped import Grouped, alike
from recruitment_core.data.importing.reshaping.labels import (
    describes_another,
    is_label,
    names_places,
    part_named,
    values_of,
)
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.names import folded, in_full, without_measure, words
from recruitment_core.data.tables.source import MOST_COLUMNS
from recruitment_core.data.tables.table import RawTable, Worked
from recruitment_core.data.tables.vocabulary import ROLE_NAMES

_OF_NAMES = re.compile(r"(metric|variable|var|parameter|param|indicator|quantity|measure)( name)?")
_OF_VALUES = re.compile(r"values?|val|estimates?|est|result|mean|median")
_SURELY_FISH = re.compile(r"recruits|recruitment|ssb|spawners")
_OF_MEASURES = re.compile(r"(.* )?(units?|uom)( of measure\w*)?")


def measures_of(table: RawTable, keys: Sequence[str | None]) -> list[str]:
    """The columns of numbers that are no labels, errors or bounds."""
    free = (name for name in table.numeric if name not in keys)
    return [name for name in free if not (is_label(table, name) or describes_another(table, name))]


def column_of_names(table: RawTable, keys: Sequence[str | None]) -> str | None:
    """The one that names the series, where the layout leaves no doubt: by its own name, or by naming the fish."""
    measures = measures_of(table, keys)
    if len(measures) != 1 and not any(_OF_VALUES.fullmatch(words(name)) for name in measures):
        return None
    if any(_names_fish(name, role, 2) for name in table.numeric for role in ("recruits", "stock")):
        return None
    texts = (name for name in table.columns if name not in (*keys, *table.numeric) and not part_named(table, name))
    texts = (name for name in texts if not names_places(name))
    names = {name: values_of(table, name) for name in texts if 1 < len(table.columns[name].distinct) <= MOST_COLUMNS}

    def sureness(name: str) -> tuple[bool, bool, bool]:
        both = all(any(_names_fish(value, role, None) for value in names[name]) for role in ("recruits", "stock"))
        return (
            _OF_NAMES.fullmatch(words(name)) is not None,
            both,
            any(map(_SURELY_FISH.fullmatch, map(words, names[name]))),
        )

    best = max(names, key=sureness, default=None)
    return best if best and any(sureness(best)) else None


def spread(rows: Grouped, column: str, named: Sequence[str]) -> tuple[list[Grouped], list[str]]:
    """The rows of each name, and then all of them for the columns that belong to the year. Also the columns of values.

    Errors and bounds go with their name, as in "SSB lower". `named` are the columns that the user has given a role.
    """
    table, codes = rows.table, alike(rows.table, column)
    if len(blank := np.flatnonzero(table.columns[column].each(lambda cell: cell == "", bool))):
        raise YearclassError(f"{column}, {table.place(blank)}: there is no name to make a column of. Give one.")
    if codes.max() >= MOST_COLUMNS:
        raise YearclassError(f"“{column}” has over {MOST_COLUMNS} names, which is too many columns. Keep fewer rows.")
    free = [name for name in rows.gives if name != column]
    measures = [name for name in measures_of(table, ()) if name in free and name not in rows.labels]
    if not measures:
        raise YearclassError(f"{table.file_name} has no column of values to go with the names in “{column}”. Add one.")
    values = [name for name in measures if rows.differing(name).any()]
    values = values or [name for name in measures if _OF_VALUES.fullmatch(words(name))] or measures[-1:]
    main = values if len(values) == 1 else [name for name in values if _OF_VALUES.fullmatch(words(name))][:1]
    moved = [*values, *(name for name in free if name in table.numeric and describes_another(table, name))]
    units = next((name for name in free if name not in (*named, *table.numeric) and _gives_measures(rows, name)), None)
    shared = [name for name in free if name not in (*moved, units) and not rows.differing(name).any()]

    pieces, taken = [], {*table.columns} - {*moved}
    for code in range(codes.max() + 1):
        piece = rows.keeping(codes == code)
        label = " ".join(as_text(piece.table.columns[column][0]).split())
        label = f"{without_measure(column)} {label}" if column in table.numeric else label
        names = {
            old: label if old in main and label not in taken else f"{label} {old}"
            for old in moved
            if old in main or piece.known(old).any()
        }
        pieces.append(replace(piece, table=_renamed(piece.table, names, values, units), gives=list(names.values())))
    return [*pieces, replace(rows, gives=shared)], [*moved, *filter(None, [units])]


def account(column: str, pieces: Sequence[Grouped]) -> str:
    made = wording.listed((f"“{name}”" for piece in pieces for name in piece.gives), most=8)
    return f"Made a column of each name in “{column}”: {made}."


def _names_fish(name: str, role: str, tiers: int | None) -> bool:
    return any(re.fullmatch(pattern, words(name)) for pattern in ROLE_NAMES[role][:tiers])


def _gives_measures(rows: Grouped, name: str) -> bool:
    """A column called Unit that is the same for every series is more likely to name the place."""
    is_place = roles.is_plainly("unit", name) and not rows.differing(name).any()
    return _OF_MEASURES.fullmatch(words(name)) is not None and not is_place


def _renamed(table: RawTable, names: dict[str, str], values: Sequence[str], units: str | None) -> RawTable:
    stated = list({folded(text) or text: text for text in values_of(table, units)}.values()) if units else []
    measures, worked = {}, {}
    for old, new in names.items():
        measures[new] = "".join(stated[:1] if old in values else ()) or table.measure_of(old)
        if len(stated) > 1:
            fault = f"“{new}” is in {in_full(stated)}, by “{units}”. Convert it to one unit, or keep the rows of one."
            worked[new] = Worked(fault=YearclassError(fault))
    columns = {names.get(old, old): cells for old, cells in table.columns.items()}
    blocks = {names.get(old, old): block for old, block in table.blocks.items()}
    measures = table.measures | {name: measure for name, measure in measures.items() if measure}
    return replace(table, columns=columns, blocks=blocks, measures=measures, worked=worked)

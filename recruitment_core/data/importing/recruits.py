"""Which columns of a table give the recruits, where their names alone would mislead."""

import re
from collections.abc import Sequence

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.importing import per_spawner, roles, stocks
from recruitment_core.data.importing.arithmetic import addends
from recruitment_core.data.tables.cells import is_missing
from recruitment_core.data.tables.names import in_full, likeliest
from recruitment_core.data.tables.table import RawTable


def candidates(table: RawTable, stock: Sequence[str], taken: Sequence[str | None]) -> list[str]:
    """Beside spawners, a total goes before its parts, and the recruits before any column that was divided by those."""
    found = roles.candidates(table, "recruits", taken)
    if not stock:
        return found
    free = [name for name in table.numeric if name not in taken]
    if len(found) > 1:
        # In calendar years, a total of the ages is the catch of many year classes.
        by_class = any(map(roles.names_year_classes, filter(None, taken)))
        found = _total(table, found, free if by_class else found, taken) or found
    ratios = [name for name in free if per_spawner.is_named(table, name, of_recruits=True)]
    found = found or [name for name in ratios if not roles.is_logged(name)] or ratios
    return list(dict.fromkeys((per_spawner.numerator(table, name, stock) or [name])[0] for name in found))


def question(table: RawTable, year: str | None, stock: Sequence[str], taken: Sequence[str | None]) -> Question:
    """For a table in which no one column is surely the recruits."""
    if which := stocks.which(table, taken):
        return which
    found, free = candidates(table, stock, taken), [name for name in table.numeric if name not in taken]
    if (
        not found
        and stock
        and (own := stocks.stocks_of(table).get(stock[0]))
        and not roles.possible_counts(table, free)
    ):
        return Question(
            f"{table.file_name} has no recruits of {own}, and another stock's cannot stand in.", "stock", "COLUMN"
        )
    counts = found or roles.possible_counts(table, free)
    ratios = [name for name in free if per_spawner.is_named(table, name)]
    if not (stock or found) and (
        named := [one for one in ratios if per_spawner.is_named(table, one, of_recruits=True)]
    ):
        message = f"“{named[0]}” is per spawner, so it is not the recruits. Which column holds the spawners?"
        return Question(message, "stock", likeliest(counts), counts)
    if stock and len(counts) > 1:
        counts = _total(table, counts, counts, taken) or counts
    if stock and len(counts) > 1 and _are_ages_of_a_brood(table, year, counts):
        return Question.offering(
            f"{table.file_name} has several ages and no total. If the same fish were counted again at each age, name "
            "one column as the recruits.",
            Answer("recruits", "+".join(counts), "Add them up: each fish was counted once, as returns are"),
        )
    if found:
        return roles.which_column(table, "recruits", [*dict.fromkeys([*found, *_total(table, found, free, taken)])])
    counts = counts or (ratios if stock else [])
    listed = f"Choose from {in_full(counts, 'or')}." if counts else "None of the others looks like a count of fish."
    message = f"No column of {table.file_name} is named as the recruits. {listed}"
    return Question(message, "recruits", likeliest(counts), counts)


def undivided(table: RawTable, name: str, stock: Sequence[str], lag: int, notes: list[str]) -> str:
    """The column that was divided by the spawners to give the one that was named, or else that one."""
    if (found := per_spawner.numerator(table, name, stock)) is None:
        return name
    later = f" of {wording.counted(found[1], 'year')} later" if found[1] else ""
    fact = f"“{name}” is “{found[0]}”{later} divided by the spawners"
    if found[1] != lag and found[1]:
        raise Question.offering(f"{fact}.", Answer("lag", str(found[1]), "Each row is a calendar year"))
    notes.append(f"{fact}, so the recruits were taken from “{found[0]}”.")
    return found[0]


def _total(table: RawTable, parts: Sequence[str], among: Sequence[str], taken: Sequence[str | None]) -> list[str]:
    """The column, if there is one, that is the sum of the other `parts`."""
    if len({re.sub(r"\d+", "", name) for name in parts}) == 1 < len(parts):  # one age is no total of the others
        among = [name for name in among if name not in parts]
    return [name for name in among if set(parts) <= {name, *addends(table, name, taken)}][:1]


def _are_ages_of_a_brood(table: RawTable, year: str | None, names: Sequence[str]) -> bool:
    """Their names differ only in numbers, and the rows are year classes or end before the oldest have returned."""
    alike = len({re.sub(r"[\d.+]+", "", name) for name in names}) == 1
    unreturned = len({is_missing(table.columns[name][-1]) for name in names}) > 1
    return alike and year is not None and (unreturned or roles.names_year_classes(year))

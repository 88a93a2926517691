"""Which columns of a table give the recruits, where their names alone would mislead."""

from collections.abc import Sequence

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.importing import per_spawner, roles, stocks
from recruitment_core.data.importing.arithmetic import addends
from recruitment_core.data.tables.names import in_full, likeliest, words
from recruitment_core.data.tables.table import RawTable
from recruitment_core.data.tables.vocabulary import age_in


def candidates(table: RawTable, stock: Sequence[str], taken: Sequence[str | None]) -> list[str]:
    """Beside spawners, a total goes before its parts, and the recruits before any column that was divided by those."""
    found = roles.candidates(table, "recruits", taken)
    if not stock:
        return found
    free = [name for name in table.numeric if name not in taken]
    if len(found) > 1:
        found = [name for name in free if set(found) <= {name, *addends(table, name, taken)}][:1] or found
    ratios = [name for name in free if per_spawner.is_named(table, name, of_recruits=True)]
    found = found or [name for name in ratios if not roles.is_logged(name)] or ratios
    return list(dict.fromkeys((per_spawner.numerator(table, name, stock) or [name])[0] for name in found))


def question(table: RawTable, year: str | None, stock: Sequence[str], taken: Sequence[str | None]) -> Question:
    """For a table in which no one column is surely the recruits."""
    if which := stocks.which(table, taken):
        return which
    found = candidates(table, stock, taken)
    ages = {age_in(words(name)) for name in found}
    if year and stock and roles.names_year_classes(year) and len(ages - {None}) == len(found) > 1:
        answers = [Answer("recruits", "+".join(found), "Their sum, if each fish is counted once, as returns are")]
        answers += [Answer("recruits", name, f"{name} alone, if the same fish are counted yearly") for name in found]
        return Question.offering(f"{table.file_name} has several ages and no total. Which are the recruits?", *answers)
    if found:
        return roles.which_column(table, "recruits", found)
    free = [name for name in table.numeric if name not in taken]
    counts = roles.possible_counts(table, free)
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

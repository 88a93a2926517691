"""A table with the spawners and recruits of several stocks side by side, which must never be paired across them."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.importing.roles import candidates, possible_counts
from recruitment_core.data.tables.names import all_words, words
from recruitment_core.data.tables.table import RawTable
from recruitment_core.data.tables.vocabulary import ROLE_NAMES

# These tell apart the counts of one stock, whose spring spawners may well go with its fall recruits.
_NO_STOCK = re.compile(
    r"spring|summer|fall|autumn|winter|wild|natural|hatchery|stocked|total|(fe)?males?|obs\w*|est\w*|mean|median"
    r"|trawl|gill|net|gillnet|seine|survey|model|index|numbers?|biomass|k?t|kg|lbs?|tonnes|thousands|millions"
)


def stocks_of(table: RawTable) -> dict[str, str]:
    """Each column's stock, where there are several: as the provider says, or the words in which both the recruits'
    columns and the spawners' differ."""
    if len({*table.stocks.values()} - {""}) > 1:
        return {name: stock for name, stock in table.stocks.items() if stock}
    recruits, spawners = _columns(table, "recruits"), _columns(table, "stock")
    for spell in (words, all_words):
        # Two columns of one role differ in a word that a column of the other has.
        shared = {
            pair
            for own, others in ((recruits, spawners), (spawners, recruits))
            for pair in _differences(own, spell)
            if pair in _differences(others, spell) or (len(others) == 1 and _names_one(pair, _parts(others[0], spell)))
        }
        labels = sorted({label for pair in shared for label in pair}, key=lambda label: (len(label), label))
        if labels:
            return {
                name: " ".join(word.title() if word.isalpha() else word.upper() for word in label)
                for name in table.columns
                for label in labels
                if set(label) <= set(_parts(name, spell))
            }
    return {}


def of_other_stocks(table: RawTable, chosen: Sequence[str | None]) -> list[str]:
    """The columns that cannot go with those `chosen`."""
    stocks = stocks_of(table)
    own = {stocks[name] for name in chosen if name in stocks}
    return [name for name, stock in stocks.items() if own and stock not in own]


def which(table: RawTable, taken: Sequence[str | None]) -> Question | None:
    """Which stock is meant, unless a column that is `taken` says. The recruits settle it, and the spawners follow."""
    stocks = stocks_of(table)
    if not stocks or not stocks.keys().isdisjoint(taken):
        return None
    answers = [
        Answer("recruits", name, stock)
        for stock in dict.fromkeys(stocks.values())
        for name in _columns(table, "recruits", [*taken, *(one for one in table.columns if stocks.get(one) != stock)])
    ]
    names = wording.listed(dict.fromkeys(stocks.values()))
    message = f"{table.file_name} holds more than one stock: {names}. Which is meant?"
    return Question.offering(message, *answers) if answers else None


def mixed_pair(table: RawTable, recruits: str, stock: Sequence[str]) -> Question | None:
    """The refusal of recruits of one stock with spawners that are all of others."""
    stocks = stocks_of(table)
    if not (stock and {recruits, *stock} <= stocks.keys()) or stocks[recruits] in map(stocks.get, stock):
        return None
    answers = [
        Answer(role, name, f"{stocks[kept]} alone")
        for role, kept in (("stock", recruits), ("recruits", stock[0]))[: 1 + (len(stock) == 1)]
        for name in _columns(table, role, [kept, *of_other_stocks(table, [kept])])
    ]
    message = (
        f"The recruits in “{recruits}” are of {stocks[recruits]}, and the spawners in “{stock[0]}” of "
        f"{stocks[stock[0]]}. Take both from one stock."
    )
    return Question.offering(message, *answers) if answers else Question(message, "stock", "COLUMN")


def _columns(table: RawTable, role: str, taken: Sequence[str | None] = ()) -> list[str]:
    """The candidates for a role, or else those that would be one without a stock's name, as R_north would."""

    def holds_role(name: str) -> bool:
        parts = words(name).split()
        cut = (" ".join(side) for at in range(1, len(parts)) for side in (parts[:at], parts[at:]))
        return any(re.fullmatch(pattern, rest) for rest in cut for pattern in ROLE_NAMES[role])

    free = [name for name in table.numeric if name not in taken]
    return candidates(table, role, taken) or possible_counts(table, list(filter(holds_role, free)))


def _differences(names: Sequence[str], spell: Callable[[str], str]) -> set[frozenset[tuple[str, ...]]]:
    """For each two names, the words that only the one has and those that only the other has."""
    found = set()
    for one, other in combinations([_parts(name, spell) for name in names], 2):
        pair = [tuple(word for word in own if word not in rest) for own, rest in ((one, other), (other, one))]
        if all(pair):
            found.add(frozenset(pair))
    return found


def _names_one(pair: frozenset[tuple[str, ...]], parts: Sequence[str]) -> bool:
    """Whether a name has just one of two labels, neither of which is a word for recruits or spawners."""
    patterns = (*ROLE_NAMES["recruits"], *ROLE_NAMES["stock"])
    is_plain = not any(re.fullmatch(pattern, word) for label in pair for word in label for pattern in patterns)
    return is_plain and sum(set(label) <= set(parts) for label in pair) == 1


def _parts(name: str, spell: Callable[[str], str]) -> list[str]:
    return [word for word in re.sub(r"\bage ?\d+", "", spell(name)).split() if not _NO_STOCK.fullmatch(word)]

"""The short account of how a file was read, which goes with every result from it."""

from collections.abc import Mapping, Sequence
from typing import Self

from recruitment_core.common import wording
from recruitment_core.data.tables.names import in_full, measure_in
from recruitment_core.data.tables.table import RawTable

_MOST_NAMED = 4


class Account(str):
    """A paragraph. For a list, `head` is its first sentence and `lines` are the rest."""

    head: str
    lines: tuple[str, ...]

    def __new__(cls, head: str, roles: Sequence[str] = (), rest: Sequence[str] = ()) -> Self:
        account = super().__new__(cls, " ".join([head, *[f"Took {'; '.join(roles)}."] * bool(roles), *rest]))
        account.head, account.lines = head, (*roles, *rest)
        return account


def as_list(account: str) -> tuple[str, tuple[str, ...]]:
    """Its head and its lines. Plain text has only a head."""
    return (account.head, account.lines) if isinstance(account, Account) else (account, ())


def account_of(
    table: RawTable,
    holds: str,
    took: Mapping[str, Sequence[str]],
    measures: Mapping[str, str] = {},
    dropped: Mapping[str, int] = {},
    more: Sequence[str] = (),
) -> Account:
    """`holds` is as in "4 tows". `took` gives each role's columns and `measures` a remark on some of the roles.

    `dropped` counts rows by the reason, as in "with no catch". `more` are sentences on what was done with the rows.
    """
    word, sheet = table.row_word, f", sheet “{table.sheet}”" if table.sheet else ""
    roles = [
        f"{role} from {_several(names)}"
        + (f" ({measures[role]})" if measures.get(role) not in (None, "", measure_in(names[0])) else "")
        for role, names in took.items()
        if names
    ]
    unused = unused_columns(table, took)
    reasons = [
        f"{wording.counted(count, word)} {reason}"
        for reason, count in {"of notes or totals": table.skipped, **dropped}.items()
        if count
    ]
    return Account(
        f"Read {table.file_name}{sheet}: {wording.counted(len(table.row_numbers), word)}{holds and ', '}{holds}.",
        roles,
        [
            *more,
            f"Not used: {in_full(unused)}." if unused else "Every column was used.",
            f"Dropped {wording.listed(reasons)}." if reasons else f"No {word} was dropped.",
        ],
    )


def unused_columns(table: RawTable, took: Mapping[str, Sequence[str]]) -> list[str]:
    return [name for name in table.columns if not any(name in names for names in took.values())]


def _several(names: Sequence[str]) -> str:
    return in_full(names) if len(names) <= _MOST_NAMED else f"“{names[0]}” to “{names[-1]}”"

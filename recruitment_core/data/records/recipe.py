"""How a file of records is to be read, and what reading it gives."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd
from pydantic import Field

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.cells import quoted
from recruitment_core.data.tables.dates import DateOrder
from recruitment_core.data.tables.reading import Reading, parse_read_as

Occasion = Literal["first", "newer", "stored"]
"""A series' first file, one that adds to it, or one that was read before and that nobody is there to answer for."""

EVERY_SHEET = "*"
"""In place of a sheet's name, for catch at age that has a sheet for each survey."""

SEXES = {
    **dict.fromkeys(("f", "female", "♀"), "F"),
    **dict.fromkeys(("m", "male", "♂"), "M"),
    **dict.fromkeys(("u", "unk", "unsexed", "undetermined", "indeterminate", "i", "imm", "immature"), "U"),
    **dict.fromkeys(("j", "juv", "juvenile"), "U"),
}


class IndexRecipe(Reading):
    """How a file becomes an index. `columns` names the column for each role: "" for none, and absent for a guess.

    `settings` holds the text of those that differ from the papers'. By a column's name, `unit_of` gives its unit and
    `where` the values of the rows to use, with commas between. `sexes` says which of F, M and U a code means.
    `tows_sheet` is the sheet of the list of all tows.
    """

    index: str
    columns: dict[str, str] = Field(default_factory=dict)
    settings: dict[str, str] = Field(default_factory=dict)
    dates: DateOrder | None = None
    unit_of: dict[str, str] = Field(default_factory=dict)
    where: dict[str, str] = Field(default_factory=dict)
    sexes: dict[str, str] = Field(default_factory=dict)
    tows_sheet: str | None = None


@dataclass(frozen=True, eq=False)
class Records:
    """`rows` has a column for each role, and is indexed by the file's row numbers. `measure` is the values' own.

    `doubts` are the notes that say a value may be wrong. `empty_years` are known only from the list of tows.
    `species` is the one that was read, where a column names it. For catch at age, `rows` is the long table of counts,
    and `found` holds them before their gears, zeros and plus groups are settled, which takes every file.
    `working` takes one real tow from its cells to its rate. `alike` has any effort that was left out, since it is the
    same in every tow of this file. `read_as` is what to store of those answers.
    """

    file_name: str
    rows: pd.DataFrame
    columns: dict[str, str]
    sheet: str
    measure: str
    account: tuple[str, ...]
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    empty_years: frozenset[float]
    species: str
    found: pd.DataFrame | None = None
    working: str = ""
    alike: Mapping[str, float] = field(default_factory=dict)
    read_as: dict[str, float | None] = field(default_factory=dict)


def parse_answers(read_as: Iterable[str], unit_of: Iterable[str], where: Iterable[str]) -> dict[str, Any]:
    """A recipe's fields from answers such as "1=M", "Length=cm" and "Survey=spring,fall"."""
    sexes, others = {}, []
    for answer in read_as:
        code, _, meaning = (part.strip() for part in answer.rpartition("="))
        if code and meaning.casefold() in SEXES:
            sexes[code] = SEXES[meaning.casefold()]
        else:
            others.append(answer)
    measures = dict(_pairs(unit_of, "its unit, as in Length=cm"))
    return {"read_as": parse_read_as(others), "sexes": sexes, "unit_of": measures, "where": parse_where(where)}


def parse_where(answers: Iterable[str]) -> dict[str, str]:
    filters: dict[str, str] = {}
    for column, values in _pairs(answers, "the values to keep, as in Survey=spring,fall"):
        filters[column] = f"{filters[column]},{values}" if column in filters else values
    return filters


def _pairs(answers: Iterable[str], what: str) -> Iterable[tuple[str, str]]:
    for answer in filter(str.strip, answers):
        column, equals, value = (part.strip() for part in answer.partition("="))
        if not (column and equals):
            raise YearclassError(f"{quoted(answer)} cannot be used. Write a column's name, =, then {what}.")
        yield column, value

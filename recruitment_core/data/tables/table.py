"""A table as found in a file: named columns of cells that are not yet numbers."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Literal

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Mask
from recruitment_core.data.tables.cells import kind
from recruitment_core.data.tables.coded import Cells, Codes
from recruitment_core.data.tables.names import folded, measure_in, without_measure, words
from recruitment_core.data.tables.source import Cell

RowWord = Literal["row", "column"]

_CELLS_SAMPLED = 300
_CUT_NAME = 100  # a stored recipe may hold a longer name cut to this


@dataclass(frozen=True)
class Worked:
    """Of a column that reshaping worked out: the notes on reading its parts, or the fault that stopped it."""

    notes: tuple[str, ...] = ()
    fault: YearclassError | None = None


@dataclass(frozen=True, eq=False)
class RawTable:
    """`measures` holds the units written under a column's name. `row_numbers` are the ones that the user sees, and
    count columns where the years ran across the sheet. `blocks` counts the blank columns to the left of each.
    `about` holds a provider's descriptions of its columns, and `stocks` the stock of each.
    `skipped` counts the rows of notes and totals.
    `begins` is the row of its names, where it is one of several tables stacked in a file or sheet.
    Once reshaped, `own_rows` has the rows that each column came from. The `worked` columns are numbers already."""

    file_name: str
    sheet: str
    columns: Mapping[str, Cells]
    measures: dict[str, str]
    row_numbers: Codes
    blocks: dict[str, int]
    row_word: RowWord = "row"
    delimiter: str = ""
    hidden: bool = False
    notes: tuple[str, ...] = ()
    about: dict[str, str] = field(default_factory=dict)
    stocks: dict[str, str] = field(default_factory=dict)
    skipped: int = 0
    provider: str = ""
    begins: int | None = None
    own_rows: dict[str, Codes] = field(default_factory=dict)
    worked: dict[str, Worked] = field(default_factory=dict)

    @cached_property
    def numeric(self) -> list[str]:
        """The columns that hold at least as many numbers as words."""
        return [name for name, cells in self.columns.items() if mostly_numbers(self._bare(name, sample_of(cells)))]

    def _bare(self, name: str, cells: Cells) -> Iterable[Cell]:
        """Without the column's own unit, as in 120 mm."""
        measure = self.measure_of(name)
        return (cell.removesuffix(measure).rstrip() or cell if isinstance(cell, str) else cell for cell in cells)

    def match(self, wanted: str) -> str | None:
        """The one column with this name, forgiving case, spaces, punctuation and a unit in brackets."""
        if wanted in self.columns:
            return wanted
        if self.stocks and (lettered := re.fullmatch(r"(.+) \(column ([A-Z]+)\)", wanted.strip(), re.IGNORECASE)):
            # Stored recipes tell such columns apart by their letters.
            place = reduce(lambda sum_, letter: 26 * sum_ + ord(letter) - 64, lettered[2].upper(), 0) - 1
            there = (name for i, name in enumerate(self.columns) if i + self.blocks[name] == place)
            return next((name for name in there if words(name) == words(lettered[1])), None)
        for simplify in (
            str.casefold,
            folded,
            lambda name: folded(without_measure(name)),
            lambda name: name[:_CUT_NAME],
        ):
            found = [name for name in self.columns if simplify(name) == simplify(wanted.strip()) != ""]
            if len(found) == 1:
                return found[0]
        return None

    def find(self, wanted: str) -> str:
        name = self.match(wanted)
        if name is None:
            raise YearclassError(f"{self.file_name} has no column {wanted!r}. " + wording.choices(wanted, self.columns))
        return name

    def find_sum(self, wanted: str) -> list[str]:
        """The columns of "A+B", unless one column has that whole name, as "age5+" might."""
        parts = [self.match(part) for part in wanted.split("+")]
        if wanted not in self.columns and all(parts):
            return list(filter(None, parts))
        return [self.find(wanted)]

    def measure_of(self, name: str) -> str:
        return self.measures.get(name) or ("" if name in self.stocks else measure_in(name))

    def keeping(self, rows: Mask) -> "RawTable":
        columns = {name: cells[rows] for name, cells in self.columns.items()}
        own_rows = {name: numbers[rows] for name, numbers in self.own_rows.items()}
        return replace(self, columns=columns, row_numbers=self.row_numbers[rows], own_rows=own_rows)

    def with_column(self, name: str, cells: Cells) -> "RawTable":
        return replace(self, columns={**self.columns, name: cells})

    def is_withheld(self, name: str) -> bool:
        """Whether reshaping could not work the column out."""
        return name in self.worked and self.worked[name].fault is not None

    def rows_of(self, name: str) -> Codes:
        return self.own_rows.get(name, self.row_numbers)

    def place(self, positions: Iterable[int], name: str = "") -> str:
        """As in "rows 4–6 and 9", from positions in the columns, or in the one of this `name`."""
        return numbered(self.row_word, self.rows_of(name)[list(positions)].tolist())


def numbered(word: str, numbers: Sequence[int]) -> str:
    return f"{word}{'s' if len(set(numbers)) > 1 else ''} {wording.spans(numbers)}"


def sample_of(cells: Cells) -> Cells:
    return cells[:: len(cells) // _CELLS_SAMPLED + 1]


def mostly_numbers(cells: Iterable[Cell]) -> bool:
    counts = Counter(map(kind, cells))
    return counts["number"] >= max(counts["text"], 1)

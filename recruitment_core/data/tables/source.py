"""A user's file, its cells, and the limits on both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from recruitment_core.common.errors import YearclassError

MOST_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 500 * 2**20
MOST_ROWS = 1_000_000
MOST_COLUMNS = 500
MOST_CELLS = 50_000_000

Cell = str | float
"""Trimmed text, which is empty for a blank cell, or a number that a workbook held as one."""

Row = Sequence[Cell]


@dataclass(frozen=True)
class SourceFile:
    """`name` is only ever shown. It never becomes a path."""

    name: str
    content: bytes = field(repr=False)

    def __post_init__(self) -> None:
        last_part = re.split(r"[/\\]", self.name)[-1]
        object.__setattr__(self, "name", "".join(filter(str.isprintable, last_part))[-120:] or "table")
        if len(self.content) > MOST_BYTES:
            raise too_large(self.name)

    @classmethod
    def read(cls, path: Path) -> "SourceFile":
        try:
            with path.open("rb") as stream:
                return cls(path.name, stream.read(MOST_BYTES + 1))
        except OSError as error:
            cause = "it is a folder" if path.is_dir() else (error.strerror or str(error)).lower()
            raise YearclassError(f"Cannot read {path}: {cause}. Check the file's name and folder.") from error


@dataclass(frozen=True, eq=False)
class CellGrid:
    """The rows of one sheet that are not blank, with the numbers that the user sees beside them.

    In a provider's own layout, the names are known to be in the first row, and `measures`, `about` and `stocks` go
    with them. `provider` names such a layout where a reader must know it. A `stacked` grid is one table of several.
    """

    rows: Sequence[Row]
    row_numbers: Sequence[int]
    sheet: str = ""
    hidden: bool = False
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    tidy: bool = False
    measures: Sequence[Cell] = ()
    about: Sequence[Cell] = ()
    stocks: Sequence[Cell] = ()
    skipped: int = 0
    provider: str = ""
    stacked: bool = False


def too_large(name: str) -> YearclassError:
    return YearclassError(
        f"{name} is larger than the limit of {MOST_BYTES // 2**20} MB. Save only the table of years, in a new file."
    )


def check_shape(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS + 1:  # and a header
        excess = f"more than the limit of {MOST_ROWS:,} rows"
    elif columns > MOST_COLUMNS:
        excess = f"more than the limit of {MOST_COLUMNS} columns"
    elif rows * columns > MOST_CELLS:
        excess = f"cells spread over {rows:,} rows and {columns} columns, past the limit of {MOST_CELLS:,} cells"
    else:
        return
    raise YearclassError(f"{name} has {excess}. Save only the table of years, in a new file.")

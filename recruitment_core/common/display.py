"""How results show themselves in a terminal and in a notebook: a heading, and the table of `summary()`."""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import ClassVar, TypeVar

import pandas as pd

from recruitment_core.common import wording

Item = TypeVar("Item")

_WIDTH, _MOST_ROWS = 120, 10
_CELL_WIDTHS = 45, 28, 16


class Summarised(ABC):
    """A dataclass must say `repr=False`, or it writes a `__repr__` of its own over this one.

    The text is rounded and cut short, so it must never serve as a key or a digest.
    """

    @abstractmethod
    def summary(self) -> pd.DataFrame:
        """The headline numbers, unrounded. They must need no further fit."""

    @abstractmethod
    def _heading(self) -> Sequence[str]:
        """What this is and of which stock, and then whatever a reader needs so that no number misleads."""

    def __repr__(self) -> str:
        heading = [line for part in self._heading() for line in textwrap.wrap(part, _WIDTH, break_on_hyphens=False)]
        return "\n".join(filter(None, [*heading, _as_text(self.summary()), self._pointer()]))

    def _repr_html_(self) -> str:
        title, *rest = map(escape, filter(None, self._heading()))
        table = self.summary()
        body = "" if table.empty else _cells(table, _WIDTH).to_html(max_rows=_MOST_ROWS, border=0)
        pointer = f"<p>{pointer}</p>" if (pointer := self._pointer()) else ""
        return f"<div><p>{'<br>'.join([f'<strong>{title}</strong>', *rest])}</p>{body}{pointer}</div>"

    def _pointer(self) -> str:
        count = len(getattr(self, "notes", ()))
        return f"{wording.counted(count, 'note')} in .notes" if count else ""


class SummarisedList(Summarised, list[Item]):
    """A list that shows a `row` for each item."""

    def __init__(
        self, items: Iterable[Item], row: Callable[[Item], Mapping[str, object]], heading: Sequence[str]
    ) -> None:
        super().__init__(items)
        self._row, self._lines = row, heading

    def summary(self) -> pd.DataFrame:
        """A row for each item. An empty list has no columns either."""
        return table_of(map(self._row, self))

    def _heading(self) -> Sequence[str]:
        return self._lines


class SummarisedTable(Summarised, pd.DataFrame):
    """A DataFrame with a heading. Whatever is derived from it is a plain one."""

    _metadata: ClassVar[list[str]] = ["_lines"]
    _lines: Sequence[str] = ("Table",)

    def headed(self, *lines: str) -> "SummarisedTable":
        self._lines = lines
        return self

    def summary(self) -> pd.DataFrame:
        """The whole table, as a plain DataFrame."""
        return self.copy()

    def _heading(self) -> Sequence[str]:
        return self._lines


def table_of(rows: Iterable[Mapping[str, object]]) -> pd.DataFrame:
    """Indexed by the rows' first key. None becomes NaN, so that a column of numbers stays one."""
    table = pd.DataFrame([{key: float("nan") if cell is None else cell for key, cell in row.items()} for row in rows])
    return table if table.empty else table.set_index(table.columns[0])


def short(text: str, most: int = 40) -> str:
    """Users' text, on one line and cut to fit."""
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most - 3]}..."


def named(names: Iterable[str], otherwise: str = "") -> str:
    """A few of the users' names, for a heading."""
    return wording.listed((short(name, 20) for name in names), most=4) or otherwise


def number(value: float) -> str:
    """Three significant digits, or a whole number. Unlike `wording.number`, it suits any terminal's encoding."""
    return f"{value:z,.0f}" if value == 0 or 99.95 <= abs(value) < 1e7 else f"{value:#.3g}"


def _cell(value: object, most: int) -> str:
    if isinstance(value, float):
        return "-" if pd.isna(value) else number(value)
    return "-" if value is pd.NA else short(str(value), most)


def _cells(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """The rows that can be seen, as text, with one more for pandas to put its ellipsis in place of."""
    if len(table) > _MOST_ROWS:
        table = pd.concat([table.head(_MOST_ROWS // 2 + 1), table.tail(_MOST_ROWS // 2)])
    flat = table.reset_index(allow_duplicates=True, drop=not any(table.index.names))
    cells = flat.astype(object).map(_cell, most=most)
    return cells.iloc[:, 1:].set_axis(cells.iloc[:, 0].tolist()).rename_axis(columns=str(cells.columns[0]))


def _as_text(table: pd.DataFrame) -> str:
    """To fit the width, names are cut shorter, and only then are columns left out."""
    count = 0 if table.empty else table.shape[1] + table.index.nlevels
    for most, columns in ((most, columns) for columns in range(count, 0, -1) for most in _CELL_WIDTHS):
        cells = _cells(table, most)
        text = cells.to_string(max_rows=_MOST_ROWS, max_cols=columns, col_space=[len(str(name)) + 1 for name in cells])
        if max(map(len, text.splitlines())) <= _WIDTH:
            return text
    return ""

"""Turn a column's cells into numbers or years, and ask where a cell could mean two things."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import Literal

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.tables.cells import (
    UNSAVED,
    DecimalMark,
    as_text,
    is_missing,
    is_same,
    quoted,
    to_number,
    year_of_date,
)
from recruitment_core.data.tables.coded import Cells
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import Cell
from recruitment_core.data.tables.table import RawTable, sample_of

Spread = Literal["skewed", "even", "bounded"]
"""How far a real value may stand above the rest: far for a catch, less for a temperature, and never for an age."""

_NINES = {
    sign * float("9" * whole + "." + "9" * part) for sign in (1, -1) for whole in range(1, 8) for part in range(4)
}
_LOGGERS = {sign * code for sign in (1, -1) for code in (888.88, 6999, 7777, 7999, 8888, 32767, 32768)}
_FILL_VALUE = 1e20
_FEWEST_TO_JUDGE = 3
_SURELY_POINT = re.compile(r"-?\d{1,30}\.(?:\d\d?|\d{4,})", re.ASCII)
_LONGEST_GAP, _CENTURIES = 60, 500
_FEWEST_BEYOND_A_GAP = 3
_LATEST_YEAR = 9999
DAY_ZERO, _LATEST_DAY = date(1899, 12, 30), 73_050


class Converter:
    """Reads the columns of one table. `notes` gathers what the user should know about the result.

    Nobody is there to answer for a file that was `stored` earlier, so its questions are gathered in `doubts`.
    """

    def __init__(self, table: RawTable, reading: Reading, *, stored: bool = False) -> None:
        self.table = table
        self.reading = reading
        self.stored = stored
        self.notes: list[str] = []
        self.doubts: list[str] = []

    def ask(self, question: YearclassError) -> None:
        if not self.stored:
            raise question
        self.doubts.append(str(question))

    def numbers(self, name: str, spread: Spread = "skewed") -> Floats:
        """NaN where a value is missing."""
        cells = self.table.columns[name]
        values: dict[Cell, float] = {}
        answered: set[Cell] = set()
        distinct = dict.fromkeys(cells.distinct)
        if UNSAVED in distinct:
            self.ask(unsaved_formula(self._where(name, UNSAVED)))
            values[UNSAVED] = math.nan
            del distinct[UNSAVED]
        mark = self.reading.decimal or self._decimal_mark(
            name, [cell for cell in distinct if self.answer(name, cell) is None]
        )
        for cell in distinct:
            if (value := self.answer(name, cell)) is not None:
                answered.add(cell)
            elif (value := to_number(cell, mark)) is None and not is_missing(cell):
                raise Question(
                    f"{self._where(name, cell)}: {quoted(cell)} is not a number. Correct it, or say whether it is "
                    "missing or what number it stands for.",
                    "read_as",
                    f"{as_text(cell)[:40]}=missing",
                    [f"{as_text(cell)}=missing"],
                )
            values[cell] = math.nan if value is None else value
        for cell in (cell for cell in distinct if cell in answered):
            meaning = "missing" if math.isnan(values[cell]) else f"{values[cell]:g}"
            self.notes.append(f"{self._where(name, cell)}: {quoted(cell)} was read as {meaning}, as you asked.")
        if bracketed := [
            cell for cell in distinct if isinstance(cell, str) and cell.startswith("(") and values[cell] < 0
        ]:
            self.notes.append(
                f"{self._where(name, bracketed[0])}: brackets, as in {quoted(bracketed[0])}, were read as a minus sign."
            )
        self._remove_codes(name, values, answered, spread)
        return cells.each(values.__getitem__, float)

    def numbers_of(self, names: Sequence[str], called: str) -> Floats:
        """Several columns of one quantity, end to end. A code stands out against them all, where it may not in one."""
        table = self.table
        cells = Cells.of(cell for name in names for cell in table.columns[name])
        stacked = replace(table, columns={called: cells}, row_numbers=np.tile(table.row_numbers, len(names)))
        together = Converter(stacked, self.reading, stored=self.stored)
        together.notes, together.doubts = self.notes, self.doubts
        return together.numbers(called, "even")

    def years(self, name: str) -> Floats:
        """Whole years, with NaN where a cell holds none."""
        cells = self.table.columns[name]
        found = years_in(cells.distinct)
        if UNSAVED in cells.distinct:
            self.ask(unsaved_formula(self._where(name, UNSAVED)))
        known = sorted(year for year in set(found) if year is not None)
        years = np.array(found, dtype=float)[cells.codes]
        if len(known) > 1:
            after = int(np.diff(known).argmax())
            before_gap, after_gap = known[after : after + 2]
            two_digit = known[-1] <= 99 and after_gap - before_gap > 20
            stray = min(after + 1, len(known) - after - 1) < _FEWEST_BEYOND_A_GAP  # more would be an earlier survey
            if after_gap - before_gap > (_LONGEST_GAP if stray else _CENTURIES) or two_digit:
                fewer = min(np.flatnonzero(years <= before_gap), np.flatnonzero(years >= after_gap), key=len)
                raise YearclassError(
                    f"The years in {name!r} jump from {before_gap:.0f} to {after_gap:.0f} ({self.table.place(fewer)}). "
                    "Write each year in full, with four digits, and correct any that is mistyped."
                )
        return years

    def answer(self, name: str, cell: Cell) -> float | None:
        """What the user said that this cell means: NaN for missing, and None if they said nothing."""
        for text, value in self.reading.read_as.items():
            if is_same(text.removeprefix(f"{name}:"), cell):
                return math.nan if value is None else value
        return None

    def _where(self, name: str, cell: Cell) -> str:
        rows = np.flatnonzero(self.table.columns[name].each(lambda other: other == cell, bool))
        return f"{name}, {self.table.place(rows)}"

    def _decimal_mark(self, name: str, cells: list[Cell]) -> DecimalMark:
        evidence = _evidence(cells)
        if "point" in evidence and "comma" in evidence:
            odd = min(evidence["point"], evidence["comma"], key=len)[0]
            meant = f"{odd}={to_number(odd, 'point') or to_number(odd, 'comma') or 0.0}"
            raise Question(
                f"{self._where(name, odd)}: the column mixes decimal points and commas, as in "
                f"{quoted(evidence['point'][0])} and {quoted(evidence['comma'][0])}. Correct it, or say what "
                f"{quoted(odd)} stands for.",
                "read_as",
                meant,
                [meant],
            )
        if "point" in evidence or "comma" in evidence or "either" not in evidence:
            return "comma" if "comma" in evidence else "point"

        doubtful = evidence["either"][0]
        if self._marks_in_file == {"point"}:
            return "point"
        if self._marks_in_file == {"comma"} and self.table.delimiter != ",":
            return "comma"
        # With 1.234 beside 987, the point probably divides thousands. On its own it is an everyday decimal.
        beside_hundreds = any(isinstance(cell, str) and re.fullmatch(r"-?\d{3}", cell) for cell in cells)
        everyday = all("." in cell for cell in evidence["either"]) and not beside_hundreds
        if not self._marks_in_file and (self.table.delimiter == "," or (everyday and self.table.delimiter != ";")):
            if "," in doubtful or self.table.delimiter != ",":
                meaning = to_number(doubtful, "point") or 0
                self.notes.append(
                    f"{name}: {quoted(doubtful)} was read as {meaning:g}. If that is wrong, set the decimal "
                    "mark to a comma."
                )
            return "point"
        low, high = sorted(abs(to_number(doubtful, mark) or 0) for mark in ("point", "comma"))
        raise Question(
            f"{self._where(name, doubtful)}: {quoted(doubtful)} could mean {high:.0f} or {low:g}, and nothing in the "
            "file settles it. Is the decimal mark a point or a comma?",
            "decimal",
            "point",
            ("point", "comma"),
        )

    @cached_property
    def _marks_in_file(self) -> set[DecimalMark]:
        evidence = _evidence(cell for name in self.table.numeric for cell in sample_of(self.table.columns[name]))
        marks: tuple[DecimalMark, ...] = ("point", "comma")
        found = {mark for mark in marks if mark in evidence}
        return found or (
            {"point"} if any(map(_has_thousands_commas, map(sample_of, self.table.columns.values()))) else set()
        )

    def _remove_codes(self, name: str, values: dict[Cell, float], answered: set[Cell], spread: Spread) -> None:
        """Codes such as -999 are missing values where no measurement could be like them, and a question otherwise."""
        codes = _NINES | _LOGGERS if spread == "even" else _NINES
        suspects = {
            cell
            for cell, value in values.items()
            if value in codes or (spread == "even" and not 0 < abs(value) < _FILL_VALUE)
        }
        suspects = {cell for cell in suspects - answered if not math.isnan(values[cell])}
        if not suspects:
            return
        real = {
            value for value in values.values() if abs(value) < _FILL_VALUE and (value not in codes or 0 < value < 99)
        }
        for cell in sorted(suspects, key=values.__getitem__):
            others = real - {values[cell]}
            sure, doubtful = _judge_code(values[cell], others, spread)
            if sure:
                self.notes.append(f"{self._where(name, cell)}: {quoted(cell)} was read as a code for a missing value.")
                values[cell] = math.nan
            elif doubtful:
                self.ask(self._code_question(name, cell, values[cell], others))

    def _code_question(self, name: str, cell: Cell, value: float, others: set[float]) -> Question:
        text = as_text(cell)
        elsewhere = {
            other for column, cells in self.table.columns.items() if column != name for other in cells.distinct
        }
        scoped = f"{name}:{text}" if any(is_same(text, other) for other in elsewhere) else text
        span = (
            f" The other values run from {wording.number(min(others))} to {wording.number(max(others))}."
            if others
            else ""
        )
        return Question(
            f"{self._where(name, cell)}: is {quoted(cell)} a measurement, or a code for a missing value?{span} If it "
            f"is a measurement, say {scoped}={value:.15g}.",
            "read_as",
            f"{scoped}=missing",
            (f"{scoped}=missing", f"{scoped}={value:.15g}"),
        )


def _judge_code(code: float, others: set[float], spread: Spread) -> tuple[bool, bool]:
    """Whether a value is surely a code, and whether it may be one, beside the `others` of its column."""
    low, high = min(others, default=0), max(others, default=0)
    if abs(code) >= _FILL_VALUE:
        return True, True
    if code < 0:
        sure = code < 5 * min(low, 0) and (code <= -99 or (low < 0 and code % 1 != 0))
        return sure, code < 2 * min(low, 0) or (code <= -999 and code in _NINES)
    if code == 0:  # a gauge that failed, among levels above the sea
        return False, low > 50 and high < 1.05 * low
    if code < 10:  # a code only among anomalies
        return False, code % 1 != 0 and low < 0 and code > 3 * max(high, -low)
    apart = code > (5 if spread == "skewed" else 2) * max(high, 0)
    return apart and spread == "bounded", apart and (code > 100 or len(others) >= _FEWEST_TO_JUDGE)


def unsaved_formula(where: str) -> YearclassError:
    return YearclassError(f"{where}: this is {UNSAVED}. Open the workbook in a spreadsheet, and save it again.")


def years_in(cells: Sequence[Cell]) -> list[float | None]:
    """Each cell's year. A column of dates that has lost its format holds a spreadsheet's day numbers."""
    years = {cell: _to_year(cell) for cell in set(cells)}
    if not any(years.values()):
        days = {cell: day for cell in years if (day := to_number(cell, "point")) is not None}
        if days and all(_LATEST_YEAR < day < _LATEST_DAY for day in days.values()):
            years |= {cell: (DAY_ZERO + timedelta(day)).year for cell, day in days.items()}
    return [years[cell] for cell in cells]


def _to_year(cell: Cell) -> float | None:
    """A year written as 1998, 1998.0, 1,998, 1998* or a date."""
    bare = cell.rstrip("*†‡ ") if isinstance(cell, str) else cell
    # Largest first, since 2.000 is a year with a thousands point and not the year 2.
    readings = sorted(
        (value for mark in ("point", "comma") if (value := to_number(bare, mark)) is not None), reverse=True
    )
    whole = [value for value in readings if value % 1 == 0 and 0 <= value <= _LATEST_YEAR]
    return whole[0] if whole else year_of_date(cell)


def _has_thousands_commas(cells: Sequence[Cell]) -> bool:
    """Many cells like 46,441 beside one like 894: with three decimals, that would have been 894,000."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    grouped = sum(re.fullmatch(r"-?\d{1,3},\d{3}", text) is not None for text in texts)
    return grouped >= 5 and any(re.fullmatch(r"-?\d{3}", text) for text in texts)


def _evidence(cells: Iterable[Cell]) -> dict[str, list[str]]:
    """The cells that are numbers only with a decimal "point", only with a "comma", or differently with "either"."""
    found: dict[str, list[str]] = {}
    for cell in cells:
        if isinstance(cell, str) and _SURELY_POINT.fullmatch(cell):
            found.setdefault("point", []).append(cell)
        elif isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = to_number(cell, "point"), to_number(cell, "comma")
            if point != comma:
                found.setdefault("comma" if point is None else "point" if comma is None else "either", []).append(cell)
    return found

"""Turn a column's cells into numbers or years, and ask where a cell could mean two things."""

import math
import re
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import Literal

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.common.notes import Note
from recruitment_core.data.tables.cells import (
    UNSAVED,
    DecimalMark,
    as_text,
    is_missing,
    is_same,
    is_year,
    kind,
    quoted,
    rough_number,
    to_number,
    year_of_date,
)
from recruitment_core.data.tables.coded import Cells
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import Cell
from recruitment_core.data.tables.table import RawTable, sample_of

Spread = Literal["skewed", "even", "bounded"]
"""How far a real value may stand above the rest: far for a catch, less for a temperature, and never for an age."""

DECIMAL_MARKS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}

_NINES = {
    sign * float("9" * whole + "." + "9" * part) for sign in (1, -1) for whole in range(1, 8) for part in range(4)
}
_LOGGERS = {sign * code for sign in (1, -1) for code in (888.88, 6999, 7777, 7999, 8888, 32767, 32768)}
_FILL_VALUE = 1e20
_LONGEST_CODE = 500  # characters
_FEWEST_TO_JUDGE = 3
_SURELY_POINT = re.compile(r"-?\d{1,30}\.(?:\d\d?|\d{4,})", re.ASCII)
_LONGEST_GAP, _CENTURIES = 60, 500
_FEWEST_BEYOND_A_GAP = 3
_LATEST_YEAR = 9999
DAY_ZERO, _LATEST_DAY = date(1899, 12, 30), 73_050


class Converter:
    """Reads the columns of one table. `notes` gathers what the user should know about the result.

    Nobody is there to answer for a file that was `stored` earlier, so its questions are gathered in `doubts`.

    `read_as` is what to store of the user's answers. Each that held for labels, years or dates is there again under its
    column's name. Only those hold for such a column of a stored file, since older recipes' answers were for numbers.
    """

    def __init__(self, table: RawTable, reading: Reading, *, stored: bool = False) -> None:
        self.table = table
        self.reading = reading
        self.stored = stored
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.read_as = dict(reading.read_as)
        self._only_by_name = stored

    def aside(self) -> "Converter":
        """One that reads alike, and neither asks nor adds a note."""
        quiet = copy(self)
        quiet.stored, quiet.notes, quiet.doubts = True, [], []
        return quiet

    def ask(self, question: YearclassError) -> None:
        if not self.stored:
            raise question
        self.doubts.append(str(question))

    def cells(self, name: str) -> Cells:
        """A column of labels, years or dates, with what the user said that its cells mean. A missing one is blank."""
        return self.table.columns[name].replacing(self._meanings(name))

    def said_missing(self, *names: str) -> Mask:
        """The rows in which the user said that any of these labels, years or dates is missing."""
        rows = np.zeros(len(self.table.row_numbers), bool)
        for name in names:
            if missing := {cell for cell, meaning in self._meanings(name).items() if meaning == ""}:
                rows |= self.table.columns[name].each(missing.__contains__, bool)
        return rows

    def numbers(self, name: str, spread: Spread = "skewed") -> Floats:
        """NaN where a value is missing."""
        if worked := self.table.worked.get(name):
            if worked.fault:
                raise worked.fault
            self.notes += [note for note in worked.notes if note not in self.notes]
            return self.table.columns[name].each(lambda cell: math.nan if cell == "" else cell, float)
        cells = self._without_measure(name)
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
                fault = f"{self._where(name, cell)}: {quoted(cell)} is not a number. Correct it"
                if len(as_text(cell)) > _LONGEST_CODE:
                    raise YearclassError(f"{fault}, or leave it blank.")
                raise Question.offering(
                    f"{fault}, or say whether it is missing or what number it stands for.", means(as_text(cell))
                )
            values[cell] = math.nan if value is None else value
        for cell in (cell for cell in distinct if cell in answered):
            self._note_answer(name, cell, values[cell])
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
        cells = self.cells(name)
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

    def not_a(self, what: str, name: str, cell: Cell, remedy: str) -> Question:
        """The refusal of a cell that should hold a year or a date."""
        answer = f"{name}:{as_text(cell)}=missing"
        fault = f"{self._where(name, cell)}: {quoted(cell)} is not a {what}."
        return Question.offering(
            f"{fault} {remedy}, or leave such rows out.", Answer("read_as", answer, "Leave them out")
        )

    def _without_measure(self, name: str) -> Cells:
        """People type the column's own unit beside its numbers, as in 120 mm."""
        cells, measure = self.table.columns[name], self.table.measure_of(name)
        if not measure[:1].isalpha() and not measure.startswith("°"):
            return cells
        bare: dict[Cell, Cell] = {
            cell: number
            for cell in cells.distinct
            if isinstance(cell, str) and cell.endswith(measure) and self.answer(name, cell) is None
            if kind(number := cell.removesuffix(measure).rstrip()) == "number"
        }
        if bare:
            cells = cells.replacing(bare)
            self.table = self.table.with_column(name, cells)
        return cells

    def _meanings(self, name: str) -> dict[Cell, Cell]:
        """An answer about a number that could well be a name, such as tow 99, must name the column."""
        meanings: dict[Cell, Cell] = {}
        distinct, prefix = self.table.columns[name].distinct, f"{name}:"
        for text, value in sorted(self.reading.read_as.items(), key=lambda answer: answer[0].startswith(prefix)):
            by_name = text.startswith(prefix)
            if self._only_by_name and not by_name:
                continue
            for cell in (cell for cell in distinct if is_same(text.removeprefix(prefix), cell)):
                if value is not None and is_same(as_text(value), cell):
                    meanings.pop(cell, None)
                elif by_name or not _is_like_the_rest(cell, distinct):
                    meanings[cell] = "" if value is None else value
                    self.read_as.setdefault(text if by_name else prefix + text, value)
                elif prefix + text not in self.read_as:
                    meaning = "missing" if value is None else as_text(value)
                    self._note(
                        f"{name}: {quoted(cell)} is like the rest of this column, and was kept. If it is {meaning} "
                        f"here too, say {prefix}{text}={meaning}."
                    )
        for cell, meant in meanings.items():
            self._note_answer(name, cell, math.nan if isinstance(meant, str) else meant)
        return meanings

    def _note_answer(self, name: str, cell: Cell, value: float) -> None:
        meaning = "missing" if math.isnan(value) else as_text(value)
        self._note(Note(f"{self._where(name, cell)}: {quoted(cell)} was read as {meaning}, as you asked.", "method"))

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def _where(self, name: str, cell: Cell) -> str:
        rows = np.flatnonzero(self.table.columns[name].each(lambda other: other == cell, bool))
        return f"{name}, {self.table.place(rows, name)}"

    def _decimal_mark(self, name: str, cells: list[Cell]) -> DecimalMark:
        evidence = _evidence(cells)
        if "point" in evidence and "comma" in evidence:
            odd = min(evidence["point"], evidence["comma"], key=len)[0]
            raise Question.offering(
                f"{self._where(name, odd)}: the column mixes decimal points and commas, as in "
                f"{quoted(evidence['point'][0])} and {quoted(evidence['comma'][0])}. Correct it, or say what "
                f"{quoted(odd)} stands for.",
                means(str(odd), rough_number(odd) or 0),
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
        raise Question.offering(
            f"{self._where(name, doubtful)}: {quoted(doubtful)} could mean {high:.0f} or {low:g}, and nothing in the "
            "file settles it. Is the decimal mark a point or a comma?",
            *(Answer("decimal", mark, label) for mark, label in DECIMAL_MARKS.items()),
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
        return Question.offering(
            f"{self._where(name, cell)}: is {quoted(cell)} a measurement, or a code for a missing value?{span} If it "
            f"is a measurement, say {scoped}={value:.15g}.",
            means(scoped),
            means(scoped, value),
        )


def _is_like_the_rest(cell: Cell, column: Sequence[Cell]) -> bool:
    """Whether a number could be one more of a column's tows, places or months, and need be no code."""
    if (number := to_number(cell, "point")) is None or number < 0 or any(map(is_year, column)):
        return False
    others = (to_number(other, "point") for other in column)
    return any(other is not None and number != other and number <= 2 * other for other in others)


def means(text: str, value: float | None = None) -> Answer:
    """The answer that a cell's text stands for a number, or else for a missing value."""
    if value is None:
        return Answer("read_as", f"{text}=missing", "It means missing")
    return Answer("read_as", f"{text}={value:.15g}", f"It is the number {value:.15g}")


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

"""The Lowestoft files of ICES assessments (Darby and Flatman 1994), as a table of years by ages.

Both kinds begin with a title. A survey file then has 100 plus its number of fleets, and for each fleet: its name; the
first and last year; two codes and the start and end of fishing, as parts of the year; the first and last age; and a row
for each year, which begins with the effort. A catch file has two codes; the years; the ages; and a format, which is 1
for a row a year, 2 for one row for all years, and 3 for one number.
"""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.cells import as_text, is_year, kind, to_number
from recruitment_core.data.tables.source import Cell, CellGrid, Row

SURVEYS, CATCH = "a Lowestoft survey file", "a Lowestoft catch file"

_MOST_AGES = 60
_OTHER_CONTENTS = {3: "weights", 4: "weights", 5: "natural mortality", 6: "maturity"}


def lowestoft(grid: CellGrid) -> CellGrid | None:
    """A negative number is a missing value."""
    top = [_words(row) for row in grid.rows[:7]]
    for start in (1, 0):  # a blank title is no row
        heads = [_numbers(words) for words in top[start:]]
        if len(heads) > 5 and heads[0] and 100 < heads[0][0] < 200 and _is_fleet(heads[2:5]):
            return _surveys(grid, start)
        if len(heads) > 4 and len(heads[0]) <= 2 and _are_spans(*heads[1:3]) and heads[3] in ([1], [2], [3]):
            return _catch(grid, start, heads)
    return None


def _surveys(grid: CellGrid, start: int) -> CellGrid:
    lines, notes = [_words(row) for row in grid.rows], list[str]()
    heads = [_numbers(words) for words in lines]
    starts = [at for at in range(start + 1, len(lines) - 3) if _is_fleet(heads[at + 1 : at + 4])]
    if len(starts) != (count := int(heads[start][0]) - 100):
        notes.append(f"The head of the file counts {wording.counted(count, 'fleet')}, and it has {len(starts)}.")
    rows: dict[int, dict[str, Cell]] = {}
    every_age = set[int]()
    for at, end in pairwise([*starts, len(lines)]):
        name, (_, _, begin, finish), ages = " ".join(lines[at]), heads[at + 2], _span(heads[at + 3])
        if any(row["Survey"] == name for row in rows.values()):
            name += f" (row {grid.row_numbers[at]})"
        if ages[0] < 0:
            notes.append(f"{name} is an index of all ages together, and was left out.")
            continue
        every_age.update(ages)
        month = min((begin + finish) * 6 // 1 + 1, 12)
        names, years = ["Effort", *(f"Age {age}" for age in ages)], _span(heads[at + 1])
        for (index, cells), year in zip(_body(grid, at + 4, end, len(years), names, notes).items(), years, strict=True):
            rows[index] = {"Survey": name, "Year": float(year), "Month": month, **cells}
    names = ["Survey", "Year", "Month", "Effort", *(f"Age {age}" for age in sorted(every_age))]
    body = [[row.get(name, "") for name in names] for row in rows.values()]
    return _tidy(grid, start, SURVEYS, [names, *body], [grid.row_numbers[index] for index in rows], notes)


def _catch(grid: CellGrid, start: int, heads: list[list[float]]) -> CellGrid:
    years, names, form = _span(heads[1]), [f"Age {age}" for age in _span(heads[2])], heads[3][0]
    notes = ["Its format gives every year the same values, so it cannot tell year classes apart."] * (form > 1)
    if len(heads[0]) == 2 and (other := _OTHER_CONTENTS.get(int(heads[0][1]))):
        notes.append(f"The code {heads[0][1]:g} in its head marks a file of {other}, and not of catch. Check the file.")
    count, first = len(years) if form == 1 else 1, start + 4
    found = _body(grid, first, len(grid.rows), count, names[:1] if form == 3 else names, notes)
    values = [list(cells.values()) * (len(names) if form == 3 else 1) for cells in found.values()]
    body: list[Row] = [[float(year), *values[place % count]] for place, year in enumerate(years)]
    numbers = [grid.row_numbers[first + place % count] + place // count for place in range(len(years))]
    return _tidy(grid, start, CATCH, [["Year", *names], *body], numbers, notes)


def _body(
    grid: CellGrid, first: int, end: int, count: int, names: list[str], notes: list[str]
) -> dict[int, dict[str, Cell]]:
    """The `count` rows under a head. Remarks may follow them, and further ages or remarks may follow in each."""
    rows = {index: _words(grid.rows[index]) for index in range(first, end)}
    rows = dict(takewhile(lambda row: row[1] and kind(row[1][0]) != "text", rows.items()))
    head = f"the head that ends in row {grid.row_numbers[first - 1]} of this Lowestoft file"
    if len(rows) != count:
        raise YearclassError(
            f"There should be {wording.counted(count, 'row')} of numbers under {head}, and there are {len(rows)}. "
            "Correct its years, or give each year one row, with -1 for a missing value."
        )
    if short := [index for index, words in rows.items() if len(words) < len(names)]:
        raise YearclassError(
            f"Row {grid.row_numbers[short[0]]} should have {len(names)} numbers, by {head}. Correct its ages, or write "
            "-1 for each missing value."
        )
    if any(len(_numbers(words)) > len(names) for words in rows.values()):
        notes.append(f"Numbers beyond the last age of {head} were left out.")
    return {
        index: {
            name: "" if (to_number(word, "point") or 0) < 0 else word for name, word in zip(names, words, strict=False)
        }
        for index, words in rows.items()
    }


def _tidy(grid: CellGrid, top: int, what: str, rows: list[Row], numbers: list[int], notes: list[str]) -> CellGrid:
    said = (*grid.notes, f"The file was read as {what}, in which a negative number is a missing value.", *notes)
    return replace(grid, rows=rows, row_numbers=[grid.row_numbers[top], *numbers], notes=said, tidy=True, provider=what)


def _is_fleet(heads: list[list[float]]) -> bool:
    years, timing, ages = heads
    return _are_spans(years, ages) and len(timing) == 4


def _are_spans(years: list[float], ages: list[float]) -> bool:
    if len(years) != 2 or not 2 <= len(ages) <= 3:
        return False
    return all(map(is_year, years)) and years[0] <= years[1] and -1 <= ages[0] <= ages[1] <= _MOST_AGES


def _span(ends: list[float]) -> range:
    return range(int(ends[0]), int(ends[1]) + 1)


def _words(row: Row) -> list[str]:
    """One file may mix tabs, spaces and commas."""
    return [word for word in re.split(r",?\s+|,$", " ".join(map(as_text, row))) if word]


def _numbers(words: list[str]) -> list[float]:
    """Those before any remark."""
    found = (to_number(word, "comma" if "," in word else "point") for word in words)
    return [number or 0 for number in takewhile(lambda number: number is not None, found)]

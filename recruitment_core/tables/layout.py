"""Find the table in a grid: its header under titles and notes, its rows above totals and footnotes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from statistics import median, mode

from recruitment_core.errors import Question, YearclassError
from recruitment_core.tables.cells import as_text, kind, quoted, to_number
from recruitment_core.tables.delimited import SPACES
from recruitment_core.tables.source import MOST_COLUMNS, Cell, Grid
from recruitment_core.tables.table import RawTable, RowWord, mostly_numbers, numbered

Row = Sequence[Cell]

_ROWS_SAMPLED = 300
_LONGEST_NAME = 100
_SUMMARY = re.compile(
    r"((grand|overall|long.term|\d+.y(ea)?r) )?"
    r"(sub)?(totals?|sum|means?|geomean|averages?|avg|median|min(imum)?|max(imum)?|s\.?[de]\.?|st\.? ?dev|count)\b.*"
    r"|.*\d.* (total|mean|average|avg)\.?",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|k?[tgm]|mm|cm|ha|%|°? ?[cf]|deg.*|units?|days?|tonnes|millions?|thousands?|\S+/\S+", re.IGNORECASE
)
_SPLIT_NUMBER = re.compile(r"(?:^|,)-?\d{1,3},\d{3}(?:[.,]|$)")
_USUAL_NAME = re.compile(r"y(ea)?r|recruit|spawn|stock", re.IGNORECASE)


def find_table(file_name: str, grid: Grid, header_row: int | None = None) -> RawTable | None:
    """The table in `grid`, or None if it holds no numbers. `header_row` is the user's own answer."""
    if header_row is None and (turned := _turned(grid)):
        table = _find(file_name, turned, None, "column")
        note = "The years run across the sheet, so each of its rows was read as a column."
        return table and replace(table, notes=(note, *table.notes))
    return _find(file_name, grid, header_row, "row")


def _find(file_name: str, grid: Grid, header_row: int | None, word: RowWord) -> RawTable | None:
    rows = grid.rows
    body = [row for row in rows[:_ROWS_SAMPLED] if "number" in map(kind, row)]
    numeric = [i for i, cells in enumerate(zip_longest(*body[len(body) // 4 :], fillvalue="")) if mostly_numbers(cells)]
    if not numeric:
        return None
    if header_row is None:
        header = _find_header(rows[:_ROWS_SAMPLED], numeric, median(map(_filled, body)))
    elif header_row in grid.row_numbers:
        header = grid.row_numbers.index(header_row)
    else:
        raise Question(
            f"Row {header_row} of {file_name} is blank. Which row holds the names of the columns?", "header_row", "1"
        )

    titles = [] if header is None else list(rows[header])
    first = 0 if header is None else header + 1
    data, skipped = _data_rows(rows, first, titles, numeric)
    if not data:
        return None
    notes = []
    if header is None:
        notes.append("No row of names was found, so the columns are called by their letters.")
    elif grid.delimiter:
        titles = _check_widths(file_name, grid, titles, data, notes)
    units = rows[skipped.pop(0)] if header is not None and skipped[:1] == [first] and _is_units(rows[first]) else []
    if skipped:
        start = next(cell for cell in rows[skipped[0]] if cell != "")
        place = numbered(word, [grid.row_numbers[i] for i in skipped])
        notes.append(f"Skipped {place} as notes or totals, beginning {quoted(start)}.")

    columns = list(zip_longest(*(rows[i] for i in data), fillvalue=""))
    columns += [("",) * len(data)] * (len(titles) - len(columns))
    names = _names(titles, columns)
    return RawTable(
        file_name=file_name,
        sheet=grid.sheet,
        columns={name: columns[i] for i, name in names.items()},
        units={name: as_text(units[i]).strip("()[] ") for i, name in names.items() if i < len(units)},
        row_numbers=[grid.row_numbers[i] for i in data],
        row_word=word,
        delimiter=grid.delimiter,
        hidden=grid.hidden,
        notes=tuple(notes),
    )


def _find_header(rows: Sequence[Row], numeric: list[int], usual_fill: float) -> int | None:
    """The most name-like of the wide rows that come before the first row of data."""
    candidates: list[int] = []
    data_before = 0
    for index, row in enumerate(rows):
        kinds = [kind(row[i]) for i in numeric if i < len(row) and row[i] != ""]
        if kinds and kinds[0] != "text" and kinds.count("number") >= max(kinds.count("text"), 1):
            data_before += _filled(row) > 1
            if candidates or data_before > 2:
                break
        elif "text" in kinds and _filled(row) >= max(min(2, usual_fill), usual_fill / 2):
            candidates.append(index)

    def name_likeness(index: int) -> tuple[int, ...]:
        texts = {cell for cell in rows[index] if isinstance(cell, str) and kind(cell) == "text"}
        usual = sum(bool(_USUAL_NAME.search(text)) and len(text) < 30 and not text.endswith(":") for text in texts)
        return not _is_units(rows[index]), min(usual, 2) // 2, len(texts), usual, index

    return max(candidates, key=name_likeness, default=None)


def _data_rows(rows: Sequence[Row], first: int, titles: Row, numeric: list[int]) -> tuple[list[int], list[int]]:
    """The rows of data, and the rows of words, totals and repeated headers among and after them."""
    data, skipped = [], []
    lead = numeric[0]
    for index in range(first, len(rows)):
        row = rows[index]
        labels = [cell for cell in row[: lead + 1] if isinstance(cell, str) and not cell.isdigit()]
        if row == titles or any(map(_SUMMARY.fullmatch, labels)):
            skipped.append(index)
        elif any(i < len(row) and kind(row[i]) == "number" for i in numeric):
            data.append(index)
        elif any(kind(cell) == "text" for cell in row):
            skipped.append(index)
    return data, skipped


def _check_widths(file_name: str, grid: Grid, titles: list[Cell], data: list[int], notes: list[str]) -> list[Cell]:
    """In text, a row with the wrong number of cells may have its values under the wrong names."""
    rows = grid.rows
    if all(len(rows[i]) == len(titles) + 1 and rows[i][0] == str(count) for count, i in enumerate(data, 1)):
        return ["", *titles]  # R writes row numbers with no name above them

    def place(indices: list[int]) -> str:
        return numbered("row", [grid.row_numbers[i] for i in indices])

    usual = max(len(titles), mode(len(rows[i]) for i in data))
    # Blanks past the end are harmless, unless an unquoted 46,441 pushed them there.
    if long := [
        i
        for i in data
        if any(rows[i][len(titles) :])
        or (len(rows[i]) > usual and _SPLIT_NUMBER.search(grid.delimiter.join(map(as_text, rows[i]))))
    ]:
        raise YearclassError(
            f"In {file_name}, {place(long)} cannot be lined up with the {len(titles)} column names: there are too many "
            "cells. Remove thousands separators, quote any cell that holds the separator, or name every column."
        )
    named = max(i for i, title in enumerate(titles, 1) if title != "")
    if short := [i for i in data if 1 < len(rows[i]) < named]:
        if grid.delimiter == SPACES:
            raise YearclassError(
                f"In {file_name}, {place(short)} cannot be lined up with the {named} column names: there are too few "
                "cells. Write NA for each missing value and names without spaces, or save the table as CSV."
            )
        notes.append(f"Too few cells in {place(short)}: the last columns were read as missing there.")
    return titles


def _names(titles: Row, columns: Sequence[Sequence[Cell]]) -> dict[int, str]:
    """A distinct name for each column that has a title or a value."""
    texts = [
        " ".join("".join(c if c.isprintable() else " " for c in as_text(title)).split())[:_LONGEST_NAME]
        for title in titles
    ]
    texts += [""] * (len(columns) - len(texts))
    counts = Counter(text.casefold() for text in texts)
    names = {}
    for i, text in enumerate(texts):
        letter = (chr(64 + i // 26) if i >= 26 else "") + chr(65 + i % 26)
        if text:
            names[i] = text if counts[text.casefold()] == 1 else f"{text} (column {letter})"
        elif any(cell != "" for cell in columns[i]):
            names[i] = f"Column {letter}"
    return names


def _turned(grid: Grid) -> Grid | None:
    """The grid with rows and columns swapped, if it starts with a row of years instead of a row of names."""
    for index, row in enumerate(grid.rows[:20]):
        filled = [cell for cell in row if cell != ""]
        values = [to_number(cell, "point") for cell in filled]
        label = 1 if values[0] is None else 0
        years = [value for value in values[label:] if value is not None and 1800 <= value <= 2200 and value % 1 == 0]
        steps = [after - before for before, after in pairwise(years)]
        if len(years) == len(filled) - label >= 5 and abs(median(steps)) == 1 and min(steps) * max(steps) > 0:
            start = row.index(filled[label]) - 1
            below = [other[start:] for other in grid.rows[index + 1 :]]
            if start < 0 or not below or len(below) >= MOST_COLUMNS:
                return None
            turned = list(
                zip_longest(
                    ["Year class" if "class" in str(row[start]).lower() else "Year", *row[start + 1 :]],
                    *below,
                    fillvalue="",
                )
            )
            return replace(grid, rows=turned, row_numbers=range(start + 1, start + 1 + len(turned)))
    return None


def _is_units(row: Row) -> bool:
    texts = [as_text(cell) for cell in row if cell != ""]
    return 2 * sum(bool(_UNIT.fullmatch(text)) for text in texts) >= len(texts) and not any(map(str.isdigit, texts))


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row)

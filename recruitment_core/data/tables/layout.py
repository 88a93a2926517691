"""Find the table in a grid: its header under titles and notes, its rows above totals and footnotes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise, zip_longest
from statistics import median, mode

import numpy as np

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.common.wording import MONTHS
from recruitment_core.data.tables.ages import age_written
from recruitment_core.data.tables.cells import as_text, is_year, kind, quoted, to_number
from recruitment_core.data.tables.coded import Cells, Codes, Rows
from recruitment_core.data.tables.delimited import SPACES
from recruitment_core.data.tables.source import MOST_COLUMNS, Cell, CellGrid, Row
from recruitment_core.data.tables.table import RawTable, RowWord, mostly_numbers, numbered

_ROWS_SAMPLED = 300
_LONGEST_NAME = 250
_SUMMARY = re.compile(
    r"((grand|overall|long.term|\d+.y(ea)?r) )?"
    r"(sub)?(totals?|sum|means?|geomean|averages?|avg|median|min(imum)?|max(imum)?|s\.?[de]\.?|st\.? ?dev|count)\b.*"
    r"|.*\d.* (total|mean|average|avg)\.?",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|['’x× ]*1?,?000s?|k?[tgm]|mm|cm|ha|%|°? ?[cf]"
    r"|deg.*|units?|days?|tonnes|millions?|thousands?|\S+/\S+|º[cf]|℃|℉|celsius|fahrenheit|in|inch(es)?|ft|feet|lbs?|oz"
    r"|pounds|\w*(grams|met(er|re)s)|hectares|acres|k?m ?\^?[2²]|km|h|hrs?|hours|min|nights|y(ea)?rs|count|number|fish",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[-\d.,]*")
_SPLIT_NUMBER = re.compile(r"(?:^|,)-?\d{1,3},\d{3}(?:[.,]|$)")
_CALENDAR_PART = re.compile(r"(?P<month>mo(n(th)?)?)|(j|y|julian)?.?day(.of.year)?|doy|date", re.IGNORECASE)
_MONTH_NAMES: dict[float, Cell] = dict(enumerate(MONTHS, 1))
_USUAL_NAME = re.compile(r"y(ea)?r|recruit|spawn|stock|^(yc|ssb|rec|age ?\d)", re.IGNORECASE)


class SecondTable(YearclassError):
    """Other names stand in the midst of the data, so the rows below them are something else."""


def find_table(file_name: str, grid: CellGrid, header_row: int | None = None) -> RawTable | None:
    """The table in `grid`, or None if it holds no numbers. `header_row` is the user's own answer."""
    if header_row is None and not grid.tidy and (turned := _turned(grid)):
        table = _find(file_name, turned, None, "column")
        note = Note("The years run across the sheet, so each of its rows was read as a column.", "method")
        return table and replace(table, notes=(note, *table.notes))
    return _find(file_name, grid, header_row, "row")


def _find(file_name: str, grid: CellGrid, header_row: int | None, word: RowWord) -> RawTable | None:
    rows = Rows.of(grid.rows)
    body = [row for row in rows[:_ROWS_SAMPLED] if "number" in map(kind, row)]
    numeric = [i for i, cells in enumerate(zip_longest(*body[len(body) // 4 :], fillvalue="")) if mostly_numbers(cells)]
    if not numeric:
        return None
    if grid.tidy:
        header: int | None = 0
    elif header_row is None:
        header = _find_header(rows[:_ROWS_SAMPLED], numeric, median(map(_filled, body)))
    elif header_row in grid.row_numbers:
        header = grid.row_numbers.index(header_row)
    else:
        raise Question(
            f"Row {header_row} of {file_name} is blank. Which row holds the names of the columns?", "header_row", "N"
        )

    titles = [] if header is None else list(rows[header])
    first = 0 if header is None else header + 1
    measures = rows[first] if header is not None and first < len(rows) and _is_measures(rows[first]) else []
    data, skipped = _data_rows(rows, first + bool(measures), titles, numeric)
    if not len(data):
        return None
    _refuse_second_table(file_name, grid, rows, titles, numeric, data, skipped)
    notes = list(grid.notes)
    if header is None:
        notes.append("No row of names was found, so the columns are called by their letters.")
        notes += filter(None, [_unnamed_table(file_name, grid, rows, data)])
    elif grid.delimiter:
        titles = _check_widths(file_name, grid, rows, titles, data, notes)
    if header and header_row is None and (above := _table_above(rows[:header])) is not None:
        notes.append(
            f"Another table seems to begin at {numbered(word, [grid.row_numbers[above]])}, and was not read. To read "
            "it, give that as the row of names."
        )
    if skipped:
        start = next(cell for cell in rows[skipped[0]] if cell != "")
        place = numbered(word, [grid.row_numbers[i] for i in skipped])
        notes.append(Note(f"Skipped {place} as notes or totals, beginning {quoted(start)}.", "left-out"))

    # Under the names, there may be rows that describe the columns, with the units among them.
    under = [rows[i] for i in skipped if i < data[0] and header is not None]
    measures = measures or grid.measures or next(filter(_is_measures, under), [])
    about = grid.about or [" ".join(map(as_text, cells)) for cells in zip_longest(*under, fillvalue="")]
    columns = [rows.column(place, data) for place in range(max(len(titles), rows.widths[data].max()))]
    names = _names(_with_groups(titles, rows[header - 1]) if header else titles, columns)
    return RawTable(
        file_name=file_name,
        sheet=grid.sheet,
        columns={name: columns[i] for i, name in names.items()},
        measures=_by_name(measures, names),
        about=_by_name(about, names),
        stocks=_by_name(grid.stocks, names),
        skipped=grid.skipped + len(skipped),
        row_numbers=np.asarray(grid.row_numbers)[data],
        blocks={name: sum(gap not in names for gap in range(i)) for i, name in names.items()},
        row_word=word,
        delimiter=grid.delimiter,
        hidden=grid.hidden,
        notes=tuple(notes),
        provider=grid.provider,
        begins=grid.row_numbers[header or 0] if grid.stacked else None,
    )


def _by_name(row: Row, names: dict[int, str]) -> dict[str, str]:
    return {
        name: re.sub(r"^[(\[](.*)[)\]]$", r"\1", as_text(row[i])).strip() for i, name in names.items() if i < len(row)
    }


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
        return not _is_measures(rows[index]), min(usual, 2) // 2, len(texts), usual, index

    best = max(candidates, key=name_likeness, default=None)
    if best is not None and best + 1 in candidates and not _is_measures(below := rows[best + 1]):
        names = _folded(below)
        if len(set(names)) < len(names) > _filled(rows[best]):  # the best row only groups the repeated names below it
            return best + 1
    return best


def _data_rows(rows: Rows, first: int, titles: Row, numeric: list[int]) -> tuple[Codes, list[int]]:
    """The rows of data, and the rows of words, totals and repeated headers among and after them."""
    skipped = []
    lead, header = numeric[0], _folded(titles)
    kind_of, start = cache(kind), header[:1]
    texts = (cell for cell in rows.distinct if isinstance(cell, str) and not _PLAIN.fullmatch(cell))
    doubtful = {text for text in texts if _SUMMARY.fullmatch(text) or text.casefold() in start}
    bare = any(kind(text) == "number" for text in start)  # a repeat of such a header has no word to catch it by
    leading = rows.column(lead)
    plain = (rows.widths - rows.counts({""}) > 2) & (rows.counts(doubtful) == 0) & (not bare)
    is_data = leading.each(lambda cell: kind(cell) == "number", bool) & (plain | leading.each(is_year, bool))
    is_data[:first] = False
    for index in (first + np.flatnonzero(~is_data[first:])).tolist():
        row = rows[index]
        if not any(i < len(row) and kind_of(row[i]) == "number" for i in numeric):
            if any(kind_of(cell) == "text" for cell in row):
                skipped.append(index)
        elif (
            _folded(row) == header
            or (not doubtful.isdisjoint(row) and _is_summary(row, lead))
            or _is_numbered_footnote(row)
        ):
            skipped.append(index)
        else:
            is_data[index] = True
    return np.flatnonzero(is_data), skipped


def _is_summary(row: Row, lead: int) -> bool:
    """A label such as "Mean 1990-99" before the numbers, or a bare one after them."""
    texts = [(i, cell) for i, cell in enumerate(row) if isinstance(cell, str) and not cell.isdigit()]
    return any(_SUMMARY.fullmatch(text) and (i <= lead or text.isalpha()) for i, text in texts)


def _is_numbered_footnote(row: Row) -> bool:
    texts = [as_text(cell) for cell in row if cell != ""]
    return len(texts) == 2 and texts[0] in "123456789" and kind(texts[1]) == "text" and len(texts[1]) > 10


def _refuse_second_table(
    file_name: str, grid: CellGrid, rows: Rows, titles: Row, numeric: list[int], data: Codes, skipped: list[int]
) -> None:
    def has_other_names(index: int) -> bool:
        row = rows[index]
        names = len({row[i] for i in numeric if i < len(row) and kind(row[i]) == "text"})
        if names == 1 and len(titles) != len(row) == _filled(row) > 1:  # then the rows below must be of its width
            below = data[np.searchsorted(data, index) :][:_ROWS_SAMPLED]
            return bool((rows.widths[below] == len(row)).all())
        return names >= 2 and _folded(row) != _folded(titles)

    found = [index for index in skipped if data[0] < index < data[-1] and has_other_names(index)]
    if titles and numeric[0] == 0 and kind(titles[0]) == "text":  # the other names may be numbers, as ages are
        found += data[rows.column(0, data).each(lambda cell: cell == titles[0], bool)].tolist()
    if found:
        raise SecondTable(
            f"Row {grid.row_numbers[min(found)]} of {file_name} has words where numbers are expected, as if a second "
            "table began there. Put each table in a file or sheet of its own, or correct the row."
        )


def _table_above(rows: Sequence[Row]) -> int | None:
    """Among the titles, three or more names over rows of as many cells, with numbers among them."""
    for index, (names, *below) in enumerate(zip(rows, rows[1:], rows[2:], strict=False)):
        alike = all(_filled(row) == _filled(names) > 2 and "number" in map(kind, row) for row in below)
        if alike and "number" not in map(kind, names):
            return index
    return None


def _check_widths(
    file_name: str, grid: CellGrid, rows: Rows, titles: list[Cell], data: Codes, notes: list[str]
) -> list[Cell]:
    """In text, a row with the wrong number of cells may have its values under the wrong names."""
    widths = rows.widths[data]
    if (widths == len(titles) + 1).all() and all(cell == str(n) for n, cell in enumerate(rows.column(0, data), 1)):
        return ["", *titles]  # R writes row numbers with no name above them
    unnamed = (widths == len(titles) + 1).all() and all(age_written(as_text(title)) for title in titles)
    if unnamed and all(map(is_year, rows.column(0, data).distinct)):
        return ["Year", *titles]  # and the years of a matrix of ages

    def place(indices: list[int]) -> str:
        return numbered("row", [grid.row_numbers[i] for i in indices])

    if (widths == len(titles)).all():
        return titles
    usual = max(len(titles), mode(widths.tolist()))
    # Blanks past the end are harmless, unless an unquoted 46,441 pushed them there.
    if long := [
        i
        for i in data[widths > len(titles)].tolist()
        if any(rows[i][len(titles) :])
        or (len(rows[i]) > usual and _SPLIT_NUMBER.search(grid.delimiter.join(map(as_text, rows[i]))))
    ]:
        if fault := _unnamed_table(file_name, grid, rows, data):
            raise YearclassError(fault)
        raise YearclassError(
            f"In {file_name}, {place(long)} cannot be lined up with the {len(titles)} column names: there are too many "
            "cells. Remove thousands separators, quote any cell that holds the separator, or name every column."
        )
    named = max(i for i, title in enumerate(titles, 1) if title != "")
    if short := data[(widths > 1) & (widths < named)].tolist():
        if grid.delimiter == SPACES:
            raise YearclassError(
                f"In {file_name}, {place(short)} cannot be lined up with the {named} column names: there are too few "
                "cells. Write NA for each missing value and names without spaces, or save the table as CSV."
            )
        notes.append(f"Too few cells in {place(short)}: the last columns were read as missing there.")
    return titles


def _unnamed_table(file_name: str, grid: CellGrid, rows: Rows, data: Codes) -> str:
    """What to say if the rows change their width for good, after a blank row or with a new record type."""
    widths = rows.widths[data]
    first = int((widths != widths[0]).argmax())
    if not first or len(data) < first + 2 or widths[first] != widths[first + 1]:
        return ""
    above, below = (rows.column(0, part).distinct for part in (data[:first], data[first : first + 2]))
    types = len(above) == len(below) == 1 and above != below and kind(above[0]) == kind(below[0]) == "text"
    number = grid.row_numbers[data[first]]
    if not types and (number == grid.row_numbers[data[first] - 1] + 1 or (widths[first:] != widths[first]).any()):
        return ""
    return (
        f"From row {number}, {file_name} has {widths[first]} cells in a row and not {widths[0]}, as if a second table "
        "began there. Put a row of names above each table, or give each a file of its own."
    )


def _with_groups(titles: Row, above: Row) -> Row:
    """Where names repeat, as Mean and SE do under Spawners and Recruits, the row above tells them apart."""
    counts = Counter(_folded(titles))
    if max(counts.values(), default=0) < 2 or _filled(above) < 2:
        return titles
    groups = [""]
    for cell in [*above, *[""] * len(titles)]:
        groups.append(as_text(cell) or groups[-1])
    return [
        f"{group} {as_text(title)}"
        if counts[as_text(title).casefold()] > 1
        else title or (group if i < len(above) and above[i] else "")
        for i, (title, group) in enumerate(zip(titles, groups[1:], strict=False))
    ]


def _names(titles: Row, columns: Sequence[Cells]) -> dict[int, str]:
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
        elif any(cell != "" for cell in columns[i].distinct):
            names[i] = f"Column {letter}"
    return names


def _turned(grid: CellGrid) -> CellGrid | None:
    """The grid with rows and columns swapped, if it starts with a row of years instead of a row of names."""
    for index, row in enumerate(grid.rows[:20]):
        numbers = [i for i, cell in enumerate(row) if kind(cell) == "number"]
        part = next(filter(None, (_CALENDAR_PART.fullmatch(as_text(cell)) for cell in row[:2])), None)
        if not numbers or not all(is_year(row[i]) for i in numbers) or not 1 < len(grid.rows) - index <= MOST_COLUMNS:
            continue
        below = grid.rows[index + 1 :]
        years = [to_number(row[i], "point") or 0 for i in numbers]
        # Over days or months, even a few years in any order are a row of years.
        over_calendar = len(numbers) >= len(row) - 2 and (part or (row[0] == "" and len(years) > 1 and len(below) > 11))
        if not (over_calendar or _are_in_order(years)):
            continue
        # The names are in the first column that is filled. Units or a mean beside the years are left behind.
        label = next((i for i in range(numbers[0]) if any(i < len(other) and other[i] != "" for other in below)), None)
        if label is None:
            return None
        turned = [[other[i] if i < len(other) else "" for other in (row, *below)] for i in (label, *numbers)]
        turned[0][0] = "Year class" if re.search(r"(?<!age.)class|cohort", str(row[label]).lower()) else "Year"
        labels = {i: as_text(row[i]).casefold() for i in range(label, numbers[0])}
        if len(labels) > 1 and "age" in labels.values():  # as in "Fall age 1", from a survey and an age
            turned[0][1:] = [
                " ".join(f"{'age ' * (title == 'age')}{as_text(other[i])}" for i, title in labels.items() if other[i:])
                for other in below
            ]
        if part and part["month"]:
            turned[0] = [_MONTH_NAMES.get(to_number(cell, "point") or 0, cell) for cell in turned[0]]
        return replace(grid, rows=turned, row_numbers=[i + 1 for i in (label, *numbers)])
    return None


def _are_in_order(years: Sequence[float]) -> bool:
    steps = [after - before for before, after in pairwise(years)]
    return len(years) >= 4 and abs(median(steps)) == 1 and min(steps) * max(steps) > 0


def _is_measures(row: Row) -> bool:
    texts = [as_text(cell) for cell in row if cell != ""]
    if any(kind(text) == "number" and not text.endswith("000") for text in texts) or any(map(str.isdigit, texts)):
        return False
    return 2 * sum(bool(_UNIT.fullmatch(text)) for text in texts) >= len(texts)


def _folded(row: Row) -> list[str]:
    return [as_text(cell).casefold() for cell in row if cell != ""]


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row)

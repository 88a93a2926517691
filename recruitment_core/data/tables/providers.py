"""The layouts and codes of data providers. Each is known by its shape, and becomes a grid with its names on top."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.data.tables.cells import as_text, is_year, kind, to_number
from recruitment_core.data.tables.delimited import SPACES
from recruitment_core.data.tables.lowestoft import lowestoft
from recruitment_core.data.tables.source import Cell, CellGrid, Row
from recruitment_core.data.tables.stock_synthesis import stock_synthesis

_ROWS_SEARCHED = 200
_MONTHS = [month[:3] for month in wording.MONTHS]
_NDBC_CODES = {"WDIR": 999, "WD": 999, "MWD": 999, "PRES": 9999, "BAR": 9999, "ATMP": 999, "WTMP": 999, "DEWP": 999}
_NDBC_TIME = ("YY", "YYYY", "MM", "DD", "hh", "mm")
_USGS_MEASURES = {"00010": "°C", "00011": "°F", "00060": "ft³/s", "00065": "ft"}
_USGS_REMARKS = {"Ice", "Eqp", "Ssn", "Bkw", "Dis", "Rat", "Mnt", "Fld", "Pr", "Tst", "Dry"}


def tidied(grid: CellGrid, header_row: int | None) -> CellGrid:
    """Any other grid is left as it is, as is one whose names the user says are in another row."""
    for layout in (_ndbc, _usgs_rdb, _climate_index, _stock_smart, _stock_smart_long, stock_synthesis, lowestoft):
        if (tidy := layout(grid)) and header_row in (None, tidy.row_numbers[0]):
            return tidy
    return grid


def _ndbc(grid: CellGrid) -> CellGrid | None:
    """A buoy's record. Each column has its own code of nines, and a recent file has MM."""

    def is_names(row: Row) -> bool:
        return as_text(row[0]).lstrip("#") in ("YY", "YYYY") and list(row[1:4]) == ["MM", "DD", "hh"]

    if (top := _first(grid, is_names)) is None:
        return None
    names = [as_text(cell).lstrip("#") for cell in grid.rows[top]]
    codes = [None if name in _NDBC_TIME else _NDBC_CODES.get(name, 99) for name in names]
    below = grid.rows[top + 1 :]
    rows = {
        index: [
            "" if cell == "MM" or (code and _number(cell) == code) else cell
            for cell, code in zip(row, codes, strict=False)
        ]
        + list(row[len(codes) :])
        for index, row in enumerate(below, top + 1)
        if not is_names(row) and row[0] != "#yr"
    }
    measures = next((row for row in below[:1] if row[0] == "#yr"), ())
    return _tidy(grid, top, names, rows, "an NDBC buoy's record, with its codes for missing values", measures=measures)


def _usgs_rdb(grid: CellGrid) -> CellGrid | None:
    """Comments, the names, and a row of formats such as 5s and 14n."""
    formats = _first(grid, lambda row: len(row) > 1 and all(re.fullmatch(r"\d+[sdn]", as_text(cell)) for cell in row))
    if not formats:
        return None
    names = grid.rows[formats - 1]
    rows = {
        index: ["" if cell in _USGS_REMARKS else cell for cell in row]
        for index, row in enumerate(grid.rows[formats + 1 :], formats + 1)
        if not as_text(row[0]).startswith("#") and row != grid.rows[formats]
    }
    parameters = (re.fullmatch(r"\d+_(\d{5})(_\d{5})?", as_text(name)) for name in names)
    measures = [_USGS_MEASURES.get(parameter[1], "") if parameter else "" for parameter in parameters]
    return _tidy(
        grid, formats - 1, names, rows, "a USGS RDB file, in which Ice, Eqp and the like are missing", measures=measures
    )


def _climate_index(grid: CellGrid) -> CellGrid | None:
    """NOAA's row for each year: under a line of the first and last year, or under months with no name for the year."""
    if grid.delimiter != SPACES:
        return None

    def is_top(row: Row) -> bool:
        months = [as_text(cell).title() for cell in row]
        return (len(row) == 2 and all(map(is_year, row))) or months in (_MONTHS, ["Year", *_MONTHS])

    if (top := _first(grid, is_top)) is None:
        return None
    # Wide codes run together, as in -99.90-99.90.
    below = [
        [part for cell in row for part in re.split(r"(?<=\d)(?=-\d)", as_text(cell))] for row in grid.rows[top + 1 :]
    ]
    count = next((i for i, row in enumerate(below) if not is_year(row[0]) or kind(row[-1]) == "text"), len(below))
    if not count or any(len(row) != 13 for row in below[: count - 1]) or not 1 < len(below[count - 1]) <= 13:
        return None
    if len(below[0]) != 13 or any(is_year(row[0]) and len(row) == 13 for row in below[count:]):
        return None
    code = _number(below[count][0]) if count < len(below) and len(below[count]) == 1 else None
    rows = {
        index: [
            year,
            *("" if code is not None and _number(cell) == code else cell for cell in row),
            *[""] * (12 - len(row)),
        ]
        for index, (year, *row) in enumerate(below[:count], top + 1)
    }
    missing = "" if code is None else f", in which {code:g} is a missing value"
    return _tidy(grid, top, ["Year", *_MONTHS], rows, f"a table of years by months{missing}")


def _stock_smart(grid: CellGrid) -> CellGrid | None:
    """NOAA's assessments: the first column labels the rows. The columns of several stocks are named for them."""
    labels = {as_text(row[0]).casefold(): index for index, row in enumerate(grid.rows[:12])}
    if not {"parameter", "description", "unit"} <= labels.keys():
        return None
    top, about, measures = (labels[label] for label in ("parameter", "description", "unit"))
    start = max(top, about, measures) + 1
    rows = dict(enumerate(grid.rows[start:], start))
    names = list(grid.rows[top])
    years = next((i for row in rows.values() for i, cell in enumerate(row[:2]) if is_year(cell)), 0)
    names[: years + 1] = [*[""] * years, "Year"]
    stocks = [""] * (years + 1) + _assessments(grid, labels, range(years + 1, len(names)))
    what = f"a Stock SMART time series of {known[0]}" if len(known := list({*stocks} - {""})) == 1 else ""
    if len(known) > 1:
        names = [f"{name} ({stock})" if name and stock else name for name, stock in zip(names, stocks, strict=True)]
    tidy = _tidy(grid, top, names, rows, what or "a Stock SMART time series", measures=["", *grid.rows[measures][1:]])
    return replace(tidy, about=["", *grid.rows[about][1:]], stocks=stocks)


def _assessments(grid: CellGrid, labels: Mapping[str, int], places: range) -> list[str]:
    """Each column's stock, with the year of its assessment where a stock has several."""

    def texts(label: str) -> list[str]:
        row = grid.rows[labels[label]] if label in labels else ()
        cells = [re.sub(r"[()\[\]]", "", as_text(row[i])) if i < len(row) else "" for i in places]
        return [next(filter(None, cells[place::-1]), "") for place in range(len(cells))]

    stocks, years = texts("stock name"), texts("assessment year")
    pairs = list(zip(stocks, years, strict=True))
    return stocks if len(set(pairs)) == len(set(stocks)) else [" ".join(pair).strip() for pair in pairs]


def _stock_smart_long(grid: CellGrid) -> CellGrid | None:
    """The same, with a row for each year and metric, where that is of one assessment."""
    wanted = ("Year", "Metric", "Description", "Units", "Value")
    if not grid.rows or not set(wanted) <= set(grid.rows[0]) or len(set(map(len, grid.rows))) > 1:
        return None
    records = [[row[grid.rows[0].index(name)] for name in wanted] for row in grid.rows[1:]]
    metrics = {metric: (about, measure) for _, metric, about, measure, _ in records}
    values = {(year, metric): value for year, metric, _, _, value in records}
    if not records or len(values) < len(records) or len({tuple(record[1:4]) for record in records}) > len(metrics):
        return None
    places = {record[0]: index for index, record in enumerate(records, 1)}
    rows = {index: [year, *(values.get((year, metric), "") for metric in metrics)] for year, index in places.items()}
    about, measures = zip(("", ""), *metrics.values(), strict=True)
    return replace(
        _tidy(grid, 0, ["Year", *metrics], rows, "a Stock SMART time series", measures=measures), about=about
    )


def _first(grid: CellGrid, suits: Callable[[Row], bool]) -> int | None:
    return next((index for index, row in enumerate(grid.rows[:_ROWS_SEARCHED]) if suits(row)), None)


def _number(cell: Cell) -> float | None:
    return to_number(cell, "point")


def _tidy(grid: CellGrid, top: int, names: Row, rows: Mapping[int, Row], what: str, measures: Row = ()) -> CellGrid:
    return replace(
        grid,
        rows=[names, *rows.values()],
        row_numbers=[grid.row_numbers[index] for index in (top, *rows)],
        notes=(*grid.notes, Note(f"The file was read as {what}.", "method")),
        tidy=True,
        measures=measures,
    )

"""Stock Synthesis's Report.sso, or a block of it, as a table of the years whose recruits were estimated.

TIME_SERIES has a row for each area, year and season. SPAWN_RECRUIT has one for each year, and only it tells the years
in which the recruits are no more than the model's own curve. Both also hold the unfished state and the forecast.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.cells import as_text, kind, to_number
from recruitment_core.data.tables.coded import Rows
from recruitment_core.data.tables.source import Cell, CellGrid, Row

_SPAWNERS = {"SpawnBio", "spawn_bio"}
_CURVE = "whose recruits are the model's own curve"
_LEFT_OUT = {
    "fixed": _CURVE,
    **dict.fromkeys(("fore", "forecast"), "the forecast"),
    **dict.fromkeys(("virg", "init", "init_age"), "the state before the first year"),
}
_ERAS = {*_LEFT_OUT, "time", "early", "main", "late"}
_OF_A_YEAR = ("Area", "Yr", "Year", "Era", "Seas", "SpawnBio", "Recruit_0")
_ROWS_SEARCHED = 50_000
_LONGEST_REMARK = 3
_NO_DEVIATION = 1e-9


def stock_synthesis(grid: CellGrid) -> CellGrid | None:
    if not (heads := _heads(grid.rows)):
        return None
    names = grid.rows[heads[0]]
    on_the_curve = {
        _year(grid.rows[head], row)
        for head in heads
        for _, row in _block(grid.rows, head)
        if _why_left_out(grid.rows[head], row) == _CURVE
    }
    rows, left_out = dict[int, Row](), dict[str, list[float | None]]()
    for index, row in (found for head in heads if grid.rows[head] == names for found in _block(grid.rows, head)):
        year = _year(names, row)
        if why := _why_left_out(names, row) or (_CURVE if year and year in on_the_curve else None):
            left_out.setdefault(why, []).append(year)
        else:
            rows[index] = row
    notes = ["The file was read as a block of Stock Synthesis's report."]
    if left_out:
        notes.append(f"Left out: {'; '.join(_with_years(why, years) for why, years in left_out.items())}.")
    if not rows and _CURVE in left_out:
        raise YearclassError(
            "Stock Synthesis estimated no recruits in this report: every year's are the model's own curve. Give a run "
            "that has recruitment deviations."
        )
    if yearly := _by_year(names, rows):
        names, rows = [name for name in names if name in _OF_A_YEAR], yearly
        notes.append(
            "Each year has the spawners of its spawning season, and the recruits of all its seasons added up. The "
            "other columns are of single seasons, and were left out."
        )
    return replace(
        grid,
        rows=[names, *rows.values()],
        row_numbers=[grid.row_numbers[index] for index in (heads[0], *rows)],
        notes=(*grid.notes, *notes),
        tidy=True,
        skipped=sum(map(len, left_out.values())),
    )


def _heads(rows: Sequence[Row]) -> list[int]:
    if isinstance(rows, Rows) and _SPAWNERS.isdisjoint(rows.distinct):
        return []
    return [
        index
        for index, row in enumerate(rows[:_ROWS_SEARCHED])
        if ("SpawnBio" in row and "Era" in row) or ("pred_recr" in row and not _SPAWNERS.isdisjoint(row))
    ]


def _block(rows: Sequence[Row], head: int) -> Iterator[tuple[int, Row]]:
    """It ends at a line of words, unless that is only a remark among its rows."""
    names, begun = rows[head], False
    for index in range(head + 1, len(rows)):
        row = rows[index]
        if _era(names, row) in _ERAS or (len(row) > 1 and kind(row[0]) != "text"):
            begun = begun or kind(row[0]) != "text"
            yield index, row
        elif row == names or (
            (begun or len(row) == 1) and not _goes_on(names, rows[index + 1 : index + 1 + _LONGEST_REMARK])
        ):
            return


def _goes_on(names: Row, below: Sequence[Row]) -> bool:
    following = next((row for row in below if kind(row[0]) == "number"), ())
    return len(following) == len(names) and _era(names, following) in _ERAS


def _why_left_out(names: Row, row: Row) -> str | None:
    era, deviation = _era(names, row), to_number(_cell(names, row, "dev"), "point")
    if era in ("early", "late") and deviation is not None and abs(deviation) < _NO_DEVIATION:
        return _CURVE
    return _LEFT_OUT.get(era)


def _with_years(why: str, years: Sequence[float | None]) -> str:
    known = [int(year) for year in years if year]
    return f"{wording.spans(known)}, {why}" if known else why


def _by_year(names: Row, rows: dict[int, Row]) -> dict[int, Row]:
    """A row for each area and year, where those have several seasons and spawners in one. Empty otherwise."""
    seasons: dict[tuple[Cell, float | None], dict[int, Row]] = {}
    for index, row in rows.items():
        seasons.setdefault((_cell(names, row, "area"), _year(names, row)), {})[index] = row
    if "Recruit_0" not in names or "Seas" not in names or len(seasons) == len(rows):
        return {}
    yearly: dict[int, Row] = {}
    for year in seasons.values():
        spawning = [index for index, row in year.items() if kind(_cell(names, row, "spawnbio")) == "number"]
        if len(spawning) != 1 or any(len(row) != len(names) for row in year.values()):
            return {}
        counts = (to_number(_cell(names, row, "recruit_0"), "point") for row in year.values())
        known = [count for count in counts if count is not None]
        cells = dict(zip(names, year[spawning[0]], strict=True)) | {"Recruit_0": sum(known) if known else ""}
        yearly[spawning[0]] = [cells[name] for name in names if name in _OF_A_YEAR]
    return yearly


def _year(names: Row, row: Row) -> float | None:
    return to_number(_cell(names, row, "yr") or _cell(names, row, "year"), "point")


def _era(names: Row, row: Row) -> str:
    return as_text(_cell(names, row, "era")).casefold()


def _cell(names: Row, row: Row, wanted: str) -> Cell:
    return next((cell for name, cell in zip(names, row, strict=False) if as_text(name).casefold() == wanted), "")

"""Read what a forecast needs beside the table of year classes: stations, a schedule, and monthly series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.dataset import MONTHLY, STATION_COLUMNS, STATIONS, Column, Dataset
from recruitment_core.data.indices.choosing import UNITS
from recruitment_core.data.tables import measures
from recruitment_core.data.tables.account import account_of
from recruitment_core.data.tables.cells import as_text, quoted
from recruitment_core.data.tables.dated import DatedSeries, read_dated
from recruitment_core.data.tables.dates import DateOrder
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import Reading, choose_table, find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable

STATIONS_TEMPLATE = """\
year,station,count,length (mm),number,preserved,temperature
2024,A1,120,7.5,12,no,5.8
2024,A1,120,9,8,no,5.8
2024,A2,0,,,no,5.6
"""

_SPELLINGS = {
    "year": ("year", "year class", "date"),
    "station": ("station", "site", "tow", "haul"),
    "count": ("count", "catch", "density", "abundance"),
    "length": ("length", "standard length", "sl", "length mm"),
    "number": ("number", "measured", "frequency", "n"),
    "preserved": ("preserved",),
    "temperature": ("temperature", "temp", "sst"),
    "age": ("age", "age days"),
    "mortality": ("mortality", "daily mortality"),
}
_PRESERVED = {
    "yes": 1,
    "y": 1,
    "true": 1,
    "1": 1,
    "preserved": 1,
    "no": 0,
    "n": 0,
    "false": 0,
    "0": 0,
    "live": 0,
    "": 0,
}


def read_stations(file: SourceFile) -> tuple[pd.DataFrame, list[str]]:
    """The table that `larval_index` takes, and notes on how it was read."""
    converter = _converter(file, Reading())
    table = converter.table
    names = _columns(table, STATION_COLUMNS[:4], STATION_COLUMNS[4:])
    rows = pd.DataFrame({"year": converter.years(names["year"])})
    rows["station"] = pd.Series([as_text(cell) or None for cell in table.columns[names["station"]]], dtype="str")
    for role in ("count", "length", "number", "temperature"):
        rows[role] = _numbers(converter, role, names[role]) if role in names else np.nan
    if "preserved" in names:
        rows["preserved"] = [_PRESERVED.get(as_text(cell).casefold()) for cell in table.columns[names["preserved"]]]
    else:
        rows["preserved"] = 0
        converter.notes.append("There is no column called preserved, so the lengths were taken as live.")
    counts = rows.groupby(["year", "station"])["count"]
    for faulty, fault in (
        (rows[["year", "station"]].isna().any(axis=1), "the year or the station is blank. Give both in every row"),
        (rows["preserved"].isna(), "preserved must be yes or no. Correct it"),
        ((rows[["count", "length", "number"]] < 0).any(axis=1), "a count or a length is negative. Correct it"),
        (counts.transform("count") == 0, "the station has no count. Give its whole catch, with 0 for none"),
        (counts.transform("nunique") > 1, "one station has several counts. Give its whole catch in each of its rows"),
    ):
        if faulty.any():
            raise YearclassError(f"{file.name}, {table.place(np.flatnonzero(faulty)[:20])}: {fault}.")
    account = account_of(table, wording.counted(counts.ngroups, "tow"), {role: [name] for role, name in names.items()})
    return rows[list(STATION_COLUMNS)].astype({"year": int, "preserved": int}), [
        account,
        *table.notes,
        *converter.notes,
    ]


def read_schedule(file: SourceFile) -> list[tuple[float, ...]]:
    """The lengths, ages and mortality of a `Weighting`."""
    converter = _converter(file, Reading())
    names = _columns(converter.table, ("length", "age", "mortality"))
    return [tuple(_numbers(converter, role, name).tolist()) for role, name in names.items()]


def read_series(
    file: SourceFile, value: str | None = None, order: DateOrder | None = None, reading: Reading | None = None
) -> tuple[DatedSeries, list[str]]:
    """With notes on how it was read, of which the first is the account."""
    converter = _converter(file, reading or Reading())
    try:
        found = read_dated(converter, value, order)
    except Question as question:
        if question.setting in ("value", "dates"):
            raise
        raise YearclassError(f"{question} Settle this in the file, with a blank for a missing value.") from None
    series, table = found.series, converter.table
    holds = wording.counted(len(series.values), series.step)
    account = account_of(table, holds, found.took, {"values": found.measure}, found.dropped(table))
    notes = [account, *table.notes, *converter.notes]
    if len(series.part_days):
        notes.append(f"Only part of {wording.counted(len(series.part_days), 'day')} was recorded.")
    return series, notes


def with_stations(dataset: Dataset, stations: pd.DataFrame) -> Dataset:
    """The years in `stations` replace the same years of an earlier survey. Its other years are kept."""
    if (earlier := dataset.companions.get(STATIONS)) is not None:
        stations = pd.concat([earlier[~earlier["year"].isin(stations["year"])], stations])
    ordered = stations.sort_values("year", kind="stable").reset_index(drop=True)
    return replace(dataset, companions={**dataset.companions, STATIONS: ordered})


def with_series(dataset: Dataset, code: str, series: DatedSeries, column: Column | None = None) -> Dataset:
    """Its months replace the same months of an earlier series with this code."""
    if not code or ":" in code or "," in code or code in ("year", "month", *dataset.table):
        raise YearclassError(
            f"A monthly series cannot be called {quoted(code)}. Give it a name that no column has, without a colon "
            "or a comma."
        )
    months = series.monthly().to_frame(code)
    if months.empty:
        raise YearclassError(f"No month of {code} has a value for every day. Give monthly means, or complete days.")
    if (earlier := dataset.companions.get(MONTHLY)) is not None:
        months = months.combine_first(earlier.set_index(["year", "month"]))
    described = {code: column or dataset.info.series.get(code) or Column(name=code, unit=series.measure)}
    info = dataset.info.model_copy(update={"series": dataset.info.series | described})
    table = months[list(info.series)].sort_index().reset_index().astype({"year": int, "month": int})
    return replace(dataset, info=info, companions={**dataset.companions, MONTHLY: table})


def replaced_years(old: Dataset, new: Dataset) -> set[int]:
    """Those in which a monthly value or a station of `old` is no longer as it was."""
    years: set[int] = set()
    for name in old.companions.keys() & {MONTHLY, STATIONS}:
        before, after = old.companions[name], new.companions[name]
        if name == MONTHLY:
            before, after = (table.melt(["year", "month"], value_name="\0").dropna() for table in (before, after))
        found = before.merge(after.drop_duplicates(), how="left", indicator="\0found")
        years |= set(found.loc[found["\0found"] == "left_only", "year"])
    return years


def _converter(file: SourceFile, reading: Reading) -> Converter:
    return Converter(choose_table(find_tables(file, reading.header_row), reading.sheet, lambda _: 0), reading)


def _numbers(converter: Converter, role: str, name: str) -> np.ndarray:
    """A length in mm, and a temperature in °C."""
    values = converter.numbers(name)
    if role not in UNITS:
        return values
    dimension, ours = UNITS[role]
    known, unknown = measures.measures_written(name, converter.table.measures.get(name, ""), dimension)
    if len(known) > 1 or (unknown and not known):
        raise YearclassError(f"The unit of “{name}” is in doubt. Write it in the name alone, as in {role} ({ours}).")
    if known not in ([], [ours]):
        converter.notes.append(f"“{name}” was converted from {known[0]} to {ours}.")
    return measures.convert(values, next(iter(known), ours), ours)


def _columns(table: RawTable, needed: Sequence[str], optional: Sequence[str] = ()) -> Mapping[str, str]:
    found = {role: next(filter(None, map(table.match, _SPELLINGS[role])), None) for role in (*needed, *optional)}
    for role in (role for role in UNITS if role in found and not found[role]):
        bare = {name: " ".join(measures.split_measure(name, UNITS[role][0])[0]) for name in table.columns}
        found[role] = next((name for name in bare if bare[name] in _SPELLINGS[role]), None)
    if absent := [role for role in needed if not found[role]]:
        raise YearclassError(
            f"{table.file_name} has no column called {wording.listed(absent, 'or')}. It needs "
            f"{wording.listed(needed)}, and has {wording.listed(table.columns)}. Rename its columns."
        )
    return {role: name for role, name in found.items() if name}

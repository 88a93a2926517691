"""The keys and the values of a table, as a first table and a joined one both need them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.csv_text import original_text
from recruitment_core.data.datasets.dataset import Column
from recruitment_core.data.importing.reshaping.reshaped import Reshaped
from recruitment_core.data.importing.roles import candidates, could_predict
from recruitment_core.data.tables.account import account_of
from recruitment_core.data.tables.cells import as_text, is_missing
from recruitment_core.data.tables.names import in_full, respelt, without_measure
from recruitment_core.data.tables.numbers import Converter, years_in
from recruitment_core.data.tables.table import RawTable
from recruitment_core.data.tables.vocabulary import is_of_fishery


def code_for(table: RawTable, name: str, spellings: Iterable[str]) -> str:
    """A column's code: as the user or an earlier version spelt it, or else as the file does."""
    return next((spelt for spelt in spellings if table.match(spelt) == name), original_text(name))


def describe(table: RawTable, name: str, plain_name: str | None = None) -> Column:
    return Column(name=plain_name or without_measure(original_text(name)), unit=table.measure_of(name))


def account(
    shaped: Reshaped,
    took: Mapping[str, Sequence[str | None]],
    predictors: Sequence[str],
    kept: pd.DataFrame,
    year: str | None,
) -> str:
    """`kept` holds the rows that were not dropped, with their years under `year`."""
    table = shaped.table
    named = {role: list(filter(None, names)) for role, names in took.items()} | {"predictors": list(predictors)}
    below = {role: wording.listed(filter(None, map(table.measures.get, names))) for role, names in named.items()}
    holds = wording.counted(kept[year].nunique(), "year") if year else ""
    lacking = "no value, no year or no unit" if named.get("spatial units") else "no value or no year"
    dropped = shaped.dropped | {f"with {lacking}": len(table.row_numbers) - len(kept)}
    as_read = replace(table, row_numbers=shaped.whole.row_numbers)
    return account_of(as_read, holds, named | shaped.took, below, dropped, shaped.said)


def other_predictors(
    converter: Converter, used: Sequence[str | None], year: str | None, unfit: Sequence[str] = ()
) -> dict[str, np.ndarray]:
    """The remaining columns that could serve as predictors. A fault in one costs only that column."""
    table, found, passed_over = converter.table, {}, []
    for name in (name for name in table.columns if name not in used):
        describes_fishery = name in table.numeric and is_of_fishery(name)
        if name in unfit or not (could_predict(table, name) or describes_fishery) or other_years(table, name, year):
            named = re.search(r"[^\W\d]", name) and not name.startswith("Column ")
            passed_over += [name] if named and not all(map(is_missing, table.columns[name])) else []
            continue
        try:
            found[name] = converter.numbers(name)
        except YearclassError as fault:
            converter.notes.append(f"The column {name!r} was not kept. {fault}")
    if passed_over:
        converter.notes.append(
            Note(
                f"Not kept: {in_full(passed_over)}. A column of text, years or bounds, or one that is of another "
                "stock or looks worked out from the recruits, is kept only if it is chosen as a predictor.",
                "left-out",
            )
        )
    return found


def other_years(table: RawTable, name: str, year: str | None) -> str | None:
    """The different years that a column has of its own, if it stands in another table beside the first."""
    if year is None or table.blocks[name] == table.blocks[year]:
        return None
    beside = [other for other in table.columns if table.blocks[other] != table.blocks[name]]
    own = candidates(table, "year", beside)
    return next((other for other in own if years_in(table.columns[other]) != years_in(table.columns[year])), None)


def keyed(
    converter: Converter,
    values: pd.DataFrame,
    year: tuple[str, str] | None,
    unit: tuple[str, str] | None,
    *,
    blanks: bool = False,
) -> pd.DataFrame:
    """`values` with its unit and year columns, each given as (name in the file, code), and without empty rows.

    With `blanks`, an empty row that has its keys is kept. The index stays as the position of each row in the table.
    """
    table = converter.table
    values = values[~converter.said_missing(*(key[0] for key in (year, unit) if key))]
    frame = values.dropna(how="all")
    if frame.empty:
        raise YearclassError(f"The chosen columns of {table.file_name} hold no numbers. Choose other columns.")
    keys = {}
    if year:
        years = pd.Series(converter.years(year[0]))
        if blanks:
            placed = years.notna() & (pd.Series(table.columns[unit[0]]) != "" if unit else True)
            frame = values[placed[values.index] | values.notna().any(axis=1)]
        years = years[frame.index]
        frame = frame.drop(index=_without_year(converter, year[0], years))
        keys[year[1]] = years[frame.index].astype("int64")
    if unit:
        keys = {unit[1]: _unit_names(converter, unit[0], frame.index)} | keys
    frame = pd.concat([pd.DataFrame(keys, index=frame.index), frame], axis=1)
    if year:
        _refuse_repeats(table, frame[list(keys)])
    return frame


def _without_year(converter: Converter, name: str, years: pd.Series) -> pd.Index:
    """Rows with no year are dropped only where they trail the table, as unlabelled totals do."""
    table, cells = converter.table, converter.table.columns[name]
    lacking = years.index[years.isna()]
    last = years.last_valid_index()
    faulty = [row for row in lacking if last is None or row < last or not is_missing(cells[row])]
    if faulty:
        remedy = "Write one whole year in each row, as in 1998"
        if not is_missing(cell := cells[faulty[0]]):
            raise converter.not_a("year", name, cell, remedy)
        raise YearclassError(f"{name}, {table.place(faulty)}: there is no year. {remedy}, or delete the row.")
    if len(lacking):
        converter.notes.append(f"Skipped {table.place(lacking)} at the end of the table: there is no year.")
    return lacking


def _unit_names(converter: Converter, name: str, rows: pd.Index) -> pd.Series:
    table, texts = converter.table, pd.Series(converter.cells(name), dtype=object)[rows]
    if len(blank := rows[texts == ""]):
        raise YearclassError(f"{name}, {table.place(blank)}: there is no spatial unit. Name the unit in every row.")
    return respelt(texts.map({cell: " ".join(original_text(as_text(cell)).split()) for cell in texts.unique()}))


def _refuse_repeats(table: RawTable, keys: pd.DataFrame) -> None:
    """Those that reshaping let pass, since one of the rows has neither recruits nor spawners."""
    if (repeated := keys.duplicated(keep=False)).any():
        raise YearclassError(
            f"{table.file_name} has a duplicate year, in {table.place(keys.index[repeated])}. Keep one row for each."
        )

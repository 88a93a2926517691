"""The stored form of a data set: dataset.toml beside table.csv, and any companion tables."""

import csv
import io
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import tomli_w

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.csv_text import csv_text, original_text
from recruitment_core.data.datasets.dataset import AGES, MONTHLY, STATIONS, Dataset, DatasetInfo, check_years

FORMAT = 11
DESCRIPTION = "dataset.toml"
TABLE = "table.csv"
COMPANIONS = {name: f"{name}.csv" for name in (MONTHLY, STATIONS, AGES)}

_ROWS_AT_ONCE = 20_000


class DamagedError(YearclassError):
    """A data set's files are not as they were saved."""


def read_folder(folder: Path, dataset_id: str, saved_rows: Mapping[str, int] | None = None) -> Dataset:
    """`saved_rows` counts the rows of each table as far as is known, and is None for a folder written by hand."""
    info, found = read_description(folder, dataset_id)
    with _reading(dataset_id):
        for path in filter(Path.exists, (folder / name for name in (TABLE, *COMPANIONS.values()))):
            _check_whole(path, saved_rows)
        companions = _read_companions(folder, info) if found > 1 else {}
        return Dataset(dataset_id, info, _read_table(folder / TABLE, info.roles.unit), companions)


def read_description(folder: Path, dataset_id: str) -> tuple[DatasetInfo, int]:
    """With the number of its format."""
    with _reading(dataset_id):
        description = tomllib.loads((folder / DESCRIPTION).read_text(encoding="utf-8-sig"))
        found = description.pop("format", None)
        if not isinstance(found, int):
            raise ValueError(f"{DESCRIPTION} does not state its format")
        if found <= FORMAT:
            return DatasetInfo.model_validate(description), found
    raise YearclassError(
        f"The data set {dataset_id} is stored in format {found}, and this Yearclass reads up to format "
        f"{FORMAT}. Upgrade Yearclass to open it."
    )


@contextmanager
def _reading(dataset_id: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, csv.Error) as error:
        cause = " ".join(str(error).split("For further information")[0].split())
        raise DamagedError(
            f"The data set {dataset_id} cannot be read ({cause.rstrip('.')}). Mend its files, restore an earlier "
            "version, or import it again."
        ) from error


def folder_files(dataset: Dataset, least_format: int = 1) -> dict[str, bytes]:
    """The content of each file of a data set's folder, in the oldest format that can hold it."""
    info = dataset.info
    needed = 2 if dataset.companions or info.forecast or any(column.filled for column in info.columns.values()) else 1
    needed = 5 if info.roles.errors else 4 if info.conditions_tried else needed
    needed = 6 if info.basis or info.spawner_lag is not None else needed
    needed = 7 if info.thin_surveys or info.objectives or info.reference_period or info.comments else needed
    needed = 8 if info.at_age else needed
    needed = 10 if info.survey or info.thin_because or info.thin_only or info.all_ages or info.said else needed
    needed = 11 if info.fishery else needed
    description = {"format": max(needed, least_format), "origin": info.origin, **info.model_dump(exclude_defaults=True)}
    return {DESCRIPTION: tomli_w.dumps(description).encode()} | {
        name: csv_text(table).encode() for name, table in tables_of(dataset).items()
    }


def tables_of(dataset: Dataset) -> dict[str, pd.DataFrame]:
    return {TABLE: dataset.table} | {COMPANIONS[name]: table for name, table in dataset.companions.items()}


def _check_whole(path: Path, saved_rows: Mapping[str, int] | None) -> None:
    """Yearclass ends every line. A person may leave the last open, but would not leave it alone short of cells."""
    content = path.read_bytes()
    with io.TextIOWrapper(io.BytesIO(content), encoding="utf-8") as stream:
        header, *rows = [len(row) for row in csv.reader(stream) if row] or [0]
    short = [cells < header for cells in rows]
    if not content.endswith((b"\n", b"\r")) and (saved_rows is not None or (short[-1:] == [True] and sum(short) == 1)):
        raise ValueError(f"{path.name} is cut short: it stops in the middle of row {len(rows) + 1}")
    if saved_rows and len(rows) < saved_rows.get(path.name, 0):
        raise ValueError(f"{path.name} is cut short: it has {len(rows)} of the {saved_rows[path.name]} rows saved")


def _read_companions(folder: Path, info: DatasetInfo) -> dict[str, pd.DataFrame]:
    found = {}
    try:
        if info.series:
            months = _read_table(folder / COMPANIONS[MONTHLY], None)[["year", "month", *info.series]]
            found[MONTHLY] = months.astype({"year": int, "month": int})
        if (path := folder / COMPANIONS[STATIONS]).exists():
            found[STATIONS] = _read_table(path, "station").astype({"year": int, "preserved": int})
        if info.at_age:
            counts = _read_table(folder / COMPANIONS[AGES], "survey").astype({"survey": "str"}).fillna({"survey": ""})
            found[AGES] = counts.astype({"year": int, "age": int, "plus": int})
    except KeyError as error:
        raise ValueError(f"a companion table lacks a column: {error}") from error
    for table in found.values():
        check_years(table["year"])
    return found


def _read_table(path: Path, text_column: str | None) -> pd.DataFrame:
    """As text, since a unit may be called NA; and in parts, since text takes ten times the memory of numbers."""
    with pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""], chunksize=_ROWS_AT_ONCE) as parts:
        return pd.concat([_typed(part, text_column) for part in parts])


def _typed(table: pd.DataFrame, text_column: str | None) -> pd.DataFrame:
    table = table.rename(columns=original_text)
    if text_column in table:
        table[text_column] = table[text_column].map(original_text, na_action="ignore")
    return table.astype({code: float for code in table if code != text_column})

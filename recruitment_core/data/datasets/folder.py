"""The stored form of a data set: dataset.toml beside table.csv, and any companion tables."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import tomli_w

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.csv_text import csv_text, original_text
from recruitment_core.data.datasets.dataset import MONTHLY, STATIONS, Dataset, DatasetInfo

FORMAT = 2
DESCRIPTION = "dataset.toml"
TABLE = "table.csv"
COMPANIONS = {name: f"{name}.csv" for name in (MONTHLY, STATIONS)}


def read_folder(folder: Path, dataset_id: str) -> Dataset:
    info, found = read_description(folder, dataset_id)
    with _reading(dataset_id):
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
    except (OSError, ValueError) as error:
        cause = " ".join(str(error).split("For further information")[0].split())
        raise YearclassError(
            f"The data set {dataset_id} cannot be read ({cause}). Mend its files, or import it again."
        ) from error


def folder_files(dataset: Dataset) -> dict[str, bytes]:
    """The content of each file of a data set's folder, in the oldest format that can hold it."""
    info = dataset.info
    needed = 2 if dataset.companions or info.forecast or any(column.filled for column in info.columns.values()) else 1
    description = {"format": needed, "origin": info.origin, **info.model_dump(exclude_defaults=True)}
    tables = {TABLE: dataset.table} | {COMPANIONS[name]: table for name, table in dataset.companions.items()}
    return {DESCRIPTION: tomli_w.dumps(description).encode()} | {
        name: csv_text(table).encode() for name, table in tables.items()
    }


def _read_companions(folder: Path, info: DatasetInfo) -> dict[str, pd.DataFrame]:
    found = {}
    try:
        if info.series:
            months = _read_table(folder / COMPANIONS[MONTHLY], None)[["year", "month", *info.series]]
            found[MONTHLY] = months.astype({"year": int, "month": int})
        if (path := folder / COMPANIONS[STATIONS]).exists():
            found[STATIONS] = _read_table(path, "station").astype({"year": int, "preserved": int})
    except KeyError as error:
        raise ValueError(f"a companion table lacks a column: {error}") from error
    return found


def _read_table(path: Path, text_column: str | None) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])  # a unit may be called NA
    table = table.rename(columns=original_text)
    if text_column in table:
        table[text_column] = table[text_column].map(original_text, na_action="ignore")
    return table.astype({code: float for code in table if code != text_column})

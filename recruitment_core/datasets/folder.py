"""The stored form of a data set: dataset.toml beside table.csv."""

import tomllib
from pathlib import Path

import pandas as pd
import tomli_w

from recruitment_core.datasets.csv_text import csv_text, original_text
from recruitment_core.datasets.dataset import Dataset, DatasetInfo
from recruitment_core.errors import YearclassError

FORMAT = 1
DESCRIPTION = "dataset.toml"
TABLE = "table.csv"


def read_folder(folder: Path, dataset_id: str) -> Dataset:
    try:
        description = tomllib.loads((folder / DESCRIPTION).read_text(encoding="utf-8-sig"))
        found = description.pop("format", None)
        if not isinstance(found, int):
            raise ValueError(f"{DESCRIPTION} does not state its format")
        if found <= FORMAT:
            info = DatasetInfo.model_validate(description)
            return Dataset(dataset_id, info, _read_table(folder / TABLE, info))
    except (OSError, ValueError) as error:
        cause = " ".join(str(error).split("For further information")[0].split())
        raise YearclassError(
            f"The data set {dataset_id} cannot be read ({cause}). Mend its files, or import it again."
        ) from error
    raise YearclassError(
        f"The data set {dataset_id} is stored in format {found}, and this Yearclass reads up to format "
        f"{FORMAT}. Upgrade Yearclass to open it."
    )


def folder_files(dataset: Dataset) -> dict[str, bytes]:
    """The content of each file of a data set's folder."""
    description = {"format": FORMAT, "origin": dataset.info.origin, **dataset.info.model_dump(exclude_defaults=True)}
    return {DESCRIPTION: tomli_w.dumps(description).encode(), TABLE: csv_text(dataset.table).encode()}


def _read_table(path: Path, info: DatasetInfo) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])  # a unit may be called NA
    table = table.rename(columns=original_text)
    if info.roles.unit in table:
        table[info.roles.unit] = table[info.roles.unit].map(original_text, na_action="ignore")
    return table.astype({code: float for code in table if code != info.roles.unit})

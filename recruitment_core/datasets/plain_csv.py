"""A data set from a plain CSV file: one header row, then one row for each year."""

from pathlib import Path

import pandas as pd

from recruitment_core import wording
from recruitment_core.datasets.dataset import Dataset, DatasetInfo, Roles
from recruitment_core.errors import YearclassError

_PLAIN_NAMES = {
    "year": ("year_class", "yearclass", "yrclass", "year"),
    "recruits": ("recruits", "recruitment", "rec"),
    "stock": ("spawners", "stock", "ssb"),
    "unit": ("unit", "area", "region"),
}


def read_plain_csv(path: Path, lag: int = 0, **chosen: str) -> Dataset:
    """`chosen` names the year, recruits, stock or unit column where its name is not a plain one."""
    try:
        table = pd.read_csv(path)
    except (OSError, ValueError) as error:
        raise YearclassError(f"Cannot read {path.name}: {error}. Give a CSV file with a header row.") from error
    folded = {str(name).casefold(): str(name) for name in table}
    found = {
        role: chosen.get(role) or next((folded[name] for name in names if name in folded), None)
        for role, names in _PLAIN_NAMES.items()
    }
    year, recruits, stock, unit = found.values()
    if recruits is None:
        raise YearclassError(f"Name the recruits with --recruits. {wording.choices('recruits', folded.values())}")
    if stock and stock not in table and set(stock.split("+")) <= set(table):
        table[stock] = table[stock.split("+")].sum(axis=1, skipna=False)
    info = DatasetInfo(lake="", species="", roles=Roles(year=year, recruits=recruits, spawners=stock, unit=unit))
    dataset = Dataset(path.name, info, table)
    if not lag:
        return dataset
    if year is None:
        raise YearclassError("A lag needs years. Name their column with --year.")
    key = [code for code in (unit, year) if code]
    later = dataset.table[[*key, recruits]].assign(**{year: dataset.table[year] - lag})
    return Dataset(path.name, info, dataset.table.drop(columns=recruits).merge(later, how="left", on=key))

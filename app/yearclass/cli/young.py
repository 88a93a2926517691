"""Open data for the outlook. A file gives only the columns that are named, so its counts of young fish are sought."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.importing.draft import draft_dataset, recruits_table
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.models.outlook.young import younger
from yearclass.cli.data import is_file, open_data
from yearclass.cli.options import AnalysisOptions


def open_with_young(
    given: AnalysisOptions,
    predictors: str | None,
    recruit_age: int | None,
    larvae: str | None = None,
    *,
    needs_stock: bool = False,
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """As `open_data`. The counts that it adds are columns of the data set, and not among its predictors."""
    dataset, codes, notes = open_data(given, predictors, needs_stock=needs_stock)
    if not is_file(given.source) or larvae == "" or not dataset.years:
        return dataset, codes, notes
    file, roles = SourceFile.read(Path(given.source)), dataset.info.roles
    table = recruits_table(file, Recipe(**given.answers()))
    taken = [table.match(str(code)) for code in dataset.table]
    ages = younger([name for name in table.numeric if name not in taken], roles.recruits, recruit_age)
    if larvae and (named := table.match(larvae)) not in taken:
        ages.setdefault(named or larvae, 0)
    for name, age in ages.items():
        try:
            read = draft_dataset(file, Recipe(**given.answers(), predictors=(name,)), only_named=True).dataset
        except YearclassError as refusal:
            if larvae:
                raise
            notes.append(f"The outlook does not use {name}. {refusal}")
            continue
        (code,) = read.info.roles.predictors
        counts = read.table[[*roles.key, code]].copy()
        if given.lag and age > 0:
            counts[roles.year] -= age
            notes.append(f"{name} was moved {wording.counted(age, 'year')} earlier, to its own year class.")
        info = dataset.info.model_copy(update={"columns": dataset.info.columns | {code: read.column(code)}})
        counts = counts[counts[roles.year] >= dataset.years[0]].dropna()
        rows = pd.concat([dataset.table, counts]).groupby(roles.key, sort=False, as_index=False).first()
        dataset = replace(dataset, info=info, table=rows)
    return dataset, codes, notes

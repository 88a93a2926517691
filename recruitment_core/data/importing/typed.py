"""One survey's counts, typed in. A trial and a save both come through here, so they give the same numbers."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.age_series import age_series
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.importing.at_age import with_counts


def with_typed(dataset: Dataset, unit: str | None, typed: Iterable[tuple[int, str, float]]) -> Dataset:
    """Each value has its year class, and the code of a column or a series of catch at age. None replaces another."""
    info, table, rows = dataset.info, dataset.keyed(), []
    ages = age_series(dataset, info.recruit_age or 0)
    for year, code, value in typed:
        place, series = (unit, year) if info.roles.unit else year, ages.get(code)
        if not (series or code in table):
            raise YearclassError(f"{dataset.id} has no series called {code!r}. Type the survey again.")
        name = (series.column if series else dataset.column(code)).name
        if value < 0:
            raise YearclassError(f"{name} cannot be negative. Type 0 if none were caught.")
        if (stored := series.counts.get(year, np.nan) if series else table[code].get(place, np.nan)) == value:
            continue  # as when the link of a trial is opened after its counts were stored
        if pd.notna(stored):
            raise YearclassError(
                f"{name} is stored already for the {year} year class, as {wording.number(stored)}. Leave it blank or "
                "choose another year. To correct it, update the data set from a file."
            )
        rows += [series.row(year, value)] if series else []
        if code in table and not (code == info.roles.recruits and info.at_age and info.at_age.recruits):
            table.loc[place, code] = value
    dataset = replace(dataset, table=table.reset_index()[dataset.table.columns])
    return with_counts(dataset, pd.DataFrame(rows)) if rows else dataset

"""Recent recruitment beside the whole record, with no model."""

from dataclasses import dataclass

import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.shared.record import Record, Selection, one_series
from recruitment_core.models.shared.sample import RECENT_YEARS


@dataclass(frozen=True, eq=False)
class History:
    """`recruits` holds every chosen year class that was counted, by year, with its zeros."""

    record: Record
    recruits: pd.Series

    @property
    def years(self) -> list[int]:
        return list(self.recruits.index.tolist())

    @property
    def filled(self) -> list[bool]:
        """For each year class, whether its recruits were filled in."""
        roles, rows = self.record.dataset.info.roles, self.record.rows
        marked = set(rows.loc[self.record.dataset.filled(roles.recruits)[rows.index], str(roles.year)])
        return [year in marked for year in self.years]

    @property
    def recent(self) -> pd.Series:
        return self.recruits.iloc[-RECENT_YEARS:]

    @property
    def earlier(self) -> pd.Series:
        return self.recruits.iloc[:-RECENT_YEARS]


def history(dataset: Dataset, selection: Selection) -> History:
    record, _ = one_series(dataset, selection)
    recruits = record.counts(dataset.info.roles.recruits)
    if recruits.empty:
        raise YearclassError("No recruits were counted in the chosen years. Choose more years.")
    return History(record, recruits)

"""Recent recruitment beside the whole record, with no model."""

from dataclasses import dataclass

import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.shared.sample import RECENT_YEARS, Selection, one_series, within_bounds


@dataclass(frozen=True, eq=False)
class History:
    """`recruits` holds every chosen year class that was counted, by year, with its zeros."""

    dataset: Dataset
    selection: Selection
    recruits: pd.Series

    @property
    def years(self) -> list[int]:
        return list(self.recruits.index.tolist())

    @property
    def filled(self) -> list[bool]:
        """For each year class, whether its recruits were filled in."""
        roles, rows = self.dataset.info.roles, within_bounds(self.dataset, self.selection)
        marked = set(rows.loc[self.dataset.filled(roles.recruits)[rows.index], str(roles.year)])
        return [year in marked for year in self.years]

    @property
    def recent(self) -> pd.Series:
        return self.recruits.iloc[-RECENT_YEARS:]

    @property
    def earlier(self) -> pd.Series:
        return self.recruits.iloc[:-RECENT_YEARS]

    @property
    def stronger_before(self) -> int:
        """How many of the earlier year classes were stronger than the recent median."""
        return int((self.earlier > self.recent.median()).sum())


def history(dataset: Dataset, selection: Selection) -> History:
    selection, _ = one_series(dataset, selection)
    roles = dataset.info.roles
    recruits = within_bounds(dataset, selection).set_index(roles.year)[roles.recruits].sort_index()
    recruits = recruits[(recruits >= 0) & ~recruits.index.isin(selection.leave_out)]
    if recruits.empty:
        raise YearclassError("No recruits were counted in the chosen years. Choose more years.")
    return History(dataset, selection, recruits)

"""The wild and the stocked part of a stock's spawners."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.datasets.fishery import fishery_in
from recruitment_core.data.tables.vocabulary import suggested
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.sample import RECENT_YEARS

_ROUNDING = 0.02


@dataclass(frozen=True, eq=False)
class WildShare:
    """`shares` has the wild share of the spawners, by the year in which they were counted.

    `first` and `latest` are those of up to five years at each end, which do not overlap.
    """

    shares: pd.Series

    @property
    def latest(self) -> pd.Series:
        return self.shares.iloc[-max(min(RECENT_YEARS, len(self.shares) // 2), 1) :]

    @property
    def first(self) -> pd.Series:
        return self.shares.iloc[: min(RECENT_YEARS, len(self.shares) // 2)]


def plainly_stocked(dataset: Dataset) -> str | None:
    """The one column that is called stocked spawners, or is called stocked and makes up the spawners with a wild one.

    "Stocked" alone may be the fish released, or a predator's.
    """
    if (code := dataset.info.roles.spawners) is None:
        return None
    table, names = dataset.table, {one: dataset.column(one).name for one in dataset.predictors}

    def completes(stocked: str, wild: str) -> bool:
        rows = table[[stocked, wild, code]].dropna()
        return len(rows) > 0 and np.allclose(rows[stocked] + rows[wild], rows[code], rtol=_ROUNDING)

    found = [
        one
        for one in suggested(names, "stocked")
        if (one in suggested(names, "stocked_spawners") and is_part(dataset, one))
        or any(completes(one, wild) for wild in suggested(names, "wild"))
    ]
    return found[0] if len(found) == 1 else None


def is_part(dataset: Dataset, code: str) -> bool:
    """Whether a column lies between zero and the spawners in every row."""
    part, whole = dataset.table[code], dataset.table[dataset.info.roles.spawners]
    return not ((part < 0) | ((part > whole * (1 + _ROUNDING)) & (whole >= 0))).any()


def wild_shares(record: Record, stocked: str) -> pd.Series:
    """By year class, where both were counted and some spawners were found."""
    spawners = record.counts(record.dataset.info.roles.spawners)
    return (1 - record.counts(stocked) / spawners[spawners > 0]).dropna().clip(0, 1)


def wild_share(record: Record) -> WildShare | None:
    """None for a stock whose spawners are not told apart."""
    dataset = record.dataset
    said = fishery_in(dataset.info.fishery, record.selection.unit or next(iter(dataset.units), None)).stocked_spawners
    code = said or plainly_stocked(dataset)
    if not (code and code in dataset.predictors and dataset.info.roles.spawners and is_part(dataset, code)):
        return None
    shares = wild_shares(record, code)
    return WildShare(shares.set_axis(shares.index + record.shift("spawners"))) if len(shares) else None

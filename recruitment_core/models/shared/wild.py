"""The wild and the stocked part of a stock's spawners."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.data.datasets.dataset import Dataset, suggested
from recruitment_core.data.datasets.fishery import fishery_in
from recruitment_core.data.tables.measures import factor_between
from recruitment_core.data.tables.vocabulary import is_per_cent
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.sample import RECENT_YEARS

_ROUNDING, _MANY = 0.02, 10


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

    def completes(stocked: str, wild: str) -> bool:
        rows = dataset.table[[stocked, wild, code]].dropna()
        return len(rows) > 0 and np.allclose(rows[stocked] + rows[wild], rows[code], rtol=_ROUNDING)

    found = [
        one
        for one in suggested(dataset, "stocked")
        if (one in suggested(dataset, "stocked_spawners") and is_part(dataset, one))
        or any(completes(one, wild) for wild in suggested(dataset, "wild"))
    ]
    return found[0] if len(found) == 1 else None


def is_part(dataset: Dataset, code: str) -> bool:
    """Whether a column lies between none and all of the spawners in every row.

    One that never passes 1, beside many spawners, may be a share of them, and so is not taken.
    """
    if (shares := _stocked_shares(dataset, dataset.table, code)) is None:
        return False
    whole = dataset.table[dataset.info.roles.spawners]
    may_be_share = not dataset.column(code).unit and 0 < dataset.table[code].max() <= 1 and whole.median() > _MANY
    return not (may_be_share or (shares < 0).any() or (shares > 1 + _ROUNDING).any())


def wild_shares(record: Record, stocked: str) -> pd.Series:
    """By year class, where both were counted and some spawners were found. The column must be a part of them."""
    shares = _stocked_shares(record.dataset, record.by_year, stocked)
    assert shares is not None
    return (1 - shares).dropna().clip(0, 1)


def _stocked_shares(dataset: Dataset, rows: pd.DataFrame, code: str) -> pd.Series | None:
    """From a column in per cent, or in a unit that converts to the spawners'."""
    column, unit, spawners = dataset.column(code), dataset.spawners.unit, rows[dataset.info.roles.spawners]
    if is_per_cent(column.label):
        return rows[code].where(spawners > 0) / 100
    factor = factor_between(column.unit or unit, unit)
    return None if factor is None else factor * rows[code] / spawners.where(spawners > 0)


def wild_share(record: Record) -> WildShare | None:
    """None for a stock whose spawners are not told apart."""
    dataset = record.dataset
    said = fishery_in(dataset.info.fishery, record.unit).stocked_spawners
    code = said or plainly_stocked(dataset)
    if not (code and code in dataset.predictors and dataset.info.roles.spawners and is_part(dataset, code)):
        return None
    shares = wild_shares(record, code)
    return WildShare(shares.set_axis(shares.index + record.shift("spawners"))) if len(shares) else None

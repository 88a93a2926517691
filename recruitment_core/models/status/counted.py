"""A stock's recruits or spawners as they were counted, with no model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from recruitment_core.common.intervals import LEVEL, Floats, Mask, Whole
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Column
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.year_classes import spawner_levels, strength_limits
from recruitment_core.models.target.survey_error import SurveyError, error_in

SIDES = {"recruits": ("weak", "average", "strong"), "spawners": ("low", "ordinary", "high")}

_MARGIN = float(ndtri((1 + LEVEL) / 2))
_UNSEEN = 2.5
"""The most fish that an empty sample leaves room for: the 97.5% point of a Poisson rate, under Jeffreys' prior."""


@dataclass(frozen=True)
class Mean:
    """Of the counts in `years`, with the 95% range that their error allows. `spread` is that error in logs."""

    years: tuple[int, ...]
    value: float
    low: float
    high: float
    spread: float

    def differs_from(self, other: "Mean") -> bool:
        """By more than the error in both allows."""
        if self.value and other.value:
            return bool(abs(np.log(self.value / other.value)) > _MARGIN * np.hypot(self.spread, other.spread))
        return self.low > other.high or other.low > self.high


@dataclass(frozen=True)
class Newest:
    """The newest count of a series.

    Attributes:
        year: The year class of recruits, and the year in which spawners were counted.
        low, high: The 95% range, from the data's standard errors or else from an assumed error.
        rank, of: Its place among all the counts, and their number. Rank 1 is the highest, and ties share the higher.
    """

    year: int
    value: float
    low: float
    high: float
    rank: int
    of: int


@dataclass(frozen=True, eq=False)
class Counted:
    """`values` holds every chosen count with its zeros: recruits by year class, and spawners by the year counted."""

    record: Record
    kind: Counts
    values: pd.Series
    filled: Mask
    error: SurveyError

    @property
    def column(self) -> Column:
        return self.record.dataset.recruits if self.kind == "recruits" else self.record.dataset.spawners

    @property
    def shift(self) -> int:
        return self.record.shift(self.kind)

    @property
    def years(self) -> list[int]:
        return list(self.values.index.tolist())

    @property
    def thin(self) -> Mask:
        """The counts that come from a thin survey."""
        return self.record.is_thin(self._code, self.values.index - self.shift)

    def thin_in(self, years: Iterable[int]) -> dict[int, str]:
        """The thin surveys behind the counts of these years: by calendar year, what each lacked."""
        return self.record.thin_in(self._code, (year - self.shift for year in years if year in self.values.index))

    @property
    def is_revised(self) -> bool:
        """Whether the newest value is an estimate that later counts will change."""
        return self.kind == "recruits" and self.record.revised

    @cached_property
    def newest(self) -> Newest:
        last = self.mean(year := self.years[-1])
        rank = int((self.values > last.value).sum()) + 1
        return Newest(year, last.value, last.low, last.high, rank, len(self.values))

    @cached_property
    def levels(self) -> tuple[float, float] | None:
        """A count under the first is weak or low, and one over the second strong or high. None for too few counts."""
        counts = self.values.to_numpy()
        if np.count_nonzero(counts) < FEWEST_YEARS and self.record.reference(self.kind) is None:
            return None
        if self.kind == "spawners":
            return spawner_levels(self.record, counts)
        weak, strong = np.exp(strength_limits(self.record, counts)).tolist()
        return weak, strong

    def side(self, value: float) -> int:
        """-1 under the lower level and 1 over the upper. A count that a level was taken from is neither."""
        return int(self.sides(np.array([value]))[0])

    def sides(self, values: Floats) -> Whole:
        if self.levels is None:
            return np.zeros(len(values), dtype=np.int64)
        on_a_level = np.isclose(values[:, np.newaxis], self.levels, rtol=1e-12, atol=0).any(axis=1)
        return np.where(on_a_level, 0, (values > self.levels[1]).astype(int) - (values < self.levels[0]))

    def mean(self, last: int, years: int = 1) -> Mean:
        """Of the counts in the `years` that end with `last`, of which there must be one.

        Errors are lognormal, and so is a sum of them with the same variance (Fenton and Wilkinson's approximation).
        """
        counts, counted = self.values.to_numpy(), self.values.index.to_numpy()
        rows = (counted > last - years) & (counted <= last)
        within, seen = counts[rows], tuple(counted[rows].tolist())
        if not within.any():
            return Mean(seen, 0, 0, _UNSEEN * self._one_fish / len(within), 0)
        spread = float(np.sqrt(np.log1p(np.sum((within / within.sum() * self.error.cvs[rows]) ** 2))))
        value, factor = float(within.mean()), float(np.exp(_MARGIN * spread))
        return Mean(seen, value, value / factor, value * factor, spread)

    def leans_on_thin(self, years: Sequence[int]) -> bool:
        """Whether thin surveys make up over half of these years, or of their mean."""
        rows = np.isin(self.values.index, years)
        thin, values = self.thin[rows], self.values[rows]
        return bool(thin.sum() > len(thin) / 2 or values[thin].sum() > values.sum() / 2)

    @property
    def _code(self) -> str:
        return str(getattr(self.record.dataset.info.roles, self.kind))

    @property
    def _one_fish(self) -> float:
        """At most the smallest catch. A usual catch holds 1/CV² fish or more, or chance alone would exceed its CV."""
        caught = self.values[self.values > 0]
        return float(min(caught.min(), caught.median() * self.error.usual**2)) if len(caught) else 0


def counted(record: Record, kind: Counts, survey_cv: float | None = None) -> Counted | None:
    """None where there is no such series, or no count of it in the chosen years."""
    roles, rows = record.dataset.info.roles, record.rows
    if (code := getattr(roles, kind)) is None:
        return None
    rows = rows[(rows[code] >= 0) & ~rows[roles.year].isin(record.selection.leave_out)]
    if rows.empty:
        return None
    values = pd.Series(rows[code].to_numpy(), rows[roles.year].to_numpy() + record.shift(kind))
    filled = record.dataset.filled(code).to_numpy()[rows.index]
    return Counted(record, kind, values, filled, error_in(record, rows, kind, survey_cv))

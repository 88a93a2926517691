"""A stock's limit, where its recent spawners stand, and the reasons to doubt both."""

from dataclasses import dataclass
from typing import Literal, overload

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, table_of
from recruitment_core.common.intervals import Floats, Interval
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.models.limit.curves import Curve
from recruitment_core.models.limit.posterior import LimitChances
from recruitment_core.models.limit.series import Series
from recruitment_core.models.shared.sample import Sample

Grade = Literal["below", "above", "unclear", "narrow"]

SURE = 0.9
"""The chance at which a verdict is given."""

NARROW_RANGE = 3.0
"""Spawners that vary less than this many times over get no verdict."""

_VERDICTS: dict[Grade, str] = {
    "below": "recent spawners{} are very likely under the limit",
    "above": "recent spawners{} are very likely over the limit",
    "unclear": "the data cannot say which side of the limit recent spawners{} are on",
    "narrow": "spawners have varied too little for a verdict on recent ones{}",
}


@dataclass(frozen=True, eq=False, repr=False)
class SpawnerLimit(Summarised):
    """The spawners under which median recruitment is less than half its best within the record.

    Attributes:
        limit: The median and the 95% range, over all four curves. No relation counts as a limit of zero. The data
            cannot place a limit that lies under every count, so there the estimate or the low side is None. The high
            side is never None, nor under the fewest spawners seen.
        chance_below: That recent spawners are under the limit. It allows for their survey error, so it is not quite
            `chance_at(recent)`. None for data without years, as are the next three.
        share: The median of the recruitment that recent spawners give, as a part of the best. Past a Ricker curve's
            peak it falls through crowding, so a low share alone does not show too few spawners.
        share_range: Its 95% range.
        recent: The geometric mean of the last three years' spawners. It is 0 only if all were.
        recent_years: The calendar years of those counts.
        curves: The best Ricker, Beverton-Holt, hockey stick and no relation, each with its shape's weight.
        sample: The rows with both counts. For a region they are each unit's own.
        survey_cv: The spawners' and the recruits' CVs that were used: their medians, where they vary by year.
        survey_cv_source: Where each came from: "data", "given" or "assumed".
    """

    limit: Interval
    chance_below: float | None
    share: float | None
    share_range: tuple[float, float] | None
    recent: float | None
    recent_years: tuple[int, ...]
    curves: tuple[Curve, ...]
    sample: Sample
    survey_cv: tuple[float, float]
    survey_cv_source: tuple[str, str]
    _series: Series
    _chances: LimitChances
    _overrides: bool

    def summary(self) -> pd.DataFrame:
        """The `estimate`, and any `low` and `high`, of limit, recent, chance_below and share. None becomes NaN."""
        measure = self.sample.dataset.spawners.unit
        low, high = self.share_range or (None, None)
        return table_of(
            [
                {"quantity": "limit", **vars(self.limit), "measure": measure},
                {"quantity": "recent", "estimate": self.recent, "measure": measure},
                {"quantity": "chance_below", "estimate": self.chance_below, "measure": ""},
                {
                    "quantity": "share",
                    "estimate": self.share,
                    "low": low,
                    "high": high,
                    "measure": "of best recruitment",
                },
            ]
        )

    def _heading(self) -> list[str]:
        years = f" ({wording.spans(self.recent_years)})" if self.recent_years else ""
        unplaced = " A dash for the limit means under every count." * (self.limit.low is None)
        return [
            f"Spawner limit of {self.sample.title}",
            f"Grade {self.grade!r}: {_VERDICTS[self.grade].format(years)}.",
            f"Under the limit, recruitment is halved. Medians and 95% ranges.{unplaced}",
        ]

    @overload
    def chance_at(self, spawners: float) -> float: ...
    @overload
    def chance_at(self, spawners: Floats) -> Floats: ...
    def chance_at(self, spawners: float | Floats) -> float | Floats:
        """The chance that this level, taken as exact, is under the limit. No spawners at all are surely under it."""
        chances = self._chances.at(np.asarray(spawners, dtype=float))
        return chances if chances.ndim else float(chances)

    @property
    def points(self) -> tuple[Floats, Floats]:
        """The spawners and the recruits that the curves were fitted to. For a region, they are its yearly means."""
        return self._series.spawners[self._series.fitted], self._series.recruits[self._series.fitted]

    @property
    def point_years(self) -> tuple[int, ...]:
        """The year class of each of `points`; empty for a table without years."""
        return tuple(self._series.years[self._series.fitted].tolist()) if len(self._series.years) else ()

    @property
    def seen(self) -> tuple[float, float]:
        """The least and the most spawners that were fitted."""
        return float(self.points[0].min()), float(self.points[0].max())

    @property
    def under_all_seen(self) -> bool:
        """Whether no harm was seen down to the lowest count: the limit is 90% likely to be under it, or not exist."""
        return self.chance_at(self.seen[0]) <= 1 - SURE

    @property
    def grade(self) -> Grade:
        """One of four.

        "below" and "above": recent spawners are 90% likely to be on that side of the limit. Under every count that
        was fitted they are never "above", since nothing was seen there. "narrow": the fitted spawners vary under
        threefold, so there is no verdict, unless recent ones are zero. "unclear": the rest, and data without years.
        """
        if self._narrow and self.recent != 0:
            return "narrow"
        if self.chance_below is None or self.recent is None:
            return "unclear"
        if self.chance_below >= SURE:
            return "below"
        return "above" if self.chance_below <= 1 - SURE and self.recent >= self.seen[0] else "unclear"

    @property
    def notes(self) -> tuple[Note, ...]:
        """The years left out, and the reasons to doubt the result."""
        return (*self.sample.notes, *self._doubts_of_range(), *self._doubts_of_counts())

    @property
    def _narrow(self) -> bool:
        return self.seen[1] < NARROW_RANGE * self.seen[0]

    def _doubts_of_range(self) -> Notes:
        notes, (least, most) = Notes(), self.seen
        if self._narrow:
            notes.add(
                f"Spawners vary under {NARROW_RANGE:g}-fold, which is too little to show a limit.", "weak-evidence"
            )
        if (count := len(self.points[0])) < SHORT_SERIES:
            size = wording.counted(count, "year class" if self.recent_years else "observation")
            notes.add(f"With only {size}, the limit is poorly determined.", "weak-evidence")
        if self.recent is not None and self.recent < least:
            unseen = "so what they give is an extrapolation, and they cannot be called safe"
            notes.add(f"Recent spawners are under every count that was fitted, {unseen}.", "extrapolation")
        if self.recent is not None and self.recent > most:
            unseen = "so what they give is an extrapolation"
            notes.add(f"Recent spawners are over every count that was fitted, {unseen}.", "extrapolation")
        if self.share is not None and self.chance_below is not None and max(self.share, self.chance_below) < 0.5:
            crowded = "which may come of crowding past a Ricker curve's peak"
            notes.add(f"Recent spawners give a low share of the best recruitment, {crowded}.", "caveat")
        notes.add("The limit is relative to what has been seen, so a stock depleted throughout looks safe.", "caveat")
        return notes

    def _doubts_of_counts(self) -> Notes:
        notes, series = Notes(), self._series
        if self.recent == 0:
            none = "which is taken as under any limit, though a survey can miss a few"
            notes.add(f"No spawners were counted in {wording.spans(self.recent_years)}, {none}.", "zeros")
        elif (series.spawners[series.recent] == 0).any():
            notes.add("Among recent spawners, a count of zero is taken as half the smallest or less.", "replaced")
        if (self.points[1] == 0).any():
            notes.add("The limit keeps year classes of zero, as half the smallest catch or less.", "replaced")
        if self._overrides:
            notes.add("Your survey CV is used in place of the standard errors in the data.", "assumed-error")
        if self.sample.pooled:
            how = "averaged in each year" if self.recent_years else "each scaled to their mean"
            notes.add(f"The spatial units are {how}, so one of them may be under its own limit unseen.", "method")
        return notes

"""How far a projection can be trusted on its own stock."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Band, Floats
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.datasets.fishery import FISHING, NOTHING
from recruitment_core.models.projection.comparison import project
from recruitment_core.models.projection.draws import Draws, draw_paths
from recruitment_core.models.projection.limits import Limit
from recruitment_core.models.projection.timeline import ProjectionSettings, gather
from recruitment_core.models.skill import folds
from recruitment_core.models.skill.verdict import CLEAR, Match, compare_misses

LEAD = 3
_PATHS = 1000
_MOST_TESTS = 40
_ENOUGH_EXPLAINED = 0.25


@dataclass(frozen=True)
class Account:
    """How well past year classes account for past spawners, or for the wild ones where they are told apart.

    Attributes:
        explained: The share of the variance of log spawners, and 0 where they add to it.
        chance: That spawners follow the year classes at all. With a schedule it is 1.
    """

    explained: float
    chance: float

    @property
    def too_little(self) -> bool:
        return self.explained < _ENOUGH_EXPLAINED

    @property
    def holds(self) -> bool:
        return not self.too_little and self.chance >= CLEAR


@dataclass(frozen=True, eq=False)
class PastRecord:
    """Spawners in each of `years`: as surveyed, as projected some years before, and as they were then."""

    years: Floats
    observed: Floats
    projected: Band
    unchanged: Floats

    @property
    def table(self) -> pd.DataFrame:
        band = {"median": self.projected.centre, "low": self.projected.low, "high": self.projected.high}
        return pd.DataFrame(
            {"year": self.years.astype(int), "observed": self.observed, **band, "no_change": self.unchanged}
        )

    @property
    def misses(self) -> tuple[Floats, Floats]:
        """In logs, of the projection and of no change."""
        return np.log(self.projected.centre / self.observed), np.log(self.unchanged / self.observed)

    @property
    def held(self) -> int:
        return int(((self.projected.low <= self.observed) & (self.observed <= self.projected.high)).sum())

    @property
    def match(self) -> Match | None:
        """None if too few years were tested to say."""
        return compare_misses(*self.misses) if len(self.years) >= folds.WANTED_TESTS else None


def account_for_spawners(draws: Draws) -> Account:
    expected = draws.maturing.from_recruits
    fitted = ~np.isnan(expected)
    logs = np.log(draws.timeline.wild[: draws.timeline.start][fitted])
    explained = 1 - np.var(logs - expected[fitted]) / (np.var(logs) or 1)
    return Account(max(float(explained), 0), float(np.mean(draws.maturing.power > 0)))


def as_tested(settings: ProjectionSettings) -> ProjectionSettings:
    """Only "as now" is tested, on which the horizon and today's harvest have no bearing."""
    unknown = dict.fromkeys(FISHING, NOTHING)
    return replace(settings, fishery=settings.fishery.but(**unknown, harvest_unit=""), horizon=LEAD)


def past_record(
    dataset: Dataset,
    settings: ProjectionSettings,
    origins: Iterable[int] | None = None,
    progress: Callable[[], None] = lambda: None,
    lead: int = LEAD,
) -> PastRecord:
    """Fit again at each of the `origins`, to what was known when its spawners were counted.

    One with too short a record is passed over.
    """
    settings = as_tested(settings)
    timeline, rows = gather(dataset, settings), []
    spawners = dict(zip(timeline.years[timeline.surveyed].tolist(), timeline.spawners[timeline.surveyed], strict=True))
    if origins is None:
        years = timeline.years[timeline.surveyed]
        tests = folds.hindcast(timeline.record, years, lead)[-_MOST_TESTS:]
        origins = [int(years[fold.test[0]]) - lead for fold in tests]
    # At an unknown age, as many year classes had yet to be counted as have now.
    record, waiting = timeline.record, max(timeline.start - 1 - int(timeline.counted[-1]), 0)
    lag = 0 if record.recruit_age is None else -record.delay(dataset.info.roles.spawners)
    record = replace(record, age=waiting) if record.recruit_age is None else record
    for origin in (year for year in origins if year in spawners and year + lead in spawners):
        progress()
        known = record.as_of(origin - lag, given=origin)
        then = replace(settings, selection=known.selection, horizon=lead, paths=_PATHS)
        with suppress(YearclassError):
            draws = draw_paths(known.as_dataset(), then)
            band = project(draws, (), Limit(1, "given"), "returns")._futures[0].band
            last = draws.timeline.spawners[draws.timeline.start - 1]  # with a stand-in for zero from the years known
            rows.append((origin + lead, spawners[origin + lead], band.centre[-1], band.low[-1], band.high[-1], last))
    tested, observed, median, low, high, unchanged = np.reshape(rows, (-1, 6)).T
    return PastRecord(tested, observed, Band(median, low, high), unchanged)

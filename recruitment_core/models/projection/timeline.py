"""What a projection is asked for, and one stock's record laid out by year."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS, Column, Dataset
from recruitment_core.data.datasets.fishery import Fishery
from recruitment_core.models.outlook.inputs import MOST_YEARS
from recruitment_core.models.projection.conditions import Course, expected_course
from recruitment_core.models.projection.fishery import settle
from recruitment_core.models.projection.history import stocked_spawners, stocking_by_year
from recruitment_core.models.projection.life import Life
from recruitment_core.models.shared import guards
from recruitment_core.models.shared.record import Record, Selection, Zeros, one_series
from recruitment_core.models.shared.sample import RECENT_YEARS, Sample, select_sample
from recruitment_core.models.shared.zeros import above_zero, stand_in_text, zeros_running
from recruitment_core.models.target.survey_error import GivenCvs, errors_in

SHORTEST_USUAL, LONGEST_HORIZON = 10, 100
PATHS = 4000
_FEWEST_DEGREES_OF_FREEDOM = 5
_VANISHED = 3


class NoProjectionError(YearclassError):
    """The record is too short for a projection, or has no stock left to project."""


@dataclass(frozen=True)
class ProjectionSettings:
    """Everything but the data that decides the draws, which all options share.

    `fishery` holds whatever is to take the place of the stock's own. A `horizon` of None is chosen from the fit.
    """

    predictors: tuple[str, ...] = ()
    selection: Selection = field(default_factory=Selection)
    recruit_age: int | None = None
    fishery: Fishery = field(default_factory=Fishery)
    survey_cv: GivenCvs = (None, None)
    horizon: int | None = None
    paths: int = PATHS
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Timeline:
    """The arrays have a row for each of `years`, the year classes to the end of the horizon, with NaN for no value.

    Attributes:
        sample: The year classes that have spawners, recruits and every predictor.
        start: The place of the first year to project, which follows the last with spawners.
        spawners: With a stand-in for each zero, as in `recruits`.
        wild: The wild part of those where it is told apart, and otherwise all of them.
        stocked: The rest, in every year before the start. None where they are not told apart.
        stocking: The fish stocked as now, with no gaps. It is 1 throughout where only their spawners are known.
        errors: The variance of each survey's log error in each year, unless it is to be estimated.
    """

    record: Record
    sample: Sample
    years: np.ndarray
    start: int
    life: Life
    spawners: Floats
    wild: Floats
    stocked: Floats | None
    stocking: Floats
    recruits: Floats
    conditions: Floats
    errors: tuple[Floats | None, Floats | None]
    survey_cv: GivenCvs
    notes: tuple[Note, ...]

    @property
    def dataset(self) -> Dataset:
        return self.sample.dataset

    @property
    def horizon(self) -> int:
        return len(self.years) - self.start

    @property
    def harvest_column(self) -> Column:
        today = self.life.harvest
        return Column(name="Harvest", unit=today.unit if today else self.dataset.spawners.unit)

    @property
    def stocking_column(self) -> Column:
        """Without a history, amounts of stocking are in recruits."""
        return self.dataset.column(self.life.stocking) if self.life.stocking else self.dataset.recruits

    @property
    def recruits_per_stocked(self) -> float:
        return (self.life.stocking and self.life.recruits_per_stocked) or 1.0

    def breeding(self, wild: Floats, places: np.ndarray | slice = slice(None)) -> Floats:
        """These `wild` spawners of past years, by path, and the stocked ones by their weight."""
        return wild if self.stocked is None else wild + self.life.stocked_weight * self.stocked[places, None]

    @property
    def surveyed(self) -> np.ndarray:
        """The places of the years with spawners."""
        return np.flatnonzero(~np.isnan(self.spawners))

    @property
    def counted(self) -> np.ndarray:
        """The places of the year classes with recruits."""
        return np.flatnonzero(~np.isnan(self.recruits))

    @property
    def fitted(self) -> np.ndarray:
        """The places of the sample's year classes."""
        return np.asarray(self.sample.years - self.years[0])

    @property
    def first_open(self) -> int:
        """The place of the first year class that an option can change: not yet hatched, nor counted."""
        return max(self.start, int(self.counted[-1]) + 1)

    @cached_property
    def last_conditions(self) -> list[int]:
        """The place of each predictor's last value before the start."""
        return [int(np.flatnonzero(~np.isnan(column))[-1]) for column in self.conditions[: self.start].T]

    @cached_property
    def recent_conditions(self) -> Floats:
        """Each predictor's mean over the five years to that."""
        columns = zip(self.conditions.T, self.last_conditions, strict=True)
        return np.array([np.nanmean(column[: last + 1][-RECENT_YEARS:]) for column, last in columns])

    @cached_property
    def courses(self) -> list[Course]:
        return list(map(expected_course, self.conditions.T))

    def conditions_as_now(self, *, persists: bool) -> Floats:
        """Where a predictor has no value it returns to its long-term mean, unless its recent mean `persists`."""
        expected = np.reshape([course.expected for course in self.courses], self.conditions.shape[::-1]).T
        pairs = zip(self.last_conditions, self.recent_conditions, strict=True)
        for index, (last, recent) in enumerate(pairs if persists else ()):
            expected[last:, index][np.isnan(self.conditions[last:, index])] = recent
        return expected


def gather(dataset: Dataset, settings: ProjectionSettings) -> Timeline:
    horizon = SHORTEST_USUAL if settings.horizon is None else settings.horizon
    if horizon not in range(1, LONGEST_HORIZON + 1):
        raise YearclassError(
            f"The horizon cannot be {horizon}. Give a whole number of years from 1 to {LONGEST_HORIZON}."
        )
    guards.refuse_too_many(settings.predictors, MOST_PREDICTORS)
    record, notes = one_series(dataset, settings.selection, settings.recruit_age)
    roles, selection, left_out = dataset.info.roles, record.selection, "The stock-recruit curve leaves out"
    sample = select_sample(dataset, settings.predictors, selection, keep_zeros=True, left_out=left_out)
    _refuse_short(sample)
    found, table = record.counts(roles.spawners), record.by_year
    if (run := zeros_running(found.to_numpy())[-1]) >= _VANISHED:
        raise NoProjectionError(
            f"No spawners were found in {wording.spans(found.index[-run:] + record.delay(roles.spawners))}, so there "
            "is no stock to carry forward. If those zeros mean that there was no survey, make them blank."
        )
    last = int(found.index[-1])
    first = max(int(min(found.index[0], record.counts(roles.recruits).index[0])), last - MOST_YEARS + 1)
    if sample.years[0] < first:
        notes.add(f"The projection rests on the latest {MOST_YEARS} years.", "left-out")
        sample = sample.take(np.flatnonzero(sample.years >= first))
        _refuse_short(sample)
    guards.refuse_unfit(sample, "a projection")
    guards.refuse_twins(sample)
    table = table.reindex(range(first, last + int(horizon) + 1))
    spawners = _counts(table[roles.spawners], "spawners", record.delay(roles.spawners), "exclude", notes)
    recruits = _counts(table[roles.recruits], "recruits", 0, selection.zeros, notes)
    notes += sample.notes
    life, wild, stocked = stocked_spawners(record, settle(record, settings.fishery, notes), table, spawners, notes)
    errors = errors_in(record, table, settings.survey_cv)
    if any(error.overrides for error in errors):
        notes.add("Your survey CV is used in place of the standard errors in the data.", "assumed-error")
    for error, code in zip(errors, (roles.spawners_se, roles.recruits_se), strict=True):
        if error.source == "assumed" and code:
            notes.add(f"Too few years have a value in {code} to give that series its error.", "assumed-error")
    spawner_error, recruit_error = (
        one.variances if one.source != "assumed" or record.basis else None for one in errors
    )
    return Timeline(
        record=record,
        sample=sample,
        years=table.index.to_numpy(),
        start=last + 1 - first,
        life=life,
        spawners=spawners,
        wild=wild,
        stocked=stocked,
        stocking=stocking_by_year(record, life, table, notes),
        recruits=recruits,
        conditions=table[list(settings.predictors)].to_numpy(dtype=float),
        errors=(spawner_error, recruit_error),
        survey_cv=settings.survey_cv,
        notes=tuple(dict.fromkeys(notes)),
    )


def _refuse_short(sample: Sample) -> None:
    needed = max(SHORT_SERIES, len(sample.predictors) + 2 + _FEWEST_DEGREES_OF_FREEDOM)
    if sample.n < needed:
        raise NoProjectionError(
            f"Only {sample.size} can be used, and this projection needs {needed}. "
            + "".join(f"{note} " for note in sample.notes)
            + ("Use more years, or fewer predictors." if sample.predictors else "Use more years.")
        )


def _counts(column: pd.Series, name: str, delay: int, zeros: Zeros, notes: Notes) -> Floats:
    counts = column.where(column >= 0).to_numpy(dtype=float)
    if years := wording.spans(column.index[counts == 0] + delay):
        said = f"No {name} were found in {years}. The projection counts that as {stand_in_text(counts, zeros)}."
        notes.add(said, "zeros" if zeros_running(counts)[-1] else "replaced")
    return above_zero(counts, zeros)

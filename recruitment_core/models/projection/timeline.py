"""What a projection is asked for, and one stock's record laid out by year."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS, Dataset
from recruitment_core.models.outlook.inputs import MOST_YEARS, logarithm
from recruitment_core.models.projection.life import Life
from recruitment_core.models.shared import guards
from recruitment_core.models.shared.sample import (
    RECENT_YEARS,
    Sample,
    Selection,
    one_series,
    select_sample,
    within_bounds,
)
from recruitment_core.models.shared.year_classes import age_of_recruits
from recruitment_core.models.target.survey_error import GivenCvs, survey_error

USUAL_HORIZON, LONGEST_HORIZON = 10, 100
PATHS = 4000
_FEWEST_DEGREES_OF_FREEDOM = 5


class ShortRecordError(YearclassError):
    """Too few year classes for a projection."""


@dataclass(frozen=True)
class ProjectionSettings:
    """Everything but the data that decides the draws, which all options share."""

    predictors: tuple[str, ...] = ()
    selection: Selection = field(default_factory=Selection)
    recruit_age: int | None = None
    life: Life = field(default_factory=Life)
    survey_cv: GivenCvs = (None, None)
    horizon: int = USUAL_HORIZON
    paths: int = PATHS
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Timeline:
    """The arrays have a row for each of `years`, which run to the end of the horizon, with NaN for no value.

    Attributes:
        sample: The year classes that have spawners, recruits and every predictor.
        start: The place of the first year to project, which follows the last with spawners.
        spawners: With half the smallest count in place of a zero, as in `recruits`.
        errors: The variance of each survey's log error in each year, where the user or the data give it.
    """

    sample: Sample
    recruit_age: int | None
    years: np.ndarray
    start: int
    spawners: Floats
    recruits: Floats
    conditions: Floats
    errors: tuple[Floats | None, Floats | None]
    notes: tuple[str, ...]

    @property
    def dataset(self) -> Dataset:
        return self.sample.dataset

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

    @property
    def last_conditions(self) -> list[int]:
        """The place of each predictor's last value before the start."""
        return [int(np.flatnonzero(~np.isnan(column))[-1]) for column in self.conditions[: self.start].T]

    @property
    def recent_conditions(self) -> Floats:
        """Each predictor's mean over the five years to that."""
        columns = zip(self.conditions.T, self.last_conditions, strict=True)
        return np.array([np.nanmean(column[: last + 1][-RECENT_YEARS:]) for column, last in columns])

    @cached_property
    def conditions_as_now(self) -> Floats:
        """With the recent mean wherever there is no value."""
        return np.where(np.isnan(self.conditions), self.recent_conditions, self.conditions)


def gather(dataset: Dataset, settings: ProjectionSettings) -> Timeline:
    if settings.horizon not in range(1, LONGEST_HORIZON + 1):
        raise YearclassError(
            f"The horizon cannot be {settings.horizon}. Give a whole number of years from 1 to {LONGEST_HORIZON}."
        )
    guards.refuse_too_many(settings.predictors, MOST_PREDICTORS)
    selection, notes = one_series(dataset, settings.selection)
    roles, sample = dataset.info.roles, select_sample(dataset, settings.predictors, selection, keep_zeros=True)
    _refuse_short(sample)
    table = within_bounds(dataset, selection).set_index(roles.year).drop(list(selection.leave_out), errors="ignore")
    last = int(table.index[table[roles.spawners] >= 0][-1])
    first = max(int(table.index[(table[[roles.spawners, roles.recruits]] >= 0).any(axis=1)][0]), last - MOST_YEARS + 1)
    if sample.years[0] < first:
        notes.append(f"The projection rests on the latest {MOST_YEARS} years.")
        sample = sample.take(np.flatnonzero(sample.years >= first))
        _refuse_short(sample)
    guards.refuse_unfit(sample, "a projection")
    guards.refuse_twins(sample)
    table = table.reindex(range(first, last + int(settings.horizon) + 1))
    spawners = _counts(table[roles.spawners], "spawners", None, notes)
    constant = None if selection.zeros == "exclude" else selection.zeros
    recruits = _counts(table[roles.recruits], "recruits", constant, notes)
    notes += [note.replace("Left out", "The stock-recruit curve leaves out", 1) for note in sample.notes]
    spawner_error = _variances(table, str(roles.spawners), roles.spawners_se, settings.survey_cv[0], notes)
    recruit_error = _variances(table, roles.recruits, roles.recruits_se, settings.survey_cv[1], notes)
    return Timeline(
        sample=sample,
        recruit_age=age_of_recruits(dataset, settings.recruit_age),
        years=table.index.to_numpy(),
        start=last + 1 - first,
        spawners=spawners,
        recruits=recruits,
        conditions=table[list(settings.predictors)].to_numpy(dtype=float),
        errors=(spawner_error, recruit_error),
        notes=tuple(dict.fromkeys(notes)),
    )


def _refuse_short(sample: Sample) -> None:
    needed = max(SHORT_SERIES, len(sample.predictors) + 2 + _FEWEST_DEGREES_OF_FREEDOM)
    if sample.n < needed:
        raise ShortRecordError(
            f"Only {sample.size} can be used, and this projection needs {needed}. "
            + "".join(f"{note} " for note in sample.notes)
            + ("Use more years, or fewer predictors." if sample.predictors else "Use more years.")
        )


def _counts(column: pd.Series, name: str, constant: float | None, notes: list[str]) -> Floats:
    counts = column.where(column >= 0).to_numpy(dtype=float)
    if not (zero := counts == 0).any():
        return counts
    counts = np.where(zero, constant or np.exp(logarithm(counts)), counts)
    amount = wording.number(counts[zero][0], 2) + ("" if constant else ", half the smallest catch")
    notes.append(
        f"No {name} were found in {wording.spans(column.index[zero])}. The projection counts that as {amount}."
    )
    return counts


def _variances(table: pd.DataFrame, code: str, errors: str | None, cv: float | None, notes: list[str]) -> Floats | None:
    error = survey_error(table[code].to_numpy(dtype=float), table, errors, cv)
    if error.overrides:
        notes.append("Your survey CV is used in place of the standard errors in the data.")
    if error.source == "assumed" and errors:
        notes.append(f"Too few years have a value in {errors}, so that survey's error is estimated instead.")
    return None if error.source == "assumed" else error.variances

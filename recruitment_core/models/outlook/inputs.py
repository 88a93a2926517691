"""What the outlook takes from a stock's record, and the part of that which one forecast may use."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.age_series import MOST_ZEROS, AgeSeries, tells_strength
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Column, Dataset
from recruitment_core.models.outlook.members import Known
from recruitment_core.models.shared.record import Record, Selection
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.shared.zeros import above_zero

FURTHEST_AHEAD = 30
MOST_YEARS = 80
"""A forecast uses no more year classes than these, since older ones would count for next to nothing."""

THE_SURVEY = "The survey"
"""The name of a survey that has none."""


@dataclass(frozen=True)
class OutlookSettings:
    """`recruit_age` defaults to the data set's. `larvae` is as for `Record.young`.

    `survey` holds values to try for a year class on the way, each as its year, a code and the value.
    """

    predictors: tuple[str, ...] = ()
    selection: Selection = field(default_factory=Selection)
    recruit_age: int | None = None
    larvae: str | None = None
    survey: tuple[tuple[int, str, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Inputs:
    """The arrays have a place for every year from `first_year` to the furthest forecast, with NaN for no value.

    Attributes:
        sample: The chosen year classes that were counted, with zeros `replaced` by what stands for them.
        recruits: Those of the chosen year classes, with their zeros.
        terms: The spawners, the counts of young fish and the predictors, by code.
        young: The age at which each of those counts is made, the oldest first.
        ages: The series of catch at age that are among those counts, or are the recruits.
        unticked: Those that the user took out, as a predictor that repeats one.
        last_counted: The last year class with recruits, even if it was left out.
        last_begun: The last year class that has no recruits yet but has spawners or young, or else the last counted.
        tried: Whether the terms hold values from a survey that the user is trying.
    """

    record: Record
    sample: Sample
    first_year: int
    recruits: Floats
    terms: dict[str, Floats]
    young: dict[str, int]
    ages: dict[str, AgeSeries]
    unticked: tuple[AgeSeries, ...]
    last_counted: int
    last_begun: int
    tried: bool
    notes: tuple[Note, ...]

    @property
    def dataset(self) -> Dataset:
        return self.sample.dataset

    @cached_property
    def counts(self) -> pd.DataFrame | None:
        """The catch at age that forecasts may use. A strength rests on all of it, whichever year classes are chosen."""
        if not self.ages:
            return None
        counts, chosen = self.record.ages, self.record.selection
        if self.record.revised or not (chosen.leave_out or chosen.first_year or self.unticked):
            return counts
        for one in self.unticked:
            counts = counts[(counts["survey"] != one.survey) | (counts["age"] != one.age)]
        hatched = counts["year"] - counts["age"]
        return counts[~hatched.isin(chosen.leave_out) & (hatched >= (chosen.first_year or -np.inf))]

    def as_known(self, record: Record) -> "Inputs":
        """For a past forecast, from the `record` as it stood then."""
        if not record.revised:
            return replace(self, record=record)
        then = record.counts(self.dataset.info.roles.recruits).reindex(np.arange(len(self.recruits)) + self.first_year)
        return replace(self, record=record, recruits=np.where(np.isnan(self.recruits), np.nan, then))

    def column(self, code: str) -> Column:
        if code in self.dataset.table:
            return self.dataset.column(code)
        return self.ages[code].column if code in self.ages else Column(name="Mean catch of larvae")

    def names(self, codes: Collection[str]) -> str:
        """These terms, listed for the middle of a sentence. Several counts at age go by one name."""
        at_age = [self.ages[code] for code in codes if code in self.ages]
        names = [wording.mid_sentence(self.column(code).name) for code in codes if code not in self.ages]
        if at_age[1:]:
            names.insert(0, f"{len(at_age)} counts at {wording.ages([one.age for one in at_age])}")
        elif at_age:
            names.insert(0, f"the count at age {at_age[0].age}" + f" in {at_age[0].survey}" * bool(at_age[0].survey))
        return wording.listed(names, most=5)

    def sightings(self, year: int) -> dict[str, set[int]]:
        """Each survey that has counted this year class, or else the column of its count, with the ages."""
        found = defaultdict(set)
        if (counts := self.counts) is not None:
            own = counts[(counts["year"] - counts["age"] == year) & tells_strength(counts)]
            for survey, age in zip(own["survey"], own["age"], strict=True):
                found[survey or THE_SURVEY].add(age)
        for code in (code for code in self.young if self.has(year, code)):
            survey = self.ages[code].survey or THE_SURVEY if code in self.ages else self.column(code).name
            found[survey].add(self.young[code])
        return dict(found)

    def too_late(self) -> set[str]:
        """The counts that a hindcast withholds: those of the recruits' own age.

        One that is known to come earlier in that year is given, if the next year class has it too.
        """
        recruits, following = self.ages.get(self.dataset.info.roles.recruits), self.last_counted + 1
        alongside = {code for code, one in self.ages.items() if one.age == self.record.recruit_age} & set(self.young)
        earlier = (code for code in alongside if recruits and self.ages[code].month < recruits.month)
        return alongside - {code for code in earlier if self.has(following, code)}

    def usable(self, year: int, counted_to: int) -> tuple[str, ...]:
        """The terms known for this year class, which also varied over enough of those counted."""
        past = self._past(counted_to)

        def varied(code: str) -> bool:
            seen = self.terms[code][past]
            if len(seen := seen[~np.isnan(seen)]) < FEWEST_YEARS or not np.ptp(seen):
                return False
            return code in self.dataset.table or code not in self.ages or np.mean(seen == 0) <= MOST_ZEROS

        return tuple(code for code in self.terms if self.has(year, code) and varied(code))

    def evidence(self, year: int, counted_to: int, codes: Collection[str]) -> Known:
        """For `year`, from the recruits up to `counted_to` and these usable terms. Nothing after `year` is read."""
        past = self._past(counted_to)
        rows, spawners = np.append(past, year - self.first_year), self.dataset.info.roles.spawners
        columns = {
            code: np.log(above_zero(values[rows])) if code in self.young else values[rows]
            for code, values in self.terms.items()
            if code in codes and code != spawners
        }
        oldest = [columns.pop(code) for code in [code for code in self.young if code in codes][:1]]
        return Known(
            years=rows,
            logs=np.log(above_zero(self.recruits[past])),
            spawners=_with_growth(self.terms[str(spawners)][: rows[-1] + 1])[rows] if spawners in codes else None,
            conditions=np.reshape(list(columns.values()), (-1, len(rows))).T,
            young=np.reshape(oldest, (-1, len(rows))).T,
        )

    def has(self, year: int, code: str) -> bool:
        return not np.isnan(self.value(year, code))

    def value(self, year: int, code: str) -> float:
        return float(self.terms[code][year - self.first_year])

    def beyond(self, year: int, code: str) -> bool:
        seen = self.terms[code][self._past(self.last_counted)]
        return not np.nanmin(seen) <= self.value(year, code) <= np.nanmax(seen)

    def _past(self, counted_to: int) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.recruits[: counted_to - self.first_year + 1]))[-MOST_YEARS:]


def _with_growth(spawners: Floats) -> Floats:
    """Log spawners, joined by a straight line over missing years, and their change from the year before."""
    logs, years = np.log(above_zero(spawners)), np.arange(len(spawners))
    known = ~np.isnan(logs)
    joined = np.interp(years, years[known], logs[known])
    return np.column_stack([joined, np.nan_to_num(np.diff(logs, prepend=np.nan))])

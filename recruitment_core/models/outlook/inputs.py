"""One stock's record, and the part of it that a forecast may use."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Dataset
from recruitment_core.models.outlook.members import Known
from recruitment_core.models.outlook.young import could_count, misplaced_note, station_means, young_counts
from recruitment_core.models.shared.guards import refuse_unfit
from recruitment_core.models.shared.sample import Sample, Selection, one_series, select_sample, within_bounds
from recruitment_core.models.shared.year_classes import age_of_recruits

FURTHEST_AHEAD = 30
MOST_YEARS = 80
"""A forecast uses no more year classes than these, since older ones would count for next to nothing."""


@dataclass(frozen=True)
class OutlookSettings:
    """`recruit_age` defaults to the data set's. `larvae` is as for `young_counts`.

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
        last_counted: The last year class with recruits, even if it was left out.
        last_begun: The last year class that has no recruits yet but has spawners or young, or else the last counted.
        tried: Whether the terms hold values from a survey that the user is trying.
    """

    sample: Sample
    recruit_age: int | None
    first_year: int
    recruits: Floats
    terms: dict[str, Floats]
    young: dict[str, int]
    last_counted: int
    last_begun: int
    tried: bool
    notes: tuple[str, ...]

    @property
    def dataset(self) -> Dataset:
        return self.sample.dataset

    def names(self, codes: Collection[str]) -> str:
        """These terms, listed for the middle of a sentence."""
        return wording.listed((wording.mid_sentence(_name(self.dataset, code)) for code in codes), most=5)

    def usable(self, year: int, counted_to: int) -> tuple[str, ...]:
        """The terms known for this year class, which also varied over enough of those counted."""
        past = self._past(counted_to)

        def varied(values: Floats) -> bool:
            seen = values[~np.isnan(values)]
            return len(seen) >= FEWEST_YEARS and bool(np.ptp(seen))

        return tuple(code for code, values in self.terms.items() if self.has(year, code) and varied(values[past]))

    def evidence(self, year: int, counted_to: int, codes: Collection[str]) -> Known:
        """For `year`, from the recruits up to `counted_to` and these usable terms. Nothing after `year` is read."""
        past = self._past(counted_to)
        rows, spawners = np.append(past, year - self.first_year), self.dataset.info.roles.spawners
        columns = {
            code: logarithm(values[rows]) if code in self.young else values[rows]
            for code, values in self.terms.items()
            if code in codes and code != spawners
        }
        oldest = [columns.pop(code) for code in [code for code in self.young if code in codes][:1]]
        return Known(
            years=rows,
            logs=logarithm(self.recruits[past]),
            spawners=_with_growth(self.terms[str(spawners)][: rows[-1] + 1])[rows] if spawners in codes else None,
            conditions=np.reshape(list(columns.values()), (-1, len(rows))).T,
            young=np.reshape(oldest, (-1, len(rows))).T,
        )

    def has(self, year: int, code: str) -> bool:
        return not np.isnan(self.terms[code][year - self.first_year])

    def beyond(self, year: int, code: str) -> bool:
        seen = self.terms[code][self._past(self.last_counted)]
        return not np.nanmin(seen) <= self.terms[code][year - self.first_year] <= np.nanmax(seen)

    def _past(self, counted_to: int) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.recruits[: counted_to - self.first_year + 1]))[-MOST_YEARS:]


def logarithm(counts: Floats) -> Floats:
    """A zero counts as half the smallest count above it."""
    smallest = counts[counts > 0].min(initial=np.inf)
    return np.log(np.maximum(counts, smallest / 2 if smallest < np.inf else 1))


def gather(dataset: Dataset, settings: OutlookSettings) -> Inputs:
    selection, notes = one_series(dataset, settings.selection)
    roles, age = dataset.info.roles, age_of_recruits(dataset, settings.recruit_age)
    sample = _sample(dataset, selection, notes)
    chosen = within_bounds(dataset, selection).set_index(roles.year)[roles.recruits]
    first, last = int(sample.years[0]), int(chosen.index[chosen >= 0][-1])
    table = within_bounds(dataset, Selection(selection.unit)).set_index(roles.year)
    table = table.reindex(range(first, last + FURTHEST_AHEAD + 1))
    # Each fold of a hindcast finds its own stand-in for zero, from the years that it knows.
    counts = np.where(sample.replaced & (selection.zeros == "exclude"), 0, sample.recruits)
    recruits = pd.Series(counts, sample.years).reindex(table.index)
    if gaps := set(range(first, last + 1)) - set(sample.years.tolist()):
        notes.append(f"The outlook has no recruits for {wording.spans(gaps)}, and treats them as unknown.")

    young = _young(dataset, settings, age, table, notes)
    fish = [*filter(None, [roles.spawners]), *young]
    for code in (roles.recruits, *fish):
        if len(negative := table.index[table[code] < 0]):
            notes.append(f"{_name(dataset, code)}: negative in {wording.spans(negative)}, so taken as unknown.")
            table.loc[negative, code] = np.nan
    tried = [
        (year, code, value)
        for year, code, value in settings.survey
        if last < year <= table.index[-1] and code in (*young, *settings.predictors)
    ]
    for year, code, value in tried:
        table.loc[year, code] = value
    notes += [misplaced_note(_name(dataset, code), at, table[code], recruits) for code, at in young.items() if at > 0]

    begun = table.index[table[fish].notna().any(axis=1) & table[roles.recruits].isna()]
    terms = {code: table[code].to_numpy(dtype=float) for code in (*fish, *settings.predictors)}
    said = tuple(filter(None, notes))
    return Inputs(
        sample, age, first, np.asarray(recruits, float), terms, young, last, max([last, *begun]), bool(tried), said
    )


def _sample(dataset: Dataset, selection: Selection, notes: list[str]) -> Sample:
    sample = select_sample(dataset, (), selection, per_spawner=False)
    if sample.n < FEWEST_YEARS:
        raise YearclassError(
            f"An outlook needs at least {FEWEST_YEARS} year classes with recruits above zero, and these data have "
            f"{sample.n}. Choose or add more years."
        )
    if selection.zeros == "exclude":
        sample = select_sample(dataset, (), replace(selection, zeros=sample.recruits.min() / 2), per_spawner=False)
    refuse_unfit(sample, "an outlook")
    notes += [note for note in sample.notes if not note.startswith(("Left out", "Recruits of zero"))]
    if sample.replaced.any():
        amount = dataset.recruits.amount(wording.number(sample.recruits[sample.replaced][0], 2))
        amount += ", half the smallest catch" if selection.zeros == "exclude" else ""
        years = wording.spans(sample.years[sample.replaced])
        notes.append(f"No recruits were found in {years}. The outlook and its record count that as {amount}.")
    if sample.n > MOST_YEARS:
        notes.append(f"The outlook rests on the latest {MOST_YEARS} year classes.")
    return sample


def _young(
    dataset: Dataset, settings: OutlookSettings, recruit_age: int | None, table: pd.DataFrame, notes: list[str]
) -> dict[str, int]:
    """The counts of young fish to use. It adds the stations' mean catch to `table` where that is one."""
    switched_off = set(dataset.info.roles.predictors) - {*settings.predictors, settings.larvae}
    young = {}
    for code, age in young_counts(dataset, recruit_age, settings.larvae).items():
        if code not in table:
            table[code] = station_means(dataset)
        if not could_count(table[code]):
            notes.append(f"{_name(dataset, code)} is often negative, so it is not taken as a count of young fish.")
        elif code not in switched_off:
            young[code] = age
    return young


def _name(dataset: Dataset, code: str) -> str:
    return dataset.column(code).name if code in dataset.table else "Mean catch of larvae"


def _with_growth(spawners: Floats) -> Floats:
    """Log spawners, joined by a straight line over missing years, and their change from the year before."""
    logs, years = logarithm(spawners), np.arange(len(spawners))
    known = ~np.isnan(logs)
    joined = np.interp(years, years[known], logs[known])
    return np.column_stack([joined, np.nan_to_num(np.diff(logs, prepend=np.nan))])

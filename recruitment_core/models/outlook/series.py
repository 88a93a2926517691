"""One stock's record, and the part of it that a forecast may use."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Dataset
from recruitment_core.models.outlook.members import Evidence
from recruitment_core.models.outlook.young import STATION_MEAN, misplaced_note, station_means, young_counts
from recruitment_core.models.shared.guards import refuse_unfit
from recruitment_core.models.shared.sample import Sample, Selection, one_series, select_sample, within_bounds

FURTHEST_AHEAD = 30
MOST_YEARS = 80
"""A forecast uses no more year classes than these, since older ones would count for next to nothing."""


@dataclass(frozen=True)
class OutlookSettings:
    """`recruit_age` defaults to the data set's. `larvae` names an index of young fish whose name does not say so.

    `survey` holds values to try for a year class on the way, each as its year, a code and the value.
    """

    predictors: tuple[str, ...] = ()
    selection: Selection = field(default_factory=Selection)
    recruit_age: int | None = None
    larvae: str | None = None
    survey: tuple[tuple[int, str, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Series:
    """The arrays have a place for every year from `first_year` to the furthest forecast, with NaN for no value.

    Attributes:
        sample: The chosen year classes whose recruits have a logarithm, on which forecasts can be scored.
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

    @property
    def counted(self) -> pd.Series:
        """The recruits used, by year class."""
        return pd.Series(self.recruits, self.first_year + np.arange(len(self.recruits))).dropna()

    @cached_property
    def fitted(self) -> Sample:
        """The sample with its zeros, which are `replaced` as the outlook replaces them."""
        chosen = self.sample.selection
        zeros = float(self.sample.recruits.min() / 2) if chosen.zeros == "exclude" else chosen.zeros
        return select_sample(self.dataset, (), replace(chosen, zeros=zeros), per_spawner=False)

    def name(self, code: str) -> str:
        return self.dataset.column(code).name if code in self.dataset.table else "Mean catch of larvae"

    def usable(self, year: int, counted_to: int) -> tuple[str, ...]:
        """The terms known for this year class, which also varied over enough of those counted."""
        past = self._past(counted_to)

        def serves(values: Floats) -> bool:
            seen = values[past][~np.isnan(values[past])]
            return not np.isnan(values[year - self.first_year]) and len(seen) >= FEWEST_YEARS and bool(np.ptp(seen))

        return tuple(code for code, values in self.terms.items() if serves(values))

    def evidence(self, year: int, counted_to: int, codes: Collection[str]) -> Evidence:
        """For `year`, from the recruits up to `counted_to` and these usable terms. Nothing after `year` is read."""
        past = self._past(counted_to)
        rows, spawners = np.append(past, year - self.first_year), self.dataset.info.roles.spawners
        columns = {
            code: logarithm(values[rows]) if code in self.young else values[rows]
            for code, values in self.terms.items()
            if code in codes and code != spawners
        }
        oldest = [columns.pop(code) for code in [code for code in self.young if code in codes][:1]]
        return Evidence(
            years=rows,
            logs=logarithm(self.recruits[past]),
            spawners=_with_growth(self.terms[str(spawners)][: rows[-1] + 1])[rows] if spawners in codes else None,
            conditions=np.reshape(list(columns.values()), (-1, len(rows))).T,
            young=np.reshape(oldest, (-1, len(rows))).T,
        )

    def beyond(self, year: int, code: str) -> bool:
        seen = self.terms[code][self._past(self.last_counted)]
        return not np.nanmin(seen) <= self.terms[code][year - self.first_year] <= np.nanmax(seen)

    def _past(self, counted_to: int) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.recruits[: counted_to - self.first_year + 1]))[-MOST_YEARS:]


def logarithm(counts: Floats) -> Floats:
    """A zero counts as half the smallest count above it: a failed year class is news, and must not be left out."""
    smallest = counts[counts > 0].min(initial=np.inf)
    return np.log(np.maximum(counts, smallest / 2 if smallest < np.inf else 1))


def gather(dataset: Dataset, settings: OutlookSettings) -> Series:
    selection, notes = one_series(dataset, settings.selection)
    roles, age = dataset.info.roles, dataset.info.recruit_age if settings.recruit_age is None else settings.recruit_age
    if age is not None and age < 0:
        raise YearclassError(f"Recruits cannot be of age {age}. Give 0 or more.")
    sample = select_sample(dataset, (), selection, per_spawner=False)
    if sample.n < FEWEST_YEARS:
        raise YearclassError(
            f"An outlook needs at least {FEWEST_YEARS} year classes with recruits above zero, and these data have "
            f"{sample.n}. Choose or add more years."
        )
    refuse_unfit(sample, "an outlook")

    chosen = within_bounds(dataset, selection).set_index(roles.year)[roles.recruits]
    counted = chosen[chosen >= 0]
    first, last = int(counted.index[0]), int(counted.index[-1])
    table = within_bounds(dataset, Selection(selection.unit)).set_index(roles.year)
    table = table.reindex(range(first, last + FURTHEST_AHEAD + 1))
    recruits = counted.drop(list(selection.leave_out), errors="ignore").reindex(table.index)
    if selection.zeros != "exclude":
        recruits = recruits.replace(0, selection.zeros)

    switched_off = set(roles.predictors) - {*settings.predictors, settings.larvae}
    young = {code: at for code, at in young_counts(dataset, age, settings.larvae).items() if code not in switched_off}
    if STATION_MEAN in young and STATION_MEAN not in table:
        table[STATION_MEAN] = station_means(dataset)
    if roles.spawners:
        table[roles.spawners] = table[roles.spawners].where(table[roles.spawners] >= 0)
    fish = [*filter(None, [roles.spawners]), *young]
    tried = [
        entry
        for entry in settings.survey
        if last < entry[0] <= table.index[-1] and entry[1] in (*young, *settings.predictors)
    ]
    for year, code, value in tried:
        table.loc[year, code] = value
    begun = table.index[table[fish].notna().any(axis=1) & table[roles.recruits].isna() & (table.index > last)]
    terms = {code: table[code].to_numpy(dtype=float) for code in (*fish, *settings.predictors)}
    series = Series(sample, age, first, recruits.to_numpy(), terms, young, last, max([last, *begun]), bool(tried), ())
    notes += _left_out(series, chosen)
    notes += [misplaced_note(series.name(code), at, table[code], recruits) for code, at in young.items() if at > 0]
    return replace(series, notes=tuple(filter(None, notes)))


def _with_growth(spawners: Floats) -> Floats:
    """Log spawners, joined by a straight line over missing years, and their change from the year before."""
    logs, years = logarithm(spawners), np.arange(len(spawners))
    known = ~np.isnan(logs)
    joined = np.interp(years, years[known], logs[known])
    return np.column_stack([joined, np.nan_to_num(np.diff(logs, prepend=np.nan))])


def _left_out(series: Series, chosen: pd.Series) -> list[str]:
    counted, sample, notes = series.counted, series.sample, []
    if gaps := set(range(series.first_year, series.last_counted + 1)) - set(counted.index):
        notes.append(f"The outlook has no recruits for {wording.spans(gaps)}, and treats them as unknown.")
    if len(negative := chosen.index[chosen < 0]):
        notes.append(f"The recruits of {wording.spans(negative)} are negative, so they were left out.")
    if len(zeros := counted.index[counted == 0]):
        half = sample.dataset.recruits.amount(wording.number(series.fitted.recruits.min(), 2))
        notes.append(
            f"No recruits were found in {wording.spans(zeros)}. The outlook counts that as {half}, half the smallest "
            "catch. Its record leaves those years out."
        )
    if len(counted) > MOST_YEARS:
        notes.append(f"The outlook rests on the latest {MOST_YEARS} year classes.")
    return [*notes, *(note for note in sample.notes if not note.startswith("Left out"))]

"""The one record of a stock, from which every model starts: what was counted, when, and on what basis."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.common.notes import Notes
from recruitment_core.data.datasets.dataset import AGES, FEWEST_YEARS, STATIONS, Dataset, is_by_strength
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.tables.vocabulary import LARVAL_AGE, younger
from recruitment_core.models.shared.cohorts import table_in

Zeros = Literal["exclude"] | float

STATION_MEAN = "survey-raw"
"""The code of the mean catch at a data set's larval stations."""

_ASSUMED_CVS = {"survey": 0.3, "assessment": 0.1, "simulated": 0.3}


@dataclass(frozen=True)
class Selection:
    """The user's choice of rows, and of what happens to recruits of zero."""

    unit: str | None = None
    first_year: int | None = None
    last_year: int | None = None
    leave_out: tuple[int, ...] = ()
    zeros: Zeros = "exclude"


@dataclass(frozen=True, eq=False)
class Record:
    """The chosen unit and years of a data set, by year class. Each series runs to its own last value.

    `age` takes the place of the data set's recruit age. `as_of` sets the last two.
    """

    dataset: Dataset
    selection: Selection = Selection()
    age: int | None = None
    _known_in: int | None = None
    _given: int | None = None

    def __post_init__(self) -> None:
        if self.age is not None and self.age < 0:
            raise YearclassError(f"Recruits cannot be of age {self.age}. Give 0 or more.")

    @property
    def recruit_age(self) -> int | None:
        return self.dataset.info.recruit_age if self.age is None else self.age

    @property
    def unit(self) -> str | None:
        """The spatial unit whose objectives and fishery hold: the chosen one, or else the first."""
        return self.selection.unit or next(iter(self.dataset.units), None)

    @property
    def basis(self) -> Literal["survey", "assessment", "simulated"] | None:
        """None where nobody has said."""
        return "simulated" if self.dataset.info.origin == "simulated" else self.dataset.info.basis

    @property
    def assumed_cv(self) -> float:
        """The error of the recruits and of the spawners, where neither the data nor the user gives one."""
        return _ASSUMED_CVS[self.basis or "survey"]

    @property
    def revised(self) -> bool:
        return is_by_strength(self.dataset)

    @property
    def ages(self) -> pd.DataFrame:
        """The catch at age of a stock that has any, by calendar year."""
        counts = self.dataset.companions[AGES]
        return counts if self._known_in is None else counts[counts["year"] <= self._known_in]

    @property
    def is_past(self) -> bool:
        return self._known_in is not None

    def young(self, larvae: str | None = None) -> dict[str, int]:
        """The age of each count of young fish, by code, the oldest first. `larvae` adds one, and "" allows none."""
        dataset, codes, info = self.dataset, self.dataset.predictors, self.dataset.info
        named = {dataset.column(code).name: code for code in codes} | {code: code for code in codes}
        ages = younger(named, dataset.recruits.name, self.recruit_age, info.species)
        found = {named[name]: age for name, age in ages.items()}
        if (index := larvae or (info.forecast.larvae if info.forecast else None)) in codes:
            found.setdefault(str(index), LARVAL_AGE)
        if STATIONS in dataset.companions and STATION_MEAN not in dataset.table:
            found[STATION_MEAN] = LARVAL_AGE
        return {} if larvae == "" else dict(sorted(found.items(), key=lambda item: -item[1]))

    def delay(self, code: str | None) -> int:
        """The years from hatching until a series is counted: negative for spawners, and 0 where it is not known."""
        roles = self.dataset.info.roles
        if code in (roles.recruits, roles.recruits_se):
            return self.recruit_age or 0
        if code in (roles.spawners, roles.spawners_se):
            return -(self.dataset.info.spawner_lag or 0)
        return max(self.young().get(str(code), 0), 0)

    def thin_in(self, code: str | None, year_classes: Iterable[int]) -> dict[int, str]:
        """The thin surveys behind a series' counts of these year classes: by calendar year, what each lacked."""
        thin = self._thin_surveys(code, self.selection.unit)
        counted = {int(year) + self.delay(code) for year in year_classes} if thin else ()
        return {year: lacking for year, lacking in thin.items() if year in counted}

    def is_thin(self, code: str | None, year_classes: ArrayLike) -> Mask:
        """For each of these year classes, whether the series was counted by a thin survey."""
        thin = self._thin_surveys(code, self.selection.unit)
        return np.isin(np.asarray(year_classes) + (self.delay(code) if thin else 0), list(thin))

    def thin(self, *codes: str | None) -> pd.Series:
        """For each row of the data set's table, whether one of these series has a count from a thin survey."""
        table, roles = self.dataset.table, self.dataset.info.roles
        found = pd.Series(False, table.index)
        for code, unit in product(codes, self.dataset.units or [None]):
            if roles.year and code in table and (thin := self._thin_surveys(code, unit)):
                there = table[roles.unit] == unit if unit else True
                found |= (table[roles.year] + self.delay(code)).isin(list(thin)) & there & table[code].notna()
        return found

    def _thin_surveys(self, code: str | None, unit: str | None) -> dict[int, str]:
        """Young fish are taken to come from the recruits' survey."""
        roles = self.dataset.info.roles
        thin = self.dataset.thin_surveys("spawners" if code == roles.spawners else "recruits", unit)
        return thin if thin and code and (code in (roles.recruits, roles.spawners) or code in self.young()) else {}

    def as_of(self, year: int, given: int | None = None) -> "Record":
        """The record as it stood when that calendar year's counts were in.

        A hindcast is `given` one year class: then every series but the recruits runs to that one, and no further.
        """
        leave_out = tuple(out for out in self.selection.leave_out if given is None or out <= given)
        return replace(self, selection=replace(self.selection, leave_out=leave_out), _known_in=year, _given=given)

    def last_known(self, code: str) -> float:
        """The last year class of which a series can have a value."""
        roles = self.dataset.info.roles
        if self._given is not None and code not in (roles.recruits, roles.recruits_se):
            return self._given
        return np.inf if self._known_in is None else self._known_in - self.delay(code)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """At their places in the data set's table. They include the year classes that the user left out."""
        table, roles, chosen = self.dataset.table, self.dataset.info.roles, self.selection
        if self._known_in is not None:
            table = table_in(self.dataset, self._known_in, in_turn=True)
        if chosen.unit is not None:
            table = table[table[roles.unit] == chosen.unit]
        if chosen.first_year is not None:
            table = table[table[roles.year] >= chosen.first_year]
        if chosen.last_year is not None:
            table = table[table[roles.year] <= chosen.last_year]
        if self._known_in is None:
            return table
        years, ends = table[roles.year], {code: self.last_known(str(code)) for code in table if code not in roles.key}
        known = {str(code): table[code].where(years <= end) for code, end in ends.items()}
        return table.assign(**known)[years <= max(ends.values())]

    @property
    def by_year(self) -> pd.DataFrame:
        """Indexed by year class, without those left out."""
        rows, left_out = self.rows.set_index(self.dataset.info.roles.year), list(self.selection.leave_out)
        return rows.drop(left_out, errors="ignore") if left_out else rows

    @property
    def whole(self) -> "Record":
        """With all the years of the same unit."""
        return replace(self, selection=Selection(self.selection.unit))

    def counts(self, code: str | None) -> pd.Series:
        """A series of fish by year class, with its zeros. A negative value is no count."""
        values = self.by_year[code]
        return values[values >= 0]

    def shift(self, kind: Counts) -> int:
        """The years from a row to where a series is reported: by year class, or by when spawners were counted."""
        return self.delay(self.dataset.info.roles.spawners) if kind == "spawners" else 0

    def reference(self, kind: Counts) -> Floats | None:
        """The counts of a fixed reference period, whichever years are chosen. None without one, or with too few."""
        if (period := self.dataset.info.reference_period) is None:
            return None
        counts = self.whole.counts(getattr(self.dataset.info.roles, kind))
        years = counts.index + self.shift(kind)
        within = counts[(years >= period[0]) & (years <= period[1])].to_numpy(dtype=float)
        return within if np.count_nonzero(within) >= FEWEST_YEARS else None

    @property
    def last_count(self) -> int:
        """The calendar year in which fish were last counted, whether as spawners, as young or as recruits."""
        roles = self.dataset.info.roles
        codes = (code for code in (roles.recruits, roles.spawners, *self.young()) if code in self.rows)
        ends = [int(years.max()) + self.delay(code) for code in codes if len(years := self.counts(code).index)]
        at_age = self.dataset.info.at_age and self.selection.last_year is None
        return max([*ends, int(self.ages["year"].max())] if at_age else ends)

    def as_dataset(self) -> Dataset:
        """For fitting a model again, with this record's selection, to no more than was known."""
        table = self.whole.rows
        last = table[self.dataset.info.roles.year].max()
        companions = {name: rows[rows["year"] <= last] for name, rows in self.dataset.companions.items()}
        at_age = {AGES: self.ages} if self.dataset.info.at_age else {}
        return replace(self.dataset, table=table, companions=companions | at_age)


def one_series(dataset: Dataset, selection: Selection, age: int | None = None) -> tuple[Record, Notes]:
    """For a method that follows one series: the record of one spatial unit, and a note if one had to be chosen."""
    if not dataset.years:
        raise YearclassError(
            f"{dataset.id} has no years, so nothing can be followed over time. Name a column of years."
        )
    notes = Notes()
    if selection.unit is None and len(dataset.units) > 1:
        first, *others = dataset.units
        why = f"since the method follows one spatial unit. The others are {wording.listed(others)}"
        notes.add(f"This is {first} alone, {why}.", "caveat")
        selection = replace(selection, unit=first)
    return Record(dataset, selection, age), notes

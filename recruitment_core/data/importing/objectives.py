"""Change a stock's objectives, reference period, comment or fishery. A save is a new version with the same numbers."""

import math
from dataclasses import dataclass, replace
from datetime import date
from typing import Self, get_args

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Dataset, with_info
from recruitment_core.data.datasets.fishery import Fishery
from recruitment_core.data.datasets.objectives import (
    LONGEST_MEAN,
    LONGEST_NAME,
    LONGEST_TEXT,
    MOST_OBJECTIVES,
    Comment,
    Counts,
    Objective,
    holding_for,
)
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.saving import Proposal, Stored, propose


@dataclass(frozen=True, eq=False)
class Amended:
    """A data set, and in words what has been changed so far. Each method gives it with one more change."""

    dataset: Dataset
    said: tuple[str, ...] = ()

    def with_objective(
        self,
        name: str,
        of: str,
        at_least: float,
        *,
        years: int = 1,
        source: str = "",
        unit: str | None = None,
        replacing: tuple[str, str | None] | None = None,
    ) -> Self:
        """It takes the place of the objective with the name and unit in `replacing`. No other may have its own."""
        dataset, name = self.dataset, _one_line(name, "name", LONGEST_NAME)
        _check_objective(dataset, name, of, at_least, years)
        _check_unit(dataset, unit)
        terms = {"name": name, "of": of, "at_least": at_least, "years": years, "unit": unit}
        terms |= {"source": _one_line(source, "source", LONGEST_TEXT), "measure": getattr(dataset, of).unit}
        new, old, kept = Objective.model_validate(terms), replacing and self._find(*replacing), dataset.info.objectives
        if self._find(name, unit) not in (None, old):
            raise YearclassError(f"There is already an objective called “{name}”. Change it, or choose another name.")
        objectives = tuple(new if one is old else one for one in kept) if old else (*kept, new)
        if any(len(holding_for(objectives, place)) > MOST_OBJECTIVES for place in dataset.units or [None]):
            raise YearclassError(f"A stock holds up to {MOST_OBJECTIVES} objectives. Remove one first.")
        return self._with(f"Set the objective “{name}”", objectives=objectives)

    def without_objective(self, name: str, unit: str | None = None) -> Self:
        objectives = self.dataset.info.objectives
        if (old := self._find(name, unit)) is None:
            names = (one.name + f" (in {one.unit})" * bool(one.unit) for one in objectives)
            place = f" in {unit}" if unit else ""
            raise YearclassError(f"{self.dataset.id} has no objective “{name}”{place}. " + wording.choices(name, names))
        others = tuple(one for one in objectives if one is not old)
        return self._with(f"Removed the objective “{old.name}”", objectives=others)

    def with_reference_period(self, period: tuple[int, int] | None) -> Self:
        """None goes back to all the years."""
        if period is None:
            return self._with("Cleared the reference period", reference_period=None)
        _check_period(self.dataset, *period)
        return self._with(f"Fixed the reference period at {wording.extent(period)}", reference_period=period)

    def with_comment(self, text: str, unit: str | None = None) -> Self:
        """It is dated today, and is on one spatial unit where there are any. An empty text removes it."""
        units = self.dataset.units
        _check_unit(self.dataset, unit)
        if unit is None and len(units) > 1:
            raise YearclassError(f"A comment is on one spatial unit. Name {wording.listed(units, 'or')}.")
        unit, text = unit or next(iter(units), None), _one_line(text, "comment", LONGEST_TEXT)
        others = tuple(one for one in self.dataset.info.comments if one.unit != unit)
        if not text:
            return self._with("Removed the comment", comments=others)
        return self._with("Wrote a comment", comments=(*others, Comment(date=date.today(), text=text, unit=unit)))

    def with_fishery(self, fishery: Fishery, unit: str | None = None, *, for_each: bool = False) -> Self:
        """For one spatial unit, or `for_each` of those that have none of their own, this one among them."""
        _check_unit(self.dataset, unit)
        key = "" if for_each or len(self.dataset.units) < 2 else unit or ""
        kept = {place: one for place, one in self.dataset.info.fishery.items() if place not in (unit, key)}
        worth_keeping = fishery != Fishery() or "" in kept
        said = "Saved the harvest, life history and stocking" + f" of {key}" * bool(key)
        return self._with(said, fishery=kept | ({key: fishery} if worth_keeping else {}))

    def proposal(self, stored: Stored) -> Proposal:
        """The numbers are still their publisher's, so only the copy of a bundled data set gets a new credit."""
        make = propose if store.is_bundled(stored.dataset.id) else Proposal
        return make(Draft(self.dataset, tuple(stored.sources), ()), stored, ". ".join(self.said))

    def _find(self, name: str, unit: str | None) -> Objective | None:
        wanted = " ".join(name.split()).casefold(), unit
        return next((one for one in self.dataset.info.objectives if (one.name.casefold(), one.unit) == wanted), None)

    def _with(self, said: str, **details: object) -> Self:
        return replace(self, dataset=with_info(self.dataset, **details), said=(*self.said, said))


def _check_objective(dataset: Dataset, name: str, of: str, at_least: float, years: int) -> None:
    _check_years(dataset)
    if not name:
        raise YearclassError("An objective needs a name, such as “Recruitment objective”. Give one.")
    if of not in get_args(Counts):
        raise YearclassError(f"An objective cannot be on {of!r}. Choose recruits or spawners.")
    if of == "spawners" and not dataset.info.roles.spawners:
        raise YearclassError(f"{dataset.id} has no spawners. Set the objective on recruits, or add spawners first.")
    if not 0 < at_least < math.inf:
        raise YearclassError(f"The threshold of “{name}” cannot be {at_least:g}. Give a number above zero.")
    if not 1 <= years <= LONGEST_MEAN:
        raise YearclassError(f"“{name}” cannot be on a mean of {years} years. Give 1 to {LONGEST_MEAN}.")


def _check_period(dataset: Dataset, first: int, last: int) -> None:
    """A period must be over, or its levels would still move with each update."""
    _check_years(dataset)
    recruits, years = (dataset.table[str(code)] for code in (dataset.info.roles.recruits, dataset.info.roles.year))
    if first > last:
        raise YearclassError(f"The first year, {first}, is after the last, {last}. Swap them.")
    if last > (newest := years[recruits >= 0].max()):
        raise YearclassError(
            f"The newest {dataset.info.year_noun} is {newest}, so a period that ends in {last} would still move with "
            f"each update. End it by {newest}."
        )
    if (count := sum(first <= year <= last for year in set(years[recruits > 0]))) < FEWEST_YEARS:
        needed = "years with a catch" if dataset.info.all_ages else "year classes with recruits"
        raise YearclassError(
            f"A reference period needs {FEWEST_YEARS} {needed}, and {first}–{last} has {count}. Choose a longer one."
        )
    if first < (earliest := years.min() - (dataset.info.spawner_lag or 0)):
        raise YearclassError(f"These data begin in {earliest}, so a period cannot begin in {first}. Begin it later.")


def _check_unit(dataset: Dataset, unit: str | None) -> None:
    if unit is not None and unit not in dataset.units:
        raise YearclassError(f"{dataset.id} has no spatial unit {unit!r}. " + wording.choices(unit, dataset.units))


def _check_years(dataset: Dataset) -> None:
    if not dataset.years:
        raise YearclassError(f"{dataset.id} has no years, so it has no newest count to judge. Name a column of years.")


def _one_line(text: str, what: str, longest: int) -> str:
    line = " ".join("".join(mark if mark.isprintable() else " " for mark in text).split())
    if len(line) > longest:
        raise YearclassError(f"The {what} has {len(line):,} characters, and can have {longest}. Shorten it.")
    return line

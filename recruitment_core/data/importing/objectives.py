"""Change a stock's objectives, reference period or comment. Each change is a new version with the same numbers."""

import math
from datetime import date
from typing import get_args

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Dataset
from recruitment_core.data.datasets.objectives import (
    LONGEST_MEAN,
    LONGEST_NAME,
    LONGEST_TEXT,
    MOST_OBJECTIVES,
    Comment,
    Counts,
    Objective,
)
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.saving import Proposal, Stored, described, propose


def set_objective(
    stored: Stored,
    name: str,
    of: str,
    at_least: float,
    *,
    years: int = 1,
    source: str = "",
    unit: str | None = None,
    replacing: tuple[str, str | None] | None = None,
) -> Proposal:
    """It takes the place of the objective with the name and unit in `replacing`. No other may have its own."""
    dataset, name = stored.dataset, _one_line(name, "name", LONGEST_NAME)
    _refuse_without_years(dataset)
    if not name:
        raise YearclassError("An objective needs a name, such as “Recruitment objective”. Give one.")
    if of not in get_args(Counts):
        raise YearclassError(f"An objective cannot be on {of!r}. Choose recruits or spawners.")
    if of == "spawners" and not dataset.info.roles.spawners:
        raise YearclassError(f"{dataset.id} has no spawners. Set the objective on recruits, or add spawners first.")
    if not 0 < at_least < math.inf:
        raise YearclassError(f"The threshold cannot be {at_least:g}. Give a number above zero.")
    if not 1 <= years <= LONGEST_MEAN:
        raise YearclassError(f"An objective cannot be on a mean of {years} years. Give 1 to {LONGEST_MEAN}.")
    if unit is not None and unit not in dataset.units:
        raise YearclassError(f"{dataset.id} has no spatial unit {unit!r}. " + wording.choices(unit, dataset.units))
    source, measure = _one_line(source, "source", LONGEST_TEXT), getattr(dataset, of).unit
    new = Objective(name=name, of=of, at_least=at_least, years=years, source=source, measure=measure, unit=unit)  # type: ignore[arg-type]

    old, kept = replacing and find_objective(dataset, *replacing), dataset.info.objectives
    if find_objective(dataset, name, unit) not in (None, old):
        raise YearclassError(f"There is already an objective called “{name}”. Change that one, or choose another name.")
    objectives = [new if one is old else one for one in kept] if old else [*kept, new]
    if any(sum(one.unit in (None, place) for one in objectives) > MOST_OBJECTIVES for place in dataset.units or [""]):
        raise YearclassError(f"A stock holds up to {MOST_OBJECTIVES} objectives. Remove one first.")
    return _proposal(stored, f"Set the objective “{name}”", objectives=objectives)


def remove_objective(stored: Stored, name: str, unit: str | None = None) -> Proposal:
    objectives = stored.dataset.info.objectives
    if (old := find_objective(stored.dataset, name, unit)) is None:
        names = (one.name + f" (in {one.unit})" * bool(one.unit) for one in objectives)
        place = f" in {unit}" if unit else ""
        raise YearclassError(f"{stored.dataset.id} has no objective “{name}”{place}. " + wording.choices(name, names))
    return _proposal(stored, f"Removed the objective “{old.name}”", objectives=[o for o in objectives if o is not old])


def find_objective(dataset: Dataset, name: str, unit: str | None) -> Objective | None:
    wanted = " ".join(name.split()).casefold(), unit
    return next((one for one in dataset.info.objectives if (one.name.casefold(), one.unit) == wanted), None)


def set_reference_period(stored: Stored, period: tuple[int, int] | None) -> Proposal:
    """None goes back to all the years. A period must be over, or its levels would still move with each update."""
    if period is None:
        return _proposal(stored, "Cleared the reference period", reference_period=None)
    dataset, (first, last) = stored.dataset, period
    _refuse_without_years(dataset)
    roles = dataset.info.roles
    caught = set(dataset.table.loc[dataset.table[roles.recruits] > 0, str(roles.year)])
    newest = dataset.table.loc[dataset.table[roles.recruits] >= 0, str(roles.year)].max()
    if first > last:
        raise YearclassError(f"The first year, {first}, is after the last, {last}. Swap them.")
    if last > newest:
        raise YearclassError(
            f"The newest year class is {newest}, so a period that ends in {last} would still move with each update. "
            f"End it by {newest}."
        )
    if (count := sum(first <= year <= last for year in caught)) < FEWEST_YEARS:
        raise YearclassError(
            f"A reference period needs {FEWEST_YEARS} year classes with recruits, and {first}–{last} has {count}. "
            "Choose a longer one."
        )
    return _proposal(stored, f"Fixed the reference period at {first}–{last}", reference_period=period)


def set_comment(stored: Stored, text: str) -> Proposal:
    """It is dated today. An empty text removes it."""
    if not (text := _one_line(text, "comment", LONGEST_TEXT)):
        return _proposal(stored, "Removed the comment", comment=None)
    return _proposal(stored, "Wrote a comment", comment=Comment(date=date.today(), text=text))


def _proposal(stored: Stored, summary: str, **details: object) -> Proposal:
    """The numbers are still their publisher's, so only the copy of a bundled data set gets a new credit."""
    draft = described(Draft(stored.dataset, tuple(stored.sources), ()), details)
    return propose(draft, stored, summary) if store.is_bundled(stored.dataset.id) else Proposal(draft, stored, summary)


def _one_line(text: str, what: str, longest: int) -> str:
    line = " ".join("".join(mark if mark.isprintable() else " " for mark in text).split())
    if len(line) > longest:
        raise YearclassError(f"The {what} has {len(line):,} characters, and can have {longest}. Shorten it.")
    return line


def _refuse_without_years(dataset: Dataset) -> None:
    if not dataset.years:
        raise YearclassError(f"{dataset.id} has no years, so it has no newest count to judge. Name a column of years.")

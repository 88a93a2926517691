"""Settle a stock's fishery: from what the user gives, else what the stock remembers, else its plainly named columns."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Notes
from recruitment_core.data.datasets.dataset import Dataset, code_called, suggested
from recruitment_core.data.datasets.fishery import FISHING, NOTHING, SCHEDULE, UNSAID, Fishery, fishery_in
from recruitment_core.data.tables.measures import factor_between, split_multiple
from recruitment_core.data.tables.vocabulary import counts_eggs, is_index, is_per_cent, suggests
from recruitment_core.models.projection.life import HEAVIEST, MOST_HARVEST, Harvest, Life, Read, schedule_of
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.wild import is_part, plainly_stocked

NAMES = {
    "harvest": "Today's harvest",
    "harvest_rate": "The present harvest rate",
    "adult_survival": "Adult survival",
    "stocking": "The history of stocking",
    "stocked_spawners": "The stocked spawners",
    "stocked_weight": "The weight of a stocked spawner",
    "recruits_per_stocked": "The recruits from each unit stocked",
}

_STALE = 3
"""A column that ends more than this many years before the spawners says nothing of today."""

_HIGHEST_MORTALITY = 3
_HIGHEST_IMPLIED = 0.9
"""An instantaneous mortality, or a rate that follows from the harvest, beyond these comes of a wrong column or unit."""


def spawners_are_index(dataset: Dataset) -> bool:
    """Whether they are anything but the fish in the lake. A survey's count with no unit is taken for an index."""
    column = dataset.spawners
    bare = not column.unit and dataset.info.basis == "survey"
    return bare or is_index(column.name, column.unit) or counts_eggs(column.name)


def remembered(dataset: Dataset, unit: str | None) -> Fishery:
    """What is stored, with the plainly named columns for whatever it leaves unsaid.

    A `unit` of None is the first, and "" asks for what is kept for each.
    """
    stored = fishery_in(dataset.info.fishery, next(iter(dataset.units), None) if unit is None else unit)

    def sole(*parts: str) -> str | None:
        found = next(filter(None, (suggested(dataset, part) for part in parts)), [])
        return found[0] if len(found) == 1 else None

    harvest = sole("harvest")
    comparable = harvest and not spawners_are_index(dataset) and dataset.column(harvest).unit == dataset.spawners.unit
    plain = {
        "harvest": harvest if comparable and stored.harvest_rate in UNSAID else None,
        "harvest_rate": sole("harvest_rate", "fishing_mortality") if stored.harvest in UNSAID else None,
        "adult_survival": sole("adult_survival", "natural_mortality"),
        "stocked_spawners": plainly_stocked(dataset),
    }
    return stored.but(**{part: code for part, code in plain.items() if getattr(stored, part) is None})


def in_force(dataset: Dataset, unit: str | None, given: Fishery) -> Fishery:
    """Where spawners are the fish in the lake, a harvest and its rate each give the other, so a new one drops both."""
    kept, said = remembered(dataset, unit), given.model_dump(exclude_defaults=True, exclude=set(SCHEDULE))
    if given.harvest is not None:
        kept = kept.but(harvest_unit="", year=None)
    harvest_unit = given.harvest_unit if given.harvest is not None else kept.harvest_unit
    is_new = given.harvest not in UNSAID or given.harvest_rate not in UNSAID
    if is_new and _per_spawner(dataset, harvest_unit):
        kept = kept.but(harvest=None, harvest_rate=None, harvest_unit="")
    if said.keys() & set(FISHING):
        kept = kept.but(source="")
    return kept.but(**said, **(given.model_dump(include=set(SCHEDULE)) if given.has_schedule else {}))


def settle(record: Record, given: Fishery, notes: Notes) -> Life:
    """A fault in what is `given` is refused. A stored part that no longer fits the data is set aside, with a note."""
    fishery = in_force(record.dataset, record.selection.unit, given)
    parts = _Parts(record, fishery, given, notes)
    harvest, rate, survival = parts.harvest(), parts.share("harvest_rate"), parts.share("adult_survival")
    if harvest and rate is None and (factor := _per_spawner(record.dataset, harvest.unit)):
        rate = harvest.amount / (harvest.amount + factor * harvest.spawners)
        if rate > _HIGHEST_IMPLIED:
            parts.refuse("harvest", f"It would be over {_HIGHEST_IMPLIED:.0%} of the adults. Check its unit.")
            harvest = rate = None
    if harvest and rate is not None and (harvest.amount == 0) != (rate == 0):
        parts.refuse("harvest", "Either it or the present harvest rate is 0, and the other is not. Correct one.")
        harvest = None
    schedule = schedule_of(fishery)
    if rate is None and isinstance(given.adult_survival, float) and not schedule and given.harvest_rate is None:
        raise YearclassError(
            "Adult survival is without fishing, so it needs the present harvest rate too. Give 0 if there is none."
        )
    if schedule and rate and not Life.allows(schedule, rate) and given.harvest_rate is None and given.harvest is None:
        parts.refuse("harvest_rate", f"More fish survive in the schedule than {rate:.0%} would leave. Lower either.")
        harvest = rate = None
    unit = harvest.unit if harvest else record.dataset.spawners.unit
    used = {"harvest": harvest, "harvest_rate": rate, "adult_survival": survival}
    read = tuple(one for one in parts.read if used[one.part] is not None)
    life = parts.with_stocking(
        Life(rate, survival, schedule, harvest, _per_spawner(record.dataset, unit), read, fishery)
    )
    return replace(life, unused=(*parts.unused, *_unnamed_harvest(record.dataset, fishery)))


def _unnamed_harvest(dataset: Dataset, fishery: Fishery) -> list[str]:
    found = suggested(dataset, "harvest") if fishery.harvest is None else []
    return [
        f"To take today's harvest from “{dataset.column(code).name}”, name that column for it." for code in found[:1]
    ]


def _per_spawner(dataset: Dataset, unit: str) -> float | None:
    own = dataset.spawners.unit
    return None if spawners_are_index(dataset) else factor_between(own, unit or own)


@dataclass
class _Parts:
    """`read` gathers each part that came from a column, and `unused` why any was set aside."""

    record: Record
    fishery: Fishery
    given: Fishery
    notes: Notes

    def __post_init__(self) -> None:
        self.dataset = self.record.dataset
        code = self.dataset.info.roles.spawners
        self.spawners = self.record.counts(code) if code else pd.Series(dtype=float)
        if not self.spawners.any():
            raise YearclassError("No spawners were counted in these years, so there is no fishery to describe.")
        self.read: list[Read] = []
        self.unused: list[str] = []

    def refuse(self, part: str, why: str) -> None:
        if getattr(self.given, part) not in UNSAID:
            raise YearclassError(f"{NAMES[part]} cannot be used. {why}")
        self.unused.append(f"{NAMES[part]} cannot be used, and is set aside. {why}")
        self.notes.add(self.unused[-1], "caveat")

    def column(self, part: str) -> str | None:
        if (name := getattr(self.fishery, part)) in UNSAID:
            return None
        if (code := code_called(self.dataset, name)) is None:
            self.refuse(part, f"There is no column called “{name}”. {wording.choices(name, self.dataset.predictors)}")
            return None
        name, years = self.dataset.column(code).name, self.record.counts(code).index
        if years.empty:
            self.refuse(part, f"“{name}” has no value in these years. Choose another column.")
            return None
        if years[-1] < self.spawners.index[-1] - _STALE:
            self.refuse(part, f"“{name}” ends in {years[-1]}. Fill in the years since, with 0 where there was none.")
            return None
        return code

    def latest(self, part: str) -> tuple[str, int, float] | None:
        """A column's last value by the time of the last spawners, so that a planned one is not taken for today's."""
        if (code := self.column(part)) is None:
            return None
        values = self.record.counts(code)
        values = values if values.index[0] > self.spawners.index[-1] else values.loc[: self.spawners.index[-1]]
        return code, int(values.index[-1]), float(values.iloc[-1])

    def share(self, part: str) -> float | None:
        if not isinstance(value := getattr(self.fishery, part), str):
            share: float | None = value
        elif found := self.latest(part):
            code, year, share = found
            column = self.dataset.column(code)
            in_per_cent = is_per_cent(column.label)
            share /= 100 if in_per_cent else 1
            deaths = suggests(column.name, "fishing_mortality" if part == "harvest_rate" else "natural_mortality")
            if deaths and share > _HIGHEST_MORTALITY:
                self.refuse(
                    part, f"“{column.name}” is {share:g}, which is no rate of mortality. Give the share itself."
                )
                return None
            if deaths:
                left = 1 - share if in_per_cent else math.exp(-share)
                share = 1 - left if part == "harvest_rate" else left
            self.read.append(Read(part, column.name, year, instantaneous=deaths and not in_per_cent))
        else:
            return None
        if share is not None and not 0 <= share <= MOST_HARVEST:
            how = "Put (%) in the column's name if it is in per cent." if isinstance(value, str) else ""
            why = f"It would be {share:g}. Give a yearly share from 0 to {MOST_HARVEST}, as in 0.3 for 30%. {how}"
            self.refuse(part, why.strip())
            return None
        return share

    def harvest(self) -> Harvest | None:
        """Beside the spawners of its own year, whichever years are chosen."""
        amount, unit, year = self.fishery.harvest, self.fishery.harvest_unit, self.fishery.year
        if isinstance(amount, str):
            if (found := self.latest("harvest")) is None:
                return None
            code, year, amount = found
            unit = self.dataset.column(code).unit
            self.read.append(Read("harvest", self.dataset.column(code).name, year))
        elif amount is None:
            return None
        elif unit != self.dataset.spawners.unit:  # or a quota of 400,000 would be in millions too
            scale, plain = split_multiple(unit)
            amount, unit = amount * scale, unit if scale == 1 else plain
        if not 0 <= amount < math.inf:
            self.refuse("harvest", f"It would be {amount:g}. Give an amount of 0 or more.")
            return None
        counts = self.spawners if year is None else self.record.whole.counts(self.dataset.info.roles.spawners)
        counts, shift = counts[counts > 0], self.record.shift("spawners")
        row = counts.index[-1 if year is None else int(abs(counts.index.to_numpy() + shift - year).argmin())]
        unit = unit or ("" if spawners_are_index(self.dataset) else self.dataset.spawners.unit)
        return Harvest(amount, unit, int(row), float(counts[row]))

    def with_stocking(self, life: Life) -> Life:
        history, stocked = self.column("stocking"), self.column("stocked_spawners")
        weight, each = self.fishery.stocked_weight, self.fishery.recruits_per_stocked
        if stocked and not is_part(self.dataset, stocked):
            name = self.dataset.column(stocked).name
            why = f"“{name}” is not always a part of the spawners. Give it in their unit, or with (%) in its name."
            self.refuse("stocked_spawners", why)
            stocked = None
        if self.fishery.stocked_spawners == NOTHING:
            weight = None
        if weight is not None and not (0 <= weight <= HEAVIEST and (stocked or weight == 1)):
            why = f"Give one from 0 to {HEAVIEST}, as in 0.5." if stocked else "Name the column of stocked spawners."
            self.refuse("stocked_weight", why)
            weight = None
        if each is not None and not 0 < each < math.inf:
            self.refuse("recruits_per_stocked", "Give a number above zero.")
            each = None
        if history and history == stocked:
            self.refuse("stocking", "It is also named as the stocked spawners. Give each its own column, or none.")
            history = None
        if history and not stocked and each is None:
            why = "Nothing shows how many of those fish live. Give the recruits from each unit stocked"
            self.refuse("stocking", f"{why}, or name the column of stocked spawners.")
            history = None
        weight = 1.0 if weight is None else weight
        return replace(life, stocking=history, recruits_per_stocked=each, stocked=stocked, stocked_weight=weight)

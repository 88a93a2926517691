"""What is known of the fish's life, of today's fishery and of stocking, once fishery.py has settled it."""

from dataclasses import dataclass, field

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.fishery import Fishery
from recruitment_core.models.scenarios.replacement import Schedule

MOST_HARVEST = 0.99
HEAVIEST = 10
"""The most that a stocked spawner can count for, in wild ones."""


@dataclass(frozen=True)
class Harvest:
    """Today's yearly harvest, with the spawners that it left and the year class that they made."""

    amount: float
    unit: str
    year_class: int
    spawners: float


@dataclass(frozen=True)
class Read:
    """A `part` of a fishery, taken from the value in one year of the column with this name."""

    part: str
    name: str
    year: int
    instantaneous: bool = False


@dataclass(frozen=True)
class Life:
    """None is not known.

    Attributes:
        harvest_rate: The share of the adults that the fishery now takes each year, before they spawn.
        adult_survival: The share that would live another year without fishing.
        schedule: Its survival is that of today, with fishing. It takes the place of `adult_survival`.
        per_spawner: One unit of the spawners in the harvest's unit, unless they are an index or cannot be converted.
        read: Each part that came from a column.
        said: What all this was settled from.
        stocking, stocked: The codes of the history of stocking and of the stocked spawners.
        unused: Why any part was set aside or passed over, for the refusal of an option that needed it.
    """

    harvest_rate: float | None = None
    adult_survival: float | None = None
    schedule: Schedule | None = None
    harvest: Harvest | None = None
    per_spawner: float | None = None
    read: tuple[Read, ...] = ()
    said: Fishery = field(default_factory=Fishery)
    stocking: str | None = None
    recruits_per_stocked: float | None = None
    stocked: str | None = None
    stocked_weight: float = 1.0
    unused: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.schedule and self.harvest_rate and not self.allows(self.schedule, self.harvest_rate):
            raise YearclassError(
                f"More fish survive in the schedule than a harvest of {self.harvest_rate:.0%} would leave. The "
                "schedule's survival must include today's fishing. Lower one or the other."
            )

    @staticmethod
    def allows(schedule: Schedule, rate: float) -> bool:
        """Whether no more than all the fish would survive if this harvest stopped."""
        maturity = np.array(schedule.maturity[1:])
        return bool((schedule.survival[: len(maturity)] * (1 + maturity * rate / (1 - rate)) <= 1 + 1e-9).all())

    @property
    def can_harvest(self) -> bool:
        return self.harvest_rate is not None and (self.adult_survival is not None or self.schedule is not None)

    @property
    def can_set_quota(self) -> bool:
        """Whether an amount of harvest can be turned into spawners."""
        return self.can_harvest and bool(self.per_spawner or (self.harvest and self.harvest_rate))

    @property
    def is_stocked(self) -> bool:
        return bool(self.stocking or self.stocked)

    @property
    def carry_over(self) -> float | None:
        """The share of one year's spawners that spawn in the next, as now. A schedule has no need of it."""
        known = self.adult_survival is not None and not self.schedule
        return (self.adult_survival or 0) * (1 - (self.harvest_rate or 0)) if known else None


def schedule_of(fishery: Fishery) -> Schedule | None:
    if not fishery.has_schedule:
        return None
    weight = (1.0,) * len(fishery.maturity) if fishery.currency == "numbers" else fishery.weight
    return Schedule(fishery.survival, weight, fishery.maturity, fishery.currency != "other")


@dataclass(frozen=True, eq=False)
class Ages:
    """The ages that fish pass through once they join the stock.

    Attributes:
        survival: From each age but the last to the next.
        maturity: The share of each age that spawns, and so is fished.
        yields: What a fish of each age adds to the spawners.
    """

    survival: Floats
    maturity: Floats
    yields: Floats

    @property
    def lifetime(self) -> Floats:
        """What one fish that joins adds to the spawners at each age, allowing for its chance of dying first."""
        return np.asarray(np.cumprod([1, *self.survival]) * self.yields)


ONE_POOL = Ages(np.empty(0), np.ones(1), np.ones(1))


def scheduled_ages(schedule: Schedule, recruit_age: int | None) -> Ages:
    """From age 1 or later, since a year class cannot be among its own parents."""
    if recruit_age is None:
        raise YearclassError("A schedule starts at the recruits' age, which is not known. Give the recruit age.")
    if recruit_age == 0 and schedule.maturity[0]:
        raise YearclassError(
            "The recruits are of age 0, and the schedule has some of them spawning at once. Start it at age 0, "
            "with a share mature of 0."
        )
    ages = slice(recruit_age == 0, len(schedule.maturity))
    maturity = np.array(schedule.maturity[ages], dtype=float)
    return Ages(np.array(schedule.survival[ages][: len(maturity) - 1]), maturity, maturity * schedule.weight[ages])

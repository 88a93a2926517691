"""What the user knows of the fish's life and of today's fishery."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.models.scenarios.replacement import Schedule

MOST_HARVEST = 0.99


@dataclass(frozen=True)
class Life:
    """None is not known.

    Attributes:
        harvest_rate: The share of the adults that the fishery now takes each year, before they spawn.
        adult_survival: The share that would live another year without fishing.
        schedule: Its survival is that of today, with fishing. It takes the place of `adult_survival`.
    """

    harvest_rate: float | None = None
    adult_survival: float | None = None
    schedule: Schedule | None = None

    def __post_init__(self) -> None:
        for name, value in (("The present harvest rate", self.harvest_rate), ("Adult survival", self.adult_survival)):
            if value is not None and not 0 <= value <= MOST_HARVEST:
                raise YearclassError(
                    f"{name} cannot be {value:g}. Give a yearly share from 0 to {MOST_HARVEST}, as in 0.3 for 30%."
                )
        if self.adult_survival is not None and self.harvest_rate is None and not self.schedule:
            raise YearclassError(
                "Adult survival is without fishing, so it needs the present harvest rate too. Give 0 if there is none."
            )
        if self.schedule and self.harvest_rate:
            maturity, rate = np.array(self.schedule.maturity[1:]), self.harvest_rate
            if (self.schedule.survival[: len(maturity)] * (1 + maturity * rate / (1 - rate)) > 1 + 1e-9).any():
                raise YearclassError(
                    f"More fish survive in the schedule than a harvest of {self.harvest_rate:.0%} would leave. The "
                    "schedule's survival must include today's fishing. Lower one or the other."
                )

    @property
    def can_harvest(self) -> bool:
        return self.harvest_rate is not None and (self.adult_survival is not None or self.schedule is not None)

    @property
    def carry_over(self) -> float | None:
        """The share of one year's spawners that spawn in the next, as now."""
        return None if self.adult_survival is None else self.adult_survival * (1 - (self.harvest_rate or 0))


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

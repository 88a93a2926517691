"""The maximum reproductive rate: lifetime spawners from each spawner in a very small stock (Madenjian et al. 2005)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Band, Floats, Interval, t_critical
from recruitment_core.models.ricker.fit import RickerFit


@dataclass(frozen=True)
class Schedule:
    """One value for each age, from the recruits' own age to the oldest.

    `survival` is the share that lives on to the next age. `weight` is the spawners, in their unit, that one unit of
    recruits would amount to at that age if none died. With `biomass`, recruits and spawners are biomass in one unit,
    and weights may be in any unit, since only their growth from the first age counts.
    """

    survival: tuple[float, ...]
    weight: tuple[float, ...]
    maturity: tuple[float, ...]
    biomass: bool = True

    def __post_init__(self) -> None:
        ages = len(self.weight)
        if not ages or len(self.maturity) != ages or len(self.survival) not in (ages - 1, ages):
            raise YearclassError(
                f"The schedule has {len(self.survival)} values of survival, {ages} of weight and {len(self.maturity)} "
                "of maturity. Give one of each for every age."
            )
        for name, values in (("Survival", self.survival), ("Maturity", self.maturity)):
            if not all(0 <= value <= 1 for value in values):
                raise YearclassError(f"{name} must be a share from 0 to 1 at every age. Write 60% as 0.6.")
        if not all(0 < value < math.inf for value in self.weight):
            raise YearclassError("Weight must be above zero at every age. Correct it.")
        if self.spawners_per_recruit == 0:
            raise YearclassError("In this schedule no fish lives to spawn. Check its survival and maturity.")

    @property
    def spawners_per_recruit(self) -> float:
        alive = np.cumprod([1, *self.survival])[: len(self.weight)]
        return float(alive @ np.multiply(self.weight, self.maturity)) / (self.weight[0] if self.biomass else 1)


def reproductive_rate(fit: RickerFit, schedule: Schedule, conditions: Floats) -> Band:
    """The median rate for each row of predictors, with its 95% confidence band. Under 1, the stock cannot last."""
    logs = fit.log_productivity(conditions).band()
    offset = math.log(schedule.spawners_per_recruit)
    return Band(logs.centre + offset, logs.low + offset, logs.high + offset).exp()


def replacement_level(fit: RickerFit, schedule: Schedule, conditions: Mapping[str, float], predictor: str) -> Interval:
    """The predictor's value at which the rate is 1, with the others as in `conditions`.

    Its limits, Fieller's, are where the rate's band crosses 1. There are none if the predictor's effect could be zero.
    """
    sample = fit.sample
    position = sample.predictors.index(predictor)
    mean, deviation = float(sample.means[position]), float(sample.standard_deviations[position])
    rows = np.tile([conditions[code] for code in sample.predictors], (3, 1)).astype(float)
    rows[:, position] = mean + deviation * np.array([-1, 0, 1])
    # The log rate is a line in the predictor and its variance a parabola, so three points fix both.
    logs = fit.log_productivity(rows)
    height, slope = logs.centre[1] + math.log(schedule.spawners_per_recruit), logs.centre[2] - logs.centre[1]
    if abs(slope) < 1e-12:
        return Interval(None, None, None)
    variance = np.polyfit([-1, 0, 1], logs.scale**2, 2)
    crossing = np.polymul([slope, height], [slope, height]) - t_critical(fit.degrees_of_freedom) ** 2 * variance
    estimate = mean - deviation * float(height / slope)
    if crossing[0] <= 0:
        return Interval(estimate, None, None)
    low, high = mean + deviation * np.sort(np.roots(crossing).real)
    return Interval(estimate, float(low), float(high))

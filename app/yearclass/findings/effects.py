"""Each predictor's effect in its own units."""

import math
from dataclasses import dataclass

from recruitment_core import Column, RickerFit, RickerModels
from recruitment_core.common import wording
from recruitment_core.common.intervals import Estimate


@dataclass(frozen=True)
class Effect:
    """`per_unit` is the change in log recruits for one of the column's units; `step` is a round number of
    units near one standard deviation."""

    code: str
    column: Column
    summed_weight: float
    per_unit: Estimate
    step: float

    @property
    def positive(self) -> bool:
        return self.per_unit.estimate > 0

    @property
    def contradicts_expectation(self) -> bool:
        expected = self.column.expected_sign
        return expected is not None and self.per_unit.estimate != 0 and self.positive != (expected == "positive")

    @property
    def step_text(self) -> str:
        return self.column.amount(wording.round_number(self.step))

    @property
    def change(self) -> str:
        """The change in recruits for one step, as in "−49%"."""
        return _signed_percent(self.per_unit.estimate * self.step)

    @property
    def change_interval(self) -> str:
        low, high = (_signed_percent(limit * self.step) for limit in (self.per_unit.low, self.per_unit.high))
        return f"{low} to {high}"


def effects(models: RickerModels, fit: RickerFit) -> list[Effect]:
    """The effect of every predictor compared, as `fit` has it, by falling summed weight."""
    sample = models.sample
    deviations = dict(zip(sample.predictors, sample.standard_deviations, strict=True))
    return [
        Effect(code, sample.dataset.column(code), summed, fit.effect(code), round_step(deviations[code]))
        for code, summed in models.importance.items()
    ]


def round_step(deviation: float) -> float:
    decade = 10.0 ** math.floor(math.log10(deviation))
    return min((decade * lead for lead in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / deviation)))


def _signed_percent(log_ratio: float) -> str:
    percent = 100 * math.expm1(min(log_ratio, 50))
    if percent < -99.5:
        return "nearly −100%"
    if abs(percent) < 0.5:
        return "0%"
    size = f"{abs(percent):.0f}" if abs(percent) < 1000 else wording.number(abs(percent))
    return f"{'+' if percent > 0 else '−'}{size}%"

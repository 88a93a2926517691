"""Each predictor's effect in its own units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from recruitment_core import Column, RickerModels
from recruitment_core.common import wording
from recruitment_core.models.ricker.links import Link
from yearclass.findings.sentences import name_of, rough, short

ADVERBS = {"clear": "clearly", "probable": "probably"}

_LEANING = 0.75


@dataclass(frozen=True)
class Effect:
    """`link` is for one standard `deviation` of the column, and `step` is a round number of units near that."""

    code: str
    column: Column
    summed_weight: float
    link: Link
    deviation: float

    @property
    def name(self) -> str:
        return name_of(self.column)

    @property
    def step(self) -> float:
        return round_step(self.deviation)

    @property
    def positive(self) -> bool:
        return self.link.estimate > 0

    @property
    def leans(self) -> bool:
        """Whether its direction is worth mentioning."""
        return self.link.probability >= _LEANING

    @property
    def contradicts_expectation(self) -> bool:
        expected = self.column.expected_sign
        return expected is not None and self.leans and self.positive != (expected == "positive")

    @property
    def step_text(self) -> str:
        return self.column.amount(wording.round_number(self.step))

    @property
    def step_of_what(self) -> str:
        """As in "50 kt of salmon and trout predation"."""
        return f"{short(self.step_text)} of {self.name}"

    @property
    def change_in_words(self) -> str:
        """As in "about 49% fewer recruits"."""
        ratio = math.exp(min(self.link.estimate * self.step / self.deviation, 50))
        if ratio >= 2:
            return f"about {rough(ratio)} times the recruits"
        return f"about {min(abs(ratio - 1), 0.99):.0%} {'more' if self.positive else 'fewer'} recruits"

    @property
    def change(self) -> str:
        """The change in recruits for one step, as in "−49%"."""
        return _signed_percent(self.link.estimate * self.step / self.deviation)

    @property
    def change_interval(self) -> str:
        low, high = (_signed_percent(limit * self.step / self.deviation) for limit in (self.link.low, self.link.high))
        return f"{low} to {high}"


def effects(models: RickerModels, links: Mapping[str, Link]) -> list[Effect]:
    """By falling summed weight."""
    sample = models.sample
    deviations = dict(zip(sample.predictors, sample.standard_deviations, strict=True))
    return [
        Effect(code, sample.dataset.column(code), models.importance[code], link, deviations[code])
        for code, link in links.items()
    ]


def round_step(deviation: float) -> float:
    decade = 10.0 ** math.floor(math.log10(deviation))
    return min((decade * lead for lead in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / deviation)))


def step_through(value: float, step: float) -> float:
    """A slider's `step`, or a finer one if it would otherwise have to show `value` as another."""
    decade = 10.0 ** math.floor(math.log10(step))
    steps = (step, *(float(f"{decade / 10**places:.12g}") for places in range(4)))
    return next((one for one in steps if abs(math.remainder(value, one)) < 1e-6 * one), step)


def _signed_percent(log_ratio: float) -> str:
    percent = 100 * math.expm1(min(log_ratio, 50))
    if percent < -99.5:
        return "nearly −100%"
    if abs(percent) < 0.5:
        return "0%"
    size = f"{abs(percent):.0f}" if abs(percent) < 100 else rough(abs(percent))
    return f"{'+' if percent > 0 else '−'}{size}%"

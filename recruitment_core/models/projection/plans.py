"""What an option means for one stock, year by year, and whether it can be done."""

from dataclasses import dataclass, replace

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.tables.cells import quoted
from recruitment_core.models.projection.life import MOST_HARVEST, Life
from recruitment_core.models.projection.options import AS_NOW, HARVEST, SHORT_NAMES, STOCKING, Adjustment, Option
from recruitment_core.models.projection.timeline import Timeline

NEEDS_FISHERY = "A change in harvest needs the present harvest rate and adult survival, which the data do not show."

# Beyond these multiples of a predictor's range, or of the largest year class, an amount was mistyped.
_FURTHEST, _MOST_STOCKED = 20, 100


@dataclass(frozen=True)
class Step:
    """A change, with the last year's value as now and under it. Its subject is a code, STOCKING or HARVEST."""

    change: Adjustment
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class Plan:
    """The arrays have a row for each year from the start.

    Attributes:
        shifts: A column for each predictor, with its change in its own unit.
        stocked: Recruits added to the year class.
        harvest: The rate, or None to leave it as it is.
        trigger: Where the last survey found fewer spawners than these, the rate falls in proportion.
    """

    name: str
    steps: tuple[Step, ...]
    shifts: Floats
    stocked: Floats
    harvest: Floats | None = None
    trigger: float | None = None

    @property
    def is_as_now(self) -> bool:
        return self.name == AS_NOW


def subject_of(change: Adjustment, dataset: Dataset) -> str:
    folded = change.subject.casefold()
    if folded in (STOCKING, HARVEST):
        return folded
    try:
        return dataset.find_predictors([change.subject])[0]
    except YearclassError:
        if folded in SHORT_NAMES:
            return SHORT_NAMES[folded]
    known = [*dataset.predictors, *SHORT_NAMES]
    raise YearclassError(f"An option cannot change {quoted(change.subject)}. {wording.choices(change.subject, known)}")


def make_plan(option: Option, timeline: Timeline, life: Life) -> Plan:
    codes, horizon = timeline.sample.predictors, len(timeline.years) - timeline.start
    try:
        steps = tuple(_step(change, timeline, life) for change in option.changes)
        if len({step.change.subject for step in steps}) < len(steps):
            raise YearclassError("It changes the same thing twice. Keep one of the changes.")
    except YearclassError as refusal:
        raise YearclassError(f"The option {quoted(option.name)} cannot be used. {refusal}") from None
    plan = Plan(option.name, steps, np.zeros((horizon, len(codes))), np.zeros(horizon))
    for step in steps:
        change = step.change
        waiting = 0 if change.subject == HARVEST else timeline.first_open - timeline.start
        ramp = ((np.arange(1, horizon + 1) - waiting) / change.years).clip(0, 1)
        if change.subject == STOCKING:
            plan.stocked[:] = step.after * ramp
        elif change.subject != HARVEST:
            index = codes.index(change.subject)
            scale = timeline.conditions_as_now[timeline.start :, index] if change.percent else 1
            plan.shifts[:, index] = change.value * scale * ramp
        elif step.after != step.before or change.trigger:
            plan = replace(plan, harvest=step.before + (step.after - step.before) * ramp, trigger=change.trigger)
    return plan


def _step(change: Adjustment, timeline: Timeline, life: Life) -> Step:
    change = replace(change, subject=subject_of(change, timeline.dataset))
    if change.subject == HARVEST:
        return _harvest(change, life)
    if change.trigger is not None:
        raise YearclassError("Only a harvest rate can fall when the stock is low. Leave out “below”.")
    return _stocking(change, timeline) if change.subject == STOCKING else _predictor(change, timeline)


def _harvest(change: Adjustment, life: Life) -> Step:
    if life.harvest_rate is None or not life.can_harvest:
        raise YearclassError(f"{NEEDS_FISHERY} Give both.")
    if change.signed and not change.percent:
        raise YearclassError("Give the new harvest rate, as in 20%, or a share of the present one, as in -25%.")
    rate = life.harvest_rate * (1 + change.value) if change.signed else change.value
    if not 0 <= rate <= MOST_HARVEST:
        raise YearclassError(f"The harvest rate would be {rate:.0%}. Give one from 0 to {MOST_HARVEST:.0%}, as in 20%.")
    if change.trigger == 0:
        raise YearclassError("Harvest cannot fall below 0 spawners. Give a stock size above zero, or none.")
    if change.trigger and not rate:
        raise YearclassError(
            "The rate is the one for a healthy stock, which is cut in proportion below the level. Give one above zero."
        )
    return Step(change, life.harvest_rate, rate)


def _stocking(change: Adjustment, timeline: Timeline) -> Step:
    if change.percent or change.amount < 0:
        unit = timeline.dataset.recruits.unit
        raise YearclassError(
            f"Give the recruits to add to each year class{f', in {unit},' if unit else ''} as a number of 0 or more."
        )
    if change.amount > _MOST_STOCKED * (largest := timeline.sample.recruits.max()):
        raise YearclassError(
            f"The largest year class was {timeline.dataset.recruits.amount(wording.number(largest))}. Check the amount "
            "to stock and its unit."
        )
    return Step(change, 0, change.amount)


def _predictor(change: Adjustment, timeline: Timeline) -> Step:
    codes, name = timeline.sample.predictors, timeline.dataset.column(change.subject).name
    if change.subject not in codes:
        raise YearclassError(f"{name} is not among the chosen predictors. Add it to them.")
    index = codes.index(change.subject)
    seen, now = timeline.sample.conditions[:, index], float(timeline.conditions_as_now[-1, index])
    no_change = change.percent and not change.amount and timeline.dataset.column(change.subject).unit != "%"
    if not change.signed and not no_change:
        written = change.text.partition("=")[2].split()[0]
        raise YearclassError(
            f"{written} could be a change or a new level. Write +{written} for a rise or -{written} for a fall. "
            f"{name} is now {wording.number(now)}."
        )
    if change.amount and change.percent and seen.min() < 0:
        raise YearclassError(f"{name} can be negative, so a share of it has no clear meaning. Give an amount.")
    after = now + change.value * (now if change.percent else 1)
    if change.percent and change.amount < -100:
        raise YearclassError(f"{name} cannot fall by more than 100%. Give a smaller share.")
    if abs(after - now) > _FURTHEST * np.ptp(seen):
        raise YearclassError(
            f"{name} would be {wording.number(after)}, and has only been from {wording.number(seen.min())} to "
            f"{wording.number(seen.max())}. Check the amount and its unit."
        )
    return Step(replace(change, signed=True), now, after)

"""What an option means for one stock, year by year, and whether it can be done."""

from dataclasses import dataclass, replace

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import Column, Dataset
from recruitment_core.data.tables.cells import quoted
from recruitment_core.data.tables.measures import factor_between
from recruitment_core.models.projection.life import MOST_HARVEST, Life
from recruitment_core.models.projection.options import (
    AS_NOW,
    HARVEST,
    QUOTA,
    SHORT_NAMES,
    STOCKING,
    SUBJECTS,
    Adjustment,
    Option,
)
from recruitment_core.models.projection.timeline import Timeline

NEEDS_FISHERY = "A change in harvest needs the present harvest rate and adult survival, which the data do not show."
NEEDS_SCALE = "These spawners are only an index, so a quota needs today's harvest to scale from, and its rate."

# Beyond these multiples of a predictor's range, or of the largest year class or stocking, an amount was mistyped.
_FURTHEST, _MISTYPED = 20, 100


class _LacksError(YearclassError):
    """An option needs something that is not known of the fishery."""


@dataclass(frozen=True)
class Step:
    """A change, with the last year's value as now and under it. Its subject is a code, or one of SUBJECTS."""

    change: Adjustment
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class Plan:
    """The arrays have a row for each year from the start.

    Attributes:
        shifts: A column for each predictor, with its change in its own unit.
        stocked: Fish added to the year class's stocking, or taken from it.
        continued: The multiple of today's stocking that goes on.
        harvest, quota: The rate, or else the amount in the harvest's unit. With neither, the rate stays as it is.
        trigger: Where the last survey found fewer spawners than these, either falls in proportion.
    """

    name: str
    steps: tuple[Step, ...]
    shifts: Floats
    stocked: Floats
    continued: Floats
    harvest: Floats | None = None
    quota: Floats | None = None
    trigger: float | None = None

    @property
    def is_as_now(self) -> bool:
        return self.name == AS_NOW

    @property
    def is_fished(self) -> bool:
        """Whether it changes the fishing."""
        return self.harvest is not None or self.quota is not None


def subject_of(change: Adjustment, dataset: Dataset) -> str:
    folded = change.subject.casefold()
    if folded in SUBJECTS:
        return folded
    if SHORT_NAMES.get(folded) == QUOTA and not (change.signed or change.percent):  # no predictor is set to a level
        return QUOTA
    try:
        return dataset.find_predictors([change.subject])[0]
    except YearclassError:
        if folded in SHORT_NAMES:
            return SHORT_NAMES[folded]
    known = [*dataset.predictors, *SHORT_NAMES]
    raise YearclassError(f"An option cannot change {quoted(change.subject)}. {wording.choices(change.subject, known)}")


def make_plan(option: Option, timeline: Timeline, *, persists: bool = False) -> Plan:
    """A share of a predictor is of its level as now, which hangs on whether the recent one `persists`."""
    codes, horizon = timeline.sample.predictors, timeline.horizon
    levels = timeline.conditions_as_now(persists=persists)[timeline.start :]
    try:
        steps = tuple(_step(change, timeline, levels[-1]) for change in option.changes)
        if len(subjects := {step.change.subject for step in steps}) < len(steps):
            raise YearclassError("It changes the same thing twice. Keep one of the changes.")
        if subjects >= {HARVEST, QUOTA}:
            raise YearclassError("It sets both a quota and a harvest rate. Keep one, or make them two options.")
    except YearclassError as refusal:
        said = [f"The option {quoted(option.name)} cannot be used.", str(refusal)]
        raise YearclassError(" ".join([*said, *timeline.life.unused * isinstance(refusal, _LacksError)])) from None
    plan = Plan(option.name, steps, np.zeros((horizon, len(codes))), np.zeros(horizon), np.ones(horizon))
    for step in steps:
        change = step.change
        waiting = 0 if change.subject in (HARVEST, QUOTA) else timeline.first_open - timeline.start
        ramp = ((np.arange(1, horizon + 1) - waiting) / change.years).clip(0, 1)
        phased = step.before + (step.after - step.before) * ramp
        if change.subject == STOCKING:
            (plan.continued if change.percent else plan.stocked)[:] += change.value * ramp
        elif change.subject == QUOTA:
            plan = replace(plan, quota=phased, trigger=change.trigger)
        elif change.subject != HARVEST:
            index = codes.index(change.subject)
            plan.shifts[:, index] = change.value * (levels[:, index] if change.percent else 1) * ramp
        elif step.after != step.before or change.trigger:
            plan = replace(plan, harvest=phased, trigger=change.trigger)
    return plan


def todays_harvest(timeline: Timeline) -> float:
    """As it was given, or else as the present rate and the latest spawners make it."""
    life, rate = timeline.life, timeline.life.harvest_rate or 0
    return life.harvest.amount if life.harvest else float(timeline.spawners[timeline.start - 1]) * rate / (1 - rate)


def measured_by(subject: str, timeline: Timeline) -> Column:
    """The column whose unit an amount is in."""
    own = {STOCKING: timeline.stocking_column, QUOTA: timeline.harvest_column, HARVEST: Column(name="Harvest rate")}
    return own.get(subject) or timeline.dataset.column(subject)


def _step(change: Adjustment, timeline: Timeline, levels: Floats) -> Step:
    change = replace(change, subject=subject_of(change, timeline.dataset))
    if change.trigger == 0:
        raise YearclassError("Harvest cannot fall below 0 spawners. Give a stock size above zero, or none.")
    if change.subject == HARVEST:
        return _harvest(change, timeline.life)
    if change.subject == QUOTA:
        return _quota(change, timeline)
    if change.trigger is not None:
        raise YearclassError("Only a harvest rate or a quota can fall when the stock is low. Leave out “below”.")
    change = _in_own_unit(change, timeline)
    return _stocking(change, timeline) if change.subject == STOCKING else _predictor(change, timeline, levels)


def _in_own_unit(change: Adjustment, timeline: Timeline) -> Adjustment:
    column = measured_by(change.subject, timeline)
    if (factor := factor_between(change.unit or column.unit, column.unit)) is None:
        own = f"in {column.unit}" if column.unit else "with no unit, as the data do"
        raise YearclassError(f"An amount in {quoted(change.unit)} cannot be converted. Give it {own}.")
    return replace(change, amount=change.amount * factor, unit="")


def _quota(change: Adjustment, timeline: Timeline) -> Step:
    life, column = timeline.life, timeline.harvest_column
    if not life.can_set_quota and not life.per_spawner:
        if life.harvest_rate == 0:
            raise YearclassError(
                "These spawners are only an index, and with no harvest today there is nothing to scale a quota from. "
                "Use a harvest rate."
            )
        if not life.harvest or life.harvest_rate is None:
            raise _LacksError(f"{NEEDS_SCALE} Give both{', and adult survival' * (not life.can_harvest)}.")
    if not life.can_harvest:
        raise _LacksError(f"{NEEDS_FISHERY} Give both. Today's harvest can take the place of the rate.")
    change, now = _in_own_unit(change, timeline), todays_harvest(timeline)
    if change.percent and not change.signed and change.amount:
        raise YearclassError("Give the quota as an amount, or as a change from today's harvest, as in -25%.")
    after = now * (1 + change.value) if change.percent and change.signed else change.amount + now * change.signed
    if after < 0:
        raise YearclassError(
            f"Today's harvest is {column.amount(wording.number(now))}. Give a cut no larger than that."
        )
    return Step(change, now, after)


def _harvest(change: Adjustment, life: Life) -> Step:
    if life.harvest_rate is None or not life.can_harvest:
        raise _LacksError(f"{NEEDS_FISHERY} Give both.")
    if change.unit or (change.amount > 100 and not change.percent):
        raise YearclassError("That is an amount, and a harvest rate is a share, as in 20%. Make it a quota instead.")
    if change.signed and not change.percent:
        raise YearclassError("Give the new harvest rate, as in 20%, or a share of the present one, as in -25%.")
    rate = life.harvest_rate * (1 + change.value) if change.signed else change.value
    if not 0 <= rate <= MOST_HARVEST:
        raise YearclassError(f"The harvest rate would be {rate:.0%}. Give one from 0 to {MOST_HARVEST:.0%}, as in 20%.")
    if change.trigger and not rate:
        raise YearclassError(
            "The rate is the one for a healthy stock, which is cut in proportion below the level. Give one above zero."
        )
    return Step(change, life.harvest_rate, rate)


def _stocking(change: Adjustment, timeline: Timeline) -> Step:
    """An amount is added to whatever is stocked now. Where only the spawners are known, that counts as 0."""
    life, column = timeline.life, timeline.stocking_column
    now = float(timeline.stocking[-1]) if life.stocking else 0.0
    if (change.percent or change.amount < 0) and not life.is_stocked:
        raise _LacksError(
            "No stocking is on record for this stock, so there is none to cut or multiply. Name its history of "
            f"stocking, or give the recruits to add to each year class{f', in {column.unit},' * bool(column.unit)} as "
            "a number of 0 or more."
        )
    if change.percent and not change.signed and change.amount:
        raise YearclassError("That could be a change or a new level. Write -50% to halve stocking, or -100% to end it.")
    if change.percent and not timeline.stocking[-1]:
        raise YearclassError("No fish have been stocked lately, so a share changes nothing. Give an amount to add.")
    if change.amount < (-100 if change.percent else -now):
        known = f"Stocking is now {column.amount(wording.number(now))}" if life.stocking else "The amount is not known"
        raise YearclassError(f"{known}, so give a cut as a share, as in -50%. To end stocking, give -100%.")
    largest = timeline.stocking.max() if life.stocking else timeline.sample.recruits.max()
    if not change.percent and change.amount > _MISTYPED * largest > 0:
        what = "stocking" if life.stocking else "year class"
        raise YearclassError(
            f"The largest {what} was {column.amount(wording.number(largest))}. Check the amount to stock and its unit."
        )
    return Step(change, now, now * (1 + change.value) if change.percent else now + change.amount)


def _predictor(change: Adjustment, timeline: Timeline, levels: Floats) -> Step:
    codes, name = timeline.sample.predictors, timeline.dataset.column(change.subject).name
    if change.subject not in codes:
        raise YearclassError(f"{name} is not among the chosen predictors. Add it to them.")
    index = codes.index(change.subject)
    seen, now = timeline.sample.conditions[:, index], float(levels[index])
    no_change = change.percent and not change.amount and timeline.dataset.column(change.subject).unit != "%"
    if not change.signed and not no_change:
        written = change.text.partition("=")[2].split()[0]
        raise YearclassError(
            f"{written} could be a change or a new level. Write +{written} for a rise or -{written} for a fall. "
            f"{name} has lately been {wording.number(timeline.recent_conditions[index])}."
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

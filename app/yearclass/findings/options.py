"""What each option is taken to do."""

from collections.abc import Mapping

import numpy as np

from recruitment_core import Projection
from recruitment_core.common import wording
from recruitment_core.common.intervals import MEDIAN_AND_LIMITS
from recruitment_core.models.projection.options import HARVEST, QUOTA, STOCKING
from recruitment_core.models.projection.paths import MOST_TAKEN
from recruitment_core.models.projection.plans import Step, measured_by
from recruitment_core.models.projection.result import Future
from recruitment_core.models.projection.timeline import Timeline
from recruitment_core.models.ricker.links import Link
from yearclass.findings.projection import SLIGHT
from yearclass.findings.sentences import short
from yearclass.findings.table import PROBABLE, chance_text


def step_text(timeline: Timeline, step: Step) -> str:
    """As in "salmon and trout predation at 139 kt by 2008, in place of 186, reached over 5 years"."""
    change, column = step.change, measured_by(step.change.subject, timeline)
    how = f" over {change.years} years" * (change.years > 1)
    if change.trigger:
        how += f", cut in proportion below {timeline.dataset.spawners.amount(wording.round_number(change.trigger))}"
    if change.subject == HARVEST:
        before, after = (wording.round_number(100 * rate, 3) for rate in (step.before, step.after))
        return f"harvest going from {before}% to {after}% a year{how}"
    if change.subject == STOCKING and not timeline.life.stocking:
        if change.percent:
            share = wording.round_number(abs(change.amount))
            done = "ended" if change.amount == -100 else f"{'cut' if change.amount < 0 else 'raised'} by {share}%"
            return f"stocking {done}{how}"
        added = column.amount(wording.round_number(step.after)) + " more" * timeline.life.is_stocked
        return f"{added} stocked in each year class{how and f', built up{how}'}"
    before = wording.number(step.before)
    if change.subject == QUOTA:
        return f"harvest going from {before} to a fixed {column.amount(wording.round_number(step.after, 4))}{how}"
    after = column.amount(wording.number(step.after))
    if change.subject == STOCKING:
        return f"stocking going from {before} to {after}{how}"
    name, reached = wording.mid_sentence(column.name), how and f", reached{how}"
    return f"{name} at {after} by {timeline.years[-1]}, in place of {before}{reached}"


def meaning(projection: Projection, future: Future) -> str:
    timeline, plan = projection._draws.timeline, future.plan
    changes = wording.listed(step_text(timeline, step) for step in plan.steps) or "no change"
    sentences = [
        f"“{plan.name}”: a risk of {chance_text(future.final_risk)} in {projection.years[-1]}, with {changes}."
    ]
    if plan.shifts.any():
        factors = np.exp(np.quantile(plan.shifts[-1] @ projection._draws.recruiting.effects, MEDIAN_AND_LIMITS))
        median, low, high = (wording.number(factor, 2) for factor in factors)
        sentences.append(
            f"Taking the link as a cause, that makes year classes {median} times as strong (95% interval {low} to "
            f"{high})."
        )
    if plan.stocked.any() and not timeline.life.stocking:
        sentences.append("The added fish are counted at the recruits' age, and survive as wild ones do.")
    if future.shortfall is not None and future.shortfall >= SLIGHT and future.harvest is not None:
        taken = timeline.harvest_column.amount(wording.number(future.harvest))
        sentences.append(
            f"The chance that the stock cannot give it in some year is {chance_text(future.shortfall)}. The fishery "
            f"then takes {MOST_TAKEN:.0%} of the adults left, so the harvest really taken averages {taken}."
        )
    return " ".join(sentences)


def idle_stocking(projection: Projection) -> str:
    """An amount is added to today's stocking, so 0 does not end it."""
    if not projection._draws.timeline.life.is_stocked:
        return ""
    for future in projection._futures:
        for change in (step.change for step in future.plan.steps):
            if change.subject == STOCKING and not (change.signed or change.amount):
                return f"“{short(future.plan.name)}” adds no fish, and stocking goes on. To end it, give -100%."
    return ""


def namesakes(projection: Projection) -> str:
    """A predictor that could be taken for the stocking or the quota that an option sets."""
    timeline = projection._draws.timeline
    changed = {step.change.subject for future in projection._futures for step in future.plan.steps}
    for code in timeline.sample.predictors:
        name = timeline.dataset.column(code).name
        if code in (timeline.life.stocking, timeline.life.stocked):
            return f"“{short(name)}” is also a predictor, which does not follow the stocking. Switch it off."
        if code in changed and code.casefold() == "quota":
            return f"“{name}” is changed as a predictor. For the harvest, write “{QUOTA}=”."
    return ""


def causes_warning(projection: Projection, links: Mapping[str, Link]) -> str:
    """The predictors that an option changes, and any doubt about which way they work. `links` are those on Drivers."""
    if not (chances := _link_chances(projection, links)):
        return ""
    name, (here, there) = min(chances.items(), key=lambda item: item[1][0])
    taken, link = (f"{name} as a cause", "The") if len(chances) == 1 else ("the predictors as causes", "The weakest")
    doubt = f" {link} link is {chance_text(here)} sure{there and f', or {there} in the simpler model on Drivers'}."
    return f"It takes {taken}, acting only on the young." + doubt * (here < PROBABLE)


def causes_text(projection: Projection, links: Mapping[str, Link]) -> str:
    if not (chances := _link_chances(projection, links)):
        return ""
    sentences = [
        "A predictor acts here only on the young, through the size of each year class. A predator eats no adults in "
        "this projection, so its whole effect may be larger."
    ]
    sentences += [
        f"The link with {name} is {chance_text(here)} sure{there and f' here, and {there} on Drivers'}."
        for name, (here, there) in chances.items()
    ]
    if any(there for _, there in chances.values()):
        sentences.append(
            "They differ because Drivers takes the best model and Ricker's curve. This page keeps every chosen "
            "predictor, and allows for a curve with no peak and for survey error."
        )
    return " ".join(sentences)


def _link_chances(projection: Projection, links: Mapping[str, Link]) -> dict[str, tuple[float, str]]:
    """For each changed predictor, the chance of its likelier direction, and that on Drivers if it differs."""
    timeline, found = projection._draws.timeline, {}
    for index in np.flatnonzero(np.any([future.plan.shifts[-1] for future in projection._futures], axis=0)):
        code, rises = timeline.sample.predictors[index], float((projection._draws.recruiting.effects[index] > 0).mean())
        here = there = max(rises, 1 - rises)
        if link := links.get(code):
            there = link.probability if (link.estimate > 0) == (rises > 0.5) else 1 - link.probability
        differs = chance_text(there) != chance_text(here)
        found[wording.mid_sentence(timeline.dataset.column(code).name)] = here, chance_text(there) * differs
    return found

"""What a projection rests on, and what each option is taken to do."""

from itertools import combinations

import numpy as np

from recruitment_core import Projection
from recruitment_core.common import wording
from recruitment_core.common.intervals import MEDIAN_AND_LIMITS
from recruitment_core.models.projection.checks import PastRecord, account_for_spawners
from recruitment_core.models.projection.options import HARVEST, STOCKING
from recruitment_core.models.projection.plans import Step
from recruitment_core.models.projection.result import Future
from recruitment_core.models.projection.timeline import Timeline
from recruitment_core.models.shared.sample import RECENT_YEARS
from recruitment_core.models.skill.verdict import CLEAR
from yearclass.findings.origin import data_end, in_terms_of, marked
from yearclass.findings.projection import effects_warning, option_name, record_warning
from yearclass.findings.table import chance_text

_SAME_RISK = 0.01
_PRODUCTIVITY = {"returns": "returns to its long-term level", "persists": "stays as in recent years"}


def warnings(projection: Projection, other: Projection, past: PastRecord | None) -> list[str]:
    """What should change how the table is read. `other` makes the other assumption about productivity."""
    record, accounts = projection._draws.timeline.record, account_for_spawners(projection._draws).holds
    said = [
        data_end(record),
        effects_warning(projection),
        _causes(projection),
        "It goes beyond anything observed." * bool(_outside(projection)),
        "A rough guide only: past year classes do not account well for past spawners." * (not accounts),
        "The order of the options hangs on productivity." * (not ranking_survives(projection, other)),
        record_warning(past) if past else "",
    ]
    return [in_terms_of(record.dataset, one) for one in said if one]


def step_text(timeline: Timeline, step: Step) -> str:
    """As in "salmon and trout predation from 186 to 139 kt over 5 years"."""
    dataset, change = timeline.dataset, step.change
    over = f" over {change.years} years" * (change.years > 1)
    if change.subject == STOCKING:
        amount = dataset.recruits.amount(wording.round_number(step.after))
        return f"{amount} stocked in each year class{over and f', built up{over}'}"
    if change.subject == HARVEST:
        below = (
            change.trigger
            and f", cut in proportion below {dataset.spawners.amount(wording.round_number(change.trigger))}"
        )
        before, after = (wording.round_number(100 * rate, 3) for rate in (step.before, step.after))
        return f"harvest going from {before}% to {after}% a year{over}{below or ''}"
    column = dataset.column(change.subject)
    after = column.amount(wording.number(step.after))
    return f"{wording.mid_sentence(column.name)} going from {wording.number(step.before)} to {after}{over}"


def assumptions(projection: Projection, other: Projection) -> list[str]:
    timeline = projection._draws.timeline
    points = [
        _start(projection),
        *(_meaning(projection, future) for future in projection._futures[1:]),
        _productivity(projection, other),
        *_outside(projection),
        _as_now(timeline),
        _life(projection),
        _survey(projection),
    ]
    return marked(timeline.dataset, list(filter(None, points)))


def ranking_survives(projection: Projection, other: Projection) -> bool:
    return not _reversed(projection, other)


def _causes(projection: Projection) -> str:
    """The predictors that an option changes, and any doubt about which way they work."""
    draws = projection._draws
    changed = np.flatnonzero(np.any([future.plan.shifts[-1] for future in projection._futures], axis=0))
    if len(changed) == 0:
        return ""
    rises = (draws.recruiting.effects[changed] > 0).mean(axis=1)
    sure = float(np.maximum(rises, 1 - rises).min())
    name = wording.mid_sentence(draws.timeline.dataset.column(draws.timeline.sample.predictors[changed[0]]).name)
    taken, link = (f"{name} as a cause", "the") if len(changed) == 1 else ("the predictors as causes", "the weakest")
    return f"It takes {taken}." + f" There is a {1 - sure:.0%} chance that {link} link runs the other way." * (
        sure < CLEAR
    )


def _start(projection: Projection) -> str:
    timeline, first = projection._draws.timeline, projection.years[0]
    lag, changed = int(np.median(projection._draws.maturing.lag)), int(timeline.years[0]) + timeline.first_open
    counted = f" Year classes up to {changed - 1} are already counted, so only harvest can change them."
    delay = timeline.record.delay(timeline.dataset.info.roles.spawners)
    start = f"counted in {first - 1 + delay}, which made the {first - 1} year class" if delay else f"of {first - 1}"
    return (
        f"It starts from the spawners {start}, and the options begin in {first}.{counted * (changed > first)} "
        f"A year class takes about {wording.counted(lag, 'year')} to join the stock, so a change in recruits hardly "
        f"shows before {changed + lag}."
    )


def _meaning(projection: Projection, future: Future) -> str:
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
    if plan.stocked.any():
        sentences.append("Stocked fish are taken to survive and spawn as wild ones do.")
    return " ".join(sentences)


def _productivity(projection: Projection, other: Projection) -> str:
    recent = wording.number(float(np.exp(np.median(projection._draws.recruiting.recent))), 2)
    risks = wording.listed(chance_text(future.final_risk) for future in other._futures)
    several, swapped = len(other._futures) > 1, _reversed(projection, other)
    order = f", and {swapped[0]} change places" if swapped else ", and their order is the same" * several
    return (
        f"Productivity {_PRODUCTIVITY[projection.productivity]}. Lately it was about {recent} times the usual. "
        f"If it {_PRODUCTIVITY[other.productivity]} instead, the {'risks' if several else 'risk'} in "
        f"{other.years[-1]} would be {risks}{order}."
    )


def _reversed(projection: Projection, other: Projection) -> list[str]:
    """The pairs of options whose order by either risk is the opposite under the other assumption."""
    names = list(map(option_name, projection._futures))
    ours, theirs = (np.array([(one.risk, one.final_risk) for one in made._futures]) for made in (projection, other))
    return [
        f"“{names[i]}” and “{names[j]}”"
        for i, j in combinations(range(len(names)), 2)
        for here, there in zip(ours[i] - ours[j], theirs[i] - theirs[j], strict=True)
        if here * there < 0 and min(abs(here), abs(there)) > _SAME_RISK
    ]


def _outside(projection: Projection) -> list[str]:
    timeline, sentences = projection._draws.timeline, []
    dataset, sample = timeline.dataset, timeline.sample
    names = [wording.mid_sentence(dataset.column(code).name) for code in sample.predictors]
    for future in projection._futures:
        levels = timeline.conditions_as_now[timeline.start :] + future.plan.shifts
        compared = [
            *zip(names, sample.conditions.T, levels.min(axis=0), levels.max(axis=0), strict=True),
            ("spawners", timeline.spawners[timeline.surveyed], future.band.centre.min(), future.band.centre.max()),
            ("recruits", sample.recruits, np.inf, future.plan.stocked[-1]),
        ]
        if ranges := [
            f"{name} ({wording.number(values.min())} to {wording.number(values.max())})"
            for name, values, least, most in compared
            if least < values.min() or most > values.max()
        ]:
            sentences.append(
                f"“{option_name(future)}” goes outside the observed range of {wording.listed(ranges)}, so it is an "
                "extrapolation."
            )
    return sentences


def _as_now(timeline: Timeline) -> str:
    levels, columns = [], map(timeline.dataset.column, timeline.sample.predictors)
    for column, level, last in zip(columns, timeline.recent_conditions, timeline.last_conditions, strict=True):
        old = f" (to {timeline.years[last]})" * (last < timeline.start - 1)
        levels.append(f"{wording.mid_sentence(column.name)} {column.amount(wording.number(level))}{old}")
    sentences = ["“As now” carries on any fishing and stocking as they have been."]
    if levels:
        sentences.append(f"Predictors vary about their latest {RECENT_YEARS}-year means: {wording.listed(levels)}.")
    if (given := ~np.isnan(timeline.conditions[timeline.start :]).all(axis=1)).any():
        years = wording.spans(timeline.years[timeline.start :][given])
        sentences.append(f"For {years}, the values in the data are used instead.")
    return " ".join(sentences)


def _life(projection: Projection) -> str:
    life, age = projection._draws.life, projection._draws.timeline.record.recruit_age
    if life.schedule:
        sentences = ["Year classes age by your schedule, scaled to the recent spawners."]
        sentences += ["Its survival is used in place of your adult survival."] * (life.adult_survival is not None)
    elif life.adult_survival is not None:
        sentences = [
            f"Without fishing, {life.adult_survival:.0%} of adults would live another year. That leaves out their "
            "growth, which a schedule would add."
        ]
    else:
        sentences = ["When fish mature and how long they live are estimated from the record."]
    if life.harvest_rate is not None:
        sentences.append(f"The fishery now takes {life.harvest_rate:.0%} of the adults each year, before they spawn.")
    sentences += ["The recruits' age is not known. If they are counted late, that flatters the test on past years."] * (
        age is None
    )
    return " ".join(sentences)


def _survey(projection: Projection) -> str:
    draws = projection._draws
    cv = np.sqrt(np.expm1(np.median(draws.maturing.survey_sd) ** 2))
    source = ", as estimated from the record" * (draws.timeline.errors[0] is None)
    ask = " Say on the Data page whether these are counts or an assessment's, and every page will assume one error."
    return (
        f"The spawners are taken to have a survey error (CV) of {cv:.0%}{source}. The bands include that. The risks "
        f"are of the stock itself, so one unlucky figure does not count.{ask * bool(source)}"
    )

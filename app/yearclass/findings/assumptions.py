"""What a projection rests on, and the doubts that change how it is read."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from recruitment_core import Projection
from recruitment_core.common import wording
from recruitment_core.models.projection.checks import PastRecord, account_for_spawners
from recruitment_core.models.projection.result import PRODUCTIVITIES
from recruitment_core.models.projection.timeline import SHORTEST_USUAL
from recruitment_core.models.ricker.links import Link
from recruitment_core.models.shared.sample import RECENT_YEARS
from yearclass.findings import fishery, options
from yearclass.findings.origin import data_end, in_terms_of, marked
from yearclass.findings.projection import effects_warning, limit_name, limit_text, option_name, record_warning
from yearclass.findings.sentences import rough_amount
from yearclass.findings.table import chance_text

_SAME_RISK = 0.01


def warnings(
    projection: Projection, other: Projection, past: PastRecord | None, links: Mapping[str, Link]
) -> list[str]:
    """What should change how the table is read.

    `other` makes the other assumption about productivity, and `links` are those on Drivers.
    """
    record, accounts = projection._draws.timeline.record, account_for_spawners(projection._draws).holds
    said = [
        data_end(record),
        effects_warning(projection),
        options.causes_warning(projection, links),
        options.idle_stocking(projection),
        options.namesakes(projection),
        fishery.harvest_warning(projection._draws.timeline),
        _too_soon(projection),
        "The projection goes beyond anything observed." * bool(_outside(projection)),
        "A rough guide only: past year classes do not account well for past spawners." * (not accounts),
        "The order of the options hangs on productivity." * (not ranking_survives(projection, other)),
        record_warning(past) if past else "",
    ]
    return [in_terms_of(record.dataset, one) for one in said if one]


def assumptions(projection: Projection, other: Projection, links: Mapping[str, Link]) -> list[str]:
    timeline = projection._draws.timeline
    points = [
        _start(projection),
        _limit(projection),
        *(options.meaning(projection, future) for future in projection._futures[1:]),
        options.causes_text(projection, links),
        _productivity(projection, other),
        *_outside(projection),
        fishery.fishery_text(timeline),
        fishery.stocking_text(timeline),
        _predictors(projection),
        fishery.life_text(timeline),
        _survey(projection),
    ]
    return marked(timeline.dataset, list(filter(None, points)))


def ranking_survives(projection: Projection, other: Projection) -> bool:
    return not _reversed(projection, other)


def _start(projection: Projection) -> str:
    timeline, first = projection._draws.timeline, projection.years[0]
    lag, changed = int(np.median(projection._draws.maturing.lag)), int(timeline.years[0]) + timeline.first_open
    counted = f" Year classes up to {changed - 1} are already counted, so only harvest can change them."
    delay = timeline.record.delay(timeline.dataset.info.roles.spawners)
    start = f"counted in {first - 1 + delay}, which made the {first - 1} year class" if delay else f"of {first - 1}"
    horizon, reach = timeline.horizon, projection._draws.reach
    longer = f" It needs about {reach} years to show well, and this looks {horizon} ahead." * (reach > SHORTEST_USUAL)
    return (
        f"It starts from the spawners {start}, and the options begin in {first}.{counted * (changed > first)} "
        f"A year class takes about {wording.counted(lag, 'year')} to join the stock, so a change in recruits hardly "
        f"shows before {changed + lag}.{longer}"
    )


def _productivity(projection: Projection, other: Projection) -> str:
    recent = wording.number(float(np.exp(np.median(projection._draws.recruiting.recent))), 2)
    risks = wording.listed(chance_text(future.final_risk) for future in other._futures)
    several, swapped = len(other._futures) > 1, _reversed(projection, other)
    order = f", and {swapped[0]} change places" if swapped else ", and their order is the same" * several
    too = ", and the predictors too" * bool(projection._draws.timeline.sample.predictors)
    return (
        f"Productivity {PRODUCTIVITIES[projection.productivity]}. Lately it was about {recent} times the usual. "
        f"If it {PRODUCTIVITIES[other.productivity]} instead{too}, the {'risks' if several else 'risk'} in "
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
    timeline, beyond = projection._draws.timeline, dict[str, list[str]]()
    dataset, sample = timeline.dataset, timeline.sample
    names = [wording.mid_sentence(dataset.column(code).name) for code in sample.predictors]
    for future in projection._futures:
        levels = (
            timeline.conditions_as_now(persists=projection.productivity == "persists")[timeline.start :]
            + future.plan.shifts
        )
        stocked, continued = future.plan.stocked[-1], future.plan.continued[-1]
        compared = [
            *zip(names, sample.conditions.T, levels.min(axis=0), levels.max(axis=0), strict=True),
            ("spawners", timeline.spawners[timeline.surveyed], future.band.centre.min(), future.band.centre.max()),
            ("stocking", timeline.stocking[: timeline.start], np.inf, stocked + timeline.stocking[-1] * continued)
            if timeline.life.stocking
            else ("recruits", sample.recruits, np.inf, stocked),
        ]
        if ranges := [
            f"{name} ({wording.number(values.min())} to {wording.number(values.max())})"
            for name, values, least, most in compared
            if least < values.min() or most > values.max()
        ]:
            beyond.setdefault(wording.listed(ranges), []).append(f"“{option_name(future)}”")
    return [
        f"{wording.listed(names)} go{'es' * (len(names) == 1)} outside the observed range of {ranges}, so "
        f"{'they are extrapolations' if names[1:] else 'it is an extrapolation'}."
        for ranges, names in beyond.items()
    ]


def _predictors(projection: Projection) -> str:
    timeline, persists = projection._draws.timeline, projection.productivity == "persists"
    levels, columns = [], map(timeline.dataset.column, timeline.sample.predictors)
    ends = timeline.conditions_as_now(persists=persists)[-1]
    for column, level, end, last in zip(
        columns, timeline.recent_conditions, ends, timeline.last_conditions, strict=True
    ):
        old = f" (known to {timeline.years[last]})" * (last < timeline.start - 1)
        course = "" if persists else f"from {wording.number(level)} to "
        levels.append(f"{wording.mid_sentence(column.name)} {course}{column.amount(wording.number(end))}{old}")
    if not levels:
        return ""
    end_year = projection.years[-1]
    how = (
        f"vary about their latest {RECENT_YEARS}-year means"
        if persists
        else f"vary, and return towards their long-term means at their own pace. From their recent means to {end_year}"
    )
    sentences = [f"Predictors {how}: {wording.listed(levels)}."]
    if (given := ~np.isnan(timeline.conditions[timeline.start :]).all(axis=1)).any():
        years = wording.spans(timeline.years[timeline.start :][given])
        sentences.append(f"For {years}, the values in the data are used instead.")
    return " ".join(sentences)


def _limit(projection: Projection) -> str:
    limit, spawners = projection._limit, projection._draws.timeline.dataset.spawners
    said = f"Each risk is of spawners under {spawners.amount(limit_text(projection))}, {limit_name(projection)}."
    if limit.objective and limit.objective.years > 1:
        return f"{said} The risk is of one year under it, where the objective is on a mean of {limit.objective.years}."
    if limit.high:
        high = rough_amount(spawners, limit.high)
        return f"{said} That is its middle estimate, taken as exact. It could be as high as {high}."
    if limit.source == "lowest fifth":
        return f"{said} The stock has no objective on spawners, and its data cannot place a limit."
    return said


def _too_soon(projection: Projection) -> str:
    """Where an option works through the young, and the horizon ends before they have joined the stock."""
    draws, plans = projection._draws, (future.plan for future in projection._futures)
    through_young = any(plan.shifts.any() or plan.stocked.any() or (plan.continued != 1).any() for plan in plans)
    said = f"A change in the young needs about {draws.reach} years to show. Look further ahead."
    return said * (through_young and draws.timeline.horizon < draws.reach)


def _survey(projection: Projection) -> str:
    draws = projection._draws
    cv = np.sqrt(np.expm1(np.median(draws.maturing.survey_sd) ** 2))
    source = ", as estimated from the record" * (draws.timeline.errors[0] is None)
    ask = " Say on the Data page whether these are counts or an assessment's, and every page will assume one error."
    return (
        f"The spawners are taken to have a survey error (CV) of {cv:.0%}{source}. The bands include that. The risks "
        f"are of the stock itself, so one unlucky figure does not count.{ask * bool(source)}"
    )

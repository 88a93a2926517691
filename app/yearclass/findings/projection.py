"""What each option would risk: the headline, the decision table, and how the projection has fared."""

from functools import partial

import numpy as np

from recruitment_core import Dataset, Projection
from recruitment_core.common import wording
from recruitment_core.data.datasets.checks import outlying_counts
from recruitment_core.models.projection.checks import LEAD, PastRecord, account_for_spawners
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.options import STOCKING
from recruitment_core.models.projection.result import Future
from yearclass.findings.origin import in_terms_of, reference_text
from yearclass.findings.scores import surely, too_few_inside, typical_miss
from yearclass.findings.sentences import Vital, finding, rough, short
from yearclass.findings.table import PROBABLE, Heading, Table, chance_span, chance_text
from yearclass.findings.thin import Thin, qualified

SLIGHT = 0.05
"""A smaller chance that a quota falls short is left to the table."""


def option_name(future: Future) -> str:
    return wording.capitalised(future.plan.name) if future.plan.is_as_now else future.plan.name


def projection_finding(projection: Projection) -> list[str]:
    """It leads with the last year, since the first few are settled by year classes that no option can change."""
    dataset, (now, *others), years = projection._draws.timeline.dataset, projection._futures, projection.years
    risk, limit = chance_text(now.final_risk), short(dataset.spawners.amount(limit_text(projection)))
    few, under = too_few(projection), "under " * (projection.limit_source == "lowest fifth")
    lead = (
        f"If nothing changes, the risk of {few} ({under}{limit}) in {years[-1]} is {risk}.",
        f"If nothing changes, the risk of {few} in {years[-1]} is {risk}.",
    )
    say = partial(finding, dataset, lead, thin=_thin_start(projection))
    if others and (unknown := _unknowable(projection)) == others:
        return say(Vital(_unknown_effects(projection, unknown)))
    if len(others) > 2:
        least, *_, most = sorted(others, key=lambda one: one.final_risk)
        return say(Vital(f"It ranges from {_risk_with(least)} to {_risk_with(most)}."), _shortfall(others))
    if others:
        return say(Vital(f"It is {wording.listed(map(_risk_with, others))}."), _shortfall(others))
    once = f"The risk of that at least once in {wording.extent(years)} is {chance_text(now.risk)}."
    return say(
        once * (len(years) > 1), f"That level is {limit_name(projection)}." * (projection.limit_source != "given")
    )


def _shortfall(futures: list[Future]) -> str:
    """Of the quota that is likeliest to fall short."""
    if (worst := max(futures, key=lambda one: one.shortfall or 0)).shortfall is None or worst.shortfall < SLIGHT:
        return ""
    which = f"“{short(worst.plan.name)}”" if futures[1:] else "the quota"
    return Vital(f"The chance that {which} cannot always be taken is {chance_text(worst.shortfall)}.")


def _thin_start(projection: Projection) -> Thin:
    """The thin surveys behind the last spawners and the last recruits, from which every path starts."""
    timeline = projection._draws.timeline
    record, roles = timeline.record, timeline.dataset.info.roles
    spawners = record.thin_in(roles.spawners, timeline.years[timeline.surveyed[-1:]])
    return spawners | record.thin_in(roles.recruits, timeline.years[timeline.counted[-1:]])


def effects_warning(projection: Projection) -> str:
    """Where only some options have an effect that cannot be estimated. If all do, the finding says so."""
    unknown = _unknowable(projection)
    return _unknown_effects(projection, unknown) if 0 < len(unknown) < len(projection._futures) - 1 else ""


def _unknown_effects(projection: Projection, unknown: list[Future]) -> str:
    timeline, names = projection._draws.timeline, [f"“{short(one.plan.name)}”" for one in unknown]
    odd = wording.spans(timeline.years[outlying_counts(timeline.recruits)][-2:])
    what = f"the odd year class of {odd}" if odd else "their year classes"
    subject = "these options" if names[1:] else names[0]
    return f"The effect of {subject} cannot be estimated, since past spawners did not follow {what}."


def _unknowable(projection: Projection) -> list[Future]:
    """The options that work only through recruits, if on most paths spawners owe nothing to those."""
    lost = account_for_spawners(projection._draws).chance < 0.5
    return [
        one
        for one in projection._futures
        if lost and one.plan.steps and not one.plan.is_fished and not _stocked_apart(projection, one)
    ]


def _stocked_apart(projection: Projection, future: Future) -> bool:
    """Stocked spawners follow their stocking, whatever the wild ones do."""
    return bool(projection._draws.stocked) and any(step.change.subject == STOCKING for step in future.plan.steps)


def limit_word(projection: Projection) -> str:
    """Only the lowest fifth is called low, as it is on the Overview."""
    return {"lowest fifth": "Low", "objective": "Objective"}.get(projection.limit_source, "Limit")


def too_few(projection: Projection) -> str:
    word = limit_word(projection)
    return "low spawners" if word == "Low" else f"spawners under the {word.lower()}"


def limit_name(projection: Projection) -> str:
    if objective := projection._limit.objective:
        return f"the objective “{short(objective.name)}”"
    period = reference_text(projection._draws.timeline.sample.record, "spawners") or "the record"
    names = {"given": "your own limit", "estimated": "the estimated limit, where recruitment halves"}
    return names.get(projection.limit_source, f"the lowest fifth of {period}, not an agreed limit")


def limit_text(projection: Projection) -> str:
    """A level that someone set is never rounded."""
    own = projection.limit_source in ("given", "objective")
    return wording.round_number(projection.limit) if own else rough(projection.limit)


def fans_message(projection: Projection) -> str:
    risks = [future.final_risk for future in projection._futures]
    how = "Across the options" if len(risks) > 1 else "If nothing changes"
    said = f"{how}, the risk of {too_few(projection)} in {projection.years[-1]} is {chance_span(risks)}."
    return in_terms_of(projection._draws.timeline.dataset, qualified(said, _thin_start(projection)))


def decision_table(projection: Projection, target: float | None) -> Table:
    """Columns for a target, a wild share, a harvest and a quota appear only where there is one."""
    dataset, futures, end = projection._draws.timeline.dataset, projection._futures, projection.years[-1]
    spawners = dataset.spawners
    columns = {
        Heading("Option", numeric=False): list(map(option_name, futures)),
        Heading(in_terms_of(dataset, f"Risk of {too_few(projection)} in {end}")): [
            chance_text(one.final_risk) for one in futures
        ],
        Heading("At least once"): [chance_text(one.risk) for one in futures],
    }
    if target:
        reached = f"The chance of {spawners.amount(wording.number(target))} or more."
        columns[Heading(f"At the target in {end}", reached)] = [
            chance_text(chance) for chance in projection.chance_of_reaching(target).values()
        ]
    columns[Heading(spawners.titled(f"Median in {end}"))] = [wording.number(one.band.centre[-1]) for one in futures]
    if projection._draws.stocked:
        columns[Heading(f"Wild share in {end}")] = [f"{one.wild_share:.0%}" for one in futures]
    if any(one.harvest for one in futures):
        taken = projection._draws.timeline.harvest_column.titled("Yearly harvest")
        columns[Heading(taken, "The mean of the years ahead. As now it is a fixed share, so it follows the stock.")] = [
            wording.number(one.harvest or 0) for one in futures
        ]
    if any(one.shortfall is not None for one in futures):
        columns[Heading("Quota ever falls short")] = [
            "–" if one.shortfall is None else chance_text(one.shortfall) for one in futures
        ]
    return Table.of(columns, decides=True)


def account_finding(draws: Draws) -> list[str]:
    meaning = (
        "So check your schedule, and whether survival has changed."
        if draws.life.schedule
        else "So the projection rests on the spawners' own history, which can understate a change in recruits."
    )
    return finding(draws.timeline.dataset, account_message(draws), meaning * (not account_for_spawners(draws).holds))


def account_message(draws: Draws) -> str:
    account = account_for_spawners(draws)
    past = f"past {'wild ' * bool(draws.stocked)}spawners"
    share = f"{account.explained:.0%} of the variation in {past}"
    if account.explained < 0.005:
        return f"Past year classes account for none of the variation in {past}."
    if account.holds or account.too_little:
        return f"Past year classes account for {'' if account.holds else 'only '}{share}."
    return f"Past year classes match {share}, but that could be chance."


def record_finding(dataset: Dataset, record: PastRecord) -> list[str]:
    if record.match is None:
        return finding(dataset, "The series is too short to test the projection on its past years.")
    ours, theirs = (typical_miss(float(np.mean(misses**2))) for misses in record.misses)
    held = f"{record.held} of {len(record.years)} past years"
    return finding(
        dataset,
        record_message(record),
        f"It typically missed by a factor of {ours}, against {theirs} for that guess.",
        f"Its 95% range held in only {held}, so it is overconfident."
        if too_few_inside(record.held, len(record.years))
        else f"Its 95% range held in {held}, so trust the ranges more than the median.",
    )


def record_message(record: PastRecord) -> str:
    if (match := record.match) is None or not surely(match):
        return f"These years cannot tell whether, {LEAD} years ahead, the projection beats a guess of “no change”."
    verdict = f"{surely(match)} {'beats' if match.chance > 0.5 else 'loses to'}"
    return f"Looking {LEAD} years ahead, the projection {verdict} a guess of “no change”."


def record_warning(record: PastRecord) -> str:
    if (match := record.match) is None:
        return "The series is too short to test the projection."
    if too_few_inside(record.held, len(record.years)):
        return f"The projection's ranges held in only {record.held} of {len(record.years)} past years."
    return "On this stock a guess of “no change” has done better." * (match.chance <= 1 - PROBABLE)


def _risk_with(future: Future) -> str:
    return f"{chance_text(future.final_risk)} with “{short(future.plan.name)}”"

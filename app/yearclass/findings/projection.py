"""What each option would risk: the headline, the decision table, and how the projection has fared."""

import numpy as np

from recruitment_core import Dataset, Projection, SpawnerTarget
from recruitment_core.common import wording
from recruitment_core.models.projection.checks import LEAD, PastRecord, account_for_spawners
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.result import Future
from yearclass.findings.origin import marked
from yearclass.findings.scores import too_few_inside, typical_miss
from yearclass.findings.table import PROBABLE, Heading, Table, chance_text
from yearclass.findings.target import is_target


def option_name(future: Future) -> str:
    return wording.capitalised(future.plan.name) if future.plan.is_as_now else future.plan.name


def supported_target(peak: SpawnerTarget | None) -> float | None:
    return peak.s_max.estimate if peak and is_target(peak) else None


def projection_finding(projection: Projection) -> list[str]:
    """It leads with the last year, since the first few are settled by year classes that no option can change."""
    dataset, (now, *others), years = projection._draws.record.dataset, projection._futures, projection.years
    limit = dataset.spawners.amount(wording.number(projection.limit))
    lead = f"If nothing changes, the risk of spawners below {limit} in {years[-1]} is {chance_text(now.final_risk)}."
    if len(others) > 2:
        least, *_, most = sorted(others, key=lambda one: one.final_risk)
        return marked(dataset, [lead, f"It ranges from {_risk_with(least)} to {_risk_with(most)}."])
    if others:
        return marked(dataset, [lead, f"It is {wording.listed(map(_risk_with, others))}."])
    once = f"The risk of that at least once in {wording.extent(years)} is {chance_text(now.risk)}."
    return marked(dataset, [lead, *[once] * (len(years) > 1)])


def decision_table(projection: Projection, target: float | None) -> Table:
    """Columns for a target and for harvest appear only where there is one."""
    spawners, futures, end = projection._draws.record.dataset.spawners, projection._futures, projection.years[-1]
    columns = {
        Heading("Option", numeric=False): list(map(option_name, futures)),
        Heading(f"Below the limit in {end}"): [chance_text(one.final_risk) for one in futures],
        Heading("Below it at least once"): [chance_text(one.risk) for one in futures],
    }
    if target:
        reached = f"The chance of {spawners.amount(wording.number(target))} or more."
        columns[Heading(f"At the target in {end}", reached)] = [
            chance_text(chance) for chance in projection.chance_of_reaching(target).values()
        ]
    columns[Heading(spawners.titled(f"Median in {end}"))] = [wording.number(one.band.centre[-1]) for one in futures]
    if any(one.harvest for one in futures):
        columns[Heading(spawners.titled("Yearly harvest"))] = [wording.number(one.harvest or 0) for one in futures]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def account_finding(draws: Draws) -> list[str]:
    dataset, account = draws.record.dataset, account_for_spawners(draws)
    share = f"{account.explained:.0%} of the variation in past spawners"
    if account.holds:
        return marked(dataset, [f"Past year classes account for {share}."])
    verdict = (
        f"Past year classes account for only {share}."
        if account.too_little
        else f"Past year classes match {share}, but that could be chance."
    )
    meaning = (
        "So your schedule may be wrong, or survival may have changed."
        if draws.life.schedule
        else "So the projection leans on the spawners' own history, and may understate a change in recruits."
    )
    return marked(dataset, [verdict, meaning])


def record_finding(dataset: Dataset, record: PastRecord) -> list[str]:
    if (match := record.match) is None:
        return ["The series is too short to test the projection on its past years."]
    verdict = "probably beats" if match.chance > 0.5 else "probably loses to"
    if max(match.chance, 1 - match.chance) < PROBABLE:
        verdict = "is not shown to beat"
    ours, theirs = (typical_miss(float(np.mean(misses**2))) for misses in record.misses)
    return marked(
        dataset,
        [
            f"Looking {LEAD} years ahead, the projection {verdict} a guess of “no change”.",
            f"It typically missed by a factor of {ours}, against {theirs} for that guess.",
            f"Its 95% range held in {record.held} of {len(record.years)} past years.",
            "So it is overconfident."
            if too_few_inside(record.held, len(record.years))
            else "Further ahead, trust the ranges more than the median.",
        ],
    )


def record_warning(record: PastRecord) -> str:
    if (match := record.match) is None:
        return "The series is too short to test it."
    if too_few_inside(record.held, len(record.years)):
        return f"On this stock its ranges held in only {record.held} of {len(record.years)} past years."
    return "On this stock a guess of “no change” has done better." * (match.chance <= 1 - PROBABLE)


def _risk_with(future: Future) -> str:
    return f"{chance_text(future.final_risk)} with “{future.plan.name}”"

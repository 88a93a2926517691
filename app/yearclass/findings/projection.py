"""What each option would risk: the headline, the decision table, and how the projection has fared."""

from collections.abc import Sequence

import numpy as np

from recruitment_core import Dataset, Projection, SpawnerTarget
from recruitment_core.common import wording
from recruitment_core.models.projection.checks import LEAD, Account, PastRecord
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
    dataset, futures, years = projection._draws.record.dataset, projection._futures, projection.years
    limit = dataset.spawners.amount(wording.number(projection.limit))
    sentences = [f"The risk of spawners below {limit} in {years[-1]} is {_risks([one.final_risk for one in futures])}."]
    if len(years) > 1:
        sentences.append(
            f"The risk of a dip below it at any time from {years[0]} is {_risks([one.risk for one in futures])}."
        )
    return marked(dataset, sentences)


def decision_table(projection: Projection, target: float | None) -> Table:
    """Columns for a target and for harvest appear only where there is one."""
    spawners, futures, end = projection._draws.record.dataset.spawners, projection._futures, projection.years[-1]
    columns = {
        Heading("Option", numeric=False): list(map(option_name, futures)),
        Heading(f"Below the limit in {end}"): [chance_text(one.final_risk) for one in futures],
        Heading("Below it in any year"): [chance_text(one.risk) for one in futures],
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


def account_finding(dataset: Dataset, account: Account) -> list[str]:
    share = f"{account.explained:.0%} of the variation in past spawners"
    if account.holds:
        return marked(dataset, [f"Past year classes account for {share}."])
    verdict = (
        f"Past year classes account for only {share}."
        if account.too_little
        else f"Past year classes match {share}, but that could be chance."
    )
    return marked(
        dataset,
        [verdict, "So the projection leans on the spawners' own history, and may understate a change in recruits."],
    )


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
            f"It typically missed by a factor of {ours}, against {theirs}.",
            f"Its 95% range held in {record.held} of {len(record.years)} past years.",
        ],
    )


def record_warning(record: PastRecord) -> str:
    if (match := record.match) is None:
        return "The series is too short to test it on."
    if too_few_inside(record.held, len(record.years)):
        return f"On this stock its ranges held in only {record.held} of {len(record.years)} past years."
    return "On this stock a guess of “no change” has done better." * (match.chance <= 1 - PROBABLE)


def _risks(chances: Sequence[float]) -> str:
    now, *others = chances
    if not others:
        return f"{chance_text(now)} as now"
    span = " to ".join(dict.fromkeys(map(chance_text, (min(others), max(others)))))
    return f"{chance_text(now)} as now, and {span} under the option{'s' * (len(others) > 1)}"

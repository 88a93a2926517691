"""A committee's objective, judged on the newest counts."""

from dataclasses import dataclass

from recruitment_core.data.datasets.objectives import Counts, Objective
from recruitment_core.models.status.counted import Counted


@dataclass(frozen=True)
class ObjectiveStanding:
    """The mean of the newest counts, against a threshold.

    Attributes:
        of: "recruits" or "spawners".
        span: The years that the objective asks for.
        years: Those of them that were counted, which `value` is the mean of.
        low, high: The 95% range that the survey's error allows.
        met: None where that range holds the threshold, or half or more of the years were not counted.
        verdict: "met", "not met", "too close to call" or "too few counts".
    """

    name: str
    of: Counts
    threshold: float
    source: str
    span: int
    years: tuple[int, ...]
    value: float
    low: float
    high: float
    met: bool | None
    verdict: str


def judge(objective: Objective, series: Counted) -> ObjectiveStanding:
    mean, threshold = series.mean(series.newest.year, objective.years), objective.at_least
    met, verdict = None, "too close to call"
    if 2 * len(mean.years) <= objective.years:
        verdict = "too few counts"
    elif not mean.low < threshold <= mean.high:
        met = mean.value >= threshold
        verdict = "met" if met else "not met"
    asked = objective.name, objective.of, threshold, objective.source, objective.years
    return ObjectiveStanding(*asked, mean.years, mean.value, mean.low, mean.high, met, verdict)

"""One year's survey, as a user types it, and the year classes that its counts belong to."""

from collections.abc import Mapping
from dataclasses import dataclass

from recruitment_core.data.datasets.dataset import Column
from recruitment_core.models.outlook.inputs import Inputs

_STILL_RUNNING = 5
"""A survey that has not been made in this many of the latest years has probably ended."""


@dataclass(frozen=True)
class NewCounts:
    """`values` are by code. `year` is that of the survey, or the year class where the recruits' age is not known."""

    year: int
    values: Mapping[str, float]

    def placed(self, inputs: Inputs) -> list[tuple[int, str, float]]:
        """Each value with its year class and its code."""
        return [(self.year - _delay(inputs, code), code, value) for code, value in self.values.items()]


def countable(inputs: Inputs) -> dict[str, Column]:
    """What a new survey can give the outlook, the youngest fish first. Spawners need a known lag to be placed."""
    info, record = inputs.dataset.info, inputs.record
    spawners = info.roles.spawners if info.spawner_lag is not None or record.recruit_age is None else None
    ended = {
        code
        for code, one in inputs.ages.items()
        if one.counts.index.max() + one.age <= record.last_count - _STILL_RUNNING and code != info.roles.recruits
    }
    codes = [code for code in (*reversed(inputs.young), info.roles.recruits, spawners) if code and code not in ended]
    columns = {code: inputs.column(code) for code in codes}
    if record.revised and info.roles.recruits in inputs.ages:  # a survey gives a count, from which strength follows
        columns[info.roles.recruits] = inputs.ages[info.roles.recruits].column
    return columns


def _delay(inputs: Inputs, code: str) -> int:
    if inputs.record.recruit_age is None:
        return 0
    return max(inputs.young[code], 0) if code in inputs.young else inputs.record.delay(code)

"""One year's survey, as a user types it, and the year classes that its counts belong to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from recruitment_core.common import wording
from recruitment_core.data.datasets.age_series import AgeSeries
from recruitment_core.data.datasets.dataset import Column
from recruitment_core.data.indices.strength.counts import in_latest_gear
from recruitment_core.models.outlook.inputs import Inputs
from recruitment_core.models.shared.record import Record

_STILL_RUNNING = 5
"""A survey that has not been made in this many of the latest years has probably ended."""

_SURPRISING = 5


@dataclass(frozen=True)
class NewCounts:
    """`values` go by the keys of `countable`.

    `year` is that of the survey, or the year class where the recruits' age is not known.
    """

    year: int
    values: Mapping[str, float]

    def placed(self, inputs: Inputs) -> list[tuple[int, str, float]]:
        """Each value with its year class and its code."""
        codes = {one.column.name: code for code, one in inputs.ages.items()}
        named = ((codes.get(name, name), value) for name, value in self.values.items())
        return [(self.year - _delay(inputs, code), code, value) for code, value in named]


def countable(inputs: Inputs) -> dict[str, Column]:
    """What a new survey can give the outlook, the youngest fish first: by code, or for catch at age by name.

    Spawners need a known lag to be placed.
    """
    roles, record, found = inputs.dataset.info.roles, inputs.record, {}
    placeable = inputs.dataset.info.spawner_lag is not None or record.recruit_age is None
    for code in filter(None, (*reversed(inputs.young), roles.recruits, roles.spawners if placeable else None)):
        if not (one := inputs.ages.get(code)):
            found[code] = inputs.column(code)
        elif _is_running(one, record.whole):
            found[one.column.name] = one.column
    return found


def surprises(inputs: Inputs, typed: NewCounts) -> list[str]:
    """A sentence for each count that is far beyond all before it, as a slip of the hand would be."""
    columns, said = countable(inputs), []
    for key, (_, code, value) in zip(typed.values, typed.placed(inputs), strict=True):
        past = inputs.ages[code].counts if code in inputs.ages else inputs.terms.get(code, inputs.recruits)
        if key in columns and value > _SURPRISING * (most := np.nanmax(np.append(past, 0))) > 0:
            times = wording.number(value / most, 2)
            said.append(f"{columns[key].name}: {wording.round_number(value)} is {times} times the most ever counted.")
    return said


def _is_running(series: AgeSeries, record: Record) -> bool:
    counts = record.ages
    last = counts.loc[counts["survey"] == series.survey, "year"].max()
    return last > counts["year"].max() - _STILL_RUNNING and in_latest_gear(counts, series.survey) == series.survey


def _delay(inputs: Inputs, code: str) -> int:
    if inputs.record.recruit_age is None:
        return 0
    return max(inputs.young[code], 0) if code in inputs.young else inputs.record.delay(code)

"""The spawners that a risk is of falling below, and where that level comes from."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.datasets.objectives import Objective, holding_for
from recruitment_core.data.tables.measures import factor_between
from recruitment_core.models.limit.estimate import LimitSettings, limit_if_possible
from recruitment_core.models.limit.result import SpawnerLimit
from recruitment_core.models.projection.timeline import Timeline
from recruitment_core.models.shared.year_classes import spawner_levels


@dataclass(frozen=True)
class Limit:
    """An estimated one could be as `high` as that. One that is an objective holds it."""

    spawners: float
    source: Literal["given", "objective", "estimated", "lowest fifth"]
    objective: Objective | None = None
    high: float | None = None


def choose_limit(
    timeline: Timeline,
    given: float | None = None,
    estimate: Callable[[Dataset, LimitSettings], SpawnerLimit | None] = limit_if_possible,
) -> Limit:
    """The user's, else the lowest objective on spawners, else the estimate, else the top of the lowest fifth."""
    if given is not None:
        if not 0 < given < math.inf:
            raise YearclassError(f"The limit cannot be {given:g}. Give a number of spawners above zero.")
        return Limit(given, "given")
    dataset, selection = timeline.dataset, timeline.record.selection
    unit = dataset.spawners.unit
    objectives = [
        Limit(one.at_least * factor, "objective", one)
        for one in holding_for(dataset.info.objectives, timeline.record.unit)
        if one.of == "spawners" and (factor := factor_between(one.measure or unit, unit))
    ]
    if objectives:
        return min(objectives, key=lambda one: one.spawners)
    found = estimate(dataset, LimitSettings(selection, timeline.survey_cv))
    if found and found.limit.estimate and found.grade != "narrow":
        return Limit(found.limit.estimate, "estimated", high=found.limit.high)
    return Limit(spawner_levels(timeline.sample.record, timeline.spawners)[0], "lowest fifth")

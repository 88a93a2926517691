"""A stock's draws, which every option shares, and the projection's record on past years."""

from dataclasses import replace

from recruitment_core import Dataset
from recruitment_core.models.projection.checks import LEAD, PastRecord, past_record
from recruitment_core.models.projection.draws import Draws, draw_paths
from recruitment_core.models.projection.timeline import ProjectionSettings
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached


@cached
def draws(dataset: Dataset, settings: ProjectionSettings) -> Draws:
    return draw_paths(dataset, settings)


@cached
def _record(dataset: Dataset, settings: ProjectionSettings) -> PastRecord:
    return past_record(dataset, settings, progress=jobs.report)


def awaited_record(dataset: Dataset, settings: ProjectionSettings) -> PastRecord:
    return jobs.result("Testing the projection on past years", _record, dataset, replace(settings, horizon=LEAD))

"""A stock's draws, which every option shares, and the projection's record on past years."""

from recruitment_core import Dataset, Projection
from recruitment_core.models.projection.checks import PastRecord, as_tested, past_record
from recruitment_core.models.projection.draws import Draws, draw_paths
from recruitment_core.models.projection.timeline import ProjectionSettings
from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.ricker.links import Link
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached
from yearclass.analyses.drivers import links_if_any


@cached
def draws(dataset: Dataset, settings: ProjectionSettings) -> Draws:
    return draw_paths(dataset, settings)


def links_on_drivers(projection: Projection) -> dict[str, Link]:
    """The Drivers page's, where an option changes a predictor."""
    timeline = projection._draws.timeline
    if not any(future.plan.shifts.any() for future in projection._futures):
        return {}
    settings = RickerSettings(timeline.sample.predictors, selection=timeline.record.selection)
    return links_if_any(timeline.dataset, settings)[0]


@cached
def _record(dataset: Dataset, settings: ProjectionSettings) -> PastRecord:
    return past_record(dataset, settings, progress=jobs.report)


def awaited_record(dataset: Dataset, settings: ProjectionSettings) -> PastRecord:
    return jobs.result("Testing the projection on past years", _record, dataset, as_tested(settings))

"""A stock's one limit, which every page shares."""

from recruitment_core import Dataset, SpawnerLimit
from recruitment_core.models.limit.estimate import LimitSettings, limit_if_possible
from yearclass.analyses.cache import cached


@cached
def _limit(dataset: Dataset, settings: LimitSettings) -> SpawnerLimit | None:
    return limit_if_possible(dataset, settings)


def spawner_limit(dataset: Dataset, settings: LimitSettings) -> SpawnerLimit | None:
    return _limit(dataset, settings.plain(dataset))

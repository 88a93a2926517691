"""Results as the source papers printed them, for showing beside our own fits."""

import tomllib
from functools import cache

from recruitment_core.locations import bundled
from recruitment_core.records import Record
from recruitment_core.ricker.comparison import Criterion


class PublishedModel(Record):
    predictors: tuple[str, ...]
    sse: float
    score: float


class PublishedRicker(Record):
    """A paper's ranked Ricker models. The best one's alpha is on the mean scale, with predictors at zero."""

    dataset: str
    source: str
    criterion: Criterion
    remark: str
    alpha: str
    beta: str
    effects: dict[str, str]
    models: tuple[PublishedModel, ...]


@cache
def published_ricker(dataset_id: str) -> PublishedRicker | None:
    """The published Ricker results for a bundled data set, if there are any."""
    for path in sorted((bundled("data") / "published").glob("ricker-*.toml")):
        results = PublishedRicker.model_validate(tomllib.loads(path.read_text(encoding="utf-8")))
        if results.dataset == dataset_id:
            return results
    return None

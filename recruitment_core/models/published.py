"""Results as the source papers printed them, for showing beside our own fits."""

import tomllib
from functools import cache
from typing import Any, Literal

import numpy as np
from pydantic import Field

from recruitment_core.common.locations import bundled
from recruitment_core.common.schema import Schema
from recruitment_core.data.datasets.dataset import DatasetInfo
from recruitment_core.data.datasets.lakes import great_lake
from recruitment_core.models.ricker.models import Criterion
from recruitment_core.models.shared.criteria import akaike_weights

_OTHER_NAMES = {"cisco": ("lake herring", "artedi"), "bloater": ("hoyi",), "alewife": ("alewives", "pseudoharengus")}


class PublishedModel(Schema):
    predictors: tuple[str, ...]
    sse: float
    score: float


class PublishedRicker(Schema):
    """A paper's ranked Ricker models. The best one's alpha is on the mean scale, with predictors at zero."""

    dataset: str
    source: str
    criterion: Criterion
    remark: str
    alpha: str
    beta: str
    effects: dict[str, str]
    models: tuple[PublishedModel, ...]


class WeighedModel(Schema):
    predictors: tuple[str, ...]
    aicc: float
    coefficients: dict[str, float] = Field(default_factory=dict)


class PublishedWeights(Schema):
    """A paper's table of models for one stock. `names` gives the plain name of each predictor that it weighed."""

    id: str
    stock: str
    source: str
    method: Literal["ricker", "dlm"]
    years: tuple[int, int]
    names: dict[str, str]
    models: tuple[WeighedModel, ...]

    @property
    def importance(self) -> dict[str, float]:
        """Summed weights, worked out from the printed scores."""
        weights = akaike_weights(np.array([model.aicc for model in self.models]))
        return {code: float(weights @ [code in model.predictors for model in self.models]) for code in self.names}


class PublishedRegion(Schema):
    name: str
    units: tuple[str, ...]
    alpha: float
    alpha_se: float
    beta: float
    beta_se: float
    r_max: float
    s_max: float
    span_km: int


class PublishedGrouping(Schema):
    name: str
    parameters: int
    rss: float
    aicc: float
    weight: float


class PublishedTargets(Schema):
    """A paper's regional targets, and the groupings that it compared."""

    stock: str
    source: str
    years: tuple[int, int]
    spawners_unit: str
    recruits_unit: str
    n: int
    caution: str
    regions: tuple[PublishedRegion, ...]
    models: tuple[PublishedGrouping, ...]


class PublishedSummer(Schema):
    """`settled` is in per cent, and `length` is the mean at settlement in millimetres."""

    year: int
    summer: str
    settled: int
    days_to_size: int
    days_to_settlement: int
    length: int


class PublishedDrift(Schema):
    source: str
    years: tuple[PublishedSummer, ...]


def is_stock(stock: str, info: DatasetInfo) -> bool:
    """Whether observed data are of a paper's lake and species, given as in "Lake Superior cisco"."""
    _, lake, species = stock.split(maxsplit=2)
    named = any(name in info.species.casefold() for name in (species, *_OTHER_NAMES.get(species, ())))
    return named and info.origin == "observed" and great_lake(info.lake) == lake


@cache
def published_drift() -> PublishedDrift:
    return PublishedDrift.model_validate(_papers("drift")[0])


@cache
def published_targets() -> PublishedTargets:
    return PublishedTargets.model_validate(_papers("targets")[0])


@cache
def published_weights() -> dict[str, PublishedWeights]:
    tables = [PublishedWeights.model_validate(table) for paper in _papers("weights") for table in paper["tables"]]
    return {table.id: table for table in tables}


@cache
def published_ricker(dataset_id: str) -> PublishedRicker | None:
    """The published Ricker results for a bundled data set, if there are any."""
    return next(
        (PublishedRicker.model_validate(paper) for paper in _papers("ricker") if paper["dataset"] == dataset_id), None
    )


def _papers(kind: str) -> list[dict[str, Any]]:
    paths = sorted((bundled("data") / "published").glob(f"{kind}-*.toml"))
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]

"""What drives recruitment? The Ricker models, their checks, and the chance level."""

from dataclasses import dataclass

import pandas as pd

from recruitment_core import Dataset, RickerModels, YearclassError, chance_levels, check_residuals, compare_curve_shapes
from recruitment_core.models.published import PublishedRicker, published_ricker
from recruitment_core.models.ricker.comparison import RickerSettings, arithmetic_sse, compare
from recruitment_core.models.ricker.evidence import Evidence, weigh_evidence
from recruitment_core.models.ricker.links import Link
from recruitment_core.models.ricker.residuals import ResidualChecks
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached

Model = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Replication:
    """A paper's results, and ours on all of its data: by its criterion, and by the default one."""

    paper: PublishedRicker
    as_published: RickerModels
    sse: list[float]
    default: RickerModels


@cached
def ricker_models(dataset: Dataset, settings: RickerSettings) -> RickerModels:
    return compare(dataset, settings)


@cached
def ricker_evidence(dataset: Dataset, settings: RickerSettings) -> Evidence:
    return weigh_evidence(ricker_models(dataset, settings))


@cached
def residual_checks(dataset: Dataset, settings: RickerSettings, model: Model | None) -> ResidualChecks:
    return check_residuals(ricker_models(dataset, settings), model)


@cached
def curve_shapes(dataset: Dataset, settings: RickerSettings, model: Model | None) -> pd.DataFrame:
    return compare_curve_shapes(ricker_models(dataset, settings), model)


@cached
def chance(dataset: Dataset, settings: RickerSettings) -> dict[str, float]:
    return chance_levels(ricker_models(dataset, settings), progress=jobs.report)


def awaited_chance(dataset: Dataset, settings: RickerSettings) -> dict[str, float]:
    return jobs.result("Finding what chance alone gives", chance, dataset, settings)


def links_if_any(dataset: Dataset, settings: RickerSettings) -> tuple[dict[str, Link], dict[str, float]]:
    """With their summed weights. There are none where no Ricker curve can be fitted."""
    try:
        return ricker_evidence(dataset, settings).links, ricker_models(dataset, settings).importance
    except YearclassError:
        return {}, {}


def replication(dataset: Dataset) -> Replication | None:
    paper = published_ricker(dataset.id)
    if paper is None:
        return None
    predictors = dataset.info.roles.predictors
    ours = ricker_models(dataset, RickerSettings(predictors, paper.criterion))
    sse = arithmetic_sse(ours.sample, ours.coefficients.fillna(0).to_numpy(), ours.table["sigma"].to_numpy() ** 2)
    return Replication(paper, ours, sse.tolist(), ricker_models(dataset, RickerSettings(predictors)))

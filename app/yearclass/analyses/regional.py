"""The regional analyses."""

from dataclasses import replace

from recruitment_core import Dataset, RegionalModels, SpawnerTarget
from recruitment_core.models.regional.comparison import RegionalSettings, compare
from recruitment_core.models.regional.divisions import Divisions, rank_divisions
from recruitment_core.models.regional.targets import Target, describe_regions, region_settings
from recruitment_core.models.target.estimate import too_many_for_targets
from recruitment_core.models.target.survey_error import GivenCvs
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached
from yearclass.analyses.target import spawner_target


@cached
def regional_models(dataset: Dataset, settings: RegionalSettings) -> RegionalModels:
    return compare(dataset, settings)


@cached
def regions(dataset: Dataset, settings: RegionalSettings, model: str, recent_years: int) -> list[Target]:
    """Without their peaks."""
    return describe_regions(regional_models(dataset, settings).model(model), recent_years)


@cached
def peaks(dataset: Dataset, settings: RegionalSettings, model: str, survey_cv: GivenCvs) -> list[SpawnerTarget | None]:
    fit = regional_models(dataset, settings).model(model)
    stocks = list(region_settings(fit, survey_cv).values())
    return [spawner_target(fit.products.sample.dataset, own) for own in jobs.in_turn(stocks)]


def awaited_targets(
    dataset: Dataset, settings: RegionalSettings, model: str, recent_years: int, survey_cv: GivenCvs
) -> list[Target]:
    if too_many_for_targets(regional_models(dataset, settings).sample):
        return jobs.result("Fitting each region", regions, dataset, settings, model, recent_years)
    described = regions(dataset, settings, model, recent_years)
    found = jobs.result("Working out the targets", peaks, dataset, settings, model, survey_cv)
    return [replace(target, peak=peak) for target, peak in zip(described, found, strict=True)]


@cached
def ranked_divisions(dataset: Dataset, settings: RegionalSettings, shore: tuple[str, ...], ring: bool) -> Divisions:
    return rank_divisions(dataset, settings, shore, ring=ring)

"""The regional analyses."""

from recruitment_core import Dataset, RegionalModels
from recruitment_core.models.regional.comparison import RegionalSettings, compare
from recruitment_core.models.regional.divisions import Divisions, rank_divisions
from recruitment_core.models.regional.targets import Target, regional_targets
from yearclass.analyses.cache import cached


@cached
def regional_models(dataset: Dataset, settings: RegionalSettings) -> RegionalModels:
    return compare(dataset, settings)


@cached
def targets(dataset: Dataset, settings: RegionalSettings, model: str, recent_years: int) -> list[Target]:
    return regional_targets(regional_models(dataset, settings).model(model), recent_years)


@cached
def ranked_divisions(dataset: Dataset, settings: RegionalSettings, shore: tuple[str, ...], ring: bool) -> Divisions:
    return rank_divisions(dataset, settings, shore, ring=ring)

"""The early forecast, and its two tests."""

from recruitment_core import Dataset, EarlyForecast
from recruitment_core.models.forecast import trials
from recruitment_core.models.forecast.ahead import Uncertainty
from recruitment_core.models.forecast.model import build
from recruitment_core.models.forecast.terms import ForecastSettings
from recruitment_core.models.shared.year_classes import YearClassForecast
from recruitment_core.models.skill.verdict import Hindcast
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached


@cached
def early_forecast(dataset: Dataset, settings: ForecastSettings) -> EarlyForecast:
    return build(dataset, settings, jobs.report)


@cached
def forecasts(dataset: Dataset, settings: ForecastSettings, uncertainty: Uncertainty) -> list[YearClassForecast]:
    return early_forecast(dataset, settings).forecasts(uncertainty)


@cached
def hindcast(
    dataset: Dataset, settings: ForecastSettings, recruit_age: int | None, uncertainty: Uncertainty
) -> Hindcast:
    return trials.assess_forecast(dataset, settings, recruit_age, uncertainty, jobs.report)


@cached
def search_chance(dataset: Dataset, settings: ForecastSettings) -> trials.SearchChance | None:
    return trials.search_chance(dataset, settings, progress=jobs.report)

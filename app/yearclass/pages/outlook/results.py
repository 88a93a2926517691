"""The results that the page's sections share. Each raises `jobs.PendingError` while it is being worked out."""

from recruitment_core import Dataset, EarlyForecast, Outlook
from recruitment_core.models.forecast.new_survey import with_survey
from recruitment_core.models.forecast.trials import SearchChance
from recruitment_core.models.shared.year_classes import YearClassForecast
from recruitment_core.models.skill.verdict import Hindcast
from yearclass.analyses import forecast as analyses
from yearclass.analyses import jobs
from yearclass.analyses import outlook as outlooks
from yearclass.components.waiting import after
from yearclass.view.options import AGE, BAND
from yearclass.view.outlook import forecast_settings, new_counts, new_survey, outlook_settings, without_survey
from yearclass.view.state import View


def outlook(view: View) -> Outlook:
    if typed := new_counts(view):
        return outlooks.with_new_counts(view.dataset, outlook_settings(view), typed)
    return outlooks.outlook(view.dataset, outlook_settings(view))


def typed_values(view: View) -> list[tuple[int, str, float]]:
    """Each value that is being tried, with its year class and its code."""
    typed = new_counts(view)
    return [*outlook_settings(view).survey, *(typed.placed(stored_outlook(view).inputs) if typed else ())]


def lead_year(view: View) -> int | None:
    """The year class that a typed survey is news of."""
    spawners = view.dataset.info.roles.spawners
    return max((year for year, code, _ in typed_values(view) if code != spawners), default=None)


def stored_outlook(view: View) -> Outlook:
    return outlook(without_survey(view))


def record(view: View) -> Hindcast:
    return outlooks.awaited_record(view.dataset, outlook_settings(without_survey(view)))


def model(view: View) -> EarlyForecast:
    return jobs.result("Searching for the best model", analyses.early_forecast, _counted(view), forecast_settings(view))


def forecasts(view: View, fitted: EarlyForecast) -> tuple[list[YearClassForecast], YearClassForecast | None]:
    """With the user's survey, if there is one, and then also that year class's forecast without it."""
    if survey := new_survey(view):
        return with_survey(fitted, survey, view.get(BAND))
    return analyses.forecasts(_counted(view), forecast_settings(view), view.get(BAND)), None


def _counted(view: View) -> Dataset:
    """With any counts from the form by the outlook, as if they were stored."""
    return outlook(view).inputs.dataset if new_counts(view) else view.dataset


def hindcast(view: View) -> Hindcast:
    settings = forecast_settings(view), view.get(AGE), view.get(BAND)
    return jobs.result("Testing the forecast on past years", analyses.hindcast, view.dataset, *settings)


def chance(view: View) -> SearchChance | None:
    return jobs.result("Repeating the search on noise", analyses.search_chance, view.dataset, forecast_settings(view))


once_fitted = after(model)

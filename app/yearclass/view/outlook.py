"""The settings of the outlook and the early forecast, as a view holds them."""

from recruitment_core import Weighting
from recruitment_core.common.errors import YearclassError
from recruitment_core.models.forecast.new_survey import NewSurvey
from recruitment_core.models.forecast.terms import ForecastSettings, Terms, choose_terms, usual_series, usual_term
from recruitment_core.models.outlook.inputs import OutlookSettings
from recruitment_core.models.outlook.new_counts import NewCounts
from yearclass.view import options
from yearclass.view.state import View

NONE = "-"
"""Says that a role is left empty, since no text at all means the data set's own choice."""

_TYPED = options.SURVEY_YEAR, options.SURVEY, options.COUNTED_IN, options.COUNTS
NO_SURVEY: dict[str, str | None] = dict.fromkeys(option.key for option in _TYPED)
"""The change to a view that takes away whatever survey is being tried."""


def chosen_terms(view: View) -> Terms | None:
    """The bar's predictors are in the model: in their roles, or else as linear terms. None with no larval index."""
    dataset = view.dataset
    usual = {role: usual_term(dataset, role) for role in options.ROLES}
    larvae, *others = (view.get(option) or usual[role] for role, option in options.ROLES.items())
    if not larvae or not dataset.years:
        return None
    switched_off = (NONE, larvae, *(code for code in dataset.predictors if code not in view.predictors))
    predator, temperature = (None if code in switched_off else code for code in others)
    taken = (larvae, predator, temperature, *usual.values(), view.get(options.FILL_FROM), NONE)
    linear = [*view.predictors, *(view.get(options.MONTHLY) or usual_series(dataset))]
    return choose_terms(dataset, larvae, predator, temperature, [code for code in linear if code not in taken])


def forecast_settings(view: View) -> ForecastSettings:
    terms = chosen_terms(view)
    if terms is None:
        raise YearclassError("This needs years and an index of larvae or young of the year.")
    return ForecastSettings(
        terms,
        view.get(options.THRESHOLD) if terms.predator else None,
        int(order) if (order := view.get(options.AR_ORDER)) != "auto" else None,
        view.selection,
        weighting(view),
        view.get(options.FILL_FROM) or None,
        view.get(options.ZERO_LARVAE),
    )


def outlook_settings(view: View) -> OutlookSettings:
    typed, larvae = new_survey(view), view.get(options.ROLES["larvae"])
    survey = tuple((typed.year_class, code, value) for code, value in typed.values.items()) if typed else ()
    return OutlookSettings(view.predictors, view.selection, view.get(options.AGE), larvae or None, survey)


def without_survey(view: View) -> View:
    """For what rests on past years alone."""
    return view.without(*_TYPED)


def weighting(view: View) -> Weighting:
    given = {name: values for name, option in options.WEIGHTING.items() if (values := view.get(option))}
    single = {name: given.pop(name)[0] for name in ("warm", "cold", "calibration") if name in given}
    return Weighting(**given, **single)  # type: ignore[arg-type]


def new_counts(view: View) -> NewCounts | None:
    """A survey of one calendar year."""
    year = view.get(options.COUNTED_IN)
    return None if year is None else NewCounts(year, view.get(options.COUNTS))


def new_survey(view: View) -> NewSurvey | None:
    """Values for one year class."""
    year = view.get(options.SURVEY_YEAR)
    return None if year is None else NewSurvey(year, view.get(options.SURVEY))

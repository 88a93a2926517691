"""The chosen model, what it was chosen from, and its forecasts."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, SummarisedList, short, table_of
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.data.datasets.dataset import Dataset, stock_name
from recruitment_core.models.forecast.ahead import Uncertainty, forecast_years, waiting_years
from recruitment_core.models.forecast.checks import Checks, check
from recruitment_core.models.forecast.design import Design, prepare
from recruitment_core.models.forecast.fit import Form, ThresholdFit, fit_form
from recruitment_core.models.forecast.larvae import Weighting
from recruitment_core.models.forecast.search import Progress, Search, fit_orders, list_candidates, search
from recruitment_core.models.forecast.terms import ForecastSettings, choose_terms
from recruitment_core.models.shared.guards import collinearity_notes
from recruitment_core.models.shared.record import Selection, Zeros
from recruitment_core.models.shared.year_classes import YearClassForecast, forecast_key, forecast_row

CHOSEN = "The chosen model"


@dataclass(frozen=True, eq=False, repr=False)
class EarlyForecast(Summarised):
    """A threshold additive model of log recruits on a larval index, with AR errors.

    `forecasts()` gives the year classes on the way. The attributes not listed here are internal.

    Attributes:
        years: The year classes fitted.
        log_likelihood: At its maximum.
        aic: Counts the fixed effects, the smoothing variance, sigma and the AR order.
        phi: The AR coefficients.
        threshold_year: The predator acts on year classes after this. None without a predator.
        notes: What was left out, and what to beware of.
    """

    design: Design
    search: Search
    fit: ThresholdFit
    orders: dict[int, ThresholdFit]
    reduced: dict[str, ThresholdFit]
    checks: Checks
    notes: tuple[Note, ...]

    @property
    def years(self) -> list[int]:
        return list(self.fit.years.tolist())

    @property
    def log_likelihood(self) -> float:
        return self.fit.log_likelihood

    @property
    def aic(self) -> float:
        return self.fit.aic

    @property
    def phi(self) -> list[float]:
        return self.fit.phi

    @property
    def threshold_year(self) -> int | None:
        return self.fit.form.threshold_year

    def forecasts(self, uncertainty: Uncertainty = "full", seed: int = 0) -> SummarisedList[YearClassForecast]:
        """For each year class with larvae and no recruits yet. "published" takes the parameters as exact."""
        design, table = self.design, self.design.table
        made = forecast_years(self.fit, design.limits, table, waiting_years(design, table), uncertainty, seed)
        key = forecast_key(design.dataset.recruits) if made else "There are none: no later year class has larvae."
        return SummarisedList(made, forecast_row, [f"Early forecasts of {self._stock}", key])

    def summary(self) -> pd.DataFrame:
        """The `estimate`, `se`, `low` and `high` of each straight-line term. The larvae and a predator are in logs."""
        return table_of({"term": code, **vars(effect)} for code, effect in self.fit.effects.items())

    def _heading(self) -> list[str]:
        form, fitted = self.fit.form, f"{self.design.sample.size} in {wording.extent(self.years)}"
        after = f" after {form.threshold_year}" if form.threshold_year else ""
        curve = f", by a curve in {short(form.temperature)} that is not shown" if form.temperature else ""
        return [
            f"Early forecast model of {self._stock}, {fitted}, with AR({form.order}) errors",
            f"The predator, {short(form.predator)}, acts{after}{curve}." if form.predator else "",
            "Effects are on log recruits, with 95% limits. The year classes on the way are in .forecasts().",
        ]

    @property
    def _stock(self) -> str:
        return stock_name(self.design.dataset, self.design.sample.units[:1].tolist())


def fit_early_forecast(
    dataset: Dataset,
    larvae: str | None = None,
    *,
    predator: str | None = None,
    temperature: str | None = None,
    linear: Iterable[str] | None = None,
    threshold_year: int | None = None,
    ar_order: int | None = None,
    weighting: Weighting | None = None,
    unit: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
    zeros: Zeros = "exclude",
) -> EarlyForecast:
    """Fit log R = b0 + b1 log(larvae) + linear terms + s(temperature) log(predator) [after threshold] + AR errors.

    The model is that of Bailey et al. (2012). Its fits agree with those of mgcv's gamm.

    Args:
        dataset: Year classes with recruits and a larval or young-of-year index.
        larvae: That index's column. By default the data set's own terms are used; once it is named, only named ones.
        predator: A column. Without one, the temperature is a linear term.
        temperature: A column; a monthly series, whose 18 windows are searched; or one window, as in "sst:Dec".
        linear: Further straight-line terms, each a column, a monthly series or one window.
        threshold_year: The predator acts on later year classes. By default it is searched for.
        ar_order: From 0 to 3. By default it is chosen by AIC.
        weighting: For an index that comes from the data set's stations. By default it is that of pollock.
        unit: One spatial unit; by default the first.
        first_year, last_year: The earliest and the latest year class to fit. By default there is no bound.
        leave_out: Year classes to leave out.
        zeros: "exclude" year classes with no recruits, or give a positive constant to use for them.

    Returns:
        An `EarlyForecast`, with `years`, `aic`, `phi`, `threshold_year` and `notes`. Its `forecasts()` gives each year
        class on the way its `year_class`, `median`, `low`, `high` and `chances`.

    Raises:
        YearclassError: The data cannot support the model. The message says why.

    Example:
        >>> from recruitment_core import fit_early_forecast, load_dataset
        >>> model = fit_early_forecast(load_dataset("example-pollock"), temperature="sst:Dec", linear=["wind:May"])
        >>> model.threshold_year, [one.year_class for one in model.forecasts()]
        (1989, [2006, 2007, 2008, 2009])
    """
    terms = choose_terms(dataset, larvae, predator, temperature, linear)
    selection = Selection(unit, first_year, last_year, tuple(sorted(set(leave_out))), zeros)
    return build(dataset, ForecastSettings(terms, threshold_year, ar_order, selection, weighting or Weighting()))


def build(dataset: Dataset, settings: ForecastSettings, progress: Progress = lambda _: None) -> EarlyForecast:
    """`fit_early_forecast`, from a settings object. `progress` hears the fraction done, and may raise to stop."""
    design = prepare(dataset, settings)
    candidates = list_candidates(design)
    found = search(candidates, design.response, progress)
    fit, orders = fit_orders(candidates, found.forms[found.chosen], design.response)
    smaller = {
        name: fit_form(form, fit.years, design.values, fit.response) for name, form in _reduced(fit.form).items()
    }
    reduced = {CHOSEN: fit} | {name: other for name, other in smaller.items() if other}
    checks = check(fit)

    notes = Notes([*design.notes, *candidates.notes, *collinearity_notes(design.sample)])
    notes.add(_cost_of_constants(design, fit), "replaced")
    if failed := found.failed + len(candidates.orders) - len(orders):
        notes.add(
            f"{wording.counted(failed, 'fit')} failed, because one term followed exactly from the others.", "left-out"
        )
    if not checks.passed:
        subject = "No model tried passes" if found.rejected is None and len(found.forms) > 1 else "The model fails"
        notes.add(f"{subject} the residual checks, so its intervals may be unreliable.", "overconfident")
    if len(fit.years) < max(SHORT_SERIES, 3 * fit.form.parameters):
        notes.add(f"{design.sample.size} are few for a model with {fit.form.parameters} parameters.", "weak-evidence")
    if fit.form.predator and (acting := int((fit.years > (fit.form.threshold_year or 0)).sum())) < SHORT_SERIES:
        notes.add(
            f"The predator term rests on only {acting} year classes, so one odd year can decide it.", "few-years-decide"
        )
    if len(found.forms) > 1:
        notes.add(
            "The intervals take the search's choice as right, so they are too narrow. The hindcast tests that.",
            "overconfident",
        )
    return EarlyForecast(design, found, fit, orders, reduced, checks, tuple(notes))


def _reduced(form: Form) -> dict[str, Form]:
    """The four smaller models of the paper's Table 1, where they differ from the model and each other."""
    plain = Form(form.larvae, order=form.order)
    forms = {
        "Larvae alone, with no carry-over": replace(plain, order=0),
        "Larvae alone": plain,
        "No environment": replace(form, linear=(), temperature=None),
        "No predator": replace(plain, linear=(*form.linear, *filter(None, [form.temperature]))),
    }
    names: dict[Form, str] = {}
    for name, other in forms.items():
        names.setdefault(other, name)
    return {name: other for other, name in reversed(names.items()) if other != form}


def _cost_of_constants(design: Design, fit: ThresholdFit) -> str:
    settings = design.settings
    without = replace(settings, zero_larvae=None, selection=replace(settings.selection, zeros="exclude"))
    with suppress(YearclassError):
        if without != settings and len(years := prepare(design.dataset, without).sample.years) < len(fit.years):
            rows = np.isin(fit.years, years)
            values = {code: column[rows] for code, column in fit.values.items()}
            if other := fit_form(fit.form, years, values, fit.response[rows]):
                before, after = (wording.decimal(one.effects[fit.form.larvae].estimate) for one in (other, fit))
                return f"Your constant for zeros moves the slope on log larvae from {before} to {after}."
    return ""

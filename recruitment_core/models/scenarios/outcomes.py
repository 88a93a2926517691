"""Recruitment under given spawners and predictors."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, SummarisedList, short, table_of
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Prediction
from recruitment_core.models.ricker.fit import RickerFit
from recruitment_core.models.shared.sample import RECENT_YEARS, Sample

_KEY = "Median recruits with 95% prediction limits. 'outside' marks an extrapolation from the years that were fitted."
_NONE_WAITING = "There are none: a forecast needs one series in time, with spawners after its last recruits."


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(Summarised):
    """`log_recruits` includes doubt about the model, about its parameters, and the scatter from year to year.

    Attributes:
        conditions: The spawners and each predictor, by code, in their own units.
        outside: The columns whose value lies outside the observed range.
        jointly_outside: Whether the combination is further from the average than any observed year's was.
    """

    conditions: dict[str, float]
    log_recruits: Prediction
    outside: tuple[str, ...]
    jointly_outside: bool
    _subject: str

    def summary(self) -> pd.DataFrame:
        """The median recruits as a `value` with 95% `low` and `high`, then each condition and if it is `outside`."""
        median, low, high = _recruits(self)
        rows = [
            {"quantity": code, "value": value, "outside": code in self.outside}
            for code, value in self.conditions.items()
        ]
        return table_of(
            [{"quantity": "recruits", "value": median, "low": low, "high": high, "outside": _is_unseen(self)}, *rows]
        )

    def _heading(self) -> list[str]:
        return [f"Scenario: {self._subject}", _KEY]


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Summarised):
    """A year class whose spawners are known. Predictors that it lacks were `assumed` to be at their recent means."""

    year_class: int
    outcome: Outcome
    assumed: tuple[str, ...]

    def summary(self) -> pd.DataFrame:
        """One row: the recruits' `median`, `low` and `high`, whether they are `outside`, and what was `assumed`."""
        return table_of([_row(self)])

    def _heading(self) -> list[str]:
        return [f"Ricker forecast: {self.outcome._subject}", _KEY]


def _subject(sample: Sample) -> str:
    return f"{short(sample.dataset.recruits.label)} of {sample.stock}"


def _recruits(outcome: Outcome) -> tuple[float, float, float]:
    band = outcome.log_recruits.band().exp()
    return band.centre.item(), band.low.item(), band.high.item()


def _is_unseen(outcome: Outcome) -> bool:
    return bool(outcome.outside) or outcome.jointly_outside


def _row(forecast: Forecast) -> dict[str, object]:
    median, low, high = _recruits(forecast.outcome)
    recruits = {"year_class": forecast.year_class, "median": median, "low": low, "high": high}
    return recruits | {"outside": _is_unseen(forecast.outcome), "assumed": ", ".join(forecast.assumed)}


def observed_conditions(sample: Sample) -> pd.DataFrame:
    """The spawners and predictors of the rows that were fitted."""
    codes = [str(sample.dataset.info.roles.spawners), *sample.predictors]
    return pd.DataFrame(np.column_stack([sample.spawners, sample.conditions]), columns=codes)


def recent_conditions(sample: Sample) -> tuple[dict[str, float], list[int]]:
    """The means of the latest five years that were fitted, and those years. Without years, the means of all rows."""
    recent = sample.years > sample.years.max() - RECENT_YEARS if len(sample.years) else np.ones(sample.n, dtype=bool)
    means = observed_conditions(sample)[recent].mean()
    return {str(code): float(mean) for code, mean in means.items()}, sorted(
        set(sample.years[recent[: len(sample.years)]].tolist())
    )


def predict_recruitment(fit: RickerFit, conditions: Mapping[str, float] | None = None) -> Outcome:
    """The recruitment that a Ricker fit predicts for one year class in a scenario.

    Args:
        fit: The `average`, the `best` or another `model` from `compare_ricker_models`.
        conditions: The spawners and predictors to set, by column code and in their own units. The rest stay at their
            means over the latest five years that were fitted, or over all rows where there are no years.

    Returns:
        An `Outcome`, with the `conditions` used, those `outside` the observed range, and `log_recruits`, a t
        distribution with `band()` and `chance_above(value)`. Its `summary()` gives the recruits in their own unit.

    Example:
        >>> from recruitment_core import compare_ricker_models, load_dataset, predict_recruitment
        >>> models = compare_ricker_models(load_dataset("michigan-alewife"), ["PRED", "SUMMER"])
        >>> outcome = predict_recruitment(models.average, {"spawners": 50, "PRED": 250})
        >>> outcome.summary()[["value", "low", "high"]].loc["recruits"].round(1).tolist()
        [2.5, 0.3, 18.1]
        >>> outcome.outside
        ('PRED',)
    """
    sample, observed = fit.sample, observed_conditions(fit.sample)
    chosen = recent_conditions(sample)[0]
    for code, value in (conditions or {}).items():
        if code not in chosen:
            raise YearclassError(f"The fit has no column {code!r}. " + wording.choices(code, chosen))
        chosen[code] = float(value)
    values = np.array(list(chosen.values()))
    if not (np.isfinite(values).all() and values[0] > 0):
        raise YearclassError("A scenario needs spawners above zero, and a number for each predictor. Correct it.")

    # Leverage: the distance from the average that allows for how the columns have moved together.
    scaled = (np.vstack([observed, values]) - observed.mean().to_numpy()) / observed.std().to_numpy()
    distances = ((scaled @ np.linalg.pinv(scaled[:-1].T @ scaled[:-1], hermitian=True)) * scaled).sum(axis=1)
    return Outcome(
        conditions=chosen,
        log_recruits=fit.predict(values[:1], values[np.newaxis, 1:]),
        outside=tuple(
            code for code, value in chosen.items() if not observed[code].min() <= value <= observed[code].max()
        ),
        jointly_outside=len(values) > 1 and bool(distances[-1] > distances[:-1].max() * (1 + 1e-9)),
        _subject=_subject(sample),
    )


def forecast_recruitment(fit: RickerFit) -> SummarisedList[Forecast]:
    """Forecast the year classes after the last with counted recruits, whose spawners are known.

    Args:
        fit: The `average`, the `best` or another `model` from `compare_ricker_models`.

    Returns:
        A list with a `Forecast` for each year class: its `year_class`, its `outcome` as from `predict_recruitment`, and
        the predictors that were `assumed` to be at their recent means. It is empty if no year class is waiting, or the
        fit is not of one series in time. Its `summary()` has a row for each.

    Example:
        >>> from recruitment_core import Dataset, compare_ricker_models, forecast_recruitment, load_dataset
        >>> alewife = load_dataset("michigan-alewife")
        >>> table = alewife.table.copy()
        >>> table.loc[table["year_class"] == 1998, ["recruits", "PRED"]] = None
        >>> models = compare_ricker_models(Dataset("waiting", alewife.info, table), ["PRED"])
        >>> [(one.year_class, one.assumed) for one in forecast_recruitment(models.average)]
        [(1998, ('PRED',))]
    """
    forecasts = _forecasts(fit)
    key = _KEY if forecasts else _NONE_WAITING
    return SummarisedList(forecasts, _row, [f"Ricker forecasts: {_subject(fit.sample)}", key])


def _forecasts(fit: RickerFit) -> list[Forecast]:
    sample = fit.sample
    if not sample.in_time:
        return []
    roles, rows = sample.dataset.info.roles, sample.record.rows
    last_counted = rows.loc[rows[roles.recruits].notna(), roles.year].max()
    waiting = rows[(rows[roles.year] > last_counted) & (rows[roles.spawners] > 0)].set_index(str(roles.year))
    forecasts = []
    for year, known in waiting[list(observed_conditions(sample))].iterrows():
        outcome = predict_recruitment(fit, {str(code): value for code, value in known.dropna().items()})
        forecasts.append(Forecast(int(str(year)), outcome, tuple(known.index[known.isna()])))
    return forecasts

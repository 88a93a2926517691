"""Forecasts for the year classes on the way, by wild bootstrap."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats, Whole
from recruitment_core.models.forecast import algebra
from recruitment_core.models.forecast.design import Design
from recruitment_core.models.forecast.fit import ThresholdFit
from recruitment_core.models.shared.year_classes import STRENGTHS, YearClassForecast

Uncertainty = Literal["full", "published"]

PATHS = 10_000
FURTHEST_YEARS = 50
_PROPOSALS = 400
_TAIL = 4


def waiting_years(design: Design, table: pd.DataFrame) -> list[int]:
    """The year classes with larvae and no recruits, after the last one fitted."""
    last = design.sample.years[-1]
    later = table.loc[last + 1 : last + FURTHEST_YEARS]
    waiting = later[design.settings.terms.larvae].notna() & later[design.dataset.info.roles.recruits].isna()
    return list(later.index[waiting].tolist())


def forecast_years(
    fit: ThresholdFit,
    limits: Floats,
    table: pd.DataFrame,
    years: Sequence[int],
    uncertainty: Uncertainty = "full",
    seed: int = 0,
) -> list[YearClassForecast]:
    """`table` has the terms by year. Each year has its own random numbers, so adding one moves no other.

    The predator's curve says nothing of a temperature outside those that shaped it, so such a one counts as unknown.
    """
    if not years:
        return []
    paths = _Paths(fit, max(years), uncertainty, seed)
    forecasts = []
    for year in years:
        known, carried = _known_values(fit, table, year)
        beyond = _beyond(fit, known)
        used = {code: value for code, value in known.items() if code not in beyond or code != fit.form.temperature}
        past = np.random.default_rng([seed, 1, abs(year)]).integers(len(fit.years), size=PATHS)
        logs = paths.at(year, {code: np.asarray(used.get(code, seen[past])) for code, seen in fit.values.items()})
        low, lower, median, upper, high = np.exp(np.quantile(logs, [0.025, 0.25, 0.5, 0.75, 0.975]).clip(-700, 700))
        shares = np.bincount(np.searchsorted(limits, logs), minlength=3) / PATHS
        forecast = YearClassForecast(
            year,
            float(median),
            float(low),
            float(high),
            middle=(float(lower), float(upper)),
            chances=dict(zip(STRENGTHS, shares.tolist(), strict=True)),
            lacking=tuple(code for code in fit.form.codes if code not in known),
            carried=carried,
            beyond=beyond,
        )
        forecasts.append(forecast)
    return forecasts


def _known_values(fit: ThresholdFit, table: pd.DataFrame, year: int) -> tuple[dict[str, float], dict[str, int]]:
    """A predator's biomass changes slowly, so its last value stands in, as in the paper. Weather has no such memory."""
    row = table.reindex([year]).iloc[0]
    known, carried = {code: float(row[code]) for code in fit.form.codes if pd.notna(row[code])}, {}
    if (predator := fit.form.predator) and predator not in known:
        earlier = table.loc[:year, predator].dropna()
        known[predator], carried[predator] = float(earlier.iloc[-1]), int(earlier.index[-1])
    return known, carried


def _beyond(fit: ThresholdFit, known: Mapping[str, float]) -> tuple[str, ...]:
    seen = dict(fit.values)
    if temperature := fit.form.temperature:
        seen[temperature] = seen[temperature][fit.years > (fit.form.threshold_year or 0)]
    return tuple(code for code, value in known.items() if not seen[code].min() <= value <= seen[code].max())


class _Paths:
    """Each path has its own parameters, and carries the AR state forward with sign-flipped innovations."""

    def __init__(self, fit: ThresholdFit, last_year: int, uncertainty: Uncertainty, seed: int) -> None:
        random, n, fixed = np.random.default_rng([seed, 0]), len(fit.years), fit.form.fixed
        self.fit, self.ahead = fit, np.arange(fit.years[-1] + 1, last_year + 1)
        partials, log_density = _proposals(fit, random, _PROPOSALS if uncertainty == "full" else 0)
        self.factor = algebra.correlation_factor(partials, np.concatenate([fit.years, self.ahead]))
        self.columns, past = fit.columns(fit.years, fit.values), self.factor[:, :n, :n]
        solution = algebra.solve(self.columns, fit.response, past, fixed)
        self.carry = np.linalg.solve(past.mT, self.factor[:, n:, :n].mT).mT  # past errors to expected future ones

        # The restricted likelihood is the posterior of the partial autocorrelations, under flat priors.
        log_weights = (
            np.linalg.slogdet(solution.covariance)[1] / 2
            - np.log(np.diagonal(past, axis1=1, axis2=2)).sum(axis=1)
            - (n - fixed) / 2 * np.log(solution.squares)
            - log_density
        )
        weights = np.exp(log_weights - log_weights.max())
        self.draws: Whole = random.choice(len(weights), PATHS, p=weights / weights.sum())
        self.coefficients, scale = solution.coefficients[self.draws], np.ones(PATHS)
        if uncertainty == "full":
            sigma = np.sqrt(solution.squares[self.draws] / random.chisquare(n - fixed, PATHS))
            roots, noise = np.linalg.cholesky(solution.covariance), random.normal(size=self.coefficients.shape)
            self.coefficients += sigma[:, np.newaxis] * np.einsum("pij,pj->pi", roots[self.draws], noise)
            scale = sigma / np.sqrt(np.mean(fit.innovations**2))
        flipped = np.concatenate([fit.innovations, -fit.innovations])
        self.innovations = np.column_stack([random.choice(flipped, PATHS) * scale for _ in self.ahead])

    def at(self, year: int, values: Mapping[str, Floats]) -> Floats:
        """Log recruits on each path."""
        step, n = year - int(self.ahead[0]), len(self.fit.years)
        carry = self.carry[:, step]
        terms = self.fit.columns(np.array(year), values) - (carry @ self.columns)[self.draws]
        fresh = (self.factor[self.draws, n + step, n:] * self.innovations).sum(axis=1)
        return np.asarray((terms * self.coefficients).sum(axis=1) + (carry @ self.fit.response)[self.draws] + fresh)


def _proposals(fit: ThresholdFit, random: np.random.Generator, count: int) -> tuple[Floats, Floats]:
    """Stationary partial autocorrelations from a wide t around the estimate, and their log density."""
    if not count or not fit.form.order:
        return fit.partials[np.newaxis], np.zeros(1)
    steps = random.standard_t(_TAIL, (count, fit.form.order))
    partials = fit.partials + 1.3 * np.sqrt((1.05 - fit.partials**2) / (len(fit.years) - fit.form.fixed)) * steps
    inside = (np.abs(partials) < 0.999).all(axis=1)
    return partials[inside], -(_TAIL + 1) / 2 * np.log1p(steps[inside] ** 2 / _TAIL).sum(axis=1)

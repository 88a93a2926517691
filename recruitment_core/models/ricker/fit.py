"""One fitted Ricker curve: a single model, or an average of several."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common.display import Summarised, named, table_of
from recruitment_core.common.intervals import Band, Estimate, Floats, Interval, Prediction, t_estimate
from recruitment_core.models.ricker import peak
from recruitment_core.models.shared.sample import Sample

KEY = "Least squares, with 95% limits. Effects are on log recruits, per SD. For a spawner target, use estimate_target."


def design_columns(spawners: Floats, standardised: Floats) -> Floats:
    """The regressors after the intercept. Spawners are negated so that their coefficient is beta."""
    return np.column_stack([-spawners, standardised])


@dataclass(frozen=True, eq=False, repr=False)
class RickerFit(Summarised):
    """log(R/S) = log alpha - beta S + sum of c X + e, with each predictor X standardised.

    So `log_alpha`, `r_max` and `msy` hold at the predictors' means. Recruits are medians: multiply by
    exp(sigma^2/2) for means. For a model average the errors are unconditional, and the residual variance and
    the degrees of freedom are weighted means.
    """

    predictors: tuple[str, ...]
    sigma: float
    degrees_of_freedom: float
    sample: Sample
    _coefficients: Floats
    _covariance: Floats

    def summary(self) -> pd.DataFrame:
        """The `estimate`, `se`, `low` and `high` of log_alpha, of beta, and of one SD of each predictor."""
        effects = [(code, self.effect(code, standardised=True)) for code in self.predictors]
        terms = [("log_alpha", self.log_alpha), ("beta", self.beta), *effects]
        return table_of({"term": term, **vars(estimate)} for term, estimate in terms)

    def _heading(self) -> list[str]:
        return [
            f"Ricker fit of {self.sample.title}, with {named(self.predictors, 'spawners alone')}",
            KEY,
        ]

    @property
    def log_alpha(self) -> Estimate:
        return self._estimate(0)

    @property
    def beta(self) -> Estimate:
        return self._estimate(1)

    def effect(self, predictor: str, *, standardised: bool = False) -> Estimate:
        """The change in log recruits for one of the predictor's own units, or for one standard deviation."""
        position = self._position(predictor)
        return self._estimate(2 + position, 1 if standardised else self.sample.standard_deviations[position])

    @property
    def s_max(self) -> Interval:
        """The spawners that give the most recruits."""
        return peak.spawners_at_peak(self.beta)

    @cached_property
    def r_max(self) -> Interval:
        """Median recruits at the peak."""
        return peak.recruits_at_peak(self.log_alpha.estimate, self.beta, self._covariance[:2, :2])

    @property
    def msy(self) -> peak.Msy | None:
        """Harvest reference points, where the data set has recruits and spawners in one currency."""
        if not self.sample.dataset.info.same_currency:
            return None
        return peak.maximum_sustainable_yield(self.log_alpha.estimate, self.beta.estimate)

    @cached_property
    def fitted(self) -> Band:
        """Median recruits in each year class used, with the 95% prediction band."""
        sample = self.sample
        return self._log_recruits(sample.spawners, sample.standardised, self.sigma).band().exp()

    @property
    def residuals(self) -> Floats:
        """Observed minus fitted log recruits."""
        return np.log(self.sample.recruits / self.fitted.centre)

    @property
    def r_squared(self) -> float:
        """The share of the variance of log recruits that the fit accounts for. It can be negative."""
        total = np.var(np.log(self.sample.recruits))
        return float(1 - np.mean(self.residuals**2) / total)

    def curve(self, spawners: Floats) -> Band:
        """Median recruits at positive stock sizes under mean conditions, with the 95% confidence band."""
        spawners = np.atleast_1d(np.asarray(spawners, dtype=float))
        return self._log_recruits(spawners, np.zeros((len(spawners), len(self.sample.predictors))), 0).band().exp()

    def predict(self, spawners: Floats, conditions: Floats) -> Prediction:
        """Log recruits of new year classes. `conditions` has a row for each, of all the predictors compared."""
        return self._log_recruits(spawners, self.sample.standardise(conditions), self.sigma)

    def log_productivity(self, conditions: Floats) -> Prediction:
        """Median log recruits per spawner in a very small stock, for each row of predictors."""
        return self._log_per_spawner(np.zeros(len(conditions)), self.sample.standardise(conditions), 0)

    def _position(self, predictor: str) -> int:
        if predictor not in self.sample.predictors:
            raise KeyError(f"{predictor!r} was not among the predictors compared: {self.sample.predictors}")
        return self.sample.predictors.index(predictor)

    def _estimate(self, term: int, divisor: float = 1) -> Estimate:
        se = np.sqrt(self._covariance[term, term])
        return t_estimate(self._coefficients[term] / divisor, se / divisor, self.degrees_of_freedom)

    def _log_recruits(self, spawners: Floats, standardised: Floats, scatter: float) -> Prediction:
        per_spawner = self._log_per_spawner(spawners, standardised, scatter)
        return Prediction(per_spawner.centre + np.log(spawners), per_spawner.scale, self.degrees_of_freedom)

    def _log_per_spawner(self, spawners: Floats, standardised: Floats, scatter: float) -> Prediction:
        design = np.column_stack([np.ones(len(spawners)), -spawners, standardised])
        variance = ((design @ self._covariance) * design).sum(axis=1) + scatter**2
        return Prediction(design @ self._coefficients, np.sqrt(variance), self.degrees_of_freedom)

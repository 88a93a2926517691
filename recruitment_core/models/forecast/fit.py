"""One threshold additive model: log R = b0 + b1 log(larvae) + linear terms + s(temperature) log(predator) [after]."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from recruitment_core.common.intervals import Band, Estimate, Floats, Prediction, Whole, t_estimate
from recruitment_core.models.forecast import algebra
from recruitment_core.models.forecast.spline import KNOTS, Spline

Values = Mapping[str, Floats]

INTERCEPT = "(intercept)"


@dataclass(frozen=True)
class Form:
    """The codes of a model's terms. The predator acts on year classes after `threshold_year`.

    Its effect is a curve in `temperature`, or a constant without one. `order` is that of the AR errors.
    """

    larvae: str
    linear: tuple[str, ...] = ()
    predator: str | None = None
    temperature: str | None = None
    threshold_year: int | None = None
    order: int = 0

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.larvae, *self.linear, self.predator, self.temperature)))

    @property
    def fixed(self) -> int:
        """The number of fixed effects."""
        return 2 + len(self.linear) + bool(self.predator) + bool(self.temperature)

    @property
    def parameters(self) -> int:
        """As AIC counts them: the fixed effects, the smoothing variance, sigma and the order."""
        return self.fixed + bool(self.temperature) + 1 + self.order

    def columns(self, years: Whole, values: Values, spline: Spline | None) -> Floats:
        """The terms along a last axis, the random ones last."""
        plain: list[Floats] = [np.ones(()), np.log(values[self.larvae]), *(values[code] for code in self.linear)]
        pressure = np.log(values[self.predator]) * (years > (self.threshold_year or 0)) if self.predator else None
        if pressure is not None and spline and self.temperature:
            plain += list(np.moveaxis(spline.columns(values[self.temperature]), -1, 0) * pressure)
        elif pressure is not None:
            plain.append(pressure)
        return np.stack(np.broadcast_arrays(*plain), axis=-1)


@dataclass(frozen=True, eq=False)
class ThresholdFit:
    """A model fitted by maximum likelihood, on the scale of log recruits."""

    form: Form
    years: Whole
    values: Values
    response: Floats
    spline: Spline | None
    log_likelihood: float
    ratio: float
    partials: Floats

    @property
    def aic(self) -> float:
        return 2 * self.form.parameters - 2 * self.log_likelihood

    @property
    def phi(self) -> list[float]:
        return list(algebra.autoregression(self.partials[np.newaxis], 0)[0][0].tolist())

    def columns(self, years: Whole, values: Values) -> Floats:
        """As `algebra.solve` wants them."""
        columns = self.form.columns(years, values, self.spline)
        columns[..., self.form.fixed :] *= math.sqrt(self.ratio)
        return columns

    @cached_property
    def factor(self) -> Floats:
        return algebra.correlation_factor(self.partials[np.newaxis], self.years)

    @cached_property
    def solution(self) -> algebra.Solution:
        return algebra.solve(self.columns(self.years, self.values), self.response, self.factor, self.form.fixed)

    @property
    def innovations(self) -> Floats:
        """The residuals with their autocorrelation taken out."""
        return np.asarray(self.solution.innovations[0])

    @property
    def mean(self) -> Floats:
        """What the terms give, without the AR state."""
        return np.asarray(self.columns(self.years, self.values) @ self.solution.coefficients[0])

    @property
    def fitted(self) -> Floats:
        """The mean, moved by the misses of the years before."""
        return np.asarray(self.response - self.innovations * np.diag(self.factor[0]))

    @property
    def smooth_edf(self) -> float:
        """The effective degrees of freedom of the curve: 2 when it is straight."""
        return KNOTS - float(np.diag(self.solution.covariance[0])[-2:].sum()) if self.spline else 0.0

    @property
    def edf(self) -> float:
        return self.form.fixed + max(self.smooth_edf - 2, 0) + self.form.order

    @property
    def adjusted_r_squared(self) -> float:
        misses = self.response - self.fitted
        return float(1 - misses @ misses / (len(misses) - self.edf) / self.response.var(ddof=1))

    @property
    def effects(self) -> dict[str, Estimate]:
        """The intercept, the slope on log larvae, each linear term, and the predator if its effect is constant."""
        form = self.form
        codes = [INTERCEPT, form.larvae, *form.linear, *([form.predator] if form.predator and not self.spline else [])]
        errors = np.sqrt(np.diag(self._covariance))
        return {
            code: t_estimate(self.solution.coefficients[0, i], errors[i], self._freedom) for i, code in enumerate(codes)
        }

    def predator_effect(self, temperatures: Floats) -> Band:
        """The slope of log recruits on log predators at each temperature."""
        assert self.spline is not None
        columns = self.spline.columns(temperatures) * np.sqrt([1, 1, self.ratio, self.ratio])
        centre = columns @ self.solution.coefficients[0, -KNOTS:]
        variance = ((columns @ self._covariance[-KNOTS:, -KNOTS:]) * columns).sum(axis=1)
        return Prediction(centre, np.sqrt(variance), self._freedom).band()

    @property
    def _freedom(self) -> int:
        return len(self.years) - self.form.fixed

    @property
    def _covariance(self) -> Floats:
        return np.asarray(self.solution.covariance[0] * self.solution.squares[0] / self._freedom)


def fit_form(form: Form, years: Whole, values: Values, response: Floats) -> ThresholdFit | None:
    """None if it cannot be fitted, as when one term follows exactly from the others."""
    if form.temperature and len(set(values[form.temperature].tolist())) < KNOTS:
        return None
    spline = Spline(values[form.temperature]) if form.temperature else None
    bank = np.vstack([form.columns(years, values, spline).T, response])
    plain = [*range(1, 2 + len(form.linear)), -1]
    bank[plain] -= bank[plain].mean(axis=1, keepdims=True)  # which keeps the sums of products accurate
    best = algebra.maximise(bank, np.arange(len(bank))[np.newaxis], form.fixed, years, form.order)
    if not math.isfinite(deviance := float(best.deviance[0])):
        return None
    used = {code: values[code] for code in form.codes}
    return ThresholdFit(form, years, used, response, spline, -deviance / 2, float(best.ratio[0]), best.partials[0])

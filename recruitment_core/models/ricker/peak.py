"""The peak of a Ricker curve and its harvest reference points."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import wrightomega

from recruitment_core.common.intervals import Estimate, Floats, Interval
from recruitment_core.models.shared.minimum import least_value

_ANGLES = np.linspace(-0.1, 2 * np.pi + 0.1, 721)


@dataclass(frozen=True)
class Msy:
    """The harvest rate and the spawners that give the maximum sustainable yield."""

    harvest_rate: float
    spawners: float


def spawners_at_peak(beta: Estimate) -> Interval:
    """S_max = 1/beta, with beta's interval inverted. A beta that is not positive has no peak."""

    def inverse(value: float) -> float | None:
        return 1 / value if value > 0 else None

    return Interval(inverse(beta.estimate), inverse(beta.high), inverse(beta.low))


def recruits_at_peak(log_alpha: float, beta: Estimate, covariance: Floats) -> Interval:
    """Median R_max = alpha/(beta e), with its profile-likelihood interval.

    The limits are the extremes of R_max on the ellipse of (log alpha, beta) whose shadow on the beta axis is
    beta's interval. So R_max is unbounded exactly when S_max is. `covariance` is of (log alpha, beta).
    """
    if beta.estimate <= 0:
        return Interval(None, None, None)
    critical = (beta.high - beta.estimate) / beta.se
    along = covariance[0, 1] / beta.se
    across = math.sqrt(max(covariance[0, 0] - along**2, 0))

    def log_peak(angle: Floats) -> Floats:
        betas = beta.estimate + critical * beta.se * np.cos(angle)
        log_alphas = log_alpha + critical * (along * np.cos(angle) + across * np.sin(angle))
        return np.where(betas > 0, log_alphas - np.log(np.maximum(betas, 1e-300)) - 1, np.inf)

    return Interval(
        estimate=_exp(log_alpha - math.log(beta.estimate) - 1),
        low=_exp(least_value(log_peak, _ANGLES)),
        high=_exp(-least_value(lambda angle: -log_peak(angle), _ANGLES)) if beta.low > 0 else None,
    )


def maximum_sustainable_yield(log_alpha: float, beta: float) -> Msy | None:
    """U_MSY = 1 - W(exp(1 - log alpha)) and S_MSY = U_MSY/beta, for a stock with a surplus and a peak."""
    if log_alpha <= 0 or beta <= 0:
        return None
    rate = 1 - float(wrightomega(1 - log_alpha))
    return Msy(harvest_rate=rate, spawners=rate / beta)


def _exp(value: float) -> float | None:
    return math.exp(value) if value < 700 else None

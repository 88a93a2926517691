"""How well a curve fits the recruits, whatever its height, its scatter and its runs of good years."""

from itertools import product

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.limit.series import Series

RHOS = (0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.98)
OTHER_WHITE = (0, 0.4)
"""The part of the scatter, beyond the survey's, that does not come in runs."""

_MOST_FROM_SURVEY = 0.8


class Likelihood:
    """Of log recruits that are a curve's, plus a level, plus AR(1) and white errors.

    The level and the log of the errors' scale have flat priors, and are integrated out in closed form.
    """

    def __init__(self, series: Series, log_spawners: Floats) -> None:
        fitted = series.fitted
        self._logs = series.logs(series.recruits, fitted)
        variances = series.recruit_variances[fitted]
        share = _surveys_share(self._logs, log_spawners, float(variances.mean()))
        survey = share * variances / variances.mean()
        self._in_time = len(series.years) > 0
        rhos, whites = np.array(list(product(RHOS, OTHER_WHITE)) if self._in_time else [(0, 1)]).T
        lasting, white = (1 - share) * (1 - whites), survey[:, None] + (1 - share) * whites
        self._sds = np.sqrt(white)
        if self._in_time:
            self._carried = rhos ** np.diff(series.years[fitted], append=series.years[fitted][-1])[:, None]
            self._gains, self._sds = _kalman_gains(self._carried, lasting, white)
        self._ones = self._whitened(np.ones((1, len(survey))))[..., 0]
        self._level_precisions = (self._ones**2).sum(axis=0)[:, None]
        self._penalties = 2 * np.log(self._sds).sum(axis=0)[:, None] + np.log(self._level_precisions)

    def __call__(self, log_curves: Floats) -> tuple[Floats, Floats]:
        """For a row of log recruits from each curve: its log-likelihood, less a constant, and its mean level."""
        left = self._logs - log_curves
        means = left.mean(axis=1)
        whitened = self._whitened(left - means[:, None])
        levels = np.einsum("te,tec->ec", self._ones, whitened) / self._level_precisions
        squares = np.einsum("tec,tec->ec", whitened, whitened) - self._level_precisions * levels**2
        scores = -(self._penalties + (len(self._logs) - 1) * np.log(squares.clip(min=1e-12))) / 2
        total = np.logaddexp.reduce(scores, axis=0)
        return total, means + (np.exp(scores - total) * levels).sum(axis=0)

    def _whitened(self, rows: Floats) -> Floats:
        """What earlier years did not foretell, over its SD: by year (t), kind of error (e) and curve (c)."""
        surprises = np.repeat(rows.T[:, None], self._sds.shape[1], axis=1)
        if self._in_time:
            expected = np.zeros(surprises.shape[1:])
            for surprise, gain, carried in zip(
                surprises, self._gains[..., None], self._carried[..., None], strict=True
            ):
                surprise -= expected
                expected = carried * (expected + gain * surprise)
        return np.asarray(surprises / self._sds[..., None])


def _kalman_gains(carried: Floats, lasting: Floats, white: Floats) -> tuple[Floats, Floats]:
    """By year, with the SDs of the surprises. `carried` is the part of the AR(1) error left at the next year class."""
    doubt, doubts = lasting, []
    for kept, noise in zip(carried**2, white, strict=True):
        doubts.append(doubt)
        doubt = kept * doubt * noise / (doubt + noise) + (1 - kept) * lasting
    return doubts / (doubts + white), np.sqrt(doubts + white)


def _surveys_share(log_recruits: Floats, log_spawners: Floats, variance: float) -> float:
    """Of the scatter about a straight line in logs, which stands in for every curve so that all share their errors."""
    design = np.column_stack([np.ones(len(log_spawners)), log_spawners - log_spawners.mean()])
    residuals = log_recruits - design @ np.linalg.lstsq(design, log_recruits)[0]
    return variance / max(float(residuals.var(ddof=2)), variance / _MOST_FROM_SURVEY)

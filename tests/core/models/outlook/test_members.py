"""The members' algebra, against plain conditioning of a normal distribution and against statsmodels."""

import numpy as np
import pytest
from statsmodels.tsa.arima_process import arma_acf
from statsmodels.tsa.statespace.structural import UnobservedComponents

from recruitment_core.models.outlook.members import CURVES, DRIFTS, GROWTHS, RUNS, Known, fit_members

YEARS = np.array([0, 1, 2, 3, 5, 6, 7, 8, 11, 12, 13, 14, 17])
RANDOM = np.random.default_rng(5)
LOGS, NOTHING = RANDOM.normal(3, 1, 12), np.empty((13, 0))
SPAWNERS, CONDITIONS = RANDOM.normal(0, 0.5, (13, 2)), RANDOM.normal(size=(13, 2))


def test_a_member_forecasts_as_a_kalman_filter_does_across_gaps():
    members = fit_members(Known(YEARS, LOGS, None, NOTHING, NOTHING))
    observed = np.full(15, np.nan)
    observed[YEARS[:-1]] = LOGS
    model = UnobservedComponents(observed, level=True, stochastic_level=True, autoregressive=1)
    model.ssm.initialize_known(np.array([LOGS.mean(), 0]), np.diag([100.0, 1]))
    model.initialize_default = lambda *_: None
    expected = model.filter([0.03, 1 - 0.55**2, 0.55]).forecast(3)[-1]
    assert members.centre[0, RUNS.index((0.55, 0, 0)), DRIFTS.index(0.03)].item() == pytest.approx(expected, abs=1e-9)


def test_a_member_with_spawners_and_predictors_matches_refitting_for_each_past_year():
    members = fit_members(Known(YEARS, LOGS, SPAWNERS, CONDITIONS, NOTHING))
    place = 2, RUNS.index((0.7, 0, 1)), DRIFTS.index(0.2), CURVES.index((1, 1.5)), GROWTHS.index(0.6)

    logs, growth = SPAWNERS.T
    curve = logs - 1.5 * np.exp(logs) / np.exp(logs[:-1]).mean() + 0.6 * growth
    rest = LOGS - curve[:-1]
    scaled = (CONDITIONS - CONDITIONS[:-1].mean(axis=0)) / CONDITIONS[:-1].std(axis=0)
    slope = logs - logs[:-1].mean()
    covariance = arma_acf([1, -1.4, 0.49], [1], 18)[np.abs(np.subtract.outer(YEARS, YEARS))]
    covariance += 100 + 0.2 * np.minimum.outer(YEARS, YEARS) + 0.03 * np.outer(slope, slope) + 0.16 * scaled @ scaled.T

    def forecast(row, lead):
        known = max((YEARS[row] - lead >= YEARS).sum(), 1)
        gains = np.linalg.solve(covariance[:known, :known], covariance[:known, row])
        return rest.mean() + gains @ (rest[:known] - rest.mean()), covariance[row, row] - gains @ covariance[
            :known, row
        ]

    weights = 0.95 ** np.arange(10, -1, -1)
    (near, near_spread), (far, far_spread) = (
        np.array([forecast(row, lead) for row in range(1, 12)]).T for lead in (1, 3)
    )
    centre, spread = forecast(12, 3)
    variance = spread * (weights @ ((rest[1:] - near) ** 2 / near_spread) + 0.09) / (weights.sum() - 1)
    squares = weights @ ((rest[1:] - far) ** 2 / far_spread) + 0.09
    fit = -weights @ np.log(far_spread) / 2 - (weights.sum() + 1) / 2 * np.log(squares)
    ours = members.centre[place], members.variance[place], members.fit[place]
    assert ours == pytest.approx((centre + curve[-1], variance, fit), rel=1e-9)

"""How a predictor returns to its long-term mean."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.structural import UnobservedComponents

from recruitment_core.models.projection import conditions
from recruitment_core.models.projection.conditions import expected_course
from simulate_stock import runs


@pytest.mark.parametrize(("pace", "scatter"), [(0.55, 0.3), (0.9, 0.6), (0.95, 0)])
def test_at_one_pace_it_is_statsmodels_kalman_smoother(monkeypatch, pace, scatter):
    monkeypatch.setattr(conditions, "_CELLS", [(pace, scatter)])
    monkeypatch.setattr(conditions, "_course", conditions._course.__wrapped__)
    values = np.append(50 + 4 * runs(np.random.default_rng(1), pace, 30), [np.nan] * 8)
    values[11] = np.nan
    model = UnobservedComponents(values, level="deterministic constant", autoregressive=1, use_exact_diffuse=True)
    fitted = model.smooth([scatter, (1 - scatter) * (1 - pace**2), pace])
    course, unknown = expected_course(values), np.isnan(values)
    assert course.expected[unknown] == pytest.approx(fitted.smoothed_state.sum(axis=0)[unknown], rel=1e-5)
    ratios = (course.factor**2).sum(axis=1)[unknown] / (fitted.smoothed_state_cov.sum(axis=(0, 1))[unknown] + scatter)
    assert ratios == pytest.approx(ratios[0], rel=1e-4)  # its variance is estimated, where statsmodels' is given


def test_its_ranges_hold_on_years_not_seen_and_a_trend_is_not_undone():
    held = []
    for series in runs(np.random.default_rng(0), 0.6, 200, 40):
        course = expected_course(np.append(series[:30], [np.nan] * 10))
        held.append(abs(series[-1] - course.expected[-1]) < 1.96 * np.linalg.norm(course.factor[-1]))
    assert np.mean(held) == pytest.approx(0.95, abs=0.04)
    rising = np.arange(30.0) + np.random.default_rng(0).normal(size=30)
    assert expected_course(np.append(rising, [np.nan] * 10)).expected[-1] > 25

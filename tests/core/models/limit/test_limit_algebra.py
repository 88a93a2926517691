"""The limit's parts, each against a slower and plainer calculation."""

from itertools import product

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from recruitment_core.models.limit import likelihood, smoothing
from recruitment_core.models.limit.curves import BEVERTON_HOLT, HOCKEY_STICK, RICKER
from recruitment_core.models.limit.series import Series
from recruitment_core.models.limit.weighing import weigh

YEARS = np.array([0, 1, 2, 3, 6, 7, 8, 9, 10, 14, 15, 16])


@pytest.fixture
def series():
    random = np.random.default_rng(0)
    spawners = np.exp(random.normal(0, 0.6, len(YEARS)).cumsum())
    recruits = spawners / (1 + spawners) * random.lognormal(0, 0.6, len(YEARS))
    return Series(YEARS, spawners, recruits, *random.uniform(0.02, 0.1, (2, len(YEARS))))


def test_limits_match_their_closed_forms():
    bend, far = np.array(100.0), np.array(1e12)
    assert RICKER.limit(bend, far) == pytest.approx(23.1961, rel=1e-5)
    assert BEVERTON_HOLT.limit(bend, far) == pytest.approx(100)
    assert BEVERTON_HOLT.limit(bend, bend) == pytest.approx(100 / 3)
    assert HOCKEY_STICK.limit(bend, far) == 50
    assert HOCKEY_STICK.limit(bend, np.array(60.0)) == 30


@pytest.mark.parametrize("shape", [RICKER, BEVERTON_HOLT, HOCKEY_STICK], ids=lambda shape: shape.name)
@pytest.mark.parametrize("top", [20, 100, 700])
def test_a_limit_gives_half_the_best_within_the_record(shape, top):
    sizes = np.linspace(0, top, 100_001)[1:]
    recruits, limit = np.exp(shape.log_recruits(sizes, 100)), shape.limit(100, top)
    assert limit == pytest.approx(sizes[np.argmax(recruits >= recruits.max() / 2)], rel=1e-3)
    assert shape.share(limit, 100, top) == pytest.approx(0.5)


def test_the_likelihood_matches_quadrature_over_the_level_and_the_scale(series):
    s, r = np.log(series.spawners), np.log(series.recruits)
    curves = np.array([0 * s, s, s - np.log1p(series.spawners)])
    survey = series.recruit_variances / np.var(r - np.polyval(np.polyfit(s, r, 1), s), ddof=2)
    levels, scales = np.linspace(-40, 40, 2001), np.geomspace(0.05, 30, 80)[:, None]
    dense = np.zeros((3, len(levels)))
    for rho, white in product(likelihood.RHOS, likelihood.OTHER_WHITE):
        runs = (1 - white) * rho ** np.abs(YEARS[:, None] - YEARS) + white * np.eye(len(s))
        covariance = (1 - survey.mean()) * runs + np.diag(survey)
        misses = (r - curves)[:, None] - levels[:, None]
        squares = (misses @ np.linalg.inv(covariance) * misses).sum(axis=-1)[:, None]
        dense += (np.exp(-squares / scales**2 / 2) / scales ** len(s)).sum(axis=1) / np.linalg.det(covariance) ** 0.5
    scores, heights = likelihood.Likelihood(series, s)(curves)
    assert softmax(scores) == pytest.approx(dense.sum(axis=1) / dense.sum(), rel=1e-5)
    assert heights == pytest.approx(dense @ levels / dense.sum(axis=1), abs=1e-5)


def test_the_smoother_matches_dense_conditioning(series):
    seen, noise = np.log(series.spawners), np.diag(series.spawner_variances)
    apart, last = np.abs(YEARS[:, None] - YEARS), (YEARS >= 14) / 3
    kinds = [rho**apart for rho in (0, 0.5, 0.8, 0.95)] + [(1 + apart / n) * np.exp(-apart / n) for n in (2, 4, 8, 16)]
    histories, scores, means, variances = smoothing._histories(series, 2), [], [], []
    for kind, sd in product(kinds, smoothing._DRIFT_SDS):
        total = sd**2 * kind + 1e6 + noise  # a vague level
        inverse, log_determinant = np.linalg.inv(total), np.linalg.slogdet(total)[1]
        for history in histories:
            prior, left = 1 / 60 if history.any() else 1 / 3, seen - history
            scores.append(np.log(prior) - (log_determinant + left @ inverse @ left) / 2)
            means.append(seen - noise @ inverse @ left)
            variances.append(last @ (noise - noise @ inverse @ noise) @ last)
    weights, true = softmax(scores), smoothing.smooth(series, 2)
    assert true.logs == pytest.approx(weights @ means, abs=1e-4)
    assert true.recent_sd**2 == pytest.approx(weights @ (variances + (means @ last - true.recent) ** 2), rel=1e-3)


def test_a_year_class_enters_the_history_only_when_old_enough():
    years, ones = np.arange(20), np.ones(20)
    histories = smoothing._histories(Series(years, ones, np.where(years == 8, 50.0, 1), ones, ones), 3)
    assert np.flatnonzero(np.abs(histories).max(axis=0) > 1e-9)[0] == 11


def test_the_shapes_weights_match_one_fine_grid(series):
    true = smoothing.smooth(series, 1)
    fit, normal = likelihood.Likelihood(series, true.logs), np.linspace(-6, 6, 2001)
    halves, prior = 0.2 * np.exp(true.top + normal)[:, None], softmax(-(normal**2) / 2)
    families = weigh(series, true)
    curves = [one.shape.log_recruits(np.exp(true.logs), halves / one.shape.half_point) for one in families]
    fine = softmax([logsumexp(fit(own)[0], b=prior) for own in curves])
    assert [one.weights.sum() for one in families] == pytest.approx(fine, abs=1e-3)

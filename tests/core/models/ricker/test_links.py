"""Links with rho integrated out. benchmarks/calibration.py runs the simulations at length."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import softmax

from recruitment_core import compare_ricker_models
from recruitment_core.models.ricker.links import estimate_links
from recruitment_core.models.shared.runs import fit_with_runs
from simulate_stock import as_dataset, linked_stock
from support import dataset_of, simulated_table, units_table


def test_the_fit_with_runs_matches_nlme(alewife):
    """gls with corCAR1(form = ~year_class) gives a correlation of 0.4599; these are its estimates at 0.46."""
    sample = compare_ricker_models(alewife, ["PRED", "SUMMER"]).sample
    columns, response = (
        np.column_stack([sample.spawners, sample.standardised]),
        np.log(sample.recruits / sample.spawners),
    )
    fits = fit_with_runs(sample, columns, response, np.array([0.45, 0.46, 0.47]))
    estimates, errors = fits.coefficients()
    assert fits.weights.argmax() == 1
    assert [*estimates[1, 2:], *errors[1, 2:]] == pytest.approx(
        [-0.686113555550, 0.268703512761, 0.25595800862, 0.13914647599], rel=1e-9
    )


def test_alewife_predation_has_the_reference_values(alewife):
    link = estimate_links(compare_ricker_models(alewife))["PRED"]
    assert [round(value, 2) for value in (link.estimate, link.low, link.high)] == [-0.66, -1.23, 0.20]
    assert (round(link.probability, 3), link.grade) == (0.956, "probable")


def test_units_that_share_their_years_match_dense_generalised_least_squares():
    table = units_table([0.01] * 3, years=12, shared=0.6, predictor=True)
    link = estimate_links(compare_ricker_models(dataset_of(table)))["x0"]
    x = np.column_stack([np.ones(36), table["spawners"], stats.zscore(table["x0"], ddof=1)])
    y, apart = np.log(table["recruits"] / table["spawners"]).to_numpy(), np.abs(np.subtract.outer(range(12), range(12)))
    parts, scores = [], []
    for rho in np.linspace(-0.5, 0.99, 75):
        for share in np.linspace(0.05, 0.95, 7):
            inverse = np.linalg.inv(np.kron(share + (1 - share) * np.eye(3), rho**apart))
            unscaled = np.linalg.inv(x.T @ inverse @ x)
            slopes = unscaled @ x.T @ inverse @ y
            rss = (y - x @ slopes) @ inverse @ (y - x @ slopes)
            scores.append((np.linalg.slogdet(inverse)[1] + np.linalg.slogdet(unscaled)[1] - 33 * np.log(rss)) / 2)
            parts.append((slopes[2], np.sqrt(unscaled[2, 2] * rss / 33)))
    under = [
        softmax(scores) @ stats.t(33, *np.transpose(parts)).cdf(x) for x in (link.low, link.estimate, link.high, 0)
    ]
    assert under == pytest.approx([0.025, 0.5, 0.975, 1 - link.probability], abs=1e-8)


def test_rows_without_years_get_the_plain_t_interval():
    models = compare_ricker_models(dataset_of(simulated_table(predictors=1).drop(columns="year")))
    link, plain = estimate_links(models)["x0"], models.model(["x0"]).effect("x0", standardised=True)
    assert (link.estimate, link.low, link.high) == pytest.approx((plain.estimate, plain.low, plain.high), rel=1e-8)


def test_a_trending_effect_is_held_more_often_than_by_least_squares():
    held = np.zeros(2)
    for seed in range(40):
        models = compare_ricker_models(as_dataset(linked_stock(seed, effect=-0.5, rho=0.6, trend=True)))
        both = estimate_links(models)["x0"], models.average.effect("x0", standardised=True)
        held += [effect.low < -0.5 < effect.high for effect in both]
    assert held[0] >= 36
    assert held[1] <= 32


def test_slowly_drifting_noise_is_seldom_called_a_clear_link():
    stocks = (as_dataset(linked_stock(seed, effect=0, rho=0.8, predictors=4)) for seed in range(40))
    grades = ([link.grade for link in estimate_links(compare_ricker_models(stock)).values()] for stock in stocks)
    assert sum("clear" in own for own in grades) <= 7  # what four exact 5% tests would give

"""Curve shapes and residuals. The expected numbers are from R 4.2: nls, lm, shapiro.test, Box.test and acf."""

import numpy as np
import pytest

from recruitment_core import check_residuals, compare_curve_shapes, compare_ricker_models
from recruitment_core.models.ricker.shapes import peakless_rivals
from support import dataset_of, simulated_table

SHAPES = ["Beverton-Holt", "Shepherd", "Constant recruitment", "Ricker"]


@pytest.mark.parametrize(
    ("predictors", "log_likelihoods"),
    [
        ([], [-45.82587031907, -45.59629311400, -55.43655955785, -45.72034927180]),
        (["PRED", "SUMMER"], [-39.46975480766, -38.77224071158, -42.11733043777, -38.54523673219]),
    ],
)
def test_shapes_match_r_nls(alewife, predictors, log_likelihoods):
    models = compare_ricker_models(alewife)
    shapes = compare_curve_shapes(models, predictors).set_index("shape")
    np.testing.assert_allclose(shapes.loc[SHAPES, "log_likelihood"], log_likelihoods, rtol=1e-9)
    assert list(shapes.loc[SHAPES, "parameters"] - len(predictors)) == [3, 4, 2, 3]
    assert shapes.loc["Ricker", "score"] == pytest.approx(models.table.loc[models.rank(predictors), "score"])


def test_a_peak_in_recruits_that_ignore_spawners_is_doubted():
    table = simulated_table(30, 0).assign(recruits=np.random.default_rng(1).lognormal(3, 0.5, 30))
    models = compare_ricker_models(dataset_of(table))
    assert models.s_max.high is not None
    assert "Constant recruitment" in peakless_rivals(models)
    assert peakless_rivals(compare_ricker_models(dataset_of(simulated_table(40, beta=0.02)))) == []


def test_a_shape_too_large_for_the_years_is_left_out():
    assert "Shepherd" not in set(
        compare_curve_shapes(compare_ricker_models(dataset_of(simulated_table(5, 0))))["shape"]
    )


def test_residual_checks_match_r(alewife):
    checks = check_residuals(compare_ricker_models(alewife))
    assert checks.p_values["normality"] == pytest.approx(0.02777895977338, rel=1e-7)
    assert checks.p_values["even_spread"] == pytest.approx(0.2965888696571, rel=1e-9)
    assert checks.points["cooks_distance"].max() == pytest.approx(0.4435823782588, rel=1e-9)
    assert checks.points["standardised"].min() == pytest.approx(-2.385260039617, rel=1e-9)


def test_autocorrelation_without_gaps_matches_r(alewife):
    checks = check_residuals(compare_ricker_models(alewife, last_year=1994), ["PRED"])
    assert checks.p_values["independence"] == pytest.approx(0.2044449319702, rel=1e-9)
    np.testing.assert_allclose(
        checks.autocorrelation["correlation"][:3], [0.3499081694631, -0.2210164725809, -0.1951328147258], rtol=1e-9
    )


def test_autocorrelation_never_closes_a_gap():
    table = simulated_table(15, 0).assign(year=range(1980, 2010, 2))
    checks = check_residuals(compare_ricker_models(dataset_of(table)))
    residuals = checks.points["residual"].to_numpy()
    assert list(checks.autocorrelation["lag"]) == [2, 4]
    assert checks.autocorrelation["correlation"][0] == pytest.approx(
        residuals[1:] @ residuals[:-1] / (residuals @ residuals)
    )


def test_rows_without_years_have_no_autocorrelation():
    checks = check_residuals(compare_ricker_models(dataset_of(simulated_table().drop(columns="year"))))
    assert checks.autocorrelation.empty
    assert set(checks.p_values) == {"normality", "even_spread"}

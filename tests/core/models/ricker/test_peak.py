import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from recruitment_core import Interval, compare_ricker_models
from recruitment_core.models.ricker.peak import maximum_sustainable_yield
from support import dataset_of, noted, simulated_table


def test_s_max_inverts_the_t_interval_of_statsmodels(alewife):
    table = alewife.table
    peer = sm.OLS(np.log(table["recruits"] / table["spawners"]), sm.add_constant(table[["spawners", "PRED"]])).fit()
    low, high = -1 / peer.conf_int().loc["spawners"]
    s_max = compare_ricker_models(alewife).model(["PRED"]).s_max
    assert (s_max.estimate, s_max.low, s_max.high) == pytest.approx((-1 / peer.params["spawners"], low, high), rel=1e-9)


@pytest.mark.parametrize("predictors", [["PRED", "SUMMER"], []])
def test_r_max_limits_are_where_a_refit_fails_the_f_test(alewife, predictors):
    """Fix R_max at each limit and refit everything else: the loss of fit must be exactly the critical one."""
    table = alewife.table
    spawners, y = table["spawners"].to_numpy(), np.log(table["recruits"] / table["spawners"]).to_numpy()
    centred = (table[predictors] - table[predictors].mean()).to_numpy()
    free = sm.OLS(y, np.column_stack([np.ones(34), spawners, centred])).fit()

    def least_rss(r_max):
        def rss(log_beta):
            rest = y - (np.log(r_max) + log_beta + 1) + np.exp(log_beta) * spawners
            return np.sum((rest - centred @ np.linalg.lstsq(centred, rest)[0]) ** 2)

        return optimize.minimize_scalar(rss, bounds=(-9, -3), method="bounded", options={"xatol": 1e-10}).fun

    r_max = compare_ricker_models(alewife).model(predictors).r_max
    assert least_rss(r_max.estimate) == pytest.approx(free.ssr, rel=1e-10)
    assert (r_max.high is None) == (free.conf_int()[1, 1] > 0)
    for limit in filter(None, (r_max.low, r_max.high)):
        assert (least_rss(limit) - free.ssr) / free.scale == pytest.approx(
            stats.f.ppf(0.95, 1, free.df_resid), rel=1e-8
        )


def test_an_uncertain_beta_gives_only_a_lower_limit(alewife):
    models = compare_ricker_models(alewife, [])
    assert models.s_max.high is None
    assert "134 kt" in noted(models, "method")
    assert "322" in noted(models, "extrapolation")


def test_recruits_per_spawner_that_rise_with_stock_have_no_peak():
    models = compare_ricker_models(dataset_of(simulated_table(beta=-0.01)))
    assert models.table["beta"].iloc[0] == pytest.approx(-0.01, abs=0.003)
    assert models.s_max == models.r_max == Interval(None, None, None)
    assert noted(models, "method")


def test_averaged_intervals_cover_the_truth_about_as_often_as_they_claim():
    covered = []
    for seed in range(60):  # benchmarks/calibration.py has 400
        table = simulated_table(25, 3, seed=seed, effect=0.2, sigma=0.6)
        models = compare_ricker_models(dataset_of(table))
        r_max = np.exp(1 + 0.2 * table["x0"].mean()) / (0.01 * np.e)
        covered.append([models.s_max.low < 100 < models.s_max.high, models.r_max.low < r_max < models.r_max.high])
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.033)


def test_msy_maximises_the_surplus():
    assert maximum_sustainable_yield(1, 1).harvest_rate == pytest.approx(0.4328567096, abs=1e-10)
    best = optimize.brentq(lambda s: np.exp(1.7 - 0.02 * s) * (1 - 0.02 * s) - 1, 0, 50, xtol=1e-13)
    assert maximum_sustainable_yield(1.7, 0.02).spawners == pytest.approx(best, rel=1e-10)
    assert maximum_sustainable_yield(-0.1, 0.02) is maximum_sustainable_yield(1, -0.02) is None


def test_msy_needs_one_currency():
    assert compare_ricker_models(dataset_of(simulated_table())).average.msy is None
    assert compare_ricker_models(dataset_of(simulated_table(), same_currency=True)).average.msy.spawners > 0

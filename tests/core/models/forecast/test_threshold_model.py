import json
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline
from scipy.stats import shapiro
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima.model import ARIMA

from recruitment_core import YearclassError, fit_early_forecast, load_dataset
from recruitment_core.data.catalogue.fetch import fetch
from recruitment_core.models.forecast import algebra
from recruitment_core.models.forecast.checks import check
from recruitment_core.models.forecast.fit import fit_form
from recruitment_core.models.forecast.spline import Spline
from support import ROOT, dataset_of, expected, larval_table, noted, shared

SIMULATED = pd.read_csv(ROOT / "tests/expected/threshold_simulated.csv")


def assert_matches_gamm(model, reference):
    assert (len(model.years), model.threshold_year) == (reference["n"], reference["threshold_year"])
    assert (model.log_likelihood, model.aic) == pytest.approx((reference["log_likelihood"], reference["aic"]), abs=1e-6)
    assert model.phi == pytest.approx(reference["phi"], abs=1e-5)
    assert model.fit.smooth_edf == pytest.approx(reference["smooth_edf"], abs=1e-5)
    estimates = [effect.estimate for effect in model.fit.effects.values()]
    assert estimates == pytest.approx(list(reference["coefficients"].values()), abs=1e-5)
    np.testing.assert_allclose(model.fit.mean, reference["mean_log_recruits"], atol=1e-5)


@pytest.mark.parametrize("reference", expected("threshold_simulated.json"), ids=lambda fit: fit["ar_order"])
def test_fits_match_mgcv_gamm(reference):
    shuffled = dataset_of(SIMULATED.sample(frac=1, random_state=1))
    assert_matches_gamm(fit_early_forecast(shuffled, threshold_year=1991, ar_order=reference["ar_order"]), reference)


def test_observed_pollock_with_its_gaps_matches_mgcv_gamm():
    list(fetch(["alaska-pollock"], str(shared("data/public"))))
    fetched, rounded = load_dataset("alaska-pollock"), pd.read_csv(shared("reference/alaska_pollock.csv"))
    for reference in json.loads(shared("reference/threshold_alaska_pollock.json").read_text()):
        settings = {"threshold_year": 1991, "ar_order": reference["ar_order"]}
        assert_matches_gamm(fit_early_forecast(replace(fetched, table=rounded), **settings), reference)
    made = fit_early_forecast(fetched, threshold_year=1991).forecasts()
    assert [(one.year_class, one.lacking, one.carried) for one in made] == [
        (2019, (), {}),
        (2021, ("sst_jan_jun_c",), {}),
        (2023, ("sst_jan_jun_c",), {"arrowtooth_total_biomass_t": 2021}),
    ]
    assert made[0].beyond == ("sst_jan_jun_c",)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("phi", [(0.6,), (1.31, -0.39)])
def test_a_gap_is_a_gap_as_in_a_state_space_fit(phi):
    table = larval_table(60, phi=phi, seed=3)
    gaps = table["year"].isin([1984, 1994, 1995, 2014])
    model = fit_early_forecast(dataset_of(table[~gaps]), ar_order=len(phi))
    peer = ARIMA(np.log(table["recruits"]).mask(gaps), np.log(table["larvae"]), (len(phi), 0, 0)).fit()
    assert model.log_likelihood == pytest.approx(peer.llf, abs=1e-5)
    assert model.phi == pytest.approx(peer.arparams, abs=1e-3)


def test_with_larvae_alone_it_is_ordinary_regression():
    table = larval_table()
    model = fit_early_forecast(dataset_of(table), ar_order=0)
    peer = OLS(np.log(table["recruits"]), np.column_stack([np.ones(30), np.log(table["larvae"])])).fit()
    slope = model.fit.effects["larvae"]
    assert (slope.low, slope.high) == pytest.approx(peer.conf_int().iloc[1].tolist(), rel=1e-9)
    assert (model.aic, model.fit.adjusted_r_squared) == pytest.approx((peer.aic + 2, peer.rsquared_adj), rel=1e-9)
    assert model.checks.normality == pytest.approx(shapiro(peer.resid).pvalue, rel=1e-6)
    assert model.checks.independence == pytest.approx(acorr_ljungbox(peer.resid, [10])["lb_pvalue"].item(), rel=1e-6)
    assert model.threshold_year is None


def test_the_spline_is_natural_and_straight_beyond_its_knots():
    spline = Spline(np.array([1, 1, 1, 2, 4, 7, 8, 9, 15.0]))
    assert spline.knots.tolist() == [1, 4, 8, 15]
    peer, inside = CubicSpline(spline.knots, spline.columns(spline.knots), bc_type="natural"), np.linspace(1, 15, 40)
    np.testing.assert_allclose(spline.columns(inside), peer(inside), atol=1e-12)
    np.testing.assert_allclose(
        spline.columns([-2, 20]), [peer(1) - 3 * peer(1, 1), peer(15) + 5 * peer(15, 1)], atol=1e-12
    )


@pytest.fixture(scope="module")
def searched():
    return fit_early_forecast(load_dataset("example-pollock"))


def test_the_papers_search_finds_the_simulated_windows(searched):
    assert len(searched.search.forms) == 7452
    assert (searched.fit.form.linear, searched.fit.form.temperature) == (("wind:May",), "sst:Dec")
    assert list(searched.orders) == [0, 1, 2, 3]
    assert [fit.form.parameters for fit in searched.reduced.values()] == [9, 7, 6, 5, 3]


def test_the_search_takes_the_lowest_aic_that_passes_the_checks(searched):
    found, fit = searched.search, searched.fit
    best = np.argsort(found.aic)[: found.rejected + 1]
    refits = [fit_form(found.forms[row], fit.years, searched.design.values, fit.response) for row in best]
    assert [one.aic for one in refits] == pytest.approx(found.aic[best], abs=1e-6)
    assert [check(one).passed for one in refits] == [False] * found.rejected + [True]
    assert found.rejected > 0


def test_no_point_of_a_fine_grid_beats_the_optimiser(searched):
    found, fit = searched.search, searched.fit
    partials = np.array(list(product(np.linspace(-0.97, 0.97, 21), repeat=2)))
    factor = algebra.correlation_factor(partials, fit.years)
    for row in np.random.default_rng(0).choice(len(found.forms), 6):
        form = found.forms[row]
        columns = form.columns(fit.years, searched.design.values, Spline(searched.design.values[form.temperature]))
        both = np.column_stack([columns[:, :-2], fit.response])
        for ratio in (0, 1e-3, 1e-2, 0.1):
            root = np.linalg.cholesky(factor @ factor.mT + ratio * columns[:, -2:] @ columns[:, -2:].T)
            rss = np.linalg.qr(np.linalg.solve(root, both), mode="r")[:, -1, -1] ** 2
            deviance = 27 * np.log(2 * np.pi * np.e * rss / 27) + 2 * np.linalg.slogdet(root)[1]
            assert deviance.min() + 2 * form.parameters >= found.aic[row] - 1e-6


def test_ar_3_on_ten_points_is_capped():
    model = fit_early_forecast(dataset_of(larval_table(10)), ar_order=3)
    assert len(model.phi) == 1
    assert "1, not 3" in noted(model, "method")


def test_failed_fits_are_counted():
    pollock = load_dataset("example-pollock")
    months = pollock.companions["monthly"]
    frozen = replace(
        pollock,
        companions={**pollock.companions, "monthly": months.assign(wind=months["wind"].mask(months["month"] == 8, 0))},
    )
    model = fit_early_forecast(frozen, "survey", linear=["wind"])
    assert (len(model.search.forms), model.search.failed) == (18, 1)
    assert "1 fit" in noted(model, "left-out")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"threshold_year": 2004}, "2004 leaves 2. Choose 2001 or earlier"),
        ({"larvae": "larvae", "threshold_year": 1990}, "Name a predator"),
        ({"ar_order": 4}, "from 0 to 3"),
        ({"linear": ["wnd"]}, "Did you mean wind"),
        ({"linear": ["larvae"]}, "two parts"),
        ({"last_year": 1977}, "too many for 7 year classes"),
        ({"unit": "North"}, "no spatial unit"),
    ],
)
def test_refusals_name_the_remedy(settings, message):
    with pytest.raises(YearclassError, match=message):
        fit_early_forecast(dataset_of(SIMULATED), **settings)


def test_a_larval_index_of_zero_is_named():
    table = larval_table(ahead=2)
    table.loc[[3, 29], "larvae"] = 0
    model = fit_early_forecast(dataset_of(table))
    assert (1983 in model.years, [made.year_class for made in model.forecasts()]) == (False, [2008])
    assert ("1983" in noted(model, "zeros-left-out"), "2009" in noted(model, "left-out")) == (True, True)

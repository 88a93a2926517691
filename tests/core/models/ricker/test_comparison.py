import numpy as np
import pytest
import statsmodels.api as sm

from recruitment_core import YearclassError, compare_ricker_models
from support import assert_matches_r, dataset_of, expected, noted, simulated_table

R_LM = expected("ricker_michigan_alewife.json")  # from R's lm, AIC and BIC

MADENJIAN_TABLE_2 = (
    "PRED SUMMER; PRED; PRED SUMMER TP; PRED SUMMER WINTER; PRED TP; PRED SUMMER WINTER TP; PRED WINTER; "
    "PRED WINTER TP; TP; ; WINTER; SUMMER TP; WINTER TP; SUMMER; SUMMER WINTER TP; SUMMER WINTER"
)


def test_alewife_matches_r(alewife):
    assert_matches_r(compare_ricker_models(alewife), R_LM)


@pytest.mark.parametrize(("criterion", "key"), [("bic", "bic"), ("aicc-arithmetic", "aicc_arithmetic")])
def test_other_criteria_match_r(alewife, criterion, key):
    table = compare_ricker_models(alewife, criterion=criterion).table
    theirs = {tuple(model["predictors"]): model[key] for model in R_LM["models"]}
    assert dict(zip(table["predictors"], table["score"], strict=True)) == pytest.approx(theirs, rel=1e-8)
    assert table["score"].is_monotonic_increasing


def test_ranks_match_madenjian_table_2(alewife):
    models = compare_ricker_models(alewife, criterion="aicc-arithmetic")
    assert list(models.table["predictors"]) == [tuple(model.split()) for model in MADENJIAN_TABLE_2.split(";")]
    assert "Madenjian" in noted(models, "overconfident")


def test_averaging_the_supported_models_renormalises_their_weights(alewife):
    supported = [model for model in R_LM["models"] if model["aicc"] - R_LM["models"][0]["aicc"] < 4]
    beta = np.average([model["beta"] for model in supported], weights=[model["weight"] for model in supported])
    models = compare_ricker_models(alewife, averaging="supported")
    assert models.average.beta.estimate == pytest.approx(beta, rel=1e-8)
    assert models.importance["PRED"] == pytest.approx(R_LM["averaged"]["PRED"]["summed_weight"], rel=1e-8)


def test_fourteen_awkward_predictors_match_statsmodels():
    table = simulated_table(50, 14)
    table["x1"] = 1e9 + 1e6 * table["x1"]
    table["x2"] = table["x0"] + 0.01 * table["x2"]
    models = compare_ricker_models(dataset_of(table))
    assert len(models.table) == 2**14
    for rank in (1, 2, 500, 9000, 2**14):
        columns = table[list(models.table.loc[rank, "predictors"])]
        design = np.column_stack([np.ones(50), -table["spawners"], (columns - columns.mean()) / columns.std()])
        peer = sm.OLS(np.log(table["recruits"] / table["spawners"]), design).fit()
        np.testing.assert_allclose(models.coefficients.loc[rank].dropna(), peer.params, rtol=1e-8)
        np.testing.assert_allclose(models.standard_errors.loc[rank].dropna(), peer.bse, rtol=1e-8)


def test_one_models_bands_and_effects_match_statsmodels(alewife):
    table = alewife.table
    design = sm.add_constant(table[["spawners", "PRED", "TP"]])
    peer = sm.OLS(np.log(table["recruits"] / table["spawners"]), design).fit()
    fit = compare_ricker_models(alewife).model(["TP", "PRED"])

    prediction = np.exp(peer.get_prediction().conf_int(obs=True)) * table[["spawners"]].to_numpy()
    np.testing.assert_allclose(np.column_stack([fit.fitted.low, fit.fitted.high]), prediction, rtol=1e-9)
    at_100 = np.exp(peer.get_prediction([[1, 100, table["PRED"].mean(), table["TP"].mean()]]).conf_int()) * 100
    np.testing.assert_allclose([fit.curve(100).low[0], fit.curve(100).high[0]], at_100[0], rtol=1e-9)
    effect = fit.effect("PRED")
    assert [effect.low, effect.high] == pytest.approx(list(peer.conf_int().loc["PRED"]), rel=1e-9)


def test_fifteen_predictors_are_refused():
    with pytest.raises(YearclassError, match="15 predictors were chosen, and the limit is 14"):
        compare_ricker_models(dataset_of(simulated_table(50, 15)))


def test_models_too_large_for_seven_years_are_left_out():
    models = compare_ricker_models(dataset_of(simulated_table(7, 4)))
    assert sorted(map(len, models.table["predictors"])) == [0] + [1] * 4 + [2] * 6
    assert "5 models" in noted(models, "biased")
    assert "7 year classes" in noted(models, "weak-evidence")
    with pytest.raises(YearclassError, match="not among those compared"):
        models.model(["x0", "x1", "x2"])


def test_more_predictors_than_years_still_fit_the_small_models():
    assert len(compare_ricker_models(dataset_of(simulated_table(6, 12))).table) == 13


def test_four_years_are_refused():
    with pytest.raises(YearclassError, match="Only 4 year classes can be used"):
        compare_ricker_models(dataset_of(simulated_table(4, 0)))


@pytest.mark.parametrize("factor", [1e6, 1e-6, 1e12])
def test_the_unit_of_spawners_changes_no_weight(factor):
    table = simulated_table()
    base = compare_ricker_models(dataset_of(table))
    scaled = compare_ricker_models(dataset_of(table.assign(spawners=table["spawners"] * factor)))
    np.testing.assert_allclose(scaled.table["weight"], base.table["weight"], rtol=1e-9)
    for side in ("estimate", "low", "high"):
        assert getattr(scaled.s_max, side) == pytest.approx(getattr(base.s_max, side) * factor, rel=1e-10)
        assert getattr(scaled.r_max, side) == pytest.approx(getattr(base.r_max, side), rel=1e-9)


def test_anomalies_are_valid_predictors():
    assert compare_ricker_models(dataset_of(simulated_table(21).assign(x1=[-1.2, 0, 0.8] * 7))).n == 21


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x1": 0.1}, "x1: constant"),
        ({"x2": lambda t: t["x0"]}, "^x0 and x2 carry the same information"),
        ({"x2": lambda t: 32 + 1.8 * t["x1"]}, "^x1 and x2 carry"),
        ({"x2": lambda t: t["x0"] - t["x1"]}, "^x0, x1 and x2 carry"),
        ({"x1": lambda t: t["spawners"] / 2}, "^Spawners and x1 carry"),
        ({"spawners": 5.0}, "Spawners are the same in every year"),
        ({"recruits": lambda t: 2 * t["spawners"]}, "fits the recruits exactly"),
    ],
)
def test_columns_without_information_are_named(change, message):
    with pytest.raises(YearclassError, match=message):
        compare_ricker_models(dataset_of(simulated_table(20, 3).assign(**change)))


def test_strong_collinearity_is_warned_of():
    table = simulated_table(40, 6)
    pair = compare_ricker_models(dataset_of(table.assign(x1=table["x0"] + 0.2 * table["x1"])))
    assert "x0 and x1" in noted(pair, "confounded")
    mix = compare_ricker_models(dataset_of(table.assign(x5=table.iloc[:, :5].sum(axis=1) + 0.1 * table["x5"])))
    assert "x5" in noted(mix, "confounded")
    assert compare_ricker_models(dataset_of(table)).notes == ()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"predictors": ["SUMER"]}, "Did you mean SUMMER?"),
        ({"predictors": ["recruits"]}, "no numeric predictor"),
        ({"criterion": "aic"}, "Choose from aicc, bic or aicc-arithmetic"),
        ({"zeros": -1}, "Give a positive number"),
        ({"leave_out": [1995]}, "no year class 1995"),
        ({"first_year": 1990, "last_year": 1970}, "Swap them"),
        ({"unit": "MI3"}, "no spatial unit"),
    ],
)
def test_bad_arguments_name_the_remedy(alewife, arguments, message):
    with pytest.raises(YearclassError, match=message):
        compare_ricker_models(alewife, **arguments)

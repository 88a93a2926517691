from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from recruitment_core import YearclassError, compare_dlm_models, load_dataset
from recruitment_core.models.dlm.evidence import FAVOURS_CHANGE, clear_spells
from recruitment_core.models.history.synchrony import synchrony
from recruitment_core.models.published import published_weights
from simulate_bloater import simulate
from support import ROOT, dataset_of, noted, simulated_table

EFFECTS = ["EGG", "SEX", "K", "WS", "ALEWIFE"]


@pytest.fixture(scope="module")
def trials():
    """Twelve simulated bloater series, fitted, each with its true paths. benchmarks/calibration.py has 40."""
    return [(compare_dlm_models(dataset), truth) for dataset, truth in map(simulate, range(12))]


def test_the_bundled_example_is_what_its_script_makes():
    dataset, truth = simulate()
    pd.testing.assert_frame_equal(load_dataset("example-bloater").table, dataset.table)
    assert load_dataset("example-bloater").info == dataset.info
    pd.testing.assert_frame_equal(pd.read_csv(ROOT / "data/datasets/example-bloater/true_paths.csv"), truth)


@pytest.mark.slow
def test_known_paths_are_recovered(trials):
    for code in ("SEX", "ALEWIFE"):
        assert (
            np.median([np.corrcoef(models.average.effect(code).centre, truth[code])[0, 1] for models, truth in trials])
            > 0.9
        )
    assert np.mean([models.importance["WS"] for models, _ in trials]) < 0.25
    assert np.mean([models.importance["SEX"] for models, _ in trials]) > 0.95
    assert sum(models.change_evidence >= FAVOURS_CHANGE for models, _ in trials) >= 9


@pytest.mark.slow
def test_bands_cover_near_their_stated_level(trials):
    covered = [
        (band.low <= truth[code]) & (truth[code] <= band.high)
        for models, truth in trials
        for code in EFFECTS
        for band in [models.average.effect(code)]
    ]
    assert np.mean(covered) == pytest.approx(0.9, abs=0.07)


def test_constant_effects_are_seldom_called_changing_and_noise_seldom_clear():
    fits = [compare_dlm_models(dataset_of(simulated_table(45, 2, seed=seed, beta=0.005))) for seed in range(10)]
    assert sum(models.change_evidence >= FAVOURS_CHANGE for models in fits) <= 1
    assert sum(any(spell.predictor == "x1" for spell in clear_spells(models)) for models in fits) <= 1
    assert (
        sum(any(spell.predictor == "x0" and spell.positive for spell in clear_spells(models)) for models in fits) >= 9
    )


def test_a_change_of_units_changes_no_weight():
    table = simulated_table(30)
    base = compare_dlm_models(dataset_of(table))
    scaled = compare_dlm_models(
        dataset_of(
            table.assign(recruits=table["recruits"] * 1e6, spawners=table["spawners"] / 1e3, x0=32 + 1.8 * table["x0"])
        )
    )
    np.testing.assert_allclose(scaled.table["weight"], base.table["weight"], rtol=1e-8)
    np.testing.assert_allclose(scaled.best.level().centre - base.best.level().centre, np.log(1e6))


def test_there_are_17_models_and_the_search_beats_any_allowed_discounts(alewife):
    searched = compare_dlm_models(alewife).table.set_index("predictors")
    assert len(searched) == 17
    assert sum("spawners" in codes for codes in searched.index) == 16
    gaps = (searched["regression"] - searched["trend"]).round(6)
    assert ((gaps > 0) & (gaps <= 0.1) & (searched["trend"] >= 0.8) & (searched["variance"] >= 0.8)).all()
    for (trend, regression), variance in product([(0.8, 0.9), (0.85, 0.95), (0.96, 0.97), (0.9, 1)], [0.8, 0.98]):
        fixed = compare_dlm_models(alewife, discounts=(trend, regression, variance)).table.set_index("predictors")
        assert (searched["log_likelihood"] - fixed["log_likelihood"] > -1e-9).all()


def test_one_discount_can_be_fixed_while_the_others_are_searched(alewife):
    models = compare_dlm_models(alewife, ["PRED"], discounts=(None, 1, None))
    assert set(models.table["regression"]) == {1}
    assert models.change_evidence is None


def test_the_average_weighs_each_model_on_the_log_scale(alewife):
    models = compare_dlm_models(alewife, ["PRED", "SUMMER"])
    weights = np.exp(models.table["log_likelihood"])
    fits = [models.model(codes) for codes in models.table["predictors"]]
    np.testing.assert_allclose(
        np.log(models.average.forecast.centre),
        np.average([np.log(fit.forecast.centre) for fit in fits], axis=0, weights=weights),
    )
    having = ["PRED" in fit.predictors for fit in fits]
    paths = [fit.effect("PRED").centre for fit in fits if "PRED" in fit.predictors]
    np.testing.assert_allclose(models.average.effect("PRED").centre, np.average(paths, axis=0, weights=weights[having]))
    assert models.importance["PRED"] == pytest.approx(weights[having].sum() / weights.sum())


@pytest.mark.parametrize("criterion", ["aicc", "bic"])
def test_the_published_rankings_follow_the_papers_formulae_and_warn(alewife, criterion):
    models = compare_dlm_models(alewife, ["PRED"], criterion=criterion)
    scores = []
    for codes in models.table["predictors"]:
        fit_term, k = (
            34 * np.log(np.mean(np.log(alewife.table["recruits"] / models.model(codes).fitted.centre) ** 2)),
            len(codes) + 3,
        )
        scores.append(fit_term + (2 * k + 2 * k * (k + 1) / (34 - k - 1) if criterion == "aicc" else k * np.log(34)))
    np.testing.assert_allclose(models.table["delta"], np.subtract(scores, min(scores)), atol=1e-9)
    assert noted(models, "overconfident")


def test_recruits_alone_are_enough():
    recruits_only = simulated_table().drop(columns="spawners")
    assert len(compare_dlm_models(dataset_of(recruits_only)).table) == 4
    assert list(compare_dlm_models(dataset_of(recruits_only), []).table["predictors"]) == [()]


def test_a_stock_of_zero_is_a_valid_predictor():
    table = simulated_table()
    assert compare_dlm_models(dataset_of(table.assign(spawners=table["spawners"].mask(table.index == 3, 0)))).n == 20


def test_a_constant_for_zeros_is_shown_its_difference():
    table = simulated_table()
    models = compare_dlm_models(dataset_of(table.assign(recruits=table["recruits"].mask(table.index == 3, 0))), zeros=1)
    assert models.n == 20
    assert [note.kind for note in models.notes].count("replaced") == 2  # the constant, and what it moves


@pytest.mark.parametrize(
    ("table", "arguments", "message"),
    [
        (simulated_table().drop(columns="year"), {}, "no years"),
        (simulated_table(4), {}, "at least 5"),
        (simulated_table(30, 11), {}, "the limit is 10"),
        (simulated_table().assign(x1=3), {}, "x1: constant"),
        (simulated_table().assign(x1=lambda t: -t["x0"]), {}, "x0 and x1 carry the same"),
        (simulated_table(), {"discounts": (1.2, 1, 1)}, "trend discount cannot be 1.2"),
        (simulated_table(), {"discounts": (1, float("nan"), 1)}, "regression discount"),
    ],
)
def test_refusals_name_their_cause(table, arguments, message):
    with pytest.raises(YearclassError, match=message):
        compare_dlm_models(dataset_of(table), **arguments)


def test_summed_weights_match_collingsworths_text():
    michigan = published_weights()["published:michigan-alewife"].importance
    assert {code: round(weight, 2) for code, weight in michigan.items()} == {
        "SALMON": 0.69,
        "WINTER": 0.51,
        "SUMMER": 0.28,
        "LEVEL": 0.25,
    }
    assert [len(table.models) for table in published_weights().values()] == [16, 16, 17, 17]


def test_synchrony_is_spearmans_over_shared_years():
    random = np.random.default_rng(0)
    first, second = (pd.Series(random.integers(0, 6, 20), range(start, start + 20)) for start in (1980, 1988))
    result = synchrony(first, second.drop(1990))
    years = [year for year in range(1988, 2000) if year != 1990]
    assert result.years == tuple(years)
    assert result.correlation == pytest.approx(stats.spearmanr(first[years], second[years]).statistic)
    assert synchrony(first, first**2).clear
    assert synchrony(first, second.loc[1997:]).correlation is None

"""The state-space target. benchmarks/target.py froze PyMC's results. It and calibration.py simulate at length."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from recruitment_core import (
    YearclassError,
    compare_regional_models,
    compare_ricker_models,
    estimate_target,
    regional_targets,
)
from recruitment_core.models.target import chains
from recruitment_core.models.target.estimate import gain_over_constant
from simulate_stock import TRUE_PEAK, as_dataset, runs, surveyed_stock
from support import dataset_of, expected, noted, simulated_table

PYMC = expected("target_pymc.json")


@pytest.mark.parametrize("case", PYMC.values(), ids=PYMC)
def test_the_posterior_matches_pymc(case):
    """The share of our draws under each of PyMC's quantiles is within four Monte Carlo errors of its level."""
    target, levels = estimate_target(as_dataset(pd.DataFrame(case["table"]))), np.array(case["levels"])
    error = np.sqrt(levels * (1 - levels) * (1 / case["effective_draws"] + 1 / target.effective_draws))
    for ours, theirs in ((target._betas, case["beta"]), (target._log_alphas, case["log_alpha"])):
        assert np.all(np.abs((ours[:, np.newaxis] < theirs).mean(axis=0) - levels) < 4 * error)
    assert target.s_max.estimate == pytest.approx(1 / np.median(target._betas), rel=1e-3)
    assert target.converged


@pytest.mark.parametrize(("beta", "bounded"), [(0.01, True), (0, False)])
def test_the_quantiles_of_the_draws_are_the_reported_intervals(beta, bounded):
    target = estimate_target(dataset_of(simulated_table(30, beta=beta)))
    assert (target.s_max.high is not None) == bounded
    for name in ("s_max", "r_max"):
        reported = [np.inf if limit is None else limit for limit in vars(getattr(target, name)).values()]
        quantiles = np.quantile(target.draws[name], [0.5, 0.025, 0.975], method="inverted_cdf")
        assert quantiles == pytest.approx(reported, rel=0.005)  # rounding in a level can pick the neighbouring draw


def test_the_draws_keep_their_chains_and_add_nothing_to_a_stored_target(alewife):
    target = estimate_target(alewife)
    size, draws = len(pickle.dumps(target)), target.draws
    assert list(draws) == ["chain", "log_alpha", "beta", "s_max", "r_max"]
    by_chain = np.array([own for _, own in draws.groupby("chain")["beta"]])
    assert chains.convergence(by_chain) == pytest.approx((target.r_hat, target.effective_draws))
    assert len(pickle.dumps(target)) == size


def test_with_exact_surveys_and_no_years_it_agrees_with_least_squares():
    dataset = dataset_of(simulated_table(60, 1).drop(columns="year"))
    target, plain = estimate_target(dataset, survey_cv=0), compare_ricker_models(dataset).best
    assert vars(target.s_max) == pytest.approx(vars(plain.s_max), rel=0.01)
    assert target.r_max.estimate == pytest.approx(plain.r_max.estimate, rel=0.01)
    assert target.recruits([150]).high == pytest.approx(plain.curve([150]).high, rel=0.02)


def test_it_is_seeded_and_does_not_depend_on_units_of_measure():
    table = surveyed_stock(0)
    target = estimate_target(as_dataset(table))
    assert estimate_target(as_dataset(table)).s_max == target.s_max != estimate_target(as_dataset(table), seed=1).s_max
    scaled = estimate_target(
        as_dataset(table.assign(spawners=table["spawners"] * 1e6, recruits=table["recruits"] / 1e9))
    )
    assert scaled.s_max.estimate == pytest.approx(target.s_max.estimate * 1e6, rel=1e-6)
    assert scaled.r_max.estimate == pytest.approx(target.r_max.estimate / 1e9, rel=1e-6)


def test_convergence_follows_the_closed_form_and_sees_chains_that_disagree():
    draws = runs(np.random.default_rng(0), 0.8, 4, 20_000)
    r_hat, effective = chains.convergence(draws)
    assert (r_hat, effective) == (pytest.approx(1, abs=0.002), pytest.approx(draws.size * 0.2 / 1.8, rel=0.1))
    assert chains.convergence(draws + np.array([[0], [0], [0], [1]]))[0] > 1.05


def test_chains_that_are_cut_short_say_so(monkeypatch):
    monkeypatch.setattr(chains, "_MOST_SWEEPS", 20)
    target = estimate_target(as_dataset(surveyed_stock(0)))
    assert not target.converged
    assert noted(target, "unconverged")


def test_the_gain_over_constant_recruitment_matches_dense_likelihoods(alewife):
    sample = compare_ricker_models(alewife, ["PRED"]).sample

    def greatest(y, *columns):
        x, found = np.column_stack([np.ones(sample.n), *columns]), []
        for rho in np.linspace(-0.5, 0.99, 75):
            inverse = np.linalg.inv(correlations := rho ** np.abs(np.subtract.outer(sample.years, sample.years)))
            left = y - x @ np.linalg.solve(x.T @ inverse @ x, x.T @ inverse @ y)
            found.append(stats.multivariate_normal(cov=correlations * (left @ inverse @ left) / sample.n).logpdf(left))
        return max(found)

    ricker = greatest(np.log(sample.recruits / sample.spawners), sample.spawners, sample.conditions)
    assert gain_over_constant(sample) == pytest.approx(ricker - greatest(np.log(sample.recruits), sample.conditions))


def test_each_grade_is_given_and_only_a_supported_target_gives_a_standing():
    flat = simulated_table(30, 0).assign(recruits=np.random.default_rng(1).lognormal(3, 0.5, 30))
    tables = simulated_table(40, 0, beta=0.02), flat, simulated_table(20, 0, beta=0), simulated_table(beta=-0.01)
    targets = [estimate_target(dataset_of(table), survey_cv=0.05) for table in tables]
    assert [target.grade for target in targets] == ["supported", "if-ricker", "lower-limit", "none"]
    assert [target.standing(5) for target in targets] == ["below", *["cannot tell"] * 3]
    assert [targets[0].standing(size) for size in (50, 200)] == ["within", "above"]
    assert targets[0].standing(50, cv=1) == "cannot tell"
    assert (targets[2].s_max.high, targets[2].r_max.high, targets[3].s_max.estimate) == (None, None, None)


def test_zeros_count_as_small_year_classes():
    table = simulated_table(40, 0, beta=0.02)
    zeroed = table.assign(recruits=table["recruits"].where(table["recruits"] > 8, 0))
    target = estimate_target(dataset_of(zeroed), survey_cv=0.05)
    assert (target.sample.n, (zeroed["recruits"] == 0).sum() > 10) == (40, True)
    assert target.s_max.low < 50 < target.s_max.high
    assert target.grade == "supported"
    assert noted(target, "replaced")


def test_survey_error_comes_from_the_data_then_the_user_then_the_assumption():
    table = surveyed_stock(0)
    dataset = as_dataset(table.assign(spawners_se=(0.5 * table["spawners"]).mask(table.index < 5)))
    own = estimate_target(dataset)
    assert (own.survey_cv, own.survey_cv_source) == (pytest.approx((0.5, 0.3)), ("data", "assumed"))
    assert vars(own.s_max) == pytest.approx(vars(estimate_target(as_dataset(table), survey_cv=(0.5, 0.3)).s_max))
    given = estimate_target(dataset, survey_cv=0.1)
    assert (given.survey_cv, given.survey_cv_source) == ((0.1, 0.1), ("given", "given"))
    assert noted(given, "assumed-error")


def test_a_few_standard_errors_do_not_speak_for_the_other_years():
    table = surveyed_stock(0)
    target = estimate_target(as_dataset(table.assign(spawners_se=(0.01 * table["spawners"]).where(table.index > 31))))
    assert (target.survey_cv, target.survey_cv_source) == ((0.3, 0.3), ("assumed", "assumed"))


def test_units_of_different_sizes_are_no_evidence_that_spawners_matter():
    supported = 0
    for seed in range(30):
        table = surveyed_stock(seed, units=4, shape="constant", rho=0)
        table[["spawners", "recruits"]] *= np.repeat([1, 1.5, 2, 3], 35)[:, np.newaxis]
        supported += gain_over_constant(compare_ricker_models(as_dataset(table)).sample) >= 2
    assert supported <= 3


@pytest.mark.parametrize("cv", [30, -0.1, float("nan"), (0.1, 0.2, 0.3), (), "high"])
def test_a_cv_that_cannot_be_one_is_refused(alewife, cv):
    with pytest.raises(YearclassError, match=r"as in 0\.3 for 30%"):
        estimate_target(alewife, survey_cv=cv)


def test_data_that_cannot_be_fitted_are_refused_by_cause():
    table = simulated_table()
    for faulty, cause in (
        (table.head(4), "Only 4 year classes"),
        (table.assign(recruits=0.0), "20 had no recruits"),
        (table.drop(columns="spawners"), "no spawners"),
        (table.assign(x1=1.0), "constant in every year"),
    ):
        with pytest.raises(YearclassError, match=cause):
            estimate_target(dataset_of(faulty))


@pytest.mark.parametrize(("ascending", "word"), [(True, "rise"), (False, "fall")])
def test_a_stock_that_went_one_way_is_warned_of(ascending, word):
    table = simulated_table(20, 0)
    one_way = table.sort_values("spawners", ascending=ascending).assign(year=table["year"].to_numpy())
    assert word in noted(estimate_target(dataset_of(one_way)), "confounded")
    assert not noted(estimate_target(dataset_of(table)), "confounded")


def test_copies_of_one_unit_add_next_to_no_certainty():
    table = surveyed_stock(3, cv=0.05, rho=0)
    random = np.random.default_rng(0)
    copies = [table.assign(unit=name, recruits=table["recruits"] * random.lognormal(0, 0.05, 35)) for name in "ABCD"]
    one, four = (estimate_target(as_dataset(rows), survey_cv=0.05) for rows in (table, pd.concat(copies)))
    assert four._betas.std() > 0.7 * one._betas.std()  # taken as independent, they would halve it


def test_a_region_has_the_target_of_its_units_alone():
    dataset = as_dataset(surveyed_stock(0, units=2, years=20))
    targets = regional_targets(compare_regional_models(dataset).model("shared-alpha"), survey_cv=0.2)
    assert targets[1].peak.s_max == estimate_target(dataset, unit="U2", survey_cv=0.2).s_max


def test_the_whole_lake_keeps_a_unit_that_had_only_zeros():
    table = surveyed_stock(0, units=3, years=12)
    dataset = as_dataset(table.assign(recruits=table["recruits"].mask(table["unit"] == "U2", 0)))
    (lake,) = regional_targets(compare_regional_models(dataset).model("pooled"))
    assert lake.peak.s_max == estimate_target(dataset).s_max


@pytest.mark.slow
def test_on_noisy_surveys_it_holds_where_least_squares_fails():
    stocks = [as_dataset(surveyed_stock(seed, cv=0.5, rho=0.7)) for seed in range(1000, 1004)]
    ours = [estimate_target(stock, survey_cv=0.5).s_max for stock in stocks]
    plain = [compare_ricker_models(stock).s_max for stock in stocks]
    held = [sum((own.low or np.inf) < TRUE_PEAK < (own.high or np.inf) for own in found) for found in (ours, plain)]
    assert held[0] == 4
    assert held[1] <= 2


def test_recruits_that_owe_nothing_to_spawners_earn_no_target():
    stocks = (as_dataset(surveyed_stock(seed, shape="constant")) for seed in range(1000, 1003))
    assert "supported" not in [estimate_target(stock).grade for stock in stocks]

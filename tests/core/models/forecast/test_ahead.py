from dataclasses import replace

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from recruitment_core import YearclassError, fit_early_forecast, load_dataset, recruitment_outlook
from recruitment_core.models.forecast import trials
from recruitment_core.models.forecast.new_survey import NewSurvey, with_survey
from recruitment_core.models.forecast.terms import ForecastSettings, Terms
from support import dataset_of, larval_table


def test_the_ar_state_moves_the_first_year_and_fades_by_the_fifth():
    table = larval_table(85, phi=(0.6,), ahead=5)
    table.loc[79, "recruits"] *= 6
    table.loc[80:, "larvae"] = 20
    model = fit_early_forecast(dataset_of(table), ar_order=1)
    intercept, slope = (effect.estimate for effect in model.fit.effects.values())
    last_miss = np.log(table["recruits"][79]) - intercept - slope * np.log(table["larvae"][79])
    shifts = [np.log(made.median) - intercept - slope * np.log(20) for made in model.forecasts("published")]
    assert shifts == pytest.approx(last_miss * model.phi[0] ** np.arange(1, 6), abs=0.04)
    assert shifts[0] > 0.5 > 0.15 > shifts[4]


def test_the_full_band_is_the_regressions_prediction_interval_and_the_published_one_is_narrower():
    table = larval_table(61, ahead=1)
    table.loc[60, "larvae"] = 1e5
    model = fit_early_forecast(dataset_of(table), ar_order=0)
    design = np.column_stack([np.ones(61), np.log(table["larvae"])])
    peer = OLS(np.log(table["recruits"][:60]), design[:60]).fit().get_prediction(design[60:])
    (full,), (published,) = model.forecasts(), model.forecasts("published")
    assert np.log([full.low, full.high]) == pytest.approx(peer.conf_int(obs=True)[0], abs=0.05)
    assert published.high / published.low < 0.7 * full.high / full.low
    assert (full.beyond, full.chances["strong"]) == (("larvae",), 1)


def test_on_a_short_autocorrelated_series_the_full_band_is_wider_than_the_published_one():
    """benchmarks/calibration.py has how often it holds."""
    table = larval_table(22, phi=(0.6,))
    fit = fit_early_forecast(dataset_of(table.assign(recruits=table["recruits"].mask(table.index >= 20))), ar_order=1)
    full, published = fit.forecasts()[-1], fit.forecasts("published")[-1]
    assert full.low < published.low < published.high < full.high
    assert full.low < table["recruits"][21] < full.high


def test_a_new_survey_moves_its_own_year_class_alone():
    model = fit_early_forecast(dataset_of(larval_table(ahead=2, phi=(0.5,))))
    (*others, rich), without = with_survey(model, NewSurvey(2010, {"larvae": 500}), "full")
    assert [made.median for made in others] == pytest.approx([made.median for made in model.forecasts()], rel=1e-9)
    assert (without.lacking, rich.lacking) == (("larvae",), ())
    assert rich.median > 3 * without.median
    with pytest.raises(YearclassError, match="from 2008"):
        with_survey(model, NewSurvey(2000, {"larvae": 5}), "full")


def test_its_thirds_are_the_outlooks_although_it_cannot_fit_zeros_or_years_without_larvae():
    table = larval_table(ahead=1)
    table.loc[:7, "larvae"], table.loc[[10, 15], "recruits"] = np.nan, 0
    chosen = {"first_year": 1982, "leave_out": [2000]}
    thirds = np.exp(fit_early_forecast(dataset_of(table), **chosen).design.limits)
    counts = table.query("year >= 1982 and year != 2000")["recruits"].dropna()
    assert thirds == pytest.approx(recruitment_outlook(dataset_of(table), **chosen).limits)
    assert [(counts < limit).sum() for limit in thirds] == [9, 17]  # of 26


def test_the_hindcast_matches_a_plain_loop_and_finds_real_skill():
    table = larval_table(50, slope=1)
    test = trials.assess_forecast(dataset_of(table, recruit_age=3), ForecastSettings(Terms("larvae"), ar_order=0))
    x, y = np.log(table["larvae"]), np.log(table["recruits"])
    loop = [np.polyval(np.polyfit(x[: row - 2], y[: row - 2], 1), x[row]) for row in range(17, 50)]
    np.testing.assert_allclose(test.trial.predicted["early-forecast"].centre, loop, atol=0.06)
    assert test.verdict.grade == "better"


@pytest.mark.slow
def test_nothing_later_leaks_into_a_fold_that_repeats_the_search():
    pollock = load_dataset("example-pollock")
    settings = ForecastSettings(Terms("survey", "flounder", "sst:Dec", ("wind",)))
    table, stations = pollock.table.copy(), pollock.companions["stations"].copy()
    table.loc[table["year_class"] > 1996, "recruits"] *= np.arange(1, 13) ** 2
    stations.loc[stations["year"] > 2000, "temperature"] += 9
    changed = replace(pollock, table=table, companions={**pollock.companions, "stations": stations})
    before, after = (trials.assess_forecast(one, settings).trial for one in (pollock, changed))
    same = before.predicted["early-forecast"].centre == after.predicted["early-forecast"].centre
    assert same.tolist() == (before.years <= 2000).tolist()


@pytest.mark.slow
def test_the_search_beats_noise_only_where_there_is_something_to_find():
    pollock = load_dataset("example-pollock")
    settings = ForecastSettings(Terms("survey", "flounder", "sst", ("wind:May",)), threshold_year=1991)
    assert trials.search_chance(pollock, settings).beaten
    noise = (np.random.default_rng(seed).lognormal(size=len(pollock.table)) for seed in range(2))
    plain = ForecastSettings(Terms("survey", linear=("wind",)), ar_order=0)
    chances = [trials.search_chance(replace(pollock, table=pollock.table.assign(recruits=one)), plain) for one in noise]
    assert not any(chance.beaten for chance in chances)
    assert trials.search_chance(pollock, ForecastSettings(Terms("survey"))) is None


def test_a_temperature_beyond_the_predators_curve_counts_as_unknown():
    random = np.random.default_rng(1)
    table = larval_table(ahead=1).assign(predator=random.lognormal(5, 0.2, 30), sst=random.uniform(4, 6, 30))
    table["recruits"] *= table["predator"] ** (0.2 * (5 - table["sst"]))
    table.loc[0, "sst"] = 9  # before the threshold, so it shapes no part of the curve

    def made(temperature):
        dataset = dataset_of(table.assign(sst=table["sst"].mask(table.index == 29, temperature)))
        terms = {"predator": "predator", "temperature": "sst", "threshold_year": 1985, "ar_order": 0}
        return fit_early_forecast(dataset, "larvae", **terms).forecasts()[0]

    hot, unknown = made(8), made(np.nan)
    assert (hot.median, hot.low, hot.beyond, unknown.beyond) == (unknown.median, unknown.low, ("sst",), ())

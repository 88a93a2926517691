import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from recruitment_core import YearclassError, compare_ricker_models, forecast_recruitment, predict_recruitment
from recruitment_core.models.scenarios.replacement import Schedule, replacement_level, reproductive_rate
from support import dataset_of, simulated_table

SCHEDULE = Schedule(survival=(0.5, 0.4), weight=(30, 40, 45), maturity=(0.5, 1, 1))


@pytest.fixture
def fit(alewife):
    return compare_ricker_models(alewife, ["PRED", "SUMMER"]).model(["PRED", "SUMMER"])


@pytest.fixture
def peer(alewife):
    return smf.ols("np.log(recruits / spawners) ~ spawners + PRED + SUMMER", alewife.table).fit()


def test_a_scenario_starts_from_recent_means_and_matches_statsmodels(alewife, fit, peer):
    outcome = predict_recruitment(fit, {"PRED": 120})
    recent = alewife.table.query("year_class >= 1994").mean()
    assert outcome.conditions == pytest.approx(
        {"spawners": recent["spawners"], "PRED": 120, "SUMMER": recent["SUMMER"]}
    )
    low, high = peer.get_prediction(pd.DataFrame([outcome.conditions])).conf_int(obs=True, alpha=0.2)[0] + np.log(
        recent["spawners"]
    )
    assert [outcome.log_recruits.chance_above(limit)[0] for limit in (low, high)] == pytest.approx([0.9, 0.1], rel=1e-8)


def test_the_averages_spread_is_that_of_the_mixture_of_models(alewife):
    models, scenario = compare_ricker_models(alewife), {"SUMMER": 8000, "PRED": 60}
    parts = [predict_recruitment(models.model(codes), scenario).log_recruits for codes in models.table["predictors"]]
    centres, scales = (np.array([getattr(part, name)[0] for part in parts]) for name in ("centre", "scale"))
    centre = np.average(centres, weights=models.table["weight"])
    average = predict_recruitment(models.average, scenario).log_recruits
    assert (average.centre[0], average.scale[0] ** 2) == pytest.approx(
        (centre, np.average(scales**2 + (centres - centre) ** 2, weights=models.table["weight"]))
    )


@pytest.mark.parametrize(
    ("scenario", "outside", "jointly"),
    [
        ({}, (), False),
        ({"SUMMER": 20_000}, ("SUMMER",), True),
        ({"spawners": 300, "PRED": 190}, (), True),
        ({"spawners": 100, "PRED": 100}, (), False),
    ],
)
def test_a_scenario_beyond_the_data_is_flagged_singly_or_jointly(fit, peer, scenario, outside, jointly):
    outcome = predict_recruitment(fit, scenario)
    leverage = peer.get_prediction(pd.DataFrame([outcome.conditions])).var_pred_mean[0] / peer.scale
    assert (outcome.outside, outcome.jointly_outside) == (outside, jointly)
    assert (leverage > peer.get_influence().hat_matrix_diag.max()) == jointly


@pytest.mark.parametrize("scenario", [{"spawners": 0}, {"PRED": np.nan}, {"ICE": 1}])
def test_an_impossible_scenario_is_refused(fit, scenario):
    with pytest.raises(YearclassError):
        predict_recruitment(fit, scenario)


def test_only_the_latest_uncounted_year_classes_are_forecast():
    table = simulated_table(20, 1)
    table.loc[[5, 17, 18, 19], "recruits"] = np.nan
    table.loc[18, "x0"] = table.loc[19, "spawners"] = np.nan
    first, second = forecast_recruitment(compare_ricker_models(dataset_of(table)).average)
    assert [(forecast.year_class, forecast.assumed) for forecast in (first, second)] == [(1997, ()), (1998, ("x0",))]
    assert first.outcome.conditions == table.loc[17, ["spawners", "x0"]].to_dict()
    assert second.outcome.conditions["x0"] == pytest.approx(table.loc[12:16, "x0"].mean())


def test_spawners_per_recruit_by_hand():
    assert SCHEDULE.spawners_per_recruit == pytest.approx((30 * 0.5 + 0.5 * 40 + 0.2 * 45) / 30)
    assert Schedule((0.5, 0.4, 0.1), (30, 40, 45), (0.5, 1, 1), biomass=False).spawners_per_recruit == pytest.approx(44)


def test_the_rate_and_its_replacement_level_match_statsmodels(fit, peer):
    def theirs(predation):
        prediction = peer.get_prediction(pd.DataFrame({"spawners": [0], "PRED": predation, "SUMMER": 3000}))
        return np.exp([prediction.predicted_mean[0], *prediction.conf_int()[0]]) * 44 / 30

    rate = reproductive_rate(fit, SCHEDULE, np.array([[50, 3000]]))
    np.testing.assert_allclose([rate.centre[0], rate.low[0], rate.high[0]], theirs(50), rtol=1e-9)
    level = replacement_level(fit, SCHEDULE, {"PRED": 50, "SUMMER": 3000}, "PRED")
    np.testing.assert_allclose([theirs(level.estimate)[0], theirs(level.low)[1], theirs(level.high)[2]], 1, rtol=1e-8)


def test_an_effect_that_could_be_nil_has_no_limits(alewife):
    average = compare_ricker_models(alewife).average
    level = replacement_level(average, SCHEDULE, predict_recruitment(average).conditions, "TP")
    assert (level.low, level.high) == (None, None)


@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        (((0.5,), (1, 2, 3), (1, 1, 1)), "one of each"),
        (((60,), (1, 2), (1, 1)), "Write 60% as 0.6"),
        (((0.5,), (0, 2), (1, 1)), "above zero"),
        (((0,), (1, 2), (0, 1)), "no fish lives"),
    ],
)
def test_a_faulty_schedule_is_refused(schedule, message):
    with pytest.raises(YearclassError, match=message):
        Schedule(*schedule)

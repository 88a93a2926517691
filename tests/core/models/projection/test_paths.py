"""Paths against closed forms and a fish-by-fish count."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, minimize_scalar

from recruitment_core import Column, YearclassError, project_stock
from recruitment_core.data.datasets.dataset import with_info
from recruitment_core.models.projection.comparison import project
from recruitment_core.models.projection.options import parse_options
from support import dataset_of

SURVIVAL, HARVEST = 0.7, 0.2
SCHEDULE = {"survival": [0.5, 0.55, 0.5], "weight": [1, 2, 3, 3.5], "maturity": [0, 0.5, 1, 1]}
CURVES = {"ricker": lambda s: 2 * s * np.exp(-s / 100), "levelling": lambda s: 4 * s / (1 + s / 30)}


def exact_stock(curve, x=0.0):
    """S[t] = (1 - u)(s S[t-1] + R[t-2]) with no noise, recovering from a collapse. x has an effect of -0.5."""
    x, spawners, recruits = np.broadcast_to(x, 40), [3.0], [curve(3.0)] * 2
    for condition in x:
        spawners.append((1 - HARVEST) * (SURVIVAL * spawners[-1] + recruits[-2]))
        recruits.append(curve(spawners[-1]) * np.exp(-0.5 * condition))
    table = pd.DataFrame({"year": 1980 + np.arange(40), "spawners": spawners[1:], "recruits": recruits[2:]})
    return dataset_of(table.assign(x=x) if x.any() else table, recruit_age=2)


def without_doubt(made, options, productivity="returns", *, log_alpha, b=0.0, k=0.0, scale=1.0, effect=None):
    """The projection, with the true values in place of everything that was drawn."""
    draws = made._draws
    maturing, recruiting = draws.maturing, draws.recruiting
    one = np.ones_like(maturing.power)
    maturing = replace(maturing, lag=(2 * one).astype(int), power=one, log_scale=0 * maturing.log_scale + np.log(scale))
    if draws.life.carry_over is not None:
        maturing = replace(maturing, carry_over=SURVIVAL * (1 - HARVEST) * one)
    recruiting = replace(
        recruiting,
        crowding=b * one,
        levelling=k * one,
        effects=0 * recruiting.effects + (effect or 0),
        log_productivity=0 * recruiting.log_productivity + log_alpha,
    )
    exact = replace(draws, maturing=maturing, recruiting=recruiting, survey=0 * draws.survey + 1)
    return project(exact, parse_options(options), made._limit, productivity)


def per_recruit(harvest):
    return (1 - harvest) / (1 - SURVIVAL * (1 - harvest))


def test_with_no_noise_each_option_settles_at_its_closed_form_equilibrium():
    stock = exact_stock(CURVES["ricker"], np.sin(np.arange(40)))
    fitted = project_stock(stock, (), 100, harvest_rate=HARVEST, adult_survival=SURVIVAL)
    options = ["harvest=40%", "x=+1 over 7", "stocking=10", "harvest=50% below 200"]
    made = without_doubt(fitted, options, log_alpha=np.log(2), b=0.01, scale=per_recruit(HARVEST), effect=-0.5)
    ricker = CURVES["ricker"]
    expected = [
        100 * np.log(2 * per_recruit(HARVEST)),
        100 * np.log(2 * per_recruit(0.4)),
        100 * (np.log(2 * per_recruit(HARVEST)) - 0.5),
        brentq(lambda s: per_recruit(HARVEST) * (ricker(s) + 10) - s, 1, 1000),
        brentq(lambda s: per_recruit(0.5 * s / 200) * ricker(s) - s, 1, 200),
    ]
    assert made.risks["final_median"].tolist() == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("shape", "settled"),
    [("ricker", lambda spr: 100 * np.log(2 * spr)), ("levelling", lambda spr: 30 * (4 * spr - 1))],
)
def test_a_fit_to_a_stock_with_no_noise_finds_that_equilibrium(shape, settled):
    stock = exact_stock(CURVES[shape])
    bare = project_stock(stock, horizon=60).risks
    fished = project_stock(stock, ["harvest=35%"], 60, harvest_rate=HARVEST, adult_survival=SURVIVAL).risks
    found = [*bare["final_median"], *fished["final_median"]]
    assert found == pytest.approx([settled(per_recruit(rate)) for rate in (HARVEST, HARVEST, 0.35)], rel=0.02)
    assert fished["harvest"].iloc[0] == pytest.approx(settled(per_recruit(HARVEST)) * 0.2 / 0.8, rel=0.02)


def surplus(spawners):
    """The yearly harvest that holds the Ricker stock at these spawners."""
    return CURVES["ricker"](spawners) - (1 - SURVIVAL) * spawners


def test_a_quota_that_the_stock_can_bear_settles_at_its_upper_equilibrium_and_a_larger_one_collapses_it():
    peak = minimize_scalar(lambda s: -surplus(s), bounds=(1, 200))
    bearable, ruinous = (round(-share * peak.fun, 1) for share in (0.8, 1.1))
    fitted = project_stock(exact_stock(CURVES["ricker"]), (), 100, harvest_rate=HARVEST, adult_survival=SURVIVAL)
    options = [f"Bearable: quota={bearable} over 5", f"Ruinous: quota={ruinous}"]
    made = without_doubt(fitted, options, log_alpha=np.log(2), b=0.01, scale=per_recruit(HARVEST))
    kept, lost = made.risks.loc["Bearable"], made.risks.loc["Ruinous"]
    assert kept["final_median"] == pytest.approx(brentq(lambda s: surplus(s) - bearable, peak.x, 300), rel=1e-6)
    assert (kept["shortfall"], lost["shortfall"], lost["final_risk"]) == (0, 1, 1)
    assert (lost["final_median"] < 1e-6, lost["harvest"] < ruinous / 2) == (True, True)


def test_a_capped_quota_takes_what_a_count_year_by_year_does():
    stock = exact_stock(CURVES["ricker"])
    fitted = project_stock(stock, (), 25, harvest_rate=HARVEST, adult_survival=SURVIVAL)
    made = without_doubt(fitted, ["quota=70"], log_alpha=np.log(2), b=0.01, scale=per_recruit(HARVEST))
    spawners, recruits, taken = stock.table["spawners"].tolist(), stock.table["recruits"].tolist(), []
    for _ in range(25):
        adults = SURVIVAL * spawners[-1] + recruits[-2]
        taken.append(min(70, 0.9 * adults))
        spawners.append(adults - taken[-1])
        recruits.append(CURVES["ricker"](spawners[-1]))
    assert taken[0] == 70 > 10 * taken[-1]
    assert made.table["median"][25:].tolist() == pytest.approx(spawners[-25:], rel=1e-3)
    assert made.risks["harvest"].iloc[1] == pytest.approx(np.mean(taken), rel=1e-3)


def test_a_fit_to_a_stock_with_no_noise_tells_a_bearable_quota_from_a_ruinous_one():
    life = {"harvest_rate": HARVEST, "adult_survival": SURVIVAL}
    risks = project_stock(exact_stock(CURVES["ricker"]), ["quota=38", "quota=58"], 60, **life).risks
    assert risks["final_median"].iloc[1] == pytest.approx(brentq(lambda s: surplus(s) - 38, 70, 300), rel=0.02)
    assert risks["shortfall"][1:].tolist() == pytest.approx([0, 1], abs=0.02)


def test_no_quota_is_no_harvest(alewife):
    made = project_stock(alewife, ["quota=0", "harvest=0"], harvest_rate=0.3, adult_survival=0.6)
    quota, rate = (made.table.query("option == @name").iloc[:, 1:].to_numpy() for name in ("quota=0", "harvest=0"))
    assert quota.tolist() == rate.tolist()
    assert made.risks.loc["quota=0", ["harvest", "shortfall"]].tolist() == [0, 0]


def test_a_quota_on_an_index_is_scaled_from_todays_harvest():
    """The survey sees a thousandth of the stock."""
    stock, life = exact_stock(CURVES["ricker"]), {"harvest_rate": HARVEST, "adult_survival": SURVIVAL}
    index = with_info(stock, columns={"spawners": Column(name="Spawners", unit="fish/ha")})
    with pytest.raises(YearclassError, match="only an index, so a quota needs today's harvest"):
        project_stock(index, ["quota=38000"], **life)
    today = 1000 * stock.table["spawners"].iloc[-1] * HARVEST / (1 - HARVEST)
    risks = project_stock(index, ["quota=38000"], 60, harvest=today, **life).risks
    assert risks["final_median"].iloc[1] == pytest.approx(brentq(lambda s: surplus(s) - 38, 70, 300), rel=0.02)
    assert risks["harvest"].tolist() == pytest.approx([today, 38000], rel=0.02)


def test_todays_fishery_does_not_move_as_now(alewife):
    bare, fished = project_stock(alewife), project_stock(alewife, ["quota=3"], harvest_rate=0.3, adult_survival=0.6)
    pd.testing.assert_frame_equal(bare.table, fished.table[:10], check_exact=True)


def test_a_schedule_ages_the_year_classes_as_a_count_by_age_does():
    stock = exact_stock(CURVES["ricker"])
    fitted = project_stock(stock, (), 12, harvest_rate=HARVEST, schedule=SCHEDULE)
    made = without_doubt(fitted, ["harvest=50%"], log_alpha=np.log(2), b=0.01)
    survival, weight, maturity = map(np.array, SCHEDULE.values())
    for name, rate in (("as now", HARVEST), ("harvest=50%", 0.5)):
        recruits, expected = stock.table["recruits"].tolist(), []
        fish = np.array(recruits[-3:-7:-1]) * np.cumprod([1, *survival])
        for _ in range(12):
            left_today = np.append(recruits[-2], fish[:-1] * survival)
            young, adults = left_today * (1 - maturity), left_today * maturity / (1 - HARVEST) * (1 - rate)
            fish = young + adults
            expected.append(adults @ weight)
            recruits.append(CURVES["ricker"](expected[-1]))
        assert made.table.query("option == @name")["median"].tolist() == pytest.approx(expected, rel=1e-9), name


def test_a_schedule_in_any_unit_is_scaled_to_the_recent_spawners():
    stock = exact_stock(CURVES["ricker"])
    grams = SCHEDULE | {"weight": [1000 * weight for weight in SCHEDULE["weight"]]}
    first, second = (project_stock(stock, schedule=schedule).table["median"] for schedule in (SCHEDULE, grams))
    assert first.tolist() == pytest.approx(second.tolist())
    assert first[0] == pytest.approx(stock.table["spawners"].iloc[-1], rel=0.02)


def test_an_option_that_changes_nothing_changes_nothing(alewife):
    idle = ["Empty:", "Zero: PRED=0%; SUMMER=+0", "None: stocking=0", "Same: harvest=20%"]
    life = {"harvest_rate": 0.2, "adult_survival": 0.6}
    made, alone = project_stock(alewife, idle, **life), project_stock(alewife, **life)
    for _, rows in made.table.groupby("option"):
        assert rows.iloc[:, 1:].to_numpy().tolist() == alone.table.iloc[:, 1:].to_numpy().tolist()
    assert (made.risks == alone.risks.iloc[0]).all(axis=None)


def test_year_classes_already_counted_mature_whatever_is_chosen(alewife):
    medians = project_stock(alewife, ["Cut: PRED=-50%"]).table.pivot(index="year", columns="option", values="median")
    assert (medians["Cut"][:3] == medians["as now"][:3]).all()
    assert (medians["Cut"][5:] > 1.3 * medians["as now"][5:]).all()
    # The year class of 1998 was seven times the five before it.
    assert medians.loc[2002, "as now"] > 2 * medians.loc[2000, "as now"]


def test_a_longer_horizon_leaves_the_early_years_alone(alewife):
    short, long = (project_stock(alewife, horizon=years).table for years in (5, 20))
    pd.testing.assert_frame_equal(short, long[:5])


def test_a_poor_run_lowers_the_equilibrium_only_if_it_persists():
    """A quarter of the years are poor, the last five among them."""
    table, poor = exact_stock(CURVES["ricker"]).table, -0.4 * (np.arange(40) % 20 >= 15)
    stock = dataset_of(table.assign(recruits=table["recruits"] * np.exp(poor)), recruit_age=2)
    fitted = project_stock(stock, (), 100, harvest_rate=HARVEST, adult_survival=SURVIVAL)
    recent = fitted._draws.recruiting.recent
    assert np.median(recent) == pytest.approx(poor[-5:].mean() - poor.mean(), abs=0.1)
    for productivity, shift in (("returns", 0), ("persists", np.median(recent))):
        made = without_doubt(fitted, [], productivity, log_alpha=np.log(2), b=0.01, scale=per_recruit(HARVEST))
        settled = 100 * (np.log(2 * per_recruit(HARVEST)) + shift)
        assert made.risks["final_median"].item() == pytest.approx(settled, rel=0.01)

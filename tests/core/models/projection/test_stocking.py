"""Stocking that goes on, is cut or ends, against closed-form equilibria."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from recruitment_core import Column, YearclassError, project_stock
from recruitment_core.data.datasets.dataset import with_info
from recruitment_core.data.datasets.fishery import Fishery
from simulate_futures import rankings, stocking_stated_and_true
from support import dataset_of, noted

RELEASED, LIVING, OPTIONS = 2000, 0.005, ["stocking=-100%", "stocking=+100%"]


def ricker(spawners):
    return 1.5 * spawners * np.exp(-spawners / 100)


def hatchery_table(weight=1.0):
    """Each part has S[t] = 0.6 S[t-1] + R[t-2], with no noise. Stocking rises to 2,000 fish, which make 10 recruits."""
    released = np.interp(np.arange(42), [4, 25], [RELEASED / 20, RELEASED])
    wild, stocked, recruits = [0.3], [LIVING * released[0] / 0.4], [0.12] * 2
    for fish in released[:40]:
        wild.append(0.6 * wild[-1] + recruits[-2])
        stocked.append(0.6 * stocked[-1] + LIVING * fish)
        recruits.append(ricker(wild[-1] + weight * stocked[-1]))
    table = pd.DataFrame({"year": 1980 + np.arange(40), "recruits": recruits[2:], "released": released[2:]})
    return table.assign(wild=wild[1:], stocked=stocked[1:], spawners=np.add(wild, stocked)[1:])


def projected(table, options=OPTIONS, **fishery):
    dataset = with_info(dataset_of(table, recruit_age=2), fishery={"": Fishery(**fishery)})
    return project_stock(dataset, options, 60, predictors=())


def settled(multiple, weight=1.0):
    """The wild and the stocked spawners."""
    stocked = multiple * RELEASED * LIVING / 0.4
    return brentq(lambda wild: ricker(wild + weight * stocked) / 0.4 - wild, 1, 1000), stocked


@pytest.mark.parametrize(("weight", "history"), [(1, None), (1, "released"), (0.3, "released")])
def test_stocked_spawners_settle_where_their_stocking_and_weight_put_them(weight, history):
    risks = projected(hatchery_table(weight), stocking=history, stocked_weight=weight).risks
    wild, stocked = np.transpose([settled(multiple, weight) for multiple in (1, 0, 2)])
    assert risks["final_median"].tolist() == pytest.approx(wild + stocked, rel=0.02)
    assert risks["wild_share"].tolist() == pytest.approx(wild / (wild + stocked), abs=0.01)


def test_a_history_alone_needs_to_know_how_many_live():
    table = hatchery_table().drop(columns=["wild", "stocked"])
    assert "Give the recruits from each unit stocked" in noted(projected(table, (), stocking="released"), "caveat")
    made = projected(table, [*OPTIONS, "stocking=-1000"], stocking="released", recruits_per_stocked=LIVING)
    expected = [sum(settled(multiple)) for multiple in (1, 0, 2, 0.5)]
    assert made.risks["final_median"].tolist() == pytest.approx(expected, rel=0.02)
    assert "wild_share" not in made.risks


def test_fish_already_stocked_still_spawn_after_stocking_ends():
    medians = projected(hatchery_table()).table.pivot(index="year", columns="option", values="median")
    assert (medians["stocking=-100%"] < medians["as now"])[:4].tolist() == [False, False, True, True]


def test_a_column_called_stocked_that_is_no_part_of_the_spawners_is_not_taken_for_one():
    with pytest.raises(YearclassError, match="No stocking is on record"):
        projected(hatchery_table().assign(stocked=lambda table: table["released"]))


def test_gaps_in_the_history_and_in_the_wild_share_are_named():
    table = hatchery_table()
    table.loc[10, "released"], table.loc[39, ["wild", "stocked"]] = np.nan, np.nan
    said = [note for note in projected(table, stocking="released").notes if note.kind == "filled"]
    assert ["2019" in said[0], "1990 is blank" in said[1]] == [True, True]


@pytest.mark.slow
def test_stated_risks_of_stocking_are_borne_out():
    rows = pd.concat(map(stocking_stated_and_true, range(10)))
    assert rows["final_risk"].mean() == pytest.approx(rows["true_final_risk"].mean(), abs=0.1)
    assert rankings(rows, "final_risk").mean() > 0.98


def test_a_few_roughly_counted_wild_fish_do_not_shake_a_steady_stocked_population():
    random = np.random.default_rng(0)
    table = hatchery_table().assign(wild=3 * random.lognormal(0, 1, 40), stocked=300 * random.lognormal(0, 0.05, 40))
    dataset = dataset_of(table.assign(spawners=table["wild"] + table["stocked"]), recruit_age=2)
    made = project_stock(dataset, horizon=5, predictors=(), survey_cv=0.05)
    assert 230 < made.table["low"].min() < made.table["high"].max() < 400


def test_stocked_spawners_may_be_given_in_per_cent_but_not_as_a_bare_share():
    table = hatchery_table()
    shares = table.drop(columns="wild").assign(stocked=100 * table["stocked"] / table["spawners"])
    named = {"stocked": Column(name="Hatchery spawners", unit="%")}
    in_per_cent = project_stock(dataset_of(shares, recruit_age=2, columns=named), OPTIONS, 60, predictors=())
    pd.testing.assert_frame_equal(in_per_cent.risks, projected(table).risks, atol=0.002)
    with pytest.raises(YearclassError, match="with \\(%\\) in its name"):
        projected(shares.assign(stocked=shares["stocked"] / 100), stocked_spawners="stocked")


def test_a_history_that_stops_long_ago_is_not_carried_on():
    table = hatchery_table().drop(columns=["wild", "stocked"])
    table.loc[20:, "released"] = np.nan
    with pytest.raises(YearclassError, match="“released” ends in 1999"):
        projected(table, stocking="released", recruits_per_stocked=LIVING)

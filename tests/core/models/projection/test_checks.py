"""Whether projections come true, on stocks and years that they have not seen."""

import math

import numpy as np
import pandas as pd
import pytest

from learn_outlook import read_stocks
from recruitment_core import project_stock
from recruitment_core.models.projection.checks import account_for_spawners, past_record
from recruitment_core.models.projection.timeline import ProjectionSettings
from simulate_futures import TrueStock, by_fifth, rankings, stated_and_true
from simulate_stock import as_dataset, runs
from support import dataset_of, shared


@pytest.mark.parametrize("age", [3, None])
def test_a_past_projection_sees_neither_later_years_nor_uncounted_recruits(age):
    table = TrueStock(0).table
    changed = table.assign(
        spawners=table["spawners"].mask(table["year"] > 2005, 999),
        recruits=table["recruits"].mask(table["year"].between(2003, 2011), 999),
        x=table["x"].mask(table["year"] > 2005, 9),
    )
    first, second = (
        past_record(dataset_of(rows, recruit_age=age), ProjectionSettings(("x",)), [2005]) for rows in (table, changed)
    )
    assert (first.years.tolist(), second.observed.tolist()) == ([2008], [999])
    assert first.projected.centre.tolist() == second.projected.centre.tolist()
    assert first.unchanged.tolist() == table.query("year == 2005")["spawners"].tolist()


@pytest.mark.slow
def test_spawners_that_owe_nothing_to_the_year_classes_are_seldom_said_to():
    said = []
    for seed in range(60):
        spawners, recruits = np.exp(0.7 * runs(np.random.default_rng(seed), 0.8, 2, 35))
        table = pd.DataFrame({"year": 1980 + np.arange(35), "spawners": spawners, "recruits": recruits})
        said.append(account_for_spawners(project_stock(as_dataset(table))._draws).holds)
    assert np.mean(said) <= 0.1


@pytest.mark.slow
def test_stated_risks_are_borne_out_and_the_safer_option_comes_first():
    rows = pd.concat(map(stated_and_true, range(150)))
    for risk in ("risk", "final_risk"):
        fifths = by_fifth(rows, risk)
        assert fifths["stated"].tolist() == pytest.approx(fifths["true"].tolist(), abs=0.1)
        assert rankings(rows, risk).mean() > 0.98
    assert rows["accounts"].mean() > 0.8


@pytest.mark.slow
def test_it_beats_no_change_on_many_stocks_with_bands_that_hold():
    """On every fourth of the benchmark's stocks."""
    path = shared("data/many_stocks.csv")
    ages = pd.read_csv(path).groupby("stock")["recruit_age"].first()
    records = [
        past_record(stock, ProjectionSettings(recruit_age=math.ceil(ages[stock.id])), stock.years[19::3])
        for stock in [stock for stock in read_stocks(path) if ages[stock.id] <= 5][::4]
    ]
    errors = np.array([np.mean(np.square(one.misses), axis=1) for one in records if one.misses[1].any()])
    assert np.exp(np.log(errors[:, 0] / errors[:, 1]).mean()) <= 0.9
    assert 0.9 <= sum(one.held for one in records) / sum(len(one.years) for one in records) <= 0.98

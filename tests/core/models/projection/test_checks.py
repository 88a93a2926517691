"""Whether projections come true, on stocks and years that they have not seen.

benchmarks/calibration.py and benchmarks/projection.py run the long simulations, and score many real stocks.
"""

import numpy as np
import pandas as pd
import pytest

from recruitment_core import project_stock
from recruitment_core.models.projection.checks import account_for_spawners, past_record
from recruitment_core.models.projection.timeline import ProjectionSettings
from simulate_futures import TrueStock, rankings, stated_and_true
from simulate_stock import as_dataset, runs
from support import dataset_of


@pytest.mark.parametrize(("age", "lag"), [(3, None), (None, None), (2, 1)])
def test_a_past_projection_sees_neither_later_years_nor_uncounted_recruits(age, lag):
    table = TrueStock(0).table
    changed = table.assign(
        spawners=table["spawners"].mask(table["year"] > 2005, 999),
        recruits=table["recruits"].mask(table["year"].between(2003, 2011), 999),
        x=table["x"].mask(table["year"] > 2005, 9),
    )
    first, second = (
        past_record(dataset_of(rows, recruit_age=age, spawner_lag=lag), ProjectionSettings(("x",)), [2005])
        for rows in (table, changed)
    )
    assert (first.years.tolist(), second.observed.tolist()) == ([2008], [999])
    assert first.projected.centre.tolist() == second.projected.centre.tolist()
    assert first.unchanged.tolist() == table.query("year == 2005")["spawners"].tolist()


def test_no_change_from_a_zero_takes_its_stand_in_from_the_years_known():
    table = TrueStock(0).table
    table["spawners"] = table["spawners"].mask(table["year"] == 2005, 0).mask(table["year"] == 2010, 1e-6)
    record = past_record(dataset_of(table, recruit_age=3), ProjectionSettings(), [2005])
    assert record.unchanged.tolist() == [table.query("year < 2005")["spawners"].min() / 2]


def test_spawners_that_owe_nothing_to_the_year_classes_are_not_said_to():
    for seed in range(3):
        spawners, recruits = np.exp(0.7 * runs(np.random.default_rng(seed), 0.8, 2, 35))
        table = pd.DataFrame({"year": 1980 + np.arange(35), "spawners": spawners, "recruits": recruits})
        assert not account_for_spawners(project_stock(as_dataset(table))._draws).holds


@pytest.mark.slow
def test_stated_risks_are_borne_out_and_the_safer_option_comes_first():
    rows = pd.concat(map(stated_and_true, range(12)))
    for risk in ("risk", "final_risk"):
        assert rows[risk].mean() == pytest.approx(rows[f"true_{risk}"].mean(), abs=0.1)
        assert rankings(rows, risk).mean() > 0.98
    assert rows["accounts"].mean() > 0.8


@pytest.mark.slow
def test_it_beats_no_change_with_bands_that_hold():
    stocks = [as_dataset(TrueStock(seed).table) for seed in range(6)]
    records = [past_record(stock, ProjectionSettings(recruit_age=3), stock.years[19::3]) for stock in stocks]
    errors = np.array([np.mean(np.square(one.misses), axis=1) for one in records])
    assert np.exp(np.log(errors[:, 0] / errors[:, 1]).mean()) <= 0.9
    assert sum(one.held for one in records) / sum(len(one.years) for one in records) >= 0.9

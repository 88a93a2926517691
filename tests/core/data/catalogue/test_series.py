import numpy as np
import pandas as pd
import pytest

from recruitment_core import YearclassError, compare_ricker_models, load_dataset
from recruitment_core.data.catalogue.conditions.offer import find_condition
from recruitment_core.data.catalogue.fetch import fetch
from recruitment_core.data.catalogue.update import on_offer
from recruitment_core.data.datasets.public import catalogue
from support import shared


def built(entry_id):
    assert next(fetch([entry_id], str(shared("data/public")))).status == "fetched"
    assert not on_offer(entry_id)
    return load_dataset(entry_id)


def test_each_data_set_states_its_basis_and_gives_ice_the_conditions_name():
    infos = [catalogue().entries[entry_id].info for entry_id in catalogue().datasets]
    assert all(info.basis for info in infos)
    names = {info.columns["max_ice_pct"].name for info in infos if "max_ice_pct" in info.columns}
    assert names == {find_condition("ice", "Superior").name}


def test_ontario_alewife_matches_the_expected_table():
    expected = pd.read_csv(shared("data/to-add/ontario-alewife.csv"))
    np.testing.assert_allclose(built("ontario-alewife").table[expected.columns], expected, rtol=5e-7)


def test_michigan_whitefish_keeps_all_32_years_of_both_series():
    table = built("michigan-whitefish").keyed()
    assert table.loc[2014:, "spawners"].tolist() == [2_856_110, 2_344_490, 2_291_670, 2_300_410, 2_228_660]
    assert (table.index[0], table.count().tolist()) == (1982, [32, 32, 37])


@pytest.mark.parametrize(
    ("entry_id", "recruits", "spawners"),
    [
        ("superior-cisco", [0.14, 10.58, 0.06], [2.4216, 0.7915]),
        ("superior-bloater", [0.89, 7.59, 0.04], [1.2559, 6.9006]),
        ("superior-whitefish-lakewide", [12.45, 41.33, 1.98], [1.7083, 1.7267]),
        ("superior-smelt", [5.14, 140.45, 77.83], [1.0746, 0.4103]),
    ],
)
def test_superiors_trawls_reach_the_2021_year_class(entry_id, recruits, spawners):
    dataset = built(entry_id)
    table, roles = dataset.keyed().loc[2019:], dataset.info.roles
    assert (table[roles.recruits].tolist(), table["max_ice_pct"].tolist()) == (recruits, [94.9, 22.6, 50.6])
    np.testing.assert_allclose(table[roles.spawners], [*spawners, np.nan], rtol=0, atol=5e-5)
    assert "11 sites" in dataset.info.caveats[-1]


def test_wild_and_stocked_trout_add_up_so_a_fit_refuses_both():
    trout = built("superior-lake-trout")
    assert (trout.info.roles.predictors, trout.predictors) == ((), ("wild", "stocked"))
    np.testing.assert_allclose(trout.table["wild"] + trout.table["stocked"], trout.table["stock"])
    with pytest.raises(YearclassError, match="carry the same information"):
        compare_ricker_models(trout, predictors=["wild", "stocked"], unit="MI4")

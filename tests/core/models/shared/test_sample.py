import numpy as np
import pandas as pd
import pytest

from recruitment_core import YearclassError, compare_ricker_models
from recruitment_core.data.datasets.checks import check_dataset
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.shared.sample import select_sample
from support import dataset_of, noted, simulated_table


def test_every_subset_uses_the_same_years_and_says_who_cost_them():
    table = simulated_table(20)
    table.loc[[3, 4, 10], "x1"] = np.nan
    table.loc[4, "x0"] = np.nan
    models, complete = (compare_ricker_models(dataset_of(rows)) for rows in (table, table.dropna()))
    pd.testing.assert_frame_equal(models.table, complete.table)
    assert models.n == 17
    assert [(note.kind, "x0" in note, "x1" in note) for note in models.notes[:2]] == [
        ("left-out", True, False),
        ("left-out", False, True),
    ]
    assert ("1984" in models.notes[0], "1983–1984 and 1990" in models.notes[1]) == (True, True)
    assert compare_ricker_models(dataset_of(table), []).n == 20


def test_a_zero_is_named_and_left_out():
    table = simulated_table()
    table.loc[1, "recruits"] = 0
    models = compare_ricker_models(dataset_of(table))
    assert 1981 not in models.years
    assert "1981" in noted(models, "zeros-left-out")


def test_a_constant_for_zeros_is_used_and_its_difference_shown():
    table = simulated_table()
    table.loc[1, "recruits"] = 0
    models = compare_ricker_models(dataset_of(table), zeros=0.5)
    by_hand = compare_ricker_models(dataset_of(table.replace({"recruits": {0: 0.5}})))
    without = compare_ricker_models(dataset_of(table))
    pd.testing.assert_frame_equal(models.table, by_hand.table)
    assert "0.5 in 1981" in noted(models, "replaced")
    assert (
        f"S_max from {without.s_max.estimate:#.3g} to {by_hand.s_max.estimate:#.3g}".replace(". ", " ").rstrip(".")
        in models.notes[-1]
    )


def test_chosen_years_equal_a_shorter_table():
    table = simulated_table(25)
    chosen = compare_ricker_models(dataset_of(table), first_year=1982, last_year=2000, leave_out=[1990])
    shorter = compare_ricker_models(dataset_of(table.query("1982 <= year <= 2000 and year != 1990")))
    pd.testing.assert_frame_equal(chosen.table, shorter.table)
    assert "1990" in noted(chosen, "left-out")


def test_shuffled_rows_change_nothing():
    table = simulated_table()
    assert dataset_of(table.sample(frac=1, random_state=1)).checksum == dataset_of(table).checksum


def test_low_stock_contrast_is_fitted_with_a_warning():
    models = compare_ricker_models(dataset_of(simulated_table().assign(spawners=np.linspace(100, 250, 20))))
    assert "2.5-fold" in noted(models, "weak-evidence")


def test_units_are_pooled_with_a_warning_unless_one_is_chosen():
    east, west = simulated_table().assign(unit="East"), simulated_table(seed=1).assign(unit="West")
    dataset = dataset_of(pd.concat([west, east]))
    assert dataset.units == ("West", "East")
    assert "2 spatial units" in noted(compare_ricker_models(dataset), "overconfident")
    pd.testing.assert_frame_equal(
        compare_ricker_models(dataset, unit="East").table, compare_ricker_models(dataset_of(east)).table
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"year": [1980, 1981, 1980, 1983, 1984]}, "1980 appears more than once, in rows 1 and 3"),
        ({"year": [1980, 1981.5, 1982, 1983, 1984]}, "needs a whole year"),
        ({"recruits": list("abcde")}, "holds text"),
        ({"x0": np.inf}, "infinite"),
    ],
)
def test_a_faulty_table_is_refused(change, message):
    with pytest.raises(YearclassError, match=message):
        dataset_of(simulated_table(5).assign(**change))


def test_recruits_alone_cannot_give_a_curve():
    with pytest.raises(YearclassError, match="no spawners"):
        compare_ricker_models(dataset_of(simulated_table().drop(columns="spawners")))


@pytest.mark.parametrize(
    ("units", "years", "message"),
    [(10_000, 5, "10,000 spatial units.*up to 2,000"), (1, 1001, "1,001 years"), (201, 1000, "201,000 rows")],
)
def test_data_past_a_limit_are_refused_and_a_part_of_them_is_not(units, years, message):
    table = simulated_table(units * years, 0)
    dataset = dataset_of(table.assign(year=table.index % years, unit=(table.index // years).astype(str)))
    with pytest.raises(YearclassError, match=message):
        select_sample(dataset, (), Selection())
    assert select_sample(dataset, (), Selection(unit="0", last_year=4)).n == 5
    assert ("Only the first 200 were checked" in str(check_dataset(dataset))) == (units > 200)

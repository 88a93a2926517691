"""The level's swings. benchmarks/calibration.py tries them on many more stocks."""

from recruitment_core import compare_dlm_models
from recruitment_core.models.dlm.level import level_swings
from simulate_stock import as_dataset, fallen_stock, surveyed_stock


def first_swing(table):
    return level_swings(compare_dlm_models(as_dataset(table)).average)[0]


def test_runs_of_years_move_the_level_but_seldom_pass_for_a_change():
    swings = [first_swing(surveyed_stock(seed, shape="constant", rho=0.6)) for seed in range(30)]
    assert sum(swing.fold >= 2 for swing in swings) > 10
    assert sum(swing.probable for swing in swings) <= 3


def test_a_tenfold_fall_is_mostly_found():
    swings = [first_swing(fallen_stock(seed)) for seed in range(20)]
    assert sum(swing.probable and swing.ratio < 1 for swing in swings) >= 12

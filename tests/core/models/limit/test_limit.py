"""A stock's limit, as its users see it."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from recruitment_core import YearclassError, estimate_limit
from recruitment_core.models.limit.estimate import LimitSettings, estimate, limit_if_possible
from recruitment_core.models.shared.record import Selection
from simulate_limits import fished_stock, stated_and_true
from simulate_stock import as_dataset
from support import dataset_of, noted

CURVES = {
    "Ricker": (lambda s: 4 * s * np.exp(-s / 100), {"a": 4, "b": 0.01}),
    "Beverton-Holt": (lambda s: 4 * s / (1 + s / 30), {"a": 4, "k": 30}),
    "Hockey stick": (lambda s: 4 * np.minimum(s, 60), {"a": 4, "k": 60}),
    "No relation": (lambda s: 200 + 0 * s, {"a": 200}),
}


def stock(shape="Hockey stick", *, recent=(150, 150, 150), sd=0.3, spawners=(5, 300), years=40):
    """The three recent year classes have no recruits yet."""
    random = np.random.default_rng(1)
    sizes = random.permutation(np.geomspace(*spawners, years))
    recruits = CURVES[shape][0](sizes) * random.lognormal(0, sd, years)
    table = {"spawners": [*sizes, *recent], "recruits": [*recruits, *[np.nan] * len(recent)]}
    return pd.DataFrame(table).assign(year=lambda rows: 1980 + rows.index)


def limit_of(table, survey_cv=0.1, **chosen):
    return estimate_limit(dataset_of(table), survey_cv=survey_cv, **chosen)


def figures(found, scale=1):
    limits = [found.limit.estimate / scale, found.limit.high / scale]
    return [*limits, found.chance_below, found.share, *found.share_range, *(curve.weight for curve in found.curves)]


@pytest.mark.parametrize("shape", list(CURVES)[:3])
def test_clean_data_give_back_their_curve(shape):
    table, (true, parameters) = stock(shape, sd=0.02, recent=(20, 20, 20)), CURVES[shape]
    found = limit_of(table, 0)
    sizes = np.linspace(0, table["spawners"][:40].quantile(0.9), 10_000)
    best, curve = true(sizes).max(), found.curves[list(CURVES).index(shape)]
    half = sizes[np.argmax(true(sizes) >= best / 2)]
    assert (curve.name, curve.weight) == (shape, pytest.approx(1))
    assert curve.parameters == pytest.approx(parameters, rel=0.03)
    assert curve(sizes) == pytest.approx(true(sizes), rel=0.03)
    assert [found.limit.estimate, curve.limit] == pytest.approx([half, half], rel=0.03)
    assert found.limit.low < found.limit.estimate < found.limit.high < 1.1 * found.limit.low
    assert found.share == pytest.approx(true(20) / best, abs=0.02)


def test_no_relation_shows_no_harm_and_places_no_limit():
    found = limit_of(stock("No relation"))
    assert (found.under_all_seen, found.grade, found.curves[3].limit) == (True, "above", None)
    assert (found.limit.estimate, found.limit.low, found.limit.high) == (None, None, found.seen[0])
    assert found.curves[3]([0, 50]) == pytest.approx(200, rel=0.1)
    assert "depleted throughout" in noted(found, "caveat")


@pytest.mark.parametrize(("recent", "grade"), [(10, "below"), (30, "unclear"), (150, "above")])
def test_recent_spawners_are_graded(recent, grade):
    found = limit_of(stock(recent=[recent] * 3))
    assert (found.grade, found.recent, found.under_all_seen) == (grade, pytest.approx(recent), False)
    assert found.share_range[0] <= found.share <= found.share_range[1]


def test_chances_fall_with_spawners_and_agree_with_the_range():
    found = limit_of(stock())
    chances = found.chance_at(np.linspace(0, 300, 500))
    assert (chances[0], chances[-1]) == (1, 0)
    assert (np.diff(chances) <= 0).all()
    ends = [found.chance_at(level) for level in (found.limit.low, found.limit.estimate, found.limit.high)]
    assert ends == pytest.approx([0.975, 0.5, 0.025])
    assert isinstance(ends[0], float)


def test_a_noisier_survey_leaves_more_doubt():
    table = stock(recent=(20, 20, 20))
    assert limit_of(table, (0.4, 0.1)).chance_below < limit_of(table, (0.05, 0.1)).chance_below


def test_nothing_depends_on_the_measures():
    table = stock(recent=(30, 25, 35))
    scaled = limit_of(table.assign(spawners=table["spawners"] * 1e9, recruits=table["recruits"] * 1e-7))
    assert figures(scaled, 1e9) == pytest.approx(figures(limit_of(table)), rel=1e-6)


def test_a_missing_year_is_a_gap():
    table, gone = stock(recent=(30, 25, 35)), [1990, 1991, 1992, 2005]
    absent = table[~table["year"].isin(gone)].reset_index(drop=True)
    assert figures(limit_of(table, leave_out=gone)) == pytest.approx(figures(limit_of(absent)))
    assert figures(limit_of(absent.assign(year=range(len(absent))))) != pytest.approx(figures(limit_of(absent)))


def test_recent_years_are_those_of_the_counts():
    found = estimate_limit(dataset_of(stock(recent=(10, np.nan, 40)), spawner_lag=1))
    assert (found.recent_years, found.recent, found.point_years[-1]) == ((2019, 2021), pytest.approx(20), 2019)


def test_spawners_under_all_that_were_fitted_are_never_called_safe():
    found = limit_of(stock("No relation", recent=(4, 4, 4)))
    assert (found.chance_below < 0.1, found.grade) == (True, "unclear")
    assert "under every count" in noted(found, "extrapolation")
    assert "over every count" in noted(limit_of(stock(recent=(400, 400, 400))), "extrapolation")


def test_recent_spawners_of_zero_are_the_lowest():
    none, some = (limit_of(stock("No relation", recent=(first, 0, 0))) for first in (0, 5))
    assert (none.recent, none.chance_below, none.share, none.grade) == (0, 1, 0, "below")
    assert "2020–2022" in noted(none, "zeros")
    assert some.recent == pytest.approx((5 * 2.5 * 1.25) ** (1 / 3))
    assert noted(some, "replaced")


def test_year_classes_of_zero_are_kept():
    table = stock("No relation", recent=(6, 6, 6))
    found = limit_of(
        table.assign(recruits=table["recruits"].mask(table["recruits"].notna() & (table["spawners"] < 20), 0))
    )
    assert (found.sample.n, found.under_all_seen) == (40, False)
    assert noted(found, "replaced")


def test_data_without_years_have_a_limit_and_no_standing():
    table = stock().drop(columns="year")
    table.loc[[3, 4], "recruits"] = 0
    found = limit_of(table)
    assert (found.chance_below, found.share, found.share_range, found.recent) == (None,) * 4
    assert (found.recent_years, found.grade) == ((), "unclear")
    shuffled = limit_of(table.sample(frac=1, random_state=0).reset_index(drop=True))
    assert shuffled.limit.high == pytest.approx(found.limit.high)
    assert limit_of(stock().drop(columns="year")).limit.estimate == pytest.approx(30, rel=0.2)


def test_a_narrow_range_gets_no_verdict():
    found = limit_of(stock(spawners=(100, 290)))
    assert found.grade == "narrow"
    assert "3-fold" in noted(found, "weak-evidence")


def test_errors_come_from_the_data_unless_given():
    table = stock()
    dataset = as_dataset(table.assign(spawners_se=0.2 * table["spawners"]))
    found = estimate_limit(dataset)
    assert (found.survey_cv, found.survey_cv_source) == (pytest.approx((0.2, 0.3)), ("data", "assumed"))
    assert noted(estimate_limit(dataset, survey_cv=0.5), "assumed-error")


def in_units(table, sizes):
    scaled = (table.assign(unit=unit, **(table[["spawners", "recruits"]] * size)) for unit, size in sizes.items())
    return pd.concat(scaled, ignore_index=True)


@pytest.mark.parametrize("shape", ["Hockey stick", "Beverton-Holt"])
def test_units_that_share_their_years_count_once_whatever_their_size_or_gaps(shape):
    table = stock(shape, recent=(30, 25, 35))
    units = in_units(table, {"A": 0.1, "B": 0.4, "C": 2.5})
    units = units[(units["unit"] != "C") | (units["year"] % 3 > 0)].reset_index(drop=True)
    assert figures(limit_of(units)) == pytest.approx(figures(limit_of(table)), rel=1e-6)


@pytest.mark.parametrize("dropped", [[], ["year"]])
def test_a_large_unit_with_more_of_both_is_no_evidence(dropped):
    assert limit_of(in_units(stock("No relation"), {"A": 1, "B": 100}).drop(columns=dropped)).under_all_seen


def test_nor_is_a_large_unit_that_gave_way_to_a_small_one():
    units = in_units(stock("No relation"), {"A": 100, "B": 1})
    assert limit_of(units[(units["unit"] == "A") == (units["year"] < 2000)].reset_index(drop=True)).under_all_seen


def test_a_low_share_from_crowding_is_not_below_the_limit():
    found = limit_of(stock("Ricker", recent=(450, 450, 450), spawners=(5, 500)))
    assert (found.share < 0.5, found.grade) == (True, "above")
    assert "crowding" in noted(found, "caveat")


def test_a_stock_has_one_limit_however_it_is_asked_for():
    dataset = dataset_of(in_units(stock(), {"A": 1, "B": 3, "C": 50}))
    alone = LimitSettings(Selection("B", leave_out=(1991, 1990), zeros=0.5))
    assert alone.plain(dataset) == LimitSettings(Selection(leave_out=(1990, 1991)), units=("B",))
    assert LimitSettings(units=("C", "A", "B")).plain(dataset) == LimitSettings()
    assert estimate_limit(dataset, unit="B").recent == pytest.approx(450)
    assert estimate(dataset, LimitSettings(units=("B", "A"))).recent == pytest.approx(300)


@pytest.mark.parametrize(
    ("table", "chosen", "message"),
    [
        (stock().drop(columns="spawners"), {}, "no spawners.*Add a column"),
        (stock(), {"last_year": 1983}, "Only 4 year classes.*Use more years"),
        (stock().assign(recruits=[1, 2, 3] + [0] * 40), {}, "Another 40 had no recruits"),
        (stock().assign(spawners=7.0), {}, "Spawners are the same"),
        (stock(), {"unit": "Z"}, "no spatial unit 'Z'"),
        (stock(), {"survey_cv": -1}, "survey CV cannot be"),
        (in_units(stock(), {"A": 1, "B": 2}), {"last_year": 1983}, "only 4 year classes between them"),
        (in_units(stock().assign(spawners=7.0), {"A": 1, "B": 2}), {}, "mean spawners never change"),
    ],
)
def test_refusals_name_their_cause(table, chosen, message):
    with pytest.raises(YearclassError, match=message):
        limit_of(table, **chosen)


def test_a_refusal_need_not_stop_an_analysis():
    assert limit_if_possible(dataset_of(stock()), LimitSettings(Selection(last_year=1983))) is None


def test_the_result_is_small():
    found = limit_of(stock())
    stored = pickle.dumps(found)
    assert len(stored) < 40_000
    assert pickle.loads(stored).curves[0](50) == found.curves[0](50)


def test_simulated_verdicts_are_seldom_wrong():
    rows = pd.DataFrame(stated_and_true(fished_stock(seed, (0.3, 0.8))) for seed in range(48))
    assert rows["below"][rows["grade"] == "below"].mean() > 0.9
    assert rows["below"][rows["grade"] == "above"].mean() < 0.1
    assert rows["limit_holds"].dropna().mean() > 0.85


def test_nothing_slow_is_imported():
    code = "import sys, recruitment_core.models.limit.estimate; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "statsmodels", "scipy.stats"} & set(loaded)

"""The geometric, delta-lognormal and site-adjusted means, and many series on the same tows."""

import math
from typing import get_args

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from recruitment_core import YearclassError, catch_rate_index, swept_area_index
from recruitment_core.common.errors import Question
from recruitment_core.data.indices.estimators import Estimator
from recruitment_core.data.indices.missed_sites import fit_effects
from recruitment_core.data.indices.strata import annual_means
from simulate_tows import SUPERIOR_SPECIES, cut_down, last_years, share_covered, superior_tows, typical_miss
from support import shared

PLAIN = {"areas": {}, "fill_from": {}, "unsampled": "missing"}


def last(records, estimator="site-adjusted", **settings):
    return swept_area_index(pd.DataFrame(records), estimator=estimator, **settings).table.iloc[-1]


def survey(*years):
    """Each year's catches at sites 0, 1, 2 and so on. None is a site that was missed."""
    rows = [(2000 + year, site, catch) for year, catches in enumerate(years) for site, catch in enumerate(catches)]
    return pd.DataFrame(rows, columns=["year", "site", "catch"]).dropna()


def test_the_geometric_mean_is_of_the_rates_plus_one_and_weights_strata_on_that_scale():
    sets = pd.DataFrame({"year": 2020, "catch": [0, 6, 30], "net": 2})  # the logs are 0, 1 and 2 times log 4
    found = catch_rate_index(sets, estimator="geometric")
    assert found.table[["value", "se"]].iloc[0].tolist() == pytest.approx([3, 4 * math.log(4) / math.sqrt(3)])
    assert "exp(mean(log(x + 1))) − 1" in found.notes[-1]
    tows = {"year": 2020, "stratum": list("aabb"), "catch": [0, 0, 15, 15]}
    assert last(tows, "geometric", areas={"a": 30, "b": 10}, total=True)["value"] == pytest.approx(40 * (2 - 1))


@pytest.mark.parametrize(
    ("catches", "mean", "se"),
    [
        ([0, 0, 0, 1.5, 4, 12, 0.3, 150, 22, 0], 19.20615056927, 14.8843045213),  # ezmlnormAlt, and finneys.g
        ([0, 2, 8, 0, 0], 2, math.sqrt(2.4)),  # with two catches or fewer, it is the plain mean
        ([0, 0, 0, 12], 3, 3),
        ([0, 0], 0, 0),
        ([7], 7, math.nan),
    ],
)
def test_the_delta_lognormal_mean_matches_r_envstats_and_cases_by_hand(catches, mean, se):
    found = last({"year": 2020, "catch": catches}, "delta-lognormal")
    assert [found["value"], found["se"]] == pytest.approx([mean, se], rel=1e-10, nan_ok=True)


def test_the_delta_lognormal_mean_is_taken_within_each_stratum():
    tows = {"year": 2020, "stratum": list("aaaaaabb"), "catch": [3, 5, 40, 0.2, 900, 7, 0, 0]}
    found = last(tows, "delta-lognormal", areas={"a": 2, "b": 5}, total=True)
    assert found["value"] == pytest.approx(2 * 111.515124772142)  # R's ezmlnormAlt


def test_the_fit_of_year_by_site_matches_statsmodels_poisson_glm():
    random = np.random.default_rng(0)
    tows = random.integers(0, 3, (6, 7)).astype(float)
    catches = tows * random.lognormal(2, 1, tows.shape)
    year, site = np.nonzero(tows)
    design = np.column_stack([np.eye(6)[year], np.eye(7)[site, 1:]])
    glm = sm.GLM(catches[year, site], design, sm.families.Poisson(), exposure=tows[year, site]).fit(tol=1e-12)
    levels, effects = fit_effects(tows, catches[:, :, None], np.zeros(1))
    np.testing.assert_allclose(levels @ effects.T, np.exp(glm.params[:6, None] + [0, *glm.params[6:]]), rtol=1e-7)


def test_a_complete_year_keeps_its_plain_mean_and_a_missed_site_takes_its_usual_share():
    tows = survey([1, 29, 70], [2, 58, 140], [1, 29, 70, 5], [3, 87, None])
    plain, adjusted = (swept_area_index(tows, estimator=one).table for one in ("mean", "site-adjusted"))
    pd.testing.assert_frame_equal(adjusted[:3], plain[:3], check_exact=True)
    assert adjusted["value"][3] == pytest.approx(100)
    assert adjusted[["n", "filled"]].iloc[3].tolist() == [2, True]


def test_a_missed_site_counts_for_as_many_tows_as_the_others_had():
    tows = survey([1, 29, 70], [2, 58, 140], [1, 29, 70], [3, 87, None])
    assert last(pd.concat([tows, tows]))["value"] == pytest.approx(100)


def test_the_error_grows_with_how_unlike_the_others_the_missed_site_has_been():
    steady, erratic = (
        last(survey(*([1000, 1000, far] for far in years), [1000, 1000, None]))
        for years in ([4000] * 4, [500, 7500, 500, 7500])
    )
    assert [steady["value"], erratic["value"]] == pytest.approx([2000, 2000])
    assert steady["se"] == pytest.approx(1000)  # that of 1,000, 1,000 and 4,000
    misses = np.log([(1 + 2 * 500 / (15500 / 3)) / 3, (1 + 2 * 7500 / (8500 / 3)) / 3])  # each from the other three
    assert erratic["se"] == pytest.approx(math.sqrt(1000**2 + 2000**2 * np.expm1((misses**2).mean())))


def test_a_site_that_never_caught_any_is_given_half_the_smallest_catch():
    found = last(survey([0, 2], [0, 2], [0, 2], [1]))
    assert 1 < found["value"] < 10  # without that, one fish there would stand for infinitely many at the other


def test_one_missed_site_among_many_is_not_marked():
    assert not last(survey(*[[5] * 20] * 3, [5] * 19))["filled"]


def test_nothing_at_the_sites_that_were_fished_is_a_zero_of_unknown_error():
    found = swept_area_index(survey([1, 2, 9], [2, 1, 7], [3, 3, 8], [0, 0]), estimator="site-adjusted")
    assert found.table[["value", "se"]].iloc[-1].tolist() == pytest.approx([0, math.nan], nan_ok=True)
    assert any("missed in 2003, so there is no standard error" in note for note in found.notes)


def test_a_missed_stratum_comes_from_its_own_sites_and_each_unit_has_its_own_fit():
    tows = survey(*[[1, 999, 3000, 5000]] * 3, [2, 1998])
    tows["stratum"] = tows["site"] // 2
    both = pd.concat([tows.assign(unit="East"), tows.assign(unit="West", catch=7)])
    found = swept_area_index(both, areas={"0": 10, "1": 1}, total=True, estimator="site-adjusted").values
    assert found.xs(2003, level="year").tolist() == pytest.approx([10 * 1000 + 8000, 11 * 7])


def test_sites_that_never_recur_keep_the_plain_mean_and_say_so():
    tows = survey([1, 3], [2, 8], [4, 0], [1, 1]).assign(site=range(8))
    found = swept_area_index(tows, estimator="site-adjusted")
    assert found.values.tolist() == [2, 5, 2, 1]
    assert any("2000–2003 cannot be compared" in note for note in found.notes)


def test_the_site_is_asked_for_and_an_unknown_estimator_is_refused():
    with pytest.raises(Question) as asked:
        last({"year": 2020, "catch": [1, 2]})
    assert asked.value.setting == "site"
    with pytest.raises(YearclassError, match="delta-lognormal"):
        last({"year": 2020, "catch": [1, 2]}, "delta-lognorm")


@pytest.mark.parametrize("estimator", get_args(Estimator))
def test_a_series_is_the_same_among_others_that_are_empty_or_have_gaps(estimator):
    tows = survey([1, 2, 9], [2, 0, 7], [3, 3, 8], [5, 1])
    catch = tows["catch"]
    rates = pd.DataFrame({"blank": np.nan, "none": 0 * catch, "gap": catch.mask(tows["year"] == 2001), "all": catch})
    blank, none, *others = annual_means(tows, rates, [], estimator=estimator, **PLAIN)
    assert blank.values.isna().all()
    assert none.values.tolist() == [0] * 4
    for name, index in zip(("gap", "all"), others, strict=True):
        alone = swept_area_index(tows.assign(catch=rates[name]), estimator=estimator)
        pd.testing.assert_frame_equal(index.table, alone.table, rtol=1e-10)


@pytest.mark.parametrize(
    ("estimator", "design"),
    [("geometric", {}), ("delta-lognormal", {}), ("site-adjusted", {"fished": 10, "region_sd": 0.7})],
)
def test_the_95_percent_range_holds_the_truth_about_that_often(estimator, design):
    assert 0.9 < share_covered(last_years(estimator, 500, **design)) < 0.98


def test_superior_cut_to_11_sites_misses_by_under_2_3_where_the_plain_mean_misses_by_4_3():
    catches = pd.read_excel(shared("data/public/export_ns_os_all.xlsx"), "Catch_NoZeros", engine="calamine")
    tows = superior_tows(catches, SUPERIOR_SPECIES)
    plain, adjusted = (cut_down(tows, 2020, range(2000, 2020), one) for one in ("mean", "site-adjusted"))
    assert set(adjusted["n"]) <= set(range(5, 15))
    assert round(typical_miss(plain), 1) == 4.3
    assert typical_miss(adjusted) <= 2.3
    assert share_covered(adjusted) > 0.9

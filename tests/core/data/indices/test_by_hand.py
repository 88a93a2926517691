"""Each index on a case small enough to work by hand. The working is in the expected value."""

import io
import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import recruitment_core as core
from recruitment_core import YearclassError


def table(text):
    return pd.read_csv(io.StringIO(text), sep=r"\s+")


def row(index, year):
    return index.table.set_index("year").loc[year]


def said(index):
    return " ".join(index.notes)


STRATA = table("""year stratum swept catch
    2000 shallow 0.5 10
    2000 shallow 0.5 0
    2000 deep 2 4
    2000 deep 1 6
    2001 shallow 1 3
    2001 shallow 1 5""")
AREAS = {"shallow": 100, "deep": 300}


def test_a_stratified_mean_keeps_zero_tows_and_weights_by_area():
    index = core.swept_area_index(STRATA, areas=AREAS)
    # Densities 20 and 0 (mean 10, variance 200), and 2 and 6 (mean 4, variance 8).
    assert row(index, 2000)["value"] == pytest.approx(0.25 * 10 + 0.75 * 4)
    assert row(index, 2000)["se"] == pytest.approx(math.sqrt(0.25**2 * 200 / 2 + 0.75**2 * 8 / 2))
    whole = row(core.swept_area_index(STRATA, areas=AREAS, total=True), 2000)
    assert (whole["value"], whole["se"]) == pytest.approx((2200, 400 * math.sqrt(8.5)))


def test_an_unsampled_stratum_is_reported_and_is_no_zero():
    index = core.swept_area_index(STRATA, areas=AREAS)
    assert math.isnan(index.values[2001])
    assert "Not sampled: deep (2001)" in said(index)
    reweighted = core.swept_area_index(STRATA, areas=AREAS, unsampled="reweight", total=True)
    assert (reweighted.values[2001], reweighted.table["filled"].tolist()) == (4 * 400, [False, True])
    assert core.swept_area_index(STRATA, areas=AREAS | {"bay": 5}).values.isna().all()
    with pytest.raises(YearclassError, match="none for deep"):
        core.swept_area_index(STRATA, areas={"shallow": 1})


LENGTHS = table("""year tow gear swept length catch
    2000 a old 0.5 90 8
    2000 a old 0.5 150 2
    2000 a old 0.5 NA 5
    2000 b new 1 NA 0
    2002 a new 1 140 6
    2002 b new 1 100 NA""")


def test_cut_offs_and_gear_corrections():
    adults = core.swept_area_index(LENGTHS, min_length=150, gear_factors={"old": 2})
    assert adults.values[2000] == pytest.approx(((2 + 5 * 2 / 10) * 2 / 0.5 + 0) / 2)
    young = core.swept_area_index(LENGTHS, max_length={None: 150, 2002: 140})
    assert young.values.tolist() == pytest.approx([(8 + 4) / 0.5 / 2, math.nan, 0], nan_ok=True)
    assert all(words in said(young) for words in ("no records for 2001", "Left out 1 tow in 2002", "No correction"))


def test_a_year_whose_fish_were_not_measured_is_no_zero():
    tows = table("year tow length catch\n2000 a 90 4\n2001 a NA 9\n2001 b NA 0")
    assert core.swept_area_index(tows, max_length=100).values.dropna().to_dict() == {2000: 4}


def test_two_tows_under_one_name_are_refused():
    with pytest.raises(YearclassError, match=r"Row 1: .* another effort"):
        core.swept_area_index(table("year tow swept catch\n2000 1 0.5 3\n2000 1 0.7 4"))


def test_a_gap_in_a_catch_rate_is_filled_from_its_neighbour_and_marked():
    sets = table("""year stratum net nights catch
        2000 A 2 1 2
        2001 A 1 2 4
        2002 A 0.5 2 3
        2003 A 1 1 5
        2000 B 1 1 3
        2001 B 1 1 4
        2002 B 1 1 8""")
    # A's rates are 1, 2, 3 and 5. B = 2.5 A on the shared years, so it is 12.5 in 2003.
    index = core.catch_rate_index(sets, areas={"A": 3, "B": 1}, fill_from={"B": "A"})
    assert index.values.tolist() == pytest.approx([(3 * a + b) / 4 for a, b in ((1, 3), (2, 4), (3, 8), (5, 12.5))])
    assert index.table["filled"].tolist() == [False, False, False, True]
    assert "r² = 0.89" in said(index)  # 25/28
    assert math.isnan(core.catch_rate_index(sets, areas={"A": 3, "B": 1}).values[2003])
    by_unit = core.catch_rate_index(sets.rename(columns={"stratum": "unit"}), fill_from={"B": "A"})
    assert by_unit.values["B", 2003] == pytest.approx(12.5)


def test_a_transect_is_scaled_by_the_ratio_of_means_and_tested_for_bias():
    years = pd.DataFrame({"year": range(2000, 2005), "transect": [10, 2, 4, 9, 5], "lakewide": [np.nan, 1, 3, 4, 2]})
    index = core.extrapolate_transect(years)
    assert index.values.tolist() == pytest.approx([10 * 2.5 / 5, 1, 3, 4, 2])
    assert index.table["filled"].tolist() == [True, False, False, False, False]
    fit = sm.OLS([1, 2, 4.5, 2.5], sm.add_constant([1, 3, 4, 2])).fit()
    tests = [float(fit.t_test(hypothesis).pvalue) for hypothesis in ("x1 = 1", "const = 0")]
    assert [index.statistics["slope_p"], index.statistics["intercept_p"]] == pytest.approx(tests, rel=1e-10)
    assert "no clear bias" in said(index)
    assert "is biased" in said(core.extrapolate_transect(years.assign(transect=[10, 11, 13.1, 14, 12])))


FISH = table("""year length weight age
    2000 90 5 NA
    2000 151 30 2
    2000 152 30 3
    2000 153 40 NA
    2000 171 50 3
    2001 150 20 NA
    2001 174 60 NA
    2002 154 30 3
    2002 170 50 4""")


def test_biomass_at_age_uses_each_years_key_or_its_neighbours_mean():
    index = core.biomass_at_age(FISH)
    # The share of age 3 at 150 and 170 mm is 1/2 and 1 in 2000, and 1 and 0 in 2002.
    assert index.values.tolist() == pytest.approx([100 / 2 + 50, 20 * 3 / 4 + 60 / 2, 30])
    assert index.table["filled"].tolist() == [False, True, False]
    assert "aged in 2001" in said(index)
    shares = core.biomass_at_age(FISH.assign(total=FISH["year"].map({2000: 9, 2001: 16})))
    assert shares.values.tolist() == pytest.approx([9 * 100 / 150, 16 * 45 / 80, math.nan], nan_ok=True)
    assert math.isnan(core.biomass_at_age(FISH, neighbours=0).values[2001])


@pytest.mark.parametrize(("year", "sources"), [(1962, range(1967, 1973)), (1992, [1989, 1990, 1991, 1993, 1994, 1995])])
def test_the_nearest_keys_are_those_that_madenjian_averaged(year, sources):
    fish = pd.DataFrame({"year": range(1962, 2003), "length": 160, "weight": 1.0})
    ages = np.where(fish["year"].isin(sources), 3, 2)
    fish["age"] = np.where((fish["year"] < 1967) | (fish["year"] == 1992), np.nan, ages)
    assert core.biomass_at_age(fish).values[year] == 1


ADULTS = table("""year length weight sex number
    1982 180 50 F 2
    1982 179 50 F 1
    1982 200 80 M 2
    1982 200 100 NA 1
    1983 185 30 F 1
    1983 200 80 F 3
    1984 200 80 NA 1
    1985 100 8 NA 1""")


def test_egg_production_changes_formula_in_1983_and_is_never_negative():
    index = core.egg_production(ADULTS)
    before = 2 * (-580.6 + 58.88 * 50) + 0.5 * (-580.6 + 58.88 * 100)
    assert index.values.tolist() == pytest.approx([before, 0 + 3 * (-1990.1 + 56.5 * 80), math.nan, 0], nan_ok=True)
    assert "No adult was sexed in 1984" in said(index)


def test_a_missing_weight_comes_from_the_years_lengths():
    fish = pd.DataFrame({"year": 1990, "length": [100, 200, 400, 300], "weight": [10, 80, 640, np.nan]})
    index = core.egg_production(fish.assign(sex=["M", "M", "M", "F"]))
    assert index.values[1990] == pytest.approx(-1990.1 + 56.5 * 270)


def test_sex_ratio_and_condition():
    ratio = core.sex_ratio(ADULTS)
    assert ratio.values.tolist() == pytest.approx([60, 100, math.nan, math.nan], nan_ok=True)
    assert row(ratio, 1982)["se"] == pytest.approx(math.sqrt(60 * 40 / 5))
    assert core.sex_ratio(ADULTS, min_length=180).values[1982] == 50
    condition = row(core.condition_factor(table("year length weight number\n2000 100 10 3\n2000 200 160 1")), 2000)
    assert (condition["value"], condition["se"], condition["n"]) == pytest.approx((1.25, 0.5 / 2, 4))


def test_predation_follows_a_year_class_and_needs_all_four_years():
    eaten = pd.DataFrame({"year": [2000, 2001, 2002, 2003, 2004, 2006], "small": [1, 2, 3, 4, 5, 6]})
    index = core.predation_index(eaten.assign(large=10 * eaten["small"]).iloc[::-1])
    assert index.values.dropna().to_dict() == {2000: 1 + (2 + 20) / 2 + 30 + 40, 2001: 2 + (3 + 30) / 2 + 40 + 50}
    assert "2002–2006 has no value" in said(index)


def profiles(depths, temperature, first="1999-12-01", last="2000-08-31"):
    rows = pd.MultiIndex.from_product([pd.date_range(first, last), depths], names=["date", "depth"]).to_frame(
        index=False
    )
    return rows.assign(temperature=temperature(rows["date"].dt, rows["depth"]))


def test_summer_warmth_sums_over_123_days_and_20_depths():
    water = profiles(range(1, 31), lambda date, depth: 25.0 - depth)
    assert core.summer_warmth(water).values[2000] == pytest.approx(123 * sum(range(15)))
    assert core.summer_warmth(water, statistic="mean").values[2000] == pytest.approx(25 - 10.5)
    assert core.summer_warmth(water[water["depth"] == 1].drop(columns="depth")).values[2000] == pytest.approx(123 * 14)


def test_unevenly_spaced_depths_are_weighted_by_the_trapezoid_rule():
    depths = np.array([0, 2, 4, 20])
    water = profiles(depths, lambda date, depth: 22 - depth**2 / 25)
    mean = np.trapezoid(22 - depths**2 / 25, depths) / 20
    assert core.summer_warmth(water, statistic="mean").values[2000] == pytest.approx(mean)


def test_winter_severity_crosses_new_year_and_counts_29_february():
    water = profiles(range(1, 41), lambda date, depth: np.where(depth <= 10, 1.0, np.where(date.month == 2, 4.0, 6.0)))
    assert core.winter_severity(water).values.to_dict() == pytest.approx({2000: -3 * 10 * 152})
    assert core.winter_severity(water, statistic="days").values[2000] == 29  # 3.25 in February, and else 4.75


def test_winter_spring_temperature_is_of_deep_water():
    water = profiles(range(0, 151, 10), lambda date, depth: depth / 25 + (date.month > 6) * 9)
    assert core.winter_spring_temperature(water).values[2000] == pytest.approx(75 / 25)


def test_a_day_with_a_short_profile_is_a_gap_that_can_be_filled_and_marked():
    water = profiles([0, 10, 20], lambda date, depth: 10.0 + date.day / 10 + 0 * depth)
    whole = core.summer_warmth(water).values[2000]
    water = water[(water["date"] != "2000-06-10") | (water["depth"] == 0)]
    assert math.isnan(core.summer_warmth(water).values[2000])
    assert "lacks 1 day, beginning 10 June 2000" in said(core.summer_warmth(water))
    filled = row(core.summer_warmth(water, fill_gaps=1), 2000)
    assert (filled["value"], filled["filled"]) == (pytest.approx(whole), True)


@pytest.mark.parametrize(("statistic", "value"), [("mean", 13), ("max", 14), ("min", 12), ("sum", 39)])
def test_a_window_across_new_year_takes_the_year_in_which_it_ends(statistic, value):
    months = pd.DataFrame({"date": pd.date_range("2000-01-01", periods=25, freq="MS"), "value": range(1, 26)})
    index = core.window_index(months, months="12-2", statistic=statistic)
    assert index.values.to_dict() == pytest.approx({2000: math.nan, 2001: value, 2002: math.nan}, nan_ok=True)


def test_only_gaps_as_short_as_asked_are_filled():
    days = pd.DataFrame({"date": pd.date_range("2001-05-01", "2001-06-30"), "value": range(61)}).drop([10, 11, 12])
    assert core.window_index(days, fill_gaps=2).values.isna().all()
    assert core.window_index(days, fill_gaps=3).values[2001] == pytest.approx(30)
    assert core.window_index(days, months="20 May to 2 Jun", statistic="sum").values[2001] == sum(range(19, 33))


def test_rows_units_and_empty_tows_are_keywords():
    catches = table("""vessel tow ages length catch
        Heron 1 young 9 8
        Heron 1 old 25 50
        Tern 1 old 30 70
        Tern 3 young 9 900""")
    tows = table("""year vessel tow swept valid
        2000 Heron 1 0.5 yes
        2000 Tern 1 1 yes
        2000 Tern 2 1 yes
        2000 Tern 3 1 no""")
    for keywords in ({"where": {"valid": "yes", "ages": ["young"]}}, {"where": {"valid": "yes"}, "max_length": 140}):
        found = row(core.swept_area_index(catches, tows=tows, unit_of={"length": "cm"}, **keywords), 2000)
        assert (found["value"], found["n"]) == (pytest.approx((16 + 0 + 0) / 3), 3)
    fish = table("year length weight site\n2000 10 1 a\n2000 99 1 b")
    condition = core.condition_factor(fish, where={"site": "a"}, unit_of={"length": "inches", "weight": "lbs"})
    assert condition.values[2000] == pytest.approx(1e5 * 453.59237 / 254**3)
    with pytest.raises(YearclassError, match="'cubits' is no unit of length"):
        core.condition_factor(fish, unit_of={"length": "cubits"})

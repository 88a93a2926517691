import json
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from extract_shorelines import contains
from recruitment_core import (
    YearclassError,
    compare_regional_models,
    compare_ricker_models,
    estimate_target,
    load_dataset,
    regional_targets,
)
from recruitment_core.data.catalogue.fetch import fetch
from recruitment_core.data.geography import Position, shorelines, span_km, superior_units, unit_positions
from recruitment_core.models.published import published_targets
from recruitment_core.models.regional.comparison import RegionalSettings, score
from recruitment_core.models.regional.curve import Curve
from recruitment_core.models.regional.divisions import rank_divisions
from recruitment_core.models.regional.groupings import Grouping
from recruitment_core.models.shared.criteria import akaike_weights
from recruitment_core.models.target.standing import range_of_share
from simulate_cisco import simulate
from support import dataset_of, noted, shared, simulated_table, units_table

TWO = "Halves: West=A,B;East=C,D"


def peer(table, regions, shared_alpha, predictors=""):
    frame = table.assign(region=table["unit"].map(regions), y=np.log(table["recruits"] / table["spawners"]))
    return smf.ols(f"y ~ {'1' if shared_alpha else '0 + region'} + region:spawners {predictors}", frame).fit()


def test_lake_trout_matches_r():
    list(fetch(["superior-lake-trout"], str(shared("data/public"))))
    models = compare_regional_models(load_dataset("superior-lake-trout"))
    for name, theirs in json.loads(shared("reference/regional_superior_lake_trout.json").read_text()).items():
        fit = models.model(name.replace("_", "-"))
        row = models.table.set_index("name").loc[fit.name]
        assert (models.n, row["rss"], row["score"]) == pytest.approx(
            (theirs["n"], theirs["rss"], theirs["aicc"]), rel=1e-8
        )
        curves = [region.independent for region in fit.regions]
        for key, side in (("beta", "estimate"), ("beta_low", "low"), ("beta_high", "high")):
            values = theirs[key].values() if isinstance(theirs[key], dict) else theirs[key]
            np.testing.assert_allclose([getattr(curve.beta, side) for curve in curves], list(values), rtol=1e-8)
        np.testing.assert_allclose(
            [curve.alpha for curve in curves], np.resize(list(theirs["alpha"].values()), len(curves)), rtol=1e-8
        )


def test_the_published_criterion_gives_rooks_table_3():
    paper = published_targets()
    scores = score(
        [model.rss for model in paper.models], [model.parameters for model in paper.models], paper.n, "aicc-published"
    )
    np.testing.assert_allclose(scores, [215.500, 219.083, 225.778, 232.387, 239.936, 246.638], atol=0.001)
    np.testing.assert_allclose(akaike_weights(scores), [0.85, 0.14, 0, 0, 0, 0], atol=0.005)


@pytest.mark.parametrize("shared_alpha", [True, False])
def test_a_grouping_with_a_predictor_matches_statsmodels(shared_alpha):
    table = units_table([0.01, 0.01, 0.03, 0.03], predictor=True).drop(index=[3, 40, 41])
    models = compare_regional_models(dataset_of(table), [TWO])
    fit = models.model(f"Halves, {'shared' if shared_alpha else 'regional'} alpha")
    theirs = peer(table, dict(zip("ABCD", ["West", "West", "East", "East"], strict=True)), shared_alpha, "+ x0")
    k = len(theirs.params) + 1
    assert models.table.set_index("name").loc[fit.name, "score"] == pytest.approx(
        -2 * theirs.llf + 2 * k + 2 * k * (k + 1) / (len(table) - k - 1), rel=1e-10
    )
    for region in fit.regions:
        at_60 = pd.DataFrame({"region": [region.name], "spawners": 60, "x0": table["x0"].mean()})
        band = region.independent.recruits(np.array([60.0]))
        np.testing.assert_allclose(
            [band.low[0], band.high[0]], 60 * np.exp(theirs.get_prediction(at_60).conf_int()[0]), rtol=1e-9
        )
        assert region.independent.beta.se == pytest.approx(theirs.bse[f"region[{region.name}]:spawners"], rel=1e-9)


def test_one_unit_gets_the_ricker_target(alewife):
    (target,) = regional_targets(compare_regional_models(alewife, predictors=["PRED"]).best)
    ricker = compare_ricker_models(alewife).model(["PRED"])
    assert vars(target.region.independent.s_max) == pytest.approx(vars(ricker.s_max))
    assert vars(target.region.independent.r_max) == pytest.approx(vars(ricker.r_max))
    assert (target.recent_years, target.recent, target.standing) == (
        (1994, 1996, 1998),
        pytest.approx((15.7 + 21.5 + 31.7) / 3),
        "cannot tell",  # least squares would say below
    )
    assert vars(target.peak.s_max) == vars(estimate_target(alewife, ["PRED"]).s_max)


def test_recent_spawners_include_years_without_recruits_yet():
    table = simulated_table(20, 0)
    table.loc[18:, "recruits"] = np.nan
    (target,) = regional_targets(compare_regional_models(dataset_of(table)).best, recent_years=2)
    assert (target.recent_years, target.recent) == ((1998, 1999), pytest.approx(table["spawners"][18:].mean()))


def curve(beta, se):
    return Curve(np.array([1, beta]), np.diag([0.01, se**2]), 20)


def test_the_chance_of_nearing_the_peak_matches_draws_of_beta():
    assert range_of_share(0.9) == pytest.approx((0.608, 1.532), abs=0.0005)
    betas = 0.01 + 0.006 * np.random.default_rng(0).standard_t(20, 1_000_000)
    for spawners, share in product([30, 100, 250], [0.7, 0.8, 0.9]):
        drawn = np.mean(betas * spawners * np.exp(1 - betas * spawners) >= share)
        assert curve(0.01, 0.006).chance_of_share(spawners, share) == pytest.approx(drawn, abs=0.002)


def test_a_standing_is_given_only_when_it_is_sure():
    assert [curve(0.01, 0.0005).standing(spawners) for spawners in (0, 50, 61, 100, 200)] == [
        "below",
        "below",
        "cannot tell",
        "within",
        "above",
    ]
    assert curve(0.01, 0.006).standing(100) == curve(-0.01, 0.001).standing(100) == "cannot tell"


def test_shared_year_classes_widen_the_resampled_interval_and_independent_ones_do_not():
    """benchmarks/calibration.py has how often each holds."""

    def widening(seed, share):
        models = compare_regional_models(dataset_of(units_table([0.01] * 6, seed=seed, shared=share)))
        (region,) = models.model("pooled").regions
        plain, resampled, cautious = (
            account.beta.high - account.beta.low for account in (region.independent, region.resampled, region.cautious)
        )
        assert cautious >= max(plain, resampled) * (1 - 1e-9)
        return resampled / plain

    apart, together = (np.mean([widening(seed, share) for seed in range(10)]) for share in (0, 0.7))
    assert apart == pytest.approx(1, abs=0.1)
    assert together > 1.5  # the design effect of six such units gives 1.9


@pytest.mark.parametrize(("ring", "divisions"), [(False, 16), (True, 27)])
def test_the_search_equals_fitting_every_division_with_statsmodels(ring, divisions):
    table = units_table([0.03, 0.01, 0.01, 0.02, 0.03], years=12, predictor=True)
    scores, cuts_of = {}, {}
    for cuts in product([False, True], repeat=5):
        labels = np.cumsum(cuts) % max(sum(cuts), 1)
        if cuts[0] or (ring and sum(cuts) > 1):
            for shared_alpha in {False, sum(cuts) > 1}:
                fit = peer(table, dict(zip("ABCDE", map(str, labels), strict=True)), shared_alpha, "+ x0")
                k = len(fit.params) + 1
                scores[cuts, shared_alpha] = -2 * fit.llf + 2 * k + 2 * k * (k + 1) / (60 - k - 1)
                cuts_of[cuts, shared_alpha] = [before != after for before, after in pairwise([*labels, labels[0]])]
    search = rank_divisions(dataset_of(table), RegionalSettings(("x0",)), "ABCDE", ring=ring)
    assert (search.divisions, search.scored) == (divisions, len(scores))
    np.testing.assert_allclose(search.table["score"], sorted(scores.values())[:50], rtol=1e-10)
    support = akaike_weights(np.array(list(scores.values()))) @ np.array(list(cuts_of.values()))
    np.testing.assert_allclose(list(search.boundaries.values()), support[: 4 + ring], rtol=1e-8)
    again = compare_regional_models(dataset_of(table), [search.fits[0].grouping.text])
    assert again.table["score"].iloc[0] == pytest.approx(search.table["score"].iloc[0])
    assert noted(again, "overconfident")


def test_a_boundary_that_is_not_there_gets_about_a_third_of_the_weight():
    searches = (
        rank_divisions(dataset_of(units_table([0.01] * 6, seed=seed)), RegionalSettings(), "ABCDEF", ring=False)
        for seed in range(60)
    )
    assert np.mean([list(search.boundaries.values()) for search in searches]) == pytest.approx(0.35, abs=0.08)


def test_a_hundred_units_fit_but_are_not_searched():
    dataset = dataset_of(units_table(np.linspace(0.005, 0.05, 100), years=50))
    best = compare_regional_models(dataset).best
    assert np.corrcoef([curve.beta.estimate for curve in best.curves], np.linspace(0.005, 0.05, 100))[0, 1] > 0.99
    with pytest.raises(YearclassError, match="from 2 to 16"):
        rank_divisions(dataset, RegionalSettings(), dataset.units, ring=False)


def test_habitat_scales_each_units_target():
    dataset, areas = dataset_of(units_table([0.01, 0.02])), {"A": 10, "B": 0.5}
    plain, totals, densities = (
        [curve.s_max.estimate for curve in compare_regional_models(dataset, **weighting).model("separate").curves]
        for weighting in ({}, {"habitat": areas}, {"habitat": areas, "habitat_use": "divide"})
    )
    np.testing.assert_allclose([totals, densities], [np.multiply(plain, [10, 0.5]), np.divide(plain, [10, 0.5])])


def test_models_that_cannot_be_fitted_are_left_out_with_a_note():
    table = units_table([0.01] * 3)
    table.loc[table["unit"] == "A", "spawners"] = 50
    table.loc[table["unit"] == "C", "recruits"] = np.nan
    models = compare_regional_models(dataset_of(table))
    assert set(models.table["name"]) == {"pooled", "shared-alpha"}
    assert "separate" in noted(models, "left-out")
    assert " C:" in noted(models, "left-out")


def test_a_repeated_grouping_is_counted_once():
    models = compare_regional_models(dataset_of(units_table([0.01] * 4)), [TWO, "X=d,c;Y=b,a", "1=A;2=B;3=C;4=D"])
    assert len(models.table) == 5
    assert [region.name for region in models.model("separate").regions] == list("1234")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"groupings": ["West=A,B"]}, "leaves out C and D"),
        ({"groupings": ["West=A,B;East=B,C,D"]}, "repeats B"),
        ({"groupings": ["West=A,B;East=C,Z"]}, "unknown spatial unit, 'Z'"),
        ({"groupings": ["A,B;C,D"]}, "as in"),
        ({"groupings": [""]}, "empty"),
        ({"habitat": {"A": 1}}, "B, C and D: no area"),
    ],
)
def test_refusals_name_their_cause(arguments, message):
    with pytest.raises(YearclassError, match=message):
        compare_regional_models(dataset_of(units_table([0.01] * 4)), **arguments)


def test_any_name_survives_a_groupings_text():
    grouping = Grouping.of("a:b|c", {"x=y;z": ["1,2", "50%"], "<b>": ["=A"]})
    assert Grouping.parse(grouping.text) == grouping


def test_the_bundled_example_is_what_its_script_makes_and_favours_the_true_grouping():
    example = load_dataset("example-cisco-regions")
    pd.testing.assert_frame_equal(example.table, simulate().table)
    assert (example.info, len(example.table)) == (simulate().info, 200)
    assert compare_regional_models(example).best.name == "Rook's four regions, shared alpha"


def test_spans_are_great_circles_and_every_known_unit_lies_in_the_lake():
    assert span_km([Position(0, 0), Position(0, 45), Position(0, 90)]) == pytest.approx(np.pi / 2 * 6371.0088)
    outline, *islands = ([tuple(point) for point in ring] for ring in shorelines()["superior"])
    for name, place in superior_units().items():
        point = place.longitude, place.latitude
        assert contains(outline, *point), name
        assert not any(contains(island, *point) for island in islands), name


def test_positions_come_from_a_tables_own_columns():
    table = units_table([0.01] * 2)
    dataset = dataset_of(table.assign(Lat=table["unit"].map({"A": 45.0}), Longitude=83.0))
    assert unit_positions(dataset) == {"A": Position(45, -83)}

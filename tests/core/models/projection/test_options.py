"""What a user may ask of a projection, and how the rest is refused."""

import numpy as np
import pytest

from recruitment_core import YearclassError, estimate_limit, project_stock
from recruitment_core.data.datasets.dataset import with_info
from recruitment_core.data.datasets.objectives import Objective
from recruitment_core.models.projection.options import Adjustment, Option, parse_options
from simulate_futures import TrueStock
from simulate_stock import as_dataset
from support import dataset_of, noted, surveyed_table

FISHED = {"harvest_rate": 0.2, "adult_survival": 0.6}
SCHEDULE = {"survival": [0.9], "weight": [1, 2], "maturity": [1, 1]}


def plan(dataset, option, **settings):
    return project_stock(dataset, [option], **settings)._futures[1].plan


def test_an_option_is_read_as_people_write_it_and_keeps_through_its_text():
    (option,) = parse_options("A, b: ice, winter = −25 % over 5 years, stocking=1,500; harvest=.2 below 30 over 2")
    changes = (
        Adjustment("ice, winter", -25, percent=True, years=5),
        Adjustment("stocking", 1500, signed=False),
        Adjustment("harvest", 0.2, signed=False, years=2, trigger=30),
    )
    assert option == Option("A, b", changes)
    assert parse_options([option.text]) == (option,)


def test_a_share_is_of_the_recent_level_and_comes_in_equal_steps(alewife):
    recent = np.mean([175.9, 193.3, 187.8])
    shifts = plan(alewife, "Cut: pred=-50% over 4; WINTER=-100", productivity="persists").shifts
    assert shifts[:5, 0] == pytest.approx(-recent * np.array([1, 2, 3, 4, 4]) / 8)
    assert shifts[0, 1:].tolist() == [0, -100, 0]
    assert plan(alewife, "Quota: harvest=-25%", **FISHED).harvest == pytest.approx(0.15)


def test_a_predictor_called_stocking_is_not_taken_for_stocked_recruits():
    stock = dataset_of(surveyed_table(predictors=1).rename(columns={"x0": "stocking"}), recruit_age=1)
    made = plan(stock, "Both: stocking=-1; stocked recruits=3")
    assert (made.shifts[0].tolist(), made.stocked[0]) == (pytest.approx([-1]), 3)


@pytest.mark.parametrize(
    ("options", "settings", "words"),
    [
        (["A: PRED=120"], {}, "could be a change or a new level"),
        (["A: PRED=0"], {}, "could be a change or a new level"),
        (["A: stocking=2,000,000"], {}, "amount to stock and its unit"),
        (["A: harvest=0% below 30"], FISHED, "healthy stock"),
        (["A: PRED=75%"], {}, r"Write \+75% for a rise"),
        (["A: WINTER=-10%"], {}, "can be negative"),
        (["A: PRED=-120%"], {}, "more than 100%"),
        (["A: PRED=+50000"], {}, "Check the amount and its unit"),
        (["A: PRED=-0,25"], {}, "cannot be read"),
        (["A: PRED=-5% over 2 over 3"], {}, "cannot be read"),
        (["A: PRDE=-5%"], {}, "Did you mean PRED"),
        (["A: PRED=-5%"], {"predictors": ["TP"]}, "not among the chosen"),
        (["A: PRED=-5%; pred=+1"], {}, "same thing twice"),
        (["A: PRED=-5% below 3"], {}, "Only a harvest rate"),
        (["A: stocking=-1"], {}, "0 or more"),
        (["A: harvest=10%"], {}, "present harvest rate and adult survival"),
        (["A: harvest=10%"], {"harvest_rate": 0.2}, "present harvest rate and adult survival"),
        (["A: harvest=20"], FISHED, "would be 2000%"),
        (["A: harvest=400,000"], FISHED, "Make it a quota"),
        (["A: harvest=40 kt"], FISHED, "Make it a quota"),
        (["A: quota=5"], {}, "present harvest rate and adult survival"),
        (["A: quota=5; harvest=10%"], FISHED, "both a quota and a harvest rate"),
        (["A: quota=50%"], FISHED, "as an amount, or as a change"),
        (["A: quota=-500"], FISHED, "no larger than that"),
        (["A: quota=5 tons"], FISHED, "Give it in kt"),
        (["A: quota=5 fish"], FISHED, "Give it in kt"),
        (["A: quota=400 000"], FISHED, "cannot be read"),
        (["A: PRED=-25 °C"], {}, "Give it in kt"),
        (["A: stocking=-100%"], {}, "No stocking is on record"),
        ([], {"harvest": 3, "harvest_rate": 0}, "the other is not"),
        ([], {"stocked_weight": 0.5}, "Name the column of stocked spawners"),
        (["A: harvest=-0.1"], FISHED, "Give the new harvest rate"),
        (["A:", "a:"], {}, "already an option"),
        (["As now: stocking=1"], {}, "already an option"),
        (["A:", "B:", "C:", "D:", "E:"], {}, "Up to 4"),
        ([], {"adult_survival": 60, "harvest_rate": 0}, "as in 0.3 for 30%"),
        ([], {"adult_survival": 0.6}, "needs the present harvest rate"),
        ([], {"harvest_rate": 0.5, "schedule": SCHEDULE}, "include today's fishing"),
        ([], {"recruit_age": 0, "schedule": SCHEDULE}, "Start it at age 0"),
        ([], {"horizon": 0}, "from 1 to 100"),
        ([], {"limit": -1}, "above zero"),
        ([], {"productivity": "persist"}, "Did you mean persists"),
        ([], {"first_year": 1988}, "needs 11"),
    ],
)
def test_a_refusal_names_the_cause_and_the_remedy(alewife, options, settings, words):
    with pytest.raises(YearclassError, match=words):
        project_stock(alewife, options, **settings)


def test_an_amount_may_have_its_unit_or_one_that_converts(alewife):
    assert plan(alewife, "A: PRED=-25 kt over 2").shifts[:3, 0].tolist() == [-12.5, -25, -25]
    quotas = [plan(alewife, f"A: quota={text}", **FISHED).quota[0] for text in ("2,000 tonnes", "1 million lb")]
    assert quotas == pytest.approx([2, 0.45359237])


def test_a_quota_is_phased_in_from_todays_harvest(alewife):
    made = plan(alewife, "A: quota=10 over 4", harvest=2, adult_survival=0.6)
    assert made.quota[:5].tolist() == [4, 6, 8, 10, 10]
    assert plan(alewife, "A: quota=-25%", harvest=2, adult_survival=0.6).quota[0] == 1.5


def test_the_limit_is_an_objective_then_an_estimate_then_the_lowest_fifth(alewife):
    objectives = (
        Objective(name="Young", of="recruits", at_least=1),
        Objective(name="Goal", of="spawners", at_least=90),
        Objective(name="Floor", of="spawners", at_least=25_000, measure="t"),
    )
    with_goals = with_info(alewife, objectives=objectives)
    steady = surveyed_table().assign(spawners=100 + np.arange(30))
    made = [project_stock(with_goals, limit=5), *map(project_stock, (with_goals, alewife, dataset_of(steady)))]
    assert [one.limit_source for one in made] == ["given", "objective", "estimated", "lowest fifth"]
    assert [one.limit for one in made] == pytest.approx([5, 25, estimate_limit(alewife).limit.estimate, 105.8])
    assert made[0].risks["risk"].item() < made[2].risks["risk"].item() / 3


def test_the_usual_horizon_is_long_enough_for_late_maturing_fish_to_spawn(alewife):
    late = {"survival": [0.8] * 15, "weight": [1] * 16, "maturity": [0] * 11 + [1] * 5}
    made = project_stock(alewife, "stocking=5", schedule=late)
    assert (len(project_stock(alewife).years), len(made.years)) == (10, 20)
    assert made.risks["final_median"].iloc[1] > 1.2 * made.risks["final_median"].iloc[0]


def test_it_starts_after_the_last_spawners_through_gaps_and_zeros():
    table = surveyed_table(30)
    table.loc[[4, 27, 28, 29], "recruits"] = [0, np.nan, np.nan, np.nan]
    table.loc[[10, 29], "spawners"] = [0, np.nan]
    made = project_stock(dataset_of(table.drop(index=15)))
    assert made.years == list(range(2009, 2019))
    assert np.isfinite(made.table[["low", "median", "high"]]).all(axis=None)
    assert "1984" in noted(made, "replaced")


def test_the_unit_of_count_does_not_matter(alewife):
    table = alewife.table.assign(spawners=alewife.table["spawners"] * 1e6, recruits=alewife.table["recruits"] / 1e3)
    scaled = type(alewife)("scaled", alewife.info, table)
    ours, theirs = project_stock(alewife, "stocking=2").risks, project_stock(scaled, "stocking=0.002").risks
    assert theirs.to_numpy()[:, :3] / [1, 1, 1e6] == pytest.approx(ours.to_numpy()[:, :3], rel=1e-3)


def test_future_surveys_miss_by_the_cv_that_is_given(alewife):
    fine, rough = (project_stock(alewife, survey_cv=cv)._draws.survey for cv in (0.1, 0.7))
    assert [np.log(fine).std(), np.log(rough).std()] == pytest.approx(np.sqrt(np.log([1.01, 1.49])), rel=0.02)


def test_the_last_surveys_own_standard_error_counts_though_it_has_no_recruits():
    table = TrueStock(3).table.drop(columns="x")
    table.loc[34, "spawners"] /= 10
    precise, rough = (
        project_stock(as_dataset(table.assign(spawners_se=table["spawners"] * [*[0.1] * 34, cv]))).table["median"][0]
        for cv in (0.1, 1.5)
    )
    assert rough > 1.5 * precise


def test_rows_after_the_last_spawners_keep_their_recruits_and_their_predictors():
    table = surveyed_table(34, predictors=1).assign(x0=lambda rows: rows["x0"] + 10)
    table.loc[30:, "spawners"], table.loc[32:, "recruits"], table.loc[33, "x0"] = np.nan, np.nan, 16
    made = plan(dataset_of(table, recruit_age=1), "Both: x0=-50%; stocking=4 over 2", productivity="persists")
    assert made.stocked[:5].tolist() == [0, 0, 2, 4, 4]
    assert made.shifts[3:5, 0] == pytest.approx([-8, -table["x0"][25:30].mean() / 2])

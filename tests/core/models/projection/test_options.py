"""What a user may ask of a projection, and how the rest is refused."""

import numpy as np
import pytest

from recruitment_core import YearclassError, project_stock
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
    shifts = plan(alewife, "Cut: pred=-50% over 4; WINTER=-100").shifts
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


def test_the_limit_is_the_lowest_fifth_unless_the_user_gives_one(alewife):
    usual, own = project_stock(alewife), project_stock(alewife, limit=5)
    assert usual.limit == pytest.approx(alewife.table["spawners"].quantile(0.2))
    assert own.risks["risk"].item() < usual.risks["risk"].item() / 3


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
    made = plan(dataset_of(table, recruit_age=1), "Both: x0=-50%; stocking=4 over 2")
    assert made.stocked[:5].tolist() == [0, 0, 2, 4, 4]
    assert made.shifts[3:5, 0] == pytest.approx([-8, -table["x0"][25:30].mean() / 2])

import json
import pickle
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy
from threadpoolctl import threadpool_info, threadpool_limits

from recruitment_core import YearclassError, year_class_strength
from recruitment_core.data.indices.strength.agreement import agreement
from recruitment_core.data.indices.strength.counts import reference_series, tidy_counts
from recruitment_core.data.indices.strength.model import fit_cohorts
from recruitment_core.data.indices.strength.terms import FULL, PLAIN
from recruitment_core.models.target.survey_error import SurveyError
from simulate_cohorts import simulate_cohorts

EXPECTED = Path(__file__).parents[3] / "expected"
STOCK = simulate_cohorts(0, years=20, surveys=2, ages=4)
RECORDS = STOCK.records
A, YEAR, AGE = RECORDS["survey"] == "A", RECORDS["year"], RECORDS["age"]
HATCHED = YEAR - AGE


def on_log_scale(index):
    table = index.table.set_index("year")
    variances = SurveyError((table["se"] / table["value"]).to_numpy(), "data").variances
    return table.assign(log=np.log(table["value"]), se=np.sqrt(variances))


def written_out(rows, variances):
    """The covariance as docs/methods/strength.md tabulates it, for surveys that all begin at age 1."""
    survey, t, a = rows["survey"].to_numpy(object), rows["year"].to_numpy(), rows["age"].to_numpy() - 1
    years, ages, classes = (np.abs(np.subtract.outer(x, x)) for x in (t, a, t - a))
    stock = (
        variances["strength", None] * (classes == 0)
        + variances["runs", None] * 0.8**classes
        + variances["survival", None] * (classes == 0) * np.minimum.outer(a, a)
        + variances["mortality", None] * 0.85**years * np.outer(a, a) / 9
    )
    year, drift, noise, young, old = (
        np.array([variances[term, name] for name in survey])
        for term in ("year", "drift", "noise", "young noise", "old noise")
    )
    own = (survey[:, None] == survey) * 0.8**ages * (year * (years == 0) + drift * 0.85**years)
    return stock + own + np.diag(noise + young * (a == 0) + old * a**2 / 9)


def dummies(*columns):
    return pd.get_dummies(pd.MultiIndex.from_arrays(columns).to_flat_index()).to_numpy(float)


def test_the_plain_model_matches_lme4():
    theirs = json.loads((EXPECTED / "strength_lme4.json").read_text())
    fit = fit_cohorts(tidy_counts(pd.read_csv(EXPECTED / "strength_lme4_counts.csv")), model=PLAIN)
    found = fit.strengths("A", 1)
    shrunken = np.array([fit.predict_strength("A", 1, year_class)[0] for year_class in found.index])
    against_mean = np.eye(len(found)) - fit._classes.weights
    assert list(fit.variances.values()) == pytest.approx(theirs["variances"], rel=1e-5)
    assert shrunken - shrunken.mean() == pytest.approx(theirs["shrunken"], abs=1e-5)
    assert fit.predict("A", 3, 2014)[0] == pytest.approx(theirs["age_3_of_A_in_2017"], abs=1e-5)
    assert list(found["log"] - found["log"].iloc[0]) == pytest.approx(theirs["flat"], abs=1e-5)
    errors = against_mean @ theirs["flat_covariance"] @ against_mean.T
    assert list(found["se"] ** 2) == pytest.approx(np.diag(errors), rel=1e-4)


def test_the_full_model_is_at_the_mode_of_its_density_and_predicts_by_kriging():
    counts = tidy_counts(RECORDS[(YEAR < 1993) & (RECORDS.index % 11 > 0)])
    fit = fit_cohorts(counts, model=replace(FULL, tolerance=1e-5))
    logs, series = np.log(counts["catch"].to_numpy()), dummies(counts["survey"], counts["age"])
    contrasts, medians = scipy.linalg.null_space(series.T).T, {term.name: term.median for term in FULL.terms}

    def density(variances):
        spread, seen = contrasts @ written_out(counts, variances) @ contrasts.T, contrasts @ logs
        prior = sum((np.log(value / medians[name]) / 1.5) ** 2 for (name, _), value in variances.items())
        return -(np.linalg.slogdet(spread)[1] + seen @ np.linalg.solve(spread, seen) + prior) / 2

    for key, value in fit.variances.items():
        above, below = (density(fit.variances | {key: value * np.exp(step)}) for step in (1e-4, -1e-4))
        assert (above - below) / 2e-4 == pytest.approx(0, abs=1e-3)

    for age, year_class in ((3, 1990), (1, 1992), (2, 2030)):
        rows = pd.concat([counts, pd.DataFrame([{"survey": "B", "age": age, "year": year_class + age}])])
        vague = 1e6 * dummies(rows["survey"], rows["age"])
        precision = np.linalg.inv(written_out(rows, fit.variances) + vague @ vague.T / 1e6)[-1]
        expected = -precision[:-1] @ logs / precision[-1], precision[-1] ** -0.5
        assert fit.predict("B", age, year_class) == pytest.approx(expected, abs=1e-4)


def test_a_zero_is_worth_what_a_truncated_normal_says():
    counts = tidy_counts(RECORDS.assign(catch=RECORDS["catch"].mask(A & (YEAR == 2000) & (AGE == 1), 0)))
    fit = fit_cohorts(counts, model=replace(FULL, tolerance=1e-5))
    rows = pd.concat([counts[counts["catch"] > 0], counts[counts["catch"] == 0], counts[:1].assign(year=2001, age=2)])
    series = dummies(rows["survey"], rows["age"])
    precision = np.linalg.inv(written_out(rows, fit.variances) + 1e6 * series @ series.T)
    spread = np.linalg.inv(precision[-2:, -2:])
    mean = -spread @ precision[-2:, :-2] @ np.log(rows["catch"][:-2].to_numpy())
    limit = np.log(RECORDS["catch"][A & (AGE == 1) & (YEAR < 2000)].min())
    draws = np.random.default_rng(0).multivariate_normal(mean, spread, 400_000)
    later = draws[draws[:, 0] < limit, 1]
    assert fit.predict("A", 2, 1999) == pytest.approx((later.mean(), later.std()), abs=0.02)


@pytest.mark.slow
def test_ranges_hold_on_simulated_stocks():
    strengths, counts_to_come, strengths_to_come = [], [], []
    for seed in range(30):
        stock = simulate_cohorts(seed, years=22, surveys=2, ages=4)
        counts = tidy_counts(stock.records)
        fit = fit_cohorts(counts[counts["year"] <= 2000])
        found = fit.strengths("A", 1)
        errors = (found["log"] - stock.strength).dropna()
        scale = np.average(errors, weights=found["se"] ** -2)
        strengths += list((errors - scale) / found["se"])
        for row in counts[counts["year"] > 2000].itertuples():
            mean, sd = fit.predict(row.survey, row.age, row.year - row.age)
            counts_to_come.append((np.log(row.catch) - mean) / sd)
        for year_class in range(1995, 2002):
            mean, sd = fit.predict_strength("A", 1, year_class)
            strengths_to_come.append((mean - scale - stock.strength[year_class]) / sd)
    for errors in (strengths, counts_to_come, strengths_to_come):
        assert 0.92 <= np.mean(np.abs(errors) < 1.96) <= 0.98


def test_the_index_is_in_the_unit_of_its_series_whatever_the_others_are():
    first = year_class_strength(RECORDS, survey="b", recruit_age=2)
    rescaled = RECORDS.assign(catch=RECORDS["catch"] * np.where(A, 1e-6, 1e9)).sample(frac=1, random_state=0)
    second = year_class_strength(rescaled, survey="B", recruit_age=2)
    assert second.table[["value", "se"]].to_numpy() == pytest.approx(1e9 * first.table[["value", "se"]].to_numpy())
    own = ~A & (AGE == 2)
    assert np.log(first.values[HATCHED[own]]).mean() == pytest.approx(np.log(RECORDS["catch"][own]).mean())
    assert first.table.set_index("year")["n"].to_dict() == HATCHED.value_counts().to_dict()


def test_the_target_reads_back_the_log_error_which_is_wider_for_fewer_counts():
    found = on_log_scale(year_class_strength(RECORDS))
    assert list(found["se"]) == pytest.approx(list(fit_cohorts(tidy_counts(RECORDS)).strengths("A", 1)["se"]))
    assert found["se"][1999] > found["se"][1998] > found["se"][1990]


def test_a_count_with_a_large_standard_error_counts_for_less():
    wild = HATCHED.eq(1990) & A
    records = RECORDS.assign(catch=RECORDS["catch"] * np.where(wild, 50, 1))
    told = records.assign(se=records["catch"] * np.where(wild, 30, 0.05))
    truth, misled, warned = (np.log(year_class_strength(one).values[1990]) for one in (RECORDS, records, told))
    assert abs(warned - truth) < abs(misled - truth) / 2


def test_a_year_class_seen_only_as_zeros_is_lowest_with_a_wide_error():
    index = year_class_strength(RECORDS.assign(catch=RECORDS["catch"].mask(HATCHED == 1990, 0)))
    found = on_log_scale(index)
    assert found["log"].idxmin() == 1990
    assert found["se"][1990] > 2 * found["se"].median()
    assert any("No fish of 1990" in note for note in index.notes)


def test_a_single_series_is_its_own_strength():
    records = RECORDS[A & (AGE == 2)].drop(columns="survey")
    index = year_class_strength(records)
    assert list(index.values) == pytest.approx(list(records["catch"]))
    assert any("largely assumed" in note for note in index.notes)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (A & (AGE < 3), "age 1 in A"),
        (~YEAR.isin([1985, 1990, 1991]), "age 1 in A"),
        ((AGE < 3) == A, "age 1 in A"),
        (HATCHED != 1990, "no records for 1990"),
        ((YEAR < 1992) == A, "A ended before B began. Only the fish hatched in 1988–1990"),
        ((A & (YEAR < 1989)) | (~A & (YEAR > 1992)), "assuming that recruitment kept its usual level"),
    ],
)
def test_a_patchy_record_gives_every_year_class_that_was_seen(rows, said):
    index = year_class_strength(RECORDS[rows])
    found = on_log_scale(index).dropna()
    errors = (found["log"] - STOCK.strength).dropna()
    assert set(found.index) == set(HATCHED[rows])
    assert ((errors - errors.median()).abs() < 3.5 * found["se"]).all()
    assert any(said in note for note in index.notes)


def test_plus_groups_old_ages_and_sparse_ages_are_left_out_unless_kept():
    records = simulate_cohorts(1, years=10, surveys=1, ages=10, first_age=0).records
    records.loc[(records["age"] == 0) & (records["year"] > 1983), "catch"] = 0
    counts = tidy_counts(records.assign(plus=records["age"] == 9))
    fit = fit_cohorts(counts)
    assert set(fit.used["age"]) == {1, 2, 3, 4, 5, 6}
    assert [note.split(": ")[1] for note in fit.notes] == ["age 9 in A.", "age 0 in A.", "ages 7–8 in A."]
    for age in (0, 8):
        assert set(fit_cohorts(counts, ("A", age)).used["age"]) == {1, 2, 3, 4, 5, 6, age}
    with pytest.raises(YearclassError, match="no counts of age 8 in A"):
        fit.predict("A", 8, 1990)


def test_a_warm_start_changes_little_and_a_later_one_nothing():
    counts = tidy_counts(RECORDS)
    early, late = fit_cohorts(counts[counts["year"] < 1998]), fit_cohorts(counts)
    warm = fit_cohorts(counts, start=early)
    assert warm.strengths("A", 1).to_numpy() == pytest.approx(late.strengths("A", 1).to_numpy(), abs=0.01)
    assert fit_cohorts(counts[counts["year"] < 1998], start=late).variances == early.variances


def test_a_fit_pickles_small_and_predicts_the_same():
    fit = fit_cohorts(tidy_counts(RECORDS))
    predicted, stored = fit.predict("A", 3, 1999), pickle.dumps(fit)
    assert len(stored) < 8 * len(RECORDS) ** 2 / 4
    assert pickle.loads(stored).predict("A", 3, 1999) == pytest.approx(predicted)


def test_a_fit_leaves_a_programs_threads_as_it_found_them():
    import_module("scipy.linalg")
    with threadpool_limits(2, "blas"):
        before = threadpool_info()
        fit_cohorts(tidy_counts(RECORDS))
        assert threadpool_info() == before


def test_counts_are_tidied():
    records = pd.DataFrame(
        {
            "survey": ["Spring ", "Fall", "Spring", "Fall"],
            "year": [2001.0, 2000, 2000, 2001],
            "age": ["1", "2", "1", "2"],
            "catch": [3, 0, 5, None],
            "plus": [None, "Yes", "no", "yes"],
        }
    )
    counts = tidy_counts(records)
    assert list(counts) == ["survey", "year", "age", "catch", "se", "plus", "month"]
    rows = counts.drop(columns=["se", "month"]).to_numpy().tolist()
    assert rows == [["Spring", 2000, 1, 5, 0], ["Spring", 2001, 1, 3, 0], ["Fall", 2000, 2, 0, 1]]
    pd.testing.assert_frame_equal(tidy_counts(counts), counts)


def test_the_reference_is_a_survey_that_is_still_running():
    counts = tidy_counts(RECORDS[(A & (YEAR < 1996)) | (~A & (YEAR > 1993) & (AGE > 1))])
    assert reference_series(counts, None, None) == ("B", 2)
    assert reference_series(counts, None, 1) == ("A", 1)
    assert reference_series(counts, "a", 3) == ("A", 3)


def changed(column, value):
    return RECORDS.assign(
        **{column: RECORDS.get(column, pd.Series(1, RECORDS.index)).astype(object).mask(RECORDS.index == 3, value)}
    )


@pytest.mark.parametrize(
    ("records", "options", "said"),
    [
        (changed("age", 1), {}, "Rows 0 and 3: one survey has more than one catch"),
        (changed("age", 1.5), {}, "Row 3: the age is not a whole number"),
        (changed("age", "4+"), {}, "Row 3: the age is not a number. Give a plus group"),
        (changed("age", 999), {}, "Row 3: the age is too great"),
        (changed("catch", -9), {}, "Row 3: the catch is negative"),
        (changed("se", -1), {}, "Row 3: the standard error is negative"),
        (changed("year", 198), {}, "Row 3: the year is over 50 years from the rest"),
        (changed("month", 13), {}, "Row 3: the month is not from 1 to 12"),
        (changed("survey", None), {}, "Row 3: the survey is blank"),
        (RECORDS.drop(columns="age"), {}, "no column age"),
        (RECORDS.assign(catch=0), {}, "Every catch is zero"),
        (RECORDS.assign(catch=np.nan), {}, "Every catch is blank"),
        (RECORDS[YEAR < 1983], {}, "fewer than 3 years"),
        (RECORDS, {"survey": "C"}, "Choose from A or B"),
        (RECORDS.assign(plus=AGE == 4), {"recruit_age": 4}, "Age 4 is a plus group. Choose from 1, 2 or 3"),
        (simulate_cohorts(0, years=70, surveys=10).records, {}, "4,200 counts to fit"),
    ],
)
def test_a_fault_is_named(records, options, said):
    with pytest.raises(YearclassError, match=said):
        year_class_strength(records, **options)


def test_agreement_of_two_ages_is_the_correlation_of_their_changes():
    counts = tidy_counts(RECORDS[A & (AGE < 3)])
    changes = np.log(
        counts.assign(k=counts["year"] - counts["age"]).pivot(index="k", columns="age", values="catch")
    ).diff()
    same, reverse = changes[1].corr(changes[2]), changes[1].corr(changes[2].shift(2))
    found = agreement(counts)
    assert found.table["correlation"].item() == pytest.approx(same)
    assert found.ages == pytest.approx((same - reverse) / (1 - reverse))
    assert found.surveys is None


@pytest.mark.parametrize("nothing", [{"noise_sd": 1}, {"year_sd": 1, "noise_sd": 0.1}, {"drift_sd": 2, "year_sd": 0}])
def test_noise_year_effects_and_a_shared_trend_are_rarely_good(nothing):
    grades = []
    for seed in range(20):
        records = simulate_cohorts(seed, years=15, surveys=1 + seed % 2, ages=2, strength_sd=0, **nothing).records
        trending = records.assign(catch=records["catch"] * 1.3 ** (records["year"] - 1981), plus=0)
        grades.append(agreement(trending).grade)
    assert grades.count("good") <= 1


def test_clear_year_classes_are_good_and_one_series_is_untested():
    clear = simulate_cohorts(0, years=20, year_sd=0.2, noise_sd=0.2).records
    assert agreement(tidy_counts(clear)).grade == "good"
    assert agreement(tidy_counts(RECORDS[A & (AGE == 1)])).grade == "untested"


def test_a_survey_that_is_a_year_out_or_unrelated_is_named():
    records, other = (simulate_cohorts(seed, years=30, ages=3, noise_sd=0.2).records for seed in (0, 1))
    middle = records["survey"] == "B"
    late = records.assign(year=records["year"] + middle)
    found = agreement(tidy_counts(late))
    assert (found.grade, found.odd) == ("poor", ("B",))
    assert "the fish in B were a year older" in found.sentence
    assert year_class_strength(late).notes[0] == found.sentence
    assert set(agreement(tidy_counts(late[late["survey"] != "C"])).odd) == {"A", "B"}
    assert agreement(tidy_counts(records.assign(catch=records["catch"].mask(middle, other["catch"])))).odd == ("B",)

import numpy as np
import pandas as pd
import pytest

from providers import ice, level, stock_file
from recruitment_core import load_dataset
from recruitment_core.data.catalogue.conditions.copies import pinned_copy
from recruitment_core.data.catalogue.conditions.offer import all_conditions, find_condition
from recruitment_core.data.catalogue.download import Downloader
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.checks import check_dataset
from recruitment_core.data.datasets.dataset import having_tried
from recruitment_core.data.datasets.lakes import great_lake
from support import dataset_of, shared, simulated_table


@pytest.fixture
def add(perch, yearclass):
    return lambda *options, to=perch: yearclass("conditions", "--add-to", to, "--series", *options)


def column(code, dataset_id="perch"):
    return load_dataset(dataset_id).keyed()[code].dropna().to_dict()


@pytest.mark.parametrize(
    ("lake", "spellings"),
    [
        ("Erie", ["Lake Erie", "ERIE", "L. Erie", "lake_erie", "Western Lake Erie", "Erie (west basin)", "Lac Érié"]),
        ("Superior", ["Lake Superior, Michigan waters", "LS", "Lac Supérieur"]),
        ("Ontario", ["Ontario", "Lk Ontario", "LakeOntario"]),
        (None, ["Lake Simcoe, Ontario", "Lake Michigan-Huron", "Black Bay", "Lake St. Clair", "Huron River", ""]),
        (None, ["Michigan, Houghton Lake", "Ontario (Nipigon)", "Rice Lake Ontario", "Little Lake Erie"]),
        ("Michigan", ["Lake Michigan, Little Bay de Noc"]),
        ("Michigan", ["Green Bay, Lake Michigan", "Wisconsin waters of Lake Michigan", "southern Lake Michigan"]),
    ],
)
def test_a_lake_is_known_by_its_usual_spellings_and_no_others(lake, spellings):
    assert {spelling: great_lake(spelling) for spelling in spellings} == dict.fromkeys(spellings, lake)


@pytest.mark.parametrize(
    ("options", "code", "value", "last"),
    [
        ("ice", "ice_max", ice, 2010),
        ("ice --lag 1", "ice_max_lag1", lambda year: ice(year + 1), 2009),
        ("level", "level_may_jun", lambda year: level(year, 5) + 0.005, 2010),
        ("level --months 3-8 --statistic max --lag -2 --name High", "High", lambda year: level(year - 2, 8), 2012),
        ("level --months 12-1", "level_dec_jan", lambda year: (level(year - 1, 12) + level(year, 1)) / 2, 2010),
    ],
)
def test_each_year_class_takes_its_months_statistic_and_lag(add, options, code, value, last):
    assert add(*options.split(), "--json").json["name"] == code
    assert column(code) == pytest.approx({year: value(year) for year in range(1990, last + 1)}, rel=1e-12)
    assert load_dataset("perch").info.roles.predictors == (code,)


def test_the_cost_is_told_before_anything_is_stored_and_counts_only_years_in_use(add):
    assert "costs 2 of the 23 year classes in use: it has no value for 2011–2012" in add("ice", "--dry-run").err
    assert (len(store.versions("perch")), load_dataset("perch").info.conditions_tried) == (1, ())
    add("ice")
    assert "costs none of the 21 year classes" in add("level").err


@pytest.mark.parametrize(
    ("options", "reason"), [("level --months 6", "all but the same as"), ("ice --lag 18", "too few to fit")]
)
def test_a_condition_that_would_spoil_the_fit_starts_switched_off(add, options, reason):
    add("level")
    assert reason in add(*options.split()).err
    dataset = load_dataset("perch")
    assert (len(dataset.predictors), dataset.info.roles.predictors) == (2, ("level_may_jun",))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("ice --months 1-2", "takes no months"),
        ("levle", "Did you mean"),
        ("level --statistic mode", "mean"),
        ("ice --lake Huron", "is from Lake Erie"),
        ("ice --name SPAWNERS", "already"),
        ("ice --lag 60", "no year in common"),
        ("nao", "has no norm.nao"),
    ],
)
def test_a_refusal_names_its_cause_and_stores_nothing(add, options, message):
    run = add(*options.split())
    assert (run.code, len(store.versions("perch"))) == (2, 1)
    assert message in run.err


def test_an_unknown_lake_is_asked_for_once(add, write, yearclass):
    yearclass("import", write(stock_file()), "--id", "bay", "--lake", "Black Bay", "--species", "Cisco")
    assert "--lake" in add("ice", to="bay").err
    assert add("ice", "--lake", "superior", to="bay").code == add("level", to="bay").code == 0
    assert (column("ice_max", "bay")[2000], column("level_may_jun", "bay")[2000]) == (10, 183)


def test_a_stock_that_moves_to_another_great_lake_loses_the_old_lakes_conditions(add, write, yearclass):
    add("ice")
    moved = yearclass("import", write(stock_file()), "--id", "perch", "--lake", "Ontario", "--json").json
    assert (moved["changes"], load_dataset("perch").predictors) == (["Removes Maximum ice cover."], ())
    assert add("level").code == 0


def test_under_a_name_that_may_be_part_of_the_lake_its_conditions_stay_with_a_caveat(add, write, yearclass):
    def caveats_as(lake):
        yearclass("import", write(stock_file()), "--id", "perch", "--lake", lake)
        return load_dataset("perch").caveats(["ice_max"])

    add("ice")
    assert "is Lake Erie's" in caveats_as("Maumee Bay")[0]
    assert "is Lake Erie's, not Lake Ontario's" in add("level", "--lake", "Ontario").err
    assert (caveats_as("Lake Erie"), load_dataset("perch").predictors) == ([], ("ice_max",))


def test_a_name_may_replace_a_condition_that_was_given_it_and_no_other_column(add, write, yearclass):
    yearclass("join", "perch", write("year,Wind\n2000,3\n2001,4\n"))
    add("ice")
    codes = [add("level", "--name", name).code for name in ("Wind", "wind", "ice_max", "Mine")]
    assert (codes, column("Wind")) == ([2, 2, 2, 0], {2000: 3, 2001: 4})
    add("level", "--months", 9, "--name", "Mine")
    assert column("Mine")[2000] == level(2000, 9)


def test_only_erie_is_offered_the_maumee(yearclass):
    erie, ontario = (
        {row["series"] for row in yearclass("conditions", "--lake", lake, "--json").json} for lake in ("erie", "LO")
    )
    assert ontario == {"ice", "level", "surface-temperature", "el-nino", "nao"} == erie - {"maumee-flow"} != erie


def test_year_classes_that_come_later_get_their_values(add, write, yearclass):
    add("ice")
    yearclass("import", write(stock_file(1985, 1989)), "--id", "perch")
    assert column("ice_max") == {year: ice(year) for year in range(1985, 2011)}


def test_the_count_of_those_tried_outlives_an_undo_and_cautions_from_five(add, yearclass):
    for lag in (0, 0, 1, 2, 3):
        add("ice", "--lag", lag)
    yearclass("restore", "perch", "--version", 1)
    assert (load_dataset("perch").predictors, len(load_dataset("perch").info.conditions_tried)) == ((), 4)
    assert "have been tried" not in yearclass("ricker", "perch").err
    caution = "5 lake conditions have been tried on these data. If none of them mattered, the chance that one would"
    assert f"{caution} seem to is still about 23%" in add("level").err
    assert caution in yearclass("ricker", "perch").err


def test_copies_of_a_bundled_data_set_share_one_count(add):
    copies = [add("ice", "--lag", lag, "--json", to="michigan-alewife").json["id"] for lag in (0, 1)]
    assert [len(load_dataset(copy).info.conditions_tried) for copy in copies] == [1, 2]
    assert load_dataset("michigan-alewife").info.conditions_tried == ()


def test_a_mild_winter_is_no_slip_unless_someone_typed_it():
    typed = dataset_of(simulated_table(predictors=0).assign(Ice=[5, *np.linspace(90, 99, 19)]))
    added = having_tried(typed, ["Ice"])
    slips = [sum(check.column == "Ice" for check in check_dataset(one)) for one in (typed, added)]
    assert slips == [1, 0]


@pytest.mark.slow
def test_each_pinned_copy_spans_the_years_that_are_listed_and_stays_within_its_limits():
    downloader = Downloader(str(shared("data/public")))
    for condition in all_conditions():
        copy = pinned_copy(condition, downloader)
        assert (copy.values.index[0].year, copy.by_year(condition.months).values.index[-1]) == condition.years
        assert copy.values.between(*condition.limits).all()


@pytest.mark.slow
def test_the_real_series_agree_with_plain_pandas():
    public = shared("data/public")

    def spaced(name, **options):
        return pd.read_csv(public / name, sep=r"\s+", **options)

    levels = pd.read_csv(public / "GLHYD_data_metric.csv").set_index(["month", "year"])["Ontario"]
    oni, nao = spaced("oni.ascii.txt")["ANOM"], spaced("norm.nao.monthly.b5001.current.ascii", header=None)[2]
    days = pd.read_csv(public / "all_year_glsea_avg_o_C.csv", index_col=0)
    expected = {
        "ice": spaced("AMIC.txt", index_col=0)["ont"][2003],
        "level": (levels["may", 2003] + levels["jun", 2003]) / 2,
        "surface-temperature": days.loc[152:243, "2003"].mean(),
        "el-nino": oni[53 * 12 - 1 : 53 * 12 + 2].mean(),  # both start in January 1950
        "nao": nao[53 * 12 - 1 : 53 * 12 + 2].mean(),
    }
    for series, value in expected.items():
        condition = find_condition(series, "Ontario")
        found = pinned_copy(condition, Downloader(str(public))).by_year(condition.months).values[2003]
        assert found == pytest.approx(value, rel=1e-12)

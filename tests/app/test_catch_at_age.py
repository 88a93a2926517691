"""Catch at age, imported and updated by command."""

import io
import shutil

import pandas as pd
import pytest

from recruitment_core import load_dataset, year_class_strength
from recruitment_core.data.datasets import store
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.at_age import with_counts
from recruitment_core.data.importing.draft import Draft
from support import ROOT, made_up_counts
from yearclass.pages.data.files import ages_csv, table_csv
from yearclass.view.links import read_view

NEW = ("--lake", "L", "--species", "S", "--id", "s")
ALL = made_up_counts(2014)
WIDE = ALL.query("survey == 'Fall'").pivot(index="year", columns="age", values="catch").add_prefix("Age ").reset_index()


@pytest.fixture
def csv(write):
    return lambda table, name="ages.csv": write(table.to_csv(index=False), name)


@pytest.fixture
def stock(home):
    """Strength at age 2 in Fall, from the counts to 2012."""
    shutil.copytree(ROOT / "tests/stored/format-8/datasets/trial-walleye/v1", home / "datasets/s/v1")


def recruits():
    dataset = load_dataset("s")
    return dataset.keyed()[dataset.info.roles.recruits].dropna()


def counts():
    return load_dataset("s").companions["ages"].set_index(["survey", "year", "age"])["catch"]


def test_a_newer_file_gives_what_the_whole_would_and_can_be_undone(stock, yearclass, csv):
    said = yearclass("index", "update", "s", csv(ALL.query("year > 2012")), "--json").json["changes"]
    assert said[:2] == ["Adds 16 counts at age, for 2013–2014 (Fall and Spring).", "Adds year class 2011–2012."]
    expected = year_class_strength(ALL, recruit_age=2, survey="Fall").values.loc[:2012]
    assert recruits().to_dict() == pytest.approx(expected.to_dict())
    assert len(store.restore("s").load().companions["ages"]) == 96


def test_a_typed_count_stays_until_a_file_has_its_surveys_year(stock, yearclass, csv):
    stored = saving.open_stored("s")
    typed = pd.DataFrame({"survey": "Fall", "year": [2005, 2013], "age": 1, "catch": [1.5, 2.5]})
    saving.propose(Draft(with_counts(stored.dataset, typed), tuple(stored.sources), ()), stored, "Typed").save()
    yearclass("import", csv(ALL.query("year == 2013 and survey == 'Spring'")), "--id", "s")
    assert counts()["Fall"].loc[[(2005, 1), (2013, 1)]].tolist() == [1.5, 2.5]
    said = yearclass("import", csv(ALL.query("year == 2013 and survey == 'Fall'")), "--id", "s").out
    assert "Revises 1 count at age, for 2013 (Fall)." in said
    assert counts()["Fall", 2005, 1] == 1.5
    yearclass("import", csv(ALL.query("year > 2003 and survey == 'Fall'")), "--id", "s", "--replace")
    assert (len(counts()), recruits().index[0]) == (44, 2000)


def test_naming_a_files_survey_does_not_change_which_one_the_recruits_are_of(stock, yearclass, csv):
    (store.user_folder() / "s/v1/sources.json").unlink()  # as in a public data set
    yearclass("import", csv(WIDE[-1:]), "--id", "s", "--survey", "Spring")
    assert (load_dataset("s").info.at_age.survey, counts()["Spring", 2014, 1]) == ("Fall", WIDE["Age 1"].iloc[-1])


def test_spawners_and_predictors_join_it_and_its_errors_are_kept(stock, yearclass, csv):
    years = pd.DataFrame({"Year class": range(1997, 2013)})
    before = recruits()
    assert yearclass("import", csv(years.assign(Spawners=range(5, 21)), "adults.csv"), "--id", "s").code == 0
    assert yearclass("join", "s", csv(years.assign(ice=7), "ice.csv")).code == 0
    pd.testing.assert_series_equal(recruits(), before)
    yearclass("import", csv(ALL), "--id", "s")
    dataset = load_dataset("s")
    assert (dataset.info.at_age.recruits, dataset.keyed().loc[2012].notna().all()) == ("strength", True)
    assert dataset.keyed()[dataset.info.roles.recruits_se].count() == len(recruits())


def test_its_downloads_read_back_unchanged_and_other_recruits_end_the_claim(stock, yearclass, csv, write):
    view = read_view({"data": "s"})[0]
    assert "No value changes" in yearclass("import", write(table_csv(view)[1].decode()), "--id", "s").out
    assert load_dataset("s").info.at_age.recruits == "strength"
    table = pd.read_csv(io.BytesIO(table_csv(view)[1])).assign(Recruits=range(1, 15))
    assert "no longer worked out" in yearclass("import", csv(table), "--id", "s").err
    assert "No value changes" in yearclass("import", write(ages_csv(view)[1].decode()), "--id", "s").out
    assert (recruits().tolist(), len(counts())) == (list(range(1, 15)), 96)


def test_a_stock_keeps_its_recruits_or_takes_a_count_or_strength(yearclass, csv, write):
    yearclass("import", write("Year class,Spawners,Recruits\n2001,1,5\n2002,2,6\n"), *NEW)
    file = csv(ALL.query("survey == 'Spring'"))
    yearclass("import", file, "--id", "s")
    assert (recruits().tolist(), load_dataset("s").predictors, len(counts())) == ([5, 6], (), 56)
    yearclass("index", "strength", file, "--add-to", "s", "--as", "count", "--recruit-age", 3)
    assert recruits()[2001] == counts()["Spring", 2004, 3]
    yearclass("index", "strength", file, "--add-to", "s")
    info = load_dataset("s").info
    assert (info.at_age.recruits, info.at_age.survey, info.recruit_age) == ("strength", "Spring", 3)


def test_a_wide_table_that_names_its_recruits_is_read_as_before_unless_a_survey_is_named(yearclass, csv):
    said = yearclass("import", csv(WIDE), *NEW, "--recruits", "Age 2")
    assert (load_dataset("s").info.at_age, recruits()[2001]) == (None, WIDE["Age 2"][0])
    assert "give --survey NAME" in said.err
    yearclass("delete", "s")
    yearclass("import", csv(WIDE[:-1]), *NEW, "--survey", "Nets")
    yearclass("import", csv(WIDE[-1:]), "--id", "s")
    assert counts()["Nets", 2014, 2] == WIDE["Age 2"].iloc[-1]


def test_a_lowestoft_file_is_imported_with_its_surveys(yearclass, write):
    text = "Made up\n101\nSpring\n2001 2004\n1 1 0.2 0.3\n1 3\n1 40 20 9\n1 70 22 11\n1 60 33 12\n1 50 31 15\n"
    assert yearclass("import", write(text, "tuning.dat"), *NEW).code == 0
    assert (counts()["Spring", :, 1].tolist(), load_dataset("s").info.at_age.recruits) == ([40, 70, 60, 50], "strength")


def test_the_outlook_is_for_one_surveys_count_in_a_file_or_a_data_set(stock, yearclass, csv):
    def outlook(source, *options):
        return yearclass("outlook", source, "--recruit-age", 3, *options, "--json").json

    long = outlook(csv(ALL.query("year <= 2012")), "--survey", "spring")
    assert (long["years"][-1], long["forecasts"][0]["year_class"]) == (2009, 2010)
    assert outlook("s", "--survey", "Spring")["forecasts"] == long["forecasts"]
    assert outlook(csv(WIDE))["forecasts"][0]["year_class"] == 2012
    assert "no spawners" in yearclass("ricker", csv(ALL)).err

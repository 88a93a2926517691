"""The files for a reviewer. Each script runs as a reviewer would run it: in a process of its own, from elsewhere."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import version

import pandas as pd
import pytest
import yaml

import surveyed
from recruitment_core import Column
from recruitment_core.data.datasets import store
from support import ROOT, dataset_of, expected, simulated_table, units_table
from yearclass.notebook import stock_report

pytestmark = pytest.mark.usefixtures("shared_results")


@pytest.fixture
def unpacked(tmp_path):
    def unpack(dataset, pages, **settings):
        stock_report(dataset, pages, **settings).save(tmp_path / "review.zip")
        return extracted(tmp_path / "review.zip")

    return unpack


def extracted(path):
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder := path.parent / "for review")
    return folder


def run(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | {"PYTHONUTF8": "1"})
    assert not done.stderr
    return done.returncode, done.stdout


def refit(folder):
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs R")
    return run("Rscript", folder / "refit.R")


def alter(folder, code, row):
    table = pd.read_csv(folder / "data/table.csv")
    table.loc[row, code] *= 3
    table.to_csv(folder / "data/table.csv", index=False)


@pytest.mark.slow
def test_both_scripts_reproduce_a_whole_briefing_with_its_settings(yearclass, tmp_path, home):
    link = "/drivers?data=michigan-alewife&predictors=PRED,SUMMER&without=1992&options=Fewer:PRED=-25%25"
    assert yearclass("briefing", link, "-o", tmp_path / "alewife.zip").code == 0
    folder = extracted(tmp_path / "alewife.zip")
    stored = sorted(home.rglob("*"))
    code, said = run(sys.executable, folder / "reproduce.py")
    assert (code, said.splitlines()[-1]) == (0, "Every headline number is reproduced.")
    assert sorted(home.rglob("*")) == stored
    options = "--predictors", "PRED,SUMMER", "--leave-out", 1992, "--json"
    for command in (["ricker"], ["dlm"], ["project", "--option", "Fewer: PRED=-25%"]):
        assert yearclass(*command, "michigan-alewife", *options).json["finding"][0] in said
    code, said = refit(folder)
    assert (code, "4 Ricker models of 33 rows" in said, said.splitlines()[-1]) == (0, True, "R agrees with Yearclass.")


@pytest.mark.slow
def test_both_scripts_read_the_bundles_own_table_and_notice_a_change(unpacked, alewife):
    folder = unpacked(alewife, ["Overview"])
    summed = pd.read_csv(folder / "least-squares/drivers-summed-weights.csv", index_col=0)["summed_weight"]
    by_r = {code: one["summed_weight"] for code, one in expected("ricker_michigan_alewife.json")["averaged"].items()}
    assert summed.to_dict() == pytest.approx(by_r)
    alter(folder, alewife.info.roles.recruits, 33)
    code, said = run(sys.executable, folder / "reproduce.py")
    assert (code, "are NOT those" in said, "+ Where does this stock stand? | The 1998 year class" in said) == (
        1,
        True,
        True,
    )
    code, said = refit(folder)
    assert (code, said.splitlines()[-1]) == (1, "R and Yearclass DIFFER.")


@pytest.mark.parametrize(
    "settings",
    [
        {"criterion": "bic", "zeros": 0.5, "unit": "B", "groupings": "Two:West=A,C;East=B"},
        {"criterion": "aicc-arithmetic", "scoring": "aicc-published", "habitat": {"A": 2, "B": 3, "C": 7}, "to": 2000},
        {"predictors": [], "habitat": {"A": 2, "B": 3, "C": 7}, "habitat_use": "divide", "zeros": 0.5},
    ],
)
@pytest.mark.usefixtures("rough_targets")
def test_r_agrees_under_each_criterion_with_zeros_gaps_regions_and_odd_names(unpacked, settings):
    table = units_table([0.004, 0.01, 0.02], predictor=True).rename(columns={"x0": '=Température, "été"\n#1'})
    table.loc[[3, 30], "recruits"], table.loc[7, "spawners"] = 0, None
    folder = unpacked(dataset_of(table), ["Overview"], **settings)
    code, said = refit(folder)
    assert (code, "Drivers: " in said, "Regions: " in said) == (0, True, True), said
    alter(folder, "spawners", 0 if "unit" not in settings else 25)
    assert refit(folder)[0] == 1


def test_r_says_so_where_there_is_nothing_to_refit(unpacked):
    code, said = refit(unpacked(dataset_of(simulated_table().drop(columns="spawners")), ["Overview"]))
    assert (code, "nothing to refit" in said) == (0, True)


@pytest.mark.usefixtures("rough_targets")
def test_a_bundle_has_the_recipe_the_versions_and_a_citation_of_no_person(yearclass, write, unpacked):
    tows = write(surveyed.catches().to_csv(index=False), "trawl.csv")
    assert yearclass("survey", tows, *surveyed.PLAN, "--months", 8).code == 0
    folder = unpacked(store.load_dataset("bay-walleye"), ["Overview"])
    survey = json.loads((folder / "recipe.json").read_text("utf-8"))["survey"]
    assert (survey["plan"]["months"], survey["plan"]["recruits_from"]) == ([8], "Age=Age-0")
    assert survey["files"][0]["sha256"] == hashlib.sha256(tows.read_bytes()).hexdigest()
    assert f"numpy=={version('numpy')}\n" in (folder / "versions.txt").read_text()
    citation = yaml.safe_load((folder / "CITATION.cff").read_text())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert (citation["version"], citation["authors"]) == (project["version"], [{"name": "The Yearclass project"}])


def test_users_text_is_in_no_script_and_no_file_name(unpacked):
    hostile = '=cmd"); system("x") #/../'
    dataset = dataset_of(simulated_table().drop(columns="spawners"), lake=hostile, columns={"x0": Column(name=hostile)})
    folder = unpacked(dataset, ["Overview"])
    for name in ("reproduce.py", "refit.R"):
        assert (folder / name).read_bytes() == (ROOT / "app/yearclass/exports/bundle/files" / name).read_bytes()
    assert not list(folder.rglob("*cmd*"))
    assert hostile in (folder / "methods.txt").read_text("utf-8")

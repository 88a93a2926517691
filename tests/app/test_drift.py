import io
import zipfile

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
import xarray as xr

from flows import EAST, NORTH, grid_file, saved, still
from recruitment_core import load_dataset
from support import shared
from yearclass.components.transcript import transcribe
from yearclass.exports import Briefing, export
from yearclass.pages import DRIFT, MEETING
from yearclass.view.links import read_view

FOLDS = ",".join(section.name for section in DRIFT.sections)
QUICK = ("--particles", 30, "--feeding", 1, "--end", "2001-07-20")


def drawn(**parameters):
    view, problems = read_view({"open": FOLDS, "particles": "12", **parameters})
    assert problems == []
    return transcribe(DRIFT, view)


def two_summers(folder):
    for year, warmth in ((2020, 18.0), (2021, 20.0)):
        saved(
            grid_file(still, days=91, size=3, warmth=warmth, bottom=15.0, start=f"{year}-06-01"), folder, f"{year}.nc"
        )
    return folder


def test_the_command_runs_with_no_download_and_says_what_is_idealised(yearclass):
    found = yearclass("drift", *QUICK, "--json").json
    assert found["released"] == sum(found["fates"].values()) == 30
    assert (found["idealised"], found["approximate_depths"]) == (True, True)
    assert 28 <= found["mean_days_to_size"] <= 42
    assert "(idealised currents, approximate depths)" in yearclass("drift", *QUICK).out


def test_fetched_depths_replace_the_approximate_ones(yearclass):
    yearclass("fetch", "michigan-depths", "--from", shared("data/public"))
    assert yearclass("drift", *QUICK, "--json").json["approximate_depths"] is False


@pytest.mark.parametrize("name", ["Arctic20_1to5Feb_2016.nc", "tri_grid_example-FVCOM.nc"])
def test_both_real_files_run_as_they_are(name, yearclass):
    found = yearclass("drift", "--flow", shared(f"data/flow/{name}"), "--json").json
    assert (sum(found["fates"].values()), found["mean_days_to_size"], found["idealised"]) == (246, None, False)


def test_trajectories_are_cf_and_end_at_each_fate(yearclass, tmp_path):
    found = yearclass("drift", *QUICK, "--trajectories", tmp_path / "paths.nc", "--json").json
    file = xr.load_dataset(tmp_path / "paths.nc")
    assert (file.featureType, file["trajectory"].cf_role) == ("trajectory", "trajectory_id")
    assert "idealised currents, approximate depths" in file.title
    assert str(file["time"].values[-1]).startswith("2001-07-20")
    fates = np.array(file["fate"].flag_meanings.split())[file["fate"]]
    assert (fates == "settled").sum() == found["fates"]["settled"] > 0
    assert (file["length"][fates == "settled"].max("time") >= 30).all()
    assert file["lon"][fates == "offshore", -1].notnull().all()
    assert "exists already" in yearclass("drift", "--trajectories", tmp_path / "paths.nc").err


def test_the_settlement_table_joins_a_data_set_and_keeps_its_mark(yearclass, tmp_path):
    table = tmp_path / "settlement.csv"
    kinds = "1996=cyclonic/warm,1994=anticyclonic-large/cool"
    runs = yearclass("drift", *QUICK, "--summers", kinds, "--settlement", table, "--json").json["runs"]
    joined = load_dataset(yearclass("join", "michigan-alewife", table, "--json").json["id"])
    code = next(code for code in joined.predictors if code.startswith("Settled with"))
    assert "idealised currents and approximate depths" in joined.column(code).name
    by_year = joined.table.set_index(joined.info.roles.year)[code].dropna().to_dict()
    assert by_year == pytest.approx({run["year"]: 100 * run["fates"]["settled"] / 30 for run in runs})


def test_each_summer_of_a_folder_is_run(yearclass, tmp_path):
    files = sorted(two_summers(tmp_path / "flows").iterdir())
    found = yearclass("drift", "--flow", *files, "--site", f"{NORTH},{EAST}", "--years", "all", "--json").json
    assert [(run["year"], run["mean_days_to_size"]) for run in found["runs"]] == [(2020, 64), (2021, 56)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--particles", "0"], "from 1 to"),
        (["--feeding", "nan"], "feeding level"),
        (["--settle-length", "5"], "over 6 mm"),
        (["--site", "Chicago, IL"], "not a release site"),
        (["--start", "June"], "not a date"),
        (["--end", "2001-12-01"], "cannot be made"),
        (["--years", "2010"], "No kind of summer is known for 2010"),
        (["--flow", "absent.nc"], "Cannot read absent.nc"),
    ],
)
def test_bad_settings_are_refused(arguments, message, yearclass):
    run = yearclass("drift", *arguments)
    assert (run.code, message in run.err) == (2, True), run.err


@pytest.mark.slow
def test_every_chart_sentence_and_export_is_marked_as_idealised():
    part = drawn(feeding="1", end="2001-07-10", catches="IL:1998=4,1999=1,2000=0,2001=1,2002=9,2010=1")
    assert len(part.charts) == 13
    for chart in part.charts:
        assert chart.source.startswith("Idealised currents, approximate depths")
        assert "IDEALISED" in [label.text for label in go.Figure(chart.figure).layout.annotations]
    assert all("(idealised currents" in sentence for sentence in part.sentences("finding"))
    assert any("2010 could not be used" in sentence for sentence in part.sentences("point"))
    assert all("idealised" in t.headings[0].text or "as published" in t.headings[0].text for t in part.tables)
    briefing = Briefing("Drift", [part], full=True)
    with zipfile.ZipFile(io.BytesIO(export(briefing, "pptx", ""))) as deck:
        slides = [deck.read(name) for name in deck.namelist() if name.startswith("ppt/slides/slide")]
    assert sum(b"dealised" in slide for slide in slides) == len(slides) - 1
    assert b"alewife" not in export(briefing, "html", "").replace(b"data=michigan-alewife", b"")


@pytest.mark.slow
def test_the_page_uses_only_flows_in_the_servers_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("YEARCLASS_FLOWS", str(tmp_path))
    folder = two_summers(tmp_path / "trial")
    part = drawn(flow="trial")
    assert "Larvae take 56 days" in next(chart.message for chart in part.charts if chart.name == "growth")
    years = next(table for table in part.tables if table.headings[0].text == "Summer")
    assert [(row[0], row[-1]) for row in years.rows] == [("2020", "64"), ("2021", "56")]
    table = pd.read_csv(io.BytesIO(DRIFT.downloads["settlement.csv"](part.view)[1]))
    assert table["Settled (%)"].tolist() == [100, 100]
    for name in (str(folder), "../trial", "trial/2020.nc"):
        assert any("no flow files called" in sentence for sentence in drawn(flow=name).sentences("point"))


def test_the_browser_gets_a_thinned_set_and_counts_of_all():
    part = drawn(particles="3000", end="2001-06-05", open="")
    assert (len(part.charts[0].numbers), part.tables[0].rows) == (300, [["Still too small", "3,000", "100%"]])


def test_it_joins_the_briefing_of_a_stock_that_it_concerns():
    assert DRIFT in MEETING.pages
    assert [DRIFT.concerns(read_view({"data": name})[0]) for name in ("michigan-alewife", "example-pollock")] == [
        True,
        False,
    ]

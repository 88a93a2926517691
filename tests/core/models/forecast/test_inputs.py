import math
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import simulate_pollock
from recruitment_core import Weighting, YearclassError, larval_index, load_dataset
from recruitment_core.common.errors import Question
from recruitment_core.data.catalogue.fetch import fetch
from recruitment_core.data.datasets import store
from recruitment_core.data.importing import companions
from recruitment_core.data.netcdf import area_mean
from recruitment_core.models.forecast.design import prepare, window_means
from recruitment_core.models.forecast.terms import ForecastSettings, Terms
from support import dataset_of, file_of, larval_table, shared

STATIONS = """Year,Station,Count,Length (mm),Number,Preserved,Temperature
2001,A,100,7.9,3,no,5
2001,A,100,16,1,no,5
2001,B,0,,,no,5
2001,C,50,,,no,5
2002,A,10,6.4,1,yes,6
2003,A,10,3,1,no,7
"""


def test_survival_follows_table_a1():
    survival = Weighting().survival(np.array([2, 5, 5.99, 7, 15, 22]))
    assert survival == pytest.approx([0.005776, 0.005776, 0.005776, 0.4127, 1, 1], rel=1e-4)


def test_the_schedules_ages_follow_the_papers_growth_curve():
    growth = (1 - np.exp(-0.039 * np.array(Weighting().ages))) / (1 - np.exp(-0.039 * 160))
    lengths = (4.92**-1.72 + (85.36**-1.72 - 4.92**-1.72) * growth) ** (1 / -1.72)
    assert lengths == pytest.approx(Weighting().lengths, abs=0.2)


def test_the_index_worked_by_hand():
    stations, _ = companions.read_stations(file_of(STATIONS))
    index = larval_index(stations)
    from_7, from_5 = math.exp(-0.885), math.exp(-0.885 - 0.3 * 8 - 0.267 * 7)
    assert index["raw"].tolist() == [50, 10, 10]
    # 2001 is cold, and C takes A's sizes. 2002 is the median year, and 6.4 mm preserved was 7.06 alive. 2003 is warm.
    assert index["weighted"].tolist() == pytest.approx([50 * (3 * from_7**1.5 + 1) / 4, 10 * from_7, 10 * from_5**0.5])
    assert index["unmeasured"].tolist() == [1, 0, 0]
    assert larval_index(stations, Weighting(calibration=0.85))["raw"].tolist() == pytest.approx([42.5, 10, 8.5])


def test_another_species_has_its_own_schedule():
    schedule = companions.read_schedule(file_of("length,age,mortality\n4,0,0.1\n8,10,0.05\n20,30,0\n"))
    perch = Weighting(*schedule, warm=1, cold=1)
    index = larval_index(companions.read_stations(file_of(STATIONS))[0], perch)
    assert index["weighted"][2003] == pytest.approx(10 * math.exp(-2))
    with pytest.raises(YearclassError, match="ages must rise"):
        replace(perch, ages=(0, 10, 5))


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("A,100,16", "A,90,16", "rows 2–3: one station has several counts"),
        ("B,0", "B,", "row 4: the station has no count"),
        ("yes", "maybe", "yes or no"),
        ("Count", "Fish", "no column called count"),
    ],
)
def test_faulty_stations_are_refused_by_row(before, after, message):
    with pytest.raises(YearclassError, match=message):
        companions.read_stations(file_of(STATIONS.replace(before, after)))


def test_a_missed_survey_is_filled_by_the_geometric_mean_ratio_and_marked():
    table = larval_table(12).assign(age1=np.arange(10, 22.0))
    table["larvae"] = table["age1"] * np.array([2, 8] * 5 + [4, np.nan])
    design = prepare(dataset_of(table), ForecastSettings(Terms("larvae"), fill_from="age1"))
    assert (design.table["larvae"][1991], design.filled) == (pytest.approx(84), (1991,))


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,Wind\n2001,4,1\n2001,5,2\n2001,6,6\n",
        "year,month,wind\n2001,April,1\n2001,May,2\n2001,jun,6\n",
        "Year,Apr,May,Jun,Jul\n2001,1,2,6,\n2002,,,,\n",
        "2001,,,,1,2,6,,,,,,0\n2002,,,,,,,,,,,,0\n".replace(",,", ",-999,").replace(",,", ",-999,"),
        "date,wind\n2001-04-15,1\n2001-05-15,2\n2001-06-15,6\n",
        "date;wind\n15.04.2001;1,0\n15.05.2001;2,0\n15.06.2001;6,0\n",
        "Date,wind\n4/15/01,1\n5/15/01,2\n6/15/01,6\n",
        "Month,wind\n2001-04,1\n2001-05,2\n2001-06,6\n",
        'When,wind\n"Apr 15, 2001",1\n15-May-2001,2\nJune 2001,6\n',
    ],
)
def test_monthly_tables_in_every_layout_give_the_same_windows(text):
    dataset = companions.with_series(dataset_of(larval_table()), "wind", companions.read_series(file_of(text))[0])
    windows = window_means(dataset, "wind").loc[2001]
    assert windows[["wind:May", "wind:AMJ", "wind:MJ"]].tolist() == [2, 3, 4]
    assert windows[["wind:Year", "wind:JFMA"]].isna().all()


def test_day_and_month_are_asked_about_and_a_month_needs_all_its_days():
    doubtful = file_of("date,t\n01/02/2001,1\n01/03/2001,2\n")
    with pytest.raises(Question, match=r"2001-02-01 \(day-first\) or 2001-01-02"):
        companions.read_series(doubtful)
    assert companions.read_series(doubtful, order="day-first")[0].monthly().to_dict() == {(2001, 2): 1, (2001, 3): 2}
    days = "".join(f"{day:%Y-%m-%d},{day.day}\n" for day in pd.date_range("2001-02-01", "2001-03-30"))
    assert companions.read_series(file_of(f"date,t\n{days}"))[0].monthly().to_dict() == {(2001, 2): 14.5}


def test_an_area_mean_weights_by_latitude_and_skips_land(tmp_path):
    values = np.array([[[1, 3, 50], [5, np.nan, 50]]] * 2) + np.array([0, 1])[:, None, None]
    coordinates = {"time": pd.to_datetime(["2001-01-15", "2001-02-15"]), "lat": [0, 60], "lon": [200, 202, 230]}
    xr.Dataset({"sst": (("time", "lat", "lon"), values)}, coordinates).to_netcdf(path := tmp_path / "sst.nc")
    assert area_mean(path, area=(-5, 65, -161, -157)).monthly().tolist() == pytest.approx([2.6, 3.6])
    with pytest.raises(YearclassError, match="no values in that area"):
        area_mean(path, area=(10, 20, 0, 5))


def test_public_pollock_gets_its_monthly_series_even_if_it_was_fetched_without(tmp_path):
    public = shared("data/public")
    shutil.copytree(public, tmp_path / "mirror", ignore=shutil.ignore_patterns("PDO.csv"))
    assert [outcome.status for outcome in fetch(["alaska-pollock"], str(tmp_path / "mirror"))] == ["fetched"]
    assert not load_dataset("alaska-pollock").companions
    list(fetch(["alaska-pollock"], str(public)))
    pollock = load_dataset("alaska-pollock")
    pdo = pd.read_csv(public / "PDO.csv", header=None, index_col=0)
    assert window_means(pollock, "pdo")["pdo:MJ"][1999] == pytest.approx(pdo.loc[1999, [5, 6]].mean())
    assert window_means(pollock, "sst").loc[2012].isna().sum() == 3  # September is missing
    assert len(store.versions("alaska-pollock")) == 2


def test_the_bundled_example_is_what_its_script_writes():
    assert simulate_pollock.simulate().checksum == load_dataset("example-pollock").checksum

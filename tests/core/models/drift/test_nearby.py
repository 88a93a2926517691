"""Only what the larvae need is read, and that changes no path."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from flows import EAST, NORTH, eastward, follow, grid_file, mesh_file, saved, still
from recruitment_core import YearclassError, open_flow, simulate_drift
from recruitment_core.data import netcdf


def quickening(t, z, x, y):
    """It outruns the first margins."""
    return 4e-11 * t * (0.3 - y) * (1 - z / 40), 4e-11 * t * x


def sinking(file):
    return file.assign(ww=(0 * file["u"] - 8e-5).assign_attrs(units="m/s"))


FILES = {
    "grid": lambda current: sinking(grid_file(current, size=81, depths=np.arange(21.0))),
    "mesh": lambda current: sinking(mesh_file(current, size=61)),
    "mesh with its own layers at each node": lambda current: sinking(
        mesh_file(current, size=61, fractions=np.array([[0.1], [0.7]]) + np.linspace(0, 0.1, 61**2))
    ),
}


def watched(flow):
    patches = []
    return replace(flow, part=lambda index, patch: patches.append(patch) or flow.part(index, patch)), patches


@pytest.mark.parametrize("kind", FILES)
def test_the_paths_are_those_of_whole_frames_to_the_last_digit(kind, tmp_path):
    flow, patches = watched(open_flow(saved(FILES[kind](quickening), tmp_path)))
    start = EAST + np.array([0.2, -0.4, 0.95]), NORTH - 0.1, [1, 3, 5]
    near, whole = (follow(one, *start, diffusivity=5) for one in (flow, replace(flow, part=None)))
    assert len(patches) > len(flow.times), "no step had to be taken again"
    for name in ("longitude", "latitude", "depth", "temperature", "left", "steps"):
        np.testing.assert_array_equal(getattr(near, name), getattr(whole, name))


def test_a_larva_in_still_water_costs_a_few_nodes_and_levels(tmp_path):
    flow, patches = watched(open_flow(saved(grid_file(still, size=81, depths=np.arange(21.0)), tmp_path)))
    follow(flow, EAST, NORTH, 1.5)
    assert len(patches) == 3
    assert all(len(patch.nodes) < 50 and patch.levels < 6 for patch in patches)


def test_nothing_is_read_once_every_larva_has_left(tmp_path):
    flow, patches = watched(open_flow(saved(grid_file(eastward, days=10), tmp_path)))
    assert follow(flow, EAST + 1.1, NORTH).left[0] == 1
    assert len(patches) == 2


def hourly(folder, change=lambda hour, file: file):
    first = grid_file(eastward, size=3).isel(time=[0])
    for hour in range(1, 13):
        time = pd.Timestamp("2025-06-01") + pd.Timedelta(hours=hour)
        name = f"lmhofs.t{time.ceil('6h'):%H}z.20250601.fields.n{(hour - 1) % 6 + 1:03}.nc"
        saved(change(hour, first.assign_coords(time=[time])), folder, name)
    return folder


def test_noaas_files_of_other_hours_are_not_opened(tmp_path, monkeypatch):
    opened, for_reading = set(), netcdf._for_reading
    monkeypatch.setattr(
        netcdf, "_for_reading", lambda path: opened.add(path.name[8:10] + path.stem[-4:]) or for_reading(path)
    )
    flow = open_flow(hourly(tmp_path))
    assert list(flow.times) == list(pd.date_range("2025-06-01 01:00", periods=12, freq="h"))
    simulate_drift(flow, particles=1, sites=[(NORTH, EAST)], start="2025-06-01T08:00", end="2025-06-01T09:00")
    assert opened == {"06n001", "06n002", "12n002", "12n003"}


@pytest.mark.parametrize(
    ("odd", "message"),
    [
        (
            lambda file: file.assign_coords(time=file["time"] + np.timedelta64(1, "D")),
            r"n003.nc should hold 2025-06-01 09:00, but it holds 2025-06-02 09:00",
        ),
        (lambda file: file.assign_coords(lon=file["lon"] + 1), r"n003.nc does not have the grid"),
        (lambda file: file.assign(temp=file["temp"].assign_attrs(units="degF")), r"n003.nc does not have the grid"),
    ],
)
def test_a_file_that_is_not_what_its_name_says_is_refused_when_it_is_read(odd, message, tmp_path):
    folder = hourly(tmp_path, lambda hour, file: odd(file) if hour == 9 else file)
    with pytest.raises(YearclassError, match=message):
        simulate_drift(open_flow(folder), particles=1, sites=[(NORTH, EAST)])


def test_names_are_not_believed_where_the_first_file_disagrees_with_its_own(tmp_path):
    later = hourly(tmp_path, lambda _, file: file.assign_coords(time=file["time"] + np.timedelta64(3, "h")))
    assert list(open_flow(later).times) == list(pd.date_range("2025-06-01 04:00", periods=12, freq="h"))


def test_a_time_that_is_seconds_from_its_hour_is_taken_for_it(tmp_path):
    off = hourly(
        tmp_path, lambda hour, file: file.assign_coords(time=file["time"] + np.timedelta64(20 * (hour > 6), "s"))
    )
    run = simulate_drift(open_flow(off), particles=1, sites=[(NORTH, EAST, 0)])
    assert run.larvae["longitude"][0] == pytest.approx(EAST + 1e-6 * 11 * 3600)


def test_a_temperature_with_no_layers_holds_in_all(tmp_path):
    file = mesh_file(still)
    flow = open_flow(saved(file.assign(temp=file["temp"].isel(siglay=0, drop=True)), tmp_path))
    assert follow(flow, EAST, NORTH, 9).temperature[-1, 0] == pytest.approx(17.5)

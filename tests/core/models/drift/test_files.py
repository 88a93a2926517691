"""Model output as its makers write it."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator

from flows import DAY, DEGREE, EAST, NORTH, eastward, follow, grid_file, mesh_file, saved, still
from recruitment_core import YearclassError, open_flow, simulate_drift
from recruitment_core.models.drift.files import flows_in
from support import shared


def swirl(t, z, x, y):
    return 2e-6 * (0.3 - y) * (1 - z / 40), 2e-6 * x * (1 + t / DAY)


def packed_in_other_units(file):
    file["u"], file["v"] = ((100 * file[name]).assign_attrs(units="cm/s") for name in "uv")
    file["temp"] = (file["temp"] + 273.15).assign_attrs(units="K")
    for name in "uv":
        file[name].encoding = {"dtype": "int32", "scale_factor": 1e-5, "add_offset": 3.0, "_FillValue": -(2**31) + 1}
    return file


def upside_down(file):
    file = file.isel(lat=slice(None, None, -1), depth=slice(None, None, -1)).transpose("time", "lon", "lat", "depth")
    return file.assign_coords(depth=(-file["depth"]).assign_attrs(units="m", positive="up"))


def curved(file, **names):
    north, east = xr.broadcast(file["lat"], file["lon"])
    places = {
        names.get("lat", "lat"): (["ny", "nx"], north.values),
        names.get("lon", "lon"): (["ny", "nx"], east.values),
    }
    return file.drop_vars(["lat", "lon"]).rename_dims(lat="ny", lon="nx").assign(places)


def as_lmhofs(file):
    return curved(file, lat="Latitude", lon="Longitude").rename(u="u_eastward", v="v_northward", depth="Depth")


def as_pom(file):
    file = curved(file).drop_vars("depth").rename_dims(depth="nsigma").rename(h="depth")
    file["u"].attrs["long_name"] = "Eastward Water Velocity"
    file["at"] = (file["temp"][:, 0] - 9).assign_attrs(standard_name="air_temperature")
    return file.assign(sigma=("nsigma", [0, 0.5, 1], {"standard_name": "ocean_sigma_coordinate"}))


def along_turned_axes(file):
    """The grid's x runs north, and its y west."""
    file = curved(file).rename_dims(ny="X", nx="Y").isel(Y=slice(None, None, -1)).transpose(..., "Y", "X")
    x, y = file["v"], -file["u"]
    x, y = (part.assign_attrs(units="m/s", standard_name=f"{a}_sea_water_velocity") for part, a in ((x, "x"), (y, "y")))
    return file.assign(u=x, v=y)


def wrapped(file):
    return file.assign_coords(lon=file["lon"] + 360)


@pytest.mark.parametrize("rewrite", [packed_in_other_units, upside_down, as_lmhofs, as_pom, along_turned_axes, wrapped])
def test_every_layout_gives_the_path_of_an_independent_integration(rewrite, tmp_path):
    paths = follow(open_flow(saved(rewrite(grid_file(swirl)), tmp_path)), EAST + 0.2, NORTH - 0.1, 4)
    exact = solve_ivp(lambda t, p: swirl(t, 4, *p), (0, 2 * DAY), [0.2, -0.1], rtol=1e-11, atol=1e-13).y[:, -1]
    assert [paths.longitude[-1, 0] - EAST, paths.latitude[-1, 0] - NORTH] == pytest.approx(exact, abs=1e-6)
    assert paths.temperature[-1] == pytest.approx(18, abs=1e-4)


def test_fvcom_with_longitudes_to_360_and_layers_that_differ_by_node(tmp_path):
    fractions = np.array([[0.1], [0.7]]) + np.linspace(0, 0.1, 81)
    file = mesh_file(eastward, fractions=fractions)
    paths = follow(open_flow(saved(file.assign(lon=file["lon"] + 263), tmp_path)), -87, NORTH, 9)
    assert (paths.longitude[-1, 0], paths.temperature[-1, 0]) == pytest.approx((-87 + 2e-6 * DAY, 15.5), abs=1e-5)


@pytest.mark.slow
def test_a_series_of_files_is_one_flow_and_memory_does_not_grow_with_it(tmp_path):
    file, peaks = grid_file(swirl, days=40, size=41, half=5), []
    for day in range(41):
        saved(file.isel(time=[day]), tmp_path / "series", f"out{day}.nc")
    whole, series = open_flow(saved(file, tmp_path)), open_flow(tmp_path / "series")
    settings = {"particles": 3, "sites": [(NORTH, EAST)]}
    np.testing.assert_array_equal(*(simulate_drift(flow, **settings).paths.latitude for flow in (whole, series)))
    for end in ("2020-06-06", "2020-07-11"):
        tracemalloc.start()
        simulate_drift(series, end=end, **settings)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 10 * series.frame(0).nbytes


def without_later_temperatures(file):
    file["temp"][2] = np.nan
    return file


@pytest.mark.parametrize(
    ("rewrite", "settings", "message"),
    [
        (lambda file: file.drop_vars("temp"), {}, "flow.nc has no water temperature"),
        (lambda file: file.drop_vars("u"), {}, "no water currents"),
        (lambda file: file, {"end": "2020-07-04"}, "cannot be made.*runs from 2020-06-01 00:00 to 2020-06-11"),
        (lambda file: file.assign(u=file["u"].assign_attrs(units="furlongs")), {}, "unknown units 'furlongs'"),
        (lambda file: file.assign(u=file["u"].rename(lon="lon_u")), {}, "staggered"),
        (lambda file: file.isel(time=[0]), {}, "one time only"),
        (lambda file: file.isel(time=[0, 1, 2, 9, 10]), {}, "no values between 2020-06-03"),
        (without_later_temperatures, {}, "no current or no temperature near 4.*2020-06-02"),
    ],
)
def test_a_faulty_flow_is_refused_by_name(rewrite, settings, message, tmp_path):
    with pytest.raises(YearclassError, match=message):
        simulate_drift(open_flow(saved(rewrite(grid_file(still, days=10)), tmp_path)), **settings)


def test_files_of_two_grids_or_of_no_netcdf_are_refused(tmp_path):
    saved(grid_file(still), tmp_path, "a.nc")
    saved(grid_file(still, half=2), tmp_path, "b.nc")
    with pytest.raises(YearclassError, match=r"b\.nc does not have the grid"):
        open_flow(tmp_path)
    (tmp_path / "b.nc").write_text("<html>")
    with pytest.raises(YearclassError, match=r"b\.nc cannot be read as NetCDF"):
        open_flow(tmp_path)


def metres_apart(first, second):
    return np.hypot((first[0] - second[0]) * np.cos(np.radians(first[1])), first[1] - second[1]) * DEGREE


@pytest.mark.parametrize(("column", "row"), [(14, 10), (40, 25), (22, 13)])
def test_met_norways_file_agrees_with_an_integration_in_its_own_projection(column, row):
    path = shared("data/flow/Arctic20_1to5Feb_2016.nc")
    file = xr.load_dataset(path, decode_times=False)
    axes = [file["time"].values - file["time"].values[0], *(file[a].values.astype(float) for a in ("depth", "Y", "X"))]
    current = RegularGridInterpolator(axes, np.stack([file["u"], file["v"]], -1))
    degrees = RegularGridInterpolator(axes[2:], np.stack([file["longitude"], file["latitude"]], -1).astype(float))

    def rate(time, place):
        scale = (1 + np.sin(np.radians(60))) / (1 + np.sin(np.radians(degrees(place[::-1])[0, 1])))
        return current([time, 5, *place[::-1]])[0] * scale / 1000

    start = [axes[3][column], axes[2][row]]
    end = degrees(solve_ivp(rate, (0, axes[0][-1]), start, rtol=1e-9, atol=1e-6).y[::-1, -1])[0]
    paths = follow(open_flow(path), *degrees(start[::-1])[0], 5)
    ours = paths.longitude[-1, 0], paths.latitude[-1, 0]
    travelled = metres_apart(end, degrees(start[::-1])[0])
    assert travelled > 5000
    assert metres_apart(end, ours) < 0.01 * travelled


def test_noaas_fvcom_file_agrees_with_an_integration_between_its_triangles_centres(tmp_path):
    file = xr.load_dataset(shared("data/flow/tri_grid_example-FVCOM.nc"), decode_times=False).isel(time=slice(3))
    flow, shrink = open_flow(saved(file, tmp_path)), np.cos(np.radians(37.87))
    centres = np.column_stack([(file["lonc"].astype(float) - 360) * shrink, file["latc"]])
    surface = LinearNDInterpolator(centres, np.stack([file["u"][:, 0], file["v"][:, 0]]).T)

    def rate(time, place):
        by_hour = surface(place[0] * shrink, place[1])
        assert np.isfinite(by_hour).all(), "the path left the triangles"
        u, v = (np.interp(time, [0, 3600, 7200], by_hour[:, part]) for part in (0, 1))
        return u / DEGREE / np.cos(np.radians(place[1])), v / DEGREE

    def miss(start):
        end = solve_ivp(rate, (0, 7200), start, rtol=1e-9, atol=1e-8, first_step=1).y[:, -1]
        paths, travelled = follow(flow, *start, 0), metres_apart(end, start)
        assert travelled > 300
        return metres_apart(end, (paths.longitude[-1, 0], paths.latitude[-1, 0])) / travelled

    assert miss((-122.478, 37.872)) < 0.03
    # Every point of a grid 0.004 degrees apart that moves 300 m and stays on the mesh. Beside a shore, any two ways of
    # interpolating this strait's currents part company, so it is the median that is held.
    grid = {37.86: (478, 474, 470), 37.864: (486, 478), 37.868: (490, 486, 478, 474, 470), 37.872: (490, 478, 474)}
    assert np.median([miss((-122 - west / 1000, north)) for north, row in grid.items() for west in row]) < 0.04


NAMINGS = [
    "lmhofs.t{cycle:%H}z.{cycle:%Y%m%d}.fields.{part}.nc",
    "nos.lmhofs.fields.{part}.{cycle:%Y%m%d}.t{cycle:%H}z.nc",
]


def noaa_cycles(folder, naming):
    """Cycles at 12:00, 18:00 and 06:00, with the one between missing. The temperature is 10 more than the lead."""
    hour = grid_file(still, size=3).isel(time=[0])
    for cycle in pd.to_datetime(["2025-06-01 12:00", "2025-06-01 18:00", "2025-06-02 06:00"]):
        for ahead in range(-5, 13):
            file = hour.assign_coords(time=[cycle + pd.Timedelta(hours=ahead)])
            file["temp"] = file["temp"].copy(data=np.full(file["temp"].shape, 10.0 + max(ahead, 0)))
            part = f"f{ahead:03}" if ahead > 0 else f"n{ahead + 6:03}"
            saved(file, folder, naming.format(cycle=cycle, part=part))


@pytest.mark.slow
@pytest.mark.parametrize("naming", NAMINGS)
def test_a_nowcast_is_read_before_a_forecast_and_a_short_forecast_before_a_long_one(naming, tmp_path):
    noaa_cycles(tmp_path, naming)
    (paths,) = flows_in(tmp_path).values()
    flow = open_flow(*paths)
    leads = [int(flow.frame(index)[0, 0, 3]) - 10 for index in range(len(flow.times))]
    assert leads == [0] * 12 + [*range(1, 7)] + [0] * 6 + [*range(1, 13)]

    def notes(end):
        return " ".join(simulate_drift(flow, particles=3, sites=[(NORTH, EAST)], end=end).notes)

    assert "Forecast" not in notes("2025-06-01T18:00")
    assert "6 of the run's 24 times, which have no nowcast. The first is 2025-06-01 19:00" in notes("2025-06-02T06:00")
    assert "looks 12 hours ahead" in notes(None)


def stations(file):
    points = file.isel(lat=xr.DataArray([1, 2], dims="station"), lon=xr.DataArray([1, 2], dims="station"))
    return points.rename(depth="siglay")


@pytest.mark.parametrize(
    ("rewrite", "name", "note"),
    [
        (stations, "lmhofs.t00z.20200601.stations.nowcast.nc", "of single stations"),
        (lambda file: file.isel(depth=0), "lmhofs.t00z.20200601.2ds.n001.nc", "with one level only"),
        (
            lambda file: file.isel(depth=0).drop_vars("temp").rename(u="uc", v="vc"),
            "m202015300.out1.nc",
            "without both currents and water temperature",
        ),
    ],
)
def test_other_kinds_of_file_beside_the_fields_are_skipped_with_a_note(rewrite, name, note, tmp_path):
    saved(rewrite(grid_file(still)), tmp_path, name)
    saved(as_pom(grid_file(eastward)), tmp_path, "m202015300.out3.nc")
    run = simulate_drift(open_flow(tmp_path), particles=1, sites=[(NORTH, EAST, 0)])
    assert run.larvae["longitude"][0] == pytest.approx(EAST + 2e-6 * DAY)
    assert f"Skipped 1 file {note}: {name}." in run.notes


def test_stations_alone_are_refused(tmp_path):
    with pytest.raises(YearclassError, match=r"single stations.*fields files"):
        open_flow(saved(stations(grid_file(still)), tmp_path))


def test_forecasts_alone_are_offered_and_noted_as_forecasts(tmp_path):
    saved(grid_file(still), tmp_path, "glofs.lmofs.fields.forecast.20200601.t00z.nc")
    assert list(flows_in(tmp_path)) == ["glofs.lmofs.fields.forecast.#.t#z"]
    assert "Forecasts stood in for 3 of the run's 3 times" in str(simulate_drift(open_flow(tmp_path)).notes)

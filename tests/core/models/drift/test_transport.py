"""Paths against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from flows import DAY, DEGREE, EAST, NORTH, eastward, follow, grid_file, mesh_file, saved, still
from recruitment_core import YearclassError, idealised_flow, open_flow, simulate_drift
from recruitment_core.data.geography import shorelines
from recruitment_core.models.drift import transport

SPIN = 2 * np.pi / (2 * DAY)
LAYOUTS = pytest.mark.parametrize("layout", [grid_file, mesh_file])


def offset(paths):
    return paths.longitude[-1] - EAST + 1j * (paths.latitude[-1] - NORTH)


def rotation(t, z, x, y):
    return -SPIN * y, SPIN * x


def quickening(t, z, x, y):
    return tuple(rate * t / (2 * DAY) for rate in rotation(t, z, x, y))


@pytest.mark.parametrize(("current", "angle"), [(rotation, 2 * np.pi), (quickening, np.pi)])
def test_halving_the_step_cuts_the_error_sixteenfold(current, angle, tmp_path):
    flow = open_flow(saved(grid_file(current), tmp_path))
    exact = 0.03 * np.exp(1j * angle)
    coarse, fine = (abs(offset(follow(flow, EAST + 0.03, NORTH, step=s))[0] - exact) for s in (14_400, 7200))
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.15)
    assert fine < 0.03 * 1e-3


@LAYOUTS
def test_a_larva_circles_with_a_rotation(layout, tmp_path):
    flow = open_flow(saved(layout(rotation, half=0.01), tmp_path))
    assert offset(follow(flow, EAST + 0.004, NORTH, step=1800)) == pytest.approx(0.004, rel=2e-4)


def test_shear_across_and_down_gives_the_exact_distance(tmp_path):
    flow = open_flow(saved(grid_file(lambda t, z, x, y: (4e-6 * y * (1 - z / 40), 0 * y)), tmp_path))
    y, z = np.array([0.3, -0.41, 0.1]), np.array([0, 7.5, 16])
    assert offset(follow(flow, EAST, NORTH + y, z)) == pytest.approx(
        4e-6 * y * (1 - z / 40) * 2 * DAY + 1j * y, abs=1e-7
    )


def test_the_top_and_bottom_layers_extend_to_the_surface_and_the_bed(tmp_path):
    flow = open_flow(saved(grid_file(lambda t, z, x, y: (1e-7 * z, 0 * y), depths=(5, 10)), tmp_path))
    assert offset(follow(flow, EAST, NORTH, [0, 19])).real == pytest.approx([5e-7 * 2 * DAY, 1e-6 * 2 * DAY])


@pytest.mark.parametrize(("upward", "depths"), [(2e-5, [5, 3.272, 1.544]), (1e-3, [5, 0, 0]), (-1e-3, [5, 20, 20])])
def test_a_vertical_current_stops_at_the_surface_and_the_bed(upward, depths, tmp_path):
    file = grid_file(still)
    file["w"] = (file["u"] + upward).assign_attrs(units="m/s")
    assert follow(open_flow(saved(file, tmp_path)), EAST, NORTH, 5).depth[:, 0] == pytest.approx(depths, abs=1e-5)


def test_no_step_is_longer_than_an_eighth_of_a_cell(tmp_path):
    paths = follow(open_flow(saved(grid_file(eastward, half=0.2, size=81), tmp_path)), EAST - 0.1, NORTH)
    cells = 1e-6 * 2 * DAY / 0.005
    assert 8 * cells <= paths.steps < 9 * cells


@LAYOUTS
def test_diffusion_spreads_at_two_k_t(layout, tmp_path):
    paths = follow(open_flow(saved(layout(still), tmp_path)), np.full(20_000, EAST), NORTH, diffusivity=10)
    metres = offset(paths) * DEGREE
    assert [np.var(metres.real) / 2, np.var(metres.imag)] == pytest.approx([2 * 10 * 2 * DAY] * 2, rel=0.04)


def test_threads_do_not_change_a_random_walk(tmp_path, monkeypatch):
    flow, ends = open_flow(saved(grid_file(still), tmp_path)), []
    for cores in (1, 3):
        monkeypatch.setattr(transport.os, "cpu_count", lambda cores=cores: cores)
        ends.append(offset(follow(flow, np.full(2000, EAST), NORTH, diffusivity=5)))
    np.testing.assert_array_equal(*ends)


def half_a_metre_a_second(t, z, x, y):
    return 0.5 / DEGREE / np.cos(np.radians(NORTH + y)), 0 * y


@pytest.mark.parametrize("diffusivity", [0, 5])
@LAYOUTS
def test_larvae_pass_a_one_cell_island_without_crossing_or_sticking(layout, diffusivity, tmp_path):
    if layout is grid_file:
        file, centre = grid_file(half_a_metre_a_second, half=0.1, size=11), 0
        file["u"][..., 5, 5] = np.nan
    else:
        file, centre = mesh_file(half_a_metre_a_second, half=0.1, size=11, hole=True), -0.01
    flow, lanes = open_flow(saved(file, tmp_path)), NORTH + centre + np.linspace(-0.012, 0.012, 25)
    for minutes in range(60, 420, 20):
        period = replace(flow, times=flow.times[:1].append(flow.times[:1] + np.timedelta64(minutes, "m")))
        place = offset(follow(period, EAST - 0.06, lanes, diffusivity=diffusivity)) - centre * (1 + 1j)
        assert (np.maximum(abs(place.real), abs(place.imag)) > 0.01 - 1e-9).all()
    assert (follow(flow, EAST - 0.06, lanes, diffusivity=diffusivity).left == 1).all()


def test_a_wall_across_the_current_holds_every_larva(tmp_path):
    file = grid_file(half_a_metre_a_second, half=0.1, size=11)
    file["mask"] = (["lat", "lon"], np.where(np.add.outer(np.arange(11), np.arange(11)) == 10, 0, 1))
    paths = follow(open_flow(saved(file, tmp_path)), EAST - 0.08, NORTH + np.linspace(-0.05, 0.05, 30), diffusivity=20)
    assert ((paths.longitude - EAST) + (paths.latitude - NORTH)).max() < 0.001


def test_only_a_release_on_land_is_refused():
    assert simulate_drift(sites=[(43.0, -87.0)], particles=3, end="2001-06-02").released == 3
    with pytest.raises(YearclassError, match=r"43.00°N 88.50°W is on land.*nearest is about 4"):
        simulate_drift(sites=[(43.0, -88.5)])


@pytest.mark.parametrize("circulation", ["anticyclonic-large", "anticyclonic-small", "cyclonic"])
def test_idealised_flows_conserve_mass_and_turn_as_named(circulation):
    flow = idealised_flow(circulation)
    grid, levels = flow.mesh, flow.levels
    layer = 15 * np.tanh(grid.bottom / 15)
    area = np.abs(np.linalg.det(grid.axes))
    surface = np.mean([flow.frame(day)[:, 0] for day in range(0, 184, 2)], axis=0)
    for rates in (surface, flow.frame(50)[:, 0]):
        along_x, along_y = np.zeros((2, *grid.wet.shape))
        along_x[grid.wet], along_y[grid.wet] = rates[:, :2].T * layer[grid.wet] * area
        # No water is gained or lost by the lake south of any row, or west of any column.
        assert abs(along_y.sum(axis=1)).max() < 1e-6 * abs(along_y).sum(axis=1).max()
        assert abs(along_x.sum(axis=0)).max() < 1e-6 * abs(along_x).sum(axis=0).max()
    east, north = grid.node_degrees

    def turning(latitude):
        band = abs(north - latitude) < 0.1
        return np.sign((surface[band, 1] * (east[band] + 87.05)).sum())

    wanted = {"anticyclonic-large": (-1, -1), "anticyclonic-small": (-1, 1), "cyclonic": (1, 1)}
    assert (turning(41.95), turning(42.9)) == wanted[circulation]
    assert not flow.frame(50)[:, levels >= 15, :3].any()


@pytest.mark.parametrize(("season", "low", "high"), [("warm", 20, 21), ("cool", 18, 19)])
def test_idealised_summers_are_as_warm_as_the_papers(season, low, high):
    flow = idealised_flow(season=season)
    southern = flow.mesh.node_degrees[1] < 43.5
    assert low < np.mean([flow.frame(day)[southern, 0, 3].mean() for day in range(31, 123, 3)]) < high


def test_the_base_run_is_the_papers_and_stays_in_the_lake():
    run = simulate_drift()
    paths = run.paths
    assert (run.released, sum(run.fates.values()), run.fates["left_area"]) == (246, 246, 0)
    assert (f"{paths.times[0]:%d %b}", f"{paths.times[-1]:%d %b}") == ("01 Jun", "31 Aug")
    assert paths.bottom[0].max() < 10
    assert np.unique((paths.depth[0] / paths.bottom[0]).round(2)) == pytest.approx([0.05, 0.33, 0.67])
    assert list(paths.hatched[paths.latitude[0].argsort()]) == sorted(paths.hatched)
    assert set(paths.hatched) == {0, 1, 2}
    assert (idealised_flow().mesh.locate(paths.longitude.ravel(), paths.latitude.ravel()).cell >= 0).all()
    assert paths.longitude.min() > shorelines()["michigan"][0][:, 0].min()
    settled = run.settled
    assert (settled["length"] >= 30).all()
    assert (paths.bottom[settled["last_row"], settled.index] < 20).all()

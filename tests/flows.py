"""Flow files with known contents, in the layouts that models write."""

import numpy as np
import pandas as pd
import xarray as xr

from recruitment_core.models.drift.release import Hatch, Release
from recruitment_core.models.drift.transport import carry

DEGREE = 6_371_008.8 * np.pi / 180
EAST, NORTH = 10.0, 45.0
DAY = 86_400


def in_metres(current, seconds, depth, east, north):
    """`current` gives degrees a second, from the time, the depth and the degrees from (EAST, NORTH)."""
    x_rate, y_rate = current(seconds, depth, east - EAST, north - NORTH)
    return x_rate * DEGREE * np.cos(np.radians(north)), y_rate * DEGREE + 0 * north


def grid_file(current, *, days=2, half=1.0, size=9, depths=(0.0, 10, 20), warmth=18.0, bottom=20.0, start="2020-06-01"):
    axes = {
        "time": pd.date_range(start, periods=days + 1),
        "depth": list(depths),
        "lat": NORTH + np.linspace(-half, half, size),
        "lon": EAST + np.linspace(-half, half, size),
    }
    seconds, depth, north, east = np.meshgrid(DAY * np.arange(days + 1.0), *list(axes.values())[1:], indexing="ij")
    u, v = in_metres(current, seconds, depth, east, north)
    fields = {
        "u": (list(axes), u, {"units": "m s-1"}),
        "v": (list(axes), v, {"units": "m s-1"}),
        "temp": (list(axes), warmth + 0 * u, {"units": "degC"}),
        "h": (["lat", "lon"], np.full((size, size), bottom), {"units": "m"}),
    }
    file = xr.Dataset(fields, axes)
    file["depth"].attrs["units"] = "m"
    return file


def mesh_file(current, *, days=2, half=1.0, size=9, hole=False, fractions=(0.25, 0.75)):
    """As FVCOM writes: currents on triangles, temperature on nodes, and longitudes from 0 to 360."""
    east, north = (axis.ravel() for axis in np.meshgrid(*(c + np.linspace(-half, half, size) for c in (EAST, NORTH))))
    squares = [j * size + i for j in range(size - 1) for i in range(size - 1) if not (hole and i == j == size // 2 - 1)]
    corners = np.array([three for a in squares for three in ([a, a + size, a + 1], [a + 1, a + size, a + size + 1])])
    layers = np.broadcast_to(np.reshape(fractions, (2, -1)), (2, len(east)))
    seconds, depth = DAY * np.arange(days + 1.0)[:, None, None], 20 * layers[:, corners].mean(axis=2)
    centres = (np.broadcast_to(axis[corners].mean(axis=1), (days + 1, *depth.shape)) for axis in (east, north))
    u, v = in_metres(current, seconds, depth, *centres)
    return xr.Dataset(
        {
            "u": (["time", "siglay", "nele"], u, {"units": "meters s-1"}),
            "v": (["time", "siglay", "nele"], v, {"units": "meters s-1"}),
            "temp": (["time", "siglay", "node"], 20 - 10 * layers + 0 * seconds, {"units": "degrees_C"}),
            "h": ("node", np.full(len(east), 20.0), {"units": "m"}),
            "lon": ("node", east),
            "lat": ("node", north),
            "nv": (["three", "nele"], corners.T + 1),
        },
        {"time": pd.date_range("2020-06-01", periods=days + 1), "siglay": (["siglay", "node"], -layers)},
    )


def saved(file, folder, name="flow.nc"):
    folder.mkdir(exist_ok=True)
    file.to_netcdf(folder / name)
    return folder / name


def follow(flow, east, north, depth=1.0, *, step=10_800, **release):
    """Paths from exact places, through the whole flow."""
    east, north, depth = (
        np.array(part, dtype=float) for part in np.broadcast_arrays(np.atleast_1d(east), north, depth)
    )
    zeros, places = np.zeros(len(east), np.int32), flow.mesh.locate(east, north)
    assert (places.cell >= 0).all()
    period = Release(start=flow.times[0], end=flow.times[-1], **release)
    return carry(flow, period, Hatch(zeros, zeros, places, depth, depth + 1), longest_step=step)


def still(t, z, x, y):
    return 0 * x, 0 * y


def eastward(t, z, x, y):
    return 1e-6 + 0 * x, 0 * y

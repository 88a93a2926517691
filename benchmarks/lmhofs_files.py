"""Made-up currents in two oval lakes, as hourly files with the names, layouts and sizes of NOAA's LMHOFS."""

from collections.abc import Callable
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
from scipy.spatial import Delaunay

from timing import counting

START = pd.Timestamp("2025-06-01")
LAKES = ((-86.9, 43.8, 1.15, 2.2), (-82.3, 44.7, 1.6, 1.6))
"""The longitude and latitude of each one's middle, then its half-widths."""

DEPTHS = (0, 1, 2, 4, 6, 8, 10, 12, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 125, 150, 200, 250)
ROWS, COLUMNS, NODES, LAYERS = 478, 837, 90_806, 20
OTHER_VARIABLES = 45
"""An FVCOM file has about so many more, and each slows its opening."""


def water(east: np.ndarray, north: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The bottom's depth, which is negative on land, and a gyre of up to 0.2 m/s to the east and the north."""
    x, y, wide, long = np.moveaxis(np.array(LAKES)[(east > -85).astype(int)], -1, 0)
    across, along = (east - x) / wide, (north - y) / long
    return 280 * (1 - across**2 - along**2), -0.2 * along * wide / long, 0.2 * across


def _put(file: netCDF4.Dataset, name: str, axes: str, values: np.ndarray, units: str = "", **more: float) -> None:
    for axis, size in zip(axes.split(), values.shape, strict=True):
        if axis not in file.dimensions:
            file.createDimension(axis, None if axis == "time" else size)
    variable = file.createVariable(name, "f4" if name not in ("nv", "time") else values.dtype, axes.split(), **more)
    variable.setncatts({"long_name": name, "units": units, "grid": "grid", "type": "data"})
    variable[:] = values


def regular_grid() -> Callable[[netCDF4.Dataset, float], None]:
    east, north = np.meshgrid(-88.06 + 0.01 * np.arange(COLUMNS), 41.6 + 0.01 * np.arange(ROWS))
    bottom, u, v = (field.astype("f4") for field in water(east, north))
    depths = np.array(DEPTHS, "f4")[:, None, None]
    fading = np.where(depths < bottom, np.exp(-depths / 30), np.nan)[None]

    def write(file: netCDF4.Dataset, pulse: float) -> None:
        for name, values in (("Longitude", east), ("Latitude", north), ("mask", bottom > 0)):
            _put(file, name, "ny nx", values)
        _put(file, "h", "ny nx", np.maximum(bottom, 0), "m")
        _put(file, "Depth", "Depth", depths.ravel(), "m")
        fields = ("u_eastward", pulse * u, "m s-1"), ("v_northward", pulse * v, "m s-1"), ("temp", 20 + u, "degC")
        for name, values, units in fields:
            _put(file, name, "time Depth ny nx", np.nan_to_num(values * fading, nan=-99999), units, fill_value=-99999)

    return write


def mesh() -> Callable[[netCDF4.Dataset, float], None]:
    """Its nodes are numbered from west to east. FVCOM's meshes are usually numbered so that neighbours are near."""
    random = np.random.default_rng(0)
    turn, out = np.pi * (3 - 5**0.5) * np.arange(NODES // 2), np.sqrt(np.linspace(0, 0.995, NODES // 2))
    nodes = np.hstack([[x + wide * out * np.cos(turn), y + long * out * np.sin(turn)] for x, y, wide, long in LAKES])
    east, north = nodes[:, nodes[0].argsort()] + random.normal(0, 1e-4, nodes.shape)
    corners = Delaunay(np.column_stack([east, north])).simplices
    corners = corners[np.ptp(east[corners], axis=1) + np.ptp(north[corners], axis=1) < 0.08]
    corners = corners[corners.min(axis=1).argsort()]
    bottom, warmth, _ = water(east, north)
    _, u, v = water(east[corners].mean(axis=1), north[corners].mean(axis=1))
    layers = ((np.arange(LAYERS) + 0.5) / LAYERS)[:, None]
    fading = np.exp(-layers)[None]

    def write(file: netCDF4.Dataset, pulse: float) -> None:
        for name, values, units in (("lon", east + 360, "degrees_east"), ("lat", north, ""), ("h", bottom, "m")):
            _put(file, name, "node", values, units)
        _put(file, "nv", "three nele", corners.T + 1)
        _put(file, "siglay", "siglay node", -layers * np.ones(NODES))
        for name, values in (("u", u), ("v", v), ("ww", 1e-4 * v)):
            _put(file, name, "time siglay nele", pulse * values * fading, "meters s-1")
        _put(file, "temp", "time siglay node", (20 + warmth) * fading, "degrees_C")
        for number in range(OTHER_VARIABLES):
            _put(file, f"other{number}", "time node", bottom[None])

    return write


KINDS = {"regulargrid": regular_grid, "fields": mesh}


def write_hours(folder: Path, kind: str, hours: int) -> None:
    """Uncompressed NetCDF-4, in the library's own chunks."""
    write = KINDS[kind]()
    for hour in counting(f"writing {hours + 1} {kind} files", range(hours + 1)):
        time = START + pd.Timedelta(hours=hour)
        cycle = time.ceil("6h")
        name = f"lmhofs.t{cycle:%H}z.{cycle:%Y%m%d}.{kind}.n{(hour - 1) % 6 + 1:03}.nc"
        with netCDF4.Dataset(folder / name, "w") as file:
            _put(file, "time", "time", np.array([3600.0 * hour]), f"seconds since {START}")
            write(file, 1 + 0.5 * np.sin(hour / 3))

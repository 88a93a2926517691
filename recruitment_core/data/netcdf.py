"""Open NetCDF files, and take the mean of a field over an area. xarray loads slowly, so import this when needed."""

import mmap
import os
import threading
import warnings
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd
import xarray as xr

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.tables.dated import DatedSeries

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "numpy.ndarray size changed")  # harmless, and numpy hides it by default
    import netCDF4

Area = tuple[float, float, float, float]
"""South, north, west and east, in degrees."""

Variables = Mapping[Hashable, xr.Variable]
Opened = TypeVar("Opened")

_SIGNATURES = (b"CDF", b"\x89HDF")
_GARBLES_NAMES = os.name == "nt"
"""There the C library cannot find a folder such as Pêches (netcdf4-python issue 1482), so Python opens the file."""

_IN_MEMORY = "in-memory.nc"
_SMALL_BYTES = 2**20
_lock = threading.RLock()  # the C library cannot serve two threads at once


def is_netcdf(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(4).startswith(_SIGNATURES)
    except OSError:
        return False


@contextmanager
def opened(path: Path, *, decode_times: bool = True) -> Iterator[xr.Dataset]:
    """Packed values are unpacked and fill values become NaN. Nothing is read until it is asked for."""
    with _reading(
        path, partial(xr.open_dataset, decode_times=decode_times, decode_timedelta=False, cache=False)
    ) as file:
        yield file


@contextmanager
def opened_raw(path: Path, names: Collection[str]) -> Iterator[Variables]:
    """Those of these variables that the file has, left for `unpacked`. This is the quick way to a few values."""

    def variables(store: Any) -> Variables:
        found = {name: variable for name, variable in store.ds.variables.items() if name in names}
        for variable in found.values():
            # With a cache, the library reads a whole chunk for any part of it, which only a compressed one needs.
            if (filters := variable.filters()) and not any(filters.values()):
                variable.set_var_chunk_cache(size=0)
        return {name: store.open_store_variable(name, variable) for name, variable in found.items()}

    with _reading(path, variables) as found:
        yield found


def unpacked(raw: xr.Variable) -> xr.Variable:
    return xr.conventions.decode_cf_variable("", raw, decode_times=False, decode_timedelta=False)


@contextmanager
def _reading(path: Path, open_store: Callable[[Any], Opened]) -> Iterator[Opened]:
    with _lock, ExitStack() as stack:
        try:
            source = stack.enter_context(_for_reading(path.resolve()))
            file = open_store(xr.backends.NetCDF4DataStore(source))  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
            raise YearclassError(f"{path.name} cannot be read as NetCDF ({cause}). Get a fresh copy.") from error
        try:
            yield file
        except (OSError, RuntimeError) as error:  # values are read late, and so is any damage to them
            raise YearclassError(f"{path.name} is damaged ({error}). Get a fresh copy.") from error


@contextmanager
def created(path: Path) -> Iterator[netCDF4.Dataset]:
    with _lock:
        if _can_name(path.resolve()):
            with netCDF4.Dataset(path.resolve(), "w") as file:
                yield file
        else:
            yield (file := netCDF4.Dataset(_IN_MEMORY, "w", memory=0))
            path.write_bytes(file.close())


def _can_name(path: Path) -> bool:
    return not _GARBLES_NAMES or str(path).isascii()


def _for_reading(path: Path) -> netCDF4.Dataset:
    if _can_name(path):
        return netCDF4.Dataset(path)
    if path.stat().st_size < _SMALL_BYTES:  # a header is read in blocks, and the last must not pass the end
        return netCDF4.Dataset(_IN_MEMORY, memory=path.read_bytes() + bytes(8192))
    with path.open("rb") as stream:  # a map reads only what is asked for, and is let go with the data set
        mapped = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    file: Any = netCDF4.Dataset.__new__(netCDF4.Dataset)
    try:
        file.__init__(_IN_MEMORY, memory=mapped)
    except OSError:
        file._close(False)  # or netCDF4 keeps the map for good, and Windows lets nobody replace the file
        raise
    return cast(netCDF4.Dataset, file)


def area_mean(path: Path, variable: str | None = None, area: Area | None = None) -> DatedSeries:
    """Over the cells with values whose centres lie in `area`, weighted by the cosine of latitude."""
    with opened(path) as file:
        fields = {str(name): field for name, field in file.data_vars.items() if _time(field) and _place(field, "lat")}
        if not fields:
            raise YearclassError(f"{path.name} has no variable with time and latitude. Give a gridded series.")
        if variable not in fields and (variable or len(fields) > 1):
            question = f"Which variable of {path.name} is meant? {wording.choices(variable or '', fields)}"
            raise Question(question, "value", "VARIABLE")
        field = fields[variable] if variable else next(iter(fields.values()))
        north, east, time = (
            field[_place(field, "lat")],
            field[_place(field, "lon") or _place(field, "lat")],
            _time(field),
        )
        weights = xr.broadcast(north.copy(data=np.cos(np.radians(north.values))), east)[0]
        if layered := [name for name, size in field.sizes.items() if size > 1 and name not in (time, *weights.dims)]:
            raise YearclassError(f"{field.name} in {path.name} has several values of {layered[0]}. Keep one level.")
        if area:
            inside = (north >= area[0]) & (north <= area[1]) & ((east - area[2]) % 360 <= _width(area))
            weights = weights.where(inside, 0)
        window = {name: np.flatnonzero(weights.sum(set(weights.dims) - {name})) for name in weights.dims}
        mean = None
        if weights.any():
            part = field.isel(window).astype(float).weighted(weights.isel(window))
            mean = part.mean([name for name in field.dims if name != time])
        if mean is None or not mean.notnull().any():
            raise YearclassError(
                f"{path.name} has no values in that area. It covers {north.min():g} to {north.max():g}° north and "
                f"{east.min():g} to {east.max():g}° east. Give south, north, west and east within that."
            )
        dates = pd.to_datetime(mean[time].dt.strftime("%Y-%m-%d").values, errors="coerce")
        unit = str(field.attrs.get("units", ""))
        name = str(field.attrs.get("long_name", field.name))
        return DatedSeries.of(pd.Series(mean.values, dates), name, {"degree_C": "°C", "degC": "°C"}.get(unit, unit))


def _width(area: Area) -> float:
    return 360 if area[3] - area[2] >= 360 else (area[3] - area[2]) % 360


def _time(field: xr.DataArray) -> str:
    return next((str(name) for name in field.dims if name in field.coords and field[name].dtype.kind in "MO"), "")


def _place(field: xr.DataArray, kind: str) -> str:
    names = (name for name, axis in field.coords.items() if kind in f"{name} {axis.attrs.get('standard_name')}".lower())
    return str(next(names, ""))

"""Find a flow file's variables by their CF or customary names, and read their units and times."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import cftime
import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.netcdf import Variables, unpacked

Picks = NDArray[np.integer[Any]]

# A pattern for the standard name, then the names that models use.
_NAMES = {
    "u": (r"(surface_)?(eastward_sea_water|x_sea_water|sea_water_x)_velocity", "u_eastward water_u uo u"),
    "v": (r"(surface_)?(northward_sea_water|y_sea_water|sea_water_y)_velocity", "v_northward water_v vo v"),
    "w": (r"upward_sea_water_velocity", "ww wo w"),
    "temperature": (r"sea_water_(potential_|conservative_)?temperature", "temp temperature water_temp thetao"),
    "longitude": (r"longitude", "lon longitude lon_rho nav_lon"),
    "latitude": (r"latitude", "lat latitude lat_rho nav_lat"),
    "bottom": (r"sea_floor_depth.*", "h depth bathymetry deptho"),
    "mask": (r"(land|sea)_binary_mask", "mask mask_rho fsm"),
    "time": (r"time", "time ocean_time"),
}
_LENGTHS = {"m": 1, "met(er|re)s?": 1, "cm|centimet(er|re)s?": 0.01, "mm": 0.001, "km": 1000, "ft|feet": 0.3048}
_UNITS: dict[str, dict[str, tuple[float, float]]] = {
    "metres": {pattern: (factor, 0) for pattern, factor in _LENGTHS.items()},
    "m/s": {f"({pattern})((/|per)s(ec(ond)?)?|s(ec(ond)?s?)?-1)": (factor, 0) for pattern, factor in _LENGTHS.items()}
    | {"knots?": (1852 / 3600, 0)},
    "°C": {
        "(deg(rees?)?|°)?c(elsius|entigrade)?": (1, 0),
        "(deg(rees?)?)?k(elvin)?": (1, -273.15),
        "(deg(rees?)?|°)?f(ahrenheit)?": (5 / 9, -160 / 9),
    },
}
FVCOM_TIMES = ("Times", "Itime", "Itime2")
_NO_VALUE = 1e4  # past any speed or temperature, and short of the fill values that files forget to declare


@dataclass(frozen=True)
class Field:
    """A variable of each file, and what turns its values into metres, seconds and degrees Celsius."""

    name: str
    factor: float
    offset: float

    def read(self, file: Variables, moment: dict[str, int], axes: tuple[str, ...]) -> Floats:
        """At one time, with its dimensions in the order of `axes`. One that it lacks has a length of 1."""
        variable = file[self.name].isel(moment, missing_dims="ignore")
        variable = variable.isel({name: 0 for name in variable.dims if name not in axes})
        return self._converted(_on_axes(variable.load(), axes))

    def at(
        self, raw: Variables, moment: dict[str, int], points: Mapping[str, Picks], axis: str, levels: Picks
    ) -> Floats:
        """A row for each point and a column for each level, from a file that was opened raw.

        Only the box around them is read, and only they are unpacked. A field with no levels holds at them all.
        """
        variable, wanted = raw[self.name], {**points, axis: levels}
        box = {name: slice(at.min(), at.max() + 1) for name, at in wanted.items()}
        variable = variable.isel(dict.fromkeys(variable.dims, 0) | moment | box, missing_dims="ignore")
        block = _on_axes(variable.load(), (axis, *points))
        places = np.ravel_multi_index([at - at.min() for at in points.values()], block.shape[1:])
        values = block.reshape(len(block), -1).take(places, axis=1).take(levels - levels.min(), axis=0, mode="clip")
        return self._converted(unpacked(xr.Variable(("level", "point"), values, variable.attrs)).values).T

    def _converted(self, values: Floats) -> Floats:
        return np.where(np.abs(values) < _NO_VALUE, values * self.factor + self.offset, np.nan)


@dataclass(eq=False)
class Contents:
    """One open file. `notes` gathers what had to be assumed."""

    file: Variables
    name: str
    notes: list[str] = field(default_factory=list)

    @property
    def sizes(self) -> dict[Hashable, int]:
        return {axis: size for variable in self.file.values() for axis, size in variable.sizes.items()}

    def find(self, role: str, within: tuple[str, ...] | None = None) -> str | None:
        """With `within`, only a variable that has no other dimension."""
        pattern, names = _NAMES[role]
        usual = names.split()
        ranks = {
            str(name): (
                re.fullmatch(pattern, self.attribute(str(name), "standard_name")) is None,
                -variable.ndim,
                usual.index(str(name).lower()) if str(name).lower() in usual else len(usual),
            )
            for name, variable in self.file.items()
            if within is None or (variable.ndim and set(variable.dims) <= set(within))
            if not self.attribute(str(name), "standard_name").startswith("air_")
        }
        known = [name for name, (unnamed, _, place) in ranks.items() if not unnamed or place < len(usual)]
        return min(known, key=ranks.__getitem__, default=None)

    def need(self, role: str, meaning: str, within: tuple[str, ...] | None = None) -> str:
        if name := self.find(role, within):
            return name
        names = wording.listed(_NAMES[role][1].split(), "or")
        raise YearclassError(
            f"{self.name} has no {meaning}, which a drift needs. Give model output with a variable called {names}, "
            "or one with a CF standard name."
        )

    def attribute(self, name: str, key: str) -> str:
        return str(self.file[name].attrs.get(key, "")).strip().lower()

    def dimensions(self, name: str) -> tuple[str, ...]:
        return tuple(map(str, self.file[name].dims))

    def values(self, name: str) -> Floats:
        return np.asarray(self.file[name].values, dtype=float)

    def field(self, name: str, unit: str) -> Field:
        given = self.attribute(name, "units")
        if not given:
            self.notes.append(f"{name} has no units in the file, and was read as {unit}.")
            return Field(name, 1, 0)
        for pattern, conversion in _UNITS[unit].items():
            if re.fullmatch(pattern, re.sub(r"[\s_.*^]", "", given)):
                return Field(name, *conversion)
        raise YearclassError(f"{name} in {self.name} has the unknown units {given!r}. Convert it to {unit}.")

    def degrees(self, longitude: str, latitude: str, axes: tuple[str, ...]) -> tuple[Floats, Floats]:
        """East and north on `axes`, with longitudes unbroken and centred between -180 and 180."""
        sizes = {axis: self.sizes[axis] for axis in axes}
        east, north = (_on_axes(self.file[name], sizes).astype(float) for name in (longitude, latitude))
        if not (np.all(np.abs(north) <= 90) and np.all(np.abs(east) <= 720) and np.ptp(north) and np.ptp(east)):
            raise YearclassError(f"{self.name} lacks a latitude or a longitude for some points. Give them in degrees.")
        unsigned = north.min() > 40.5 and north.max() < 50 and east.min() > 75 and east.max() < 93
        if unsigned or "west" in self.attribute(longitude, "units"):
            self.notes.append("The longitudes were read as degrees west.")
            east = -east
        if np.ptp(east) > 180:
            east = np.unwrap(np.unwrap(east, period=360, axis=0), period=360)
        return east - 360 * np.round(east.mean() / 360), north

    def times(self) -> tuple[str, pd.DatetimeIndex]:
        """The dimension and its times, to the second. FVCOM's own `time` is too coarse, so its text is preferred."""
        name = self.need("time", "time")
        axis, variables = next(iter(self.dimensions(name)), ""), self.file
        try:
            if "Times" in variables:
                return axis, pd.DatetimeIndex(np.atleast_1d(variables["Times"].values).astype(str)).round("s")
            counts = np.atleast_1d(self.values(name))
            if "Itime2" in variables:
                name, counts = "Itime", self.values("Itime") + self.values("Itime2") / 86_400_000
            calendar = self.attribute(name, "calendar") or "standard"
            moments = cftime.num2date(counts, variables[name].attrs["units"], calendar)
            return axis, pd.to_datetime([time.isoformat() for time in moments], format="ISO8601").round("s")
        except (ValueError, KeyError, AttributeError, OverflowError) as error:
            raise YearclassError(
                f"The times in {self.name} cannot be read. Give them units such as “hours since 2020-01-01”."
            ) from error


def _on_axes(variable: xr.Variable, axes: tuple[str, ...] | dict[str, int]) -> Floats:
    return np.asarray(variable.set_dims(axes).values)  # type: ignore[no-untyped-call]

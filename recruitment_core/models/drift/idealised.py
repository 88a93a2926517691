"""Idealised summers in Lake Michigan. They show a mechanism, and are no hindcast of any year.

A surface layer of thickness D moves over still water. Its transport is the curl of a stream function that is zero on
every shore, and water keeps its fraction s = z / D of the layer, so mass is conserved in three dimensions.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.models.drift.flow import Flow, FlowLabel, Frame, packed
from recruitment_core.models.drift.mesh import METRES_PER_DEGREE, Grid
from recruitment_core.models.drift.michigan import CELL_METRES, fetched_depths, lake_grid

Circulation = Literal["anticyclonic-large", "anticyclonic-small", "cyclonic"]
Season = Literal["warm", "cool"]

CIRCULATIONS: dict[Circulation, str] = {
    "anticyclonic-large": "Large clockwise gyre",
    "anticyclonic-small": "Small clockwise gyre",
    "cyclonic": "Anticlockwise gyre",
}
NOMINAL_YEAR = 2001

# Vorticity as (latitude, longitude, radius in km, strength), positive anticlockwise, after the paper's description.
_NORTHERN_GYRE = (44.6, -86.8, 60, 0.7)
_GYRES = {
    "anticyclonic-large": [(42.6, -87.0, 60, -1.0), _NORTHERN_GYRE],
    "anticyclonic-small": [(41.95, -87.1, 30, -2.0), (42.95, -87.0, 45, 1.0), _NORTHERN_GYRE],
    "cyclonic": [(42.6, -87.0, 60, 1.0), _NORTHERN_GYRE],
}
# Root mean squares at the surface of the southern basin. Together they give the paper's typical 0.10 m/s.
_GYRE_SPEED, _EDDY_SPEED = 0.06, 0.08
_EDDIES, _EDDY_METRES, _EDDY_DAYS = 12, 8000, (5, 20)
_SUMMER_MEAN = {"warm": 20.5, "cool": 18.5}  # the middles of the paper's two ranges for the southern basin
_DEEP_WATER, _LAYER_METRES = 4.5, 15.0
_LEVELS = np.array([0, 1, 2, 3.5, 5, 7, 9, 12, 15, 20, 30])
_SOUTHERN_BASIN = 43.5
_DAYS = pd.date_range(f"{NOMINAL_YEAR}-05-01", f"{NOMINAL_YEAR}-10-31")


@dataclass(frozen=True)
class Summer:
    circulation: Circulation = "anticyclonic-small"
    season: Season = "cool"

    def __post_init__(self) -> None:
        for value, allowed in ((self.circulation, tuple(CIRCULATIONS)), (self.season, get_args(Season))):
            if value not in allowed:
                raise YearclassError(f"There is no idealised summer {value!r}. {wording.choices(value, allowed)}")

    @classmethod
    def parse(cls, text: str) -> "Summer":
        """As in "cyclonic/warm"."""
        circulation, _, season = text.strip().lower().partition("/")
        return cls(circulation, season or cls.season)  # type: ignore[arg-type]

    @property
    def text(self) -> str:
        return f"{self.circulation}/{self.season}"

    @property
    def name(self) -> str:
        return f"{CIRCULATIONS[self.circulation]}, {self.season} summer"


SUMMERS = [Summer(circulation, season) for circulation in CIRCULATIONS for season in get_args(Season)]


def idealised_flow(
    circulation: Circulation = Summer.circulation, season: Season = Summer.season, seed: int = 0
) -> Flow:
    """Lake Michigan from May to October, with steady gyres and the passing eddies that `seed` picks.

    Depths are GLERL's once `yearclass fetch michigan-depths` has brought them, and approximate until then.

    Args:
        circulation: The gyre of the southern basin: "anticyclonic-large" or "anticyclonic-small", which run clockwise,
            or "cyclonic".
        season: "warm" or "cool": the surface of the southern basin averages 20.5 or 18.5 °C from June to August.
        seed: For the eddies.

    Returns:
        A `Flow` for `simulate_drift`. Its daily `times` are dated 2001, but it is no hindcast of any year.

    Example:
        >>> from recruitment_core import idealised_flow
        >>> flow = idealised_flow("cyclonic", "warm")
        >>> flow.times[[0, -1]].strftime("%Y-%m-%d").tolist()
        ['2001-05-01', '2001-10-31']
    """
    return summer_flow(Summer(circulation, season), seed, fetched_depths())


def summer_flow(summer: Summer, seed: int, depths: Path | None) -> Flow:
    grid, layer = lake_grid(depths), _layer(depths)
    gyres = _currents(depths, _gyre_vorticity(grid, summer.circulation), _GYRE_SPEED)
    eddies, periods, phases = _eddies(depths, seed)
    fraction = _LEVELS / layer[grid.wet][:, None]
    profile = np.maximum(1 - fraction**2, 0)
    sinking = (profile * fraction).astype(np.float32)
    profile = profile.astype(np.float32)
    surface = _surface_temperatures(grid, summer.season)

    def frame(day: int) -> Frame:
        strengths = np.sqrt(2 / _EDDIES) * np.cos(2 * np.pi * day / periods + phases)
        x_rate, y_rate, down = (gyres + np.einsum("e,ecn->cn", strengths, eddies)).astype(np.float32)[..., None]
        thermocline = 14 + 6 * (day - 31) / 92  # metres down, from 1 June to 1 September
        warm_share = (1 - np.tanh((_LEVELS - thermocline) / 3)) / 2
        excess = np.maximum(surface + _seasonal(day) - _DEEP_WATER, 0)
        temperature = _DEEP_WATER + np.outer(excess.astype(np.float32), warm_share.astype(np.float32))
        return packed(x_rate * profile, y_rate * profile, down * sinking, temperature)

    label = FlowLabel(summer.name, idealised=True, approximate_depths=depths is None)
    return Flow(label, grid, _LEVELS, False, _DAYS, frame)


def _seasonal(day: Any) -> Any:
    """The surface's change through the season, with days counted from 1 May. It peaks in early August."""
    return 12 * np.cos(2 * np.pi * (day - 98) / 365)


def _surface_temperatures(grid: Grid, season: Season) -> Floats:
    """Cooler to the north and along the upwelling west coast, and warmer in the shallows."""
    longitude, latitude = grid.node_degrees
    pattern = -1.0 * latitude + 0.8 * np.tanh((longitude + 87.1) / 0.5) + 1.5 * np.exp(-grid.bottom[grid.wet] / 20)
    mean = pattern[latitude < _SOUTHERN_BASIN].mean() + _seasonal(np.arange(31, 123)).mean()
    return np.asarray(pattern - mean + _SUMMER_MEAN[season])


def _gyre_vorticity(grid: Grid, circulation: Circulation) -> Floats:
    total = np.zeros(grid.wet.shape)
    for north, east, radius, strength in _GYRES[circulation]:
        degrees = np.hypot((grid.longitude - east) * np.cos(np.radians(north)), grid.latitude - north)
        total += strength * np.exp(-((degrees * METRES_PER_DEGREE / (1000 * radius)) ** 2))
    return total


@lru_cache(maxsize=8)
def _eddies(depths: Path | None, seed: int) -> tuple[Floats, Floats, Floats]:
    """Random patterns, and the period in days and the phase with which each comes and goes."""
    from scipy.ndimage import gaussian_filter

    random = np.random.default_rng(seed)
    noise = random.normal(size=(_EDDIES, *lake_grid(depths).wet.shape))
    smooth, broad = (gaussian_filter(noise, width * _EDDY_METRES / CELL_METRES, axes=(1, 2)) for width in (1, 2))
    patterns = np.array([_currents(depths, vorticity, _EDDY_SPEED) for vorticity in smooth - broad])
    return patterns, random.uniform(*_EDDY_DAYS, _EDDIES), random.uniform(0, 2 * np.pi, _EDDIES)


@cache
def _layer(depths: Path | None) -> Floats:
    return _LAYER_METRES * np.tanh(np.maximum(lake_grid(depths).bottom, 2) / _LAYER_METRES)


@cache
def _solver(depths: Path | None) -> tuple[Any, Any]:
    """The cell corners that touch no land, and the factors of -div(grad / D) on them."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    free = _at_corners(lake_grid(depths).wet.astype(float)) == 1
    ease, (rows, columns) = 1 / _at_corners(_layer(depths)), free.shape

    def difference(size: int) -> Any:
        return sparse.eye(size - 1, size, 1) - sparse.eye(size - 1, size)

    slopes = sparse.vstack(
        [sparse.kron(difference(rows), sparse.eye(columns)), sparse.kron(sparse.eye(rows), difference(columns))]
    ).tocsc()
    weights, inner = sparse.diags(abs(slopes) @ ease.ravel() / 2), slopes[:, free.ravel()]
    return free, splu((inner.T @ weights @ inner).tocsc())


def _currents(depths: Path | None, vorticity: Floats, speed: float) -> Floats:
    """At each node's surface: the rates of x and y, and the rate at which the layer thickens along the current."""
    grid, layer, (free, factors) = lake_grid(depths), _layer(depths), _solver(depths)
    inner = np.zeros(free.shape)
    inner[free] = factors.solve(_at_corners(vorticity)[free])
    stream = np.pad(inner, 1)
    across_x, across_y = np.diff(stream, axis=0), -np.diff(stream, axis=1)  # the volume through each face
    lengths = grid.axes[:, [0, 1], [0, 1]].T
    volume = layer[grid.wet] * lengths.prod(axis=0)
    fluxes = (across_x[:, 1:] + across_x[:, :-1], across_y[1:] + across_y[:-1])
    rates = np.array([flux[grid.wet] / volume for flux in fluxes])
    slopes = np.array([slope[grid.wet] for slope in np.gradient(layer)[::-1]])
    southern = (rates * lengths)[:, grid.node_degrees[1] < _SOUTHERN_BASIN]
    return np.asarray(np.vstack([rates, (rates * slopes).sum(axis=0)]) * speed / np.sqrt(2 * np.mean(southern**2)))


def _at_corners(field: Floats) -> Floats:
    return (field[1:, 1:] + field[1:, :-1] + field[:-1, 1:] + field[:-1, :-1]) / 4

"""Where and when larvae hatch."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.models.drift.flow import Flow
from recruitment_core.models.drift.mesh import METRES_PER_DEGREE, Indices, Mesh, Places

MOST_LARVAE = 1_000_000
DAY = pd.Timedelta(days=1)

_HATCH_DAYS = 3
_DEPTH_FRACTIONS = np.array([0.05, 1 / 3, 2 / 3])
_DEEPEST_COLUMN = 10.0
_PLASTIC = 1.324717957244746  # its powers spread points evenly over a square (Roberts's R2 sequence)
_TRIES = (2_000, 60_000)


@dataclass(frozen=True)
class Site:
    """Larvae hatch evenly over the water within `radius_km`, where it is less than `deepest` metres deep."""

    latitude: float
    longitude: float
    radius_km: float = 2.0
    deepest: float = math.inf
    name: str = ""

    def __post_init__(self) -> None:
        if not (abs(self.latitude) < 90 and abs(self.longitude) <= 360 and 0 <= self.radius_km <= 500):
            raise YearclassError(
                "A release site needs a latitude, a longitude (negative west), and a radius of 0 to 500 km. Correct it."
            )

    @classmethod
    def parse(cls, text: str) -> "Site":
        """ "chicago", or the latitude, the longitude and perhaps the radius."""
        if text.strip().lower() == "chicago":
            return CHICAGO
        try:
            north, east, *radius = map(float, re.split(r"[,\s]+", text.strip().replace("−", "-"), maxsplit=2))
        except ValueError:
            raise YearclassError(
                f"{text!r} is not a release site. Give its latitude and longitude, as in 42.2,-87.7, or chicago."
            ) from None
        return cls(north, east, radius[0] if radius else cls.radius_km)

    @property
    def text(self) -> str:
        radius = [self.radius_km] * (self.radius_km != Site.radius_km)
        return "chicago" if self == CHICAGO else ",".join(f"{v:.10g}" for v in (self.latitude, self.longitude, *radius))

    @property
    def label(self) -> str:
        east = (self.longitude + 180) % 360 - 180
        north_south, east_west = "NS"[self.latitude < 0], "EW"[east < 0]
        return self.name or f"{abs(self.latitude):.2f}°{north_south} {abs(east):.2f}°{east_west}"


CHICAGO = Site(42.15, -87.74, 25, 10, "North of Chicago")
"""The paper's spawning ground, as nearly as its text places it."""


@dataclass(frozen=True)
class Release:
    """`particles` larvae hatch at each site. A time that is None, or no sites, is chosen to suit the flow."""

    particles: int = 246
    sites: tuple[Site, ...] = ()
    year: int | None = None
    start: pd.Timestamp | None = None
    end: pd.Timestamp | None = None
    diffusivity: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 < self.particles * max(len(self.sites), 1) <= MOST_LARVAE:
            raise YearclassError(f"A run takes from 1 to {MOST_LARVAE:,} larvae in all. Give a number in that range.")
        if not 0 <= self.diffusivity <= 1000:
            raise YearclassError("The diffusivity must be from 0 to 1,000 m²/s. In a large lake, try 1 to 10.")
        if self.seed < 0:
            raise YearclassError("The seed cannot be negative. Give a whole number from 0 up.")


@dataclass(frozen=True, eq=False)
class Hatch:
    """Each larva's site and day as positions, its place, its depth and the bottom's."""

    site: Indices
    day: Indices
    places: Places
    depth: Floats
    bottom: Floats


def summers(times: pd.DatetimeIndex) -> list[int]:
    """The years for which a flow has the paper's season, give or take a day."""
    found = []
    for year in times.year.unique():
        first, last = _season(year)
        if all(((times >= moment - DAY) & (times <= moment + DAY)).any() for moment in (first, last)):
            found.append(int(year))
    return found


def resolved(release: Release, flow: Flow) -> tuple[Release, list[str]]:
    """With its sites, start and end filled in, and notes on what had to differ from the paper's run."""
    times, notes, whole = flow.times, [], summers(flow.times)
    given = release.start or release.end
    year = given.year if given else release.year or (whole[-1] if whole else int(times[-1].year))
    if release.year and not given and year not in whole:
        raise YearclassError(
            f"{flow.label.name} does not cover 1 June to 31 August {year}: it runs from {_span(times)}. "
            "Add the files for that summer, or choose another year."
        )
    first, last = times[0], times[-1]
    if year in whole:
        first, last = _season(year)
        first, last = max(first, times[times >= first - DAY][0]), min(last, times[times <= last + DAY][-1])
    start, end = release.start or first, release.end or last
    if year not in whole and not (release.start and release.end):
        notes.append(f"The flow lacks the paper's season, 1 June to 31 August, so the run is {_span([start, end])}.")
    if not times[0] <= start < end <= times[-1]:
        raise YearclassError(
            f"A run from {_span([start, end])} cannot be made: {flow.label.name} runs from {_span(times)}. "
            "Choose a start and a later end within that, or add more files."
        )
    sites = tuple(dict.fromkeys(release.sites)) or (CHICAGO,)
    if not release.sites and not len(_spots(flow.mesh, CHICAGO, 1)[0]):
        sites = (_middle(flow.mesh),)
        notes.append(f"The flow has no shallows north of Chicago, so the larvae start in its middle: {sites[0].label}.")
    return replace(release, sites=sites, year=year, start=start, end=end), notes


def hatch(mesh: Mesh, release: Release, days: float) -> Hatch:
    """At three depths in the top 10 m. The southernmost hatch first, and the northernmost two days later."""
    spread, parts = _HATCH_DAYS if days > 3 * _HATCH_DAYS else 1, []
    for number, site in enumerate(release.sites):
        wanted = math.ceil(release.particles / len(_DEPTH_FRACTIONS))
        latitude, bottom, *places = _spots(mesh, site, wanted)
        if not len(latitude):
            raise _not_in_water(mesh, site)
        spot, tier = np.divmod(np.arange(release.particles), len(_DEPTH_FRACTIONS))
        day = latitude.argsort(kind="stable").argsort() * spread // len(latitude) * (np.ptp(latitude) > 0)
        spot %= len(latitude)
        depth = _DEPTH_FRACTIONS[tier] * np.minimum(bottom[spot], _DEEPEST_COLUMN)
        parts.append([np.full(len(spot), number), day[spot], *(part[spot] for part in places), depth, bottom[spot]])
    sites, day, x, y, cell, depth, bottom = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Hatch(sites.astype(np.int32), day.astype(np.int32), Places(x, y, cell.astype(np.int32)), depth, bottom)


def check_site(mesh: Mesh, site: Site) -> None:
    if not len(_spots(mesh, site, 1)[0]):
        raise _not_in_water(mesh, site)


def _spots(mesh: Mesh, site: Site, wanted: int) -> Floats:
    """Up to `wanted` points, as rows of latitude, bottom depth, x, y and cell. The first tried is the centre."""
    from recruitment_core.models.drift.kernel import sound  # numba loads slowly

    found = np.empty((5, 0))
    for tries in (wanted, max(_TRIES[0], 4 * wanted), max(_TRIES[1], 20 * wanted)):
        share, turn = (np.arange(tries) / _PLASTIC**power % 1 for power in (1, 2))
        degrees = np.sqrt(share) * site.radius_km * 1000 / METRES_PER_DEGREE
        north = site.latitude + degrees * np.sin(2 * np.pi * turn)
        east = site.longitude + degrees * np.cos(2 * np.pi * turn) / np.cos(np.radians(site.latitude))
        x, y, cell = mesh.locate(east, north)
        wet = cell >= 0
        if not wet[0] and site.deepest == math.inf:  # a site that is a stretch of shallows may have any centre
            break
        sound(mesh.cells, x[wet], y[wet], cell[wet], bottom := np.empty(wet.sum()))
        found = np.array([north[wet], bottom, x[wet], y[wet], cell[wet]])[:, bottom < site.deepest]
        if found.shape[1] >= wanted:
            break
    return found[:, :wanted]


def _middle(mesh: Mesh) -> Site:
    """The node farthest from the water's edge."""
    from scipy.spatial import KDTree

    nodes = np.column_stack(mesh.node_degrees)
    shrink = [np.cos(np.radians(nodes[:, 1].mean())), 1]
    room = KDTree(mesh.edges().mean(axis=1) * shrink).query(nodes * shrink)[0]
    east, north = nodes[room.argmax()].round(5).tolist()
    return Site(north, east, float(f"{min(Site.radius_km, room.max() * METRES_PER_DEGREE / 2000):.2g}"))


def _not_in_water(mesh: Mesh, site: Site) -> YearclassError:
    longitude, latitude = mesh.node_degrees
    east = (longitude - site.longitude + 180) % 360 - 180
    node = np.hypot(east * np.cos(np.radians(site.latitude)), latitude - site.latitude).argmin()
    shallows = f", or has no water under {site.deepest:g} m deep" if site.deepest < math.inf else ""
    return YearclassError(
        f"The release site {site.label} is on land or outside the flow{shallows}. Choose a point in the water: "
        f"the nearest is about {latitude[node]:.3f},{longitude[node]:.3f}."
    )


def _season(year: int) -> tuple[pd.Timestamp, pd.Timestamp]:
    return pd.Timestamp(year, 6, 1), pd.Timestamp(year, 8, 31)


def _span(times: pd.DatetimeIndex | list[pd.Timestamp]) -> str:
    return f"{times[0]:%Y-%m-%d %H:%M} to {times[-1]:%Y-%m-%d %H:%M}"

"""Great Lakes shorelines, and where spatial units lie."""

import json
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.common.locations import bundled
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.tables.names import folded, without_measure

SHORELINE_CREDIT = "Natural Earth"

_EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Position:
    latitude: float
    longitude: float
    approximate: bool = False


@cache
def shorelines() -> dict[str, list[Floats]]:
    """Each lake's outline and then its islands, as rows of (longitude, latitude)."""
    lakes = json.loads((bundled("data") / "geography/shorelines.json").read_text())["lakes"]
    return {name: [np.array([*ring, ring[0]]) for ring in rings] for name, rings in lakes.items()}


@cache
def superior_units() -> dict[str, Position]:
    """By folded name, in order along the shore."""
    units = tomllib.loads((bundled("data") / "geography/superior-units.toml").read_text(encoding="utf-8"))
    return {folded(name): Position(north, east, approximate=True) for name, (north, east) in units.items()}


def unit_positions(dataset: Dataset) -> dict[str, Position]:
    """From the data set's own latitude and longitude columns, or else from the units that Yearclass knows."""
    known = _known_units(dataset)
    positions = {unit: known[folded(unit)] for unit in dataset.units if folded(unit) in known}
    names = {folded(without_measure(code)): code for code in dataset.predictors}
    columns = [
        next((names[name] for name in spellings if name in names), None)
        for spellings in (("latitude", "lat"), ("longitude", "lon", "long"))
    ]
    if dataset.info.roles.unit and all(columns):
        means = dataset.table.groupby(dataset.info.roles.unit, sort=False)[list(filter(None, columns))].mean().dropna()
        for unit, latitude, longitude in means.itertuples(name=None):
            if abs(latitude) <= 90 and abs(longitude) <= 360:
                east = (longitude + 180) % 360 - 180
                # Great Lakes agencies often write degrees west without the sign.
                positions[unit] = Position(latitude, -east if 41 < latitude < 50 and 75 < east < 93 else east)
    return positions


def shore_order(dataset: Dataset) -> tuple[str, ...]:
    """The units along the shore if Yearclass knows them all, and otherwise as the table has them."""
    order = list(_known_units(dataset))
    if all(folded(unit) in order for unit in dataset.units):
        return tuple(sorted(dataset.units, key=lambda unit: order.index(folded(unit))))
    return dataset.units


def span_km(positions: Iterable[Position]) -> float | None:
    """The greatest distance between two of the positions, by the haversine formula. None for fewer than two."""

    def distance(first: Position, second: Position) -> float:
        (north_1, east_1), (north_2, east_2) = np.radians(
            [(place.latitude, place.longitude) for place in (first, second)]
        )
        chord = (
            np.sin((north_2 - north_1) / 2) ** 2
            + np.cos(north_1) * np.cos(north_2) * np.sin((east_2 - east_1) / 2) ** 2
        )
        return float(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(chord)))

    return max((distance(*pair) for pair in combinations(positions, 2)), default=None)


def _known_units(dataset: Dataset) -> dict[str, Position]:
    applies = "superior" in dataset.info.lake.casefold() or dataset.info.origin == "simulated"
    return superior_units() if applies else {}

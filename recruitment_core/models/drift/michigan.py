"""Lake Michigan: its water on a 2 km grid, and the coastal sectors of Beletsky et al. (2007)."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.geography import shorelines
from recruitment_core.models.drift.mesh import METRES_PER_DEGREE, Grid

CELL_METRES = 2000.0
DEPTHS_FILE = "michigan2km.map"

SECTORS = {
    "WI": "Wisconsin",
    "IL": "Illinois",
    "MC": "Michigan City",
    "SH": "South Haven",
    "GH": "Grand Haven",
    "North": "Northern basin",
    "Elsewhere": "Elsewhere",
}
"""The paper's five, anticlockwise from the north-west, and then the rest of the lake and of the world."""


def sector_of(longitude: Floats, latitude: Floats) -> NDArray[np.intp]:
    """Positions in SECTORS. The limits follow the state lines and the ports that the paper names in each sector."""
    in_lake = (longitude > -88.1) & (longitude < -84.75) & (latitude > 41.55) & (latitude < 46.15)
    west = longitude < np.where(latitude > 42.05, -87.1, -87.52)
    rules = [~in_lake, latitude > 43.85, west & (latitude > 42.49), west, latitude < 42.05, latitude < 42.9]
    return np.select(rules, [6, 5, 0, 1, 2, 3], 4)


def fetched_depths() -> Path | None:
    """GLERL's depths, once the catalogue has brought them."""
    from recruitment_core.data.catalogue.download import has_file, public_path  # its libraries would slow the start

    return public_path(DEPTHS_FILE) if has_file(DEPTHS_FILE) else None


@cache
def lake_grid(depths: Path | None) -> Grid:
    """Within the bundled shoreline. Without GLERL's `depths`, the bed falls 3 m a kilometre and levels off at 150 m."""
    from scipy import ndimage
    from scipy.spatial import KDTree

    rings = shorelines()["michigan"]
    shrink = np.cos(np.radians(rings[0][:, 1].mean()))
    steps = CELL_METRES / METRES_PER_DEGREE / np.array([shrink, 1])
    ends = zip(rings[0].min(axis=0) - 2 * steps, rings[0].max(axis=0) + 3 * steps, steps, strict=True)
    longitude, latitude = np.meshgrid(*(np.arange(*end) for end in ends))
    pools, _ = ndimage.label(_inside(rings, longitude[0], latitude[:, 0]))
    wet = pools == np.bincount(pools[pools > 0]).argmax()
    if depths is None:
        offshore = (ndimage.distance_transform_edt(wet) - 0.5) * CELL_METRES
        return Grid(longitude, latitude, wet, 2 + 150 * np.tanh(offshore / 50_000))
    north, west, metres = np.loadtxt(depths, usecols=(3, 4, 5), unpack=True)
    nearest = KDTree(np.column_stack([-west * shrink, north])).query(np.stack([longitude * shrink, latitude], -1))[1]
    return Grid(longitude, latitude, wet, metres[nearest])


def _inside(rings: list[Floats], longitudes: Floats, latitudes: Floats) -> Mask:
    """A point is in the water if an odd number of shores lie to its west."""
    (x0, y0), (x1, y1) = (np.concatenate([ring[part] for ring in rings]).T for part in (np.s_[:-1], np.s_[1:]))
    rows = []
    for y in latitudes:
        cut = (y0 > y) != (y1 > y)
        crossings = x0[cut] + (y - y0[cut]) * (x1 - x0)[cut] / (y1 - y0)[cut]
        rows.append(np.searchsorted(np.sort(crossings), longitudes) % 2 == 1)
    return np.array(rows)

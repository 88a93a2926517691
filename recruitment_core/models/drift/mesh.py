"""The water's shape: a structured grid or a mesh of triangles, each with plane coordinates of its own.

Larvae move in those coordinates, and currents are turned into their rates of change when they are read.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recruitment_core.common.intervals import Floats, Mask

Indices = NDArray[np.int32]

LAND, OUTSIDE = -1, -2
METRES_PER_DEGREE = 6_371_008.8 * np.pi / 180

_NO_WHOLE, _NO_FLOATS = np.zeros((0, 0), np.int32), np.zeros((0, 0))
_TRIANGLES_TRIED = 48


class MeshCells(NamedTuple):
    """What the kernel knows of a mesh. A grid fills `grid`, and triangles fill `triangles` and `planes`.

    `nodes` has the bottom depth, then the 2 by 2 matrix from metres east and north to plane coordinates.
    `grid` has each cell's node, LAND or OUTSIDE. `triangles` has three nodes, then the neighbour facing each.
    `planes` has the slopes and intercept of each corner's barycentric weight, then the triangle's size.
    """

    nodes: Floats
    grid: Indices = _NO_WHOLE
    triangles: Indices = _NO_WHOLE
    planes: Floats = _NO_FLOATS


class Places(NamedTuple):
    """Points in a mesh. `cell` is negative for one that is not in the water."""

    x: Floats
    y: Floats
    cell: Indices


@dataclass(frozen=True, eq=False)
class Grid:
    """Values stand at the centres of cells, and a cell is all water or all land. Arrays have a row for each y.

    The plane coordinates are the column and the row, counted from a ring of OUTSIDE cells.
    """

    longitude: Floats
    latitude: Floats
    wet: Mask
    bottom: Floats

    @cached_property
    def node_degrees(self) -> tuple[Floats, Floats]:
        return self.longitude[self.wet], self.latitude[self.wet]

    @cached_property
    def axes(self) -> Floats:
        """At each node, the metres east and north (rows) of a step along x and along y (columns)."""
        east, north = (
            np.dstack([np.gradient(field, axis=a) for a in (1, 0)])[self.wet]
            for field in (self.longitude, self.latitude)
        )
        east *= np.cos(np.radians(self.node_degrees[1]))[:, None]
        return np.asarray(np.stack([east, north], 1) * METRES_PER_DEGREE)

    @cached_property
    def cells(self) -> MeshCells:
        numbers = np.where(self.wet, self.wet.cumsum().reshape(self.wet.shape) - 1, LAND).astype(np.int32)
        nodes = np.column_stack([self.bottom[self.wet], np.linalg.inv(self.axes).reshape(-1, 4)])
        return MeshCells(*map(np.ascontiguousarray, (nodes, np.pad(numbers, 1, constant_values=OUTSIDE))))

    def degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        rows, columns = self.wet.shape
        i, j = (np.clip(np.floor(at - 1), 0, size - 2).astype(int) for at, size in ((x, columns), (y, rows)))
        a, b = x - 1 - i, y - 1 - j
        east, north = (
            (1 - b) * ((1 - a) * f[j, i] + a * f[j, i + 1]) + b * ((1 - a) * f[j + 1, i] + a * f[j + 1, i + 1])
            for f in (self.longitude, self.latitude)
        )
        return east, north

    def locate(self, longitude: Floats, latitude: Floats) -> Places:
        """From the nearest wet node, by Newton's method with that node's slopes."""
        longitude = _beside(longitude, self.node_degrees[0])
        node = self._tree.query(_on_sphere(longitude, latitude))[1]
        y, x = (index[node] + 1.0 for index in np.nonzero(self.wet))
        start, slopes = np.array([x, y]), self.cells.nodes[node, 1:].reshape(-1, 2, 2)
        for _ in range(12):
            east, north = self.degrees(x, y)
            miss = np.stack([(longitude - east) * np.cos(np.radians(north)), latitude - north], 1) * METRES_PER_DEGREE
            x, y = np.clip(np.array([x, y]) + np.einsum("nij,nj->in", slopes, miss), start - 2, start + 2)
        rows, columns = self.cells.grid.shape
        row, column = (np.clip(np.floor(at + 0.5), 0, size - 1).astype(int) for at, size in ((y, rows), (x, columns)))
        found = np.abs(np.array([x, y]) - start).max(axis=0) < 2
        return Places(x, y, np.where(found, self.cells.grid[row, column], LAND).astype(np.int32))

    def edges(self) -> Floats:
        """The water's edge, as segments by their two ends by longitude and latitude."""
        water, found = self.cells.grid >= 0, []
        for axis in (0, 1):
            y, x = np.array(np.nonzero(np.diff(water, axis=axis)), dtype=float)
            ends = [(x + (0.5 if axis else side), y + (side if axis else 0.5)) for side in (-0.5, 0.5)]
            found.append(np.stack([np.column_stack(self.degrees(*end)) for end in ends], 1))
        return np.concatenate(found)

    @cached_property
    def _tree(self) -> Any:
        return _nearest(*self.node_degrees)


@dataclass(frozen=True, eq=False)
class Triangles:
    """Values stand at the corners. `open_sides` marks, by the corner that faces it, an edge that water crosses.

    The plane coordinates are degrees from the mesh's middle, with longitude shrunk to keep shapes there.
    """

    longitude: Floats
    latitude: Floats
    corners: Indices
    bottom: Floats
    open_sides: Mask | bool = False

    @property
    def node_degrees(self) -> tuple[Floats, Floats]:
        return self.longitude, self.latitude

    @cached_property
    def sides(self) -> Indices:
        """The two nodes of the side that faces each corner."""
        return self.corners[:, [[1, 2], [2, 0], [0, 1]]]

    @cached_property
    def neighbours(self) -> Indices:
        """The triangle across each side, or LAND."""
        keys = np.sort(self.sides.reshape(-1, 2).astype(np.int64)) @ [len(self.longitude), 1]
        order = np.argsort(keys)
        shared = np.flatnonzero(np.diff(keys[order]) == 0)
        found = np.full(len(keys), LAND, np.int32)
        found[order[shared]], found[order[shared + 1]] = order[shared + 1] // 3, order[shared] // 3
        return found.reshape(-1, 3)

    @cached_property
    def cells(self) -> MeshCells:
        x, y = self.plane(self.longitude, self.latitude)
        weights = np.linalg.inv(np.stack([x[self.corners], y[self.corners], np.ones(self.corners.shape)], 1))
        least_height = 1 / np.hypot(weights[..., 0], weights[..., 1]).max(axis=1)
        nodes = np.zeros((len(x), 5))
        nodes[:, 0] = self.bottom
        nodes[:, 1] = self._middle[2] / np.cos(np.radians(self.latitude)) / METRES_PER_DEGREE
        nodes[:, 4] = 1 / METRES_PER_DEGREE
        beyond = np.where((self.neighbours == LAND) & self.open_sides, OUTSIDE, self.neighbours)
        return MeshCells(
            nodes,
            triangles=np.ascontiguousarray(np.hstack([self.corners, beyond]), np.int32),
            planes=np.ascontiguousarray(np.column_stack([weights.reshape(-1, 9), least_height])),
        )

    def plane(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        east, north, shrink = self._middle
        return (longitude - east) * shrink, latitude - north

    def degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        east, north, shrink = self._middle
        return east + x / shrink, north + y

    def locate(self, longitude: Floats, latitude: Floats) -> Places:
        x, y = self.plane(_beside(longitude, self.longitude), latitude)
        cell = np.full(len(x), LAND, np.int32)
        tried = list(range(1, min(_TRIANGLES_TRIED, len(self.corners)) + 1))
        for near in self._tree.query(_on_sphere(longitude, latitude), tried)[1].T:
            weights = np.einsum("nij,jn->ni", self.cells.planes[near, :9].reshape(-1, 3, 3), [x, y, np.ones(len(x))])
            cell = np.where((cell < 0) & (weights.min(axis=1) >= -1e-12), near, cell).astype(np.int32)
        return Places(x, y, cell)

    def edges(self) -> Floats:
        return np.asarray(np.column_stack(self.node_degrees)[self.sides[self.neighbours == LAND]])

    @cached_property
    def _middle(self) -> tuple[float, float, float]:
        north = float(self.latitude.mean())
        return float(self.longitude.mean()), north, float(np.cos(np.radians(north)))

    @cached_property
    def _tree(self) -> Any:
        return _nearest(*(degrees[self.corners].mean(axis=1) for degrees in self.node_degrees))


Mesh = Grid | Triangles


def _beside(longitude: Floats, others: Floats) -> Floats:
    """The same longitudes, in the convention of `others`."""
    return np.asarray(longitude - 360 * np.round((longitude - others.mean()) / 360))


def _on_sphere(longitude: Floats, latitude: Floats) -> Floats:
    east, north = np.radians(longitude), np.radians(latitude)
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _nearest(longitude: Floats, latitude: Floats) -> Any:
    from scipy.spatial import KDTree  # slow to import

    return KDTree(_on_sphere(longitude, latitude))

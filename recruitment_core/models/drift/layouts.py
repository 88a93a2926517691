"""The two layouts of model output: a structured grid on sigma or z levels, and an FVCOM mesh."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.netcdf import Variables
from recruitment_core.models.drift.flow import Frame, Patch, packed, plane_rates
from recruitment_core.models.drift.mesh import LAND, Grid, Indices, Mesh, Triangles
from recruitment_core.models.drift.variables import Contents, Field

Moment = dict[str, int]

_SHALLOWEST = 0.1
_X_AXIS = re.compile(r"n?x.*|lon.*|i|im")


@dataclass(frozen=True, eq=False)
class Layout:
    """`read` takes a patch at one time from any raw file of the series. Each must have the variables in `names`."""

    mesh: Mesh
    levels: Floats
    sigma: bool
    names: tuple[str, ...]
    read: Callable[[Variables, Moment, Patch], Frame]


@dataclass(frozen=True)
class _Fields:
    u: Field
    v: Field
    w: Field | None
    temperature: Field

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(field.name for field in (self.u, self.v, self.w, self.temperature) if field)


def layout_of(contents: Contents) -> Layout:
    u, v = (contents.need(role, "water currents") for role in "uv")
    temperature, w = contents.need("temperature", "water temperature"), contents.find("w")
    if w and contents.dimensions(w) != contents.dimensions(u):
        contents.notes.append(f"{w} is not on the currents' points and was not used, so larvae keep their depth.")
        w = None
    elif not w:
        contents.notes.append("The flow has no vertical current, so larvae keep their depth where the bed allows.")
    fields = _Fields(
        contents.field(u, "m/s"),
        contents.field(v, "m/s"),
        contents.field(w, "m/s") if w else None,
        contents.field(temperature, "°C"),
    )
    if w and contents.attribute(w, "positive") != "down" and fields.w:
        fields = replace(fields, w=replace(fields.w, factor=-fields.w.factor))
    time = contents.times()[0]
    return (_fvcom if "nv" in contents.file else _structured)(contents, fields, time)


def _structured(contents: Contents, fields: _Fields, time: str) -> Layout:
    file, name = contents.file, fields.u.name
    axes = tuple(axis for axis in contents.dimensions(name) if axis != time)
    if any(set(contents.dimensions(other)) != set(contents.dimensions(name)) for other in fields.names):
        raise YearclassError(
            f"In {contents.name}, the currents and the temperature are on different points, as on a staggered grid. "
            "Give output with all of them at the cells' centres."
        )
    longitude, latitude = (contents.need(role, role, axes) for role in ("longitude", "latitude"))
    plan = tuple(axis for axis in axes if axis in (*contents.dimensions(longitude), *contents.dimensions(latitude)))
    upright = [axis for axis in axes if axis not in plan and contents.sizes[axis] > 1]
    if len(plan) != 2 or len(upright) > 1 or min(contents.sizes[axis] for axis in plan) < 2:
        raise YearclassError(
            f"{name} in {contents.name} has the dimensions {', '.join(axes)}. Give a grid of at least 2 by 2 cells "
            "with time and depth, or an FVCOM mesh."
        )
    if contents.dimensions(longitude) == plan[:1] or _X_AXIS.fullmatch(plan[0].lower()):
        plan = plan[::-1]
    levels, sigma = _levels(contents, upright[0]) if upright else (np.zeros(1), False)
    if not upright:
        contents.notes.append("The flow has one level, which was used at every depth.")
    order, axes = np.argsort(levels), (*plan, upright[0] if upright else "level")

    valid = np.logical_and.reduce([np.isfinite(f.read(file, {time: 0}, axes)) for f in (fields.u, fields.temperature)])
    if depth := contents.find("bottom", plan):
        bottom = contents.field(depth, "metres").read(file, {}, plan)
        bottom = -bottom if contents.attribute(depth, "positive") == "up" or np.nanmean(bottom) < 0 else bottom
    elif sigma or not upright:
        contents.need("bottom", "bottom depth", plan)
    else:
        bottom = np.maximum((valid * levels).max(axis=2), _SHALLOWEST)
        contents.notes.append("The flow has no bottom depth, so that of its deepest level with values was used.")
    wet = valid[..., order[0]] & (bottom > 0)
    if mask := contents.find("mask", plan):
        marks_land = contents.attribute(mask, "standard_name") == "land_binary_mask"
        wet &= Field(mask, 1, 0).read(file, {}, plan) == (0 if marks_land else 1)
    if not wet.any():
        raise YearclassError(f"{contents.name} has no water cell with currents and a temperature. Check the file.")
    grid = Grid(*contents.degrees(longitude, latitude, plan), wet, bottom)
    if not np.linalg.det(grid.axes).all():
        raise YearclassError(f"{contents.name} has cells with no area. Check its latitudes and longitudes.")
    to_plane = _grid_rates(contents, grid, name, plan, curved=len(contents.dimensions(longitude)) == 2)

    places = dict(zip(plan, np.nonzero(wet), strict=True))

    def read(raw: Variables, moment: Moment, patch: Patch) -> Frame:
        points = {axis: at[patch.nodes] for axis, at in places.items()}

        def values(field: Field) -> Floats:
            return _extended(field.at(raw, moment, points, axes[-1], order[: patch.levels]))

        rates = to_plane(values(fields.u), values(fields.v), patch.nodes)
        return packed(*rates, values(fields.w) if fields.w else 0, values(fields.temperature))

    return Layout(grid, levels[order], sigma, fields.names, read)


def _levels(contents: Contents, axis: str) -> tuple[Floats, bool]:
    """Metres down, or fractions of the depth and True."""
    named = [str(name) for name in contents.file if contents.dimensions(str(name)) == (axis,)]
    if not named:
        raise YearclassError(f"{contents.name} does not give the depths of its levels ({axis}). Add them to the file.")
    name = axis if axis in named else named[0]
    kind, levels = contents.attribute(name, "standard_name"), np.abs(contents.values(name))
    if kind.startswith("ocean_") and kind != "ocean_sigma_coordinate":
        raise YearclassError(f"{contents.name} has levels of the kind {kind}. Give output on sigma or z levels.")
    if kind == "ocean_sigma_coordinate" or "sig" in name.lower() or (levels.max() <= 1 and name.lower() == "zz"):
        return levels, True
    return levels * contents.field(name, "metres").factor, False


def _grid_rates(
    contents: Contents, grid: Grid, u: str, plan: tuple[str, ...], *, curved: bool
) -> Callable[[Floats, Floats, Indices], tuple[Floats, Floats]]:
    standard_name = contents.attribute(u, "standard_name")
    if not curved or "east" in (standard_name or f"{u} {contents.attribute(u, 'long_name')}".lower()):
        return partial(plane_rates, grid)
    if not standard_name:
        contents.notes.append(f"Nothing says that {u} is eastward, so the currents were read along the grid's axes.")
    # A current is positive toward larger values of its axis, which a file may list from the largest.
    signs = [np.sign(np.diff(contents.values(a)[:2])[0]) if a in contents.file else 1 for a in plan[::-1]]
    lengths = np.linalg.norm(grid.axes, axis=1) * signs
    return lambda along_x, along_y, nodes: (along_x / lengths[nodes, :1], along_y / lengths[nodes, 1:])


def _extended(values: Floats) -> Floats:
    """A level under the bed takes the values of the last one above it."""
    for level in range(1, values.shape[1]):
        np.copyto(values[:, level], values[:, level - 1], where=np.isnan(values[:, level]))
    return values


def _fvcom(contents: Contents, fields: _Fields, time: str) -> Layout:
    file = contents.file
    *_, layer, cell = ("layer", *(axis for axis in contents.dimensions(fields.u.name) if axis != time))
    node = contents.dimensions(fields.temperature.name)[-1]
    lon, lat = (contents.need(role, role, (node,)) for role in ("longitude", "latitude"))
    longitude, latitude = contents.degrees(lon, lat, (node,))
    bottom = contents.field(contents.need("bottom", "bottom depth", (node,)), "metres").read(file, {}, (node,))
    corners = contents.values("nv").astype(np.int32)
    corners = corners.T if corners.shape[0] == 3 else corners
    corners = corners - int(file["nv"].attrs.get("start_index", min(corners.min(), 1)))
    if layer not in file or corners.min() < 0 or corners.max() >= len(longitude):
        raise YearclassError(f"{contents.name} lacks FVCOM's siglay, or some nodes of its triangles. Get a whole file.")
    mesh = Triangles(longitude, latitude, corners, np.fmax(bottom, _SHALLOWEST))
    from_nodes = from_cells = sparse.eye(len(longitude), format="csr")
    if cell != node:
        # Currents at the corners alone would smooth away the file's own values, so the centres become nodes too.
        east, north = (field.read(file, {time: 0}, (cell, layer)) for field in (fields.u, fields.v))
        from_cells = sparse.vstack([_node_weights(mesh), sparse.eye(len(corners))], format="csr")
        mesh, from_nodes = _split_at_centres(mesh, _open_sides(mesh, east, north))
    fractions = from_nodes @ np.abs(Field(layer, 1, 0).read(file, {}, (node, layer)))
    levels, on_levels = _common_levels(fractions)
    layers = np.arange(fractions.shape[1], dtype=np.int32)

    def read(raw: Variables, moment: Moment, patch: Patch) -> Frame:
        def values(weights: Any, axis: str, *wanted: Field | None) -> Iterator[Floats | float]:
            used, weights = _without_empty_columns(weights[patch.nodes])
            for field in wanted:
                if field is None:
                    yield 0
                elif on_levels:
                    yield on_levels(weights @ field.at(raw, moment, {axis: used}, layer, layers), patch)
                else:
                    yield weights @ field.at(raw, moment, {axis: used}, layer, layers[: patch.levels])

        east, north, down = values(from_cells, cell, fields.u, fields.v, fields.w)
        rates = plane_rates(mesh, np.asarray(east), np.asarray(north), patch.nodes)
        return packed(*rates, down, *values(from_nodes, node, fields.temperature))

    return Layout(mesh, levels, True, fields.names, read)


def _without_empty_columns(matrix: Any) -> tuple[Indices, Any]:
    """Those that are left, and the matrix. The terms of each row keep their order, and so their sum's last digit."""
    filled = np.zeros(matrix.shape[1], bool)
    filled[matrix.indices] = True
    places = (filled.cumsum(dtype=np.int32) - 1)[matrix.indices]
    return np.flatnonzero(filled).astype(np.int32), sparse.csr_matrix((matrix.data, places, matrix.indptr))


def _common_levels(fractions: Floats) -> tuple[Floats, Callable[[Floats, Patch], Floats] | None]:
    """One set of levels for all nodes, and what interpolates onto it if the nodes' own differ."""
    if np.ptp(fractions, axis=0).max() < 1e-6:
        return fractions[0], None
    count = fractions.shape[1]
    levels = np.quantile(fractions, np.linspace(0, 1, 2 * count))
    upper = np.stack([np.clip((fractions <= level).sum(axis=1) - 1, 0, count - 2) for level in levels], 1)
    above, below = (np.take_along_axis(fractions, upper + step, 1) for step in (0, 1))
    down = np.clip((levels - above) / (below - above), 0, 1)

    def on_levels(values: Floats, patch: Patch) -> Floats:
        top, share = upper[patch.nodes, : patch.levels], down[patch.nodes, : patch.levels]
        return np.asarray(
            (1 - share) * np.take_along_axis(values, top, 1) + share * np.take_along_axis(values, top + 1, 1)
        )

    return levels, on_levels


def _split_at_centres(mesh: Triangles, open_sides: Mask) -> tuple[Triangles, Any]:
    """Each triangle as three, and the matrix that takes values at the old nodes to the new ones."""
    count, cells = len(mesh.longitude), np.arange(len(mesh.corners)).repeat(3)
    means = sparse.csr_matrix((np.full(len(cells), 1 / 3), (cells, mesh.corners.ravel())), (len(mesh.corners), count))
    spread = sparse.vstack([sparse.eye(count), means], format="csr")
    corners = np.column_stack([count + cells, mesh.sides.reshape(-1, 2)]).astype(np.int32)
    outer = open_sides.reshape(-1, 1) & (np.arange(3) == 0)
    return Triangles(spread @ mesh.longitude, spread @ mesh.latitude, corners, spread @ mesh.bottom, outer), spread


def _node_weights(mesh: Triangles) -> Any:
    """A node's current is the plane fitted through the triangles around it. On the edge it is their mean."""
    plane, count = np.column_stack(mesh.plane(*mesh.node_degrees)), len(mesh.longitude)
    nodes, cells = mesh.corners.ravel(), np.arange(len(mesh.corners)).repeat(3)
    offsets = plane[mesh.corners].mean(axis=1)[cells] - plane[nodes]
    offsets[np.isin(nodes, mesh.sides[mesh.neighbours == LAND])] = 0
    design = np.column_stack([np.ones(len(nodes)), offsets / (np.abs(offsets).max() or 1)])
    normal = np.zeros((count, 3, 3))
    np.add.at(normal, nodes, design[:, :, None] * design[:, None, :])
    weights = (np.linalg.pinv(normal, hermitian=True)[nodes, 0] * design).sum(axis=1)
    return sparse.csr_matrix((weights, (nodes, cells)), (count, len(mesh.corners)))


def _open_sides(mesh: Triangles, east: Floats, north: Floats) -> Mask:
    """FVCOM lets no water through a shore, so a piece of the outer edge that a current crosses is open water."""
    cell, corner = np.nonzero(mesh.neighbours == LAND)
    first, second = mesh.sides[cell, corner].T
    dx = (mesh.longitude[second] - mesh.longitude[first]) * np.cos(np.radians(mesh.latitude[first]))
    dy = mesh.latitude[second] - mesh.latitude[first]
    across = (((east[cell] * dy[:, None] - north[cell] * dx[:, None]) / np.hypot(dx, dy)[:, None]) ** 2).sum(axis=1)
    crossed = across > 0.1**2 * (east[cell] ** 2 + north[cell] ** 2).sum(axis=1)
    count = len(mesh.longitude)
    rings = connected_components(sparse.coo_matrix((np.ones(len(cell)), (first, second)), (count, count)))[1][first]
    found = np.zeros(mesh.corners.shape, bool)
    if crossed.mean() < 0.75:  # otherwise the file does not keep that rule, and tells nothing
        found[cell, corner] = crossed & (rings == rings[mesh.longitude[first].argmin()])
    return found

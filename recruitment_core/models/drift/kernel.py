"""Move larvae between two frames of a flow, by classical Runge-Kutta steps that never leave the water."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recruitment_core.common.compiling import compiled_inline
from recruitment_core.common.intervals import Floats
from recruitment_core.models.drift.mesh import LAND, OUTSIDE, Indices, MeshCells

DRIFTING, LEFT, NO_VALUES = range(3)

_REACH = 1 / 8  # of a cell in one step, as in Beletsky et al. (2007)
_CLEARANCE = 1e-9  # of a cell, so that rounding cannot put a larva ashore
_HEAD_ON = 0.2  # a current along a shore that is this much of that against it needs no help around an island
_WIDEST_ISLAND = 4
_MOST_SIDES = 64

Stencil = tuple[tuple[int, int, int, int], tuple[float, float, float, float]]
Move = tuple[float, float, int, int]
"""Where a move ends, in which cell, and LAND or OUTSIDE if it met either."""


class Patch(NamedTuple):
    """Two frames and their times in seconds. `levels` are metres down, or fractions of the depth if `sigma`."""

    before: NDArray[np.float32]
    after: NDArray[np.float32]
    opens: float
    closes: float
    levels: Floats
    sigma: bool


class Larvae(NamedTuple):
    """`state` has x, y, metres down, the bottom's depth, and degree-seconds so far. `dice` are random states."""

    state: Floats
    cell: Indices
    status: Indices
    dice: NDArray[np.uint64]


@compiled_inline
def _stencil(cells: MeshCells, x: float, y: float, cell: int) -> Stencil:
    """Nodes and their weights. On a grid the wet nodes share the weight of the dry ones, so the shore does not drag."""
    if len(cells.grid):
        i, j = int(x), int(y)
        a, b, grid = x - i, y - j, cells.grid
        n0, n1, n2, n3 = grid[j, i], grid[j, i + 1], grid[j + 1, i], grid[j + 1, i + 1]
        w0, w1, w2, w3 = (
            (1 - a) * (1 - b) * (n0 >= 0),
            a * (1 - b) * (n1 >= 0),
            (1 - a) * b * (n2 >= 0),
            a * b * (n3 >= 0),
        )
        share = 1 / (w0 + w1 + w2 + w3)
        return (n0, n1, n2, n3), (w0 * share, w1 * share, w2 * share, w3 * share)
    corners = cells.triangles
    w0, w1 = _weight(cells, cell, 0, x, y), _weight(cells, cell, 1, x, y)
    return (corners[cell, 0], corners[cell, 1], corners[cell, 2], corners[cell, 0]), (w0, w1, 1 - w0 - w1, 0.0)


@compiled_inline
def _weight(cells: MeshCells, cell: int, corner: int, x: float, y: float) -> float:
    planes, first = cells.planes, 3 * corner
    return float(planes[cell, first] * x + planes[cell, first + 1] * y + planes[cell, first + 2])


@compiled_inline
def _at_nodes(cells: MeshCells, stencil: Stencil, column: int) -> float:
    total = 0.0
    for k in range(4):
        if stencil[1][k]:
            total += stencil[1][k] * cells.nodes[stencil[0][k], column]
    return total


@compiled_inline
def _sample(
    cells: MeshCells, window: Patch, time: float, x: float, y: float, z: float, cell: int
) -> tuple[float, float, float, float]:
    """The rates of x, y and z, and the temperature. The top and bottom levels extend to the surface and the bed."""
    stencil, levels = _stencil(cells, x, y, cell), window.levels
    level = z / _at_nodes(cells, stencil, 0) if window.sigma else z
    upper = 0
    while upper < len(levels) - 1 and levels[upper + 1] <= level:
        upper += 1
    lower = min(upper + 1, len(levels) - 1)
    down = max(level - levels[upper], 0.0) / (levels[lower] - levels[upper]) if lower > upper else 0.0
    late = (time - window.opens) / (window.closes - window.opens)
    a, b, c, d = (1 - late) * (1 - down), (1 - late) * down, late * (1 - down), late * down
    old, new, top, foot = window.before, window.after, np.uint64(upper), np.uint64(lower)
    u = v = w = heat = 0.0
    for k in range(4):
        n, weight = np.uint64(stencil[0][k]), stencil[1][k]  # unsigned, which spares a test for negative indices
        if weight:
            u += weight * (a * old[n, top, 0] + b * old[n, foot, 0] + c * new[n, top, 0] + d * new[n, foot, 0])
            v += weight * (a * old[n, top, 1] + b * old[n, foot, 1] + c * new[n, top, 1] + d * new[n, foot, 1])
            w += weight * (a * old[n, top, 2] + b * old[n, foot, 2] + c * new[n, top, 2] + d * new[n, foot, 2])
            heat += weight * (a * old[n, top, 3] + b * old[n, foot, 3] + c * new[n, top, 3] + d * new[n, foot, 3])
    return u, v, w, heat


@compiled_inline
def _around(grid: Indices, line: int, wall: int, at: float, sideways: bool) -> float:
    """The direction of the nearer end of a short wall, or 0 for a long one. Both `line` and `wall` run along it."""
    own = int(at + 0.5)
    nearer = 1 if at >= own else -1
    best, direction = _WIDEST_ISLAND + 1, 0.0
    for side in (nearer, -nearer):
        for distance in range(1, best):
            place = own + side * distance
            if (grid[line, place] if sideways else grid[place, line]) < 0:
                break
            if (grid[wall, place] if sideways else grid[place, wall]) >= 0:
                best, direction = distance, float(side)
                break
    return direction


@compiled_inline
def _move_on_grid(grid: Indices, x: float, y: float, dx: float, dy: float) -> Move:
    """A move of under one cell. What the shore blocks is lost, unless the current meets an island head on."""
    i, j = int(x + 0.5), int(y + 0.5)
    to_i, to_j = int(x + dx + 0.5), int(y + dy + 0.5)
    if to_i == i and to_j == j:
        return x + dx, y + dy, 0, 0
    met = 0
    if grid[j, to_i] == LAND and abs(dy) < _HEAD_ON * abs(dx):
        dy = _around(grid, i, to_i, y, False) * abs(dx) or dy
    elif grid[to_j, i] == LAND and abs(dx) < _HEAD_ON * abs(dy):
        dx = _around(grid, j, to_j, x, True) * abs(dy) or dx
    to_i, to_j, x, y = int(x + dx + 0.5), int(y + dy + 0.5), x + dx, y + dy
    if grid[j, to_i] < 0:
        met, x, to_i = grid[j, to_i], i + math.copysign(0.5 - _CLEARANCE, dx), i
    if grid[to_j, to_i] < 0:
        met, y = min(met, grid[to_j, to_i]), j + math.copysign(0.5 - _CLEARANCE, dy)
    return x, y, 0, met


@compiled_inline
def _move_on_triangles(cells: MeshCells, x: float, y: float, cell: int, dx: float, dy: float) -> Move:
    """Walk from triangle to triangle. At the shore, what is left of the move slides along it."""
    met, planes = 0, cells.planes
    for _ in range(_MOST_SIDES):
        part, side = 1.0, -1
        for corner in range(3):
            change = planes[cell, 3 * corner] * dx + planes[cell, 3 * corner + 1] * dy
            room = max(_weight(cells, cell, corner, x, y), 0.0)
            if room + change < -1e-12 and room < -change * part:
                part, side = room / -change, corner
        x, y, dx, dy = x + part * dx, y + part * dy, (1 - part) * dx, (1 - part) * dy
        if side < 0:
            break
        beyond = cells.triangles[cell, 3 + side]
        if beyond >= 0:
            cell = beyond
            continue
        met = beyond
        if beyond == OUTSIDE:
            break
        steepness = math.hypot(planes[cell, 3 * side], planes[cell, 3 * side + 1])
        east, north = -planes[cell, 3 * side + 1] / steepness, planes[cell, 3 * side] / steepness
        along, whole = dx * east + dy * north, math.hypot(dx, dy)
        if abs(along) < _HEAD_ON * whole:  # head for the nearer end of this piece of shore
            first, second = (side + 1) % 3, (side + 2) % 3
            end = first if _weight(cells, cell, first, x, y) >= _weight(cells, cell, second, x, y) else second
            along = math.copysign(whole, planes[cell, 3 * end] * east + planes[cell, 3 * end + 1] * north)
        dx, dy = along * east, along * north
    return x, y, cell, met


@compiled_inline
def _move(cells: MeshCells, x: float, y: float, cell: int, dx: float, dy: float) -> Move:
    if len(cells.grid):
        return _move_on_grid(cells.grid, x, y, dx, dy)
    return _move_on_triangles(cells, x, y, cell, dx, dy)


@compiled_inline
def _uniform(dice: NDArray[np.uint64], larva: int) -> float:
    """SplitMix64 (Steele et al. 2014). Each larva has its own stream, so threads cannot change a result."""
    dice[larva] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice[larva]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53)


@compiled_inline
def _diffuse(cells: MeshCells, larvae: Larvae, larva: int, x: float, y: float, cell: int, metres: float) -> Move:
    """A jump of fixed length in a random direction. Refusing one that meets the shore keeps larvae from piling up."""
    stencil, angle = _stencil(cells, x, y, cell), 2 * math.pi * _uniform(larvae.dice, larva)
    east, north = metres * math.cos(angle), metres * math.sin(angle)
    dx = _at_nodes(cells, stencil, 1) * east + _at_nodes(cells, stencil, 2) * north
    dy = _at_nodes(cells, stencil, 3) * east + _at_nodes(cells, stencil, 4) * north
    moved = _move(cells, x, y, cell, dx, dy)
    return (x, y, cell, 0) if moved[3] == LAND else moved


@compiled_inline
def _longest_jump(cells: MeshCells, x: float, y: float, cell: int, reach: float) -> float:
    """In metres, by a bound on how far the plane coordinates can change in one."""
    stencil = _stencil(cells, x, y, cell)
    a, b, c, d = (
        _at_nodes(cells, stencil, 1),
        _at_nodes(cells, stencil, 2),
        _at_nodes(cells, stencil, 3),
        _at_nodes(cells, stencil, 4),
    )
    return 2 * reach / (math.hypot(a + d, b - c) + math.hypot(a - d, b + c))


@compiled_inline
def advance(
    cells: MeshCells,
    window: Patch,
    larvae: Larvae,
    chosen: Indices,
    start: float,
    stop: float,
    longest: float,
    mixing: float,
) -> int:
    """Take the `chosen` larvae from `start` to `stop` in steps of at most `longest` seconds. Returns the steps taken.

    `mixing` is the horizontal diffusivity in square metres a second.
    """
    steps, state = 0, larvae.state
    for larva in chosen:
        x, y, z, cell, time = state[larva, 0], state[larva, 1], state[larva, 2], int(larvae.cell[larva]), start
        bottom, allowed = state[larva, 3], longest
        while time < stop and larvae.status[larva] == DRIFTING:
            u, v, w, heat = _sample(cells, window, time, x, y, z, cell)
            reach = _REACH * (1.0 if len(cells.grid) else cells.planes[cell, 9])
            dt = min(allowed, 0.95 * reach / math.sqrt(u * u + v * v))
            if mixing:
                dt = min(dt, _longest_jump(cells, x, y, cell, reach) ** 2 / (4 * mixing))
            count = max(np.ceil((stop - time) / dt - 1e-9), 1.0)
            dt = (stop - time) / count
            du, dv, dw, dheat, fastest = u, v, w, heat, u * u + v * v
            for stage in range(3):
                if not fastest * dt * dt <= reach * reach:  # too far, or not a number
                    break
                ahead, weight = (dt, 1.0) if stage == 2 else (dt / 2, 2.0)
                px, py, within, _ = _move(cells, x, y, cell, ahead * u, ahead * v)
                u, v, w, heat = _sample(cells, window, time + ahead, px, py, z + ahead * w, within)
                du, dv, dw, dheat = du + weight * u, dv + weight * v, dw + weight * w, dheat + weight * heat
                fastest = u * u + v * v
            if math.isnan(du + dv + dw + dheat):
                larvae.status[larva] = NO_VALUES
                break
            if fastest * dt * dt > reach * reach:
                allowed = dt / 2
                continue
            x, y, cell, met = _move(cells, x, y, cell, dt * du / 6, dt * dv / 6)
            if mixing and met != OUTSIDE:
                x, y, cell, met = _diffuse(cells, larvae, larva, x, y, cell, math.sqrt(4 * mixing * dt))
            if met == OUTSIDE:
                larvae.status[larva] = LEFT
            bottom = _at_nodes(cells, _stencil(cells, x, y, cell), 0)
            z = min(max(z + dt * dw / 6, 0.0), bottom)
            state[larva, 4] += dt * dheat / 6
            time, allowed, steps = stop if count == 1 else time + dt, longest, steps + 1
        state[larva, 0], state[larva, 1], state[larva, 2], state[larva, 3], larvae.cell[larva] = x, y, z, bottom, cell
    return steps


@compiled_inline
def sound(cells: MeshCells, x: Floats, y: Floats, cell: Indices, depths: Floats) -> None:
    """Fill `depths` with the bottom's depth at points in the water."""
    for point in range(len(x)):
        depths[point] = _at_nodes(cells, _stencil(cells, x[point], y[point], int(cell[point])), 0)

"""Read a flow only around its larvae.

Whatever was not read is NaN, which stops any larva that touches it. The step is then taken again with more, so the
paths are those that whole frames would give.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.drift.flow import Flow, Frame, Patch
from recruitment_core.models.drift.mesh import Indices

_FIRST_MARGIN = 2


@dataclass
class _Held:
    """A whole frame's array, in which only the patch has values."""

    values: Frame
    patch: Patch
    index: int = -1


class WholeFrames:
    """For a flow that is computed, and not read."""

    def __init__(self, flow: Flow) -> None:
        self._frame = lru_cache(maxsize=2)(flow.frame)

    def pair(self, index: int, larvae: Floats) -> tuple[Frame, Frame]:
        """The frame at this time and the next. `larvae` has a row for each: x, y, its depth and the bottom's."""
        return self._frame(index), self._frame(index + 1)

    def widen(self) -> bool:
        """Read more from now on. False if there is no more."""
        return False


class NearbyFrames:
    """As `WholeFrames`. The margin counts levels downward, and sideways it counts tiles of about one node each."""

    def __init__(self, flow: Flow) -> None:
        self._flow, self._margin = flow, _FIRST_MARGIN
        east, north = flow.mesh.node_degrees
        self._corner, span = np.array([east.min(), north.min()]), np.array([np.ptp(east), np.ptp(north)])
        self._side = max(np.sqrt(span.prod() / len(east)), span.max() / len(east)) or 1.0
        self._shape = tuple((span / self._side).astype(int) + 1)
        self._tiles = self._tile_of(east, north)
        shape, nothing = (len(east), len(flow.levels), 4), Patch(np.zeros(0, np.int32), 0)
        self._held = [_Held(np.full(shape, np.nan, np.float32), nothing) for _ in range(2)]

    def pair(self, index: int, larvae: Floats) -> tuple[Frame, Frame]:
        assert self._flow.part
        for wanted in (index, index + 1):
            if (held := self._held[wanted % 2]).index != wanted:
                held.values[held.patch.nodes, : held.patch.levels] = np.nan
                held.index, held.patch = wanted, self._around(larvae)
                held.values[held.patch.nodes, : held.patch.levels] = self._flow.part(wanted, held.patch)
        return self._held[index % 2].values, self._held[1 - index % 2].values

    def widen(self) -> bool:
        if self._margin >= max(*self._shape, len(self._flow.levels)):
            return False
        self._margin += self._margin // 2
        for held in self._held:
            held.index = -1
        return True

    def _tile_of(self, east: Floats, north: Floats) -> Indices:
        x, y = ((np.column_stack([east, north]) - self._corner) / self._side).astype(int).T
        return np.asarray(np.ravel_multi_index((x, y), self._shape, mode="clip"), np.int32)

    def _around(self, larvae: Floats) -> Patch:
        flow, (x, y, depth, bottom) = self._flow, larvae.T[:4]
        near = np.zeros(self._shape, bool)
        near.flat[self._tile_of(*flow.mesh.degrees(x, y))] = True
        for lines in (near, near.T):
            for _ in range(min(self._margin, len(lines))):
                lines[1:] |= lines[:-1]
                lines[:-1] |= lines[1:]
        deepest = np.searchsorted(flow.levels, (depth / bottom if flow.sigma else depth).max(), "right")
        nodes = np.flatnonzero(near.ravel()[self._tiles]).astype(np.int32)
        return Patch(nodes if len(nodes) else np.zeros(1, np.int32), min(int(deepest) + self._margin, len(flow.levels)))


def frames_of(flow: Flow) -> NearbyFrames | WholeFrames:
    return NearbyFrames(flow) if flow.part else WholeFrames(flow)

"""Currents and temperatures through time, whatever they came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from recruitment_core.common.display import Summarised, short, table_of
from recruitment_core.common.intervals import Floats
from recruitment_core.models.drift.mesh import Indices, Mesh

Frame = NDArray[np.float32]
"""By node and level: the rates of the mesh's x and y, metres a second downward, and degrees Celsius."""

IDEALISED = "Idealised currents"


class Patch(NamedTuple):
    """Some nodes in rising order, and so many levels from the top."""

    nodes: Indices
    levels: int


@dataclass(frozen=True)
class FlowLabel:
    """What must be said of a flow wherever its results go."""

    name: str
    idealised: bool = False
    approximate_depths: bool = False
    notes: tuple[str, ...] = ()

    @property
    def mark(self) -> str:
        """Empty for a model's output."""
        return ", ".join([IDEALISED.lower()] * self.idealised + ["approximate depths"] * self.approximate_depths)

    def title(self, times: pd.DatetimeIndex) -> str:
        """For the heading of a result over these times. Idealised currents are of no year."""
        first, last = (f"{time.day} {time:%b}" + f" {time.year}" * (not self.idealised) for time in times[[0, -1]])
        return f"“{short(self.name)}”{f' ({self.mark})' * bool(self.mark)}, {first} to {last}"


@dataclass(frozen=True, eq=False, repr=False)
class Flow(Summarised):
    """From `open_flow` or `idealised_flow`. Only `times`, in UTC, and `summary()` are public.

    `levels` are metres down, or fractions of the depth if `sigma`. `frame` reads the values at one of the times.
    `forecast` has the times that were forecast, each with its lead in hours. `part` reads only a patch of a frame.
    """

    label: FlowLabel
    mesh: Mesh
    levels: Floats
    sigma: bool
    times: pd.DatetimeIndex
    frame: Callable[[int], Frame]
    forecast: Mapping[pd.Timestamp, float] = field(default_factory=dict)
    part: Callable[[int, Patch], Frame] | None = None

    def summary(self) -> pd.DataFrame:
        """One row: the `days` that it spans, and its numbers of `times`, `nodes` and `levels`."""
        days = (self.times[-1] - self.times[0]) / pd.Timedelta(days=1)
        sizes = {"times": len(self.times), "nodes": len(self.mesh.cells.nodes), "levels": len(self.levels)}
        return table_of([{"flow": self.label.name, "days": days, **sizes}])

    def _heading(self) -> list[str]:
        return [f"Flow {self.label.title(self.times)}"]


def packed(x_rate: Floats, y_rate: Floats, down: Floats | float, temperature: Floats | float) -> Frame:
    frame = np.empty((*x_rate.shape, 4), np.float32)
    frame[..., 0], frame[..., 1], frame[..., 2], frame[..., 3] = x_rate, y_rate, down, temperature
    return frame


def plane_rates(mesh: Mesh, east: Floats, north: Floats, nodes: Indices | slice = slice(None)) -> tuple[Floats, Floats]:
    """From metres a second, with a row for each of the nodes."""
    _, a, b, c, d = mesh.cells.nodes[nodes].T[..., None]
    return a * east + b * north, c * east + d * north

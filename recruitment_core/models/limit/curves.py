"""The stock-recruit curves that a limit is averaged over."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from recruitment_core.common.intervals import Floats


@dataclass(frozen=True)
class Shape:
    """A family of curves. Each member has a `bend`, in spawners, and is drawn with a = 1.

    Attributes:
        half_point: The spawners, over the bend, that give half of the most that the curve ever reaches.
        peak: The spawners, over the bend, that give that most.
        log_recruits: Of spawners and a bend.
        limit: Of a bend and the top of the record: the spawners that give half the best up to that top.
        parameters: Those of the formula but a, from a bend.
    """

    name: str
    formula: str
    half_point: float
    peak: float
    log_recruits: Callable[[Floats, Floats], Floats]
    limit: Callable[[Floats, Floats], Floats]
    parameters: Callable[[float], dict[str, float]]

    def share(self, spawners: Floats, bend: Floats, top: Floats) -> Floats:
        """Recruits, as a part of the best up to the top of the record."""
        best = self.log_recruits(np.minimum(self.peak * bend, top), bend)
        return np.asarray(np.exp(np.minimum(self.log_recruits(spawners, bend) - best, 0)))


def _ricker_half(best: Floats) -> Floats:
    """The lesser x at which x exp(-x) is half its value at `best`, by Lambert's W."""
    return np.asarray(-lambertw(-best * np.exp(-best) / 2).real)


RICKER = Shape(
    "Ricker",
    "R = a S exp(-b S)",
    half_point=float(_ricker_half(np.ones(()))),
    peak=1,
    log_recruits=lambda spawners, bend: np.log(spawners) - spawners / bend,
    limit=lambda bend, top: bend * _ricker_half(np.minimum(top / bend, 1)),
    parameters=lambda bend: {"b": 1 / bend},
)
BEVERTON_HOLT = Shape(
    "Beverton-Holt",
    "R = a S / (1 + S / k)",
    half_point=1,
    peak=np.inf,
    log_recruits=lambda spawners, bend: np.log(spawners / (1 + spawners / bend)),
    limit=lambda bend, top: top / (2 + top / bend),
    parameters=lambda bend: {"k": bend},
)
HOCKEY_STICK = Shape(
    "Hockey stick",
    "R = a min(S, k)",
    half_point=0.5,
    peak=1,
    log_recruits=lambda spawners, bend: np.log(np.minimum(spawners, bend)),
    limit=lambda bend, top: np.minimum(bend, top) / 2,
    parameters=lambda bend: {"k": bend},
)
NO_RELATION = Shape(
    "No relation",
    "R = a",
    half_point=1,
    peak=1,
    log_recruits=lambda spawners, bend: np.zeros(np.broadcast(spawners, bend).shape),
    limit=lambda bend, top: np.zeros(np.broadcast(bend, top).shape),
    parameters=lambda bend: {},
)
SHAPES = {shape.name: shape for shape in (RICKER, BEVERTON_HOLT, HOCKEY_STICK, NO_RELATION)}


@dataclass(frozen=True)
class Curve:
    """The best fit of one shape, in the data's units. Call it on spawners for median recruits.

    Attributes:
        weight: The chance of this shape, over all its parameters. The four add up to 1.
        limit: The spawners at which this curve gives half its best within the record. None for no relation.
    """

    name: str
    formula: str
    parameters: dict[str, float]
    weight: float
    limit: float | None
    _bend: float = field(repr=False)

    def __call__(self, spawners: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):  # no spawners give no recruits
            logs = SHAPES[self.name].log_recruits(np.asarray(spawners, dtype=float), np.asarray(self._bend))
        return self.parameters["a"] * np.exp(logs)

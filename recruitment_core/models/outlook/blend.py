"""Weigh the members into one forecast, with constants learned across many stocks."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from recruitment_core.common.intervals import Floats, Prediction
from recruitment_core.models.outlook.members import Known, Members, fit_members


@dataclass(frozen=True, eq=False)
class Learned:
    """scripts/learn_outlook.py works these out.

    Attributes:
        noise: The log prior weight of each of the members' RUNS and DRIFTS.
        curves: That of each of their CURVES and GROWTHS.
        power: On the likelihood. Under 1, it keeps a short record from settling on one member.
        freedom: The degrees of freedom of the forecast's t distribution.
        width: Its scale, as a share of the blend's standard deviation.
    """

    noise: Floats
    curves: Floats
    power: float
    freedom: float
    width: float


@cache
def shipped() -> Learned:
    stored = json.loads((files(__package__) / "learned.json").read_text(encoding="utf-8"))
    return Learned(
        np.array(stored["noise"]), np.array(stored["curves"]), stored["power"], stored["freedom"], stored["width"]
    )


def predict(known: Known, other: tuple[float, float] | None = None) -> Prediction:
    """Log recruits. The mean and SD of an `other` forecast have half the weight."""
    return blend(fit_members(known), shipped(), other)


def blend(members: Members, learned: Learned, other: tuple[float, float] | None = None) -> Prediction:
    logs = members.log_prior + learned.power * members.fit + learned.noise[..., np.newaxis, np.newaxis]
    if logs.shape[-2:] == learned.curves.shape:
        logs += learned.curves
    weights = np.exp(logs - logs.max())
    weights /= weights.sum()
    centre = np.vdot(weights, members.centre)
    variance = np.vdot(weights, members.variance + (members.centre - centre) ** 2)
    if other:
        mean, spread = other
        centre, variance = (centre + mean) / 2, (variance + spread**2) / 2 + ((centre - mean) / 2) ** 2
    return Prediction(np.array([centre]), learned.width * np.sqrt([variance]), learned.freedom)

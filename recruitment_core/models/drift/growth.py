"""The bioenergetics of larval yellow perch: Tables 1 and 2 of Beletsky et al. (2007), as printed."""

import math
from dataclasses import dataclass

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats

HATCH_LENGTH = 6.0
LETHAL_TEMPERATURE = 32.0
"""The paper's maximum temperature for consumption."""

STARVED_SHARE = 0.5
"""A larva starves at this share of its greatest weight. The paper gives no rule."""

_ENERGY_RATIO = 1675 / 2100
_COLDEST = 0.1  # egestion is a negative power of the temperature, which has no value at freezing


@dataclass(frozen=True)
class Biology:
    """`feeding` is the share of the greatest consumption, and `mortality` an instantaneous daily rate.

    A larva of `settle_length` millimetres settles over less than `settle_depth` metres of water.
    """

    feeding: float = 0.5
    settle_length: float = 30.0
    settle_depth: float = 20.0
    mortality: float = 0.0

    def __post_init__(self) -> None:
        for valid, remedy in (
            (0 <= self.feeding <= 1, "The feeding level is a share of the most that a larva can eat: from 0 to 1"),
            (HATCH_LENGTH < self.settle_length <= 200, "The settlement length must be over 6 mm and at most 200"),
            (self.settle_depth >= 0, "The settlement depth cannot be negative"),
            (0 <= self.mortality <= 1, "The daily mortality rate must be from 0 to 1"),
        ):
            if not valid:
                raise YearclassError(f"{remedy}. Give a value in that range.")


def length_of(grams: Floats) -> Floats:
    return 45.9 * grams**0.33


def weight_of(millimetres: float) -> float:
    return float((millimetres / 45.9) ** (1 / 0.33))


def growth_rate(grams: Floats, temperature: Floats, feeding: float) -> Floats:
    """Grams a gram a day."""
    warmth = np.clip(temperature, _COLDEST, LETHAL_TEMPERATURE)
    consumption = feeding * 0.25 * grams**-0.27 * _dependence(warmth, 2.3, 29.0, LETHAL_TEMPERATURE)
    respiration = 0.0108 * grams**-0.2 * _dependence(warmth, 2.1, 32.0, 35.0)
    assimilated = consumption * (1 - 0.158 * warmth**-0.222 * math.exp(0.631 * feeding))
    excreted_share = 0.0258 * warmth**0.58 * math.exp(-0.299 * feeding)
    return np.asarray(_ENERGY_RATIO * (assimilated * (1 - 0.172 - excreted_share) - respiration))


def _dependence(temperature: Floats, q: float, optimum: float, maximum: float) -> Floats:
    v = (maximum - temperature) / (maximum - optimum)
    z, y = math.log(q) * (maximum - optimum), math.log(q) * (maximum - optimum + 2)
    x = z**2 * (1 + math.sqrt(1 + 40 / y)) ** 2 / 400
    return np.asarray(v**x * np.exp(x * (1 - v)))

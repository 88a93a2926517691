"""The mixed model, as a sum of covariances. For survey s, age a, year t and year class k = t - a:

    log catch = level[s,a] + strength[k] + year[s,t] + survival[k,a] + mortality[a,t] + drift[s,a,t] + noise

The levels are fixed effects. The rest are random, and each has a variance with a log-normal prior.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from recruitment_core.common.intervals import Floats


class Points(NamedTuple):
    """Where counts lie. `age` is counted from the youngest that is fitted, and `step` from the survey's youngest."""

    year: np.ndarray
    age: np.ndarray
    step: np.ndarray

    @property
    def year_class(self) -> np.ndarray:
        return np.asarray(self.year - self.age)

    def at(self, index: object) -> "Points":
        return Points(*(values[index] for values in self))  # type: ignore[call-overload]


@dataclass(frozen=True)
class Term:
    """`reach` is "stock" if every survey sees the same values. Otherwise each survey has values of its own, with one
    variance among them ("surveys") or a variance each ("survey")."""

    name: str
    kernel: Callable[[Points, Points], np.ndarray]
    reach: Literal["stock", "surveys", "survey"]
    median: float

    @property
    def is_noise(self) -> bool:
        return self.kernel in (_noise, _young_noise, _old_noise)

    def between(self, left: Points, right: Points) -> Floats:
        return np.asarray(self.kernel(left.at(np.s_[:, None]), right), dtype=float)


@dataclass(frozen=True)
class Model:
    """`prior_sd` is of each log variance, or None for plain REML. `tolerance` is the step in them that ends a fit."""

    terms: tuple[Term, ...]
    prior_sd: float | None
    tolerance: float


def _fading(rate: float, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    apart = np.abs(left - right)
    return np.asarray((rate ** np.arange(apart.max() + 1)).take(apart))


def _strength(one: Points, other: Points) -> np.ndarray:
    return np.asarray(one.year_class == other.year_class)


def _runs(one: Points, other: Points) -> np.ndarray:
    return _fading(0.8, one.year_class, other.year_class)


def _survival(one: Points, other: Points) -> np.ndarray:
    return np.asarray(_strength(one, other) * np.minimum(one.age, other.age))


def _mortality(one: Points, other: Points) -> np.ndarray:
    return np.asarray(_fading(0.85, one.year, other.year) * (one.age / 3) * (other.age / 3))


def _whole_year(one: Points, other: Points) -> np.ndarray:
    return np.asarray(one.year == other.year)


def _year(one: Points, other: Points) -> np.ndarray:
    return np.asarray(_whole_year(one, other) * _fading(0.8, one.age, other.age))


def _drift(one: Points, other: Points) -> np.ndarray:
    return np.asarray(_fading(0.85, one.year, other.year) * _fading(0.8, one.age, other.age))


def _noise(one: Points, other: Points) -> np.ndarray:
    return np.asarray(_whole_year(one, other) & (one.age == other.age))


def _young_noise(one: Points, other: Points) -> np.ndarray:
    return np.asarray(_noise(one, other) & (one.step == 0))


def _old_noise(one: Points, other: Points) -> np.ndarray:
    """Older fish are fewer, and harder to age."""
    return np.asarray(_noise(one, other) * (one.step / 3) ** 2)


STRENGTH_TERMS = ("strength", "runs")

FULL = Model(
    (
        Term("strength", _strength, "stock", 0.3),
        Term("runs", _runs, "stock", 0.3),
        Term("survival", _survival, "stock", 0.02),
        Term("mortality", _mortality, "stock", 0.1),
        Term("year", _year, "survey", 0.15),
        Term("drift", _drift, "survey", 0.07),
        Term("noise", _noise, "survey", 0.15),
        Term("young noise", _young_noise, "survey", 0.2),
        Term("old noise", _old_noise, "survey", 0.05),
    ),
    prior_sd=1.5,
    tolerance=0.07,
)

PLAIN = Model(
    (
        Term("strength", _strength, "stock", 0.3),
        Term("year", _whole_year, "surveys", 0.15),
        Term("noise", _noise, "surveys", 0.15),
    ),
    prior_sd=None,
    tolerance=1e-6,
)
"""In lme4's words, log(catch) ~ survey:age + (1 | year_class) + (1 | survey:year). It is here to be checked."""

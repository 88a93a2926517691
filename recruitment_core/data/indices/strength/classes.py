"""What the counts say of each year class, with and without the prior on strength.

With Z the counts' year classes and G the prior covariance, all of it is in A = Z'PZ and b = Z'Py. The shrunken
strengths are Gb. A flat prior gives A⁺b, as if year classes were fixed effects. That leaves one level free in each
group of year classes that no series links to another, and such a group takes its level from the shrunken strengths.
"""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats


@dataclass(frozen=True, eq=False)
class Classes:
    """`flat` and `se` are the unshrunken strengths, and their errors against the mean that `weights` takes."""

    years: np.ndarray
    information: Floats
    score: Floats
    flat: Floats
    se: Floats
    weights: Floats


def estimate(years: np.ndarray, information: Floats, score: Floats, prior: Floats, groups: np.ndarray) -> Classes:
    same = groups[:, None] == groups
    averaging = same / same.sum(axis=1)
    gain = np.linalg.inv(information + averaging) - averaging + averaging @ prior
    missed = gain @ information @ prior
    errors = gain @ information @ gain.T - missed - missed.T + prior
    # A year class that was barely seen should not blur the mean against which the others are measured.
    weights = 1 / _against(errors, np.full(len(years), 1 / len(years)))
    weights /= weights.sum()
    return Classes(years, information, score, gain @ score, np.sqrt(_against(errors, weights)), weights)


def linked(classes: np.ndarray, series: np.ndarray) -> np.ndarray:
    """A group for each numbered year class. Two are in one group if a chain of series joins them."""
    groups = np.arange(classes.max() + 1)
    for one in range(series.max() + 1):
        met = np.zeros(len(groups), dtype=bool)
        met[groups[classes[series == one]]] = True
        groups[met[groups]] = met.argmax()
    return groups


def _against(errors: Floats, weights: Floats) -> Floats:
    return np.asarray(np.maximum(np.diag(errors) - 2 * errors @ weights + weights @ errors @ weights, 1e-12))

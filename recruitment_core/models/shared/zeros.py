"""What a count of zero says to a model that works in logarithms."""

import numpy as np

from recruitment_core.common.intervals import Floats, Whole
from recruitment_core.models.shared.record import Zeros

_SUREST = 0.95


def zeros_running(counts: Floats) -> Whole:
    """How many zeros in a row end at each count. A year with no count neither adds to a run nor ends it."""
    so_far = np.cumsum(counts == 0)
    return np.asarray(so_far - np.maximum.accumulate(so_far * (counts > 0)))


def above_zero(counts: Floats, zeros: Zeros = "exclude") -> Floats:
    """Unless the user gives a constant, the kth zero of a run counts as 1/(2k) of the smallest catch.

    That is the mean of a Poisson rate after k empty samples, under Jeffreys' prior, if the smallest catch is one fish.
    """
    if not (zero := counts == 0).any():
        return counts
    smallest = counts[counts > 0].min() if (counts > 0).any() else 2
    return np.where(zero, smallest / 2 / zeros_running(counts).clip(min=1) if zeros == "exclude" else zeros, counts)


def stand_in_text(counts: Floats, zeros: Zeros) -> str:
    """What `above_zero` does with these counts."""
    if zeros != "exclude":
        return f"your constant, {zeros:g}"
    return "half the smallest catch" + ", and as less with each zero in a row" * int(zeros_running(counts).max() > 1)


def chance_of_none(counts: Floats, steps: int) -> float:
    """That a closing run of two zeros or more lasts this many more years, from how often a zero has followed a zero."""
    zero = counts[~np.isnan(counts)] == 0
    after_zero = zero[1:][zero[:-1]][:-1]  # the last pair is why we ask, so it is no evidence
    return float(min(((after_zero.sum() + 0.5) / (len(after_zero) + 1)) ** steps, _SUREST) * zero[-2:].all())

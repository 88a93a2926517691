"""Whether two stocks have their strong and weak year classes together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import t_critical

FEWEST_SHARED = 5


@dataclass(frozen=True)
class Synchrony:
    """Spearman's rank correlation over the shared `years`; None if they are too few or one series is flat.

    `clear` says that it passes a 5% test in which runs of similar years count as fewer years (Bartlett's rule).
    """

    years: tuple[int, ...]
    correlation: float | None = None
    clear: bool = False


def synchrony(first: pd.Series, second: pd.Series) -> Synchrony:
    """Zeros stay in, since ranks need no logarithm."""
    ranks = pd.concat([first, second], axis=1, join="inner", ignore_index=True).sort_index().rank()
    years = tuple(ranks.index.tolist())
    if len(years) < FEWEST_SHARED or (ranks.nunique() < 2).any():
        return Synchrony(years)
    centred = (ranks - ranks.mean()).to_numpy()
    centred = centred / np.linalg.norm(centred, axis=0)
    correlation = float(np.clip(centred[:, 0] @ centred[:, 1], -1, 1))
    neighbours = np.flatnonzero(np.diff(years) == 1)
    shared = max(float(np.prod((centred[neighbours] * centred[neighbours + 1]).sum(axis=0))), 0)
    freedom = len(years) * (1 - shared) / (1 + shared) - 2
    clear = freedom >= 1 and correlation**2 * freedom > t_critical(freedom) ** 2 * (1 - correlation**2)
    return Synchrony(years, correlation, clear)

"""Whether stocks have their strong and weak year classes together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import stdtr

from recruitment_core.common.intervals import LEVEL, Floats, Whole

FEWEST_SHARED = 5

_MOST_LAGS = 10


@dataclass(frozen=True)
class Synchrony:
    """Spearman's rank correlation over the shared `years`; None if they are too few or one series hardly varies.

    `alone` is its two-sided p-value, with runs of similar years counted as fewer years. `chance` also allows for every
    other pair that was tested with it.
    """

    years: tuple[int, ...]
    correlation: float | None = None
    alone: float = 1.0
    chance: float = 1.0

    @property
    def clear(self) -> bool:
        return self.chance <= 1 - LEVEL

    @property
    def probable(self) -> bool:
        return self.chance <= 2 * (1 - LEVEL)


def synchrony(first: pd.Series, second: pd.Series) -> Synchrony:
    """Zeros stay in, since ranks need no logarithm."""
    return synchronies([first, second], [(0, 1)])[0]


def synchronies(series: Sequence[pd.Series], pairs: Iterable[tuple[int, int]]) -> list[Synchrony]:
    """For each pair of places in `series`. Holm's method allows for their number."""
    counts = [(one.index.to_numpy(), one.to_numpy()) for one in series]
    found = []
    for first, second in pairs:
        years, ours, theirs = np.intersect1d(counts[first][0], counts[second][0], True, return_indices=True)
        found.append(_tested(years, counts[first][1][ours], counts[second][1][theirs]))
    tested = [place for place, one in enumerate(found) if one.correlation is not None]
    chance = 0.0
    for passed, place in enumerate(sorted(tested, key=lambda place: found[place].alone)):
        chance = min(max(chance, found[place].alone * (len(tested) - passed)), 1)
        found[place] = replace(found[place], chance=chance)
    return found


def _tested(years: Whole, ours: Floats, theirs: Floats) -> Synchrony:
    shared = tuple(years.tolist())
    (first, our_untied), (second, their_untied) = _ranks(ours), _ranks(theirs)
    if (untied := min(our_untied, their_untied)) < FEWEST_SHARED:
        return Synchrony(shared)
    correlation = float(np.clip(first @ second, -1, 1))
    # Two rare species are judged on the few years in which they were caught.
    freedom = min(len(years) / _inflation(years, first, second), 2 * untied) - 2
    if freedom < 1:
        return Synchrony(shared, correlation)
    # A few years can fall in the very same order by luck, so no correlation counts as perfect.
    held = min(abs(correlation), 1 - 2 / len(years) ** 2)
    return Synchrony(shared, correlation, float(2 * stdtr(freedom, -held * np.sqrt(freedom / (1 - held**2)))))


def _ranks(values: Floats) -> tuple[Floats, int]:
    """Centred and of length 1, with ties sharing their mean; and their number, with the largest tie counted once."""
    _, places, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[places] - len(values) / 2
    return ranks / (np.linalg.norm(ranks) or 1), len(values) - int(ties.max(initial=0)) + 1


def _inflation(years: Whole, first: Floats, second: Floats) -> float:
    """How many years count as one: Bartlett's 1 + 2 x the sum over lags of the two autocorrelations' product.

    Survey error weakens the first lag and leaves the runs as long, so the lags that were seen are summed too, and the
    larger answer is taken. Each autocorrelation is first raised by the bias that a short series gives it.
    """
    count, products = len(years), np.ones(min(_MOST_LAGS, max(len(years) // 4, 1)))
    for ranks in (first, second):
        by_year = np.zeros(years[-1] - years[0] + 1)
        by_year[years - years[0]] = ranks
        seen = np.correlate(by_year, by_year, "full")[len(by_year) :][: len(products)]
        products *= np.clip(seen + (1 + 3 * seen) / count, 0, 0.99)
    return float(max((1 + products[0]) / (1 - products[0]), 1 + 2 * products.sum()))

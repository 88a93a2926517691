"""A lake's species as one survey counts them, for the tests and benchmarks of its report."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

_BURN_IN = 50


def lake_counts(
    seed: int, species: int = 12, years: int = 30, runs: float = 0.5, cv: float = 0.5, zeros: float = 0, link: float = 0
) -> list[pd.Series]:
    """Log recruits of SD 1 with lag-one correlation `runs`, each counted with its own error, to 2020.

    The species are unrelated, but for the first two, whose true logs correlate by `link`. The lowest share `zeros` of
    each one's counts are missed altogether.
    """
    random = np.random.default_rng(seed)
    shocks = random.normal(0, np.sqrt(1 - runs**2), (species, _BURN_IN + years))
    shocks[1] = link * shocks[0] + np.sqrt(1 - link**2) * shocks[1]
    logs = lfilter([1], [1, -runs], shocks)[:, _BURN_IN:]
    counts = np.exp(logs + random.normal(0, np.sqrt(np.log1p(cv**2)), logs.shape))
    counts[counts < np.quantile(counts, zeros, axis=1, keepdims=True)] = 0
    return [pd.Series(one, range(2021 - years, 2021)) for one in counts]

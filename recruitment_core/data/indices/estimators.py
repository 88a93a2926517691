"""The ways to sum up the catch rates of one stratum in one year, each with the variance of its estimate.

An array has a row for each tow, or for each such cell, and a column for each series.
"""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.cells import Cells, ratio

Estimator = Literal["mean", "geometric", "delta-lognormal", "site-adjusted"]

DESCRIPTIONS = {
    "geometric": "Each value is the geometric mean exp(mean(log(x + 1))) − 1 of the catch rates x. It lies under the "
    "plain mean, by a factor that depends on their unit.",
    "delta-lognormal": "Each value is Pennington's delta-lognormal mean, which takes the catches above zero to be "
    "lognormal. A few very small ones can make it too high.",
    "site-adjusted": "Each value is the plain mean, with any usual site that was missed taken from a fit of year × "
    "site to the years within ten. A newer file can revise those years.",
}

_MOST_TERMS = 10_000


class Estimate(NamedTuple):
    """`n` is the tows that it stands for. With one there is no `variance`, and with none no `mean`."""

    mean: Floats
    variance: Floats
    n: Floats


def plain_mean(rates: Floats, cells: Cells) -> Estimate:
    grouped, every = pd.DataFrame(rates).groupby(cells.of_sample), range(len(cells.index))
    mean, spread, count = (
        one.reindex(every).to_numpy(float, copy=True) for one in (grouped.mean(), grouped.var(), grouped.count())
    )
    return Estimate(mean, spread / count, np.nan_to_num(count))


def delta_lognormal(rates: Floats, cells: Cells) -> Estimate:
    """Aitchison's unbiased mean of zeros and lognormal catches, and its unbiased variance (Pennington 1983).

    With m of n tows above zero, whose logs have the mean y and the variance s², it is (m/n) exp(y) G(s²/2).
    """
    n = plain_mean(rates, cells).n
    logs = plain_mean(np.log(np.where(rates > 0, rates, np.nan)), cells)
    m, spread = logs.n, np.nan_to_num(logs.variance * logs.n)
    share, median = ratio(m, n, np.nan), np.where(m > 0, np.exp(logs.mean), 0)
    mean = share * median * _finney(spread / 2, m)
    pairs = share * ratio(m - 1, n - 1, np.nan)
    squared = pairs * median**2 * _finney(spread * (m - 2) / np.maximum(m - 1, 1), m)  # unbiased for the true mean²
    return Estimate(mean, np.maximum(mean**2 - squared, 0), n)


def _finney(t: Floats, m: Floats) -> Floats:
    """Finney's G of m values, which is the series 0F1((m - 1)/2, t (m - 1)² / 2m). It is 1 for fewer than two."""
    half = np.maximum(m - 1, 1) / 2
    step = 2 * t * half**2 / np.maximum(m, 1)
    total, term = np.ones_like(t), np.ones_like(t)
    for j in range(_MOST_TERMS):
        term *= step / ((half + j) * (j + 1))
        if (total + term == total).all():
            break
        total += term
    return total

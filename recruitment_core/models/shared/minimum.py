"""The minimum of a function of one number, quickly enough for every redraw and with no slow import."""

from collections.abc import Callable

import numpy as np

from recruitment_core.common.intervals import Floats


def least_value(function: Callable[[Floats], Floats], grid: Floats) -> float:
    """The minimum of a vectorised function: the best point of a sorted grid, refined to machine precision."""
    for _ in range(7):
        values = function(grid)
        best = int(values.argmin())
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 33)
    return float(values[best])

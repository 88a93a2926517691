"""Split work on a large array, to bound its memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_NUMBERS = 2_000_000


def in_batches(items: NDArray[Any], numbers_each: int, axis: int = 0) -> list[NDArray[Any]]:
    """`numbers_each` is how many numbers the work holds for each item along the axis."""
    count = items.shape[axis]
    return np.array_split(items, min(1 + count * numbers_each // _MOST_NUMBERS, count), axis=axis)

"""How far printed numbers may be from the ones that they were rounded from."""

import numpy as np

from recruitment_core.common.intervals import Floats

_MOST_DIGITS = 9
_SAMPLED = 500


def rounding(values: Floats) -> Floats:
    """Half of each value's last digit, whether its column was cut to decimal places or to significant digits."""
    sizes = np.abs(values)
    known = sizes > 0
    if not known.any():
        return np.zeros(len(values))
    first = np.floor(np.log10(np.where(known, sizes, sizes[known].min())))
    some = np.flatnonzero(known)[:: known.sum() // _SAMPLED + 1]
    shifted = sizes[some, None] / 10.0 ** np.clip(first[some, None] - np.arange(_MOST_DIGITS), -300, None)
    digits = (np.abs(shifted - shifted.round()) > 1e-12 * shifted).sum(axis=1)  # after the first one
    return np.asarray(10.0 ** np.maximum((first[some] - digits).min(), first - digits.max()) / 2)

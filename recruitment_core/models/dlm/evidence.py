"""In which years each effect is clear."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common import wording
from recruitment_core.models.dlm.comparison import DlmModels

CLEAR_WEIGHT = 0.75
POSSIBLE_WEIGHT = 0.5
FEWEST_CLEAR_YEARS = 3
FAVOURS_CHANGE = 2.0
"""The gain in log-likelihood from which the data are said to favour changing effects."""


@dataclass(frozen=True)
class Spell:
    """A run of years in which an effect has one clear direction. `peak` is the year in which it is strongest."""

    predictor: str
    positive: bool
    first: int
    last: int
    peak: int


def clear_spells(models: DlmModels, least_weight: float = CLEAR_WEIGHT) -> list[Spell]:
    """Runs of three or more years in which a well-supported predictor's averaged band excludes zero."""
    years = np.array(models.average.years)
    spells = []
    fitted = models.average.predictors  # which lacks any that was only in models too large to be scored
    for code in (code for code, weight in models.importance.items() if weight >= least_weight and code in fitted):
        path = models.average.effect(code)
        runs = [
            (run, positive)
            for positive, clear in ((True, path.low > 0), (False, path.high < 0))
            for run in wording.runs(years[clear])
        ]
        for (first, last), positive in sorted(runs):
            if last - first + 1 >= FEWEST_CLEAR_YEARS:
                peak = first + int(np.abs(path.centre[(years >= first) & (years <= last)]).argmax())
                spells.append(Spell(code, positive, first, last, peak))
    return spells

"""Whether a model beat the simple rules, allowing for how few years were tested."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtr

from recruitment_core.common.intervals import Floats
from recruitment_core.models.skill.folds import WANTED_TESTS
from recruitment_core.models.skill.methods import AVERAGE, LAST, LAST_FIVE, MEAN, PLAIN
from recruitment_core.models.skill.scores import Trial

Grade = Literal["better", "unproven", "no better", "untested"]

_LUCK = 0.05


@dataclass(frozen=True)
class Verdict:
    """`rival` is the simple rule with the least error. `settled` says that the gap to it is more than luck.

    The grade is "better" only if the gain over every simple rule passes a one-sided 5% test; "unproven" if the model's
    error is the least but the gain could be luck; and "untested" with under five predictions.
    """

    grade: Grade
    rival: str | None = None
    settled: bool = False


def judge(hindcast: Trial, model: str = AVERAGE) -> Verdict:
    if len(hindcast.years) < WANTED_TESTS:
        return Verdict("untested")
    rivals = [name for name in (PLAIN, MEAN, LAST, LAST_FIVE) if name in hindcast.predicted]
    rival = min(rivals, key=hindcast.mse)
    gains = {name: hindcast.misses(name) ** 2 - hindcast.misses(model) ** 2 for name in rivals}
    if hindcast.mse(model) >= hindcast.mse(rival):
        return Verdict("no better", rival, _chance_of_luck(-gains[rival]) < _LUCK)
    settled = max(map(_chance_of_luck, gains.values())) < _LUCK
    return Verdict("better" if settled else "unproven", rival, settled)


def _chance_of_luck(gains: Floats) -> float:
    """A paired t test in which gains that come in runs count as fewer years."""
    centred = gains - gains.mean()
    if not centred.any():
        return 1.0
    runs = max(float(centred[1:] @ centred[:-1] / (centred @ centred)), 0)
    years = max(len(gains) * (1 - runs) / (1 + runs), 2)
    return float(stdtr(years - 1, -gains.mean() / gains.std(ddof=1) * np.sqrt(years)))

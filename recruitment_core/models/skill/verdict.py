"""Whether a method beat a simple rule that could have been chosen at the time, by more than luck."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import stdtr

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised
from recruitment_core.common.intervals import LEVEL, Floats, Interval, t_critical
from recruitment_core.common.notes import Note
from recruitment_core.models.skill.folds import WANTED_TESTS
from recruitment_core.models.skill.methods import AVERAGE, CHOSEN, PLAIN, RULES
from recruitment_core.models.skill.scores import KEY, Trial

Grade = Literal["better", "unproven", "no better", "untested"]

CLEAR = (1 + LEVEL) / 2

_FEWEST_INDEPENDENT = 3


@dataclass(frozen=True)
class Verdict:
    """`rival` names a method of the hindcast, and `settled` says that the gap to it is more than luck.

    It is "chosen-rule", which for each year class is the simple rule that had missed least by then, or "plain-ricker"
    where predictors are tested and spawners alone did better than that. The grade is "better" only if the 95% interval
    of the ratio of errors is below 1 against both; "unproven" if the model's error is the least but the gain could be
    luck; and "untested" with under five predictions.
    """

    grade: Grade
    rival: str | None = None
    settled: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Hindcast(Summarised):
    """One forecast's record on past years, beside the simple rules.

    Attributes:
        trial: Its predictions and theirs.
        verdict: On the forecast.
        lead: How many years older than its target each fit's newest year class is.
        notes: What flatters or limits the test.
    """

    trial: Trial
    verdict: Verdict
    lead: int
    notes: tuple[Note, ...]

    def summary(self) -> pd.DataFrame:
        """For each method, its `mse` with its `se`, its `bias` and its `coverage`."""
        return self.trial.summary()

    def _heading(self) -> list[str]:
        return hindcast_heading(self.trial, self.verdict)


def hindcast_heading(trial: Trial, verdict: Verdict) -> list[str]:
    """The verdict is on the trial's first method."""
    against = f" against {verdict.rival}" if verdict.rival else ""
    return [
        f"Hindcast of {trial._stock} on {wording.counted(len(trial.years), 'year class')}: "
        f"{next(iter(trial.predicted))} is graded {verdict.grade!r}{against}",
        KEY,
    ]


@dataclass(frozen=True)
class Match:
    """One mean squared error as a `ratio` to another, and the `chance` that it is the smaller in the long run."""

    ratio: Interval
    chance: float


def judge(hindcast: Trial, model: str = AVERAGE) -> Verdict:
    """Predictors must also beat the curve of spawners alone, where that was tested."""
    if len(hindcast.years) < WANTED_TESTS:
        return Verdict("untested")
    rivals = [name for name in (PLAIN, CHOSEN) if name in hindcast.predicted]
    rival = min(rivals, key=hindcast.mse)
    chances = {name: compare_misses(hindcast.misses(model), hindcast.misses(name)).chance for name in rivals}
    if hindcast.mse(model) >= hindcast.mse(rival):
        return Verdict("no better", rival, chances[rival] < 1 - CLEAR)
    settled = min(chances.values()) > CLEAR
    return Verdict("better" if settled else "unproven", rival, settled)


def best_rule(hindcast: Trial) -> str | None:
    """The method that errors are set against: the best rule at the time. None if too few years were tested to say."""
    return CHOSEN if len(hindcast.years) >= WANTED_TESTS else None


def rules_chosen(hindcast: Trial) -> list[str]:
    """Which of the three that was, for each year class."""
    same = [hindcast.predicted[rule].centre == hindcast.predicted[CHOSEN].centre for rule in RULES[::-1]]
    return [RULES[::-1][place] for place in np.argmax(same, axis=0)]


def against_rules(hindcast: Trial, method: str) -> Match | None:
    rule = best_rule(hindcast)
    return compare_misses(hindcast.misses(method), hindcast.misses(rule)) if rule else None


def compare_misses(ours: Floats, theirs: Floats) -> Match:
    """The Pitman-Morgan interval for paired variances, taken about zero, and widened for runs and for heavy tails.

    It works on the ratio, so that one huge miss counts against a method and does not merely blur the test.
    """
    errors = float(np.mean(ours**2)), float(np.mean(theirs**2))
    if not min(errors):
        return Match(Interval(None, None, None), 0.5 if errors[0] == errors[1] else float(errors[0] < errors[1]))
    ratio, ours, theirs = errors[0] / errors[1], ours / np.sqrt(errors[0]), theirs / np.sqrt(errors[1])
    runs = max(_carry_over(ours + theirs) * _carry_over(ours - theirs), 0)
    years = max(len(ours) * (1 - runs) / (1 + runs), _FEWEST_INDEPENDENT)
    normal = 4 * (1 - np.mean(ours * theirs) ** 2) / (years - 1)
    error = np.sqrt(max(normal, np.var(ours**2 - theirs**2, ddof=1) / years, 1e-24))
    factor = float(np.exp(2 * np.arcsinh(t_critical(years - 1) * error / 2)))
    chance = float(stdtr(years - 1, (1 - ratio) / np.sqrt(ratio) / error))
    return Match(Interval(ratio, ratio / factor, ratio * factor), chance)


def _carry_over(values: Floats) -> float:
    return float(values[1:] @ values[:-1] / (values @ values or 1))

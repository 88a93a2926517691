"""How much weight each predictor's link with recruitment will bear."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Literal

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.models.ricker.comparison import RickerSettings, compare
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.ricker.runs import fit_with_runs
from recruitment_core.models.ricker.shapes import peakless_rivals
from recruitment_core.models.shared.guards import STRONG_CORRELATION

Support = Literal["clear", "possible", "little"]

CLEAR_WEIGHT = 0.9
POSSIBLE_WEIGHT = 0.5
_JOINT_WEIGHT = 0.99
_FEWEST_DEGREES_OF_FREEDOM = 6
_FEWEST_TO_SHORTEN = 16


@dataclass(frozen=True)
class Evidence:
    """A sceptical reading of a comparison.

    Attributes:
        support: For each predictor. It is "clear" only with a high summed weight, enough years, and an interval
            that excludes zero even after allowing for runs of similar years.
        rests_on: For a clear predictor, the first or last quarter of the years if its support goes without them.
        twins: Two correlated predictors of which one is clearly needed, though the data cannot say which.
        rivals: The curve shapes without a peak that fit about as well as the Ricker curve, or better.
        runs: The correlation of each year's residual with the next, if it is more than chance would give.
        chance: The summed weight that each predictor could reach by chance, once that is known.
        short_of_chance: The predictors that would be clear, had they passed their chance level.
    """

    support: dict[str, Support]
    rests_on: dict[str, tuple[int, int]]
    twins: tuple[str, str] | None
    rivals: list[str]
    runs: float | None
    chance: dict[str, float] = field(default_factory=dict)
    short_of_chance: tuple[str, ...] = ()

    def against_chance(self, importance: Mapping[str, float], levels: dict[str, float]) -> "Evidence":
        """This reading once the chance levels are known. A link is clear only if its summed weight passes its own."""
        short = tuple(
            code for code, level in self.support.items() if level == "clear" and importance[code] <= levels.get(code, 0)
        )
        support: dict[str, Support] = {
            code: "possible" if code in short else level for code, level in self.support.items()
        }
        return replace(self, support=support, chance=levels, short_of_chance=short)

    @property
    def notes(self) -> list[str]:
        if self.runs is None:
            return []
        return [
            f"The fit misses on the same side for years at a time (correlation {wording.decimal(self.runs)} from one "
            "year to the next), so its weights and intervals look surer than they are."
        ]


def weigh_evidence(models: RickerModels) -> Evidence:
    sample, fit = models.sample, models.average
    runs = sample.next_year_correlation(fit.residuals)
    enough = sample.n >= SHORT_SERIES and fit.degrees_of_freedom >= _FEWEST_DEGREES_OF_FREEDOM
    despite_runs = fit_with_runs(models.best) if enough and sample.in_time else {}

    def stands_out(code: str) -> bool:
        return all(effect.excludes_zero for effect in (fit.effect(code), despite_runs.get(code)) if effect)

    support: dict[str, Support] = {}
    for code, weight in models.importance.items():
        clear = enough and weight >= CLEAR_WEIGHT and stands_out(code)
        support[code] = "clear" if clear else "possible" if weight >= POSSIBLE_WEIGHT else "little"
    has_runs = runs > 1.96 / np.sqrt(sample.n)
    return Evidence(
        support=support,
        rests_on=_rests_on(models, [code for code, level in support.items() if level == "clear"]),
        twins=_twins(models) if enough and not has_runs else None,
        rivals=peakless_rivals(models),
        runs=runs if has_runs else None,
    )


def _rests_on(models: RickerModels, clear: list[str]) -> dict[str, tuple[int, int]]:
    sample = models.sample
    if not clear or not sample.in_time or sample.n < _FEWEST_TO_SHORTEN:
        return {}
    years, quarter = models.years, sample.n // 4
    found: dict[str, tuple[int, int]] = {}
    for dropped, kept in ((years[-quarter:], years[:-quarter]), (years[:quarter], years[quarter:])):
        shorter = replace(sample.selection, first_year=kept[0], last_year=kept[-1])
        try:
            importance = compare(
                sample.dataset, RickerSettings(sample.predictors, models.criterion, "all", shorter)
            ).importance
        except YearclassError:  # a predictor may be constant without those years
            continue
        found |= {code: (dropped[0], dropped[-1]) for code in clear if importance[code] < POSSIBLE_WEIGHT}
    return found


def _twins(models: RickerModels) -> tuple[str, str] | None:
    sample = models.sample
    doubtful = [code for code in sample.predictors if not models.average.effect(code).excludes_zero]
    for pair in combinations(doubtful, 2):
        if abs(np.corrcoef(*sample.standardised_only(pair).T)[0, 1]) >= STRONG_CORRELATION:
            with_either = models.coefficients.iloc[:, 2:][list(pair)].notna().any(axis=1)
            if models.table["weight"][with_either].sum() >= _JOINT_WEIGHT:
                return pair
    return None

"""How much weight each predictor's link with recruitment will bear."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.models.ricker.comparison import fit_sample
from recruitment_core.models.ricker.links import CLEAR_WEIGHT, PROBABLE_WEIGHT, Link, enough_years, estimate_links
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.ricker.shapes import peakless_rivals
from recruitment_core.models.shared.guards import STRONG_CORRELATION
from recruitment_core.models.shared.sample import select_sample

_JOINT_WEIGHT = 0.99
_FEWEST_TO_SHORTEN = 16


@dataclass(frozen=True, eq=False)
class Evidence:
    """A sceptical reading of a comparison.

    Attributes:
        links: For each predictor, by falling summed weight.
        rests_on: For a well-supported predictor, the first or last quarter of the years if its support goes
            without them.
        twins: Two correlated predictors of which one is clearly needed, though the data cannot say which.
        rivals: The curve shapes without a peak that fit about as well as the Ricker curve, or better.
        runs: The correlation of each year's residual with the next, if it is more than chance would give.
    """

    links: dict[str, Link]
    rests_on: dict[str, tuple[int, int]]
    twins: tuple[str, str] | None
    rivals: list[str]
    runs: float | None

    @property
    def notes(self) -> list[Note]:
        if self.runs is None:
            return []
        said = (
            f"The fit misses on the same side for years at a time (correlation {wording.decimal(self.runs)} from "
            "one year to the next). The links and the target allow for that, but the summed weights and the fitted "
            "band look surer than they are."
        )
        return [Note(said, "overconfident")]


def weigh_evidence(models: RickerModels) -> Evidence:
    sample, links = models.sample, estimate_links(models)
    runs = sample.next_year_correlation(models.average.residuals)
    has_runs = runs > 1.96 / np.sqrt(sample.n)
    leading = [
        code for code, link in links.items() if link.grade != "unclear" and models.importance[code] >= CLEAR_WEIGHT
    ]
    return Evidence(
        links=links,
        rests_on=_rests_on(models, leading),
        twins=_twins(models) if enough_years(models.average) and not has_runs else None,
        rivals=peakless_rivals(models),
        runs=runs if has_runs else None,
    )


def _rests_on(models: RickerModels, leading: list[str]) -> dict[str, tuple[int, int]]:
    sample = models.sample
    if not leading or not sample.in_time or sample.n < _FEWEST_TO_SHORTEN:
        return {}
    years, quarter = models.years, sample.n // 4
    found: dict[str, tuple[int, int]] = {}
    for dropped, kept in ((years[-quarter:], years[:-quarter]), (years[:quarter], years[quarter:])):
        shorter = replace(sample.selection, first_year=kept[0], last_year=kept[-1])
        try:
            importance = fit_sample(
                select_sample(sample.dataset, sample.predictors, shorter), models.criterion, "all"
            ).importance
        except YearclassError:  # a predictor may be constant without those years
            continue
        found |= {code: (dropped[0], dropped[-1]) for code in leading if importance[code] < PROBABLE_WEIGHT}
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

"""Compare options by their risk of a low stock."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, get_args

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.projection.draws import Draws, draw_paths
from recruitment_core.models.projection.life import Life
from recruitment_core.models.projection.options import AS_NOW, HARVEST, STOCKING, Option, parse_options
from recruitment_core.models.projection.paths import carry_forward
from recruitment_core.models.projection.plans import make_plan, subject_of
from recruitment_core.models.projection.result import Projection, sum_up
from recruitment_core.models.projection.timeline import USUAL_HORIZON, ProjectionSettings, Timeline
from recruitment_core.models.scenarios.replacement import Schedule
from recruitment_core.models.shared.guards import refuse_unknown
from recruitment_core.models.shared.record import Selection, Zeros
from recruitment_core.models.shared.year_classes import spawner_levels
from recruitment_core.models.target.survey_error import given_cvs

Productivity = Literal["returns", "persists"]


def project_stock(
    dataset: Dataset,
    options: Iterable[str] = (),
    horizon: int = USUAL_HORIZON,
    *,
    predictors: Iterable[str] | None = None,
    limit: float | None = None,
    productivity: Productivity = "returns",
    recruit_age: int | None = None,
    harvest_rate: float | None = None,
    adult_survival: float | None = None,
    schedule: Mapping[str, Sequence[float]] | None = None,
    survey_cv: float | Sequence[float | None] | None = None,
    unit: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
    zeros: Zeros = "exclude",
    seed: int = 0,
) -> Projection:
    """Carry the stock forward on 4,000 paths, as now and under each option. All options share the same draws.

    Args:
        dataset: At least ten year classes, with their years and spawners.
        options: Up to four, each a name and its changes, as in "Cut: PRED=-25% over 5; stocking=2". A harvest rate
            is "harvest=20%", or "harvest=20% below 30" for one that falls in proportion under 30 spawners.
        horizon: How many years.
        predictors: Column codes. By default, the data set's own and any that an option changes.
        limit: The spawners that the risk is of falling below. By default, the top of the record's lowest fifth,
            or of its reference period's.
        productivity: Whether it "returns" to its long-term level, or "persists" as in the last five year classes.
        recruit_age: The age at which recruits are counted. By default the data set's.
        harvest_rate: The share of the adults that the fishery now takes each year.
        adult_survival: The share that would live another year without fishing.
        schedule: The "survival" (with today's fishing), "weight" and "maturity" of each age, from the recruits' own.
        survey_cv: The surveys' coefficient of variation, or the spawners' and the recruits'. By default it comes
            from the data set's standard errors, and is estimated where there are none.
        unit: One spatial unit; by default the first.
        first_year, last_year: The earliest and the latest year to use.
        leave_out: Years to take as unknown.
        zeros: A positive constant for year classes with no recruits. With "exclude" it is half the smallest catch.
        seed: For the draws.

    Raises:
        YearclassError: The data or an option cannot be used. The message says why.
    """
    chosen = parse_options(options)
    if predictors is None:
        predictors = with_changed(dataset, dataset.info.roles.predictors, chosen)
    settings = ProjectionSettings(
        dataset.find_predictors(predictors),
        Selection(unit, first_year, last_year, tuple(sorted(set(leave_out))), zeros),
        recruit_age,
        Life(harvest_rate, adult_survival, None if schedule is None else _schedule(schedule)),
        given_cvs(survey_cv),
        horizon,
        seed=seed,
    )
    return project(draw_paths(dataset, settings), chosen, limit, productivity)


def project(draws: Draws, options: Iterable[Option], limit: float | None, productivity: Productivity) -> Projection:
    """`project_stock`, after the fit."""
    refuse_unknown("assumption about productivity", productivity, get_args(Productivity))
    if limit is None:
        limit = usual_limit(draws.timeline)
    elif not 0 < limit < math.inf:
        raise YearclassError(f"The limit cannot be {limit:g}. Give a number of spawners above zero.")
    plans = [make_plan(option, draws.timeline, draws.life) for option in (Option(AS_NOW), *options)]
    futures = (
        sum_up(plan, carry_forward(draws, plan, persists=productivity == "persists"), draws.survey, limit)
        for plan in plans
    )
    return Projection(limit, productivity, draws, tuple(futures))


def project_both_ways(
    draws: Draws, options: Sequence[Option], limit: float | None, productivity: Productivity
) -> tuple[Projection, Projection]:
    """Under this assumption about productivity, and under the other."""
    other: Productivity = "persists" if productivity == "returns" else "returns"
    return project(draws, options, limit, productivity), project(draws, options, limit, other)


def with_changed(dataset: Dataset, predictors: Iterable[str], options: Iterable[Option]) -> tuple[str, ...]:
    """These predictors, and any others that an option changes."""
    subjects = (subject_of(change, dataset) for option in options for change in option.changes)
    return tuple(dict.fromkeys([*predictors, *(code for code in subjects if code not in (STOCKING, HARVEST))]))


def usual_limit(timeline: Timeline) -> float:
    return spawner_levels(timeline.sample.record, timeline.spawners)[0]


def _schedule(columns: Mapping[str, Sequence[float]]) -> Schedule:
    names = ("survival", "weight", "maturity")
    if set(columns) != set(names):
        raise YearclassError("A schedule needs survival, weight and maturity, and nothing else. Give each by its name.")
    survival, weight, maturity = (tuple(map(float, columns[name])) for name in names)
    return Schedule(survival, weight, maturity)

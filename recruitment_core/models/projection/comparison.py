"""Compare options by their risk of a low stock."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, get_args

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.datasets.fishery import Fishery
from recruitment_core.models.projection.draws import Draws, draw_paths
from recruitment_core.models.projection.limits import Limit, choose_limit
from recruitment_core.models.projection.options import AS_NOW, SUBJECTS, Option, parse_options
from recruitment_core.models.projection.paths import carry_forward
from recruitment_core.models.projection.plans import make_plan, subject_of
from recruitment_core.models.projection.result import Projection, sum_up
from recruitment_core.models.projection.timeline import ProjectionSettings
from recruitment_core.models.shared.guards import refuse_unknown
from recruitment_core.models.shared.record import Selection, Zeros
from recruitment_core.models.target.survey_error import given_cvs

Productivity = Literal["returns", "persists"]


def project_stock(
    dataset: Dataset,
    options: Iterable[str] = (),
    horizon: int | None = None,
    *,
    predictors: Iterable[str] | None = None,
    limit: float | None = None,
    productivity: Productivity = "returns",
    recruit_age: int | None = None,
    harvest: float | None = None,
    harvest_rate: float | None = None,
    adult_survival: float | None = None,
    schedule: Mapping[str, Sequence[float]] | None = None,
    stocked_weight: float | None = None,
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
        options: Up to four, each a name and its changes, as in "Cut: PRED=-25% over 5; stocking=2". A harvest rate is
            "harvest=20%", or "harvest=20% below 30" for one that falls in proportion under 30 spawners. "quota=400000"
            is a yearly harvest, and "stocking=-100%" ends the stocking of a stock that has any.
        horizon: How many years. By default ten, or more where an option needs longer to reach the spawners.
        predictors: Column codes. By default, the data set's own and any that an option changes.
        limit: The spawners that the risk is of falling below. By default, the stock's objective on spawners, else its
            estimated limit if the data show one, else the top of the lowest fifth of its record.
        productivity: Whether it "returns" to its long-term level, or "persists" as in the last five year classes. The
            predictors do the same.
        recruit_age: The age at which recruits are counted. By default the data set's.
        harvest: Today's yearly harvest. This and the next four are by default the stock's own. Where spawners are only
            an index a quota needs it, and is then in its unit.
        harvest_rate: The share of the adults that the fishery now takes each year.
        adult_survival: The share that would live another year without fishing.
        schedule: The "survival" (with today's fishing), "weight" and "maturity" of each age, from the recruits' own.
        stocked_weight: The young that a stocked spawner leaves, as a multiple of a wild one's.
        survey_cv: The surveys' coefficient of variation, or the spawners' and the recruits'. By default it comes from
            the data set's standard errors, and is estimated where there are none.
        unit: One spatial unit; by default the first.
        first_year, last_year: The earliest and the latest year to use. By default there is no bound.
        leave_out: Years to take as unknown.
        zeros: A positive constant for year classes with no recruits. With "exclude" it is half the smallest catch.
        seed: For the draws.

    Returns:
        A `Projection`, with each option's `risks`, its spawners by year in `table`, and `limit`, `limit_source`,
        `chance_of_reaching(spawners)` and `notes`. The first option is "as now".

    Raises:
        YearclassError: The data or an option cannot be used. The message says why.

    Example:
        >>> from recruitment_core import load_dataset, project_stock
        >>> alewife = load_dataset("michigan-alewife")
        >>> projection = project_stock(alewife, ["Fewer salmon: PRED=-50%"], predictors=["PRED"], limit=20)
        >>> projection.years[0], projection.years[-1]
        (1999, 2008)
        >>> projection.risks["final_risk"].sort_values().index.tolist()  # the safer first
        ['Fewer salmon', 'as now']
    """
    chosen = parse_options(options)
    if predictors is None:
        predictors = with_changed(dataset, dataset.info.roles.predictors, chosen)
    given = Fishery(
        harvest=harvest, harvest_rate=harvest_rate, adult_survival=adult_survival, stocked_weight=stocked_weight
    )
    settings = ProjectionSettings(
        dataset.find_predictors(predictors),
        Selection(unit, first_year, last_year, tuple(sorted(set(leave_out))), zeros),
        recruit_age,
        given if schedule is None else given.but(**_schedule(schedule)),
        given_cvs(survey_cv),
        horizon,
        seed=seed,
    )
    draws = draw_paths(dataset, settings)
    return project(draws, chosen, choose_limit(draws.timeline, limit), productivity)


def project(draws: Draws, options: Iterable[Option], limit: Limit, productivity: Productivity) -> Projection:
    """`project_stock`, after the fit."""
    refuse_unknown("assumption about productivity", productivity, get_args(Productivity))
    persists = productivity == "persists"
    plans = [make_plan(option, draws.timeline, persists=persists) for option in (Option(AS_NOW), *options)]
    futures = (
        sum_up(plan, carry_forward(draws, plan, persists=persists), draws.survey, limit.spawners) for plan in plans
    )
    return Projection(limit.spawners, productivity, draws, tuple(futures), limit)


def project_both_ways(
    draws: Draws, options: Sequence[Option], limit: Limit, productivity: Productivity
) -> tuple[Projection, Projection]:
    """Under this assumption about productivity, and under the other."""
    other: Productivity = "persists" if productivity == "returns" else "returns"
    return project(draws, options, limit, productivity), project(draws, options, limit, other)


def with_changed(dataset: Dataset, predictors: Iterable[str], options: Iterable[Option]) -> tuple[str, ...]:
    """These predictors, and any others that an option changes."""
    subjects = (subject_of(change, dataset) for option in options for change in option.changes)
    return tuple(dict.fromkeys([*predictors, *(code for code in subjects if code not in SUBJECTS)]))


def _schedule(columns: Mapping[str, Sequence[float]]) -> dict[str, tuple[float, ...]]:
    names = ("survival", "weight", "maturity")
    if set(columns) != set(names):
        raise YearclassError("A schedule needs survival, weight and maturity, and nothing else. Give each by its name.")
    if len(columns["maturity"]) == 0:
        raise YearclassError("The schedule is empty. Give a value for every age, or no schedule.")
    return {name: tuple(map(float, columns[name])) for name in names}

"""What each option would bring."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, number, short
from recruitment_core.common.intervals import MEDIAN_AND_LIMITS, Band, Floats
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import stock_name
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.limits import Limit
from recruitment_core.models.projection.paths import Trajectories
from recruitment_core.models.projection.plans import Plan

PRODUCTIVITIES = {"returns": "returns to its long-term level", "persists": "stays as in recent years"}


@dataclass(frozen=True, eq=False)
class Future:
    """One option's paths, summed up. The bands are of what surveys would find, and the rest is of the stock itself.

    Attributes:
        middle: The band that holds half the paths.
        risk: The chance of spawners below the limit in at least one year.
        final_risk: That in the last year.
        harvest: The median over the paths of the mean yearly harvest, in the harvest's unit. Under a quota it is their
            mean, since the median would hide any shortfall that is less likely than not.
        shortfall: Under a quota, the chance that it cannot all be taken in at least one year.
        wild_share: Its median in the last year, where spawners are told apart.
        final: Each path's spawners in the last year.
    """

    plan: Plan
    band: Band
    middle: Band
    risk: float
    final_risk: float
    harvest: float | None
    shortfall: float | None
    wild_share: float | None
    final: Floats


def sum_up(plan: Plan, paths: Trajectories, survey: Floats, limit: float) -> Future:
    ordered = paths.spawners * survey
    ordered.sort(axis=1)
    ranks = np.rint(np.multiply([*MEDIAN_AND_LIMITS, 0.25, 0.75], ordered.shape[1] - 1)).astype(int)
    median, low, high, lower, upper = ordered[:, ranks].T
    harvests = None if paths.harvest is None else paths.harvest.mean(axis=0)
    return Future(
        plan=plan,
        band=Band(median, low, high),
        middle=Band(median, lower, upper),
        risk=float(np.mean(paths.spawners.min(axis=0) < limit)),
        final_risk=float(np.mean(paths.spawners[-1] < limit)),
        harvest=None if harvests is None else float(np.median(harvests) if plan.quota is None else harvests.mean()),
        shortfall=None if paths.short is None else float(paths.short.any(axis=0).mean()),
        wild_share=None if paths.wild is None else float(np.median(paths.wild[-1] / paths.spawners[-1].clip(1e-300))),
        final=paths.spawners[-1],
    )


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Summarised):
    """Spawners under each option, from the year after the last one surveyed. The first option is "as now".

    Spawners are dated by the year class that they make, as in the data set.

    Attributes:
        limit: The spawners that the risks are of falling below.
        productivity: "returns" to its long-term level, or "persists" as in recent years. The predictors do the same.
    """

    limit: float
    productivity: str
    _draws: Draws
    _futures: tuple[Future, ...]
    _limit: Limit

    def summary(self) -> pd.DataFrame:
        """`risks`, without the harvest where that is not known."""
        return self.risks.dropna(axis="columns", how="all")

    def _heading(self) -> list[str]:
        timeline = self._draws.timeline
        stock = stock_name(timeline.dataset, [timeline.record.unit or ""])
        limit = short(timeline.dataset.spawners.amount(number(self.limit)))
        how = PRODUCTIVITIES[self.productivity]
        return [
            f"Projection of {stock} for {wording.extent(self.years)}, if productivity {how}",
            f"risk is of spawners under {limit} (the limit: {self.limit_source}) in any year, final_risk in the last.",
        ]

    @property
    def limit_source(self) -> str:
        """Where the limit came from: "given", "objective", "estimated" or "lowest fifth"."""
        return self._limit.source

    @property
    def years(self) -> list[int]:
        timeline = self._draws.timeline
        return list(timeline.years[timeline.start :].tolist())

    @property
    def table(self) -> pd.DataFrame:
        """`option`, `year`, and the `median` with the `low` and `high` that would hold 95% of surveys."""
        rows = [
            (future.plan.name, *values)
            for future in self._futures
            for values in zip(self.years, future.band.centre, future.band.low, future.band.high, strict=True)
        ]
        return pd.DataFrame(rows, columns=["option", "year", "median", "low", "high"])

    @property
    def risks(self) -> pd.DataFrame:
        """By option: the `risk` of spawners below the limit in any year, the `final_risk` of that in the last, the
        `final_median`, and the usual yearly `harvest`, which is NaN unless the present rate is known.

        With a quota there is the chance of a `shortfall` in any year. With stocked spawners there is the median
        `wild_share` in the last year."""
        rows = [
            (one.plan.name, one.risk, one.final_risk, one.band.centre[-1], one.harvest, one.shortfall, one.wild_share)
            for one in self._futures
        ]
        always, optional = ["risk", "final_risk", "final_median", "harvest"], ["shortfall", "wild_share"]
        table = pd.DataFrame(rows, columns=["option", *always, *optional]).set_index("option").astype(float)
        return table.drop(columns=[name for name in optional if table[name].isna().all()])

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was left out of the record, or stood in for."""
        return self._draws.timeline.notes

    def chance_of_reaching(self, spawners: float) -> dict[str, float]:
        """For each option, the chance of at least these spawners in the last year."""
        return {future.plan.name: float(np.mean(future.final >= spawners)) for future in self._futures}

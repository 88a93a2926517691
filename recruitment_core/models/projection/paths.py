"""Carry every path forward under one option."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.maturing import a_year_on
from recruitment_core.models.projection.plans import Plan
from recruitment_core.models.projection.recruiting import curve

MOST_TAKEN = 0.9
"""The share of the adults that a fishery can take in a year in pursuit of its quota."""

_FEWEST = 1e-300


@dataclass(frozen=True, eq=False)
class Trajectories:
    """By year and path.

    Attributes:
        harvest: In the harvest's unit, where the present rate is known.
        short: Under a quota, where it could not all be taken.
        wild: The wild part of the spawners, where they are told apart.
    """

    spawners: Floats
    harvest: Floats | None
    short: Mask | None
    wild: Floats | None


class _Fish:
    """The wild or the stocked fish of each age.

    Fishing removes fish one for one, however loosely spawners follow their year classes. So two more pools age by the
    known survival, one fished as now and one under the option, and the spawners are multiplied by their ratio.
    """

    def __init__(self, draws: Draws, pool: Floats, *, fished: bool) -> None:
        self._maturing, self._pool = draws.maturing, pool
        self._pair = [pool, pool] if fished else []
        self._carry_over = np.array(draws.life.carry_over or 0)

    def age(self, joining: Floats) -> tuple[Floats, Floats | float]:
        """A year on: their index as if they had been fished as now, and the ratio that earlier fishing has left."""
        ages = self._maturing.ages
        self._pool = a_year_on(self._pool, joining, ages, self._maturing.carry_over)
        self._pair = [a_year_on(pool, joining, ages, self._carry_over) for pool in self._pair]
        index, *pair = (np.maximum(ages.yields @ pool, _FEWEST) for pool in (self._pool, *self._pair))
        return index, pair[1] / pair[0] if pair else 1

    def spare(self, multiple: Floats) -> None:
        """Leave this `multiple` of the adults that today's fishery would."""
        self._pair[1] *= 1 + self._maturing.ages.maturity[:, None] * (multiple - 1)


def carry_forward(draws: Draws, plan: Plan, *, persists: bool) -> Trajectories:
    timeline, maturing, recruiting, life = draws.timeline, draws.maturing, draws.recruiting, draws.life
    (horizon, paths), start, present = draws.survey.shape, timeline.start, life.harvest_rate or 0
    waiting, scale = int(maturing.lag.max()), draws.harvest_scale

    # The rows begin with the oldest year class that has yet to join the stock on any path. Flattened from a year's row
    # on, they have the year class that joins each path in that year at the same place, `joining`.
    rows = np.arange(start - waiting, start + horizon).clip(min=0)
    joining = (waiting - maturing.lag) * paths + np.arange(paths)
    logs = recruiting.log_productivity[rows] + (recruiting.persistence[rows] if persists else 0)
    logs[waiting:] += plan.shifts @ recruiting.effects
    recruits, counted = np.exp(logs), timeline.recruits[rows]
    parents = timeline.breeding(np.exp(maturing.past[rows[:waiting]]), rows[:waiting])
    recruits[:waiting] *= curve(parents, recruiting.crowding, recruiting.levelling)
    recruits[~np.isnan(counted)] = counted[~np.isnan(counted), None]
    released = _released(draws, plan, rows)
    mixed = released if draws.stocked is None else np.zeros((len(rows), 1))
    recruits[:waiting] += mixed[:waiting]

    fish = [_Fish(draws, part.pool, fished=plan.is_fished) for part in (maturing, draws.stocked) if part]
    spawners = np.empty((len(fish), horizon, paths))
    rates = np.full((horizon, paths if plan.is_fished else 1), float(present))
    short, seen = np.zeros((horizon, paths), dtype=bool), timeline.spawners[start - 1]
    for year in range(horizon):
        now = spawners[:, year]
        index, left = fish[0].age(recruits[year:].take(joining))
        now[0] = np.exp(maturing.log_scale[start + year] + maturing.power * np.log(index)) * left
        if draws.stocked:
            index, left = fish[1].age(released[year:].take(joining))
            now[1] = index * draws.stocked.survival[year] * left
        if plan.is_fished:
            rates[year], short[year] = _fishing(plan, year, seen, scale * now.sum(axis=0) / (1 - present), present)
            spared = (1 - rates[year]) / (1 - present)
            now *= spared
            for part in fish:
                part.spare(spared)
            seen = now.sum(axis=0) * draws.survey[year]
        if np.isnan(counted[waiting + year]):
            parents = now[0] + life.stocked_weight * now[1] if draws.stocked else now[0]
            recruits[waiting + year] *= curve(parents, recruiting.crowding, recruiting.levelling)
        recruits[waiting + year] += mixed[waiting + year]
    total = spawners.sum(axis=0) if draws.stocked else spawners[0]
    return Trajectories(
        spawners=total,
        harvest=None if life.harvest_rate is None else total * (rates / (1 - rates) * scale),
        short=None if plan.quota is None else short,
        wild=spawners[0] if draws.stocked else None,
    )


def _released(draws: Draws, plan: Plan, rows: np.ndarray) -> Floats:
    """The stocked fish of each row's year class: as recruits, or on each path as `Stocked` measures them."""
    before = len(rows) - len(plan.stocked)
    usual = draws.timeline.stocking[rows] * np.append(np.ones(before), plan.continued)
    added = np.append(np.zeros(before), plan.stocked)
    if draws.stocked is None:
        return np.asarray((usual + added).clip(min=0)[:, None] * draws.timeline.recruits_per_stocked)
    return (np.outer(usual, draws.stocked.usual) + np.outer(added, draws.stocked.added)).clip(min=0)


def _fishing(plan: Plan, year: int, seen: Floats, adults: Floats, present: float) -> tuple[Floats, Mask | bool]:
    """The year's rate, and where it falls short of a quota. `adults` are those before fishing, in the quota's unit."""
    allowed = np.ones(1) if plan.trigger is None else np.minimum(seen / plan.trigger, 1)
    if plan.harvest is not None:
        return plan.harvest[year] * allowed, False
    assert plan.quota is not None
    wanted, most = plan.quota[year] * allowed, max(MOST_TAKEN, present)
    return np.minimum(wanted, most * adults) / np.maximum(adults, _FEWEST), wanted > most * adults

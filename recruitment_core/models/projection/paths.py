"""Carry every path forward under one option."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.maturing import a_year_on
from recruitment_core.models.projection.plans import Plan
from recruitment_core.models.projection.recruiting import curve

_FEWEST = 1e-300


@dataclass(frozen=True, eq=False)
class Trajectories:
    """`spawners` are by year and path. `harvest` is each path's yearly mean, where the present rate is known."""

    spawners: Floats
    harvest: Floats | None


def carry_forward(draws: Draws, plan: Plan, *, persists: bool) -> Trajectories:
    timeline, maturing, recruiting = draws.timeline, draws.maturing, draws.recruiting
    ages, start, present = maturing.ages, timeline.start, draws.life.harvest_rate
    horizon, paths = draws.survey.shape
    waiting = int(maturing.lag.max())

    # Rows of `recruits` begin with the oldest year class that has yet to join the stock on any path.
    rows = np.arange(start - waiting, start + horizon).clip(min=0)
    logs = recruiting.log_productivity[rows] + (recruiting.persistence[rows] if persists else 0)
    logs[waiting:] += plan.shifts @ recruiting.effects
    recruits, counted = np.exp(logs), timeline.recruits[rows]
    recruits[:waiting] *= curve(np.exp(maturing.past[rows[:waiting]]), recruiting.crowding, recruiting.levelling)
    recruits[~np.isnan(counted)] = counted[~np.isnan(counted), None]
    joining = (waiting - maturing.lag) * paths + np.arange(paths)

    spawners = np.empty((horizon, paths))
    rates = np.full((horizon, 1 if plan.trigger is None else paths), present or 0.0)
    pool = fished = maturing.pool
    seen = timeline.spawners[start - 1]
    for year in range(horizon):
        joined = recruits[year:].take(joining)
        pool = a_year_on(pool, joined, ages, maturing.carry_over)
        index = np.maximum(ages.yields @ pool, _FEWEST)
        spawners[year] = np.exp(maturing.log_scale[start + year] + maturing.power * np.log(index))
        if plan.harvest is not None and present is not None:
            # Fishing removes fish one for one, however loosely spawners follow their year classes.
            rates[year] = plan.harvest[year] * (1 if plan.trigger is None else np.minimum(seen / plan.trigger, 1))
            spared = (1 - rates[year]) / (1 - present)
            fished = a_year_on(fished, joined, ages, maturing.carry_over)
            spawners[year] *= spared * (ages.yields @ fished) / index
            fished *= 1 + ages.maturity[:, None] * (spared - 1)
            seen = spawners[year] * draws.survey[year]
        if np.isnan(counted[waiting + year]):
            recruits[waiting + year] *= curve(spawners[year], recruiting.crowding, recruiting.levelling)
            recruits[waiting + year] += plan.stocked[year]
    return Trajectories(spawners, None if present is None else (spawners * (rates / (1 - rates))).mean(axis=0))

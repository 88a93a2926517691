"""How stocked fish become spawners, where the spawners are told apart. They mature and die as the wild ones do."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.models.projection.maturing import WANDER, Maturing, pools_of
from recruitment_core.models.projection.timeline import Timeline
from recruitment_core.models.shared.sample import RECENT_YEARS

_LEAST = 0.1
"""Of the usual stocking. On a path whose lag misses a lone stocking, the spawners are not put down to less."""

_WIDEST = WANDER**2 / 10
"""The most yearly variance in the stocked fish's log survival: a tenth of the wild fish's prior for a decade."""


@dataclass(frozen=True, eq=False)
class Stocked:
    """The last axis is the paths. Fish are measured by the spawners that they would make if stocked every year.

    Attributes:
        pool: The stocked fish of each age in the last year before the start.
        usual: The fish that go with one unit of `Timeline.stocking`.
        added: The fish that go with one unit of an option's amount.
        survival: In each year from the start, a factor for the wild fish's runs of good and bad years, and for
            a drift of their own.
    """

    pool: Floats
    usual: Floats
    added: Floats
    survival: Floats


def fit_stocked(timeline: Timeline, maturing: Maturing, random: Generator) -> Stocked | None:
    """The latest stocked spawners are set against the stocking that made them, with a Bayesian bootstrap's weights."""
    if timeline.stocked is None:
        return None
    start, history, yields = timeline.start, timeline.stocking[: timeline.start], maturing.ages.yields
    lag, paths = int(np.median(maturing.lag)), len(maturing.lag)
    pools = pools_of(history, np.full(paths, history[0]), maturing.ages, maturing.lag, maturing.carry_over)
    joined = timeline.surveyed[history[(timeline.surveyed - lag).clip(min=0)] > 0]
    as_wild = np.exp(maturing.past[-RECENT_YEARS:]).sum(axis=0) / maturing.recent_recruits
    if len(joined):
        weights = random.standard_exponential((len(joined[-RECENT_YEARS:]), paths))
        made = (yields @ pools[joined]).clip(min=_LEAST * maturing.ages.lifetime.sum() * history[history > 0].mean())
        usual = timeline.stocked[joined[-RECENT_YEARS:]] @ weights / (weights * made[-RECENT_YEARS:]).sum(axis=0)
        drift = _drift(timeline.stocked[joined] / made.mean(axis=1), float(np.median(maturing.survey_sd)))
    elif (each := timeline.life.recruits_per_stocked) or not timeline.stocking.any():
        usual, drift = as_wild * (each or 0), _WIDEST
    else:
        raise YearclassError(
            "None of the stocking on record has had time to reach the spawners, so nothing shows how many of those "
            "fish live. Give the recruits from each unit stocked."
        )
    since = RECENT_YEARS // 2  # the middle of the years that set the scale
    own = np.sqrt(drift) * random.standard_normal((since + timeline.horizon, paths)).cumsum(axis=0)[since:]
    # A few wild fish are counted too roughly to say how a large stocked population fares.
    latest = timeline.surveyed[-RECENT_YEARS:]
    shared = min(timeline.wild[latest].sum() / timeline.spawners[latest].sum(), 1)
    survival = np.exp(shared * (maturing.log_scale[start:] - maturing.log_scale[start - 1]) + own)
    return Stocked(pools[-1] * usual, usual, usual if timeline.life.stocking else as_wild, survival)


def _drift(returns: Floats, survey_sd: float) -> float:
    """The yearly variance of a random walk in the log `returns` on stocking, from their changes over five years."""
    logs = np.log(returns[returns > 0])
    if len(logs) < 2 * RECENT_YEARS:
        return _WIDEST
    changes = logs[RECENT_YEARS:] - logs[:-RECENT_YEARS]
    return float(np.clip((np.mean(changes**2) - 2 * survey_sd**2) / RECENT_YEARS, 0, _WIDEST))

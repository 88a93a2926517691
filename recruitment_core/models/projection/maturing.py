"""How year classes become spawners.

    H[t] = a H[t-1] + (1 - a) R[t - m]        log S[t] = mu + g log H[t] + runs

With a schedule, H[t] is the sum over ages of survivors, weight and maturity, and g is 1. S is the wild spawners
where they are told apart, and otherwise R includes any stocked recruits. Today's harvest rate and adult survival play
no part, so giving them cannot move "as now".
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.random import Generator

from recruitment_core.common.intervals import Floats, Whole
from recruitment_core.models.projection.life import ONE_POOL, Ages, Life, scheduled_ages
from recruitment_core.models.projection.regression import SCATTERS, Errors, draw_regressions
from recruitment_core.models.projection.timeline import Timeline
from recruitment_core.models.shared.sample import RECENT_YEARS

# Both with their prior weights.
_CARRY_OVERS = {0: 2, 0.2: 2, 0.35: 2} | {step / 20: 1 for step in range(9, 19)}
_POWERS = {0: 0.15, 0.5: 0.15, 0.75: 0.2, 1: 0.5}
_LATER, _LATEST_UNKNOWN = 4, 8  # the longest lag past the recruit age, and where that is unknown

# What `Errors` takes.
_LASTING = ((0.99, 0.0), (0.97, 0.5), (0.97, 0.8))
_ROOTS = ((0.55, 0.0), (0.75, 0.0), (0.9, 0.0), (0.75, 0.5), (0.9, 0.5), (0.9, 0.75), *_LASTING)
_FLEETING = ((0.0, 0.0), (0.3, 0.0))
WANDER, _SURPRISE = 0.7, 0.2

_FIRST_FEW, _FEWEST_FITTED = 3, 10
_ANCHORINGS, _FOLLOWING = 4, 5
_SHOWN, _FEWEST_JOINED = 2 / 3, 4


@dataclass(frozen=True, eq=False)
class Maturing:
    """The last axis is the paths.

    Attributes:
        lag: The years from hatching until a year class joins the first of the `ages`.
        carry_over: The share of the last age that stays in it for another year.
        power: g.
        log_scale: mu + runs, in each year.
        pool: The fish of each age in the last year before the start.
        past: Log spawners before the start, without the survey's error.
        survey_sd: Of the log of that error.
        recent_recruits: The sum of H over the last five years before the start.
        from_recruits: The mean over the paths of mu + g log H in each year that was fitted, and NaN in the rest.
    """

    ages: Ages
    lag: Whole
    carry_over: Floats
    power: Floats
    log_scale: Floats
    pool: Floats
    past: Floats
    survey_sd: Floats
    recent_recruits: Floats
    from_recruits: Floats

    @property
    def years_to_show(self) -> int:
        """Until two thirds of a lasting change in recruits has reached the spawners, and four year classes have."""
        lifetime = self.ages.lifetime.cumsum()
        by_age = int(np.searchsorted(lifetime, _SHOWN * lifetime[-1])) + 1
        pooled = np.log(1 - _SHOWN) / np.log(self.carry_over.clip(min=1e-9))
        return int(np.ceil(np.median(self.lag + np.maximum(pooled, max(by_age, _FEWEST_JOINED)))))


def fit_maturing(timeline: Timeline, paths: int, random: Generator) -> Maturing:
    life = timeline.life
    ages = scheduled_ages(life.schedule, timeline.record.recruit_age) if life.schedule else ONE_POOL
    lags, carry_overs, powers = np.array(_rivals(timeline, life)).T
    prior = np.array([_CARRY_OVERS[a] * _POWERS[g] for a, g in zip(carry_overs, powers, strict=True)])
    lags = lags.astype(np.int64)
    pools = _anchored_pools(timeline, ages, lags, carry_overs)
    explained = powers * np.log(ages.yields @ pools)

    # The earliest spawners hatched before the record began.
    surveyed = timeline.surveyed
    early = min(int((surveyed < lags.min() + _FIRST_FEW - 1).sum()), len(surveyed) - _FEWEST_FITTED)
    places, logs = surveyed[early:], np.log(timeline.wild)
    drawn = draw_regressions(
        logs[places, None] - explained[places],
        prior,
        np.ones((len(places), 1)),
        _errors(timeline, life, places),
        places=places,
        years=len(timeline.years),
        paths=paths,
        random=random,
    )
    own, log_scale = drawn.response, drawn.coefficients + drawn.runs
    past = explained[:, own] + log_scale[: timeline.start]
    past[surveyed[:early]] = logs[surveyed[:early], None]
    from_recruits = np.full(timeline.start, np.nan)
    from_recruits[places] = explained[places] @ np.bincount(own, minlength=len(prior)) / paths
    from_recruits += np.nanmean(logs[: timeline.start] - from_recruits)
    return Maturing(
        ages,
        lags[own],
        carry_overs[own],
        powers[own],
        log_scale,
        pools[-1][:, own],
        past,
        drawn.scatter_sd,
        (ages.yields @ pools[-RECENT_YEARS:]).sum(axis=0)[own],
        from_recruits,
    )


def a_year_on(pool: Floats, joining: Floats, ages: Ages, carry_over: Floats) -> Floats:
    """The first axis of `pool` is the ages."""
    older = np.empty_like(pool)
    older[0] = (1 - carry_over) * joining
    older[1:] = (pool[:-1].T * ages.survival).T
    older[-1] += carry_over * pool[-1]
    return older


def _rivals(timeline: Timeline, life: Life) -> list[tuple[float, ...]]:
    """Each is a lag, a carry-over and a power."""
    soonest = max(timeline.record.recruit_age or 1, 1)
    if life.schedule:
        return [(soonest, 0, 1)]
    latest = _LATEST_UNKNOWN if timeline.record.recruit_age is None else soonest + _LATER
    return list(product(range(soonest, latest + 1), _CARRY_OVERS, _POWERS))


def _errors(timeline: Timeline, life: Life, places: Whole) -> Errors:
    """Unless the survey's error is known, whatever lasts only a year is put down to it.

    With a schedule, departures last, which scales the year classes to the recent spawners.
    """
    roots = _LASTING if life.schedule else _ROOTS
    if (known := timeline.errors[0]) is None:
        return Errors(roots, SCATTERS, np.ones(len(places)), WANDER, _SURPRISE)
    usual = np.median(known)
    return Errors(
        roots if life.schedule else roots + _FLEETING, np.sqrt([usual]), known[places] / usual, WANDER, _SURPRISE
    )


def _without_gaps(timeline: Timeline) -> Floats:
    """The recruits before the start. A gap is bridged, and the nearest few stand in before and after the counts."""
    logs = np.log(timeline.recruits[timeline.counted])
    before, after = logs[:_FIRST_FEW].mean(), logs[-RECENT_YEARS:].mean()
    wild = np.exp(np.interp(np.arange(timeline.start), timeline.counted, logs, before, after))
    return np.asarray(
        wild + timeline.stocking[: timeline.start] * timeline.recruits_per_stocked * (timeline.stocked is None)
    )


def _anchored_pools(timeline: Timeline, ages: Ages, lags: Whole, carry_overs: Floats) -> Floats:
    """Year classes from before the record get the one size that puts the last spawners made of them alone in line
    with the next few years' spawners."""
    recruits, surveyed, rivals = _without_gaps(timeline), timeline.surveyed, np.arange(len(lags))
    anchors = (np.searchsorted(surveyed, lags) - 1).clip(min=0)
    following = (anchors + np.arange(1, _FOLLOWING + 1)[:, None]).clip(max=len(surveyed) - 1)
    first = np.full(len(lags), recruits[:_FIRST_FEW].mean())
    for _ in range(_ANCHORINGS):
        index = ages.yields @ pools_of(recruits, first, ages, lags, carry_overs)
        misses = np.log(timeline.wild[surveyed, None] / index[surveyed])
        first *= np.exp(misses[anchors, rivals] - misses[following, rivals].mean(axis=0)) ** (surveyed[anchors] < lags)
    return pools_of(recruits, first, ages, lags, carry_overs)


def pools_of(recruits: Floats, first: Floats, ages: Ages, lags: Whole, carry_overs: Floats) -> Floats:
    """By year, age and rival. `first` is each rival's size of year class before the record."""
    pool, pools = np.outer(np.cumprod([1, *ages.survival]), first), []
    for year in range(len(recruits)):
        joining = np.where(year >= lags, recruits[(year - lags).clip(min=0)], first)
        pools.append(pool := a_year_on(pool, joining, ages, carry_overs))
    return np.array(pools)

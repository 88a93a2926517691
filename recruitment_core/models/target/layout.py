"""The two surveys laid out for the sampler: a cell for every year in every spatial unit, with units varying fastest."""

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from recruitment_core.common.intervals import Floats, Mask, Whole
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.target.survey_error import SurveyError

# The mean and the SD of each coefficient's normal prior.
VAGUE, CROWDING_PRIOR, _HISTORY_PRIOR = (0.0, 10.0), (1.0, 1.5), (0.0, 1.0)
_DECAY = 0.5


class SurveyLogs(NamedTuple):
    """One survey's logs, and the regression that explains the true ones.

    `precision` is 1 over the variance of the survey's error, and 0 where nothing was counted. There the rows of
    `design` are 0 too. Each coefficient has a normal prior.
    """

    logs: Floats
    precision: Floats
    design: Floats
    prior_mean: Floats
    prior_sd: Floats


class Layout(NamedTuple):
    """Spawners are divided by their mean. The recruits' design starts with 1 and minus the spawners.

    `level` is each cell's usual log spawners, and `censored` marks recruits that were at most their `logs`.
    Rows that are not `in_time` are independent.
    """

    spawners: SurveyLogs
    recruits: SurveyLogs
    level: Floats
    censored: Mask
    units: int
    in_time: bool


def lay_out(sample: Sample, spawner_error: SurveyError, recruit_error: SurveyError) -> Layout:
    """Both surveys' logs are centred, so that no prior depends on the units that they are counted in."""
    in_time = len(sample.years) > 0
    unit = pd.factorize(sample.units)[0] if in_time else np.zeros(sample.n, dtype=np.int64)
    year = sample.years - sample.years.min() if in_time else np.arange(sample.n)
    units, years = int(unit.max()) + 1, int(year.max()) + 1

    def cells(values: NDArray[Any]) -> NDArray[Any]:
        laid = np.zeros((years * units, *values.shape[1:]), dtype=values.dtype)
        laid[year * units + unit] = values
        return laid

    def unit_means(values: Floats) -> Floats:
        return np.asarray((np.bincount(unit, values) / np.bincount(unit))[unit])

    def survey(
        logs: Floats, error: SurveyError, columns: list[Floats], priors: list[tuple[float, float]]
    ) -> SurveyLogs:
        means, sds = map(np.array, zip(VAGUE, *priors, strict=True))
        return SurveyLogs(
            cells(logs), cells(1 / error.variances), cells(np.column_stack([np.ones(sample.n), *columns])), means, sds
        )

    s, counted = np.log(sample.spawners / sample.spawners.mean()), at_least_the_smallest(sample)
    history = np.zeros(sample.n)
    if in_time:
        lag = max(sample.dataset.info.recruit_age or 1, 1)
        for rows in (unit == index for index in range(units)):
            history[rows] = _recruitment_history(year[rows], counted[rows], lag)
    conditions = list(sample.standardised.T)
    return Layout(
        spawners=survey(s - unit_means(s), spawner_error, [history - unit_means(history)], [_HISTORY_PRIOR]),
        recruits=survey(
            np.log(counted / recruits_unit(sample)),
            recruit_error,
            [-np.exp(s), *conditions],
            [CROWDING_PRIOR, *[VAGUE] * len(conditions)],
        ),
        level=cells(unit_means(s)),
        censored=cells(sample.recruits == 0),
        units=units,
        in_time=in_time,
    )


def at_least_the_smallest(sample: Sample) -> Floats:
    """The recruits, with the least positive count in place of each zero."""
    return np.maximum(sample.recruits, float(sample.recruits[sample.recruits > 0].min()))


def recruits_unit(sample: Sample) -> float:
    """What the recruits are divided by: the mean spawners, at the usual recruits per spawner."""
    return float(sample.spawners.mean() * np.exp(np.log(at_least_the_smallest(sample) / sample.spawners).mean()))


def _recruitment_history(years: Whole, recruits: Floats, lag: int) -> Floats:
    """H: the log of a running mean of the year classes old enough to spawn. It starts from the first few."""
    running = list(
        accumulate(recruits, lambda mean, new: _DECAY * mean + (1 - _DECAY) * new, initial=recruits[:3].mean())
    )
    return np.asarray(np.log(running)[np.searchsorted(years, years - lag, side="right")])

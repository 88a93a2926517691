"""A stock's spawner target, and whether the data support one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS, Dataset
from recruitment_core.models.shared import guards
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.shared.runs import fit_with_runs
from recruitment_core.models.shared.sample import Sample, select_sample
from recruitment_core.models.target.chains import run_chains
from recruitment_core.models.target.layout import at_least_the_smallest, lay_out, recruits_unit
from recruitment_core.models.target.result import SpawnerTarget
from recruitment_core.models.target.survey_error import GivenCvs, errors_in, given_cvs

MOST_TARGET_UNITS, MOST_TARGET_ROWS = 200, 40_000
"""Past these the sampler would take minutes, whether the units share a curve or each has its own."""

_FEWEST_DEGREES_OF_FREEDOM = 3


@dataclass(frozen=True)
class TargetSettings:
    """Everything but the data that decides a target. With `units`, it is of those spatial units alone."""

    predictors: tuple[str, ...] = ()
    selection: Selection = Selection()  # noqa: RUF009 (it is frozen)
    survey_cv: GivenCvs = (None, None)
    units: tuple[str, ...] = ()
    seed: int = 0

    def plain(self, dataset: Dataset) -> "TargetSettings":
        """The one spelling of these settings, so that a stock has one target however it was asked for."""
        chosen = set(self.units or filter(None, [self.selection.unit])) or set(dataset.units)
        return replace(
            self,
            predictors=tuple(sorted(self.predictors)),
            selection=replace(self.selection, unit=None, zeros="exclude"),
            units=() if chosen == set(dataset.units) else tuple(sorted(chosen)),
        )


def estimate_target(
    dataset: Dataset,
    predictors: Iterable[str] | None = None,
    *,
    survey_cv: float | Sequence[float | None] | None = None,
    unit: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
    seed: int = 0,
) -> SpawnerTarget:
    """The spawners that give the most recruits, from a Ricker model with survey error in both series.

    Errors are AR(1), a missing year is a gap, and a year class of zero counts as smaller than the least one seen.
    The first call compiles the sampler, which takes some seconds.

    Args:
        dataset: The year classes.
        predictors: Column codes, which all enter the model. By default, the data set's own.
        survey_cv: The surveys' coefficient of variation, or the spawners' and the recruits'. By default it comes from
            the data set's standard errors, or else is 0.3, or 0.1 for an assessment's estimates.
        unit: One spatial unit. By default, several units share one curve, and may share their good years.
        first_year, last_year: The earliest and the latest year class to use. By default there is no bound.
        leave_out: Year classes to leave out.
        seed: For the sampler.

    Returns:
        A `SpawnerTarget`, with `s_max` and `r_max`, each an `Interval` in the data's units, and `grade`, `converged`,
        `draws` and `notes`. `s_max` is a target only where `grade` is "supported".

    Raises:
        YearclassError: The data cannot support the fit. The message says why.

    Example:
        >>> from recruitment_core import estimate_target, load_dataset
        >>> target = estimate_target(load_dataset("example-cisco-regions"), unit="BLKB")
        >>> target.grade, round(target.s_max.estimate, 1)
        ('supported', 0.7)
        >>> list(target.draws)
        ['chain', 'log_alpha', 'beta', 's_max', 'r_max']
    """
    codes = dataset.find_predictors(dataset.info.roles.predictors if predictors is None else predictors)
    selection = Selection(unit, first_year, last_year, tuple(sorted(set(leave_out))))
    guards.refuse_too_many(codes, MOST_PREDICTORS)
    sample = select_sample(dataset, codes, selection, keep_zeros=True)
    guards.refuse_unfit(_positive(sample), "a target")
    guards.refuse_twins(sample)
    target = estimate(dataset, TargetSettings(codes, selection, given_cvs(survey_cv), seed=seed))
    return replace(target, _left_out=sample.notes)


def estimate(dataset: Dataset, settings: TargetSettings, progress: Callable[[], None] = lambda: None) -> SpawnerTarget:
    """`estimate_target`, from a settings object. A predictor that never changes in these units is passed over."""
    settings = settings.plain(dataset)
    alone = settings.units[0] if len(settings.units) == 1 else None  # then the other units are not even read
    sample = select_sample(dataset, settings.predictors, replace(settings.selection, unit=alone), keep_zeros=True)
    if settings.units:
        sample = sample.take(np.flatnonzero(np.isin(sample.units, settings.units)))
        sample = replace(sample, selection=settings.selection, pooled=len(settings.units) > 1, notes=())
    if size := too_many_for_targets(sample):
        raise YearclassError(f"A target for {size} would take minutes. Choose one unit, or use least squares.")
    varies = [len(set(column)) > 1 for column in _positive(sample).conditions.T]
    codes = tuple(code for code, kept in zip(sample.predictors, varies, strict=True) if kept)
    sample = replace(sample, predictors=codes, conditions=sample.conditions[:, np.array(varies, dtype=bool)])
    guards.refuse_unfit(_positive(sample), "a target")

    errors = errors_in(sample.record, dataset.table.loc[sample.rows], settings.survey_cv)
    chains = run_chains(lay_out(sample, *errors), settings.seed, progress)
    if not np.isfinite(chains.draws).all():
        raise YearclassError(
            f"No target can be fitted to spawners from {wording.number(sample.spawners.min())} to "
            f"{wording.number(sample.spawners.max())} with this survey error. Check the values and their errors."
        )
    mean = sample.spawners.mean()
    log_alphas, betas = chains.draws[:, 0] + np.log(recruits_unit(sample) / mean), chains.draws[:, 1] / mean
    return SpawnerTarget(
        chains.r_hat, chains.effective_draws, sample, log_alphas, betas, errors, gain_over_constant(sample)
    )


def too_many_for_targets(sample: Sample) -> str:
    """As in "436 spatial units". Empty where targets can be worked out."""
    if (units := len(pd.unique(sample.units))) > MOST_TARGET_UNITS:
        return f"{units:,} spatial units"
    return f"{sample.n:,} observations" if sample.n > MOST_TARGET_ROWS else ""


def estimate_if_possible(
    dataset: Dataset, settings: TargetSettings, progress: Callable[[], None] = lambda: None
) -> SpawnerTarget | None:
    """None for a stock that is too short, too steady or too large, which must not stop the rest of an analysis."""
    try:
        return estimate(dataset, settings, progress)
    except YearclassError:
        return None


def gain_over_constant(sample: Sample) -> float:
    """The Ricker curve's log-likelihood less that of constant recruitment, both with the predictors and AR(1) errors.

    Regressing log(R/S) on S finds a peak even where recruits owe nothing to spawners. This is the check. It looks
    within each spatial unit, since a larger unit has more of both whether or not spawners matter.
    """
    if _positive(sample).n - len(sample.predictors) - len(set(sample.units)) - 1 < _FEWEST_DEGREES_OF_FREEDOM:
        return 0.0
    logs = np.log([at_least_the_smallest(sample), sample.spawners]).T
    table = pd.DataFrame(np.column_stack([logs, sample.spawners / sample.spawners.std(), sample.standardised]))
    within = (table - table.groupby(sample.units).transform("mean")).to_numpy()
    (r, s, crowding), conditions = within[:, :3].T, within[:, 3:][:, np.ptp(within[:, 3:], axis=0) > 1e-9]
    ricker = fit_with_runs(sample, np.column_stack([crowding, conditions]), r - s)
    return ricker.log_likelihood - fit_with_runs(sample, conditions, r).log_likelihood


def _positive(sample: Sample) -> Sample:
    """The rows with recruits, and a note on the rest for any refusal."""
    positive = sample.take(np.flatnonzero(sample.recruits > 0))
    zeros = (Note(f"Another {sample.n - positive.n} had no recruits.", "zeros"),) * (positive.n < sample.n)
    return replace(positive, notes=(*sample.notes, *zeros))

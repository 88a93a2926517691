"""Fit, rank and average Ricker models over every subset of the predictors."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import compress
from typing import Literal, get_args

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.checks import weak_evidence_notes
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS, Dataset
from recruitment_core.models.ricker.fit import RickerFit, design_columns
from recruitment_core.models.ricker.models import Criterion, RickerModels
from recruitment_core.models.ricker.subsets import RedundantColumnsError, SubsetFits, fit_subsets
from recruitment_core.models.shared import criteria, guards
from recruitment_core.models.shared.record import Selection, Zeros
from recruitment_core.models.shared.sample import Sample, select_sample

Averaging = Literal["all", "supported"]

_FIXED_PARAMETERS = 3  # log alpha, beta and sigma


@dataclass(frozen=True)
class RickerSettings:
    """Everything but the data that decides a comparison."""

    predictors: tuple[str, ...] = ()
    criterion: Criterion = "aicc"
    averaging: Averaging = "all"
    selection: Selection = Selection()  # noqa: RUF009 (it is frozen)


def compare_ricker_models(
    dataset: Dataset,
    predictors: Iterable[str] | None = None,
    *,
    criterion: Criterion = "aicc",
    averaging: Averaging = "all",
    unit: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
    zeros: Zeros = "exclude",
) -> RickerModels:
    """Fit log(R/S) = log alpha - beta S + sum of c X + e for every subset of up to 14 predictors.

    Args:
        dataset: The year classes.
        predictors: Column codes. By default, the data set's own.
        criterion: "aicc", "bic", or "aicc-arithmetic" as Madenjian et al. (2005) published it.
        averaging: Over "all" models, or the "supported" ones within 4 of the best score.
        unit: One spatial unit. By default, several units share one curve.
        first_year, last_year: The earliest and the latest year class to use. By default there is no bound.
        leave_out: Year classes to leave out.
        zeros: "exclude" year classes with no recruits, or give a positive constant to use for them.

    Returns:
        `RickerModels`, with the ranked `table`, each predictor's summed weight in `importance`, and `notes`. Its
        `average`, `best` and `model(predictors)` are each a `RickerFit`. Its `s_max` is by least squares, which ignores
        survey error: for a target, use `estimate_target`.

    Raises:
        YearclassError: The data cannot support the comparison. The message says why.

    Example:
        >>> from recruitment_core import compare_ricker_models, load_dataset
        >>> models = compare_ricker_models(load_dataset("michigan-alewife"), ["PRED", "SUMMER"])
        >>> len(models.table), models.best.predictors
        (4, ('PRED', 'SUMMER'))
        >>> {code: round(weight, 2) for code, weight in models.importance.items()}
        {'PRED': 0.99, 'SUMMER': 0.69}
    """
    codes = dataset.find_predictors(dataset.info.roles.predictors if predictors is None else predictors)
    selection = Selection(unit, first_year, last_year, tuple(sorted(set(leave_out))), zeros)
    return compare(dataset, RickerSettings(codes, criterion, averaging, selection))


def compare(dataset: Dataset, settings: RickerSettings) -> RickerModels:
    """`compare_ricker_models`, from a settings object."""
    guards.refuse_unknown("criterion", settings.criterion, get_args(Criterion))
    guards.refuse_unknown("averaging", settings.averaging, get_args(Averaging))
    guards.refuse_too_many(settings.predictors, MOST_PREDICTORS)
    sample = select_sample(dataset, settings.predictors, settings.selection)
    models = fit_sample(sample, settings.criterion, settings.averaging)

    notes = Notes([*sample.notes, *weak_evidence_notes(sample.spawners)])
    if sample.pooled:
        notes.add(
            f"One curve is fitted to {len(set(sample.units))} spatial units together. Units often share their strong "
            "years, so the least-squares intervals are too narrow. Choose one unit to avoid that.",
            "overconfident",
        )
    most_predictors = _most_predictors(sample)
    if sample.predictors and not most_predictors:
        notes.add(f"Left out every model with a predictor: {sample.size} are too few to score one.", "left-out")
    elif skipped := 2 ** len(sample.predictors) - len(models._scores):
        notes.add(
            f"Left out {wording.counted(skipped, 'model')} with more than "
            f"{wording.counted(most_predictors, 'predictor')}: too large to be scored on {sample.size}. "
            "Importance is therefore unbalanced: each predictor is in fewer than half of the models, "
            "which lowers its summed weight.",
            "biased",
        )
    if settings.criterion == "aicc-arithmetic":
        notes.add(
            "Models are ranked as Madenjian et al. (2005) published: fitted on the log scale but scored on "
            "the arithmetic one. A few strong year classes then decide the ranks, and weights look too sure.",
            "overconfident",
        )
    notes += [*guards.collinearity_notes(sample), *_peak_notes(sample, models.average)]
    notes += guards.cost_of_constant(
        sample, models, lambda selection: compare(dataset, replace(settings, selection=selection)), _answer
    )
    return replace(models, notes=tuple(notes))


def fit_sample(sample: Sample, criterion: Criterion, averaging: Averaging) -> RickerModels:
    """The comparison without its notes."""
    guards.refuse_unfit(sample, "a Ricker curve")
    fits = _fit_all(sample, _most_predictors(sample))
    scores = _scores(sample, fits, criterion)
    order = np.argsort(scores, kind="stable")
    return RickerModels(criterion, _average(sample, fits, scores, averaging), (), sample, fits, order, scores[order])


def _most_predictors(sample: Sample) -> int:
    return criteria.most_parameters(sample.n) - _FIXED_PARAMETERS


def arithmetic_sse(sample: Sample, coefficients: Floats, variances: Floats) -> Floats:
    """Each model's sum of squares of recruits about their fitted mean, median x exp(sigma^2/2)."""
    columns = design_columns(sample.spawners, sample.standardised)
    offsets = coefficients[:, 0] + variances / 2
    sse = np.empty(len(coefficients))
    step = max(1, 2_000_000 // sample.n)  # bounds the memory that many models of a long table take
    for start in range(0, len(sse), step):
        rows = slice(start, start + step)
        with np.errstate(over="ignore"):
            means = sample.spawners * np.exp(offsets[rows, np.newaxis] + coefficients[rows, 1:] @ columns.T)
            sse[rows] = ((sample.recruits - means) ** 2).sum(axis=1)
    return sse


def _fit_all(sample: Sample, most_predictors: int) -> SubsetFits:
    response = np.log(sample.recruits / sample.spawners)
    try:
        fits = fit_subsets(design_columns(sample.spawners, sample.standardised), response, 1, 1 + most_predictors)
    except RedundantColumnsError as error:
        raise guards.redundancy_refusal(sample, error.columns) from None
    if fits.rss.min() <= 1e-13 * max(float(np.var(response)), 1e-6) * sample.n:
        raise YearclassError(guards.EXACT_FIT)
    return fits


def _scores(sample: Sample, fits: SubsetFits, criterion: Criterion) -> Floats:
    n = sample.n
    coefficients = n - fits.degrees_of_freedom
    if criterion == "aicc-arithmetic":
        sse = arithmetic_sse(sample, fits.coefficients, fits.variances)
        return criteria.aicc(-n / 2 * np.log(sse), coefficients, n)
    score = criteria.aicc if criterion == "aicc" else criteria.bic
    return score(criteria.gaussian_log_likelihood(fits.rss, n), coefficients + 1, n)


def _average(sample: Sample, fits: SubsetFits, scores: Floats, averaging: Averaging) -> RickerFit:
    counted = scores - scores.min() < (criteria.SUPPORTED_DELTA if averaging == "supported" else np.inf)
    weights = criteria.akaike_weights(np.where(counted, scores, np.inf))
    coefficients, covariance = criteria.average_coefficients(weights, fits.coefficients, fits.mean_covariance(weights))
    predictors = tuple(compress(sample.predictors, weights @ fits.included[:, 1:] > 0))
    sigma, degrees_of_freedom = np.sqrt(weights @ fits.variances), weights @ fits.degrees_of_freedom
    return RickerFit(predictors, float(sigma), float(degrees_of_freedom), sample, coefficients, covariance)


def _answer(models: RickerModels) -> guards.Answer:
    estimate, log_alpha = models.s_max.estimate, models.average.log_alpha.estimate
    peak = "no peak" if estimate is None else models.sample.dataset.spawners.amount(wording.number(estimate))
    return {"the least-squares S_max": peak, "log alpha": wording.number(log_alpha)}, models.importance


def _peak_notes(sample: Sample, fit: RickerFit) -> Notes:
    s_max, notes = fit.s_max, Notes()
    if s_max.estimate is None:
        why = "By least squares, recruits per spawner do not fall as spawners rise"
        return Notes([Note(f"{why}, so that curve has no peak.", "method")])
    amount = sample.dataset.spawners.amount
    if s_max.high is None and s_max.low is not None:
        notes.add(
            f"By least squares, S_max is at least {amount(wording.number(s_max.low))}. It has no upper limit, "
            "because the data are also consistent with a curve that has no peak.",
            "method",
        )
    smallest, largest = sample.spawners.min(), sample.spawners.max()
    if not smallest <= s_max.estimate <= largest:
        notes.add(
            f"The least-squares S_max, {wording.number(s_max.estimate)}, lies outside the observed spawners "
            f"({wording.number(smallest)} to "
            f"{amount(wording.number(largest))}), so it is an extrapolation.",
            "extrapolation",
        )
    return notes

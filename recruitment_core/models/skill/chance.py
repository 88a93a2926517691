"""The summed weight that a useless predictor reaches by chance."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import expit, logsumexp

from recruitment_core.common.intervals import Floats
from recruitment_core.models.ricker.fit import design_columns
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.ricker.subsets import fit_subsets
from recruitment_core.models.shared import criteria
from recruitment_core.models.shared.batches import in_batches
from recruitment_core.models.shared.sample import Sample

SURROGATES = 1000
PERCENTILE = 95
_CALIBRATIONS = 3
_MOST_ROWS_AT_ONCE, _BATCHES = 40_000, 20


def chance_levels(
    models: RickerModels, seed: int = 0, progress: Callable[[float], None] = lambda _: None
) -> dict[str, float]:
    """For each predictor, the 95th percentile of its summed weight when 1,000 surrogates take its place in turn.

    A surrogate is noise which, in one series over time, has the predictor's correlation from one year to the next.

    Args:
        models: From `compare_ricker_models`.
        seed: For the surrogates.
        progress: Is called with the fraction done, before each predictor. By default it does nothing.

    Returns:
        A dictionary of summed weights by predictor, to set beside `models.importance`. It is empty where there is only
        one model, and for "aicc-arithmetic", whose scores do not follow from the fit's own sums of squares.

    Example:
        >>> from recruitment_core import chance_levels, compare_ricker_models, load_dataset
        >>> models = compare_ricker_models(load_dataset("michigan-alewife"), ["PRED", "SUMMER"])
        >>> round(models.importance["SUMMER"], 1), round(chance_levels(models)["SUMMER"], 1)  # it could be chance
        (0.7, 0.8)
    """
    if models.criterion == "aicc-arithmetic" or len(models.table) == 1:
        return {}
    levels = {}
    for position, code in enumerate(models.predictors):
        progress(position / len(models.predictors))
        weights = np.concatenate(
            [surrogate_weights(models, code, batch) for batch in _batches(models.sample, code, seed)]
        )
        levels[code] = float(np.percentile(weights, PERCENTILE))
    return levels


def _batches(sample: Sample, code: str, seed: int) -> Iterator[Floats]:
    """Of surrogates. Only the rows of many spatial units need more than one."""
    if sample.in_time or sample.n <= _MOST_ROWS_AT_ONCE:
        yield surrogates(sample, code, seed)
        return
    random = np.random.default_rng(seed)
    for _ in range(_BATCHES):
        yield random.normal(size=(sample.n, SURROGATES // _BATCHES))


def surrogates(sample: Sample, code: str, seed: int) -> Floats:
    """Columns of noise with the predictor's correlation from one year to the next, allowing for gaps."""
    noise = np.random.default_rng(seed).normal(size=(sample.n, SURROGATES))
    if not sample.in_time:
        return noise
    # A short series understates its own correlation, so the memory is raised until the surrogates show the same.
    memory = measured = sample.next_year_correlation(sample.standardised_only([code])[:, 0])
    for _ in range(_CALIBRATIONS):
        shortfall = measured - sample.next_year_correlation(_with_memory(noise, sample.years, memory))
        memory = float(np.clip(memory + shortfall, -0.99, 0.99))
    return _with_memory(noise, sample.years, memory)


def _with_memory(noise: Floats, years: np.ndarray, memory: float) -> Floats:
    series = noise.copy()
    for row, gap in enumerate(np.diff(years).tolist(), 1):
        series[row] = memory**gap * series[row - 1] + math.sqrt(1 - memory ** (2 * gap)) * noise[row]
    return series


def surrogate_weights(models: RickerModels, code: str, replacements: Floats) -> Floats:
    """The predictor's summed weight with each column of `replacements` in its place.

    The models without it do not change, and each model with it is one of those plus a column.
    """
    sample, n = models.sample, models.n
    others = design_columns(
        sample.spawners, sample.standardised_only([other for other in sample.predictors if other != code])
    )
    most_columns = criteria.most_parameters(n) - 2
    fits = fit_subsets(others, np.log(sample.recruits / sample.spawners), 1, most_columns)
    parameters = n - fits.degrees_of_freedom + 1
    room = parameters < criteria.most_parameters(n)
    score = criteria.aicc if models.criterion == "aicc" else criteria.bic
    without = logsumexp(-score(criteria.gaussian_log_likelihood(fits.rss, n), parameters, n) / 2)
    weights = []
    for columns in in_batches(replacements, max(len(fits.rss), n), axis=1):
        scores = score(
            criteria.gaussian_log_likelihood(fits.rss_with(columns)[room], n), parameters[room, np.newaxis] + 1, n
        )
        weights.append(expit(np.logaddexp.reduce(-scores / 2, axis=0) - without))
    return np.concatenate(weights)

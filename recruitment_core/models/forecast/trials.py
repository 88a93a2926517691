"""Two tests of a forecast: would it have predicted the past, and does its search beat the same search on noise?"""

from dataclasses import dataclass, replace

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.forecast.ahead import Uncertainty, forecast_years
from recruitment_core.models.forecast.design import Design, prepare
from recruitment_core.models.forecast.fit import ThresholdFit, fit_form
from recruitment_core.models.forecast.search import Progress, TooShortError, fit_orders, list_candidates, search
from recruitment_core.models.forecast.terms import ForecastSettings, Terms
from recruitment_core.models.shared.record import Record
from recruitment_core.models.skill import folds, methods
from recruitment_core.models.skill.hindcast import hindcast
from recruitment_core.models.skill.verdict import Hindcast

_LARGE_SEARCH = 1000


@dataclass(frozen=True, eq=False)
class SearchChance:
    """How far the search lowered AIC below the model with nothing searched for, on the data and on surrogates."""

    gain: float
    surrogate_gains: Floats

    @property
    def level(self) -> float:
        """What noise passes one time in 20."""
        return float(np.sort(self.surrogate_gains)[-((len(self.surrogate_gains) + 1) // 20)])

    @property
    def beaten(self) -> bool:
        return self.gain > self.level


def assess_forecast(
    dataset: Dataset,
    settings: ForecastSettings,
    recruit_age: int | None = None,
    uncertainty: Uncertainty = "full",
    progress: Progress = lambda _: None,
) -> Hindcast:
    """Each fold works out the index, the windows, the threshold and the order again, from what was known by then."""
    sample, done = prepare(dataset, settings).sample, [0.0]
    record = Record(dataset, sample.selection, recruit_age)

    def method(chosen: ForecastSettings) -> methods.Method:
        def predict(fold: folds.Fold) -> Floats:
            assert fold.known
            year = int(sample.years[fold.test[0]])
            design = prepare(fold.known.as_dataset(), replace(chosen, selection=fold.known.selection))
            fit = _choose(design, lambda _: progress(done[-1]))
            (made,) = forecast_years(fit, design.limits, design.table, [year], uncertainty)
            return np.log([[made.median, made.low, made.high]])

        return predict

    alone = replace(settings, terms=Terms(settings.terms.larvae), threshold_year=None, ar_order=0)
    if settings.terms == alone.terms:
        return hindcast(record, sample, {methods.EARLY: method(settings)}, done.append)
    made = hindcast(record, sample, {methods.EARLY: method(settings), methods.LARVAE: method(alone)}, done.append)
    given = "The hindcast is given each year's true conditions, some of which a spring forecast would lack."
    return replace(made, notes=(*made.notes, Note(given, "flattered")))


def search_chance(
    dataset: Dataset, settings: ForecastSettings, seed: int = 0, progress: Progress = lambda _: None
) -> SearchChance | None:
    """The surrogates are recruits from the model with nothing searched for, with its own sign-flipped innovations.

    So they keep the autocorrelation and the outliers, and the real series keep their links with one another. None if
    nothing is searched for.
    """
    design = prepare(dataset, settings)
    candidates, years, random = list_candidates(design), design.sample.years, np.random.default_rng(seed)
    base = fit_form(candidates.base, years, design.values, design.response)
    if len(candidates.forms) == 1 or base is None:
        return None
    surrogates = 19 if len(candidates.forms) > _LARGE_SEARCH else 99
    flipped = np.concatenate([base.innovations, -base.innovations])
    responses = [design.response, *(base.mean + random.choice(flipped, (surrogates, len(years))) @ base.factor[0].T)]
    gains = []
    for index, response in enumerate(responses):
        found = search(candidates, response, lambda part, index=index: progress((index + part) / len(responses)))  # type: ignore[misc]
        plain = fit_form(candidates.base, years, design.values, response)
        gains.append((plain.aic if plain else np.inf) - found.aic[found.chosen])
    return SearchChance(float(gains[0]), np.array(gains[1:]))


def _choose(design: Design, progress: Progress) -> ThresholdFit:
    """Before the threshold, or in a fold too short for every term, a forecaster would have had a smaller model."""
    try:
        candidates = list_candidates(design)
    except TooShortError:
        terms = design.settings.terms
        if terms == Terms(terms.larvae):
            raise
        fewer = replace(terms, predator=None, temperature=None) if terms.predator else Terms(terms.larvae)
        return _choose(replace(design, settings=replace(design.settings, terms=fewer, threshold_year=None)), progress)
    found = search(candidates, design.response, progress)
    return fit_orders(candidates, found.forms[found.chosen], design.response)[0]

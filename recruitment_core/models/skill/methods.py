"""What each method predicts for a fold: rows of (log recruits, low, high), which are NaN where it fails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Band, Floats, Whole, t_critical
from recruitment_core.models.dlm.comparison import predict_held_out
from recruitment_core.models.outlook import blend
from recruitment_core.models.outlook.inputs import Inputs
from recruitment_core.models.ricker.comparison import Averaging, fit_sample
from recruitment_core.models.ricker.fit import RickerFit
from recruitment_core.models.ricker.models import Criterion, RickerModels
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.skill.folds import Fold
from recruitment_core.models.skill.retest import Conclusions

AVERAGE, BEST, DYNAMIC, PLAIN = "model-average", "best-model", "dlm", "plain-ricker"
MEAN, LAST, LAST_FIVE = "long-term-mean", "last-value", "last-five"
SUPPORTED_AVERAGE = "supported-average"
EARLY, LARVAE = "early-forecast", "larvae-alone"
OUTLOOK = "outlook"
RULES = MEAN, LAST, LAST_FIVE

Method = Callable[[Fold], Floats]


@dataclass(eq=False)
class Refits:
    """Ricker comparisons on parts of a sample. With 14 predictors each takes 40 MB, so only the latest is kept.

    The conclusions of all are kept, since the retest is on the same parts as the tests.
    """

    sample: Sample
    criterion: Criterion
    averaging: Averaging
    _latest: dict[tuple[bytes, str], RickerModels | None] = field(default_factory=dict)
    _concluded: dict[tuple[bytes, str], Conclusions | None] = field(default_factory=dict)

    def on(self, rows: Whole, averaging: Averaging | None = None) -> RickerModels | None:
        """None if these rows cannot support the comparison, as when a predictor is constant in them."""
        key = rows.tobytes(), averaging or self.averaging
        if key not in self._latest:
            self._latest.clear()
            try:
                models = fit_sample(self.sample.take(rows), self.criterion, averaging or self.averaging)
            except YearclassError:
                models = None
            self._latest[key], self._concluded[key] = models, Conclusions.of(models) if models else None
        return self._latest[key]

    def conclusions(self, parts: Sequence[tuple[int, Whole]], step: Callable[[], None]) -> dict[int, Conclusions]:
        """From each labelled part of the sample that can be fitted."""
        found = {}
        for year, rows in parts:
            if (key := (rows.tobytes(), self.averaging)) not in self._concluded:
                self.on(rows)
            if concluded := self._concluded[key]:
                found[year] = concluded
            step()
        return found

    def method(self, choose: Callable[[RickerModels], RickerFit], averaging: Averaging | None = None) -> Method:
        def predict(fold: Fold) -> Floats:
            if not (models := self.on(fold.train, averaging)):
                return no_prediction(fold)
            spawners, conditions = self.sample.spawners[fold.test], self.sample.conditions[fold.test]
            return _rows(choose(models).predict(spawners, conditions).band())

        return predict


def dynamic(sample: Sample) -> Method:
    """The average of the dynamic models, with their discounts searched again."""
    return lambda fold: _rows(predict_held_out(sample.take(fold.train), sample.take(fold.test)).band())


def outlook(inputs: Inputs, sample: Sample) -> Method:
    """For a hindcast. It learns from every year class counted by then, including those that the sample leaves out."""

    def predict(fold: Fold) -> Floats:
        assert fold.known
        year, last = int(sample.years[fold.test[0]]), int(fold.known.last_known(sample.dataset.info.roles.recruits))
        return _rows(blend.predict(inputs.evidence(year, last, inputs.usable(year, last))).band())

    return predict


def simple_rules(sample: Sample, lead: int) -> dict[str, Method]:
    return {MEAN: long_term_mean(sample), LAST: latest(sample, 1, lead), LAST_FIVE: latest(sample, 5, lead)}


def long_term_mean(sample: Sample) -> Method:
    def predict(fold: Fold) -> Floats:
        known = np.log(sample.recruits[fold.train])
        margin = t_critical(len(known) - 1) * known.std(ddof=1) * np.sqrt(1 + 1 / len(known))
        return np.tile(known.mean() + np.array([0, -margin, margin]), (len(fold.test), 1))

    return predict


def latest(sample: Sample, count: int, lead: int) -> Method:
    """The mean of the latest year classes. Its interval comes from how the rule fared in the training years."""
    logs, sums = np.log(sample.recruits), np.concatenate([[0], np.cumsum(np.log(sample.recruits))])
    known = np.searchsorted(sample.years, sample.years - lead, side="right")
    starts = np.maximum(known - count, 0)
    predictions = (sums[known] - sums[starts]) / np.where(known > 0, known - starts, np.nan)

    def predict(fold: Fold) -> Floats:
        misses = (logs - predictions)[fold.train[known[fold.train] > 0]]
        margin = t_critical(len(misses)) * np.sqrt(np.mean(misses**2)) if len(misses) else np.inf
        return np.asarray(predictions[fold.test, np.newaxis] + np.array([0, -margin, margin]))

    return predict


def _rows(band: Band) -> Floats:
    return np.column_stack([band.centre, band.low, band.high])


def no_prediction(fold: Fold) -> Floats:
    return np.full((len(fold.test), 3), np.nan)

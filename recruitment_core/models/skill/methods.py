"""What each method predicts for a fold: rows of (log recruits, low, high), which are NaN where it fails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Band, Floats, Whole, t_critical
from recruitment_core.models.dlm.comparison import predict_held_out
from recruitment_core.models.outlook.forecast import log_recruits
from recruitment_core.models.outlook.inputs import Inputs
from recruitment_core.models.ricker.comparison import Averaging, fit_sample
from recruitment_core.models.ricker.fit import RickerFit
from recruitment_core.models.ricker.models import Criterion, RickerModels
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.skill.folds import WANTED_TESTS, Fold
from recruitment_core.models.skill.retest import Conclusions

AVERAGE, BEST, DYNAMIC, PLAIN = "model-average", "best-model", "dlm", "plain-ricker"
MEAN, LAST, LAST_FIVE = "long-term-mean", "last-value", "last-five"
SUPPORTED_AVERAGE = "supported-average"
EARLY, LARVAE = "early-forecast", "larvae-alone"
OUTLOOK = "outlook"
RULES = MEAN, LAST, LAST_FIVE
CHOSEN = "chosen-rule"
"""For each year class, the one of the `RULES` that had missed least by then. Every forecast is judged against it."""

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

    def on(self, part: Sample, averaging: Averaging | None = None) -> RickerModels | None:
        """None if these rows cannot support the comparison, as when a predictor is constant in them."""
        key = _contents(part), averaging or self.averaging
        if key not in self._latest:
            self._latest.clear()
            try:
                models = fit_sample(part, self.criterion, averaging or self.averaging)
            except YearclassError:
                models = None
            self._latest[key], self._concluded[key] = models, Conclusions.of(models) if models else None
        return self._latest[key]

    def conclusions(self, parts: Sequence[tuple[int, Whole]], step: Callable[[], None]) -> dict[int, Conclusions]:
        """From each labelled part of the sample that can be fitted."""
        found = {}
        for year, rows in parts:
            part = self.sample.take(rows)
            if (key := (_contents(part), self.averaging)) not in self._concluded:
                self.on(part)
            if concluded := self._concluded[key]:
                found[year] = concluded
            step()
        return found

    def method(self, choose: Callable[[RickerModels], RickerFit], averaging: Averaging | None = None) -> Method:
        def predict(fold: Fold) -> Floats:
            if not (models := self.on(fold.training(self.sample), averaging)):
                return no_prediction(fold)
            spawners, conditions = self.sample.spawners[fold.test], self.sample.conditions[fold.test]
            return _rows(choose(models).predict(spawners, conditions).band())

        return predict


def dynamic(sample: Sample) -> Method:
    """The average of the dynamic models, with their discounts searched again."""
    return lambda fold: _rows(predict_held_out(fold.training(sample), sample.take(fold.test)).band())


def outlook(inputs: Inputs, sample: Sample) -> Method:
    """For a hindcast. It learns from every year class counted by then, including those that the sample leaves out."""
    withheld = inputs.too_late()

    def predict(fold: Fold) -> Floats:
        assert fold.known
        year, last = int(sample.years[fold.test[0]]), int(fold.known.last_known(sample.dataset.info.roles.recruits))
        then = inputs.as_known(fold.known)
        codes = [code for code in then.usable(year, last) if code not in withheld]
        return _rows(log_recruits(then, year, last, codes).band())

    return predict


def simple_rules(sample: Sample, lead: int) -> dict[str, Method]:
    """For a hindcast: the three rules, and the choice among them."""

    @lru_cache(maxsize=1)
    def every(fold: Fold) -> dict[str, Floats]:
        return _by_rule(fold.training(sample), int(sample.years[fold.test[0]]), lead)

    def predict(rule: str, fold: Fold) -> Floats:
        return every(fold)[rule][np.newaxis]

    return {rule: partial(predict, rule) for rule in (CHOSEN, *RULES)}


def long_term_mean(sample: Sample) -> Method:
    return lambda fold: np.tile(_mean(np.log(fold.training(sample).recruits)), (len(fold.test), 1))


def _mean(logs: Floats) -> Floats:
    margin = t_critical(len(logs) - 1) * logs.std(ddof=1) * np.sqrt(1 + 1 / len(logs))
    return np.asarray(logs.mean() + np.array([0, -margin, margin]))


def _by_rule(past: Sample, year: int, lead: int) -> dict[str, Floats]:
    """Each rule is first tried on the past year classes, at the same lead. Its misses there decide the choice, and give
    the intervals of the two rules that follow the latest counts.

    The mean of the last five is chosen in a tie, and until five year classes have had five counts to go on.
    """
    logs = np.log(past.recruits)
    sums, known = (
        np.append(0, np.cumsum(logs)),
        np.searchsorted(past.years, np.append(past.years, year) - lead, "right"),
    )
    logs_tried, known = logs[known[:-1] > 0], known[known > 0]
    made, errors, telling = {}, {}, known[:-1] >= 5
    for rule, count in {LAST_FIVE: 5, MEAN: past.n, LAST: 1}.items():
        starts = np.maximum(known - count, 0)
        guesses = (sums[known] - sums[starts]) / (known - starts)
        squares = (guesses[:-1] - logs_tried) ** 2
        margin = t_critical(len(squares)) * np.sqrt(squares.mean()) if len(squares) else np.inf
        made[rule] = _mean(logs) if rule == MEAN else guesses[-1] + np.array([0, -margin, margin])
        errors[rule] = squares[telling].sum()
    return made | {CHOSEN: made[min(errors, key=errors.__getitem__) if telling.sum() >= WANTED_TESTS else LAST_FIVE]}


def _contents(part: Sample) -> bytes:
    return part.rows.tobytes() + part.recruits.tobytes()


def _rows(band: Band) -> Floats:
    return np.column_stack([band.centre, band.low, band.high])


def no_prediction(fold: Fold) -> Floats:
    return np.full((len(fold.test), 3), np.nan)

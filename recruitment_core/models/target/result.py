"""A fitted target: its interval, its grade, and the reasons to doubt it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, table_of
from recruitment_core.common.intervals import MEDIAN_AND_LIMITS, Band, Floats, Interval
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.dataset import assumed_cautions
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.target.chains import CHAINS, FEWEST_EFFECTIVE, GREATEST_R_HAT
from recruitment_core.models.target.standing import PeakChances, Standing
from recruitment_core.models.target.survey_error import SurveyError

Grade = Literal["supported", "if-ricker", "lower-limit", "none"]

LEVELS_OFF = Note(
    "a curve that levels off fits about as well as one with a peak, so spawners above the target may do no harm",
    "no-peak",
)

_VERDICTS: dict[Grade, str] = {
    "supported": "The data support s_max as a spawner target.",
    "if-ricker": "Not a target: the peak holds only if the curve is taken to be a Ricker.",
    "lower-limit": "Not a target: s_max has no upper limit, so the data give only its lower one.",
    "none": "Not a target: the data show no peak.",
}

SUPPORTING_GAIN = 2.0
_ONE_WAY_CORRELATION = 0.8
_DRAWS_IN_A_BAND = 2000
_NORMAL_SCORES = ndtri((np.arange(100) + 0.5) / 100)


@dataclass(frozen=True, eq=False, repr=False)
class SpawnerTarget(PeakChances, Summarised):
    """The posterior of a state-space Ricker model. Only where `grade` is "supported" is `s_max` a target.

    Attributes:
        r_hat: The split R-hat of beta over four chains.
        effective_draws: The effective sample size of beta.
    """

    r_hat: float
    effective_draws: float
    sample: Sample
    _log_alphas: Floats
    _betas: Floats
    _errors: tuple[SurveyError, SurveyError]
    _gain: float
    _left_out: tuple[Note, ...] = ()

    def summary(self) -> pd.DataFrame:
        """The `estimate`, `low` and `high` of s_max and r_max, NaN where unbounded, with `measure` and `grade`."""
        dataset = self.sample.dataset
        peak = ("s_max", self.s_max, dataset.spawners), ("r_max", self.r_max, dataset.recruits)
        return table_of(
            {"quantity": name, **vars(interval), "measure": column.unit, "grade": self.grade}
            for name, interval, column in peak
        )

    def _heading(self) -> list[str]:
        return [
            f"Recruitment peak of {self.sample.title}",
            f"{_VERDICTS[self.grade]} Medians and 95% limits.",
            "" if self.converged else "The sampler did not converge, so the limits are rough.",
        ]

    @cached_property
    def s_max(self) -> Interval:
        """The spawners that give the most recruits: the median and the 95% limits of 1/beta."""
        return _limits(self._at_peak(1))

    @cached_property
    def r_max(self) -> Interval:
        """Median recruits at the peak, in average conditions."""
        return _limits(self._at_peak(np.exp(self._log_alphas - 1)))

    @property
    def draws(self) -> pd.DataFrame:
        """The posterior, with a row for each draw in the order that its `chain` (1 to 4) made them.

        `log_alpha` and `beta` are the curve in average conditions, in the data's units, and `s_max` and `r_max` are its
        peak. Those two are infinite in a draw with no peak, so take their quantiles with numpy's method
        "inverted_cdf", as the intervals do. To keep the result small, the predictors' effects and the errors'
        parameters are not kept, and the table is made afresh each time.
        """
        chain = np.repeat(np.arange(1, CHAINS + 1), len(self._betas) // CHAINS)
        peak = {"s_max": self._at_peak(1), "r_max": self._at_peak(np.exp(self._log_alphas - 1))}
        return pd.DataFrame({"chain": chain, "log_alpha": self._log_alphas, "beta": self._betas, **peak})

    @property
    def grade(self) -> Grade:
        """One of four.

        "supported": the interval is bounded, and the curve fits better than constant recruitment.
        "if-ricker": bounded, but only if the curve is taken to be a Ricker. "lower-limit": there is no upper limit.
        "none": there is no peak.
        """
        if self.s_max.high is None:
            return "none" if self.s_max.estimate is None else "lower-limit"
        return "supported" if self._gain >= SUPPORTING_GAIN else "if-ricker"

    @property
    def converged(self) -> bool:
        """Whether the chains agree, with enough draws to fix the interval."""
        return self.r_hat <= GREATEST_R_HAT and self.effective_draws >= FEWEST_EFFECTIVE

    @property
    def survey_cv(self) -> tuple[float, float]:
        """The spawners' and the recruits' CVs that were used: their medians, where they vary by year."""
        return self._errors[0].usual, self._errors[1].usual

    @property
    def survey_cv_source(self) -> tuple[str, str]:
        """Where each came from: "data", "given" or "assumed"."""
        return self._errors[0].source, self._errors[1].source

    @property
    def notes(self) -> tuple[Note, ...]:
        """The years left out, and the reasons to doubt the result."""
        dataset = self.sample.dataset
        used = any(rows[self.sample.rows].any() for rows in dataset.assumed.values())
        return (*(assumed_cautions(dataset) if used else ()), *self._left_out, *map(as_sentence, doubts(self)))

    def standing(self, spawners: float, cv: float = 0) -> Standing:
        """Where a stock size, known to within `cv`, lies against the range that gives 90% of peak recruitment."""
        if self.grade != "supported":
            return "cannot tell"
        return self._standing(spawners * np.exp(np.sqrt(np.log1p(cv**2)) * _NORMAL_SCORES))

    def recruits(self, spawners: ArrayLike) -> Band:
        """Median recruits at positive stock sizes in average conditions, with the 95% band."""
        sizes, step = np.reshape(spawners, (-1, 1)), max(len(self._betas) // _DRAWS_IN_A_BAND, 1)
        limits = []
        for some in np.array_split(sizes, 1 + len(sizes) // 500):  # bounds the memory
            logs = np.sort(np.log(some) + self._log_alphas[::step] - self._betas[::step] * some)  # for speed alone
            limits.append(np.quantile(logs, MEDIAN_AND_LIMITS, axis=1, overwrite_input=True))
        return Band(*np.hstack(limits)).exp()

    @cached_property
    def _sorted_betas(self) -> Floats:
        return np.sort(self._betas)

    def _chance_of_beta_under(self, limit: Floats) -> Floats:
        return np.asarray(np.searchsorted(self._sorted_betas, limit) / len(self._betas))

    def _at_peak(self, numerators: Floats | float) -> Floats:
        none = np.full(len(self._betas), np.inf)
        return np.asarray(np.divide(numerators, self._betas, out=none, where=self._betas > 0))


def _limits(values: Floats) -> Interval:
    """A draw with no peak counts as infinite, so a limit is open where over 2.5% have none."""
    limits = np.quantile(values, MEDIAN_AND_LIMITS, method="inverted_cdf").tolist()
    return Interval(*(limit if np.isfinite(limit) else None for limit in limits))


def as_sentence(doubt: Note, opening: str = "") -> Note:
    return Note(wording.capitalised(f"{opening}{doubt}."), doubt.kind)


def doubts(target: SpawnerTarget) -> list[Note]:
    """Clauses with no figures of the target's own, so that regions can share them."""
    sample, estimate = target.sample, target.s_max.estimate if target.s_max.high else None
    trend, notes = _trend(sample), Notes()
    notes.add("the sampler did not converge, so the limits are rough" * (not target.converged), "unconverged")
    if abs(trend) >= _ONE_WAY_CORRELATION:
        way = f"spawners did little but {'rise' if trend > 0 else 'fall'} through the record"
        notes.add(f"{way}, so their effect cannot be told from any other long-term change", "confounded")
    if estimate and not sample.spawners.min() <= estimate <= sample.spawners.max():
        notes.add("the peak lies outside the observed spawners, so it is an extrapolation", "extrapolation")
    if estimate and np.median(sample.spawners) < estimate:
        usual = "as in a fished-down stock, where the peak tends to be put too low"
        notes.add(f"spawners were below the peak in most years, {usual}", "biased")
    if (sample.recruits == 0).any():
        notes.add(
            "the model for the target keeps year classes of zero, as smaller than any that was caught", "replaced"
        )
    if any(error.overrides for error in target._errors):
        notes.add("your survey CV is used in place of the standard errors in the data", "assumed-error")
    return notes


def _trend(sample: Sample) -> float:
    """The rank correlation of spawners with time. Several units are each centred, and then averaged by year."""
    if len(set(sample.years)) < 3:
        return 0.0
    logs = pd.Series(np.log(sample.spawners))
    ranks = (logs - logs.groupby(sample.units).transform("mean")).groupby(sample.years).mean().rank()
    return float(np.corrcoef(ranks, np.arange(len(ranks)))[0, 1]) if ranks.nunique() > 1 else 0.0

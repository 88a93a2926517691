"""Three ways to hold years back."""

from dataclasses import dataclass, replace

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Whole
from recruitment_core.data.datasets.dataset import FEWEST_YEARS
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.shared.zeros import above_zero

USUAL_TRAINING = 15
FEWEST_TRAINING = 6
WANTED_TESTS = 5
RUNS = 5
_STRATA = 5
_HELD_OUT = 0.2


@dataclass(frozen=True, eq=False)
class Fold:
    """Positions in a sample, in order of year. A hindcast's fold also has the record as it was `known` then."""

    train: Whole
    test: Whole
    known: Record | None = None

    def training(self, sample: Sample) -> Sample:
        """What a method may learn from. A hindcast has the recruits and the stand-ins for zeros of its own day."""
        past = sample.take(self.train)
        if self.known is None:
            return past
        if not self.known.revised:
            return replace(past, recruits=above_zero(past.counted, past.selection.zeros))
        then = self.known.counts(past.dataset.info.roles.recruits).reindex(past.years).to_numpy(dtype=float)
        if len(seen := np.flatnonzero(then > 0)) < FEWEST_YEARS:
            raise YearclassError("Too few year classes had a strength by then.")
        return replace(past, recruits=then).take(seen)


def leave_one_out(n: int) -> list[Fold]:
    return [Fold(np.delete(np.arange(n), row), np.array([row])) for row in range(n)]


def hindcast(record: Record, years: Whole, lead: int) -> list[Fold]:
    """Each year class from those at least `lead` years older, whose recruits had been counted when it hatched.

    It starts once there are 15 of those, or fewer where that would leave under five to test.
    """
    known = np.searchsorted(years, years - lead, side="right")
    sizes = range(USUAL_TRAINING, FEWEST_TRAINING - 1, -1)
    least = next((size for size in sizes if (known >= size).sum() >= WANTED_TESTS), FEWEST_TRAINING)
    wait = record.delay(record.dataset.info.roles.recruits) - lead
    return [
        Fold(np.arange(known[row]), np.array([row]), record.as_of(int(years[row]) + wait, given=int(years[row])))
        for row in np.flatnonzero(known >= least)
    ]


def stratified(recruits: Floats, seed: int) -> list[Fold]:
    """Five runs that each hold out a fifth of the years, as evenly as may be from each quintile of recruitment."""
    random, n = np.random.default_rng(seed), len(recruits)
    strata = np.array_split(np.argsort(recruits, kind="stable"), _STRATA)
    each, extra = divmod(max(round(_HELD_OUT * n), 1), _STRATA)
    folds = []
    for _ in range(RUNS):
        counts = each + (random.permutation(_STRATA) < extra)
        test = np.sort(
            np.concatenate([random.permutation(rows)[:count] for rows, count in zip(strata, counts, strict=True)])
        )
        folds.append(Fold(np.delete(np.arange(n), test), test))
    return folds

"""A stock's limit: the spawners under which recruitment is halved."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import MEDIAN_AND_LIMITS, Interval
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Dataset
from recruitment_core.models.limit.posterior import Posterior
from recruitment_core.models.limit.result import SpawnerLimit
from recruitment_core.models.limit.series import Series, as_series, chosen_rows
from recruitment_core.models.limit.smoothing import smooth
from recruitment_core.models.limit.weighing import weigh
from recruitment_core.models.shared import guards
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.shared.sample import Sample, select_sample
from recruitment_core.models.target.survey_error import GivenCvs, errors_in, given_cvs

_NO_SPAWNERS = 1.0, 0.0, (0.0, 0.0)
"""They are under any limit, and give no recruits."""


@dataclass(frozen=True)
class LimitSettings:
    """Everything but the data that decides a limit. With `units`, it is of those spatial units alone."""

    selection: Selection = Selection()  # noqa: RUF009 (it is frozen)
    survey_cv: GivenCvs = (None, None)
    units: tuple[str, ...] = ()

    def plain(self, dataset: Dataset) -> "LimitSettings":
        """The one spelling of these settings, so that a stock has one limit however it was asked for."""
        chosen = set(self.units or filter(None, [self.selection.unit])) or set(dataset.units)
        leave_out = tuple(sorted(set(self.selection.leave_out)))
        return replace(
            self,
            selection=replace(self.selection, unit=None, leave_out=leave_out, zeros="exclude"),
            units=() if chosen == set(dataset.units) else tuple(sorted(chosen)),
        )


def estimate_limit(
    dataset: Dataset,
    *,
    survey_cv: float | Sequence[float | None] | None = None,
    unit: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
) -> SpawnerLimit:
    """The spawners under which recruitment is halved, and the chance that recent spawners are under it.

    It is averaged over the Ricker, Beverton-Holt and hockey-stick curves and no relation. "Halved" is against the best
    that a curve reaches up to the 90th percentile of the spawners, so a stock that was depleted throughout looks safe.
    Errors are AR(1), a missing year is a gap, and a year class of zero counts as smaller than the least one seen.

    Args:
        dataset: The year classes.
        survey_cv: The surveys' coefficient of variation, or the spawners' and the recruits'. By default it comes from
            the data set's standard errors, or else is 0.3, or 0.1 for an assessment's estimates.
        unit: One spatial unit. By default, the limit is that of the yearly mean of the units.
        first_year, last_year: The earliest and the latest year class to use. By default there is no bound.
        leave_out: Year classes to leave out.

    Returns:
        A `SpawnerLimit`, with the `limit` as an `Interval` in the spawners' unit, the `recent` spawners, their
        `chance_below` it and their `share` of the best recruitment, and `grade`, `curves`, `chance_at(spawners)` and
        `notes`.

    Raises:
        YearclassError: The data cannot support the fit. The message says why.

    Example:
        >>> from recruitment_core import estimate_limit, load_dataset
        >>> found = estimate_limit(load_dataset("michigan-alewife"))
        >>> round(found.limit.estimate), round(found.chance_below, 1), found.grade
        (37, 0.8, 'unclear')
    """
    selection = Selection(unit, first_year, last_year, tuple(leave_out))
    return estimate(dataset, LimitSettings(selection, given_cvs(survey_cv)))


def estimate(dataset: Dataset, settings: LimitSettings) -> SpawnerLimit:
    """`estimate_limit`, from a settings object."""
    settings = settings.plain(dataset)
    sample = _sample(dataset, settings)
    record = sample.record
    rows = chosen_rows(record, settings.units)
    errors = errors_in(record, rows, settings.survey_cv)
    series = as_series(record, rows, errors)
    _refuse_unfit_region(series)
    true = smooth(series, record.recruit_age)
    families = weigh(series, true)
    posterior = Posterior(families, true)
    chances, recent = posterior.chances(), _recent(series)
    middle, low, high = map(chances.quantile, MEDIAN_AND_LIMITS)
    least = float(series.spawners[series.fitted].min())
    chance, share, share_range = posterior.standing() if recent else _NO_SPAWNERS if recent == 0 else (None,) * 3
    year_classes = [] if recent is None else series.years[series.recent].tolist()
    return SpawnerLimit(
        limit=Interval(middle if middle >= least else None, low if low >= least else None, max(high, least)),
        chance_below=chance,
        share=share,
        share_range=share_range,
        recent=recent,
        recent_years=tuple(year + record.delay(dataset.info.roles.spawners) for year in year_classes),
        curves=tuple(family.best(np.exp(true.top)) for family in families),
        sample=sample,
        survey_cv=(errors[0].usual, errors[1].usual),
        survey_cv_source=(errors[0].source, errors[1].source),
        _series=series,
        _chances=chances,
        _overrides=any(error.overrides for error in errors),
    )


def limit_if_possible(dataset: Dataset, settings: LimitSettings) -> SpawnerLimit | None:
    """None for a stock with no spawners, or too few or too steady, which must not stop the rest of an analysis."""
    try:
        return estimate(dataset, settings)
    except YearclassError:
        return None


def _recent(series: Series) -> float | None:
    if not series.recent.any():
        return None
    caught = series.spawners[series.recent].any()
    return float(np.exp(series.logs(series.spawners, series.recent).mean())) if caught else 0.0


def _sample(dataset: Dataset, settings: LimitSettings) -> Sample:
    """The rows with both counts, if there are enough."""
    for unit in settings.units:
        if unit not in dataset.units:
            raise YearclassError(f"{dataset.id} has no spatial unit {unit!r}. " + wording.choices(unit, dataset.units))
    alone = settings.units[0] if len(settings.units) == 1 else None
    sample = select_sample(dataset, (), replace(settings.selection, unit=alone), keep_zeros=True)
    if len(settings.units) > 1:  # the notes would name other regions' units
        sample = replace(sample.take(np.flatnonzero(np.isin(sample.units, settings.units))), notes=())
    caught = sample.take(np.flatnonzero(sample.recruits > 0))
    if caught.n < FEWEST_YEARS:
        zeros = [f"Another {sample.n - caught.n} had no recruits."] * (caught.n < sample.n)
        raise YearclassError(
            f"Only {caught.size} can be used, and a limit needs at least {FEWEST_YEARS}. "
            + "".join(f"{note} " for note in (*sample.notes, *zeros))
            + "Use more years."
        )
    guards.refuse_unfit(sample, "a limit")
    return sample


def _refuse_unfit_region(series: Series) -> None:
    """Many units can have enough rows between them, and still too few years."""
    if (count := int((series.fitted & (series.recruits > 0)).sum())) < FEWEST_YEARS:
        raise YearclassError(
            f"These spatial units have only {wording.counted(count, 'year class')} between them, and a limit needs "
            f"at least {FEWEST_YEARS}. Use more years."
        )
    for name, counts in (("spawners", series.spawners), ("recruits", series.recruits)):
        if np.allclose(counts[series.fitted], counts[series.fitted][0], rtol=1e-9, atol=0):
            raise YearclassError(
                f"The spatial units differ, but their mean {name} never change, so nothing can be fitted. "
                "Check that the right column was chosen, or choose one unit."
            )

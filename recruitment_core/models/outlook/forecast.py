"""The next year classes of any stock."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common.display import Summarised
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Prediction
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.outlook.blend import predict
from recruitment_core.models.outlook.cohorts import from_catch_at_age
from recruitment_core.models.outlook.gathering import gather
from recruitment_core.models.outlook.inputs import FURTHEST_AHEAD, Inputs, OutlookSettings
from recruitment_core.models.shared.record import Selection, Zeros
from recruitment_core.models.shared.year_classes import (
    STRENGTHS,
    YearClassForecast,
    forecast_key,
    forecast_row,
    strength_limits,
)
from recruitment_core.models.shared.zeros import chance_of_none

_FEWEST_AHEAD, _MOST_UNASKED = 3, 10


@dataclass(frozen=True, eq=False, repr=False)
class Outlook(Summarised):
    """The year classes after the last one counted.

    Attributes:
        forecasts: One for each year class, in the recruits' unit.
        table: The same, as `year_class`, `median`, `low`, `high`, `weak`, `average` and `strong`.
        years: The year classes that it was fitted to.
        terms: The codes of the spawners, counts of young fish and predictors. A forecast uses those that it is not
            `lacking`.
        limits: The recruits that divide weak from average, and average from strong.
        notes: What was left out, and what to beware of.
    """

    inputs: Inputs
    forecasts: tuple[YearClassForecast, ...]
    notes: tuple[Note, ...]

    @property
    def years(self) -> list[int]:
        return list(self.inputs.sample.years.tolist())

    @property
    def terms(self) -> tuple[str, ...]:
        return tuple(self.inputs.terms)

    @property
    def limits(self) -> tuple[float, float]:
        low, high = np.exp(_limits(self.inputs)).tolist()
        return low, high

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(map(forecast_row, self.forecasts))

    def summary(self) -> pd.DataFrame:
        """`table`, by year class."""
        return self.table.set_index("year_class")

    def _heading(self) -> list[str]:
        return [f"Outlook from {self.inputs.sample.title}", forecast_key(self.inputs.dataset.recruits)]


def recruitment_outlook(
    dataset: Dataset,
    predictors: Iterable[str] | None = None,
    *,
    recruit_age: int | None = None,
    horizon: int | None = None,
    larvae: str | None = None,
    unit: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
    zeros: Zeros = "exclude",
) -> Outlook:
    """Forecast the year classes after the last one counted, from a blend of small models of runs, drift and spawners.

    Each forecast uses the spawners, predictors and counts of young fish that its own year class has. Counts of young
    fish are found by their names, such as "yoy" or "age1", and need not be among the predictors. Any catch at age
    gives every earlier count of each survey.

    Args:
        dataset: At least five year classes, with their years.
        predictors: Column codes. By default, the data set's own.
        recruit_age: The age at which recruits are counted. By default the data set's.
        horizon: How many year classes, up to 30. By default three, or up to ten where more have hatched.
        larvae: A column that counts young fish, if its name does not say so. "" takes no column as such.
        unit: One spatial unit; by default the first.
        first_year, last_year: The earliest and the latest year class to fit. By default there is no bound.
        leave_out: Year classes to leave out.
        zeros: A positive constant for year classes with no recruits. They are never dropped: with "exclude" they count
            as half the smallest catch, and as less in a run of zeros.

    Returns:
        An `Outlook`, with `forecasts` and `notes`. Its `table` has each `year_class` with its `median`, `low` and
        `high` (95%) in the recruits' unit, and the chances that it is `weak`, `average` or `strong`.

    Raises:
        YearclassError: The data cannot support an outlook. The message says why.

    Example:
        >>> from recruitment_core import load_dataset, recruitment_outlook
        >>> outlook = recruitment_outlook(load_dataset("michigan-alewife"), horizon=2)
        >>> [(one.year_class, round(one.median)) for one in outlook.forecasts]
        [(1999, 14), (2000, 10)]
    """
    codes = dataset.find_predictors(dataset.info.roles.predictors if predictors is None else predictors)
    selection = Selection(unit, first_year, last_year, tuple(sorted(set(leave_out))), zeros)
    index = dataset.find_predictors([larvae])[0] if larvae else larvae
    return look_ahead(dataset, OutlookSettings(codes, selection, recruit_age, index), horizon)


def look_ahead(dataset: Dataset, settings: OutlookSettings, horizon: int | None = None) -> Outlook:
    """`recruitment_outlook`, from a settings object."""
    inputs = gather(dataset, settings)
    last = inputs.last_counted
    if horizon is None:
        horizon = min(max(_FEWEST_AHEAD, inputs.record.recruit_age or 0, inputs.last_begun - last), _MOST_UNASKED)
    elif horizon not in range(1, FURTHEST_AHEAD + 1):
        raise YearclassError(f"The horizon cannot be {horizon}. Give a whole number from 1 to {FURTHEST_AHEAD}.")
    years = range(last + 1, last + int(horizon) + 1)
    notes = Notes(inputs.notes)
    if (count := inputs.sample.n) < SHORT_SERIES:
        notes.add(f"With only {count} year classes, the outlook leans on how other stocks behave.", "weak-evidence")
    return Outlook(
        inputs, tuple(forecast_year(inputs, year, inputs.usable(year, last)) for year in years), tuple(notes)
    )


def log_recruits(inputs: Inputs, year: int, counted_to: int, codes: Collection[str], ages: bool = True) -> Prediction:
    """From the recruits up to `counted_to` and these usable terms, and with `ages` from the catch at age as a whole."""
    return predict(inputs.evidence(year, counted_to, codes), from_catch_at_age(inputs, year, codes) if ages else None)


def forecast_year(inputs: Inputs, year: int, codes: Collection[str], ages: bool = True) -> YearClassForecast:
    """From these of its usable terms. After a run of zeros, its lowest quantiles are zero, up to the chance of none."""
    logs = log_recruits(inputs, year, inputs.last_counted, codes, ages)
    none = chance_of_none(inputs.recruits, year - inputs.last_counted)
    band, middle = logs.band().exp(), logs.band(0.5).exp()
    quantiles = {0.025: band.low, 0.25: middle.low, 0.5: band.centre, 0.75: middle.high, 0.975: band.high}
    low, lower, median, upper, high = (value.item() * (share > none) for share, value in quantiles.items())
    above_weak, strong = (min(logs.chance_above(limit).item(), 1 - none) for limit in _limits(inputs))
    return YearClassForecast(
        year,
        median,
        low,
        high,
        middle=(lower, upper),
        chances=dict(zip(STRENGTHS, (1 - above_weak, above_weak - strong, strong), strict=True)),
        lacking=tuple(code for code in inputs.terms if code not in codes),
        carried={},
        beyond=tuple(code for code in codes if inputs.beyond(year, code)),
        seen_by=tuple(inputs.sightings(year)),
    )


def _limits(inputs: Inputs) -> Floats:
    return strength_limits(inputs.record, inputs.sample.counted)

"""What was said of a stock until an update replaced it. It is stored, since a later Yearclass may say otherwise."""

import datetime
from typing import Literal

from recruitment_core.common.schema import Schema
from recruitment_core.data.datasets.objectives import Counts


class Forecast(Schema):
    """The outlook's median for a year class, with its 95% range."""

    year_class: int
    median: float
    low: float
    high: float


class Standing(Schema):
    """A verdict on the newest count of a series, on an objective, or on the spawners against their limit.

    `year` is that of the series' newest count. `value` is that count, the objective's mean, or the chance of being
    under the limit. The last three fields are an objective's.
    """

    kind: Literal["objective", "limit", "count"]
    of: Counts
    year: int
    value: float
    verdict: str
    name: str = ""
    threshold: float | None = None
    span: int = 1

    @property
    def question(self) -> tuple[object, ...]:
        """Two verdicts can be compared only where this is the same."""
        return self.kind, self.of, self.name, self.threshold, self.span


class Said(Schema):
    """Of one spatial unit, or with None of a data set that has none.

    Attributes:
        date: The day of the update that replaced it.
        version: The number of the data set's version that it came from, or 0 for a bundled one.
        yearclass: The version of Yearclass that computed it.
        brought: The year classes whose recruits that update gave for the first time.
        rescaled: The factor by which it moved the usual year's recruits, as a change of unit or of estimator does.
            It is 0 where they became fish of another age, or changed between a count and a strength.
    """

    date: datetime.date
    version: int
    yearclass: str
    unit: str | None = None
    forecasts: tuple[Forecast, ...] = ()
    standings: tuple[Standing, ...] = ()
    brought: tuple[int, ...] = ()
    rescaled: float = 1.0

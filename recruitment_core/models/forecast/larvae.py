"""The larval index: mean catch per station, and the part of it expected to reach a critical size."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from recruitment_core.common.display import SummarisedTable
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import STATION_COLUMNS


@dataclass(frozen=True)
class Weighting:
    """How catches become an index. The defaults are for pollock, from Table A1 of Bailey et al. (2012).

    Attributes:
        lengths: The lower edge of each bin of live length, in mm. The last is the critical size.
        ages: The age in days at each of those lengths.
        mortality: The daily rate in each bin, which acts until the next bin's age.
        warm: Multiplies mortality in years warmer than the median.
        cold: And in colder ones.
        shrinkage: Live length is the first number plus the second times preserved length.
        calibration: Multiplies at-sea counts, whose larvae are measured live, to match laboratory counts.
    """

    lengths: tuple[float, ...] = (5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
    ages: tuple[float, ...] = (1, 9, 16, 22, 27, 32, 36, 40, 44, 47, 50)
    mortality: tuple[float, ...] = (0.3, 0.267, 0.088, 0.035, 0.016, 0.008, 0.005, 0.005, 0.005, 0.005, 0.005)
    warm: float = 0.5
    cold: float = 1.5
    shrinkage: tuple[float, ...] = (1.88, 0.81)
    calibration: float = 1.0

    def __post_init__(self) -> None:
        if not len(self.lengths) == len(self.ages) == len(self.mortality) > 1:
            raise YearclassError(
                f"The schedule has {len(self.lengths)} lengths, {len(self.ages)} ages and {len(self.mortality)} "
                "mortality rates. Give one of each for every bin, and at least two bins."
            )
        for name, values in (("lengths", self.lengths), ("ages", self.ages)):
            if not all(before < after for before, after in pairwise(values)):
                raise YearclassError(f"The schedule's {name} must rise from each bin to the next. Correct them.")
        if not all(0 <= value < math.inf for value in (*self.mortality, self.warm, self.cold)):
            raise YearclassError("Mortality rates and their factors cannot be negative or blank. Correct them.")
        if len(self.shrinkage) != 2 or not self.shrinkage[1] > 0:
            raise YearclassError("The shrinkage needs an intercept and a positive slope. Give 0, 1 for no correction.")
        if not 0 < self.calibration < math.inf:
            raise YearclassError("The calibration factor must be above zero. Give 1 for none.")

    def survival(self, live_lengths: Floats, factor: Floats | float = 1.0) -> Floats:
        """To the critical size. A larva under the first bin counts as in it."""
        hazards = np.append(np.array(self.mortality[:-1]) * np.diff(self.ages), 0)[::-1].cumsum()[::-1]
        bins = np.searchsorted(self.lengths, np.round(live_lengths, 9), side="right") - 1
        return np.asarray(np.exp(-factor * hazards[np.maximum(bins, 0)]))


def larval_index(
    stations: pd.DataFrame, weighting: Weighting | None = None, median_temperature: float | None = None
) -> SummarisedTable:
    """Each year's mean catch of larvae per station, and the part of it expected to reach a critical size.

    A station with a catch and no lengths, which `unmeasured` counts, takes the sizes of that year's other stations. A
    year with a catch and no lengths at all has no weighted index. Stations that caught nothing count as zeros.

    Args:
        stations: Columns `year`, `station`, `count` (its whole catch) and `length` (mm), with a row for each length at
            each station. They may have `number` (measured at that length; by default 1), `preserved` (0 or 1; by
            default 0) and `temperature`.
        weighting: The schedule of growth and mortality. By default it is that of pollock.
        median_temperature: What divides warm years from cold. By default the median of these years.

    Returns:
        A DataFrame by year, with the number of `stations`, their `raw` mean catch, the `weighted` part of it, the mean
        `temperature`, the `mortality_factor` that it sets, and `unmeasured`.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import larval_index
        >>> stations = pd.DataFrame({"year": 2020, "station": ["A", "B"], "count": [30, 10], "length": [15, 14]})
        >>> index = larval_index(stations)  # (30 + 10 * exp(-0.005 * 3)) / 2, since 14 mm is three days short
        >>> index.loc[2020, ["raw", "weighted"]].round(2).tolist()
        [20.0, 19.93]
    """
    weighting = weighting or Weighting()
    rows = stations.reindex(columns=STATION_COLUMNS).fillna({"number": 1, "preserved": 0})
    preserved, place = rows["preserved"] > 0, ["year", "station"]
    rows["count"] *= np.where(preserved, 1, weighting.calibration)
    temperature = rows.groupby(place)["temperature"].mean().groupby("year").mean()
    if median_temperature is None:
        median_temperature = float(np.median(temperature.dropna())) if temperature.notna().any() else math.nan
    warmth = (temperature - median_temperature).round(9)
    factor = pd.Series(np.select([warmth > 0, warmth < 0], [weighting.warm, weighting.cold], 1.0), warmth.index)

    live = rows["length"].where(~preserved, weighting.shrinkage[0] + weighting.shrinkage[1] * rows["length"])
    rows["number"] = rows["number"].where(live.notna(), 0)
    rows["surviving"] = rows["number"] * weighting.survival(live.to_numpy(), rows["year"].map(factor).to_numpy())
    each = rows.groupby(place).agg({"count": "max", "number": "sum", "surviving": "sum"}).dropna()
    measured = each["number"] > 0
    survivors = (each["count"] * each["surviving"] / each["number"])[measured].groupby("year").sum()
    raw = each["count"].groupby("year").mean()
    weighted = raw * survivors / each.loc[measured, "count"].groupby("year").sum()
    table = {
        "stations": each.groupby("year").size(),
        "raw": raw,
        "weighted": weighted.mask(raw == 0, 0),
        "temperature": temperature,
        "mortality_factor": factor,
        "unmeasured": (~measured & (each["count"] > 0)).groupby("year").sum(),
    }
    return SummarisedTable(pd.DataFrame(table).loc[raw.index].rename(index=int)).headed(
        "Larval index",
        f"raw is the mean catch per station, and weighted the part expected to reach {weighting.lengths[-1]:g} mm.",
    )

"""Every stratum in every year, with its area, and the sums that take those cells to the years.

An array has a row for each cell, or for each year of each unit, and a column for each series.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.indices.annual import keys_of, year_span


class Cells:
    """The cells run through the `span` of years for one stratum, and then for the next. A unit without any is one.

    `index` names them, and `years` each year of each unit. `of_sample` gives each sample's cell, `year` each cell's
    row in `years`, and `units` each stratum's unit, by number.
    """

    def __init__(self, samples: pd.DataFrame, areas: Mapping[str, float]) -> None:
        keys = keys_of(samples)
        if "stratum" not in samples:
            samples = samples.assign(stratum=samples.get("unit", ""), stratum_area=1.0)
        samples = samples.astype(dict.fromkeys([*keys[:-1], "stratum"], str))
        self.span = year_span(samples["year"].min(), samples["year"].max())
        cells = _strata(samples, areas).merge(pd.DataFrame({"year": self.span}), how="cross")
        self.index = pd.MultiIndex.from_frame(cells[[*keys, "stratum"]])
        self.years = pd.MultiIndex.from_frame(cells[keys].drop_duplicates())
        self.area = cells[["area"]].to_numpy(float)
        self.of_sample = self.index.get_indexer(pd.MultiIndex.from_frame(samples[[*keys, "stratum"]]))
        self.year = self.years.get_indexer(pd.MultiIndex.from_frame(cells[keys]))
        self.units = self.year[:: len(self.span)] // len(self.span)

    def by_year(self, values: Floats | Mask) -> Floats:
        return pd.DataFrame(values, dtype=float).groupby(self.year).sum(skipna=False).to_numpy()

    def shares(self, used: Mask) -> Floats:
        """Each cell's share of the area that is `used` in its year."""
        return ratio(self.area * used, self.by_year(self.area * used)[self.year], np.nan)

    def weighted(self, weights: Floats, values: Floats) -> Floats:
        """By year. A cell without weight needs no value."""
        return self.by_year(np.where(weights == 0, 0, weights * values))

    def of_stratum(self, name: str) -> np.ndarray:
        strata = self.index.get_level_values("stratum")
        if len(found := np.flatnonzero(strata == name)) != len(self.span):
            fault = "lies in more than one spatial unit" if len(found) else "is not in the records"
            raise YearclassError(f"{name!r} {fault}. {wording.choices(name, strata.unique())}")
        return found


def ratio(above: Floats, below: Floats, otherwise: float = 0) -> Floats:
    return np.asarray(np.divide(above, below, out=np.full(np.shape(above), otherwise, float), where=below > 0))


def _strata(samples: pd.DataFrame, areas: Mapping[str, float]) -> pd.DataFrame:
    """A row for each stratum of each unit, with its area."""
    places = [*keys_of(samples)[:-1], "stratum"]
    if areas:
        strata = samples[places].drop_duplicates()
        if places == ["stratum"]:  # a stratum that was given an area counts even if it was never sampled
            strata = pd.DataFrame({"stratum": list(dict.fromkeys([*strata["stratum"], *areas]))})
        strata["area"] = strata["stratum"].map(dict(areas))
    else:
        given = samples.reindex(columns=[*places, "stratum_area"]).groupby(places, sort=False)["stratum_area"]
        if (differing := given.nunique() > 1).any():
            raise YearclassError(
                f"The stratum {differing.index[differing].get_level_values('stratum')[0]} has more than one area. "
                "Give the same in each of its rows, in every file. If a file has it in another unit, say --unit-of."
            )
        strata = given.first().reset_index(name="area")
    if len(unknown := strata.loc[~(strata["area"] > 0), "stratum"].unique()):
        raise Question(
            f"Strata are weighted by area, and there is none for {wording.listed(unknown, most=8)}. Give each "
            "stratum's area, or do without strata.",
            "areas",
            ",".join(f"{name}=AREA" for name in unknown[:3]),
        )
    return strata

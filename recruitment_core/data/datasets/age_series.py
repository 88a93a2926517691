"""A stock's catch at age as series by year class, one for each survey and age."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.data.datasets.dataset import AGES, FEWEST_YEARS, Column, Dataset

MOST_ZEROS = 0.5
"""A series with more zeros than this share says little of year classes."""


@dataclass(frozen=True, eq=False)
class AgeSeries:
    """`month` is the survey's usual one, or NaN. `counts` are by year class."""

    survey: str
    age: int
    month: float
    counts: pd.Series
    column: Column

    def equals(self, values: pd.Series) -> bool:
        """Whether a column, by year class, is this series. Only the first catches are compared, as a hindcast could."""
        both = pd.concat([self.counts[self.counts > 0], values], axis=1).dropna().sort_index().to_numpy()[:FEWEST_YEARS]
        return len(both) == FEWEST_YEARS and np.allclose(both[:, 0], both[:, 1], rtol=1e-3, atol=0)

    def row(self, year_class: int, catch: float) -> dict[str, object]:
        """For the table of catch at age."""
        when = {"year": year_class + self.age, "month": self.month}
        return {"survey": self.survey, "age": self.age, "catch": catch, "se": np.nan, "plus": 0, **when}


def tells_strength(counts: pd.DataFrame) -> pd.Series:
    """For each row of catch at age, whether it is of a single age, in a series that is not mostly zeros."""
    zeros = (counts["catch"] == 0).groupby([counts["survey"], counts["age"]]).transform("mean")
    return (counts["plus"] == 0) & (zeros <= MOST_ZEROS)


def age_series(dataset: Dataset, oldest: int) -> dict[str, AgeSeries]:
    """Up to this age, by code, without plus groups or series that have always been mostly zeros.

    A series that the table has as a column too, as it may the recruits, goes by that column's code.
    """
    if not (at_age := dataset.info.at_age):
        return {}
    counts, table, found = dataset.companions[AGES], dataset.keyed(), {}
    for _, rows in counts[(counts["age"] <= oldest) & (counts["plus"] == 0)].groupby(["survey", "age"], sort=False):
        survey, age = str(rows["survey"].iloc[0]), int(rows["age"].iloc[0])
        name = f"Age {age} in {survey}" if survey else f"Age {age}"
        catches, month = rows["catch"].set_axis(rows["year"] - age), float(rows["month"].dropna().median())
        series = AgeSeries(survey, age, month, catches, Column(name=name, unit=at_age.unit))
        if at_age.recruits and (survey, age) == (at_age.survey, dataset.info.recruit_age):
            found[dataset.info.roles.recruits] = series
        elif (catches == 0).expanding(min(FEWEST_YEARS, len(catches))).mean().min() <= MOST_ZEROS:
            twins = (code for code in (dataset.info.roles.recruits, *dataset.predictors) if series.equals(table[code]))
            found.setdefault(next(twins, name + " (catch at age)" * (name in table)), series)
    return found

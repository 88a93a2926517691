"""Which columns count a year class before it is recruited."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, STATIONS, Dataset
from recruitment_core.data.tables.names import age_in, words

LARVAL_AGE = -1
"""Larvae come before the young of the year, which are of age 0."""

STATION_MEAN = "survey-raw"
"""The code of the mean catch at a data set's larval stations."""

_LARVAE = re.compile(r"\b(larva[el]?|fry)\b")
_YOUNG_OF_YEAR = re.compile(r"\b(yoy|young of (the )?year)\b")
_NO_COUNT = re.compile(
    r"\b(length|len|weight|wt|size|growth|condition|mortality|survival|temp\w*|date|day|se|sd|cv|low|high|lower|upper"
    r"|log|ln|log10|percent|share|ratio)\b"
)
_MUCH_CLOSER = 0.25


def age_counted(name: str) -> int | None:
    """The age of the fish, if the name is plainly that of a count at one age."""
    text = words(name)
    if _NO_COUNT.search(text):
        return None
    return LARVAL_AGE if _LARVAE.search(text) else 0 if _YOUNG_OF_YEAR.search(text) else age_in(text)


def younger(names: Iterable[str], recruits: str, recruit_age: int | None) -> dict[str, int]:
    """The names that count fish younger than the recruits, with their ages."""
    limit = next(age for age in (recruit_age, age_counted(recruits), 1) if age is not None)
    return {name: age for name in names if (age := age_counted(name)) is not None and age < limit}


def young_counts(dataset: Dataset, recruit_age: int | None, larvae: str | None = None) -> dict[str, int]:
    """The age of each, by code, the oldest first. `larvae` adds an index whose name does not say what it is."""
    named = {dataset.column(code).name: code for code in dataset.predictors} | {
        code: code for code in dataset.predictors
    }
    found = {named[name]: age for name, age in younger(named, dataset.recruits.name, recruit_age).items()}
    larvae = larvae or (dataset.info.forecast.larvae if dataset.info.forecast else None)
    if larvae in dataset.predictors:
        found.setdefault(str(larvae), LARVAL_AGE)
    counts = {code: age for code, age in found.items() if not (dataset.table[code] < 0).any()}
    if STATIONS in dataset.companions and STATION_MEAN not in dataset.table:
        counts[STATION_MEAN] = LARVAL_AGE
    return dict(sorted(counts.items(), key=lambda item: -item[1]))


def station_means(dataset: Dataset) -> pd.Series:
    return dataset.companions[STATIONS].groupby(["year", "station"])["count"].max().groupby("year").mean()


def misplaced_note(name: str, age: int, counts: pd.Series, recruits: pd.Series) -> str:
    """A count filed under the year of its survey follows an older year class. Both series have a row for every year."""
    ranks = recruits.rank()
    with np.errstate(invalid="ignore", divide="ignore"):
        own, older = (counts.rank().shift(-lag).corr(ranks, min_periods=2 * FEWEST_YEARS) for lag in (0, age))
    if age < 1 or not older > max(own, 0) + _MUCH_CLOSER:
        return ""
    return (
        f"{name} follows the year class {wording.counted(age, 'year')} older more closely than its own. If its years "
        f"are those of the survey, join it to the data set again with a lag of {age}."
    )

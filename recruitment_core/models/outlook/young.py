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

_STAGES = {LARVAL_AGE: r"larva[el]?|fry", 0: r"yoy|young of (the )?year"}
_AGE_WORDS = r"age ?\w+|\d+ (years?|yrs?) olds?|yearlings?"
_COUNT_WORDS = (
    r"per .*|index|cpu?e|catch|counts?|abundance|density|numbers?|no|n|fish|recruits?|mean|total|millions?|thousands?"
    r"|survey|trawl|seine|spring|summer|fall|autumn|of|at"
)
_MUCH_CLOSER = 0.25
_MOST_NEGATIVE = 0.1
"""A column with more negative values than this share is an anomaly or a logarithm, and no count."""


def age_counted(name: str, species: str = "") -> int | None:
    """The age of the fish, if the name says no more than that it counts this species at one age."""
    text = words(name)
    known = "|".join([*_STAGES.values(), _AGE_WORDS, _COUNT_WORDS, *words(species).split()])
    if "+" in name or re.sub(rf"\b({known})\b", "", text).strip():
        return None
    return next((age for age, stage in _STAGES.items() if re.search(rf"\b({stage})\b", text)), age_in(text))


def younger(names: Iterable[str], recruits: str, recruit_age: int | None, species: str = "") -> dict[str, int]:
    """The names that count fish younger than the recruits, with their ages."""
    limit = next(age for age in (recruit_age, age_in(words(recruits)), 1) if age is not None)
    return {name: age for name in names if (age := age_counted(name, species)) is not None and age < limit}


def young_counts(dataset: Dataset, recruit_age: int | None, larvae: str | None = None) -> dict[str, int]:
    """The age of each, by code, the oldest first. `larvae` adds one whose name does not say so, and "" allows none."""
    if larvae == "":
        return {}
    codes, info = dataset.predictors, dataset.info
    named = {dataset.column(code).name: code for code in codes} | {code: code for code in codes}
    found = {named[name]: age for name, age in younger(named, dataset.recruits.name, recruit_age, info.species).items()}
    if (index := larvae or (info.forecast.larvae if info.forecast else None)) in codes:
        found.setdefault(str(index), LARVAL_AGE)
    if STATIONS in dataset.companions and STATION_MEAN not in dataset.table:
        found[STATION_MEAN] = LARVAL_AGE
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def could_count(values: pd.Series) -> bool:
    return bool((values < 0).sum() <= _MOST_NEGATIVE * values.count())


def station_means(dataset: Dataset) -> pd.Series:
    return dataset.companions[STATIONS].groupby(["year", "station"])["count"].max().groupby("year").mean()


def misplaced_note(name: str, age: int, counts: pd.Series, recruits: pd.Series) -> str:
    """A count filed under the year of its survey moves with an older year class. Both series have every year."""
    changes, moves = recruits.rank().diff(), counts.rank().diff()
    with np.errstate(invalid="ignore", divide="ignore"):
        own, older = (moves.shift(-lag).corr(changes, min_periods=2 * FEWEST_YEARS) for lag in (0, age))
    if not older > max(own, 0) + _MUCH_CLOSER:
        return ""
    years = wording.counted(age, "year")
    return (
        f"{name} follows the year class {years} older more closely than its own. If it is filed under the year of "
        f"the survey, move it {years} earlier, as a join with a lag of {age} does."
    )

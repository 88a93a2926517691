"""A stock's catch at age as it stood in a past year, and the fits to it that forecasts share."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import AGE_COLUMNS, AGES, Dataset, is_by_strength
from recruitment_core.data.indices.strength.agreement import Agreement, agreement
from recruitment_core.data.indices.strength.index import as_catches
from recruitment_core.data.indices.strength.model import CohortFit, fit_cohorts

_QUICK_ANYWAY, _LONGEST_CHAIN = 15, 100  # years


@dataclass(frozen=True)
class _Counts:
    """A table that a cache can know by its content."""

    content: tuple[object, ...]
    table: pd.DataFrame = field(compare=False)

    @classmethod
    def of(cls, table: pd.DataFrame) -> "_Counts":
        numbers = (table[name].to_numpy(dtype=float).tobytes() for name in AGE_COLUMNS[1:])
        return cls((tuple(table["survey"].tolist()), *numbers), table)


def cohorts(counts: pd.DataFrame, survey: str, age: int, *, in_turn: bool = False) -> CohortFit:
    """The fit that keeps this series. Every method in a hindcast asks for the same ones.

    A hindcast fits each year `in_turn`, and the search is quicker when it begins where that of the year before ended.
    """
    return _fit(_Counts.of(counts), survey, age, in_turn)


@lru_cache(maxsize=128)
def _fit(counts: _Counts, survey: str, age: int, in_turn: bool) -> CohortFit:
    years, start = counts.table["year"], None
    if in_turn and (years.max() - years.min()) % _LONGEST_CHAIN > _QUICK_ANYWAY:
        with suppress(YearclassError):
            start = cohorts(counts.table[years < years.max()], survey, age, in_turn=True)
    return fit_cohorts(counts.table, (survey, age), start)


def agreement_of(dataset: Dataset) -> Agreement:
    return _agreement(_Counts.of(dataset.companions[AGES]))


@lru_cache(maxsize=16)
def _agreement(counts: _Counts) -> Agreement:
    return agreement(counts.table)


def disagreement(dataset: Dataset) -> str:
    """Empty unless the stock has catch at age whose ages or surveys agree poorly."""
    return found.sentence if dataset.info.at_age and (found := agreement_of(dataset)).grade == "poor" else ""


def counted_by(dataset: Dataset, year: int) -> Dataset:
    """Without the catch at age of later calendar years. Recruits that are a strength are estimated again."""
    counts = dataset.companions[AGES]
    companions = {**dataset.companions, AGES: counts[counts["year"] <= year]}
    return replace(dataset, table=table_in(dataset, year), companions=companions)


def table_in(dataset: Dataset, year: int, *, in_turn: bool = False) -> pd.DataFrame:
    """The data set's table, with any strengths and their errors as they were estimated in that year."""
    at_age, roles, table = dataset.info.at_age, dataset.info.roles, dataset.table
    if not (at_age and is_by_strength(dataset)) or (known := dataset.companions[AGES]["year"] <= year).all():
        return table
    series = at_age.survey, dataset.info.recruit_age or 0
    try:
        found = as_catches(cohorts(dataset.companions[AGES][known], *series, in_turn=in_turn).strengths(*series))
    except YearclassError:  # that survey had hardly begun
        found = pd.DataFrame(columns=["value", "se"], dtype=float)
    years = table[roles.year].to_numpy()
    then, held = found.reindex(years), (years <= year - series[1]) & table[roles.recruits].notna().to_numpy()
    parts = {roles.recruits: "value", roles.recruits_se: "se"}
    return table.assign(**{code: np.where(held, then[part], np.nan) for code, part in parts.items() if code})

"""A stock's catch at age as it stood in a past year, and the fits to it that forecasts share."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import AGES, Dataset
from recruitment_core.data.indices.strength.agreement import Agreement, agreement
from recruitment_core.data.indices.strength.index import as_catches
from recruitment_core.data.indices.strength.model import CohortFit, fit_cohorts

_QUICK_ANYWAY, _LONGEST_CHAIN = 15, 100  # years


@dataclass(frozen=True)
class _Counts:
    """A table that a cache can know by its content."""

    content: bytes
    table: pd.DataFrame = field(compare=False)

    @classmethod
    def of(cls, table: pd.DataFrame) -> "_Counts":
        return cls(pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes(), table)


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


def counted_by(dataset: Dataset, year: int, *, in_turn: bool = False) -> Dataset:
    """Without the catch at age of later calendar years. Recruits that are a strength are estimated again."""
    at_age, roles, age = dataset.info.at_age, dataset.info.roles, dataset.info.recruit_age or 0
    if not at_age or (known := dataset.companions[AGES]["year"] <= year).all():
        return dataset
    counts, table = dataset.companions[AGES][known], dataset.table
    if at_age.recruits == "strength":
        try:
            fit = cohorts(counts, at_age.survey, age, in_turn=in_turn)
            then = as_catches(fit.strengths(at_age.survey, age)).loc[: year - age]
        except YearclassError:  # that survey had hardly begun
            then = pd.DataFrame(columns=["value", "se"], dtype=float)
        then = then.reindex(table[roles.year]).set_axis(table.index).where(table[roles.recruits].notna(), axis=0)
        errors = {roles.recruits_se: then["se"]} if roles.recruits_se else {}
        table = table.assign(**{roles.recruits: then["value"]}, **errors)
    return replace(dataset, table=table, companions={**dataset.companions, AGES: counts})

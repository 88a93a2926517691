"""Take down the outlook and the standings that an update is about to replace."""

import logging
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from importlib import metadata
from typing import TypeVar

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import AGES, STATIONS, Dataset, is_by_strength
from recruitment_core.data.datasets.said import Forecast, Said, Standing
from recruitment_core.models.limit.estimate import LimitSettings, limit_if_possible
from recruitment_core.models.outlook.forecast import recruitment_outlook
from recruitment_core.models.shared.record import Record, Selection
from recruitment_core.models.status.standings import standings
from recruitment_core.models.status.stock import status

MOST_UNITS_KEPT = 30
"""Each takes a few hundredths of a second, and lengthens the stored description."""

_Part = TypeVar("_Part")
_log = logging.getLogger(__name__)


def said_of(old: Dataset, new: Dataset, version: int) -> tuple[Said, ...]:
    """What the Overview and the Outlook say of `old` by default, if `new` adds to its counts or revises them."""
    if not (old.years and new.years and bool(old.units) == bool(new.units) and _has_news(old, new)):
        return ()
    said = []
    is_same_kind = old.info.recruit_age in (None, new.info.recruit_age) and is_by_strength(old) == is_by_strength(new)
    for unit in old.units[:MOST_UNITS_KEPT] or [None]:
        was, now = (Record(one, Selection(unit)).counts(one.info.roles.recruits) for one in (old, new))
        said.append(
            Said(
                date=date.today(),
                version=version,
                yearclass=_release(),
                unit=unit,
                forecasts=_if_possible(partial(_forecasts, old, unit)),
                standings=_if_possible(partial(_standings, old, unit)),
                brought=tuple(now.index.difference(was.index).tolist()),
                rescaled=_rescaled(was, now) if is_same_kind else 0,
            )
        )
    return tuple(said)


def _forecasts(dataset: Dataset, unit: str | None) -> tuple[Forecast, ...]:
    """The Outlook says nothing of a whole catch."""
    made = [] if dataset.info.all_ages else recruitment_outlook(dataset, unit=unit).forecasts
    return tuple(Forecast(year_class=one.year_class, median=one.median, low=one.low, high=one.high) for one in made)


def _standings(dataset: Dataset, unit: str | None) -> tuple[Standing, ...]:
    limit = limit_if_possible(dataset, LimitSettings(Selection(unit)))
    return standings(status(dataset, Selection(unit)), limit)


def _if_possible(work: Callable[[], tuple[_Part, ...]]) -> tuple[_Part, ...]:
    """What could not be computed was not said, and must not hold up the save."""
    try:
        return work()
    except YearclassError:
        return ()
    except Exception as fault:
        _log.warning("Part of what was said before this update could not be computed, so it is not kept: %r", fault)
        return ()


def _has_news(old: Dataset, new: Dataset) -> bool:
    """In a series of fish that was there already. A new name, predictor or objective is no update."""
    was, now = old.info.roles, new.info.roles
    pairs = [
        (was.recruits, now.recruits),
        (was.spawners, now.spawners),
        *((code, code) for code in Record(old).young()),
    ]
    before, after = old.keyed(), new.keyed()
    for first, second in pairs:
        if first in before and second in after:
            values = after[second].dropna()
            if not np.allclose(values, before[first].reindex(values.index), rtol=1e-9, atol=0):
                return True
    shared = {AGES, STATIONS} & old.companions.keys() & new.companions.keys()
    return any(not _rows(new.companions[name]) <= _rows(old.companions[name]) for name in shared)


def _rows(table: pd.DataFrame) -> set[tuple[object, ...]]:
    return set(table.fillna(-1).itertuples(index=False, name=None))


def _rescaled(was: pd.Series, now: pd.Series) -> float:
    ratios = (now[now > 0] / was[was > 0]).dropna()
    return float(f"{ratios.median():.3g}") if len(ratios) else 1.0


@cache
def _release() -> str:
    return metadata.version("yearclass")

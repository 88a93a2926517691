"""Each year's tows, sites and months against those of the nearby years, and the years that fall far short.

What is usual is a running median of seven years. That keeps a lasting change of design, and passes over a dip of up to
three years.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median, median_low
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.tables.dates import month_number

_NEARBY, _FEWEST_YEARS = 7, 3
_SHORT, _FEWEST_LACKING = 2 / 3, 3
_LEAST_SHARE = 0.15
"""Of the usual tows, for their months to be missed."""

_MOST_NAMED = 4


@dataclass(frozen=True)
class Coverage:
    """What each `thin` year lacked. `units` names the spatial units of a year that was thin in only some."""

    thin: dict[int, str] = field(default_factory=dict)
    units: dict[int, tuple[str, ...]] = field(default_factory=dict)

    @property
    def notes(self) -> list[Note]:
        """One, if any year is thin. It explains the newest."""
        years = sorted(self.thin)[-_MOST_NAMED:]
        reasons = " ".join(f"{year if years[1:] else 'It'} had {self.thin[year]}." for year in years)
        said = f"The survey was thin in {wording.spans(self.thin)}. {reasons}"
        return [Note(said, "weak-evidence")] if self.thin else []

    def marking(self, index: AnnualIndex) -> AnnualIndex:
        return replace(index, notes=(*index.notes, *self.notes), thin=self.thin, thin_units=self.units)


@dataclass(frozen=True, eq=False)
class Sampling:
    """What a survey did in one year. `sites` and `months` are empty unless most of the tows have one."""

    tows: int
    sites: frozenset[object]
    months: Counter[int]


def coverage_of(samples: pd.DataFrame, word: str = "tow") -> Coverage:
    """`samples` has a row for each tow that counts, with its `year` and any `unit`, `site` and `month`."""
    whole = _lacking(samples, word)
    if "unit" not in samples or samples["unit"].nunique() < 2:
        return Coverage(whole)
    units = samples["unit"].astype(str)
    each = {str(unit): _lacking(own, word) for unit, own in samples.groupby(units, sort=False)}
    found = Coverage()
    for year in sorted({year for thin in each.values() for year in thin}):
        named = tuple(unit for unit, thin in each.items() if year in thin)
        if year in whole and len(named) == units[samples["year"] == year].nunique():
            found.thin[year] = whole[year]
        else:
            together = _lacking(samples[units.isin(named)], word).get(year)
            phrase, where = (together, named) if together else (each[named[0]][year], named[:1])
            found.thin[year], found.units[year] = f"{phrase} ({wording.listed(where, most=3)})", named
    return found


def months_in(records: pd.DataFrame) -> dict[str, pd.Series]:
    """A `month` from 1 to 12, from a column of that name or a `date`. What cannot be read is NaN, and no fault."""
    if "month" in records:
        cells = records["month"]
        if not pd.api.types.is_numeric_dtype(cells):
            cells = cells.astype(str)
            cells = cells.map({text: month_number(text) or text for text in cells.dropna().unique()})
        months = pd.to_numeric(cells, errors="coerce").astype(float) // 1
        return {"month": months.where(months.between(1, 12))}
    if "date" in records:
        days = pd.to_datetime(records["date"].astype(str).str[:10], format="ISO8601", errors="coerce", utc=True)
        return {"month": days.dt.month.astype(float)}
    return {}


def sampling_by_year(samples: pd.DataFrame) -> dict[int, Sampling]:
    columns = samples.reindex(columns=["site", "month"])
    sites, months = columns["site"].to_numpy(object), columns["month"].to_numpy(float)
    years = {}
    for year in np.unique(samples["year"]).tolist():
        rows = samples["year"].to_numpy() == year
        years[int(year)] = Sampling(
            int(rows.sum()), frozenset(_known(sites[rows])), Counter(map(int, _known(months[rows])))
        )
    return years


def thin_among(years: Mapping[int, Sampling], word: str) -> dict[int, str]:
    """What each thin year lacked. The `years` are in order."""
    ordered, found = list(years.values()), {}
    for place, (year, own) in enumerate(years.items()):
        start = max(0, min(place - _NEARBY // 2, len(ordered) - _NEARBY))
        if len(ordered) >= _FEWEST_YEARS and (phrase := _phrase(own, ordered[start : start + _NEARBY], word)):
            found[year] = phrase
    return found


def _lacking(samples: pd.DataFrame, word: str) -> dict[int, str]:
    return thin_among(sampling_by_year(samples), word)


def _known(cells: np.ndarray) -> list[Any]:
    known = cells[pd.notna(cells)]
    return list(known) if 2 * len(known) > len(cells) else []


def _phrase(own: Sampling, nearby: Sequence[Sampling], word: str) -> str:
    """To follow "It rests on". Empty for a year that is not thin. `nearby` includes the year itself."""
    usual, tows = median_low(one.tows for one in nearby), wording.counted(own.tows, word)
    sites = _sites(own, [one for one in nearby if one.sites])
    months, is_telling = _months(own, [one for one in nearby if one.months])
    none = f"none in {wording.listed((wording.MONTHS[month - 1] for month in months), 'or')}" * bool(months)
    if _is_short(own.tows, usual):
        said = f"{tows} where {usual:,} are usual" + f", at {sites}" * bool(sites)
        said = sites if sites and len(own.sites) == own.tows else said  # with a tow at each, the sites say it all
    elif sites:
        said = f"{tows} at {sites}"
    else:
        return f"{tows}, {none}" * is_telling
    return said + f", and {none}" * bool(none)


def _is_short(found: float, usual: float) -> bool:
    return found <= _SHORT * usual and usual - found >= _FEWEST_LACKING


def _sites(own: Sampling, nearby: Sequence[Sampling]) -> str:
    """Empty unless they fall short. Which they are matters only where a survey returns."""
    if not own.sites or len(nearby) < _FEWEST_YEARS:
        return ""
    if _is_short(len(own.sites), usual := median_low(len(one.sites) for one in nearby)):
        return f"{wording.counted(len(own.sites), 'site')} where {usual:,} are usual"
    kept = median(len(a.sites & b.sites) / min(len(a.sites), len(b.sites)) for a, b in pairwise(nearby))
    visits = Counter(site for one in nearby for site in one.sites)
    regular = {site for site, years in visits.items() if 2 * years > len(nearby)}
    seen = len(own.sites & regular)
    if kept > _SHORT and _is_short(seen, median_low(len(one.sites & regular) for one in nearby)):
        return f"{f'only {seen:,}' if seen else 'none'} of the {len(regular):,} usual sites"
    return ""


def _months(own: Sampling, nearby: Sequence[Sampling]) -> tuple[list[int], bool]:
    """The usual months that a year lacks, and whether that alone makes it thin.

    It does if their tows were not made at all, or if every other year had them. Otherwise the dates merely drift.
    """
    if not own.months or len(nearby) < _FEWEST_YEARS:
        return [], False
    usual = {month: median_low(one.months[month] for one in nearby) for month in range(1, 13)}
    tows = median_low(one.tows for one in nearby)
    missed = [
        month
        for month, count in usual.items()
        if count >= _LEAST_SHARE * tows and not own.months[month] and 2 * _delayed(own, month, usual) < count
    ]
    if (expected := sum(usual[month] for month in missed)) < _FEWEST_LACKING:
        return [], False
    others = (one for one in nearby if one is not own and not _is_short(one.tows, tows))
    had = (sum(one.months[month] + _delayed(one, month, usual) for month in missed) for one in others)
    return missed, tows - own.tows >= 0.75 * expected or all(2 * count >= expected for count in had)


def _delayed(year: Sampling, month: int, usual: dict[int, int]) -> int:
    """The tows beyond the usual in the rest of that month's season, and in the month after it."""
    end = next((later for later in range(month + 1, 13) if not usual[later]), 12)
    return max(0, sum(year.months[later] - usual[later] for later in range(month + 1, end + 1)))

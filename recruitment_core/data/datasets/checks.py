"""What to look at in a data set before anything is fitted. A check warns; it never changes the data."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import (
    MOST_UNITS_CHECKED,
    Dataset,
    assumed_cautions,
    is_by_strength,
    named_as_condition,
)

SHORT_SERIES = 10
LOW_CONTRAST = 4.0

_MOST_INCOMPLETE = 8
_FEWEST_TO_JUDGE = 6
_OUTLYING = {"log": 3.5, "plain": 5.0}  # robust standard deviations; predictors are often skewed
_MOST_UNITS_NAMED = 20

Locate = Callable[[str, list[int]], str]
"""Where a column's values at some of a data set's rows stand in the user's file, as in "rows 4–6"."""


@dataclass(frozen=True)
class Check:
    """`kind` is "gap", "missing", "zero", "negative", "outlier", "incomplete", "assumed", "filled" or "weak"."""

    kind: str
    message: str
    years: tuple[int, ...] = ()
    rows: tuple[int, ...] = ()
    column: str = ""


def check_dataset(dataset: Dataset, locate: Locate | None = None, incomplete: Mask | None = None) -> list[Check]:
    """`incomplete` marks the rows that lack ages, where the recruits are a sum of ages. Otherwise that is guessed."""
    table, code = dataset.table, dataset.info.roles.unit
    parts = islice(table.groupby(code, sort=False), MOST_UNITS_CHECKED) if code else [("", table)]
    series = (_Series(dataset, rows, str(unit), locate) for unit, rows in parts)
    by_unit = [checks for one in series if (checks := list(one.checks(incomplete)))]
    roles = dataset.info.roles
    found = [
        Check(
            "assumed",
            caution,
            tuple(table.loc[rows, roles.year]) if roles.year else (),
            tuple(table.index[rows]),
            roles.recruits,
        )
        for caution, rows in zip(assumed_cautions(dataset), dataset.assumed.values(), strict=True)
    ]
    found += [check for checks in by_unit[:_MOST_UNITS_NAMED] for check in checks]
    if more := len(by_unit[_MOST_UNITS_NAMED:]):
        found.append(Check("weak", f"{wording.counted(more, 'more spatial unit')} also raised warnings."))
    if len(dataset.units) > MOST_UNITS_CHECKED:
        many = f"There are {len(dataset.units):,} spatial units. Only the first {MOST_UNITS_CHECKED} were checked."
        found.insert(0, Check("weak", many))
    return found


def weak_evidence_notes(spawners: Floats) -> list[Note]:
    """Warn of a series too short, or a stock too steady, to show density dependence."""
    notes = []
    if len(spawners) < SHORT_SERIES:
        notes.append(
            f"With only {wording.counted(len(spawners), 'year class')} (under {SHORT_SERIES}), "
            "density dependence is poorly determined."
        )
    if len(spawners) and (contrast := spawners.max() / spawners.min()) < LOW_CONTRAST:
        notes.append(
            f"Spawners vary only {math.floor(contrast * 10) / 10}-fold (under {LOW_CONTRAST:g}-fold), "
            "so density dependence is poorly determined."
        )
    return [Note(text, "weak-evidence") for text in notes]


@dataclass(frozen=True, eq=False)
class _Series:
    dataset: Dataset
    rows: pd.DataFrame
    unit: str
    locate: Locate | None

    def checks(self, lacking: Mask | None) -> Iterator[Check]:
        roles = self.dataset.info.roles
        recruits = self._values(roles.recruits)
        # Catch at age says how far each year class has been counted, and a whole catch gains no more ages.
        all_ages = self.dataset.info.all_ages
        may_be_partial = roles.year and not (all_ages or is_by_strength(self.dataset))
        if lacking is None:
            incomplete = _incomplete(recruits) if may_be_partial else np.zeros(len(recruits), dtype=bool)
            sign = "The latest recruits, in {}, are zero or unusually low. They may be incomplete."
        else:
            incomplete = lacking[self.rows.index]
            sign = "Recruits in {} are incomplete: they are a sum of ages, some of which were not counted."
        if roles.year:
            years = self.rows[roles.year].tolist()
            if gaps := sorted(set(range(years[0], years[-1])) - set(years)):
                yield self._check("gap", f"No row for {wording.spans(gaps)}: a gap in the series.", tuple(gaps))
        yield from self._at("incomplete", roles.recruits, incomplete, sign)
        for code, name in ((roles.recruits, "Catches" if all_ages else "Recruits"), (roles.spawners, "Spawners")):
            if code:
                values = self._values(code)
                judged = ~incomplete if code == roles.recruits else np.ones_like(incomplete)
                yield from self._at("missing", code, np.isnan(values), name + " are missing in {}.")
                unfitted = " Fits leave zeros out by default." * (not all_ages)
                yield from self._at("zero", code, values == 0, name + " are zero in {}." + unfitted)
                yield from self._at("negative", code, values < 0, name + " are negative in {}. Fits leave these out.")
                odd = outlying_counts(values * judged)
                yield from self._at("outlier", code, odd, name + " in {} are far from the rest. Check for a slip.")
        for code in roles.predictors:
            values, name = self._values(code), self.dataset.column(code).name.replace("{}", "{ }")
            yield from self._at(
                "missing",
                code,
                np.isnan(values) & ~np.isnan(recruits),
                name + " is missing in {}. Choosing it leaves these out.",
            )
            if not named_as_condition(self.dataset, code):  # nobody typed it, and Erie's mild winters are real
                yield from self._at(
                    "outlier",
                    code,
                    _outlying(values, _OUTLYING["plain"]),
                    name + " in {} is far from the rest. Check for a slip.",
                )
        for code in (code for code, column in self.dataset.info.columns.items() if column.filled):
            name, filled = (
                self.dataset.column(code).name.replace("{}", "{ }"),
                self.dataset.filled(code)[self.rows.index],
            )
            yield from self._at("filled", code, filled.to_numpy(), name + ": filled in, not observed, for {}.")
        if roles.spawners:
            spawners = self._values(roles.spawners)
            usable = (spawners > 0) & (recruits > 0)
            for note in weak_evidence_notes(spawners[usable]):
                yield from self._at("weak", roles.spawners, usable, note + " This concerns {}.")

    def _values(self, code: str) -> Floats:
        return self.rows[code].to_numpy(dtype=float)

    def _at(self, kind: str, code: str, faulty: Mask, message: str) -> Iterator[Check]:
        if not faulty.any():
            return
        rows, year = self.rows.index[faulty].tolist(), self.dataset.info.roles.year
        years = tuple(self.rows.loc[rows, year].tolist()) if year else ()
        in_file = self.locate(code, rows) if self.locate else ""
        if years:
            place = wording.spans(years) + (f" ({in_file})" if in_file else "")
        else:
            place = in_file or f"data row {wording.spans(row + 1 for row in rows)}"
        yield self._check(kind, message.replace("{}", place), years, tuple(rows), code)

    def _check(
        self, kind: str, message: str, years: tuple[int, ...], rows: tuple[int, ...] = (), code: str = ""
    ) -> Check:
        return Check(kind, f"{self.unit}: {message}" if self.unit else message, years, rows, code)


def _incomplete(recruits: Floats) -> Mask:
    """The longest closing run of recruits below every earlier year class, and under a third of their median."""
    known = np.flatnonzero(~np.isnan(recruits))
    flagged = np.zeros(len(recruits), dtype=bool)
    for count in range(min(_MOST_INCOMPLETE, len(known) // 3), 0, -1):
        earlier, latest = recruits[known[:-count]], recruits[known[-count:]]
        earlier = earlier[earlier > 0]
        if len(earlier) and (latest >= 0).all() and (latest < min(earlier.min(), np.median(earlier) / 3)).all():
            flagged[known[-count:]] = True
            break
    return flagged


def outlying_counts(counts: Floats) -> Mask:
    return _outlying(np.log(np.where(counts > 0, counts, np.nan)), _OUTLYING["log"])


def _outlying(values: Floats, limit: float) -> Mask:
    """Far from the median, in standard deviations judged from the median absolute deviation."""
    if np.isfinite(values).sum() < _FEWEST_TO_JUDGE:
        return np.zeros(len(values), dtype=bool)
    distances = np.abs(values - np.nanmedian(values))
    spread = 1.4826 * np.nanmedian(distances)
    return np.asarray((distances > limit * spread) & (spread > 0))

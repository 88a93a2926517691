"""A table's rows, gathered by year and spatial unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.importing.reshaping.labels import is_label
from recruitment_core.data.indices.annual import remark
from recruitment_core.data.tables.cells import as_text, is_missing
from recruitment_core.data.tables.coded import Codes, are_repeats, together
from recruitment_core.data.tables.names import plain_spelling
from recruitment_core.data.tables.table import RawTable

_MOST_LABELS = 3


@dataclass(frozen=True, eq=False)
class Grouped:
    """`groups` gives each row's place in `keys`, which has the year and any unit of each row that is to be made.

    These rows are to give the columns `gives`. The others of `table` may still tell them apart.
    """

    table: RawTable
    groups: Codes
    keys: pd.DataFrame
    gives: Sequence[str]

    @classmethod
    def of(cls, table: RawTable, years: Floats, year: str, unit: str | None) -> "Grouped":
        """A row without a year or a unit stays on its own, to be refused later by its number."""
        blank = np.isnan(years) | (unit is not None and table.columns[unit].each(lambda cell: cell == "", bool))
        parts = [pd.factorize(years)[0], np.where(blank, np.arange(len(years)), -1)]
        groups = together([*parts, *([alike(table, unit)] if unit else [])])
        first = np.flatnonzero(~are_repeats(groups))
        keys = {"unit": table.columns[unit][first].each(as_text, object)} if unit else {}
        gives = [name for name in table.columns if name not in (year, unit)]
        return cls(table, groups, pd.DataFrame(keys | {"year": years[first]}), gives)

    def keeping(self, rows: Mask) -> "Grouped":
        return self if rows.all() else replace(self, table=self.table.keeping(rows), groups=self.groups[rows])

    @cached_property
    def sizes(self) -> Codes:
        return self.count(np.ones(len(self.groups), bool))

    @property
    def repeats(self) -> bool:
        return bool((self.sizes > 1).any())

    def count(self, rows: Mask) -> Codes:
        return np.bincount(self.groups[rows], minlength=len(self.keys))

    def known(self, name: str) -> Mask:
        return self.table.columns[name].each(lambda cell: not is_missing(cell), bool)

    def differing(self, name: str, within: Sequence[str] = ()) -> Mask:
        """The groups in which a column has more than one value, among rows that have the same labels `within`."""
        known = self.known(name)
        outer = together([self.groups, *(alike(self.table, label) for label in within)])[known]
        inner = together([outer, self.table.columns[name].codes[known]])
        again = are_repeats(pd.factorize(outer)[0]) & ~are_repeats(inner)
        return np.bincount(self.groups[known][again], minlength=len(self.keys)) > 0

    def first(self, name: str) -> Codes:
        """Each group's first row that has a value in the column, or else its first row, or else -1."""
        rows = np.full(len(self.keys), -1)
        for chosen in (np.arange(len(self.groups)), np.flatnonzero(self.known(name))):
            found, at = np.unique(self.groups[chosen], return_index=True)
            rows[found] = chosen[at]
        return rows

    def left_by(self, labels: Sequence[str]) -> int:
        """How many rows these labels fail to tell from an earlier one of their group."""
        return int(are_repeats(together([self.groups, *(alike(self.table, name) for name in labels)])).sum())

    @cached_property
    def labels(self) -> list[str]:
        """Those that differ within a year. Whatever its name, a number that counts off each year's rows is one."""
        table, years, most = self.table, int(np.count_nonzero(self.sizes)), int(self.sizes.max())

        def counts_off(name: str) -> bool:
            return years > 2 and len(table.columns[name].distinct) == most and not self.left_by([name])

        found = (name for name in table.columns if is_label(table, name) or counts_off(name))
        return [name for name in found if self.left_by([name]) < self.left_by([])] if self.repeats else []

    @cached_property
    def apart(self) -> list[str]:
        """The fewest labels that best tell a year's rows apart. Those that recur come before dates and remarks."""
        kinds = {name: len(self.table.columns[name].distinct) for name in self.labels}
        usable = [name for name in kinds if 2 * kinds[name] <= len(self.groups)] or list(kinds)
        found: list[str] = []
        while usable and len(found) < _MOST_LABELS:
            best = min(usable, key=lambda name: (self.left_by([*found, name]), kinds[name]))
            if self.left_by([*found, best]) == self.left_by(found):
                break
            found.append(best)
        return found

    def years(self, groups: Mask) -> str:
        """As in "2001–2003", or "East (2001) and West (2003)"."""
        dated = self.keys["year"].notna().to_numpy()
        return "".join(remark("{}", pd.Series(groups & dated, pd.MultiIndex.from_frame(self.keys))))


def alike(table: RawTable, name: str) -> Codes:
    """A code for each row's label, whatever its case and spacing."""
    cells = table.columns[name]
    spellings = np.array([plain_spelling(as_text(cell)) for cell in cells.distinct], object)
    return pd.factorize(spellings)[0][cells.codes]

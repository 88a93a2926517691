"""Add up or average the rows of each year, column by column."""

from collections.abc import Sequence

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.importing.recipes import Shaping
from recruitment_core.data.importing.reshaping.grouped import Grouped, alike
from recruitment_core.data.importing.reshaping.labels import TOTAL, has_total, is_standard_error, part_named
from recruitment_core.data.importing.reshaping.parts import Parts, unreturned, usual_parts
from recruitment_core.data.tables.cells import as_text, to_number
from recruitment_core.data.tables.coded import Cells, are_repeats, together
from recruitment_core.data.tables.names import in_full, words
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.table import Worked

_NEARLY_ALL, _FEWEST_TO_JUDGE = 0.7, 3


class Adder:
    """`counts` are the columns that the rows most likely divide, and `beside` those that may only repeat the year's.

    `cells` and `worked` gather each column that is not simply kept once. `added` and `parts` are for the recipe.
    """

    def __init__(
        self, shaping: Shaping, counts: Sequence[str], beside: Sequence[str], *, of_fish: bool, stored: bool
    ) -> None:
        self.shaping, self.counts, self.beside, self.of_fish, self.stored = shaping, counts, beside, of_fish, stored
        self.sums = shaping.repeated == "sum"
        self.cells: dict[str, Cells] = {}
        self.worked: dict[str, Worked] = {}
        self.parts: dict[str, tuple[str, ...]] = {}
        self.notes: list[str] = []
        self.added: list[str] = []
        self._errors: list[str] = []
        self._once: list[str] = []
        self._across: list[str] = []

    def without_totals(self, rows: Grouped) -> Grouped:
        """A row for the whole year, beside its parts, would count them twice."""
        for name in (name for name in rows.labels if len(rows.table.columns[name].distinct) < len(rows.groups)):
            total = rows.table.columns[name].each(lambda cell: TOTAL.fullmatch(as_text(cell)) is not None, bool)
            if (total := total & (rows.count(~total) > 0)[rows.groups]).any():
                self.notes.append(f"{name}, {rows.table.place(np.flatnonzero(total))}: left out, as a total already.")
                rows = rows.keeping(~total)
        return rows

    def add(self, rows: Grouped, sure: Sequence[str] = ()) -> None:
        """The columns that are `sure` to be parts are added even where they are equal."""
        table, named = rows.table, (*self.counts, *self.beside)
        measures = [name for name in rows.gives if name in named or (name in table.numeric and name not in rows.labels)]
        for name in (name for name in rows.gives if name in rows.labels and name not in measures):
            self.cells[name] = Cells.of([""] * len(rows.keys))
            self._withhold(
                name, f"“{name}” labels the rows that were joined into years, so it is gone. Choose another."
            )
        parts = self._parts_among(rows, measures, sure)
        usual = list(usual_parts(rows, self.shaping.parts or {}, of_fish=self.of_fish)) if parts else []
        self.parts |= {one.label: tuple(one.lacking) for one in usual}
        for name in measures:
            is_error = is_standard_error(name) and name not in named
            if name in table.worked:
                continue
            if name in parts or (is_error and (rows.differing(name).any() or self._is_error_of(name, parts))):
                self._work_out(rows, name, usual, is_error=is_error)
            elif not rows.differing(name).any():
                self._once += [name] * rows.repeats
            else:
                self._withhold(name, _why_not_added(rows, name))
        if parts and rows.repeats:
            self._across += rows.apart
            twice = are_repeats(together(cells.codes for cells in table.columns.values()))
            if twice.any():
                self.notes.append(
                    f"Earlier rows are repeated in {table.place(np.flatnonzero(twice))}, and count again. Delete any "
                    "that was entered twice."
                )

    @property
    def account(self) -> list[str]:
        across = f", across {in_full(dict.fromkeys(self._across))}" if self._across else ""
        sentences = (
            (self.added, f"{'Added up' if self.sums else 'Averaged'} each year's rows{across}, for {{}}."),
            (self._errors, "Combined the standard errors in {}, as of independent parts."),
            (self._once, "Kept once, as the same in all of a year's rows: {}."),
        )
        return [in_full(names).join(sentence.rsplit("{}", 1)) for names, sentence in sentences if names]

    def _parts_among(self, rows: Grouped, measures: Sequence[str], sure: Sequence[str]) -> list[str]:
        """Those that differ within years. Where none does, the user has still said that something is to be added."""
        named = (*self.counts, *self.beside)
        sure = [*sure, *filter(None, map(rows.table.match, self.shaping.added or ()))]
        able = [name for name in measures if name in (*named, *sure) or has_total(rows.table, name) or not self.sums]
        able = [name for name in able if name in named or not is_standard_error(name)]
        differing = [name for name in able if rows.differing(name).any()]
        found = [
            name
            for name in able
            if name in sure
            or (name in differing and ([name] == self.counts or not self.sums or not _nearly_same(rows, name)))
        ]
        likely = [name for name in able if name in self.counts or not self.counts]
        if not {*found, *differing} & {*(named or able)} and self.sums and rows.repeats and likely:
            self.notes.append(
                f"The rows of each year are equal in {in_full(likely)}, and were added as equal parts. If each row "
                "repeats the year's total, take their mean instead."
            )
            found += likely
        return found

    def _is_error_of(self, name: str, parts: Sequence[str]) -> bool:
        own = set(words(name).split())
        return any(own & set(words(part).split()) for part in parts)

    def _withhold(self, name: str, why: str) -> None:
        self.worked[name] = Worked(fault=YearclassError(why))

    def _work_out(self, rows: Grouped, name: str, usual: Sequence[Parts], *, is_error: bool) -> None:
        converter = Converter(rows.table, self.shaping, stored=self.stored)
        try:
            values = converter.numbers(name)
        except YearclassError as fault:  # it matters only if the column is used
            self.worked[name] = Worked(fault=fault)
            return
        for one in usual if self.sums and name in self.counts and (values == 0).any() else ():
            if one.needed and one.label in rows.labels and part_named(rows.table, one.label) == "age":
                values = np.where(unreturned(rows, values, one.label), np.nan, values)
        counted = np.ones(len(values), bool) if name in self.counts else _once_each(rows, name)
        known = counted & ~np.isnan(values)
        n = rows.count(known).astype(float)
        total = np.bincount(rows.groups[known], values[known] ** (1 + is_error), len(rows.keys)) ** (1 / (1 + is_error))
        n, notes = self._without_gaps(rows, name, n, counted & ~known, usual)
        result = np.where(n > 0, total if self.sums else total / np.fmax(n, 1), np.nan)
        self.cells[name] = Cells.of("" if np.isnan(value) else float(f"{value:.15g}") for value in result.tolist())
        self.worked[name] = Worked((*converter.notes, *([] if is_error else notes)))
        (self._errors if is_error else self.added).append(name)

    def _without_gaps(
        self, rows: Grouped, name: str, n: Floats, blank: Mask, usual: Sequence[Parts]
    ) -> tuple[Floats, list[str]]:
        """How many rows each year's result rests on, with 0 where a part is wanting; and what was done about those."""
        result, absent, notes = "total" if self.sums else "mean", self.shaping.absent, []
        blanks = rows.count(blank) * (n > 0)
        blank_rows = rows.table.place(np.flatnonzero(blank & (n > 0)[rows.groups]))
        gaps = [(blanks, f"no count in {blank_rows}", self.sums or any(one.needed for one in usual))]
        told = np.zeros(len(n), bool)
        for one in usual:
            lacks = np.sum(list(one.lacking.values()), axis=0) * ((n > 0) & ~told)
            texts = [text for text, groups in one.lacking.items() if (groups & (lacks > 0)).any()]
            gaps.append((lacks, f"no row with {wording.listed(texts, 'or', most=6)} in “{one.label}”", one.needed))
            told |= lacks > 0
        wanting = np.zeros(len(n), bool)
        for count, fault, needed in (gap for gap in gaps if gap[0].any()):
            said = f"{name}, {rows.years(count > 0)}: there is {fault}"
            if absent == "zero":
                n = n + count
                notes.append(f"{said}, which counts as zero.")
            elif needed or absent == "missing":
                wanting |= count > 0
                notes.append(f"{said}, so the {result} is left blank. If that stands for none, say --absent zero.")
            else:
                notes.append(
                    f"{said}, so the {result} is of the other rows alone. If it is unknown, say --absent missing."
                )
        return np.where(wanting, 0, n), notes


def _once_each(rows: Grouped, name: str) -> Mask:
    """The rows that count. Spawners that differ by river, and are repeated beside each age, count once for a river."""
    within = list(rows.apart)
    for label in rows.apart if len(rows.apart) > 1 and not rows.left_by(rows.apart) else ():
        others = [other for other in within if other != label]
        if others and not rows.differing(name, others).any():
            within = others
    if within == rows.apart:
        return np.ones(len(rows.groups), bool)
    codes, known = together([rows.groups, *(alike(rows.table, label) for label in within)]), rows.known(name)
    order = np.argsort(~known, kind="stable")
    return np.isin(np.arange(len(codes)), order[np.unique(codes[order], return_index=True)[1]])


def _nearly_same(rows: Grouped, name: str) -> bool:
    """As a repeated value is after a slip of the hand. Adding it would multiply every other year's."""
    filled = rows.known(name) & rows.table.columns[name].each(lambda cell: to_number(cell, "point") != 0, bool)
    several = rows.count(filled) > 1
    same = np.count_nonzero(several & ~rows.differing(name))
    return bool(same >= max(_NEARLY_ALL * np.count_nonzero(several), _FEWEST_TO_JUDGE))


def _why_not_added(rows: Grouped, name: str) -> str:
    if not _nearly_same(rows, name):
        return f"“{name}” differs within years, and is not a quantity that adds up. Join it on its own, as a mean."
    odd = rows.differing(name)
    return (
        f"“{name}” is the same in all of a year's rows, except in {rows.years(odd)} "
        f"({rows.table.place(np.flatnonzero(odd[rows.groups]))}). Make it the same there too."
    )

"""One table of records: its columns as numbers in our units or as labels, and a tally of how each was read."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.indices.choosing import UNITS
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.records.columns import TIMES, best_named, factor_names, is_density, is_weight, measure_column
from recruitment_core.data.records.filters import dropped_by, rows_with
from recruitment_core.data.records.recipe import SEXES, IndexRecipe, Occasion
from recruitment_core.data.tables import measures
from recruitment_core.data.tables.account import account_of, unused_columns
from recruitment_core.data.tables.ages import age_written
from recruitment_core.data.tables.calendar import date_columns, months_in
from recruitment_core.data.tables.cells import as_text, is_missing, is_same, is_year, kind, quoted, rough_number
from recruitment_core.data.tables.coded import Cells
from recruitment_core.data.tables.dates import dates_in
from recruitment_core.data.tables.measures import Dimension
from recruitment_core.data.tables.names import respelt
from recruitment_core.data.tables.numbers import Converter, Spread
from recruitment_core.data.tables.source import Cell
from recruitment_core.data.tables.table import RawTable

_TOTAL = re.compile(r"(grand |sub ?)?totals?|sum|mean|average|all ages", re.IGNORECASE)
_CODE = re.compile(r"-9+(\.0+)?")
_PLACES = ("tow", "stratum", "unit")
_SPREADS: dict[str, Spread] = {"depth": "even", "temperature": "even", "age": "bounded"}


class Sheet:
    """`table` holds the rows that are still kept, and `named` the column of each role.

    `written` gathers the unit that the file or the user gives for each role, and `took`, `remarks` and `dropped` the
    parts of the account. `is_rate` says whether the catch has been divided by an effort. In catches, `counted` has
    the rows of the fish that are wanted, and the tow of every row. Where every species is read at once, `apart` names
    the other columns that keep fish apart.
    """

    def __init__(self, table: RawTable, recipe: IndexRecipe, named: Mapping[str, str], occasion: Occasion) -> None:
        self.whole, self.recipe, self.named, self.occasion = table, recipe, dict(named), occasion
        self.converter = Converter(table, recipe, stored=occasion == "stored")
        self.notes, self.ask = self.converter.notes, self.converter.ask
        self._answered = {table.match(name) or name: measure for name, measure in recipe.unit_of.items()}
        self.species = ""
        self.written: dict[str, str] = {}
        self.took = {ROLES[role].word: factor_names(table, name) for role, name in named.items()}
        self.remarks: dict[str, str] = {}
        self.dropped: dict[str, int] = {}
        self.counted: tuple[Mask, pd.Series] | None = None
        self.apart: Sequence[str] | None = None
        self.is_rate = "catch" in named and is_density(table, named["catch"])
        self._found, self._void = table, set[str]()
        self._drop_unplaced()

    @property
    def table(self) -> RawTable:
        return self.converter.table

    @property
    def rows(self) -> np.ndarray:
        """The file's numbers for the rows that are still kept."""
        return self.table.row_numbers

    @property
    def unused(self) -> list[str]:
        return unused_columns(self.whole, self.took)

    def take(self, role: str, name: str) -> None:
        """Give a column a role that its name did not. An effort may have several."""
        names = [*self.took.get(ROLES[role].word, []) * (role == "effort"), name]
        self.named[role], self.took[ROLES[role].word] = TIMES.join(names), names

    def release(self, *roles: str) -> None:
        for role in self.named.keys() & roles:
            del self.named[role], self.took[ROLES[role].word]

    def set_aside(self, role: str, names: Sequence[str], called: str) -> None:
        """These columns explain the catch, and are no effort to divide it by, in this file or a newer one."""
        rest = [name for name in self.took.get("effort", []) if name not in names and role == "effort"]
        self.release(role, *(one for one, name in self.named.items() if name in names and one.endswith("_time")))
        for name in rest:
            self.take("effort", name)
        self.took.setdefault(called, []).extend(names)
        self.recipe = self.recipe.model_copy(update={"columns": {"effort": "", **self.recipe.columns}})

    def glance(self, name: str) -> Floats:
        """A column's numbers, for a check that is no reason to refuse the file. What cannot be read is NaN."""
        try:
            return self.converter.aside().numbers(name)
        except YearclassError:
            return self.converter.cells(name).each(rough_number, float)

    def is_weight(self, name: str) -> bool:
        return is_weight(self.whole, name)

    def name_of(self, role: str) -> str:
        """As a user would call it in an answer. Values that fill several columns go by their role."""
        names = self.took[ROLES[role].word]
        return names[0] if len(names) == 1 else role

    def answered(self, role: str, name: str | None = None) -> str:
        """The unit that the user gave, for a column or for its role."""
        return self._answered.get(name or self.name_of(role)) or self._answered.get(role, "")

    def account(self, holds: str) -> str:
        return account_of(self._found, holds, self.took, self.remarks, self.dropped)

    def filters(self) -> dict[str, pd.Series]:
        """By column of this table, the rows that `where` asks for and that are no totals. Ask before any is dropped."""
        found: dict[str, pd.Series] = {}
        for given, text in self.recipe.where.items():
            if name := self.whole.match(given):
                passes, role = rows_with(self.whole, name, text, self.notes)
                found[name], self.took[role] = pd.Series(passes, self.rows), [name]
        for name in (self.named[role] for role in ("tow", "stratum", "age") if role in self.named):
            others = self.whole.columns[name].each(lambda cell: not _TOTAL.fullmatch(as_text(cell)), bool)
            if not others.all():
                found[name] = pd.Series(others, self.rows) & found.get(name, True)
        return found

    def keep(self, filters: Mapping[str, pd.Series]) -> pd.Series:
        """Drop the rows that fail a filter, so that their cells need not make sense. Gives those that pass."""
        kept = pd.Series(True, self.rows)
        for name, passes in filters.items():
            self.dropped |= dropped_by(self.whole, name, (kept & ~passes).to_numpy())
            kept &= passes
        if not kept.any():
            raise YearclassError(f"No row of {self.whole.file_name} passes every filter. Leave one out.")
        if not kept.all():
            self.converter.table = self.whole.keeping(kept.to_numpy())
        return kept

    def frame(self, *roles: str) -> pd.DataFrame:
        """Those of the roles that have a column, indexed by the file's row numbers."""
        columns = {role: self._column(role) for role in roles if role in self.named.keys() - {"age", *self._void}}
        if "month" in roles and "month" not in columns and self.recipe.index == "strength":
            for name in date_columns(self.table)[:1]:
                with suppress(YearclassError):  # the month is no matter for a question
                    dates = dates_in(Converter(self.table, self.recipe), name, self.recipe.dates)
                    columns["month"] = np.asarray(dates.month, float)
        if "age" in roles and "age" in self.named:
            columns["age"], plus = self.ages()
            if self.recipe.index == "strength":
                columns["plus"] = plus
            elif plus.any():  # an index of one age cannot take a group of them
                columns["age"] = self._column("age")
        return pd.DataFrame(columns, index=self.rows, copy=False)

    def labels(self, name: str) -> pd.Categorical:
        codes, texts = self._texts(self.converter.cells(name))
        return pd.Categorical(respelt(texts).where(texts != ""))[codes]

    def ages(self) -> tuple[Floats, Floats]:
        """Each row's age, however it is written, and 1 where that is a plus group."""
        name = self.named["age"]
        cells, answer = self.table.columns[name], self.converter.answer
        texts = (cell for cell in cells.distinct if kind(cell) == "text" and answer(name, cell) is None)
        written = {cell: age for cell in texts if (age := age_written(as_text(cell))) and not age.rest}
        table = self.table.with_column(name, cells.replacing({cell: float(one.age) for cell, one in written.items()}))
        converter = Converter(table, self.recipe, stored=self.converter.stored)
        converter.notes, converter.doubts = self.notes, self.converter.doubts
        return converter.numbers(name, "bounded"), cells.each(
            lambda cell: cell in written and written[cell].plus, float
        )

    def converted(self, role: str, values: Floats, measure: str) -> Floats:
        """Values that are in `measure`, in the one that the indices take, if they take one."""
        word = ROLES[role].word
        self.written[role] = measure
        if role not in UNITS:
            self.remarks[word] = measure
            return values
        ours = UNITS[role][1]
        self.remarks[word] = (
            f"taken to be in {ours}" if not measure else ours if measure == ours else f"{measure}, converted to {ours}"
        )
        self.ask_of_tons(self.name_of(role), measure, ours)
        return measures.convert(values, measure or ours, ours)

    def ask_of_tons(self, name: str, measure: str, other: str) -> None:
        if question := measures.which_ton(name, measure, other):
            self.ask(question)

    def with_measure(
        self, role: str, name: str, values: Floats, dimension: Dimension | None = None
    ) -> tuple[Floats, str]:
        """The values and their unit. Where another column gives each row's, they are all put into the first."""
        dimension = dimension or ROLES[role].dimension
        beside = dimension and not self.answered(role, name) and measure_column(self.table, name, dimension)
        if not (dimension and beside):
            return values, self.measure(role, name, dimension)
        column, meanings = beside
        if len(set(filter(None, meanings.values()))) > 1 or column in self._answered:
            meanings = {cell: measure and self._of_its_ton(column, measure) for cell, measure in meanings.items()}
        each = self.table.columns[column].each(meanings.get, object)
        if len(lacking := np.flatnonzero(pd.isna(each) & (np.abs(values) > 0))):
            question = f"“{column}” gives no unit of {dimension} in {self.table.place(lacking)}. Give it there."
            self.ask(YearclassError(question))
        first, *others = dict.fromkeys(filter(None, meanings.values()))
        for other in others:
            values = np.where(each == other, measures.convert(values, other, first), values)
        self.took[f"the unit of each {ROLES[role].word}"] = [column]
        return values, first

    def measure(self, role: str, name: str, dimension: Dimension | None = None) -> str:
        """Empty where none is given. One that need not be converted may be any text, such as "fish"."""
        dimension, label = dimension or ROLES[role].dimension, self.answered(role, name)
        converts = role in UNITS or (role == "effort" and dimension != "area")
        if dimension is None:
            return label or self.table.measure_of(name) or measures.any_measure(name, ["mass"])
        if label:
            return (
                measures.known_measure(label, dimension)
                if converts
                else measures.measure_called(label, dimension) or label
            )
        known, unknown = measures.measures_written(name, self.table.measures.get(name, ""), dimension)
        if not converts:
            return next(iter(known + unknown), "")
        *start, last = measures.tokens(measures.bare_name(name)) or [""]
        if (
            role not in ("temperature", "effort")
            and best_named([" ".join(start)], role)
            and not best_named([name], role)
        ):
            unknown += [last] if last.isalpha() and not measures.is_qualifier(last) else []
        if len(known) > 1 or (unknown and not known):
            fault = (
                f"is in both {wording.listed(known)}"
                if known
                else f"has {quoted(unknown[0])}, which is no unit of {dimension}"
            )
            units = known or measures.examples(dimension)
            self.ask(measures.unit_question(f"“{name}” {fault}. Which is its unit?", name, units))
        return next(iter(known), "")

    def _of_its_ton(self, column: str, measure: str) -> str:
        """In a column of several units, the user's answer says which ton is meant, and leaves the others alone."""
        if not (kinds := measures.kinds_of_ton(measure)):
            return measure
        said, plain = measures.measure_called(self._answered.get(column, ""), "mass"), measures.kinds_of_ton("tons")
        if said in plain:
            return kinds[plain.index(said)]
        self.ask_of_tons(column, "tons", "")
        return measure

    def _drop_unplaced(self) -> None:
        """Leave out the rows whose year or place is said to be missing. Where every row's place is, there is none."""
        for role, name in self.named.items():
            if role not in _PLACES and ROLES[role].holds != "year":
                continue
            lost, word = self.converter.said_missing(name), ROLES[role].word
            if role in _PLACES and self._is_void(role, lost):
                self._void.add(role)
                self.remarks[word] = "missing in every row, so there is none"
            elif lost.all():
                raise YearclassError(f"No row of {self.whole.file_name} has a {word}. Choose another column for it.")
            elif lost.any():
                self.dropped[f"with no {word}"] = int(lost.sum())
                self.whole = self.converter.table = self.whole.keeping(~lost)

    def _is_void(self, role: str, lost: Mask) -> bool:
        """NA or -9 may name a place, if it is given an area."""
        cells = self.converter.cells(self.named[role]).distinct
        sized = role != "stratum" or "stratum_area" in self.named or self.recipe.settings.get("areas")
        marks = (is_missing(cell) or _CODE.fullmatch(as_text(cell)) for cell in cells if cell != "")
        return all(mark and (lost.any() or not sized) for mark in marks)

    def _column(self, role: str) -> ArrayLike:
        name = self.named[role]
        match ROLES[role].holds:
            case "year":
                return self._years(name)
            case "month":
                months = months_in(self.converter, name)
                return np.where((months >= 1) & (months < 13), months, np.nan)
            case "sex":
                return self._sexes(name)
            case "number" if role == "expansion":
                return self.converted(role, *self.with_measure(role, name, self._with_fractions(name)))
            case "number":
                values = self.converter.numbers(name, _SPREADS.get(role, "skewed"))
                return self.converted(role, *self.with_measure(role, name, values))
        return self.labels(name)

    def _with_fractions(self, name: str) -> Floats:
        """A share of a catch may be written as 1/4."""
        cells = self.table.columns[name]
        parts = {cell: re.fullmatch(r"(\d+) ?/ ?([1-9]\d*)", as_text(cell)) for cell in cells.distinct}
        shares: dict[Cell, Cell] = {cell: int(part[1]) / int(part[2]) for cell, part in parts.items() if part}
        self.converter.table = self.table.with_column(name, cells.replacing(shares))
        return self.converter.numbers(name)

    @staticmethod
    def _texts(cells: Cells) -> tuple[np.ndarray, pd.Series]:
        return cells.codes, pd.Series([" ".join(as_text(cell).split()) for cell in cells.distinct], dtype=object)

    def _years(self, name: str) -> Floats:
        years, cells = self.converter.years(name), self.converter.cells(name)
        odd = [row for row in np.flatnonzero(np.isnan(years)).tolist() if not is_missing(cells[row])]
        if not odd:
            return years
        if any(map(is_year, cells.distinct)):
            raise self.converter.not_a("year", name, cells[odd[0]], "Write it as in 1998")
        return np.asarray(dates_in(self.converter, name, self.recipe.dates, years_only=True).year, dtype=float)

    def _sexes(self, name: str) -> pd.Categorical:
        codes, texts = self._texts(self.table.columns[name])

        def sex(text: str) -> str | None:
            said = (sex for code, sex in self.recipe.sexes.items() if is_same(code.removeprefix(f"{name}:"), text))
            blank = is_missing(text) or np.isnan(self.converter.answer(name, text) or 0)
            return next(said, "U" if blank else SEXES.get(text.casefold()))

        sexes = texts.map(sex)
        if len(unknown := np.flatnonzero(sexes.isna())):
            others = f" Nor is {wording.listed(map(quoted, texts[unknown[1:]]), 'or', most=6)}." * (len(unknown) > 1)
            meanings = {"F": "Female", "M": "Male", "U": "Not sexed"}
            raise Question.offering(
                f"{name}, {self.table.place(np.flatnonzero(codes == unknown[0])[:2000])}: {quoted(texts[unknown[0]])} "
                f"is not a sex.{others} What does it mean?",
                *(Answer("read_as", f"{texts[unknown[0]]}={sex}", said) for sex, said in meanings.items()),
            )
        self.remarks["sex"] = ", ".join(f"{code} as {sex}" for code, sex in self.recipe.sexes.items())
        return pd.Categorical(sexes.where(sexes != "U"))[codes]


def named_in(sheets: Sequence[Sheet]) -> dict[str, str]:
    """The column of each role, in the first table that has it. An effort may have factors in both."""
    named = {role: name for sheet in reversed(sheets) for role, name in sheet.named.items()}
    efforts = dict.fromkeys(sheet.named["effort"] for sheet in sheets if "effort" in sheet.named)
    return named | ({"effort": TIMES.join(efforts)} if efforts else {})

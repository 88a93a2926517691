"""A column that may be part of the effort, and the questions about those that the choice of effort left unused."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.records import soak
from recruitment_core.data.records.columns import TIMES, best_named, may_be_code
from recruitment_core.data.records.effort_names import Look, is_of_something_else, look_of
from recruitment_core.data.records.row_per_fish import is_of_a_fish
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.names import in_full, words

_SHARE_BLANK, _ROUNDING = 0.1, 1.02
_OF_A_SOAK = re.compile(r"nights?\b|\bsoak|\bdays\b")
_OF_A_TIME = re.compile(r"(nights|days|hours|hrs)\b")


@dataclass(frozen=True, eq=False)
class Column:
    sheet: Sheet
    name: str
    look: Look

    @cached_property
    def values(self) -> pd.Series:
        """A rough reading, which asks nothing."""
        hours = soak.durations(self.sheet.whole, self.name)
        return pd.Series(self.sheet.glance(self.name) if hours is None else hours)

    @property
    def has_numbers(self) -> bool:
        table = self.sheet.whole
        is_numbers = self.name in table.numeric or soak.durations(table, self.name) is not None
        return is_numbers and bool((self.values > 0).any())

    @property
    def varies(self) -> bool:
        return self.values.nunique() > 1

    @property
    def is_plain(self) -> bool:
        """Whether it can be taken unasked."""
        return bool((self.values > 0).mean() >= 1 - _SHARE_BLANK) and not self.may_be_code

    @property
    def may_be_code(self) -> bool:
        return may_be_code(self.sheet.whole, self.name)

    @property
    def is_soak(self) -> bool:
        """A time for which nets stand, and no trawl is towed."""
        return _OF_A_SOAK.search(words(self.name)) is not None

    def holds(self, time: "Column") -> bool:
        """Whether this is some whole amount of gear times that, as net-nights are, whatever it is called."""
        if self.sheet is not time.sheet or not time.varies:
            return False
        gear = (self.values / time.values).dropna().round(6)
        return bool((gear % 1 == 0).all()) and 0 < gear.nunique() < self.values.nunique()

    def keeps_step_with(self, others: Sequence["Column"]) -> bool:
        """Whether this is their product, in any unit."""
        if any(one.sheet is not self.sheet for one in others):
            return False
        ratio = self.values / pd.concat([one.values for one in others], axis=1).prod(axis=1, skipna=False)
        return bool(ratio.max() <= _ROUNDING * ratio.min())


def product_of(way: Sequence[Column], role: str = "effort") -> Answer:
    names = [one.name for one in way]
    return Answer(role, TIMES.join(names), "Divide by " + " × ".join(f"“{name}”" for name in names))


def ask_for_gear(sheets: Sequence[Sheet]) -> Question | None:
    """No name tells how much net was set, but any number that is not otherwise explained might."""
    if not (unknown := _unexplained(sheets)):
        return None
    return Question.offering(
        f"Does {in_full(unknown, 'or')} say how much net was set?",
        Answer("effort", "", "No, every set had as much"),
        *(Answer("effort", name, f"Divide by “{name}”") for name in unknown),
    )


def ask_for_time(sheets: Sequence[Sheet]) -> Question | None:
    """No name is plainly the time fished, but one speaks of a time."""
    if not (unknown := [name for name in _unexplained(sheets) if _OF_A_TIME.search(words(name))]):
        return None
    return Question.offering(
        f"Does {in_full(unknown, 'or')} say how long the nets fished?",
        *(Answer("nights", name, f"Divide by “{name}”") for name in unknown),
        Answer("nights", "", "No, every set fished as long"),
    )


def ask_of_rivals(gear: Sequence[Column], times: Sequence[Column], unused: Sequence[Column]) -> Question | None:
    """The `gear` and `times` are in use. Another count may multiply them, and another whole effort replace them."""
    rivals = [
        one
        for one in unused
        if one.varies and not any(one.keeps_step_with(way) for way in (gear, [*gear, *times]))
        if one.look.sort != "count" or all(used.look.sort == "count" for used in gear)
    ]
    if not rivals:
        return None
    counts = [one for one in rivals if one.look.sort == "count"]
    amounts = [*([*gear, one] for one in counts), *([one] for one in counts), gear]
    ways = [*([one] for one in rivals if one not in counts), *amounts]  # an amount of gear keeps its times
    question = f"{in_full((one.name for one in rivals), 'or')} looks like effort too. What is each catch divided by?"
    return Question.offering(question, *map(product_of, ways))


def _unexplained(sheets: Sequence[Sheet]) -> list[str]:
    return [
        name
        for sheet in sheets
        for name in sheet.unused
        if name in sheet.whole.numeric and len(sheet.whole.columns[name].distinct) > 1
        if not (is_of_something_else(name) or look_of(sheet.whole, name) or is_of_a_fish(name))
        if not soak.holds_dates(sheet.whole, name)
        if not any(best_named([name], role) for role in ("year", "catch", "species", "catch_weight"))
    ]

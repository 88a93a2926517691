"""What makes stocks of a survey's catches: how its file is read, and which fish are the young and the adults."""

import re
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from recruitment_core.common.errors import Question
from recruitment_core.common.schema import Schema
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.tables.cells import quoted

ALL = "all"
"""The part that is every fish, for a file in which nothing marks the young."""

_LENGTH = re.compile(r"[\d.,= ]*")
_CUT_OFFS = ("min_length", "max_length")


@dataclass(frozen=True)
class Part:
    """Some of each species' fish: those with one of the `labels` in a `column`, or between two lengths, or all.

    `labels` has commas between them, or is "3.." for the ages from 3. The lengths are as a trawl index takes them.
    """

    column: str = ""
    labels: str = ""
    min_length: str = ""
    max_length: str = ""

    @classmethod
    def parse(cls, text: str, setting: str) -> "Part":
        text = text.strip()
        if text.casefold() == ALL:
            return cls()
        least, dots, most = (piece.strip() for piece in text.replace("mm", "").partition(".."))
        if dots and (least or most) and _LENGTH.fullmatch(least + most):
            return cls(min_length=least, max_length=most)
        column, _, labels = (piece.strip() for piece in text.partition("="))
        if column and labels:
            return cls(column, labels)
        raise Question(
            f"{quoted(text)} does not say which fish are meant. Write a column and its labels, as in Age=0 or Age=3.. "
            f"for the ages from 3; lengths in mm, as in ..140 or 200..; or {ALL}.",
            setting,
            "COLUMN=A,B",
        )

    @property
    def cut_offs(self) -> dict[str, str]:
        return {key: text for key in _CUT_OFFS if (text := getattr(self, key))}


class Plan(Schema):
    """What holds for all of a survey's files. With no `months`, every tow is used. `measure` is the values' unit.

    Spawners counted in year t − `spawner_lag` are the parents of year class t.
    """

    lake: str = ""
    title: str = ""
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = ()
    recruits_from: str = ""
    recruit_age: int | None = Field(default=None, ge=0, le=100)
    spawners_from: str = ""
    spawner_lag: int | None = Field(default=None, ge=0, le=100)
    measure: str = ""

    @property
    def texts(self) -> dict[Counts, str]:
        return {"recruits": self.recruits_from, "spawners": self.spawners_from}

    @property
    def parts(self) -> dict[Counts, Part]:
        return {fish: Part.parse(text, f"{fish}_from") for fish, text in self.texts.items() if text.strip()}

    @property
    def marking(self) -> list[str]:
        """The columns that the parts name."""
        return list(dict.fromkeys(part.column for part in self.parts.values() if part.column))

    def lag(self, fish: Counts) -> int:
        """The count of year t + this belongs to year class t."""
        return self.recruit_age or 0 if fish == "recruits" else -(self.spawner_lag or 0)

    def check(self) -> None:
        parts = self.parts
        if "recruits" not in parts:
            question = "What marks the young fish? Give a column and its labels, or lengths in mm, as in ..140."
            raise Question(question, "recruits_from", "COLUMN=A,B")
        if self.recruit_age is None and parts["recruits"] != Part():
            raise Question("How old are the young fish when they are counted?", "recruit_age", "N")
        if "spawners" in parts and self.spawner_lag is None:
            question = "How many years before a year class hatches are its parents counted? It is 0 for the same year."
            raise Question(question, "spawner_lag", "N", ["0", "1"])
        if parts.get("spawners") == parts["recruits"]:
            question = "The young and the adults would be the same fish. Choose other adults, or none."
            raise Question(question, "spawners_from", "COLUMN=A,B")


class SurveyRecipe(Plan, IndexRecipe):
    """A plan, with how its first file is read."""

    index: str = "trawl"

    @property
    def plan(self) -> Plan:
        return Plan(**{key: getattr(self, key) for key in Plan.model_fields})

    @property
    def reading(self) -> Build:
        return Build(**{key: getattr(self, key) for key in IndexRecipe.model_fields})

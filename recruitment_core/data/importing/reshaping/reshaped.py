"""A table on its way through reshaping, with what was done to it and what is still to be asked."""

from dataclasses import dataclass, field, replace
from typing import Any

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.table import RawTable


@dataclass(eq=False)
class Reshaped:
    """`table` came from the `whole` one. `answers` are those for the recipe to keep, and the rest is for the account.

    `question` is one that must be answered before the table is read. The table is then as far along as it could be.
    `unit` is the column that was found to hold the spatial units.
    """

    whole: RawTable
    table: RawTable
    answers: dict[str, Any] = field(default_factory=dict)
    question: YearclassError | None = None
    unit: str | None = None
    took: dict[str, list[str]] = field(default_factory=dict)
    dropped: dict[str, int] = field(default_factory=dict)
    said: list[str] = field(default_factory=list)

    def settled(self) -> RawTable:
        if self.question:
            raise self.question
        return self.table

    def ask(self, question: YearclassError) -> None:
        self.question = self.question or question

    def note(self, *notes: str) -> None:
        self.table = replace(self.table, notes=(*self.table.notes, *notes))

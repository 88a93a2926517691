"""The rows of a table that `where` asks for, for records and for tables of years alike."""

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Mask
from recruitment_core.data.indices.choosing import matching
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.names import rejoined
from recruitment_core.data.tables.table import RawTable


def rows_with(table: RawTable, name: str, text: str, notes: list[str]) -> tuple[Mask, str]:
    """Where a column has one of the values in `text`, which has commas between them; and the account's words for it."""
    cells = table.columns[name]
    known = {as_text(cell).casefold() for cell in cells.distinct}
    wanted = rejoined([part.strip() for part in text.split(",")], lambda one: one.casefold() in known)
    passing = matching(pd.Series(cells.distinct, dtype=object, name=name), wanted, notes)
    return passing.to_numpy()[cells.codes], f"rows with {wording.listed((one or 'a blank' for one in wanted), 'or')}"


def dropped_by(table: RawTable, name: str, lost: Mask) -> dict[str, int]:
    """The account's count of the rows that were `lost` for their values in a column."""
    cells = table.columns[name][lost]
    values = wording.listed((as_text(cell)[:30] or "blank" for cell in cells.distinct), "or", most=4)
    return {f"with {values} in “{name}”": len(cells)}

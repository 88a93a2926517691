"""The month of each tow or set, where the file shows it. It is never a reason to ask or to refuse."""

from contextlib import suppress

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.tow_keys import dates_of_tows
from recruitment_core.data.records.working import LISTED_ROW, ROW
from recruitment_core.data.tables.calendar import calendar_parts, months_in, read_calendar


def months_of(rows: pd.DataFrame, tows: pd.Series, sheet: Sheet, listed: Sheet | None) -> dict[str, pd.Series]:
    """A `month` for the `rows`, from the list of tows or else from the catches. Empty if neither gives one."""
    for one, key in ((listed, LISTED_ROW), (sheet, ROW)):
        if one and (months := _months(one)) is not None:
            found = rows[key].map(pd.Series(months, one.rows))
            return {"month": found.groupby(tows.to_numpy()).transform("first")}  # it may be written only once
    return {}


def _months(sheet: Sheet) -> Floats | None:
    parts, dates = calendar_parts(sheet.table), dates_of_tows(sheet)
    if "month" in parts and parts["month"] not in sheet.named.values():  # "mm" may be a length
        quiet = sheet.converter.aside()
        months = np.floor(months_in(quiet, parts["month"]))
        if not quiet.notes and ((months >= 1) & (months <= 12)).any() and not (months > 12).any():  # nor a season
            return np.where(months >= 1, months, np.nan)
    if dates or "ordinal" in parts:
        quiet = sheet.converter.aside()
        with suppress(YearclassError):
            days = read_calendar(quiet, sheet.recipe.dates, *dates).dates
            return None if quiet.doubts else np.asarray(days.month, float)  # day and month may be either way round
    return None

"""Where each tow was made. The site's column keeps any other role, and has no say in how the rest is read."""

from collections.abc import Sequence

import pandas as pd

from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.working import LISTED_ROW, ROW


def site_column(sheets: Sequence[Sheet]) -> tuple[Sheet, str] | None:
    """The one that the user named, or else the best by its name. A list of tows knows the empty ones, so it leads."""
    answered = [sheet for sheet in sheets if "site" in sheet.recipe.columns]
    for sheet in reversed(answered or sheets):
        if name := sheet.recipe.columns.get("site"):
            return sheet, sheet.whole.find(name)
        if not answered and (names := best_named(sheet.whole.columns, "site")):
            return sheet, names[0]
    return None


def with_sites(sheets: Sequence[Sheet], rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` still have their numbers in the catches and in any list of tows. A blank site is an unknown one."""
    if not (found := site_column(sheets)):
        return rows
    sheet, name = found
    sites = pd.Series(sheet.labels(name), sheet.rows)
    return rows.assign(site=sites.reindex(rows[ROW if sheet is sheets[0] else LISTED_ROW]).array)

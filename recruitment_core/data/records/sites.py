"""Where each tow was made. The site's column keeps any other role, and has no say in how the rest is read."""

from collections.abc import Sequence

import pandas as pd

from recruitment_core.common.errors import Question
from recruitment_core.data.indices.missed_sites import NO_SITE
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.working import LISTED_ROW, ROW
from recruitment_core.data.tables.names import in_full


def adjusts_for_sites(recipe: IndexRecipe) -> bool:
    """Only then does the site change a value, so that it is asked about and stored."""
    return recipe.settings.get("estimator") == "site-adjusted"


def site_column(sheets: Sequence[Sheet]) -> tuple[Sheet, str] | None:
    """The one that the user named, or else the best by its name. A list of tows knows the empty ones, so it leads."""
    answered = [sheet for sheet in sheets if "site" in sheet.recipe.columns]
    for sheet in reversed(answered or sheets):
        if name := sheet.recipe.columns.get("site"):
            return sheet, sheet.whole.find(name)
        if not answered and (names := best_named(sheet.whole.columns, "site")):
            if adjusts_for_sites(sheet.recipe) and any(
                sheet.whole.columns[one] != sheet.whole.columns[names[0]] for one in names
            ):
                raise Question(f"Which column names the site: {in_full(names, 'or')}?", "site", "COLUMN", names)
            return sheet, names[0]
    if adjusts_for_sites(sheets[0].recipe):
        raise Question(
            NO_SITE,
            "site",
            "COLUMN",
            list(dict.fromkeys(name for one in sheets for name in (*one.unused, *one.took.get("tow", ())))),
        )
    return None


def with_sites(sheets: Sequence[Sheet], rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` still have their numbers in the catches and in any list of tows. A blank site is an unknown one."""
    if not (found := site_column(sheets)):
        return rows
    sheet, name = found
    sites = pd.Series(sheet.labels(name), sheet.rows)
    return rows.assign(site=sites.reindex(rows[ROW if sheet is sheets[0] else LISTED_ROW]).array)

"""Tell a survey's file of catches from a table of recruits."""

from recruitment_core.data.importing.roles import is_plainly
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.records.columns import likely_columns, records_table
from recruitment_core.data.surveys.recipe import SurveyRecipe
from recruitment_core.data.tables.source import SourceFile


def is_survey(file: SourceFile, header_row: int | None = None) -> bool:
    """A guess from the names: it has catches of several species, tow by tow, and neither recruits nor spawners."""
    recipe = SurveyRecipe(header_row=header_row)
    table = records_table(file, recipe)
    if any(is_plainly(role, name) for role in ("recruits", "stock") for name in table.numeric):
        return False
    likely = likely_columns(table, find_kind(recipe.index), {})
    several = any(len(table.columns[name].distinct) > 1 for name in likely["species"])
    return several and bool(likely["catch"]) and bool(likely["tow"] or likely["swept"])

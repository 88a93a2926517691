"""Read a survey's files, each once for all its species, and put their catches together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.importing.recipes import Build, Source
from recruitment_core.data.records.combining import combined, still_needed
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.records.recipe import Occasion, Records
from recruitment_core.data.surveys.recipe import Plan


@dataclass(frozen=True, eq=False)
class Read:
    """A file and its catches. The recipe has every guess settled."""

    source: Source
    records: Records

    @property
    def recipe(self) -> Build:
        assert isinstance(self.source.recipe, Build)
        return self.source.recipe


def read(source: Source, plan: Plan, occasion: Occasion) -> Read:
    recipe = source.recipe
    assert isinstance(recipe, Build)
    cut_offs = next((part.cut_offs for part in plan.parts.values() if part.cut_offs), {})
    if cut_offs and recipe.settings.keys() & {"min_length", "max_length"}:
        raise YearclassError("The young or the adults are chosen by length already. Leave the other cut-off out.")
    checked = recipe.model_copy(update={"settings": recipe.settings | cut_offs})  # so that the lengths' unit is
    records = read_records(source.file, checked, source.tows, occasion, plan.marking)
    settled = {"columns": records.columns, "read_as": records.read_as, "sheet": records.sheet or None}
    if records.columns.get("species"):  # it is needed again only to name the fish of a file that does not
        settled["settings"] = {key: text for key, text in recipe.settings.items() if key != "only_species"}
    return Read(replace(source, recipe=recipe.model_copy(update=settled)), _in_months(records, plan.months))


def read_again(stored: Read, plan: Plan, where: Mapping[str, str], doubts: list[str]) -> Read:
    """With another plan, and any other filters that the file can take."""
    if where:
        recipe = stored.recipe.model_copy(update={"where": {**stored.recipe.where, **where}})
        try:
            return read(replace(stored.source, recipe=recipe), plan, "stored")
        except YearclassError as fault:
            doubts.append(f"The years from {stored.source.file.name} keep their earlier filter. {fault}")
    return read(stored.source, plan, "stored")


def catches_of(files: Sequence[Read]) -> tuple[pd.DataFrame, list[str]]:
    """A file replaces the years that it has. With the notes on reading."""
    return combined([one.records for one in files])


def needed(files: Sequence[Read]) -> list[Source]:
    return [files[position].source for position in still_needed([one.records for one in files])]


def _in_months(records: Records, months: Sequence[int]) -> Records:
    if not months:
        return records
    rows = records.rows
    if "month" not in rows or rows["month"].isna().all():
        raise Question(f"{records.file_name} gives no month or date for its tows. Choose no months.", "months", "")
    if not (kept := rows["month"].isin(months)).any():
        fished = wording.spans(rows["month"].dropna().astype(int))
        raise Question(f"No tow of {records.file_name} is in those months. It has months {fished}.", "months", "N,N")
    undated = ["Tows with no month were left out."] * bool(rows["month"].isna().any())
    used = f"Only months {wording.spans(months)} were used."
    return replace(records, rows=rows[kept], notes=(*records.notes, *undated), account=(*records.account, used))

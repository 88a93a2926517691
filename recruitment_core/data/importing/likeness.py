"""Whether a newer file of records is like the last one: in its layout, its species and its unit."""

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.indices.choosing import EFFORTS
from recruitment_core.data.indices.roles import CARRIED
from recruitment_core.data.records.columns import TIMES, is_species
from recruitment_core.data.records.effort import UNKNOWN_UNIT
from recruitment_core.data.records.recipe import Records
from recruitment_core.data.tables.names import in_full
from recruitment_core.data.tables.source import SourceFile

_OPTIONAL = {"filled", *CARRIED}
"""A newer file may have these or lack them, whatever the last one had."""


def check_newer(file: SourceFile, recipe: Build, old: Records, new: Records, species: str) -> None:
    """A newer file must be like the last, and of its species or, where that names none, of `species`."""
    if old.measure and new.measure and old.measure.casefold() != new.measure.casefold():
        fault = f"gives {new.measure}, and the earlier records gave {old.measure}"
    elif new.found is None and ((set(old.rows) ^ set(new.rows)) - _OPTIONAL or _is_monthly(old) != _is_monthly(new)):
        fault = "is not laid out as the earlier records were"
    else:
        expected = "" if recipe.settings.get("only_species") else old.species or species
        if new.species and expected and not is_species(expected, new.species):
            question = f"{file.name} holds only {new.species}, and the series is of {expected}. Are they the same?"
            raise Question.offering(question, Answer("only_species", new.species, "They are the same"))
        return
    raise YearclassError(f"{file.name} {fault}. Make it like them, or start anew with a file of all the years.")


def _is_monthly(records: Records) -> bool:
    return "event" not in records.rows and "date" in records.rows and bool((records.rows["date"].dt.day == 1).all())


def lost_unit(old: Records, new: Records) -> Question | None:
    """What to ask where the earlier catches were per some effort, and nothing shows that the newer ones are too."""
    per, efforts = f" {old.measure}".partition(" per ")[2], _efforts(new)
    if per in ("", UNKNOWN_UNIT) or not _efforts(old) or (new.measure and UNKNOWN_UNIT not in new.measure):
        return None
    earlier = f"the earlier catches were per {per}"
    if not efforts:
        return Question.offering(
            f"{new.file_name} gives no effort, and {earlier}. Unless these are too, add {in_full(_efforts(old))}.",
            Answer("unit_of", f"catch={old.measure}", f"They are per {per} already"),
        )
    if len(efforts) == 1 and " and " not in per:
        return Question.offering(
            f"“{efforts[0]}” has no unit, and {earlier}. If it is in another unit, convert it first.",
            Answer("unit_of", f"{efforts[0]}={per}", "It is in the same unit"),
        )
    return None


def _efforts(records: Records) -> list[str]:
    return list(dict.fromkeys(name for role in EFFORTS for name in records.columns.get(role, "").split(TIMES) if name))

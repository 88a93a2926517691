"""Records with a row for each fish, or for each year."""

from collections.abc import Sequence

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.records import magnitudes, warnings
from recruitment_core.data.records.columns import is_species
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.cells import quoted
from recruitment_core.data.tables.names import folded, in_full
from recruitment_core.data.tables.source import Cell

_MOST_SPECIES = 2000


def read_rows(sheet: Sheet) -> pd.DataFrame:
    filters = sheet.filters()
    if (species := one_species(sheet)) is not None:
        filters[sheet.named["species"]] = species & filters.get(sheet.named["species"], True)
    sheet.keep(filters)
    rows = sheet.frame(*(role for role in sheet.named if role != "species"))
    if "length" in find_kind(sheet.recipe.index).needs:
        sheet.dropped["with no length"] = int(rows["length"].isna().sum())
    magnitudes.check_fish(sheet, rows)
    if "number" in rows:
        magnitudes.check_serial(sheet, rows)
    warnings.warn_of_repeats(sheet, may_be_alike=True)
    return rows


def one_species(sheet: Sheet) -> pd.Series | None:
    """The rows of the species that is wanted, or None where there is no other. Ask before any row is dropped."""
    wanted, name = sheet.recipe.settings.get("only_species", ""), sheet.named.get("species")
    if name is None:
        if wanted:
            holding = columns_holding(sheet, wanted)
            question = Question(f"Which column says which fish are {wanted}?", "species", "COLUMN", holding)
            question.answers += () if holding else (Answer("only_species", "", "None: they all are"),)
            raise question
        return None
    species = pd.Series(sheet.labels(name), sheet.rows)
    names = list(species.cat.categories)
    sheet.species = wanted or "".join(names if len(names) == 1 else ())
    if not wanted and (len(names) < 2 or name in map(sheet.whole.match, sheet.recipe.where)):
        unknown = sheet.converter.said_missing(name)
        return pd.Series(~unknown, sheet.rows) if names and unknown.any() else None
    if not (found := [one for one in names if is_species(wanted, one)]):
        raise _which_species(name, wanted, species)
    if akin := [one for one in names if one not in found and not wanted.isdigit() and folded(wanted) in folded(one)]:
        sheet.notes.append(f"{in_full(akin)} did not count as {found[0]}.")
    sheet.remarks["species"] = f"only {found[0]}"
    return species.isin(found)


def columns_holding(sheet: Sheet, species: str) -> list[str]:
    return [name for name in sheet.unused if any(is_species(species, cell) for cell in _few(sheet, name))]


def _few(sheet: Sheet, name: str) -> Sequence[Cell]:
    """A column's distinct cells, unless they are too many to be species."""
    cells = sheet.table.columns[name].distinct
    return cells if len(cells) <= _MOST_SPECIES else ()


def _which_species(name: str, wanted: str, species: pd.Series) -> Question:
    """Every species is offered: any that is spelt nearly as `wanted`, and then the commonest first."""
    rows = {str(one): int(count) for one, count in species.value_counts().items()}
    if not 0 < len(rows) <= _MOST_SPECIES:
        fault = f"holds {len(rows):,} different values, so it can hardly" if rows else "is blank, so it cannot"
        return Question.offering(f"“{name}” {fault} name the species.", Answer("species", "", "No column names them"))
    near = wording.nearest(wanted, rows)
    fault = f"has no {quoted(wanted)}" if wanted else "holds more than one species"
    return Question.offering(
        f"“{name}” {fault}. {f'Did you mean {near}?' if near else 'Which is meant?'}",
        *(Answer("only_species", one, rows=rows[one]) for one in sorted(rows, key=lambda one: one != near)),
    )

"""Catches read for every species at once, as a survey is. Each row keeps its species and the labels asked for."""

import pandas as pd

from recruitment_core.common.errors import Question
from recruitment_core.data.records.fish import one_species
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.working import AS_WRITTEN
from recruitment_core.data.tables.coded import together

_MOST_SPECIES, _MOST_LABELS = 2000, 2


def label_key(column: str) -> str:
    """Where the records hold a column that keeps fish apart."""
    return f"label {column}"


def named(sheet: Sheet) -> pd.Series | None:
    """Every row is wanted. None for a file of one species, which the setting `only_species` then names."""
    if (name := sheet.named.get("species")) is None:
        if sheet.recipe.settings.get("only_species"):
            return one_species(sheet)
        texts = [one for one in sheet.unused if one not in (*sheet.table.numeric, *(sheet.apart or ()))]
        question = f"Which column of {sheet.whole.file_name} names the species? If it holds only one, give its name."
        raise Question(question, "species", "COLUMN", texts) if texts else Question(question, "only_species", "NAME")
    if (count := len(sheet.table.columns[name].distinct)) > _MOST_SPECIES:
        question = f"“{name}” holds {count:,} different values, so it can hardly name the species. Which column does?"
        raise Question(question, "species", "COLUMN", sheet.unused)
    return pd.Series(True, sheet.rows)


def kinds(sheet: Sheet, rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Each row's species and labels. Empty where one species is read."""
    if sheet.apart is None:
        return {}
    alone = pd.Series(sheet.recipe.settings.get("only_species"), rows.index, "category")
    found = {"species": rows.get("species", alone)}
    for given in sheet.apart:
        name = sheet.whole.find(given)
        found[label_key(given)] = pd.Series(sheet.labels(name), rows.index)
        sheet.took.setdefault("young and adults", []).append(name)
    return found


def commonest(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    """The newest year's rows with only the commonest kind of fish, to be worked through."""
    newest: pd.DataFrame = rows.loc[rows["year"] == rows.loc[rows["catch"] > 0, "year"].max()]
    keys = newest[["species", *map(label_key, sheet.apart or ())][: 1 + _MOST_LABELS]]
    if (usual := keys[(newest["catch"] > 0).to_numpy()].value_counts()).empty:
        return newest
    kind = usual.index.to_frame().iloc[0]
    sheet.species = ", ".join(f"{key.removeprefix(label_key(''))} {text}" for key, text in kind.items())
    sheet.species = sheet.species.removeprefix("species ")
    own = (keys == kind).all(axis=1).to_numpy()
    return newest.assign(**{name: newest[name].where(own, 0) for name in ("catch", AS_WRITTEN)})


def repeats_a_label(sheet: Sheet, name: str) -> bool:
    """Whether a column says no more than one that keeps the fish apart, as a code does beside its name."""
    columns = sheet.table.columns
    own = (columns[sheet.whole.find(given)] for given in sheet.apart or ())
    return any(together([one.codes, columns[name].codes]).max() < len(one.distinct) for one in own)

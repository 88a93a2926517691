"""Catches read for every species at once, as a survey is. Each row keeps its species and the labels asked for."""

import pandas as pd

from recruitment_core.common.errors import Question
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.working import AS_WRITTEN

_MOST_SPECIES = 2000


def label_key(column: str) -> str:
    """Where the records hold a column that keeps fish apart."""
    return f"label {column}"


def named(sheet: Sheet) -> pd.Series | None:
    """Every row is wanted. None for a file of one species, which the setting `only_species` then names."""
    if (name := sheet.named.get("species")) is None:
        if sheet.recipe.settings.get("only_species"):
            return None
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
    """The newest year's rows with only the species that most of them have, to be worked through."""
    newest: pd.DataFrame = rows.loc[rows["year"] == rows.loc[rows["catch"] > 0, "year"].max()]
    if (usual := newest.loc[newest["catch"] > 0, "species"].mode()).empty:
        return newest
    sheet.species = str(usual.iloc[0])
    own = (newest["species"] == usual.iloc[0]).to_numpy()
    return newest.assign(**{name: newest[name].where(own, 0) for name in ("catch", AS_WRITTEN)})

"""Catches read for every species at once, as a survey is. Each row keeps its species and the labels asked for."""

import pandas as pd

from recruitment_core.common.errors import Question
from recruitment_core.data.records.fish import columns_holding
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.unlabelled import is_unrecorded
from recruitment_core.data.records.working import AS_WRITTEN

_MOST_SPECIES, _MOST_LABELS = 2000, 2


def label_key(column: str) -> str:
    """Where the records hold a column that keeps fish apart."""
    return f"label {column}"


def named(sheet: Sheet) -> pd.Series | None:
    """Every row is wanted. None for a file of one species, which the setting `only_species` then names."""
    if (name := sheet.named.get("species")) is None:
        only = sheet.recipe.settings.get("only_species")
        texts = [one for one in sheet.unused if one not in (*sheet.table.numeric, *(sheet.apart or ()))]
        if only and not (texts := columns_holding(sheet, only)):
            return None
        question = "Which column names the species? If the file has only one, give its name with --only-species."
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
    """The rows with no catch but that of the commonest kind of fish that has its labels, to be worked through."""
    keys = rows[["species", *map(label_key, sheet.apart or ())][: 1 + _MOST_LABELS]]
    usual = keys[(rows["catch"] > 0).to_numpy()].value_counts().index.to_frame(index=False)
    for key in usual.columns[1:]:
        usual = usual.sort_values(key, key=lambda texts: texts.astype(str).map(is_unrecorded), kind="stable")
    if usual.empty:
        return rows
    species, *labels = kind = usual.iloc[0]
    labels = [f"{name} {one}" if one.isdigit() else one for name, one in zip(sheet.apart or (), labels, strict=False)]
    sheet.species = f"{species} ({', '.join(labels)})" if labels else species
    own = (keys == kind).all(axis=1).to_numpy()
    return rows.assign(**{name: rows[name].where(own, 0) for name in ("catch", AS_WRITTEN)})

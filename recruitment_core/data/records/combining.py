"""Work an index out from the records of one file or several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.data.indices.annual import AnnualIndex, keys_of, remark
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.tows import as_swept
from recruitment_core.data.records.age_series import newest, settled
from recruitment_core.data.records.magnitudes import years_in_another_measure
from recruitment_core.data.records.recipe import IndexRecipe, Records
from recruitment_core.data.tables.names import folded, in_full, respelt


def work_out(recipe: IndexRecipe, parts: Sequence[Records]) -> AnnualIndex:
    kind, (rows, notes) = find_kind(recipe.index), combined(parts)
    if kind.layout == "ages":
        rows, assumed = combined_counts(recipe, parts)
        index = kind.compute(rows, **kind.parse(recipe.settings))
        return replace(index, notes=tuple(dict.fromkeys([*index.disagreement, *notes, *assumed, *index.notes])))
    index = kind.compute(as_swept(rows) if recipe.index == "trawl" else rows, **kind.parse(recipe.settings))
    return replace(index, notes=(*notes, *years_in_another_measure(rows), *index.notes))


def combined(parts: Sequence[Records]) -> tuple[pd.DataFrame, list[str]]:
    """`parts` are oldest first. The notes on reading are the latest's, with the doubts about any that is still used."""
    *earlier, latest = parts
    rows, notes = latest.rows, [*latest.doubts, *latest.notes]
    if earlier:
        needed = still_needed(parts)
        rows = pd.concat(needed.values())
        for name in {"unit", "stratum", "site"} & set(rows):
            rows[name] = respelt(rows[name].astype(str).fillna("")).where(rows[name].notna())
        notes += [
            f"In the stored {part.file_name}: {doubt}"
            for position, part in enumerate(earlier)
            for doubt in part.doubts
            if position in needed and doubt not in notes
        ]
        notes += [
            f"“{name}” is {value:g} in every tow of {latest.file_name}, and was {before:g}. No catch was divided by "
            f'it, so the years do not compare. Build the series again from all its years, with --effort "{name}".'
            for name, value in latest.alike.items()
            for before in {parts[position].alike.get(name, value) for position in needed} - {value}
        ]
        if "year" in rows:
            notes += _changes(pd.concat(still_needed(earlier).values()), rows)
    return rows, notes


def combined_counts(recipe: IndexRecipe, parts: Sequence[Records]) -> tuple[pd.DataFrame, list[str]]:
    """Catch at age from one file or several, with what was assumed."""
    return settled(pd.concat(still_needed(parts).values(), ignore_index=True), recipe)


def still_needed(parts: Sequence[Records]) -> dict[int, pd.DataFrame]:
    """By position, the rows that no later file replaces: a file replaces each year, or each day, that it has.

    A day that it marks as missing counts, and a year that it has only in its list of tows does not. In catch
    at age, it replaces those years only for the surveys that it has.
    """
    files = []
    for position, part in enumerate(parts):
        rows = part.rows if part.found is None else part.found
        if part.empty_years:
            known = {year for earlier in parts[:position] for year in earlier.rows["year"].unique()}
            rows = rows[~rows["year"].isin(part.empty_years & known)]
        files.append(rows)
    if parts and parts[-1].found is not None:
        return newest(files)
    needed: dict[int, pd.DataFrame] = {}
    later = pd.Series([], dtype=object)
    for position, rows in reversed(list(enumerate(files))):
        keys = rows[["date"] if "date" in rows else keys_of(rows)]
        if "unit" in keys:
            keys = keys.assign(unit=keys["unit"].astype(object).map(folded, na_action="ignore"))
        labels = pd.MultiIndex.from_frame(keys)
        if not (replaced := labels.isin(later) if len(later) else np.zeros(len(labels), bool)).all():
            needed[position] = rows[~replaced]
        later = pd.Series([*later, *labels.unique()], dtype=object)
    return dict(sorted(needed.items()))


def _changes(before: pd.DataFrame, after: pd.DataFrame) -> list[str]:
    lost = before.groupby("year").size().sub(after.groupby("year").size(), fill_value=0) > 0
    notes = remark("The newer file has fewer rows for {} than were stored, and takes the place of them all.", lost)
    if "survey" in after and (added := set(after["survey"]) - set(before["survey"])) and set(after["survey"]) - added:
        notes.append(
            f"The newer file adds {in_full(sorted(added))} to the stored surveys. If it is one, name it alike."
        )
    return notes

"""A species that a newer file lacks would count as zeros, and may only have been left out or renamed."""

from collections.abc import Sequence

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.records.recipe import Records
from recruitment_core.data.surveys.species import key_of
from recruitment_core.data.tables.names import in_full

_RECENT = 5
_COMMON = 0.2
"""A species caught in this share of the tows, in each recent year, is seldom absent from a whole year's."""


def check_absences(stored: pd.DataFrame, newer: Records, names: Sequence[str], *, are_zeros: bool) -> list[str]:
    """Ask about any of these species that is strangely absent, unless the user has said that they `are_zeros`."""
    was, now = _tows_with(stored), _tows_with(newer.rows)
    keys = {key_of(name): name for name in names}
    old, new = (table.reindex(columns=list(keys), fill_value=0) for table in (was, now))
    common = old.div(stored.groupby("year")["tow"].nunique(), axis=0) >= _COMMON
    both, added = new.index.intersection(old.index), new.index.difference(old.index)
    gone = (new.loc[both] == 0) & (common.loc[both] | ((old.loc[both].sum() > 0) & (new.sum() == 0)))
    lacking: pd.DataFrame = pd.concat([gone & (old.loc[both] > 0), (new.loc[added] == 0) & common.tail(_RECENT).all()])
    if not (absent := [keys[str(key)] for key in lacking.columns[lacking.any()]]):
        return []
    years = wording.spans(lacking.index[lacking.any(axis=1)].astype(int))
    fault = f"{newer.file_name} has no {wording.listed(absent, 'or', most=6)} in {years}, unlike the stored records."
    fresh = [str(name) for name in newer.rows["species"].dropna().unique() if key_of(str(name)) not in was.columns]
    if are_zeros or not (fresh or gone.any(axis=None) or len(absent) > len(names) / 2):
        return [f"{fault} That was counted as none caught."]
    renamed = f" It has {in_full(fresh[:6])}, which they lack." * bool(fresh)
    raise Question.offering(
        f"{fault}{renamed} If the file leaves species out or renames them, correct it. Otherwise, were none caught?",
        Answer("absent", "zero", "None were caught"),
    )


def _tows_with(rows: pd.DataFrame) -> pd.DataFrame:
    """The number of tows that caught each species, by year."""
    caught = rows.loc[~(rows["catch"] <= 0).to_numpy()].filter(["year", "species", "tow"])
    caught = caught.drop_duplicates() if "tow" in caught else caught
    counts = caught.groupby(["year", "species"], observed=True).size().unstack(fill_value=0)
    by_key = counts.T.groupby(lambda name: key_of(str(name))).sum().T
    return by_key.reindex(sorted(rows["year"].unique()), fill_value=0)

"""What a newer file would lose unseen: a species that it leaves out or renames, and stored tows that it lacks."""

from collections.abc import Sequence

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.records.columns import TIMES, factor_names
from recruitment_core.data.records.recipe import IndexRecipe, Records
from recruitment_core.data.surveys.recipe import Plan
from recruitment_core.data.surveys.species import key_of
from recruitment_core.data.surveys.tally import COMMON
from recruitment_core.data.tables.names import folded, in_full
from recruitment_core.data.tables.table import RawTable

_RECENT, _EVERYWHERE = 5, 0.6


def check_absences(stored: pd.DataFrame, newer: Records, names: Sequence[str], *, are_zeros: bool) -> list[str]:
    """Ask about any of these species that is strangely absent, unless the user has said that they `are_zeros`.

    One that was only fairly common may truly be absent, so that is a doubt.
    """
    was, now = _tows_with(stored), _tows_with(newer.rows)
    keys = {key_of(name): name for name in names}
    old, new = (table.reindex(columns=list(keys), fill_value=0) for table in (was, now))
    shares = old.div(_tows(stored).groupby("year").size(), axis=0)
    common = shares >= COMMON
    both, added = new.index.intersection(old.index), new.index.difference(old.index)
    gone = (new.loc[both] == 0) & (common.loc[both] | ((old.loc[both].sum() > 0) & (new.sum() == 0)))
    ceased = common.tail(_RECENT).all() & (new.loc[added].sum() == 0)
    lacking: pd.DataFrame = pd.concat([gone & (old.loc[both] > 0), (new.loc[added] == 0) & ceased])
    if not (absent := [keys[str(key)] for key in lacking.columns[lacking.any()]]):
        return []
    years = wording.spans(lacking.index[lacking.any(axis=1)].astype(int))
    fault = f"{newer.file_name} has no {wording.listed(absent, 'or', most=6)} in {years}, unlike the stored records."
    plentiful = now.columns[now.sum() >= COMMON * len(_tows(newer.rows))].difference(was.columns)
    fresh = [str(name) for name in newer.rows["species"].dropna().unique() if key_of(str(name)) in plentiful]
    was_everywhere = (ceased & (shares.tail(_RECENT) >= _EVERYWHERE).all()).any() and len(added)
    if are_zeros or not (fresh or was_everywhere or gone.any(axis=None) or len(absent) > len(names) / 2):
        return [f"{fault} That was counted as none caught."]
    renamed = f" It has {in_full(fresh[:6])}, which they lack." * bool(fresh)
    raise Question.offering(
        f"{fault}{renamed} If the file leaves species out or renames them, correct it. Otherwise, were none caught?",
        Answer("absent", "zero", "None were caught"),
    )


def check_replaced(stored: pd.DataFrame, newer: Records) -> None:
    """Ask before a year is replaced by one that lacks most of its sites, or a month with many of its tows."""
    old, new = _tows(stored), _tows(newer.rows)
    old = old[old["year"].isin(new["year"])]
    for name, most in (("month", 0.25), ("site", 0.5)):
        if name in old and name in new and len(old) and new[name].notna().any():
            ours, theirs = (_places(tows, name) for tows in (old, new))
            lost = (old[name].notna() & ~ours.isin(theirs)).groupby(old["year"].to_numpy()).mean() > most
            if lost.any():
                years = wording.spans(lost.index[lost].astype(int))
                raise Question.offering(
                    f"{newer.file_name} lacks {name}s that the stored records have in {years}, and would replace "
                    "all their tows. Give a file with the whole of each year, or say that those tows should go.",
                    Answer("lacking_tows", "drop", "Drop the stored tows"),
                )


def _tows(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop_duplicates(["year", "tow"]) if "tow" in rows else rows


def _places(tows: pd.DataFrame, name: str) -> pd.MultiIndex:
    cells = tows[name].astype(float) if name == "month" else tows[name].astype(object).map(folded, na_action="ignore")
    return pd.MultiIndex.from_arrays([tows["year"].astype(float), cells])


def _tows_with(rows: pd.DataFrame) -> pd.DataFrame:
    """The number of tows that caught each species, by year."""
    caught = rows.loc[~(rows["catch"] <= 0).to_numpy()].filter(["year", "species", "tow"])
    caught = caught.drop_duplicates() if "tow" in caught else caught
    counts = caught.groupby(["year", "species"], observed=True).size().unstack(fill_value=0)
    by_key = counts.T.groupby(lambda name: key_of(str(name))).sum().T
    return by_key.reindex(sorted(rows["year"].unique()), fill_value=0)


def check_columns(table: RawTable, older: RawTable, recipe: IndexRecipe, plan: Plan) -> None:
    """Where only one column has gone, the user may name the one that took its place."""
    roles = {name: role for role, text in recipe.columns.items() for name in factor_names(older, text, role) if name}
    used = dict.fromkeys([*roles, *recipe.where, *plan.marking])
    if not (lacking := [name for name in used if older.match(name) and not table.match(name)]):
        return
    fault = (
        f"{table.file_name} has no column {in_full(lacking, 'or')}, which this survey's files have. If it is from "
        "another survey, add it as a new one."
    )
    role, new = roles.get(lacking[0]), [name for name in table.columns if not older.match(name)]
    if len(lacking) > 1 or not (role and new):
        raise YearclassError(f"{fault} If its columns were renamed and kept their units, give them their old names.")
    kept = [name for name in factor_names(older, recipe.columns[role], role) if name not in lacking]
    answers = (Answer(role, TIMES.join([*kept, name]), f"It is now “{name}”") for name in new)
    raise Question.offering(f"{fault} Or was that column renamed?", *answers)

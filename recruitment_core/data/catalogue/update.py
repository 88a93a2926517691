"""Update a stored public data set. Whatever differs from its first version is the user's own, and stays."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import AGES, Dataset, DatasetInfo
from recruitment_core.data.datasets.fetched import BUILT, stored_id
from recruitment_core.data.datasets.folder import read_description
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.data.importing.at_age import same_recruits, with_own_recruits
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.saving import Proposal, Stored
from recruitment_core.data.importing.update import fill_new_years

_SAME_SERIES = 0.05
"""A column that usually differs from the catalogue's by more is in another unit or from another source."""


def on_offer(entry_id: str) -> bool:
    """This reads two descriptions, and no numbers. An update is offered once, and again if it is undone."""
    entry, saved = catalogue().entries[entry_id], store.versions(stored_id(entry_id))
    said = [version.saved()[1] for version in saved]
    with suppress(YearclassError):
        if entry.info and said[:1] == [BUILT]:
            first, own = (read_description(version.folder, entry_id)[0] for version in (saved[0], saved[-1]))
            taken = _summary(entry_id) in "".join(said).rpartition("Restored version")[2]
            behind = not taken and _described(first, own, entry.info) != own
            return own.roles.key == first.roles.key and (behind or bool(entry.series.keys() - own.series.keys()))
    return False


def propose_update(entry_id: str, stored: Stored, fresh: Dataset) -> Proposal:
    """Only blanks that the user did not make are filled. The credit stays, since this change is not theirs."""
    own, first, roles = stored.dataset, store.versions(stored.dataset.id)[0].load(), fresh.info.roles
    mine, was, new = own.keyed(), first.keyed(), fresh.keyed()
    alike = (mine.reindex(columns=new.columns) / new - 1).abs().median() < _SAME_SERIES
    added = new.mask(was.reindex_like(new).notna()).drop(was.index.difference(mine.index), errors="ignore")
    added = added[[code for code in new.columns if alike[code] or not (code in mine or code in was)]]
    for error, count in ((roles.recruits_se, roles.recruits), (roles.spawners_se, roles.spawners)):
        if count and error in added:  # it belongs to the catalogue's count alone
            added[error] = added[error].where(mine.get(count, new[count]).reindex(added.index).isna() & alike[count])
    rows = mine.index.union(added.filter([roles.recruits, roles.spawners]).dropna(how="all").index, sort=False)
    notes: list[str] = []
    longer = fill_new_years(own, replace(own, table=mine.reindex(rows).reset_index()), stored.sources, notes)
    table = longer.keyed().assign(**{code: float("nan") for code in added.columns.difference(mine.columns, sort=False)})
    dataset = replace(
        longer, info=_described(first.info, longer.info, fresh.info), table=table.fillna(added).reset_index()
    )
    if fresh.info.at_age and not own.info.at_age:
        dataset = replace(dataset, companions={**dataset.companions, AGES: fresh.companions[AGES]})
        if not same_recruits(dataset, fresh):
            dataset = with_own_recruits(dataset)
    return Proposal(Draft(dataset, tuple(stored.sources), tuple(notes)), stored, _summary(entry_id))


def _summary(entry_id: str) -> str:
    return f"Took the public update that {catalogue().entries[entry_id].update}"


def _described(first: DatasetInfo, own: DatasetInfo, new: DatasetInfo) -> DatasetInfo:
    """The catalogue's lag says nothing of spawners that the user put in place of its own.

    A caveat that the catalogue has since reworded gives way to the new words.
    """
    left = {"series", *(["spawner_lag"] if own.roles.spawners != new.roles.spawners else [])}
    was, mine = (info.model_dump(exclude_defaults=True) for info in (first, own))
    mine["caveats"] = tuple(said for said in own.caveats if said in new.caveats or said not in first.caveats)
    return DatasetInfo.model_validate(_merged(was, mine, new.model_dump(exclude_defaults=True, exclude=left)))


def _merged(was: Any, mine: Any, new: Any) -> Any:
    """A three-way merge, in which the user's side wins. None stands for something absent."""
    if isinstance(was, dict) and isinstance(mine, dict):
        parts = mine | {key: _merged(was.get(key), mine.get(key), part) for key, part in new.items()}
        return {key: part for key, part in parts.items() if part is not None}
    if isinstance(new, tuple):
        known = [_name(item) for item in (*(was or ()), *(mine or ()))]
        return (*(mine or ()), *(item for item in new if _name(item) not in known))
    return new if mine == was else mine


def _name(item: Any) -> Any:
    """An objective that the user changed is still the same one."""
    return item["name"].casefold() if isinstance(item, dict) else item

"""Propose a draft as a new data set or as a new version of one, and save what was proposed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store, witness
from recruitment_core.data.datasets.changes import Changes, compare_versions
from recruitment_core.data.datasets.commits import ABSENT, Change, SavedMeanwhileError, check_unchanged, commit, digest
from recruitment_core.data.datasets.dataset import Dataset, DatasetInfo, with_info
from recruitment_core.data.datasets.folder import DamagedError
from recruitment_core.data.datasets.listing import listing
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.data.datasets.said import Said
from recruitment_core.data.importing.at_age import after_change_of_recruits
from recruitment_core.data.importing.credit import CHANGED, credit_after
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.lake_conditions import after_change_of_lake
from recruitment_core.data.importing.placing import Built, built_columns
from recruitment_core.data.importing.recipes import Join, Source, as_attachments, format_for, from_attachments


@dataclass(frozen=True, eq=False)
class Stored:
    """A data set that is about to be changed, and its stamp. A bundled one is changed as a copy."""

    dataset: Dataset
    sources: list[Source]
    stamp: str
    version: int = 0


@dataclass(frozen=True, eq=False)
class Proposal:
    """What a save would store, to be shown first. `new_id` is any id that was asked for a new data set."""

    draft: Draft
    stored: Stored | None
    summary: str
    new_id: str | None = None

    @cached_property
    def changes(self) -> Changes:
        return compare_versions(self.stored.dataset, self.draft.dataset) if self.stored else Changes()

    @cached_property
    def digest(self) -> str:
        """Of its numbers and of the version that they replace. Names are left out, since they need no checking."""
        tables = (self.draft.dataset.table, *self.draft.dataset.companions.values())
        numbers = (table.to_csv(index=False, header=False).encode() for table in tables)
        return digest((self.stored.stamp if self.stored else ABSENT).encode(), *numbers)

    @cached_property
    def to_store(self) -> Dataset:
        """The draft's data set, with all that was said before, and what is said of the version that it replaces."""
        if self.stored is None:
            return self.draft.dataset
        old, new = self.stored.dataset, self.draft.dataset
        latest = witness.ask(old, new, self.stored.version)
        said = (*old.info.said, *(_said_before_undoing(old) if latest else ()), *latest)
        return with_info(new, said=said) if said else new

    def save(self, previewed: str | None = None) -> Dataset:
        """`previewed` is the digest of the proposal that a page showed, which this one must match."""
        check_previewed(self.digest, previewed)
        if self.stored is None:
            return save_new(self.draft, self.new_id)
        if self.changes_nothing:
            return self.stored.dataset
        dataset, seen = self.to_store, self.stored.stamp
        if store.is_bundled(dataset.id):
            dataset, seen = replace(dataset, id=store.free_id(dataset.id)), ABSENT
        commit(new_version(dataset, self.draft, self.summary, seen))
        return dataset

    @property
    def changes_nothing(self) -> bool:
        return self.stored is not None and _changes_nothing(self.draft, self.stored)


def check_previewed(own: str, previewed: str | None) -> None:
    if previewed not in (None, own):
        raise SavedMeanwhileError("The result has changed since you saw it, so nothing was saved. Check it first.")


def open_stored(dataset_id: str, seen: str | None = None) -> Stored:
    """`seen` is its stamp when the user began, so that they hear of a colleague's save before they try their own."""
    stamp = check_unchanged(store.Place(dataset_id), seen)
    if store.is_bundled(dataset_id):
        return Stored(store.load_dataset(dataset_id), [], stamp)
    current = store.own_versions(dataset_id)[-1]
    return Stored(current.load(), from_attachments(current.attachments()), stamp, current.number)


def propose(draft: Draft, stored: Stored | None, summary: str, new_id: str | None = None) -> Proposal:
    """With all that follows from a change: its credit, and the fate of derived recruits and a lake's conditions."""
    if stored and stored.dataset.info.said:
        draft = described(draft, {"said": stored.dataset.info.said})
    if stored and not _changes_nothing(draft, stored):
        draft = after_change_of_recruits(after_change_of_lake(draft, stored.dataset.info.lake), stored.dataset)
        details = {"source": credit_after(draft, stored.dataset, stored.sources)}
        draft = described(draft, details | ({"title": "your copy"} if store.is_bundled(stored.dataset.id) else {}))
    return Proposal(draft, stored, summary, new_id)


def damaged_version(dataset_id: str) -> store.Version | None:
    """A data set's current version, if it cannot be opened to be changed."""
    try:
        if store.versions(dataset_id):
            open_stored(dataset_id)
    except DamagedError:
        return store.versions(dataset_id)[-1]
    return None


def copies_of(dataset: Dataset) -> list[DatasetInfo]:
    """For a bundled data set or a copy of one, all its copies."""
    original = dataset.id if store.is_bundled(dataset.id) else dataset.id.rpartition("-")[0]
    if not store.is_bundled(original):
        return []
    source = store.load_dataset(original).info.source + CHANGED
    copies = {one.id: one.info for one in listing() if one.id.startswith(original) and one.info.source == source}
    return list(copies.values()) if dataset.id in (original, *copies) else []


def described(draft: Draft, details: Mapping[str, object]) -> Draft:
    """The draft with some of its `DatasetInfo` replaced."""
    info = DatasetInfo.model_validate(draft.dataset.info.model_dump() | dict(details))
    return replace(draft, dataset=replace(draft.dataset, info=info))


def save_new(draft: Draft, dataset_id: str | None = None) -> Dataset:
    """Without an id, one is made from the lake and species, and an identical import is not stored twice.

    Under the id of a damaged data set, it becomes that one's next version.
    """
    info = draft.dataset.info
    if not (info.lake.strip() and info.species.strip()):
        raise YearclassError("A new data set needs its lake and its species. Give both.")
    if dataset_id in catalogue().reserved and not damaged_version(dataset_id):
        raise YearclassError(f"The id {dataset_id} is kept for a public data set. Choose another.")
    while True:
        twins = (
            other for other in store.list_datasets() if other.info == info and other.checksum == draft.dataset.checksum
        )
        if dataset_id is None and (twin := next(twins, None)):
            return twin
        dataset = replace(
            draft.dataset, id=store.free_id(info.lake, info.species) if dataset_id is None else dataset_id
        )
        damaged = damaged_version(dataset.id)
        try:
            summary = f"Imported {draft.sources[0].file.name}"
            commit(new_version(dataset, draft, summary, damaged.stamp if damaged else ABSENT))
            return dataset
        except SavedMeanwhileError:
            if dataset_id is not None:
                raise


def _said_before_undoing(dataset: Dataset) -> list[Said]:
    """What an update stored of these same counts, if it was then undone. Going back does not unsee what it brought."""
    kept = dataset.info.said
    for info in store.undone(dataset.id):
        if info.said[: len(kept)] == kept and (later := info.said[len(kept) :]):
            return [one.model_copy(update={"rescaled": 1.0}) for one in later if one.version == later[0].version]
    return []


def _changes_nothing(draft: Draft, stored: Stored) -> bool:
    """And brings nothing for later years."""
    same = draft.dataset.checksum == stored.dataset.checksum
    return same and _for_later(draft.sources) == _for_later(stored.sources)


def new_version(dataset: Dataset, draft: Draft, summary: str, seen: str) -> Change:
    return store.new_version(dataset, summary, as_attachments(draft.sources), seen, format_for(draft.sources))


def _for_later(sources: Sequence[Source]) -> tuple[list[Source], Mapping[str, Built]]:
    """The files that later years will draw on."""
    return [source for source in sources if isinstance(source.recipe, Join)], built_columns(sources)

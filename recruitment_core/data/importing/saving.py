"""Store a draft, as a new data set or as a new version of one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import Dataset, DatasetInfo
from recruitment_core.data.datasets.fetched import is_public
from recruitment_core.data.datasets.folder import DamagedError
from recruitment_core.data.datasets.listing import listing
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import Built, built_columns
from recruitment_core.data.importing.recipes import Join, Source, as_attachments, format_for, from_attachments

_CHANGED = ", with your changes"


@dataclass(frozen=True, eq=False)
class Stored:
    """A data set that is about to be changed. `version` is None for a bundled one, which is changed as a copy."""

    dataset: Dataset
    sources: list[Source]
    version: int | None


def open_stored(dataset_id: str, seen: str | None = None) -> Stored:
    """`seen` is the checksum of the data set that the user was shown, which must still be the current one."""
    if store.is_bundled(dataset_id):
        return Stored(store.load_dataset(dataset_id), [], None)
    current = store.own_versions(dataset_id)[-1]
    dataset = current.load()
    if seen is not None and seen != dataset.checksum:
        raise store.SavedMeanwhileError(
            f"{dataset_id} has changed since you saw it here (version {current.number}: {current.saved()[1]}). So that "
            "the change is not undone, yours cannot be saved. Reload the page and make yours again."
        )
    return Stored(dataset, from_attachments(current.attachments()), current.number)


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
    source = store.load_dataset(original).info.source + _CHANGED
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
            _save(dataset, draft, f"Imported {draft.sources[0].file.name}", damaged.number if damaged else None)
            return dataset
        except store.SavedMeanwhileError:
            if dataset_id is not None:
                raise


def save_change(draft: Draft, stored: Stored, summary: str) -> Dataset:
    """Keep the earlier version. A change that changes nothing, and brings nothing for later years, is not stored."""
    dataset = draft.dataset
    if dataset.checksum == stored.dataset.checksum and _for_later(draft.sources) == _for_later(stored.sources):
        return stored.dataset
    info = dataset.info
    if (stored.version is None or is_public(dataset.id)) and not info.source.endswith(_CHANGED):
        info = info.model_copy(update={"source": info.source + _CHANGED})  # so that it cannot pass for the original
    if stored.version is None:
        dataset = replace(dataset, id=store.free_id(dataset.id), info=info.model_copy(update={"title": "your copy"}))
    else:
        dataset = replace(dataset, info=info)
    _save(dataset, draft, summary, stored.version)
    return dataset


def _save(dataset: Dataset, draft: Draft, summary: str, after: int | None) -> None:
    store.save(dataset, summary, as_attachments(draft.sources), after=after, least_format=format_for(draft.sources))


def _for_later(sources: Sequence[Source]) -> tuple[list[Source], Mapping[str, Built]]:
    """The files that later years will draw on."""
    return [source for source in sources if isinstance(source.recipe, Join)], built_columns(sources)

"""Download and build public data sets."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.catalogue.builders import build_companions, build_coverage, build_table
from recruitment_core.data.catalogue.conditions.copies import pinned_copy
from recruitment_core.data.catalogue.conditions.offer import find_condition, known_lake
from recruitment_core.data.catalogue.conditions.series import build_condition, condition_recipe, usual_name
from recruitment_core.data.catalogue.download import Downloader, has_file, public_path
from recruitment_core.data.catalogue.update import on_offer, propose_update
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import SavedMeanwhileError
from recruitment_core.data.datasets.dataset import Dataset, having_tried
from recruitment_core.data.datasets.fetched import BUILT, stored_id
from recruitment_core.data.datasets.public import Entry, catalogue
from recruitment_core.data.importing.building import draft_build
from recruitment_core.data.importing.companions import read_series, with_series
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import with_thin
from recruitment_core.data.importing.recipes import as_attachments
from recruitment_core.data.importing.saving import Proposal, open_stored


@dataclass(frozen=True)
class Fetched:
    id: str
    status: Literal["fetched", "present", "updated", "failed"]
    message: str = ""


def is_present(entry_id: str) -> bool:
    entry = catalogue().entries[entry_id]
    return bool(store.versions(stored_id(entry_id))) if entry.info else all(map(has_file, entry.files))


def fetch(
    ids: Sequence[str] = (), mirror: str | None = None, update: Mapping[str, str | None] | None = None
) -> Iterator[Fetched]:
    """Fetch these entries, or all, one at a time. One that fails leaves nothing behind and does not stop the rest.

    A data set that is here already changes only if it is in `update`, which gives any stamp that its user saw.
    """
    entries = catalogue().entries
    for entry_id in ids:
        if entry_id not in entries:
            raise YearclassError(f"The catalogue has no {entry_id!r}. " + wording.choices(entry_id, entries))
    downloader = Downloader(mirror)
    for entry_id in dict.fromkeys(ids or entries):
        try:
            yield _fetch_one(entry_id, downloader, update or {})
        except YearclassError as fault:
            yield Fetched(entry_id, "failed", str(fault))


def _fetch_one(entry_id: str, downloader: Downloader, update: Mapping[str, str | None]) -> Fetched:
    entry, place = catalogue().entries[entry_id], stored_id(entry_id)
    moved = f"Its id is {place}, since a data set of your own was called {entry_id} first."
    where = moved if entry.info and place != entry_id else ""
    if not is_present(entry_id):
        if draft := _built(entry_id, downloader):
            dataset = draft.dataset
            with suppress(YearclassError):  # they are then offered as an update, which says why it fails
                dataset = _with_series(dataset, entry, downloader)
            with suppress(SavedMeanwhileError):  # by another fetch of the same files
                store.save(dataset, BUILT, as_attachments(draft.sources) if draft.sources else {}, after=None)
        return Fetched(entry_id, "fetched", where)
    if entry_id not in update and entry.series:
        with suppress(YearclassError):  # monthly series change no value, so they need no asking
            stored = open_stored(place)
            completed = Draft(_with_series(stored.dataset, entry, downloader), tuple(stored.sources), ())
            Proposal(completed, stored, "Added the public monthly series").save()
    if not on_offer(entry_id):
        return Fetched(entry_id, "present", where)
    if entry_id not in update or not (draft := _built(entry_id, downloader)):
        return Fetched(entry_id, "present", f"{where} An update {entry.update}. Take it with --update.".strip())
    proposal = propose_update(entry_id, open_stored(place, update[entry_id]), draft.dataset)
    draft = replace(proposal.draft, dataset=_with_series(proposal.draft.dataset, entry, downloader))
    replace(proposal, draft=draft).save()
    return Fetched(entry_id, "updated", " ".join([*proposal.changes.sentences, *draft.notes, where]).strip())


def _built(entry_id: str, downloader: Downloader) -> Draft | None:
    """None for supporting files, which are only downloaded."""
    entry = catalogue().entries[entry_id]
    files = {name: downloader.get(name) for name in entry.files}
    if entry.info is None:
        return None
    info = entry.info.model_copy(update=catalogue().credit(entry))
    table = build_table(entry_id, info, files)
    dataset = Dataset(stored_id(entry_id), info, table, build_companions(info, files))
    draft = Draft(with_thin(dataset, build_coverage(files).thin, ()), (), ())
    for code, series in entry.conditions.items():
        condition = find_condition(series, known_lake(info.lake))
        built = build_condition(condition_recipe(condition, name=code), pinned_copy(condition, downloader))
        draft = draft_build(having_tried(draft.dataset, [usual_name(built.recipe)]), draft.sources, built)
    return draft


def _with_series(dataset: Dataset, entry: Entry, downloader: Downloader) -> Dataset:
    for code, public in (item for item in entry.series.items() if item[0] not in dataset.info.series):
        file = downloader.get(public.file)
        if public.area:
            from recruitment_core.data.netcdf import area_mean

            series = area_mean(public_path(public.file), area=public.area)
        else:
            series = read_series(file)[0]
        dataset = with_series(dataset, code, series, public.column)
    return dataset

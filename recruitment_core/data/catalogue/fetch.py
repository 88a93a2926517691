"""Download and build public data sets."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.catalogue.builders import build_table
from recruitment_core.data.catalogue.conditions.copies import pinned_copy
from recruitment_core.data.catalogue.conditions.offer import find_condition, known_lake
from recruitment_core.data.catalogue.conditions.series import build_condition, condition_recipe, usual_name
from recruitment_core.data.catalogue.download import Downloader, has_file, public_path
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import SavedMeanwhileError
from recruitment_core.data.datasets.dataset import Dataset, having_tried
from recruitment_core.data.datasets.fetched import BUILT, stored_id
from recruitment_core.data.datasets.public import Entry, catalogue
from recruitment_core.data.importing.building import draft_build
from recruitment_core.data.importing.companions import read_series, with_series
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.recipes import as_attachments


@dataclass(frozen=True)
class Fetched:
    id: str
    status: Literal["fetched", "present", "failed"]
    message: str = ""


def is_present(entry_id: str) -> bool:
    entry = catalogue().entries[entry_id]
    return bool(store.versions(stored_id(entry_id))) if entry.info else all(map(has_file, entry.files))


def fetch(ids: Sequence[str] = (), mirror: str | None = None) -> Iterator[Fetched]:
    """Fetch these entries, or all, one at a time. One that fails leaves nothing behind and does not stop the rest.

    A data set that is here already keeps its values, since its user may have added to it.
    """
    entries = catalogue().entries
    for entry_id in ids:
        if entry_id not in entries:
            raise YearclassError(f"The catalogue has no {entry_id!r}. " + wording.choices(entry_id, entries))
    downloader = Downloader(mirror)
    for entry_id in dict.fromkeys(ids or entries):
        if is_present(entry_id):
            with suppress(YearclassError):
                add_series(entry_id, downloader)
            yield Fetched(entry_id, "present", _whereabouts(entry_id))
            continue
        try:
            _fetch_one(entry_id, downloader)
        except YearclassError as fault:
            yield Fetched(entry_id, "failed", str(fault))
        else:
            yield Fetched(entry_id, "fetched", _whereabouts(entry_id))


def _whereabouts(entry_id: str) -> str:
    if not catalogue().entries[entry_id].info or (stored := stored_id(entry_id)) == entry_id:
        return ""
    return f"Its id is {stored}, since a data set of your own was called {entry_id} first."


def _fetch_one(entry_id: str, downloader: Downloader) -> None:
    entry = catalogue().entries[entry_id]
    files = {name: downloader.get(name) for name in entry.files}
    if entry.info is None:
        return
    info = entry.info.model_copy(update=catalogue().credit(entry))
    table = build_table(entry_id, info, files)
    draft = Draft(Dataset(stored_id(entry_id), info, table), (), ())
    for code, series in entry.conditions.items():
        condition = find_condition(series, known_lake(info.lake))
        built = build_condition(condition_recipe(condition, name=code), pinned_copy(condition, downloader))
        draft = draft_build(having_tried(draft.dataset, [usual_name(built.recipe)]), draft.sources, built)
    dataset = draft.dataset
    with suppress(YearclassError):  # `add_series` says why, when the user asks for them
        dataset = _with_series(dataset, entry, downloader)
    with suppress(SavedMeanwhileError):  # by another fetch of the same files
        store.save(dataset, BUILT, as_attachments(draft.sources) if draft.sources else {}, after=None)


def add_series(entry_id: str, downloader: Downloader | None = None) -> None:
    """Give a stored public data set the monthly series that it lacks, as a new version."""
    if (saved := store.versions(entry_id)) and catalogue().lacks_series(dataset := saved[-1].load()):
        completed = _with_series(dataset, catalogue().entries[entry_id], downloader or Downloader())
        store.save(completed, "Added the public monthly series", saved[-1].attachments(), after=saved[-1].number)


def _with_series(dataset: Dataset, entry: Entry, downloader: Downloader) -> Dataset:
    for code, public in entry.series.items():
        file = downloader.get(public.file)
        if public.area:
            from recruitment_core.data.netcdf import area_mean

            series = area_mean(public_path(public.file), area=public.area)
        else:
            series = read_series(file)[0]
        dataset = with_series(dataset, code, series, public.column)
    terms = dataset.info.forecast or (entry.info and entry.info.forecast)
    return replace(dataset, info=dataset.info.model_copy(update={"forecast": terms}))

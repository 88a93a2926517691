"""Download and build public data sets."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.catalogue.builders import build_table
from recruitment_core.data.catalogue.download import Downloader, has_file, public_path
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.data.importing.companions import read_series, with_series


@dataclass(frozen=True)
class Fetched:
    id: str
    status: Literal["fetched", "present", "failed"]
    message: str = ""


def is_present(entry_id: str) -> bool:
    entry = catalogue().entries[entry_id]
    return bool(store.versions(entry_id)) if entry.info else all(map(has_file, entry.files))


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
            yield Fetched(entry_id, "present")
            continue
        try:
            _fetch_one(entry_id, downloader)
        except YearclassError as fault:
            yield Fetched(entry_id, "failed", str(fault))
        else:
            yield Fetched(entry_id, "fetched")


def _fetch_one(entry_id: str, downloader: Downloader) -> None:
    entry = catalogue().entries[entry_id]
    files = {name: downloader.get(name) for name in entry.files}
    if entry.info:
        info = entry.info.model_copy(update=catalogue().credit(entry))
        dataset = Dataset(entry_id, info, build_table(entry_id, info, files))
        with suppress(YearclassError):  # `add_series` says why, when the user asks for them
            dataset = _with_series(dataset, downloader)
        with suppress(store.SavedMeanwhileError):  # by another fetch of the same files
            store.save(dataset, "Built from public data", {}, after=None)


def add_series(entry_id: str, downloader: Downloader | None = None) -> None:
    """Give a stored public data set the monthly series that it lacks, as a new version."""
    if (saved := store.versions(entry_id)) and catalogue().lacks_series(dataset := saved[-1].load()):
        completed = _with_series(dataset, downloader or Downloader())
        store.save(completed, "Added the public monthly series", saved[-1].attachments(), after=saved[-1].number)


def _with_series(dataset: Dataset, downloader: Downloader) -> Dataset:
    entry = catalogue().entries[dataset.id]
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

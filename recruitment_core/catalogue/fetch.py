"""Download and build public data sets."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from recruitment_core import wording
from recruitment_core.catalogue.builders import build_table
from recruitment_core.catalogue.download import Downloader, has_file
from recruitment_core.catalogue.index import catalogue
from recruitment_core.datasets import store
from recruitment_core.datasets.dataset import Dataset
from recruitment_core.errors import YearclassError


@dataclass(frozen=True)
class Outcome:
    id: str
    status: Literal["fetched", "present", "failed"]
    message: str = ""


def is_present(entry_id: str) -> bool:
    entry = catalogue().entries[entry_id]
    return bool(store.versions(entry_id)) if entry.info else all(map(has_file, entry.files))


def fetch(ids: Sequence[str] = (), mirror: str | None = None) -> Iterator[Outcome]:
    """Fetch these entries, or all, one at a time. One that fails leaves nothing behind and does not stop the rest.

    A data set that is here already is left alone, since its user may have added to it.
    """
    entries = catalogue().entries
    for entry_id in ids:
        if entry_id not in entries:
            raise YearclassError(f"The catalogue has no {entry_id!r}. " + wording.choices(entry_id, entries))
    downloader = Downloader(mirror)
    for entry_id in dict.fromkeys(ids or entries):
        if is_present(entry_id):
            yield Outcome(entry_id, "present")
            continue
        try:
            _fetch_one(entry_id, downloader)
        except YearclassError as fault:
            yield Outcome(entry_id, "failed", str(fault))
        else:
            yield Outcome(entry_id, "fetched")


def _fetch_one(entry_id: str, downloader: Downloader) -> None:
    entry = catalogue().entries[entry_id]
    files = {name: downloader.get(name) for name in entry.files}
    if entry.info:
        info = entry.info.model_copy(update=catalogue().credit(entry))
        with suppress(store.SavedMeanwhileError):  # by another fetch of the same files
            store.save(
                Dataset(entry_id, info, build_table(entry_id, info, files)), "Built from public data", {}, after=None
            )

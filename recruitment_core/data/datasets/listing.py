"""Every data set's description without its numbers. With hundreds stored, this takes two looks at the disk for each."""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import DatasetInfo
from recruitment_core.data.datasets.folder import DESCRIPTION, read_description

_MOST_REMEMBERED = 20_000


@dataclass(frozen=True, eq=False)
class Listed:
    id: str
    info: DatasetInfo


def listing() -> list[Listed]:
    """The bundled ones, then the user's. One whose description cannot be read is left out."""
    found = [Listed(dataset_id, store.load_dataset(dataset_id).info) for dataset_id in store.bundled_ids()]
    try:
        with os.scandir(store.user_folder()) as entries:
            folders = sorted((entry.name, entry.path) for entry in entries if not store.is_bundled(entry.name))
    except OSError:
        return found
    for dataset_id, folder in folders:
        # A new version changes its data set's folder, and an edit by hand changes the description.
        if (path := _current(dataset_id, _stamp(folder))) and (listed := _listed(dataset_id, _stamp(path))):
            found.append(listed)
    return found


def _stamp(path: str) -> tuple[str, object]:
    try:
        found = os.stat(path)  # noqa: PTH116 (a Path for each would double the time)
    except OSError:
        return path, None
    return path, (found.st_mtime_ns, found.st_size, found.st_ino, found.st_nlink)


@lru_cache(maxsize=_MOST_REMEMBERED)
def _current(dataset_id: str, _folder: tuple[str, object]) -> str | None:
    saved = store.versions(dataset_id)
    return str(saved[-1].folder / DESCRIPTION) if saved else None


@lru_cache(maxsize=_MOST_REMEMBERED)
def _listed(dataset_id: str, description: tuple[str, object]) -> Listed | None:
    try:
        return Listed(dataset_id, read_description(Path(description[0]).parent, dataset_id)[0])
    except YearclassError:
        return None

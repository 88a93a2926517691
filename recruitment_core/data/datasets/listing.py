"""Every data set's description without its numbers. With hundreds stored, this takes two looks at the disk for each."""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from recruitment_core.common import files
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import journal, store
from recruitment_core.data.datasets.dataset import DatasetInfo
from recruitment_core.data.datasets.folder import DESCRIPTION, read_description

_MOST_REMEMBERED = 20_000


@dataclass(frozen=True, eq=False)
class Listed:
    id: str
    info: DatasetInfo


def listing() -> list[Listed]:
    """The bundled ones, then the user's. One whose description cannot be read is left out."""
    bundled = [Listed(dataset_id, store.load_dataset(dataset_id).info) for dataset_id in store.bundled_ids()]
    return bundled + journal.steadily(_own)


def _own(unfinished: list[journal.Move]) -> list[Listed]:
    if unfinished:  # the folders hold more or less than is saved
        names = journal.contents(store.user_folder())[1]
        paths = {name: _description(store.versions(name)) for name in names}
    else:
        # A new version changes its data set's folder, and an edit by hand changes the description.
        paths = {name: _current(name, _stamp(folder)) for name, folder in _folders()}
    found = (_listed(name, _stamp(path)) for name, path in paths.items() if path and not store.is_bundled(name))
    return list(filter(None, found))


def _folders() -> list[tuple[str, str]]:
    try:
        with os.scandir(store.user_folder()) as entries:
            return sorted((entry.name, entry.path) for entry in entries)
    except OSError:
        return []


def _stamp(path: str) -> tuple[str, object]:
    try:
        found = os.stat(path)  # noqa: PTH116 (a Path for each would double the time)
    except OSError:
        return path, None
    return path, (found.st_mtime_ns, found.st_size, found.st_ino, found.st_nlink)


@lru_cache(maxsize=_MOST_REMEMBERED)
def _current(dataset_id: str, stamped: tuple[str, object]) -> str | None:
    """From the folder alone, since its stamp does not change when a journal ends."""
    folder = Path(stamped[0])
    return _description(store.versions_in(dataset_id, folder, files.names(folder)))


def _description(saved: list[store.Version]) -> str | None:
    return str(saved[-1].folder / DESCRIPTION) if saved else None


@lru_cache(maxsize=_MOST_REMEMBERED)
def _listed(dataset_id: str, description: tuple[str, object]) -> Listed | None:
    try:
        return Listed(dataset_id, read_description(Path(description[0]).parent, dataset_id)[0])
    except YearclassError:
        return None

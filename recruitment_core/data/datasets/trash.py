"""Deleted data sets, kept whole in <home>/trash until the user empties that folder."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.locations import home
from recruitment_core.data.datasets import journal, store
from recruitment_core.data.datasets.commits import ABSENT, Change, check_unchanged, commit, writing

_STAMP = "%Y%m%dT%H%M%S%f"
_NAME = re.compile(r"([a-z0-9_-]+)\.(\d{8}T\d{12})")


@dataclass(frozen=True)
class Deleted:
    name: str
    dataset_id: str
    when: datetime


def delete(dataset_id: str, seen: str | None = None) -> None:
    commit(deleting(dataset_id, seen))


def deleting(dataset_id: str, seen: str | None = None) -> Change:
    seen = check_unchanged(place := store.Place(dataset_id), seen)
    store.own_versions(dataset_id)
    name = f"{dataset_id}.{datetime.now(UTC):{_STAMP}}"
    return Change(place, seen, store.user_folder() / dataset_id, home() / "trash" / name)


def deleted() -> list[Deleted]:
    """The most recently deleted first."""
    names = filter(None, map(_NAME.fullmatch, journal.contents(home() / "trash")[1]))
    items = [Deleted(name[0], name[1], datetime.strptime(name[2], _STAMP).replace(tzinfo=UTC)) for name in names]
    return sorted(items, key=lambda item: item.when, reverse=True)


def recover(name: str) -> str:
    """Bring a data set back, by its id or its name in the trash. Returns its id, a new one if the old is in use."""
    item = next((item for item in deleted() if name in (item.name, item.dataset_id)), None)
    if item is None:
        raise YearclassError(f"No deleted data set is called {name[:80]!r}. It may have been recovered already.")
    in_use = store.versions(item.dataset_id) or store.is_bundled(item.dataset_id)
    dataset_id = store.free_id(item.dataset_id) if in_use else item.dataset_id
    with writing(), suppress(FileNotFoundError):
        (store.user_folder() / dataset_id).rmdir()  # left empty by a save that crashed
    commit(Change(store.Place(dataset_id), ABSENT, home() / "trash" / item.name, store.user_folder() / dataset_id))
    return dataset_id

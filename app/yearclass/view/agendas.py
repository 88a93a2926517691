"""Named, ordered lists of views, kept in <home>/agendas as one JSON file each."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Literal

from filelock import FileLock
from pydantic import BaseModel, ValidationError

from recruitment_core import YearclassError
from recruitment_core.common import files
from recruitment_core.common.locations import home
from recruitment_core.data.datasets.store import writing


class Pin(BaseModel, frozen=True):
    """A page's name, and the query of a link to it."""

    page: str
    query: str


class Agenda(BaseModel, frozen=True):
    format: Literal[1] = 1
    name: str
    pins: tuple[Pin, ...] = ()


def names() -> list[str]:
    """The agendas that can be opened and have something pinned."""
    found = []
    for path in (home() / "agendas").glob("*.json"):
        with suppress(YearclassError):
            found.append(_read(path))
    return sorted((agenda.name for agenda in found if agenda.pins), key=str.casefold)


def load(name: str) -> Agenda:
    """A name that is not in use gives an empty agenda."""
    return _read(path) if (path := _path(name)).exists() else Agenda(name=name)


def edit(name: str, change: Callable[[list[Pin]], list[Pin]]) -> Agenda:
    with writing(), FileLock(home() / "locks" / "agendas", timeout=30):
        agenda = Agenda(name=name, pins=tuple(change(list(load(name).pins))))
        files.write_whole(_path(name), agenda.model_dump_json(indent=2).encode())
    return agenda


def _path(name: str) -> Path:
    return home() / "agendas" / f"{hashlib.sha256(name.casefold().encode()).hexdigest()[:16]}.json"


def _read(path: Path) -> Agenda:
    try:
        return Agenda.model_validate_json(path.read_bytes())
    except (OSError, ValidationError) as error:
        raise YearclassError(
            f"The agenda in {path} is damaged or comes from a newer Yearclass, and was left as it is. Use another name."
        ) from error

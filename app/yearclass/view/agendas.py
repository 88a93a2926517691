"""Named, ordered lists of views, kept in <home>/agendas as one JSON file each."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from recruitment_core import YearclassError
from recruitment_core.common.locations import home
from recruitment_core.data.datasets.commits import Change, SavedMeanwhileError, commit, digest


class Pin(BaseModel, frozen=True):
    """A page's name, and the query of a link to it."""

    page: str
    query: str


class Agenda(BaseModel, frozen=True):
    format: Literal[1] = 1
    name: str
    pins: tuple[Pin, ...] = ()


@dataclass(frozen=True)
class _Place:
    name: str

    def stamp(self) -> str:
        return stamp_of(load(self.name))

    def news(self) -> str:
        return f"The agenda “{self.name}” has changed since you saw it here."


def stamp_of(agenda: Agenda) -> str:
    return digest(*(pin.model_dump_json().encode() for pin in agenda.pins))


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


def edit(name: str, change: Callable[[list[Pin]], list[Pin]], seen: str | None = None) -> Agenda:
    """A change that takes nothing away needs no `seen` stamp, and is made to the agenda as it stands."""
    while True:
        old = load(name)
        agenda = Agenda(name=name, pins=tuple(change(list(old.pins))))
        try:
            commit(Change(_Place(name), seen or stamp_of(old), agenda.model_dump_json(indent=2).encode(), _path(name)))
            return agenda
        except SavedMeanwhileError:
            if seen:
                raise


def _path(name: str) -> Path:
    return home() / "agendas" / f"{hashlib.sha256(name.casefold().encode()).hexdigest()[:16]}.json"


def _read(path: Path) -> Agenda:
    try:
        return Agenda.model_validate_json(path.read_bytes())
    except (OSError, ValidationError) as error:
        raise YearclassError(
            f"The agenda in {path} is damaged or comes from a newer Yearclass, and was left as it is. Use another name."
        ) from error

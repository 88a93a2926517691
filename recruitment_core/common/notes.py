"""Notes on a result. Each is a string with a kind, so that nothing has to recognise one by its words."""

from collections.abc import Iterable
from typing import Literal, Self, get_args

from recruitment_core.common.errors import Answer

Grave = Literal[
    "simulated",
    "zeros",
    "stand-in",
    "unconverged",
    "many-tried",
    "few-years-decide",
    "confounded",
    "weak-evidence",
    "disagreement",
    "no-peak",
    "extrapolation",
    "overconfident",
    "zeros-left-out",
    "biased",
]
"""The kinds that could overturn an answer, the gravest first."""

Caution = Literal["caveat", "assumed-error", "filled", "replaced", "misplaced", "flattered"]
Routine = Literal["left-out", "method"]
Kind = Grave | Caution | Routine

IN_VIEW = 3
"""How many of the gravest stand in view on a page, and go into a summary."""

_GRAVE: tuple[Grave, ...] = get_args(Grave)


class Note(str):
    """One with an `offer` names another choice, which each front end lets its user take."""

    kind: Kind
    offer: Answer | None

    def __new__(cls, text: str, kind: Kind = "caveat", offer: Answer | None = None) -> Self:
        note = super().__new__(cls, text)
        note.kind, note.offer = kind, offer
        return note

    @property
    def severity(self) -> Literal["grave", "caution", "routine"]:
        return "grave" if self.kind in _GRAVE else "routine" if self.kind in get_args(Routine) else "caution"


class Notes(list[Note]):
    def add(self, text: str, kind: Kind) -> None:
        """An empty text has nothing to say."""
        self.extend([Note(text, kind)] if text else [])


def doubts_and_routine(notes: Iterable[str]) -> tuple[list[Note], list[Note]]:
    """The doubts are ranked. Plain text, whose kind nobody set, is among them."""
    said = ranked(note if isinstance(note, Note) else Note(note) for note in notes)
    return [note for note in said if note.severity != "routine"], [note for note in said if note.severity == "routine"]


def ranked(notes: Iterable[Note]) -> list[Note]:
    """Each once, the gravest first. Those that are not grave keep their order within their severity."""
    return sorted(
        dict.fromkeys(notes),
        key=lambda note: _GRAVE.index(note.kind) if note.kind in _GRAVE else len(_GRAVE) + (note.severity == "routine"),
    )

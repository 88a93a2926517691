"""Several renames that count as one, even if the process is killed between two (an undo journal).

The journal lists them before the first is made, and removing it is what saves them. Whoever finds one that nobody is
at work on takes its renames back. Until then, readers are shown the folders as they were before it.

It lies in datasets/, so that a backup has it, and taking it back needs nothing that is in staging/.
"""

import errno
import json
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from recruitment_core.common import files
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.locations import home

Found = TypeVar("Found")

_JOURNAL = "datasets/unfinished.json"
_LONGEST_WAIT_SECONDS = 30
_MOST_READINGS = 5
_BUSY = "Nothing was changed, because another save has not finished. Try again."


@dataclass(frozen=True)
class Move:
    """`replaced` is the content of any file that was at the target."""

    source: Path
    target: Path
    replaced: bytes | None = None

    def is_made(self) -> bool:
        return self.replaced is None and self.target.exists() and not self.source.exists()


def contents(folder: Path) -> tuple[Path, list[str]]:
    """Where a folder of the user's is to be read, and the sorted names in it, as if no save were half done."""
    return steadily(lambda unfinished: _before(unfinished, folder))


def steadily(read: Callable[[list[Move]], Found]) -> Found:
    """Call `read` with the moves of any unfinished save, and again if such a save began or ended meanwhile."""
    journal = _journal()
    for _ in range(_MOST_READINGS):
        state = _state(journal)
        found = read(_unfinished() if state[0] else [])
        if _state(journal) == state:
            break
    return found


@contextmanager
def alone() -> Iterator[None]:
    """The turn to save, with nothing left half done by the save before."""
    with _lock(_LONGEST_WAIT_SECONDS) as locked:
        _take_back_abandoned(locked=locked)
        yield


def move_together(pairs: Sequence[tuple[Path, Path]]) -> None:
    """Move each source to its target, or none. Call it within `alone`."""
    if len(pairs) == 1:
        return _move(*pairs[0])
    moves = [move for pair in pairs if (move := _planned(*pair))]
    try:
        _begin(moves)
        for move in moves:
            _move(move.source, move.target)
        _end(moves)
    except BaseException:
        with suppress(OSError):  # the journal stays, for whoever comes next
            _take_back()
        raise


def _journal() -> str:
    return f"{home()}/{_JOURNAL}"


def _state(journal: str) -> tuple[bool, int]:
    """Whether there is a journal, and when its folder last changed, which tells of one that came and went."""
    try:
        return os.access(journal, os.F_OK), os.stat(journal.rpartition("/")[0]).st_mtime_ns  # noqa: PTH116 (quicker)
    except OSError:
        return False, 0


def _unfinished() -> list[Move]:
    with suppress(OSError, YearclassError):  # a damaged journal stops saving, but not reading
        _try_taking_back(tuple(_recorded()), int(time.monotonic() / _LONGEST_WAIT_SECONDS))
        return _recorded()
    return []


@lru_cache(maxsize=1)
def _try_taking_back(_moves: tuple[Move, ...], _period: int) -> None:
    """Not at every look, since a folder that Windows holds takes seconds to refuse."""
    with suppress(OSError, YearclassError), _lock(0) as locked:
        _take_back_abandoned(locked=locked)


def _before(unfinished: list[Move], folder: Path) -> tuple[Path, list[str]]:
    made = [move for move in unfinished if move.is_made()]
    for move in made:
        if folder.is_relative_to(move.target):
            return folder, []
        if folder.is_relative_to(move.source):
            moved = move.target / folder.relative_to(move.source)
            return moved, files.names(moved)
    came = {move.target.name for move in made if move.target.parent == folder}
    went = {move.source.name for move in made if move.source.parent == folder}
    return folder, sorted({*files.names(folder), *went} - came)


@contextmanager
def _lock(seconds: float) -> Iterator[bool]:
    """Some network folders have no locks. A version is safe even there: its rename fails if the name is taken."""
    lock = FileLock(home() / "locks" / "saving", timeout=seconds)
    try:
        with suppress(NotImplementedError):
            lock.acquire()
    except Timeout:
        raise YearclassError(_BUSY) from None
    try:
        yield lock.is_locked
    finally:
        lock.release()


def _planned(source: Path, target: Path) -> Move | None:
    """None if that very file is there already."""
    if files.names(target):  # taking back would remove what this save did not put there
        raise FileExistsError(errno.EEXIST, f"{target} is there already")
    replaced = target.read_bytes() if target.is_file() else None
    return None if replaced is not None and replaced == source.read_bytes() else Move(source, target, replaced)


def _begin(moves: list[Move]) -> None:
    entries = [
        {"source": _relative(move.source), "target": _relative(move.target)}
        | ({} if move.replaced is None else {"replaced": move.replaced.hex()})
        for move in moves
    ]
    _write(journal := Path(_journal()), json.dumps(entries, indent=2).encode())
    files.flush_folder(journal.parent)


def _end(moves: list[Move]) -> None:
    for folder in {path.parent for move in moves for path in (move.source, move.target)}:
        files.flush_folder(folder)
    journal = Path(_journal())
    with files.scratch(home() / "staging") as aside:
        files.move(journal, aside)  # unlike deleting, this waits for a reader on Windows
    files.flush_folder(journal.parent)


def _recorded() -> list[Move]:
    try:
        return [
            Move(
                _inside(entry["source"]),
                _inside(entry["target"]),
                bytes.fromhex(entry["replaced"]) if "replaced" in entry else None,
            )
            for entry in json.loads(Path(_journal()).read_bytes())
        ]
    except FileNotFoundError:
        return []
    except (ValueError, KeyError, TypeError, AttributeError, YearclassError) as error:
        raise YearclassError(
            f"Nothing was changed, because {Path(_journal())}, the list of a save that was cut short, cannot be "
            "followed. Delete that file, and check the versions of the data sets that were being saved."
        ) from error


def _take_back_abandoned(*, locked: bool) -> None:
    """Without a lock, only its age tells that nobody is at work on a journal."""
    if (journal := Path(_journal())).exists():
        if not locked and time.time() - journal.stat().st_mtime < _LONGEST_WAIT_SECONDS:
            raise YearclassError(_BUSY)
        _take_back()


def _take_back() -> None:
    """Each step can be repeated, so this too may be killed."""
    if not Path(_journal()).exists():
        return
    for move in reversed(moves := _recorded()):
        if move.is_made():
            _move(move.target, move.source)
        elif move.replaced is not None:
            _write(move.target, move.replaced)
        with suppress(OSError):  # the folders that were made for it, unless they hold something else
            for folder in move.target.relative_to(home()).parents[:-2]:
                (home() / folder).rmdir()
    _end(moves)


def _write(target: Path, content: bytes) -> None:
    with files.scratch(home() / "staging") as staged:
        files.write(staged, content)
        _move(staged, target)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    files.move(source, target)


def _relative(path: Path) -> str:
    _inside(name := Path(os.path.relpath(path, home())).as_posix())
    return name


def _inside(name: str) -> Path:
    """Something within one of the home's folders, which no link leads out of."""
    top, *rest = parts = name.split("/")
    path = home().joinpath(*parts)
    plain = rest and all(part.strip(". ") and not {"\\", ":"} & set(part) for part in parts)
    if not plain or not path.parent.resolve().is_relative_to((home() / top).resolve()):
        raise YearclassError(f"Nothing was changed, because {name} leads outside {home()}. Move what it names there.")
    return path

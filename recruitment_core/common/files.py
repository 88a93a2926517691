"""Write a file under a name of its own, then move it into place, in ways that also hold on Windows.

On Windows tempfile's folders admit their owner alone, and what is moved out of one stays so. Hence `scratch`.
"""

import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_HELD = (5, 32, 33)
"""What Windows says of a file, or its folder, that another program has open: denied, shared or locked."""

_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)
_MOST_NAMES_TRIED = 20
_ABANDONED_SECONDS = 24 * 3600


class HeldError(OSError):
    """Its text finishes a sentence with the cause, and adds the remedy."""


@contextmanager
def scratch(folder: Path) -> Iterator[Path]:
    """An unused name in `folder`, for a file or a folder. Whatever still has it afterwards is removed."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f".{uuid.uuid4().hex}.part"
    try:
        yield path
    finally:
        with suppress(OSError):
            _remove(path)


def names(folder: Path) -> list[str]:
    """Sorted, and none if it is not a folder that can be read."""
    try:
        return sorted(os.listdir(folder))  # noqa: PTH208 (five times quicker)
    except OSError:
        return []


def remove_abandoned(folder: Path) -> None:
    """Clear out what has lain in a working folder for a day."""
    with suppress(OSError):
        for path in folder.iterdir():
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                    _remove(path)


def _remove(path: Path) -> None:
    shutil.rmtree(path) if path.is_dir() else path.unlink()


def write(path: Path, content: bytes) -> None:
    """It is on the disk when this returns."""
    with path.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def flush_folder(folder: Path) -> None:
    """Its renames are on the disk when this returns. Windows has no such call."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_whole(path: Path, content: bytes) -> None:
    """A reader finds the old content or the new, even after a crash."""
    with scratch(path.parent) as staged:
        write(staged, content)
        move(staged, path)


def move(source: Path, target: Path) -> None:
    """A file replaces any that is there, and a folder does not. This waits the seconds that a virus scan takes."""
    for pause in (*_PAUSES, 0):
        try:
            source.rename(target) if source.is_dir() else source.replace(target)
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _HELD:
                raise
            time.sleep(pause)
    held = target if target.exists() else source
    raise HeldError(
        f"Windows would not let {held} be moved or replaced. Another program, such as Excel or a virus scanner, "
        "probably has it open, or it is read-only. Close that program and try again."
    )


def can_write(folder: Path) -> bool:
    try:
        with scratch(folder) as trial:
            trial.write_bytes(bytes(8192))
    except OSError:
        return False
    return True


def make_tempfile_give_up() -> None:
    """For libraries that use it. Where Windows refuses writing, it tries two billion names (CPython issue 66305)."""
    tempfile.TMP_MAX = min(tempfile.TMP_MAX, _MOST_NAMES_TRIED)  # type: ignore[misc]

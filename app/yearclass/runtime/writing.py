"""A file that the user asked for by name. What had that name stays whole until the new file is."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from recruitment_core import YearclassError
from recruitment_core.common.files import HeldError, move, scratch

USUAL_ADDRESS = "http://127.0.0.1:8050"
"""Where the links in a briefing lead, unless the user says where the dashboard runs."""


def check_target(path: Path, *, overwrite: bool, remedy: str = "add --overwrite") -> None:
    if path.exists() and not overwrite:
        raise YearclassError(f"{path} exists already. Choose another name, or {remedy}.")
    if not path.parent.is_dir():
        raise YearclassError(f"There is no folder {path.parent}. Make it, or choose another.")


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """The name to write under. It takes the place and the permissions of `path`, or of what `path` links to."""
    target = path.resolve()
    try:
        with scratch(target.parent) as staged:
            yield staged
            if target.is_file():
                shutil.copymode(target, staged)
            move(staged, target)
    except HeldError as error:
        raise YearclassError(f"Nothing was written, because {error}") from error
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        kept = " The file that was there is unchanged." * target.is_file()
        raise YearclassError(
            f"{path} cannot be written ({cause}).{kept} Make room, or choose another place."
        ) from error

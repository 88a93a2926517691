"""Where Yearclass finds its bundled files and keeps the user's."""

import os
from pathlib import Path
from typing import Literal

import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]


def bundled(folder: Literal["data", "assets", "docs"]) -> Path:
    """A folder that ships with Yearclass: inside the package in a wheel, beside it in a checkout."""
    packaged = _PACKAGE / "_bundled" / folder
    return packaged if packaged.is_dir() else _PACKAGE.parent / folder


def home() -> Path:
    """The user's folder: YEARCLASS_HOME, or the platform's user data folder."""
    chosen = os.environ.get("YEARCLASS_HOME")
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("yearclass", appauthor=False)

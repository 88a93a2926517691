"""Make the project's virtual environment from a lock file. Uses the standard library alone."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def prepare(lock_name: str) -> Path:
    """Install `lock_name` and Yearclass into .venv, unless that is done already. Return its Python."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Yearclass needs Python 3.11 or newer. Install it from python.org and run this again.")
    lock = ROOT / lock_name
    # The folder is part of the stamp because an environment does not survive being moved.
    inputs = lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(inputs).hexdigest()
    stamp = VENV / f"{lock_name}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return PYTHON

    print(f"Installing Yearclass into {VENV}. This takes a minute or two, once.", flush=True)
    if not _has_pip():
        _run(
            [sys.executable, "-m", "venv", "--clear", str(VENV)],
            "Could not make a virtual environment. On Debian or Ubuntu, install python3-venv and try again.",
        )
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    failure = "The installation failed, as shown above. Check the network or proxy and run this again."
    _run([*install, "--require-hashes", "-r", str(lock)], failure)
    _run([*install, "--editable", str(ROOT)], failure)
    stamp.write_text(wanted)
    return PYTHON


def _has_pip() -> bool:
    if not PYTHON.exists():
        return False
    return subprocess.run([str(PYTHON), "-m", "pip", "--version"], capture_output=True).returncode == 0


def _run(command: list[str], failure: str) -> None:
    if subprocess.run(command).returncode != 0:
        sys.exit(failure)

"""Make the project's virtual environment from a lock file. Uses the standard library alone."""

import hashlib
import os
import platform
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def prepare(lock_name: str, *options: str) -> Path:
    """Install `lock_name`, with these options of pip's, and Yearclass into .venv, once. Return its Python."""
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
    if not _has_pip() and subprocess.run([sys.executable, "-m", "venv", "--clear", str(VENV)]).returncode != 0:
        sys.exit("Could not make a virtual environment. On Debian or Ubuntu, install python3-venv and try again.")
    _install(*options, "--require-hashes", "-r", str(lock))
    _install("--editable", str(ROOT))
    _shorten_search_paths()
    _compile_source()
    stamp.write_text(wanted)
    return PYTHON


def _pip(*arguments: str) -> "subprocess.CompletedProcess[str]":
    command = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "--no-input", *arguments]
    return subprocess.run(command, capture_output=True, text=True, errors="replace")


def _has_pip() -> bool:
    return PYTHON.exists() and _pip("--version").returncode == 0


def _install(*what: str) -> None:
    """A build from source would need compilers, and would fail many minutes later for want of them."""
    done = _pip("install", "--quiet", "--no-deps", "--only-binary", ":all:", *what)
    if done.returncode != 0:
        sys.exit(f"{done.stderr}\nThe installation failed. {_cause(done.stderr)}")


def _cause(said: str) -> str:
    """pip ends with "No matching distribution" whether the network or the package is at fault."""
    if "CERTIFICATE_VERIFY_FAILED" in said:
        return (
            "pip does not trust the package index's certificate. If your agency inspects secure traffic, ask IT for "
            "its certificate's file, name that in PIP_CERT, and run this again."
        )
    if re.search("No space left|not enough space", said):
        return "The disk is full. Free about 1.5 GB and run this again."
    if not (lacking := re.search(r"No matching distribution found for (\S+)", said)):
        return "The cause is shown above. Mend it and run this again."
    if _pip("index", "versions", "--retries", "0", "pip").returncode != 0:
        return "The package index cannot be reached. Check the network or proxy and run this again."
    system = f"macOS {platform.mac_ver()[0]}" if sys.platform == "darwin" else platform.system()
    return (
        f"The package index has no ready-made {lacking[1]} for this computer: Python {platform.python_version()} for "
        f"{sysconfig.get_platform().rpartition('-')[2]} on {system}. Use a Python that README.md lists for it, "
        f"deleting {VENV} first. If this is one, your agency's index lacks that version: ask IT to add it."
    )


def _compile_source() -> None:
    """pip leaves an editable package uncompiled, which slows every start where Python may not keep its bytecode."""
    subprocess.run([str(PYTHON), "-m", "compileall", "-qq", "app", "recruitment_core"], cwd=ROOT)


def _shorten_search_paths() -> None:
    """Python 3.11 reads a .pth file in the Windows code page, which garbles a folder such as Pêches.

    Relative paths leave that name out.
    """
    for file in VENV.glob("[Ll]ib/**/site-packages/*yearclass*.pth"):
        folders = file.read_text(encoding="utf-8").splitlines()
        file.write_text("".join(f"{os.path.relpath(folder, file.parent)}\n" for folder in folders), encoding="ascii")

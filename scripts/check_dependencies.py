"""Check a change of dependencies. It needs uv and the package index. Arguments go to pytest.

Each platform that the README lists must have a wheel of everything in requirements.lock, and the tests must pass
with the oldest versions that pyproject.toml allows.
"""

import os
import subprocess
import sys

from environment import ROOT, VENV

PLATFORMS = [
    ("x86_64-pc-windows-msvc", "", range(11, 16)),
    ("aarch64-pc-windows-msvc", "", range(13, 15)),
    ("aarch64-apple-darwin", "14.0", range(11, 16)),
    ("x86_64-apple-darwin", "13.0", range(11, 14)),
    ("x86_64-manylinux_2_28", "", range(11, 16)),
    ("aarch64-manylinux_2_28", "", range(11, 16)),
]
"""Each with its oldest macOS, and the minor versions of Python 3."""

OLDEST = VENV / "oldest"


def uv(*arguments: object, **variables: str) -> None:
    if subprocess.run(["uv", "--quiet", *map(str, arguments)], cwd=ROOT, env=os.environ | variables).returncode != 0:
        sys.exit(1)


def check_wheels() -> None:
    trial = ("pip", "install", "--dry-run", "--target", VENV / "trial", "--no-deps", "--only-binary", ":all:")
    for platform, macos, minors in PLATFORMS:
        for minor in minors:
            print(f"Wheels for Python 3.{minor} on {platform} {macos}", flush=True)
            target = "--python-version", f"3.{minor}", "--python-platform", platform
            uv(*trial, *target, "-r", "requirements.lock", MACOSX_DEPLOYMENT_TARGET=macos)


def test_oldest(arguments: list[str]) -> int:
    print(f"Installing the oldest versions into {OLDEST}", flush=True)
    uv("venv", "--clear", "--seed", "--python", "3.11", OLDEST)
    versions, choosing = OLDEST / "versions.txt", ("--python", OLDEST, "--only-binary", ":all:")
    uv("pip", "compile", *choosing, "--resolution", "lowest-direct", "pyproject.toml", "-o", versions)
    uv("pip", "install", "--python", OLDEST, "-c", versions, "--editable", ".[dev]")
    python = OLDEST / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    return subprocess.run([str(python), "-m", "pytest", *arguments], cwd=ROOT).returncode


if __name__ == "__main__":
    check_wheels()
    sys.exit(test_oldest(sys.argv[1:] or ["--numprocesses", "2", "--dist", "loadfile"]))

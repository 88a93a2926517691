"""Timing and reporting, shared by the benchmarks."""

import os
import platform
import statistics
import subprocess
import sys
import time
import venv
from collections.abc import Callable, Sequence
from pathlib import Path

# The benchmarks share the tests' way of finding a browser and starting a server.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))


def side_by_side(*contenders: Callable[[], object], repeats: int) -> list[float]:
    """Median seconds for each contender. They take turns, so that a busy moment slows them all."""
    times: list[list[float]] = [[] for _ in contenders]
    for _ in range(repeats + 1):
        for contender, record in zip(contenders, times, strict=True):
            start = time.perf_counter()
            contender()
            record.append(time.perf_counter() - start)
    return [statistics.median(record[1:]) for record in times]  # the first turn warms up


def peak_megabytes(arguments: Sequence[str], folder: str | None = None) -> float:
    """Run Python with these arguments to its end. A child's memory is counted from its parent's, so keep that small."""
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    process = subprocess.Popen([sys.executable, *arguments], text=True, cwd=folder, **pipes)
    said = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, said
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def report(measure: str, target: str, *, met: bool) -> None:
    print(f"{measure} (target: {target}) {'met' if met else 'MISSED'}")


def describe_machine() -> None:
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")


def borrow(requirement: str) -> None:
    """Make a peer importable from a folder of its own, without its dependencies and outside the project's."""
    folder = Path(sys.prefix) / "peers" / requirement
    if not folder.exists():
        subprocess.run(
            [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", str(folder), requirement],
            check=True,
        )
    sys.path.append(str(folder))


def own_python(name: str, requirements: Sequence[str]) -> Path:
    """The Python of an environment for peers whose dependencies would clash with the project's."""
    folder = Path(sys.prefix) / "peers" / name
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *requirements], check=True)
    return python

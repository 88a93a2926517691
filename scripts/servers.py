"""Run a server on a free loopback port, for the tests, the benchmarks and the screenshot."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

DASHBOARD = (sys.executable, "-m", "yearclass", "--no-browser", "--port", "0")


@contextmanager
def running(home: Path, command: Sequence[str] = DASHBOARD, **environment: str) -> Iterator[str]:
    """Start `command` in the folder `home`, and give the address that it prints, without the last slash."""
    home.mkdir(parents=True, exist_ok=True)
    # With a mirror set, even an empty one, the public files' real addresses are never tried.
    variables = os.environ | {"YEARCLASS_HOME": str(home), "YEARCLASS_MIRROR": str(home / "no-mirror")} | environment
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables, cwd=home) as process:
        try:
            assert process.stdout is not None
            address = re.search(r"http://[\w.]+:\d+", process.stdout.readline())
            if address is None:
                raise RuntimeError(f"{command} did not start")
            yield address[0]
        finally:
            process.terminate()

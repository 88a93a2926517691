"""Set up what the tests need, then run them all. Arguments are passed on to pytest."""

import os
import subprocess
import sys

from browsers import find_browser, install_chromium
from environment import ROOT, prepare


def main() -> int:
    python = prepare("requirements-dev.lock")
    if find_browser() is None:
        install_chromium()
    arguments = sys.argv[1:] or ["--numprocesses", "2", "--dist", "loadfile"]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # the tests already fill the cores
    return subprocess.run([str(python), "-m", "pytest", *arguments], cwd=ROOT, env=one_thread).returncode


if __name__ == "__main__":
    sys.exit(main())

"""Set up what the tests need, then run them all. Arguments are passed on to pytest."""

import subprocess
import sys

from browsers import find_browser, install_chromium
from environment import ROOT, prepare


def main() -> int:
    python = prepare("requirements-dev.lock")
    if find_browser() is None:
        install_chromium()
    return subprocess.run([str(python), "-m", "pytest", *sys.argv[1:]], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())

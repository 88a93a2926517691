"""Set up what the tests need, then run them all. Arguments are passed on to pytest."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from browsers import find_browser
from environment import ROOT, prepare
from packages import install


def main() -> int:
    lacking = [] if find_browser() else ["chromium-headless-shell", "fonts-liberation"]
    lacking += [] if shutil.which("redis-server") else ["redis-server"]
    with ThreadPoolExecutor() as meanwhile:
        meanwhile.submit(install, *lacking)
        python = prepare("requirements-dev.lock")
    arguments = sys.argv[1:] or ["--numprocesses", "2", "--dist", "loadfile"]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # the tests already fill the cores
    return subprocess.run([str(python), "-m", "pytest", *arguments], cwd=ROOT, env=one_thread).returncode


if __name__ == "__main__":
    sys.exit(main())

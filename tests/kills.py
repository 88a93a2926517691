"""Kill a program before each of its steps on the disk in turn, each time in a fresh copy of the data folder."""

import itertools
import os
import shutil
import signal
import subprocess
import sys
import traceback
from pathlib import Path

import pytest

EVERY_STEP = ("open", "os.mkdir", "os.rename", "os.rmdir", "os.remove")


def killed_at_each_step(home, imports, code, steps=EVERY_STEP):
    """The folders that the kills left, and last the one in which `code` ran to its end. `steps` are audit events."""
    if not hasattr(os, "fork"):
        pytest.skip("needs fork")
    done = subprocess.run([sys.executable, __file__, home, imports, code, *steps], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return sorted(home.parent.glob(f"{home.name}-???"))


def _run(home, code, names, steps, last):
    taken = itertools.count()

    def watch(event, given):
        looks = event == "open" and not given[2] & (os.O_WRONLY | os.O_RDWR)
        if event in steps and not looks and str(given[0]).startswith(str(home)) and next(taken) == last:
            os.kill(os.getpid(), signal.SIGKILL)

    os.environ["YEARCLASS_HOME"] = str(home)
    sys.addaudithook(watch)
    try:
        exec(code, names)
    except SystemExit as stop:
        return stop.code or 0
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def _main(home, imports, code, *steps):
    exec(imports, names := {})  # once, since it takes far longer than any step
    status, last = -signal.SIGKILL, 0
    while status == -signal.SIGKILL:
        copy = shutil.copytree(home, Path(f"{home}-{last:03}"), symlinks=True)
        if not (child := os.fork()):
            os._exit(_run(copy, code, names, steps, last))
        status, last = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), last + 1
    return status


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))

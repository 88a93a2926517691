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


def killed_at_each_step(home, code, steps=EVERY_STEP):
    """The folders that the kills left, and last the one in which `code` ran to its end. `steps` are audit events."""
    if not hasattr(os, "fork"):
        pytest.skip("needs fork")
    done = subprocess.run([sys.executable, __file__, home, code, *steps], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return sorted(home.parent.glob(f"{home.name}-???"))


def _run(home, code):
    os.environ["YEARCLASS_HOME"] = str(home)
    try:
        exec(code, {})
    except SystemExit as stop:
        return stop.code or 0
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def _die_at(last, home, steps):
    taken = itertools.count()

    def watch(event, given):
        if event in steps and str(given[0]).startswith(str(home)):
            reads = event == "open" and not given[2] & (os.O_WRONLY | os.O_RDWR)
            idle = reads or (event == "os.mkdir" and Path(given[0]).exists())
            if not idle and next(taken) == last:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)


def _main(home, code, *steps):
    """A first run imports all that the forks will need."""
    status, last = _run(shutil.copytree(home, f"{home}-first"), code) or -signal.SIGKILL, 0
    while status == -signal.SIGKILL:
        copy = shutil.copytree(home, f"{home}-{last:03}")
        if not (child := os.fork()):
            _die_at(last, copy, steps)
            os._exit(_run(copy, code))
        status, last = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), last + 1
    return status


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))

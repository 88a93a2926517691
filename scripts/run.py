"""Set Yearclass up if need be, then serve the dashboard. Arguments are passed on to `yearclass`."""

import os
import subprocess
import sys

from environment import prepare


def main() -> int:
    command = [str(prepare("requirements.lock")), "-m", "yearclass", *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)  # so that a signal to this process stops the server
    try:
        return subprocess.run(command).returncode
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main())

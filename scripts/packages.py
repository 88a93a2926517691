"""Install Debian's packages, where that needs no password. Uses the standard library alone."""

import os
import shutil
import subprocess


def install(*names: str) -> None:
    if not names or not shutil.which("apt-get"):
        return
    elevate = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if elevate and not shutil.which("sudo"):
        return
    print(f"Installing {', '.join(names)} for the tests.", flush=True)
    apt = [*elevate, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    for arguments in (["update"], ["install", "-y", "--no-install-recommends", *names]):
        subprocess.run([*apt, *arguments], stdout=subprocess.DEVNULL)

"""Find a browser for the tests and benchmarks to drive. Uses the standard library alone."""

import os
import shutil
from pathlib import Path

QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]

_COMMANDS = (
    "chromium-headless-shell",  # the same engine with no window around it, which takes a quarter less work
    "chromium",
    "google-chrome",
    "google-chrome-stable",
    "microsoft-edge",
    "chromium-browser",
    "chrome",
    "msedge",
)
_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_MAC = ("Google Chrome", "Microsoft Edge", "Chromium")


def find_browser() -> str | None:
    """YEARCLASS_BROWSER, or else a Chromium, Chrome or Edge in one of its usual places."""
    if chosen := os.environ.get("YEARCLASS_BROWSER"):
        return shutil.which(chosen)
    folders = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    places = [
        *_COMMANDS,
        *(str(Path(folder, program)) for folder in folders for program in _WINDOWS),
        *(f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _MAC),
    ]
    return next(filter(None, map(shutil.which, places)), None)

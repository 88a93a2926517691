"""Retake the README's screenshot. Run it with the Python in .venv."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from browsers import QUIET_FLAGS, find_browser
from environment import ROOT
from servers import running


def main() -> None:
    with tempfile.TemporaryDirectory() as home, running(Path(home)) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(f"{address}/overview")
        for part in ("#chart-history .xtitle", ".tile >> nth=3"):
            page.locator(part).wait_for()
        page.wait_for_function("!document.querySelector('[data-poll], ._dash-loading-callback')")
        page.screenshot(path=ROOT / "docs/overview.png", animations="disabled")


if __name__ == "__main__":
    main()

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from browsers import QUIET_FLAGS, find_browser
from servers import running

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """A browser that keeps its compiled scripts, which saves a third of each page's loading."""
    path = find_browser()
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no Chrome, Edge or Chromium was found: install one, or set YEARCLASS_BROWSER to its path")
    with sync_playwright() as playwright:
        folder = tmp_path_factory.mktemp("profile")
        yield playwright.chromium.launch_persistent_context(folder, executable_path=path, args=QUIET_FLAGS)


@pytest.fixture
def browser(profile):
    return profile.browser


@pytest.fixture(scope="session")
def dashboard(tmp_path_factory, share_results):
    with running(share_results(tmp_path_factory.mktemp("dashboard"))) as address:
        yield address


@pytest.fixture
def visit(profile, browser):
    """Open an address, each time as another user. The test fails on a console error or a request to another server."""
    faults, pages = [], []

    def visit(address, path="/drivers", width=1280, height=720):
        pages.append(page := (browser if pages else profile).new_page())
        page.set_viewport_size({"width": width, "height": height})
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        own = (f"{address}/", f"blob:{address}/", "data:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(address + path)
        return page

    yield visit
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture(scope="session")
def _editable(tmp_path_factory, share_results):
    folder = share_results(tmp_path_factory.mktemp("editable"))
    with running(folder) as address:
        yield folder, address


@pytest.fixture
def own_dashboard(_editable, monkeypatch):
    """A server with nothing stored, whose data folder is the test's own. It saves starting one for each test."""
    folder, address = _editable
    monkeypatch.setenv("YEARCLASS_HOME", str(folder))
    for part in ("datasets", "agendas", "trash"):
        shutil.rmtree(folder / part, ignore_errors=True)
    return address

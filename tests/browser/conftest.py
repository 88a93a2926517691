import os

import pytest
from playwright.sync_api import expect, sync_playwright

from browsers import QUIET_FLAGS, find_browser
from servers import running

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    path = find_browser()
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no Chrome, Edge or Chromium was found: install one, or set YEARCLASS_BROWSER to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)


@pytest.fixture(scope="session")
def dashboard(tmp_path_factory):
    with running(tmp_path_factory.mktemp("dashboard")) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Open an address as a new user. The test fails on a console error or a request to another server."""
    faults, contexts = [], []

    def visit(address, path="/drivers", width=1280, height=720):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        own = (f"{address}/", f"blob:{address}/", "data:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(address + path)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []

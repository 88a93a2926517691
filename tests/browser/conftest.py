import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import holding
from browsers import QUIET_FLAGS, find_browser
from servers import running
from tabs import LONGEST_WAIT, make_patient

expect.set_options(timeout=LONGEST_WAIT)

LESS_WORK = [
    "--disable-gpu",
    "--js-flags=--min-semi-space-size=64 --max-semi-space-size=64 --initial-old-space-size=256 "
    "--no-maglev --no-turbofan",
]
"""A small heap costs a page a fifth of its loading, and so does optimising scripts that run for a few seconds."""


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """A browser that keeps its compiled scripts, which saves a third of each page's loading."""
    path = find_browser()
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no Chrome, Edge or Chromium was found: install one, or set YEARCLASS_BROWSER to its path")
    with sync_playwright() as playwright, pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("profile")
        flags = [*QUIET_FLAGS, *LESS_WORK]
        profile = playwright.chromium.launch_persistent_context(folder, executable_path=path, args=flags)
        make_patient(patch, profile.browser)
        yield profile


@pytest.fixture
def browser(profile):
    return profile.browser


@pytest.fixture(scope="session")
def _tabs():
    """A tab for each user of a test. The next test takes them over, since a used tab loads a page in half the time."""
    return {}


@pytest.fixture
def visit(profile, browser, _tabs):
    """Open an address, each time as another user. The test fails on a console error or a request to another server."""
    faults, visits = [], []

    def visit(address, path="/drivers", width=1280, height=720):
        user = len(visits)
        if user not in _tabs or _tabs[user].is_closed():
            _tabs[user] = (browser if user else profile).new_page()
        page, own = _tabs[user], (f"{address}/", f"blob:{address}/", "data:")
        listeners = {
            "console": lambda message: message.type == "error" and faults.append(message.text),
            "pageerror": lambda error: faults.append(str(error)),
            "request": lambda request: request.url.startswith(own) or faults.append(request.url),
        }
        visits.append((page, listeners))
        for event, listener in listeners.items():
            page.on(event, listener)
        page.set_default_timeout(LONGEST_WAIT)
        page.set_viewport_size({"width": width, "height": height})
        page.goto(address + path)
        return page

    yield visit
    for page, listeners in visits:
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
        if not page.is_closed():
            _clear(page)
    assert faults == []


def _clear(page):
    """Leave nothing of a test in its tab."""
    page.evaluate("origin === 'null' || [localStorage, sessionStorage].forEach((storage) => storage.clear())")
    page.goto("about:blank")
    page.mouse.move(0, 0)
    page.context.clear_cookies()
    session = page.context.new_cdp_session(page)
    session.send("Page.resetNavigationHistory")
    session.detach()


@pytest.fixture(scope="session")
def _server(tmp_path_factory, share_results):
    folder = share_results(tmp_path_factory.mktemp("dashboard"))
    with running(folder, holding.COMMAND) as address:
        yield folder, address


@pytest.fixture
def dashboard(_server):
    """The address of a server with nothing stored. It saves starting one for each test."""
    folder, address = _server
    for part in ("datasets", "surveys", "agendas", "trash"):
        shutil.rmtree(folder / part, ignore_errors=True)
    return address


@pytest.fixture
def hold_jobs(_server):
    """Keep the dashboard's jobs with these labels, and no others, from ending."""
    held = _server[0] / "held"
    yield lambda *labels: held.write_text("\n".join(labels))
    held.unlink(missing_ok=True)


@pytest.fixture
def own_dashboard(dashboard, _server, monkeypatch):
    """The same, with its data folder as the test's own."""
    monkeypatch.setenv("YEARCLASS_HOME", str(_server[0]))
    return dashboard

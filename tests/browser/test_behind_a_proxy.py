import threading
from contextlib import contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from calls import Caller
from servers import running
from yearclass.pages import SECTIONS
from yearclass.server.app import create_app

pytestmark = pytest.mark.usefixtures("shared_results", "no_warming")

PREFIX = "/fish/yearclass"


@contextmanager
def proxy(upstream, strays):
    """It passes on what is under the prefix, without the prefix, and records any other request."""

    class Handler(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(f"{PREFIX}/"):
                strays.append(self.path)
                return self.send_error(404)
            headers = dict(self.headers) | {"Host": upstream, "X-Forwarded-Host": self.headers["Host"]}
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            connection = HTTPConnection(upstream)
            connection.request(self.command, self.path.removeprefix(PREFIX), body, headers)
            answer = connection.getresponse()
            self.send_response(answer.status)
            for header in answer.getheaders():
                self.send_header(*header)
            self.end_headers()
            return self.wfile.write(answer.read())

        do_GET = do_POST = forward

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{PREFIX}"
        server.shutdown()


def test_a_viewer_signs_in_and_stays_under_the_prefix(browser, home):
    settings = {"PREFIX": PREFIX, "PROXIES": "127.0.0.1", "VIEWER_PASSWORD": "for the committee"}
    strays, page = [], browser.new_page()
    with (
        running(home, **{f"YEARCLASS_{name}": value for name, value in settings.items()}) as upstream,
        proxy(upstream.removeprefix("http://"), strays) as address,
    ):
        page.goto(f"{address}/?from=1970")
        page.get_by_label("Password").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("not the password")
        page.get_by_label("Password").fill("for the committee")
        page.keyboard.press("Enter")
        expect(page.locator("#chart-history .xtitle")).to_be_visible()
        expect(page).to_have_url(f"{address}/overview?from=1970")
        expect(page.get_by_role("button", name="Pin to agenda")).to_have_count(0)

        page.get_by_role("link", name="Data", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("link", name="Download (CSV)").click()
        assert download.value.path().read_text(encoding="utf-8-sig").startswith("Year class")
        page.get_by_role("textbox", name="Lake").click()
        expect(page.get_by_role("option")).to_have_text(["Lake Michigan", "Simulated data"])
        page.get_by_role("option", name="Simulated data").click()
        expect(page.locator("#finding")).to_contain_text("simulated")
        assert page.url.startswith(f"{address}/data?")
        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_label("Password")).to_be_visible()
        page.close()
    assert strays == []


def test_every_link_of_every_page_has_the_prefix_when_the_proxy_leaves_it_on(monkeypatch):
    monkeypatch.setenv("YEARCLASS_PREFIX", PREFIX)
    caller = Caller(create_app().server.test_client())
    assert f'src="{PREFIX}/assets/view.js' in caller.get(f"{PREFIX}/drivers").text
    caller.act("pin", "drivers")
    assert f"http://localhost{PREFIX}/drivers?" in caller.get(f"{PREFIX}/download/meeting/agenda.html").text
    drawn = "".join(
        caller.section(key, "") for key, (page, section) in SECTIONS.items() if section.draw and page.name != "drift"
    )
    assert drawn.count('"href": "/') == drawn.count(f'"href": "{PREFIX}/') > 20

"""Downloads behind a proxy that inspects TLS, which answers for every site with the agency's own certificate."""

import shutil
import socketserver
import ssl
import subprocess
import threading

import pytest

from recruitment_core import YearclassError
from recruitment_core.data.catalogue.download import Downloader, public_path

SITE = "files.invalid"  # a name that never resolves, and which only the proxy is told


@pytest.fixture
def agency(tmp_path, monkeypatch):
    """The file of the agency's certificate."""
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    making = f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={SITE} -addext subjectAltName=DNS:{SITE}"
    subprocess.run([*making.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)

    class Inspecting(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.recv(4096)
            self.request.sendall(b"HTTP/1.1 200 Connected\r\n\r\n")
            with context.wrap_socket(self.request, server_side=True) as secure:
                secure.recv(4096)
                secure.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nice")

    with socketserver.TCPServer(("127.0.0.1", 0), Inspecting) as proxy:
        proxy.handle_error = lambda *_: None
        threading.Thread(target=proxy.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE", "NO_PROXY", "no_proxy"):
            monkeypatch.delenv(name, raising=False)
        for name in ("HTTPS_PROXY", "https_proxy"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{proxy.server_address[1]}")
        yield certificate
        proxy.shutdown()


def download(site=SITE):
    Downloader("").get_checked("ice.txt", f"https://{site}/ice.txt", lambda _: None)
    return public_path("ice.txt").read_text()


@pytest.mark.parametrize("store", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_a_certificate_that_the_system_or_the_user_trusts_is_trusted(agency, monkeypatch, store):
    """On Linux, SSL_CERT_FILE stands for the system's store. requests itself does not read it."""
    monkeypatch.setenv(store, str(agency))
    assert download() == "ice"
    with pytest.raises(YearclassError, match=r"certificate of other\.invalid \(Hostname mismatch"):
        download("other.invalid")


def test_any_other_is_refused_as_a_certificate_and_not_as_a_connection(agency):
    with pytest.raises(YearclassError, match=r"does not trust the certificate of files\.invalid \(self.signed.*ask IT"):
        download()
    assert not public_path("ice.txt").exists()

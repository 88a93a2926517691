"""Serve the dashboard with waitress."""

import errno
import ipaddress
import logging
import socket
import threading
import webbrowser

from waitress.server import create_server

from recruitment_core import YearclassError
from yearclass.server.app import create_app

_log = logging.getLogger(__name__)


def serve(host: str, port: int, *, open_browser: bool) -> None:
    """Run until interrupted. Port 0 takes any free port."""
    listener = _listen(host, port)
    bound_host, bound_port = listener.getsockname()[:2]
    address = ipaddress.ip_address(bound_host)
    name = "localhost" if address.is_unspecified else f"[{host}]" if ":" in host else host
    url = f"http://{name}:{bound_port}/"
    server = create_server(create_app().server, sockets=[listener], threads=6, ident="Yearclass")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page's first load always queues

    print(f"Yearclass is running at {url} (press Ctrl+C to stop)", flush=True)
    if not address.is_loopback:
        _log.warning("There is no sign-in: anyone who can reach this address can use the dashboard and its data.")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        another = f"--port {port + 1 if 1024 <= port < 65535 else 8050}"
        if error.errno == errno.EADDRINUSE:
            raise YearclassError(
                f"Port {port} is already in use. If Yearclass is running already, open http://localhost:{port}/. "
                f"Otherwise choose another port, as in {another}."
            ) from error
        if error.errno == errno.EACCES:
            raise YearclassError(f"You may not use port {port}. Choose another, as in {another}.") from error
        raise YearclassError(
            f"Cannot listen on {host!r}: it is not an address of this computer. Give one that is, or leave --host out."
        ) from error

"""A service's `/health` and `/metrics`."""

import http.client
import threading
from collections.abc import Callable
from contextlib import closing
from http import HTTPStatus
from http.server import ThreadingHTTPServer

from prometheus_client import MetricsHandler

from ridemarket.errors import UnavailableError
from ridemarket_runtime.address import Address

Ailment = Callable[[], str | None]
"""Says what keeps the service from its work, if anything."""


def start_monitoring(address: Address, ailment: Ailment) -> None:
    """Answer from a thread of its own, so that a stuck service can still say that it is."""

    class Handler(MetricsHandler):
        def do_GET(self) -> None:  # noqa: N802
            if self.path.startswith("/metrics"):
                super().do_GET()
            elif self.path == "/health":
                trouble = ailment()
                self.send_response(HTTPStatus.SERVICE_UNAVAILABLE if trouble else HTTPStatus.OK)
                self.send_header("Content-Type", "text/plain; charset=utf-8")
                self.end_headers()
                self.wfile.write(f"{trouble or 'ok'}\n".encode())
            else:
                self.send_error(HTTPStatus.NOT_FOUND, "Try /health or /metrics")

    class Server(ThreadingHTTPServer):
        address_family = address.family

    try:
        server = Server(address, Handler)
    except OSError as error:
        raise UnavailableError(
            f"Cannot listen on {address} ({error.strerror}). Give --monitor another address."
        ) from None
    threading.Thread(target=server.serve_forever, name="monitoring", daemon=True).start()


def is_healthy(address: Address) -> bool:
    try:
        with closing(http.client.HTTPConnection(*address, timeout=1)) as connection:
            connection.request("GET", "/health")
            return connection.getresponse().status == HTTPStatus.OK
    except (OSError, http.client.HTTPException):
        return False

"""The console as a process."""

import logging
import signal
import socket
from collections.abc import Iterable

import uvicorn

from ridemarket.errors import UnavailableError
from ridemarket_console.app import build_app
from ridemarket_console.gate import host_names
from ridemarket_console.tiles import Tiles
from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.exposure import Exposure
from ridemarket_runtime.monitoring import start_monitoring

log = logging.getLogger(__name__)

MAX_CONNECTIONS = 500
MAX_HEAD_BYTES = 64 << 10
_GRACE_S = 1


def serve(
    environment: Environment,
    listen: Address,
    monitor: Address | None,
    *,
    allow_open: bool = False,
    allowed_hosts: Iterable[str] = (),
    tiles: Tiles | None = None,
) -> None:
    exposure = Exposure.check(environment, listen, "console", allow_open)
    hosts = {listen.host.lower(), *host_names(allowed_hosts)}
    config = uvicorn.Config(
        build_app(environment, exposure, hosts, tiles),
        ssl_certfile=exposure.certificate,
        ssl_keyfile=exposure.key,
        http="h11",
        ws="none",
        lifespan="off",
        limit_concurrency=MAX_CONNECTIONS,
        h11_max_incomplete_event_size=MAX_HEAD_BYTES,
        timeout_graceful_shutdown=_GRACE_S,
        proxy_headers=False,
        server_header=False,
        log_config=None,
        # A token that somebody puts in a URL must not end up in the log.
        access_log=False,
    )
    server, listener = uvicorn.Server(config), _listener(listen)
    if monitor:
        start_monitoring(monitor, lambda: None if server.started else "starting")
    bound = listen._replace(port=listener.getsockname()[1])
    log.info("listening", extra={"address": str(bound)})
    # A comparison that a shutdown cuts off is no fault, but uvicorn would log it as a crash.
    logging.getLogger("uvicorn.error").addFilter(lambda _: not server.should_exit)
    # Once it has shut down, uvicorn raises the signal again, which must not kill the process.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    server.run([listener])


def _listener(address: Address) -> socket.socket:
    try:
        listener = socket.create_server(address, family=address.family)
    except OSError as error:
        raise UnavailableError(
            f"Cannot listen on {address} ({error.strerror}). Give --listen another address."
        ) from None
    # Connections inherit this. Without it, each answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener

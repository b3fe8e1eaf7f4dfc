"""Keeps other web sites away from the console, which a browser would let them reach."""

import re
from collections.abc import Iterable
from http import HTTPStatus

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ridemarket.errors import InputError
from ridemarket_console.refusal import refusal
from ridemarket_console.tiles import Tiles

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::[0-9]{1,5})?", re.ASCII)
_LOOPBACK_NAMES = {"localhost", "127.0.0.1", "::1"}


def host_names(given: Iterable[str]) -> set[str]:
    """The values of `--allowed-host`, as a request's Host is compared with them."""
    names = set()
    for text in given:
        if not (name := _name_in(text)):
            raise InputError(
                f"--allowed-host ({text!r}) is not a host name. Give the name alone, such as "
                "console.example.org, and repeat the option for each further one."
            )
        names.add(name)
    return names


class Gate:
    """Checks each request's Host and Origin, and tells the browser what the page may load."""

    def __init__(self, app: ASGIApp, hosts: Iterable[str], tiles: Tiles | None) -> None:
        self._app, self._hosts = app, _LOOPBACK_NAMES | set(hosts)
        images = f"'self' data: {tiles.origin}" if tiles else "'self' data:"
        self._headers = {
            "Content-Security-Policy": f"default-src 'self'; img-src {images}; "
            "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
            "X-Content-Type-Options": "nosniff",
            # A tile server may know which site asks, but not for which market.
            "Referrer-Policy": "strict-origin",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                caching = "no-store" if scope["path"].startswith("/api/") else "no-cache"
                MutableHeaders(scope=message).update(self._headers | {"Cache-Control": caching})
            await send(message)

        await (self._objection(scope) or self._app)(scope, receive, send_with_headers)

    def _objection(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        # Any site can point a name of its own at this machine, so the name must be a known one.
        if _name_in(host) not in {*self._hosts, scope["server"][0]}:
            return refusal(
                HTTPStatus.BAD_REQUEST,
                f"The console does not answer to the name {host[:100]!r}. "
                "If that name is yours, start the console with it as --allowed-host.",
            )
        is_foreign = origin is not None and origin.lower().partition("://")[2] != host
        # A browser sends no Origin with an image or a script, but does say where it is from.
        is_embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if is_foreign or (is_embedded and scope["path"].startswith("/api/")):
            return refusal(
                HTTPStatus.FORBIDDEN,
                "The console answers only its own page, and this request comes from another. "
                "Behind a proxy, have the proxy pass on the Host header unchanged.",
            )
        if "transfer-encoding" in headers or headers.get("content-length", "0") != "0":
            return refusal(
                HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
                "The console takes no request body. Put the arguments in the URL.",
            )
        return None


def _name_in(host: str) -> str | None:
    match = _HOST.fullmatch(host.lower())
    return match and (match[1] or match[2])

"""Who is let in: a script with the token, or a browser that has once been given it."""

import hmac
import time
from http import HTTPStatus

from fastapi import Request, Response

from ridemarket_console.refusal import RefusalError
from ridemarket_runtime.exposure import Exposure

SESSION_S = 7 * 86_400


class Sessions:
    """A cookie holds its end and a signature by the token, never the token itself.

    So the console keeps no state, and a new token ends every session.
    """

    def __init__(self, exposure: Exposure) -> None:
        self._exposure = exposure

    @property
    def need_token(self) -> bool:
        return self._exposure.token is not None

    def admits(self, request: Request) -> bool:
        return self._exposure.accepts(_bearer(request)) or self._has_session(request)

    def require(self, request: Request) -> None:
        if not self.admits(request):
            raise RefusalError(
                HTTPStatus.UNAUTHORIZED,
                "The console needs its RIDEMARKET_TOKEN. Sign in on its page, or send the header "
                "`Authorization: Bearer TOKEN`.",
            )

    def begin(self, request: Request, response: Response) -> None:
        if not self._exposure.accepts(_bearer(request)):
            raise RefusalError(
                HTTPStatus.UNAUTHORIZED,
                "That is not the token. It is the RIDEMARKET_TOKEN that the console started with.",
            )
        response.set_cookie(
            _cookie_name(request),
            self._signed(str(int(time.time()) + SESSION_S)),
            max_age=SESSION_S,
            httponly=True,
            samesite="strict",
            # Behind a proxy that ends TLS, only the page's origin tells of it.
            secure=request.headers.get("origin", request.url.scheme).startswith("https"),
        )

    def end(self, request: Request, response: Response) -> None:
        response.delete_cookie(_cookie_name(request))

    def _has_session(self, request: Request) -> bool:
        cookie = request.cookies.get(_cookie_name(request), "")
        ends_at = cookie.partition(".")[0]
        is_genuine = hmac.compare_digest(cookie.encode(), self._signed(ends_at).encode())
        return is_genuine and time.time() < int(ends_at)

    def _signed(self, ends_at: str) -> str:
        key = (self._exposure.token or "").encode()
        return f"{ends_at}.{hmac.digest(key, f'console {ends_at}'.encode(), 'sha256').hex()}"


def _bearer(request: Request) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def _cookie_name(request: Request) -> str:
    """A browser shares cookies between the ports of a host, and each console has its own."""
    return f"ridemarket-{request.scope['server'][1]}"

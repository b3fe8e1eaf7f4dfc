"""What the console exports."""

import time

from prometheus_client import Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

REQUESTS = Counter("ridemarket_console_requests", "Requests answered.", ["route", "status"])
DURATION = Histogram(
    "ridemarket_console_request_duration_seconds", "Time until an answer began.", ["route"]
)


class Measured:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started_at = time.monotonic()

        async def count_and_send(message: Message) -> None:
            if message["type"] == "http.response.start":
                # Never the path as it was asked for, or a caller could make up labels without end.
                route = getattr(scope.get("route"), "path", "") or "other"
                REQUESTS.labels(route, int(message["status"])).inc()
                DURATION.labels(route).observe(time.monotonic() - started_at)
            await send(message)

        await self._app(scope, receive, count_and_send)

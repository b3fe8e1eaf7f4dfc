"""How much one call may ask. Each limit is well above a city day."""

import grpc

from ridemarket_optimizer.refusals import RefusalError

MAX_REQUEST_BYTES = 64 << 20
MAX_TASKS = 250_000
MAX_DRIVERS = 50_000
MAX_STOPS = 500_000
MAX_OTHER_FIELDS = 1_000_000
"""Beside the items of the lists. A real request has one for each stop and route, and a few more."""

_LIMITS = {
    "tasks": MAX_TASKS,
    "drivers": MAX_DRIVERS,
    "routes": MAX_DRIVERS,
    "stops": MAX_STOPS,
    "other fields": MAX_OTHER_FIELDS,
}


def check_count(kind: str, count: int) -> None:
    if count > _LIMITS[kind]:
        raise RefusalError(
            grpc.StatusCode.RESOURCE_EXHAUSTED,
            f"There are more {kind} than the optimizer's limit of {_LIMITS[kind]:,}. "
            "Split the market by day, or plan it without the server.",
        )

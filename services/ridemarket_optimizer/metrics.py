"""What the optimizer exports."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

import grpc
from prometheus_client import Counter, Gauge, Histogram

from ridemarket.wire.v1 import optimizer_pb2

log = logging.getLogger(__name__)

CALLS = Counter("ridemarket_optimizer_calls", "Calls that have ended.", ["method", "code"])
DURATION = Histogram(
    "ridemarket_optimizer_call_duration_seconds",
    "How long calls took.",
    ["method"],
    buckets=(0.01, 0.1, 1, 5, 15, 30, 60, 120, 300, 900),
)
RUNNING = Gauge("ridemarket_optimizer_running_calls", "Calls in progress.")

# Prometheus sees no increase in a series that first appears at 1.
for _method in optimizer_pb2.DESCRIPTOR.services_by_name["OptimizerService"].methods_by_name:
    DURATION.labels(_method)
    for _code in ("OK", "UNKNOWN", "RESOURCE_EXHAUSTED", "UNAUTHENTICATED"):
        CALLS.labels(_method, _code)


@contextmanager
def measured(method: str, context: grpc.ServicerContext) -> Iterator[None]:
    """Counts and logs a call, under the status that its caller gets."""
    started_at, code = time.monotonic(), grpc.StatusCode.OK
    try:
        with RUNNING.track_inprogress():
            yield
    except Exception:
        code = context.code() or grpc.StatusCode.UNKNOWN  # type: ignore[attr-defined]
        raise
    finally:
        if not context.is_active():
            code = grpc.StatusCode.CANCELLED
        seconds = time.monotonic() - started_at
        CALLS.labels(method, code.name).inc()
        DURATION.labels(method).observe(seconds)
        log.info("call", extra={"method": method, "code": code.name, "seconds": round(seconds, 3)})

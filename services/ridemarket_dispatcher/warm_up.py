"""Compiles the engine's kernels, or loads them from the cache, before any rider waits on them."""

import logging
import time

from ridemarket import Mishaps, generate_city, simulate
from ridemarket.dispatch.policies import policy_names

log = logging.getLogger(__name__)


def warm_up() -> None:
    started_at = time.monotonic()
    city = generate_city(tasks=60, drivers=20)
    for policy in policy_names():
        simulate(city, policy, mishaps=Mishaps(decline_rate=0.3, delay_rate=0.5))
    log.info("kernels ready", extra={"seconds": round(time.monotonic() - started_at, 2)})

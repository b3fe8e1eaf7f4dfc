"""Compiles the engine's kernels, or loads them from the cache, before any rider waits on them."""

import logging
import time

from ridemarket import Market, Mishaps, generate_city, simulate
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import TaskPublished
from ridemarket.dispatch.policies import DEFAULT_POLICY, policy_names
from ridemarket.playback.script import opening_of
from ridemarket_dispatcher.own_policies import is_users_own

log = logging.getLogger(__name__)


def warm_up() -> None:
    started_at = time.monotonic()
    # Busy enough for lookahead to review the fleet, order moves and seek trades.
    city = generate_city(tasks=60, drivers=20)
    for policy in policy_names():
        try:
            simulate(city, policy, mishaps=Mishaps(decline_rate=0.3, delay_rate=0.5))
        except Exception:
            if not is_users_own(policy):
                raise
            # It may know only its own city, and the markets of other policies must not wait.
            message = "Policy %r failed on a made-up city. A real market would be halted by that."
            log.warning(message, policy, exc_info=True)
    _quote_a_task(city)
    log.info("kernels ready", extra={"seconds": round(time.monotonic() - started_at, 2)})


def _quote_a_task(city: Market) -> None:
    """No simulation does this, as every task of a market has its price."""
    opening = opening_of(city, DEFAULT_POLICY)
    engine = Engine(MarketState(opening))
    engine.handle(opening)
    engine.handle(TaskPublished(city.tasks[0], needs_quote=True))

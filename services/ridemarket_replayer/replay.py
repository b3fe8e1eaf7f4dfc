"""Produce a market's events, paced or flat out."""

import time
from collections.abc import Callable
from typing import NamedTuple

from ridemarket.dispatch.decisions import Decision
from ridemarket.dispatch.events import TaskPublished
from ridemarket.errors import InputError
from ridemarket.market.market import Market
from ridemarket.playback.script import opening_of, play
from ridemarket_replayer.channel import Channel
from ridemarket_runtime.broker import Broker

_FIRST_ANSWER_S = 25.0
# Long enough for Kafka to come back from a crash, and then a dispatcher.
_LATER_ANSWERS_S = 120.0


class Replayed(NamedTuple):
    events: int
    last_sequence: int
    """The number of the market's last decision."""


def replay(
    broker: Broker,
    market: Market,
    market_id: str,
    *,
    policy: str,
    speed: float | None,
    location_interval_s: float,
    progress: Callable[[int], object],
) -> Replayed:
    """`speed` is in market seconds per second. `progress` gets the count of tasks published."""
    opening = opening_of(market, policy)
    events, published = 1, 0
    with Channel(broker, market_id, watch=lambda: progress(published)) as channel:
        channel.send(opening)
        receipt = channel.await_receipt(_FIRST_ANSWER_S)
        if receipt.refusal:
            raise InputError(f"market {market_id!r}: {receipt.refusal}")
        if receipt.market_closed:
            return Replayed(0, receipt.last_sequence)
        unanswered = False

        def catch_up() -> list[Decision]:
            nonlocal unanswered
            if unanswered:
                channel.await_receipt(_LATER_ANSWERS_S)
            unanswered = False
            return channel.take_decisions()

        started = time.monotonic()
        for event in play(market, catch_up, location_interval_s):
            if speed:
                due = started + (getattr(event, "at", 0) - opening.at) / speed
                while (wait_s := due - time.monotonic()) > 0:
                    channel.flush()
                    progress(published)
                    time.sleep(min(wait_s, 0.5))
            channel.send(event)
            events += 1
            if isinstance(event, TaskPublished):
                published += 1
                unanswered = True
        return Replayed(events, channel.await_receipt(_LATER_ANSWERS_S).last_sequence)

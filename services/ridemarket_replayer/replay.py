"""Produce a market's events, paced or flat out."""

import time
from collections.abc import Callable
from typing import NamedTuple

from ridemarket.dispatch.events import MarketOpened, TaskPublished
from ridemarket.market.market import Market
from ridemarket.playback.mishaps import Mishaps
from ridemarket.playback.script import play
from ridemarket_replayer.channel import Channel
from ridemarket_runtime.broker import Broker


class Replayed(NamedTuple):
    events: int
    last_sequence: int
    """The number of the market's last decision."""


def replay(
    broker: Broker,
    market: Market,
    market_id: str,
    *,
    opening: MarketOpened,
    mishaps: Mishaps,
    speed: float | None,
    location_interval_s: float,
    progress: Callable[[int], object],
) -> Replayed:
    """`speed` is in market seconds per second. `progress` gets the count of tasks published."""
    published = 0
    with Channel(broker, market_id, location_interval_s, lambda: progress(published)) as channel:
        if (receipt := channel.open(opening)).market_closed:
            return Replayed(0, receipt.last_sequence)
        started_at: float | None = None
        for event in play(market, channel.catch_up, location_interval_s, mishaps):
            if (
                speed
                and not channel.is_repeating
                and (at := getattr(event, "at", None)) is not None
            ):
                started_at = started_at or time.monotonic() - at / speed
                while (wait_s := started_at + at / speed - time.monotonic()) > 0:
                    channel.flush()
                    progress(published)
                    time.sleep(min(wait_s, 0.5))
            channel.send(event)
            published += type(event) is TaskPublished
        return Replayed(1 + channel.events_sent, channel.await_receipt().last_sequence)

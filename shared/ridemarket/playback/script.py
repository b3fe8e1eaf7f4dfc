"""A market's events, in the order in which they happen."""

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import msgspec

from ridemarket.dispatch.decisions import Decision
from ridemarket.dispatch.events import (
    Event,
    MarketClosed,
    MarketOpened,
    ShiftAnnounced,
    TaskPublished,
)
from ridemarket.market.market import Market
from ridemarket.market.task import Task
from ridemarket.market.time import to_microsecond
from ridemarket.playback.whereabouts import Whereabouts

CatchUp = Callable[[], Iterable[Decision]]
"""Waits until every event so far is answered, and returns the decisions not yet handed over."""


def opening_of(market: Market, policy: str) -> MarketOpened:
    starts = [driver.shift_start for driver in market.drivers]
    starts += [task.published_at for task in market.tasks[:1]]
    content = msgspec.msgpack.encode([market.tasks, market.drivers])
    return MarketOpened(
        settings=market.settings,
        policy=policy,
        at=min(starts, default=0.0),
        fingerprint=hashlib.sha256(content).hexdigest()[:32],
    )


def play(market: Market, catch_up: CatchUp, location_interval_s: float = 0) -> Iterator[Event]:
    """Every event after the opening. With an interval of 0, drivers report no locations."""
    for driver in market.drivers:
        yield ShiftAnnounced(driver)
    whereabouts = Whereabouts(market) if location_interval_s else None
    next_round = whereabouts.next_on_shift(0) if whereabouts else math.inf
    for task in market.tasks:
        while whereabouts and next_round <= task.published_at:
            # A driver can only be where the answers so far have sent them.
            for decision in catch_up():
                whereabouts.follow(decision)
            yield from whereabouts.reports(next_round)
            next_round = whereabouts.next_on_shift(to_microsecond(next_round + location_interval_s))
        yield TaskPublished(_as_published(task))
    yield MarketClosed()


def _as_published(task: Task) -> Task:
    if task.finished_at is None and task.cancelled_at is None:
        return task
    return replace(task, finished_at=None, cancelled_at=None)

"""An engine to send events to, one at a time."""

from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import DriverLocated, MarketOpened, ShiftAnnounced, TaskPublished
from ridemarket.playback.script import opening_of, play
from tests.support.builders import NOON, SETTINGS, at_km, minute, task


def open_market(*drivers, policy="nearest", settings=SETTINGS, **options):
    opening = MarketOpened(settings=settings, policy=policy, at=NOON, **options)
    engine = Engine(MarketState(opening))
    for event in (opening, *map(ShiftAnnounced, drivers)):
        engine.handle(event)
    return engine


def published(*arguments, **fields):
    return TaskPublished(task(*arguments, **fields))


def located(driver_id, km, at):
    return DriverLocated(driver_id, at_km(km), minute(at))


def played(day, interval_s, mishaps=None, policy="max-margin", **options):
    """Every event after the opening, and every decision."""
    opening = opening_of(day, policy, mishaps=mishaps, **options)
    engine = Engine(MarketState(opening))
    events, decisions, handed_over = [], engine.handle(opening), 0

    def catch_up():
        nonlocal handed_over
        news, handed_over = decisions[handed_over:], len(decisions)
        return news

    for event in play(day, catch_up, interval_s, mishaps):
        events.append(event)
        decisions += engine.handle(event)
    return events, decisions

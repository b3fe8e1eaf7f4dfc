"""An engine to send events to, one at a time."""

from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import DriverLocated, MarketOpened, ShiftAnnounced, TaskPublished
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

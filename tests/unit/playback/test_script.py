import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import simulate
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import DriverLocated
from ridemarket.playback.script import opening_of, play
from tests.support.builders import at_km, driver, market, minute, random_market, task


def played(day, interval_s):
    opening = opening_of(day, "max-margin")
    engine = Engine(MarketState(opening))
    events, decisions, handed_over = [], engine.handle(opening), 0

    def catch_up():
        nonlocal handed_over
        news, handed_over = decisions[handed_over:], len(decisions)
        return news

    for event in play(day, catch_up, interval_s):
        events.append(event)
        decisions += engine.handle(event)
    return events, decisions


@given(st.integers(0, 10**6), st.sampled_from([17.3, 60, 900]))
def test_how_often_drivers_report_changes_no_decision(seed, interval_s):
    day = random_market(seed, tasks=12, drivers=4, hindsight=True)
    assert played(day, interval_s)[1] == simulate(day).decisions


def test_a_driver_is_reported_along_the_way_to_the_pickup_and_on_the_ride():
    day = market(
        [task(pickup=4, dropoff=9), task("last", published=30, start=31, end=32)], [driver()]
    )
    reports = {e.at: e.position for e in played(day, 60)[0] if isinstance(e, DriverLocated)}
    for at, km in {0: 0, 2: 2, 7: 4, 12: 5, 20: 9, 29: 9}.items():
        assert reports[minute(at)] == pytest.approx(at_km(km))

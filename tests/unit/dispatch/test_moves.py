"""One driver, idle 25 km from where all the requests are."""

import pytest

from ridemarket.dispatch import events
from ridemarket.dispatch.decisions import DriverMoved, MoveOrdered, TaskAssigned
from tests.support.builders import at_km, driver, minute
from tests.support.live import located, open_market, published


def request(number, at, **more):
    times = {"published": at, "start": at + 10, "end": at + 20}
    return published(f"t{number}", dropoff=1, ride_km=2.0, **times, **more)


@pytest.fixture
def engine():
    return open_market(driver(origin=25), policy="lookahead", silence_limit_s=0)


@pytest.fixture
def order(engine):
    for number in range(10):
        for decision in engine.handle(request(number, at=0)):
            if isinstance(decision, MoveOrdered):
                return decision
    pytest.fail("nobody was moved")


def test_an_idle_driver_is_sent_toward_requests_that_nobody_can_reach(order):
    assert (order.start, order.at) == (at_km(25), minute(0))
    assert 15 <= order.km <= 25.001
    assert order.arrives_at == pytest.approx(minute(order.km))


def test_a_moving_driver_is_given_a_task_from_where_they_have_got_to(engine, order):
    moved, assigned = engine.handle(request("on-the-way", at=10, pickup=12))[:2]
    assert (type(moved), type(assigned)) == (DriverMoved, TaskAssigned)
    assert moved.end == assigned.departs_from == pytest.approx(at_km(15))
    assert (moved.km, moved.cost, assigned.approach_km) == pytest.approx((10, 2, 3))


def test_a_report_from_near_the_way_changes_nothing(engine, order):
    assert engine.handle(located("d", 21, at=5)) == []


@pytest.mark.parametrize(("seen_at_km", "repaid_km"), [(25, 0), (30, 0), (22, 3)])
def test_a_driver_who_goes_elsewhere_is_repaid_only_their_progress(
    engine, order, seen_at_km, repaid_km
):
    (moved,) = engine.handle(located("d", seen_at_km, at=14))
    assert moved.km == pytest.approx(repaid_km, abs=1e-6)
    assigned = engine.handle(request("next-door", at=14, pickup=seen_at_km))[0]
    assert assigned.departs_from == at_km(seen_at_km)


def test_a_move_stops_when_the_shift_is_ended(engine, order):
    _, moved = engine.handle(events.ShiftEnded("d", minute(4)))
    assert moved.km == pytest.approx(4)


def test_a_request_from_a_wrong_clock_moves_nobody(engine, order):
    assert len(engine.handle(request("wrong", at=300, pickup=500))) == 1
    moved = engine.handle(request("right", at=10, pickup=12))[0]
    assert moved.km == pytest.approx(10)

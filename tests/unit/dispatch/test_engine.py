import pytest
from msgspec.structs import replace

from ridemarket import InputError
from ridemarket.dispatch.events import MarketClosed, ShiftAnnounced
from tests.support.builders import at_km, driver, minute
from tests.support.live import located, open_market, published


def test_an_assignment_tells_the_arrival_the_margin_and_the_runner_up():
    engine = open_market(driver("a", origin=2), driver("b", origin=-3))
    (assigned,) = engine.handle(published())
    assert (assigned.sequence, assigned.driver_id, assigned.arrives_at) == (4, "a", minute(2))
    assert assigned.margin == pytest.approx(10 - 0.1 * (2 + 5 + 3))
    assert assigned.runner_up_margin == pytest.approx(10 - 0.1 * (3 + 5 + 8))


def test_a_tie_goes_to_the_smallest_id_whoever_came_first():
    (assigned,) = open_market(driver("c"), driver("a"), driver("b")).handle(published())
    assert assigned.driver_id == "a"


def test_an_idle_drivers_reported_location_changes_who_is_chosen():
    engine = open_market(driver("a", origin=2), driver("b", origin=8))
    engine.handle(located("b", 1, at=0))
    (assigned,) = engine.handle(published())
    assert (assigned.driver_id, assigned.departs_from) == ("b", at_km(1))


def test_a_busy_driver_sets_out_from_the_drop_off_wherever_they_are_now():
    engine = open_market(driver())
    engine.handle(published("first"))
    engine.handle(located("d", 2, at=12))
    (assigned,) = engine.handle(published("second", published=13, start=25, end=35, pickup=5))
    assert (assigned.departs_from, assigned.departs_at) == (at_km(5), minute(20))


def test_a_stale_location_is_ignored():
    engine = open_market(driver())
    engine.handle(located("d", 3, at=2))
    engine.handle(located("d", 9, at=1))
    assert engine.handle(published(published=2))[0].departs_from == at_km(3)


def test_repeated_events_change_nothing():
    engine = open_market(driver())
    engine.handle(published())
    for event in (engine.state.opening, ShiftAnnounced(driver()), published()):
        assert engine.handle(event) == []


def test_another_market_under_the_same_id_is_refused():
    engine = open_market()
    with pytest.raises(InputError, match="taken by a different market"):
        engine.handle(replace(engine.state.opening, fingerprint="other"))


def test_a_closed_market_takes_no_tasks():
    engine = open_market(driver())
    engine.handle(MarketClosed())
    with pytest.raises(InputError, match="has closed"):
        engine.handle(published())


def test_a_market_whose_time_stands_still_does_not_grow_without_end(monkeypatch):
    monkeypatch.setattr("ridemarket.dispatch.clock.MAX_REMEMBERED_TASKS", 3)
    engine = open_market(driver())
    for number in range(3):
        engine.handle(published(f"t{number}"))
    with pytest.raises(InputError, match="limit of 3 tasks"):
        engine.handle(published("one-too-many"))

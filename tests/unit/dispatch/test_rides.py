import msgspec
import pytest

from ridemarket import InputError, Objective, Reason, Tariff
from ridemarket.dispatch import events
from ridemarket.dispatch.decisions import (
    Cause,
    DriverMoved,
    Ending,
    RideEnded,
    RideStarted,
    ShiftUpdated,
    TaskAssigned,
    TaskRejected,
)
from tests.support.builders import at_km, driver, minute, task
from tests.support.live import located, open_market, published

DAY = 24 * 60


def with_two_rides(*others):
    """Driver a has the ride `first` from minute 10 to 20, and `second` from 22, at its drop-off."""
    engine = open_market(driver("a", origin=-4))
    engine.handle(published("first"))
    engine.handle(published("second", published=1, start=22, end=30, pickup=5, dropoff=8))
    for other in others:
        engine.handle(events.ShiftAnnounced(other))
    return engine


def kinds(decisions):
    return [type(decision) for decision in decisions]


def test_a_ride_is_picked_up_and_finished_once():
    engine = with_two_rides()
    steps = events.RiderPickedUp("first", minute(10)), events.RideFinished("first", minute(20))
    told = [kinds(engine.handle(step)) for step in (steps[0], *steps, *steps)]
    assert told == [[RideStarted], [], [RideEnded], [], []]


def test_a_driver_who_finishes_early_is_free_sooner():
    engine = open_market(driver())
    engine.handle(published("first"))
    engine.handle(events.RideFinished("first", minute(15)))
    (answer,) = engine.handle(published("next", published=15, start=17, end=30, pickup=6))
    assert (answer.driver_id, answer.arrives_at) == ("d", minute(16))


def test_a_late_finish_hands_the_next_task_to_someone_in_reach():
    engine = open_market(driver("a"))
    engine.handle(published("first"))
    engine.handle(published("second", published=1, start=26, end=40, pickup=9, dropoff=12))
    engine.handle(events.ShiftAnnounced(driver("b", origin=10)))
    _, again = engine.handle(events.RideFinished("first", minute(23)))
    assert (again.task.task_id, again.driver_id, again.cause) == (
        "second",
        "b",
        Cause.EARLIER_RIDE_CHANGED,
    )


def test_a_late_finish_rejects_the_next_task_if_nobody_is_in_reach():
    _, again = with_two_rides().handle(events.RideFinished("first", minute(23)))
    assert (again.task.task_id, again.reason) == ("second", Reason.NO_DRIVER_IN_REACH)


def test_a_cancellation_stops_the_driver_on_the_way_and_reroutes_their_next_ride():
    moved, ended, rerouted = with_two_rides().handle(events.TaskCancelled("first", minute(3)))
    assert (type(moved), moved.end, moved.km) == (
        DriverMoved,
        pytest.approx(at_km(-1)),
        pytest.approx(3),
    )
    assert moved.cost == pytest.approx(0.1 * (3 + 3))
    assert ended.ending is Ending.CANCELLED
    assert (rerouted.driver_id, rerouted.departs_at, rerouted.approach_km) == (
        "a",
        minute(3),
        pytest.approx(6),
    )


def test_a_no_show_leaves_the_driver_at_the_pickup():
    moved, ended, rerouted = with_two_rides().handle(events.RiderMissed("first", minute(12)))
    assert (moved.end, ended.ending, rerouted.arrives_at) == (at_km(0), Ending.NO_SHOW, minute(17))


def test_a_declined_task_goes_to_the_next_driver_and_never_back():
    engine = open_market(driver("a", origin=1), driver("b", origin=2))
    engine.handle(published())
    (again,) = engine.handle(events.DriverDeclined("t", minute(1), "a"))
    assert (again.driver_id, again.cause, again.task_number) == ("b", Cause.DRIVER_DECLINED, 4)
    assert engine.handle(events.DriverDeclined("t", minute(1), "a")) == []
    (last,) = engine.handle(events.DriverDeclined("t", minute(2), "b"))
    assert last.reason is Reason.DRIVERS_DECLINED


def test_a_driver_who_ends_early_finishes_the_ride_under_way_and_takes_no_more():
    engine = with_two_rides(driver("b", origin=7))
    engine.handle(events.RiderPickedUp("first", minute(10)))
    updated, again = engine.handle(events.ShiftEnded("a", minute(12)))
    assert (type(updated), again.task.task_id, again.driver_id) == (ShiftUpdated, "second", "b")
    assert engine.handle(events.RideFinished("first", minute(20)))[0].driver_id == "a"
    (answer,) = engine.handle(published("third", published=20, start=21, end=30, pickup=5))
    assert type(answer) is TaskRejected


def test_a_shortened_shift_gives_up_only_the_rides_that_no_longer_fit():
    engine = with_two_rides()
    change = events.ShiftChanged(driver("a", origin=-4, end=32), minute(2))
    _, again = engine.handle(change)
    assert (again.task.task_id, again.reason) == ("second", Reason.SHIFT_ENDS_TOO_SOON)
    assert (
        engine.handle(change) == engine.handle(events.ShiftAnnounced(driver("a", origin=-4))) == []
    )


def test_a_driver_whose_locations_stop_is_offered_no_work_until_they_resume():
    engine = open_market(driver(), silence_limit_s=120)
    engine.handle(located("d", 0, at=0))
    assert kinds(engine.handle(published("silent", published=3))) == [TaskRejected]
    engine.handle(located("d", 0, at=4))
    assert kinds(engine.handle(published("heard", published=5))) == [TaskAssigned]


def test_a_task_without_a_price_is_quoted_with_the_surge_and_refused_above_its_worth():
    engine = open_market(driver(origin=9), tariff=Tariff(fare_per_km=1, fare_per_minute=0.5))
    answers = [
        engine.handle(
            events.TaskPublished(task(name, price=0, willingness_to_pay=13), needs_quote=True)
        )[0]
        for name in "abc"
    ]
    assert [answer.task.price for answer in answers] == [10, 12.5, 15]
    assert (answers[0].driver_id, answers[2].reason) == ("d", Reason.PRICE_TOO_HIGH)


def test_only_a_welfare_market_refuses_a_priced_task_above_its_worth():
    dear = published(willingness_to_pay=9)
    assert kinds(open_market(driver()).handle(dear)) == [TaskAssigned]
    assert (
        open_market(driver(), objective=Objective.WELFARE).handle(dear)[0].reason
        == "PRICE_TOO_HIGH"
    )


@pytest.mark.parametrize(("minutes_ahead", "count"), [(300, 2), (3650 * DAY, 1), (3650 * DAY, 50)])
def test_requests_from_the_future_end_nobodys_shift(minutes_ahead, count):
    engine = open_market(driver("a"), driver("b", origin=90, end=20))
    for number in range(6):
        engine.handle(published(f"warm{number}", pickup=500))
    for number in range(count):
        when = {"published": minutes_ahead, "start": minutes_ahead + 5, "end": minutes_ahead + 9}
        engine.handle(published(f"future{number}", pickup=500, **when))
    assert engine.handle(published("now", published=1))[0].arrives_at == minute(1)


def test_a_location_from_the_future_does_not_make_the_later_ones_stale():
    engine = open_market(driver())
    with pytest.raises(InputError, match="sender's clock"):
        engine.handle(located("d", 50, at=3650 * DAY))
    engine.handle(located("d", 50, at=400))
    engine.handle(located("d", 2, at=1))
    assert engine.handle(published(published=1))[0].departs_from == at_km(2)


def test_a_market_that_stays_open_for_weeks_keeps_bounded_state():
    engine, sizes, finished = open_market(), [], 0
    for day in range(28):
        for name in "abc":
            engine.handle(events.ShiftAnnounced(driver(name, start=day * DAY, end=day * DAY + 900)))
        for number in range(40):
            at = day * DAY + 20 * number
            when = {"published": at, "start": at + 10, "end": at + 18}
            answers = engine.handle(published(f"{day:02}-{number}", pickup=day % 4, **when))
            finished += kinds(answers).count(RideEnded)
        sizes.append(len(msgspec.msgpack.encode(engine.state)))
    assert finished > 27 * 40
    assert max(sizes) < 1.5 * sizes[1]
    with pytest.raises(InputError, match="too long before"):
        engine.handle(published("00-0"))

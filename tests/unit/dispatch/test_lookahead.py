from dataclasses import replace

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridemarket import Market, Mishaps, Reason, evaluate, generate_city, simulate
from ridemarket.dispatch.decisions import (
    Answer,
    DriverMoved,
    MoveOrdered,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import RideFinished, RiderPickedUp, ShiftAnnounced, TaskPublished
from ridemarket.playback.script import opening_of
from tests.support.builders import driver, market, minute, random_market, task
from tests.support.live import open_market, played, published

seeds = st.integers(0, 10**6)


def lookahead(day, **options):
    return simulate(day, "lookahead", **options)


def only(kind, decisions):
    return [decision for decision in decisions if isinstance(decision, kind)]


def with_bookings(city):
    """Every fourth task is published three hours ahead."""
    tasks = [
        replace(each, published_at=each.pickup_by - 3 * 3600) if number % 4 == 0 else each
        for number, each in enumerate(city.tasks)
    ]
    return Market(tasks, city.drivers, city.settings)


@pytest.mark.parametrize(("drivers", "times"), [(25, 1.6), (80, 1.25), (250, 1.0)])
def test_it_earns_more_than_max_margin_the_scarcer_the_fleet(drivers, times):
    city = generate_city(800, drivers, seed=7)
    assert lookahead(city).profit > times * simulate(city).profit


@given(seeds)
def test_its_routes_keep_every_rule_and_earn_what_it_says(seed):
    day = random_market(seed, tasks=40, drivers=7)
    result = lookahead(day)
    plan = evaluate(day, result.routes)
    assert result.profit == pytest.approx(plan.profit)
    assert result.empty_km == pytest.approx(plan.empty_km)
    for itinerary in plan.itineraries.values():
        assert itinerary.profit + itinerary.repaid >= -1e-9


@pytest.mark.parametrize("may_turn_down", [False, True])
def test_a_rider_who_was_told_yes_is_served_though_the_driver_may_change(may_turn_down):
    result = lookahead(with_bookings(generate_city(500, 40)), may_turn_down=may_turn_down)
    firsts = [a for a in only(Answer, result.decisions) if a.cause == "PUBLISHED"]
    told_yes = {a.task.task_id: a.driver_id for a in only(TaskAssigned, firsts)}
    served = {s: name for name, route in result.routes.items() for s in route if isinstance(s, str)}
    assert served.keys() == told_yes.keys()
    assert served != told_yes


@given(seeds, st.integers(1, 199))
@settings(max_examples=8)
def test_removing_all_later_requests_changes_no_earlier_decision(seed, kept):
    city = with_bookings(generate_city(200, 25, seed))
    events, whole = played(city, 0, policy="lookahead")
    _, cut = played(Market(city.tasks[:kept], city.drivers, city.settings), 0, policy="lookahead")
    # Count the decisions made before the first removed request arrived.
    engine, earlier = Engine(MarketState(opening_of(city, "lookahead"))), 0
    for event in [engine.state.opening, *events[: events.index(TaskPublished(city.tasks[kept]))]]:
        earlier += len(engine.handle(event))
    assert earlier > len(city.drivers) + kept
    assert cut[1:earlier] == whole[1:earlier]  # The first holds the market's fingerprint.


def test_a_restart_at_any_moment_changes_no_decision():
    city, mishaps = with_bookings(generate_city(250, 30)), Mishaps(decline_rate=0.1, delay_rate=0.2)
    history = [generate_city(300, 0)]
    events, expected = played(city, 0, mishaps, "lookahead", history=history)
    state, decisions = MarketState(expected[0].opening), []
    for event in [state.opening, *events]:
        decisions += Engine(state).handle(event)
        state = msgspec.msgpack.decode(msgspec.msgpack.encode(state), type=MarketState)
    assert decisions == expected
    assert only(MoveOrdered, decisions)


def test_it_decides_the_same_in_any_currency():
    city, rate = generate_city(300, 30), 128
    tasks = [replace(t, price=t.price * rate, willingness_to_pay=None) for t in city.tasks]
    dearer = replace(city.settings, currency="JPY", cost_per_km=city.settings.cost_per_km * rate)
    assert lookahead(Market(tasks, city.drivers, dearer)).routes == lookahead(city).routes


def test_other_tasks_are_fitted_in_before_a_ride_booked_hours_ahead():
    booked = task("booked", start=300, end=310)
    day = market([booked, task("soon", published=20, start=30, end=40)], [driver()])
    assert simulate(day).rejections == {"soon": Reason.NO_DRIVER_IN_REACH}
    assert [s for s in lookahead(day).routes["d"] if isinstance(s, str)] == ["soon", "booked"]


def test_a_ride_goes_to_another_driver_to_make_room_for_one_that_only_its_own_can_reach():
    shared = task("shared", pickup=0, dropoff=1, start=20, end=30)
    western = task("western", published=1, pickup=-11, dropoff=-10, start=12, end=25)
    day = market([shared, western], [driver("west", origin=-1), driver("east", origin=6)])
    result = lookahead(day)
    answers = [(a.task.task_id, a.driver_id, a.cause) for a in only(Answer, result.decisions)]
    assert answers[:3] == [
        ("shared", "west", "PUBLISHED"),
        ("western", "west", "PUBLISHED"),
        ("shared", "east", "REPLANNED"),
    ]
    assert (result.served, simulate(day).served) == (2, 1)


def test_a_booking_goes_to_a_driver_who_turns_out_to_be_nearer():
    booked = task("booked", pickup=20, dropoff=21, start=200, end=210)
    errand = task("errand", published=5, pickup=-9, dropoff=20, start=15, end=45, price=30.0)
    fleet = [driver("far", origin=15, start=60), driver("brought", origin=-9)]
    result = lookahead(market([booked, errand], fleet))
    assert only(TaskAssigned, result.decisions)[0].driver_id == "far"
    assert [s for s in result.routes["brought"] if isinstance(s, str)] == ["errand", "booked"]


def test_a_driver_leaves_for_a_booking_only_when_it_is_time():
    day = market([task(pickup=7, start=90, end=99)], [driver()])
    answer = only(Answer, lookahead(day).decisions)[-1]
    assert answer.arrives_at == pytest.approx(minute(89))


def test_an_answer_names_the_runner_up_and_both_scores():
    day = market([task()], [driver("near", origin=1), driver("far", origin=-4)])
    answer = only(TaskAssigned, lookahead(day).decisions)[0]
    assert (answer.driver_id, answer.runner_up_id, answer.candidates) == ("near", "far", 2)
    # Nothing has been learned yet, so the scores are the margins.
    assert [answer.score, answer.runner_up_score] == pytest.approx([9.0, 8.2])
    assert [answer.margin, answer.runner_up_margin] == pytest.approx([9.0, 8.2])


def test_a_task_is_turned_down_only_if_the_operator_allows_it():
    city = generate_city(800, 20)
    assert Reason.TURNED_DOWN not in lookahead(city).rejections.values()
    result = lookahead(city, may_turn_down=True)
    refusals = [a for a in only(TaskRejected, result.decisions) if a.reason is Reason.TURNED_DOWN]
    assert {answer.cause for answer in refusals} == {"PUBLISHED"}


def test_every_order_ends_in_a_drive_from_the_same_place_that_is_no_longer():
    decisions = lookahead(generate_city(500, 50), mishaps=Mishaps(delay_rate=0.2)).decisions
    pending, cut_short = {}, 0
    for decision in decisions:
        if isinstance(decision, MoveOrdered):
            assert pending.setdefault(decision.driver_id, decision) is decision
            assert decision.expected_gain > 0
        elif isinstance(decision, DriverMoved) and decision.driver_id in pending:
            order = pending.pop(decision.driver_id)
            assert (decision.start, decision.departs_at) == (order.start, order.at)
            assert decision.km <= order.km + 1e-9
            cut_short += decision.end != order.target
    assert not pending
    assert cut_short > 10


@pytest.mark.parametrize(("is_late", "holder"), [(False, "near"), (True, "far")])
def test_a_rider_is_not_handed_to_a_driver_who_is_running_late(is_late, holder):
    engine = open_market(driver("far", origin=25), policy="lookahead")
    engine.handle(published("booked", pickup=5, dropoff=6, start=60, end=70))
    engine.handle(ShiftAnnounced(driver("near")))
    engine.handle(published("first", start=1, end=10))
    engine.handle(RiderPickedUp("first", minute(1)))
    if not is_late:
        engine.handle(RideFinished("first", minute(10)))
    engine.handle(published("elsewhere", published=12, start=13, end=23, pickup=900, dropoff=901))
    rides = [ride.assignment for shift in engine.state.shifts for ride in shift.rides]
    assert [ride.driver_id for ride in rides if ride.task.task_id == "booked"] == [holder]

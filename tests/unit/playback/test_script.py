from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import Market, Mishaps, Move, evaluate, generate_city, simulate
from ridemarket.dispatch.decisions import RideEnded, RideStarted
from ridemarket.dispatch.events import DriverLocated
from tests.support.builders import at_km, driver, market, minute, random_market, task
from tests.support.live import played


@pytest.mark.parametrize("policy", ["max-margin", "lookahead"])
@given(st.integers(0, 10**6), st.sampled_from([17.3, 60, 900]))
def test_how_often_drivers_report_changes_no_decision(policy, seed, interval_s):
    day = random_market(seed, tasks=12, drivers=4, hindsight=True)
    mishaps = Mishaps(decline_rate=seed % 2 * 0.3, delay_rate=0.3, no_show_rate=0.1, seed=seed)
    expected = simulate(day, policy, mishaps=mishaps).decisions
    assert played(day, interval_s, mishaps, policy)[1] == expected


@pytest.mark.parametrize("policy", ["max-margin", "lookahead"])
@given(st.integers(0, 10**6))
def test_every_task_ends_one_way_and_no_driver_has_two_riders(policy, seed):
    day = random_market(seed, tasks=30, drivers=5, hindsight=True)
    mishaps = Mishaps(decline_rate=0.2, delay_rate=0.3, no_show_rate=0.1, seed=seed)
    result = simulate(day, policy, mishaps=mishaps)
    served = [stop for route in result.routes.values() for stop in route if isinstance(stop, str)]
    assert sorted([*served, *result.rejections, *result.abandoned]) == sorted(
        t.task_id for t in day.tasks
    )
    on_board = {}
    for decision in result.decisions:
        if isinstance(decision, RideStarted):
            assert on_board.setdefault(decision.driver_id, decision.task_id) == decision.task_id
        elif isinstance(decision, RideEnded) and decision.ending == "FINISHED":
            assert (on_board.pop(decision.driver_id), decision.presumed) == (
                decision.task_id,
                False,
            )
        elif (
            isinstance(decision, RideEnded) and on_board.get(decision.driver_id) == decision.task_id
        ):
            del on_board[decision.driver_id]


def test_what_cancellations_cost_is_what_the_routes_with_their_moves_are_worth():
    city = generate_city(400, 60)
    tasks = [
        replace(task, cancelled_at=task.published_at + 100) if number % 7 == 0 else task
        for number, task in enumerate(city.tasks)
    ]
    day = Market(tasks, city.drivers, city.settings)
    result = simulate(day)
    assert any(isinstance(stop, Move) for route in result.routes.values() for stop in route)
    assert result.profit == pytest.approx(evaluate(day, result.routes).profit)


def test_a_driver_is_reported_along_the_way_to_the_pickup_and_on_the_ride():
    day = market(
        [task(pickup=4, dropoff=9), task("last", published=30, start=31, end=32)], [driver()]
    )
    reports = {e.at: e.position for e in played(day, 60)[0] if isinstance(e, DriverLocated)}
    for at, km in {0: 0, 2: 2, 7: 4, 12: 5, 20: 9, 29: 9}.items():
        assert reports[minute(at)] == pytest.approx(at_km(km))


def test_a_rejected_booking_is_still_known_when_it_is_cancelled_many_hours_later():
    booked = task("booked", start=900, end=910, pickup=5000, dropoff=5001, cancelled_at=minute(890))
    traffic = [task(f"t{n}", published=n, start=n + 10, end=n + 20) for n in range(1, 880, 20)]
    assert "booked" in simulate(market([booked, *traffic], [driver(end=1000)])).rejections

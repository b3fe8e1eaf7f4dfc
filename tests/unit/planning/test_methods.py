import random
import threading
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import (
    InputError,
    Limits,
    Market,
    Method,
    Objective,
    Reason,
    generate_city,
    simulate,
    solve,
)
from tests.support import plain
from tests.support.builders import driver, market, minute, random_market, task

seeds = st.integers(0, 10**6)


def mixed_fleet(tasks, drivers):
    """A city whose drivers differ in speed, cost and cap."""
    city, draw = generate_city(tasks, drivers, seed=5), random.Random(5)
    fleet = [
        replace(
            each,
            speed_kmh=draw.uniform(15, 45),
            cost_per_km=draw.uniform(0.1, 0.9),
            max_tasks=draw.choice([None, 1, 2, 5, 18]),
        )
        for each in city.drivers
    ]
    return Market(city.tasks, fleet, city.settings)


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("method", Method)
@given(seed=seeds)
def test_every_method_keeps_the_rules_and_brackets_the_optimum(method, objective, seed):
    day = random_market(seed, hindsight=True)
    found, best = solve(day, method, objective), plain.optimum(day, objective)
    allowed = {each.driver_id: plain.all_routes(day, each, objective) for each in day.drivers}
    assert found.value == pytest.approx(sum(allowed[n][route] for n, route in found.routes.items()))
    assert found.value - 1e-9 <= best <= found.bound.value + 1e-9
    assert found.served + len(found.unserved) == len(day.tasks)
    if method in (Method.BEST, Method.EXACT):
        assert found.optimal
    if found.optimal:
        assert found.value == pytest.approx(best, abs=1e-5)


@given(seeds)
def test_by_value_gives_the_dearest_task_first_to_whom_it_adds_most(seed):
    day = random_market(seed, tasks=12, drivers=4, hindsight=True)
    routes = {each: [] for each in day.drivers}
    for offered in sorted(day.tasks, key=lambda t: (-t.price, t.pickup_by, t.task_id)):
        offers = []
        for each, route in routes.items():
            longer = sorted([*route, offered], key=lambda t: t.pickup_by)
            profit = plain.route_profit(day, each, longer)
            if profit is not None and profit >= 0:
                margin = round(profit - plain.route_profit(day, each, route), 9)
                offers.append((-margin, each.driver_id, each, longer))
        if offers:
            _, _, winner, routes[winner] = min(offers)
    expected = sum(plain.route_profit(day, each, route) for each, route in routes.items())
    assert solve(day, "by-value").profit == pytest.approx(expected)


@pytest.mark.parametrize("iterations", [0, 30])
def test_best_is_never_below_the_quick_answers_or_the_online_policies(iterations):
    day = generate_city(400, 60, seed=1)
    others = [solve(day, "greedy"), solve(day, "by-value"), simulate(day), simulate(day, "nearest")]
    found = solve(day, limits=Limits(iterations=iterations))
    assert found.cut_short
    assert found.profit >= max(other.profit for other in others) - 1e-6


@pytest.mark.parametrize("objective", Objective)
def test_the_gap_is_small_on_a_fleet_with_mixed_speeds_costs_and_caps(objective):
    assert (
        solve(mixed_fleet(600, 90), "best", objective, Limits(iterations=8000, gap=0.02)).gap
        <= 0.02
    )


def test_a_run_limited_by_iterations_is_the_same_on_any_number_of_threads():
    day = generate_city(2500, 260, seed=4)
    one, three = (solve(day, limits=Limits(iterations=260, threads=count)) for count in (1, 3))
    assert (one.routes, one.bound) == (three.routes, three.bound)


def test_progress_only_ever_improves_and_ends_at_the_result():
    reports = []
    found = solve(generate_city(800, 70), progress=reports.append)
    assert [r.value for r in reports] == sorted(r.value for r in reports)
    assert [r.bound for r in reports] == sorted((r.bound for r in reports), reverse=True)
    assert (reports[-1].value, reports[-1].gap) == pytest.approx((found.profit, found.gap))


@pytest.mark.parametrize("method", Method)
def test_a_stopped_run_still_gives_a_plan_and_a_bound(method):
    day, stop = generate_city(150, 12), threading.Event()
    found = solve(day, method, progress=lambda _: stop.set(), stop=stop)
    assert found.profit <= solve(day, "exact").profit + 1e-6 <= found.bound.value + 1e-6
    assert stop.is_set()


def test_exact_refuses_a_large_market_and_names_the_way_out():
    with pytest.raises(InputError, match=r"too large.*2,000,000.*best"):
        solve(generate_city(1500, 100), "exact")


def test_each_unserved_task_has_its_reason():
    tasks = [
        task("served", price=20),
        task("overlaps"),
        task("far", pickup=50, dropoff=51),
        task("fast", start=30, end=31),
        task("late", start=50, end=58),
        task("cheap", start=30, end=40, price=0.1),
        task("off", cancelled_at=minute(1)),
        task("dear", willingness_to_pay=9),
    ]
    assert solve(market(tasks, [driver(end=60)]), objective="welfare").unserved == {
        "overlaps": Reason.DRIVERS_BUSY,
        "far": Reason.NO_DRIVER_IN_REACH,
        "fast": Reason.WINDOW_TOO_SHORT,
        "late": Reason.SHIFT_ENDS_TOO_SOON,
        "cheap": Reason.UNPROFITABLE,
        "off": Reason.CANCELLED,
        "dear": Reason.PRICE_TOO_HIGH,
    }
    capped = solve(market(tasks[:2], [driver(max_tasks=1)]))
    assert capped.unserved == {"overlaps": Reason.TASK_CAP_REACHED}


def test_an_unknown_method_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"'fastest'.*best, greedy, by-value, exact"):
        solve(market([], []), "fastest")

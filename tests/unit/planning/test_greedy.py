import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import bound, solve
from tests.support import plain
from tests.support.builders import driver, market, random_market, task


@given(st.integers(0, 10**6))
def test_the_greedy_takes_the_best_route_left_at_every_step(seed):
    day = random_market(seed, hindsight=True)
    assert solve(day, "greedy").profit == pytest.approx(plain.greedy_value(day))


@given(st.integers(0, 10**6))
def test_the_greedy_keeps_the_guarantee_of_theorem_1(seed):
    day = random_market(seed, hindsight=True)
    longest = max(len(route) for each in day.drivers for route in plain.all_routes(day, each))
    best = plain.optimum(day)
    assert best / (longest + 1) - 1e-9 <= solve(day, "greedy").profit <= best + 1e-9


@pytest.mark.parametrize("depth", [2, 3, 5, 9])
def test_the_market_of_figure_2_holds_the_greedy_to_its_worst_ratio(depth):
    """One driver gains 1/D from each of D tasks in a row, where a specialist would gain 1 - ε."""
    price = 1 - 1e-6
    slots = [{"start": 10 * n, "end": 10 * n + 9} for n in range(depth)]
    chain = [task(f"t{n}", dropoff=0, price=price, ride_km=1, **s) for n, s in enumerate(slots)]
    aside = task("aside", start=0, end=10 * depth, dropoff=0, price=price, ride_km=0)
    specialists = [driver(f"d{n}", cost_per_km=0, **slot) for n, slot in enumerate(slots)]
    day = market([*chain, aside], [driver("all", cost_per_km=price - 1 / depth), *specialists])

    plan = solve(day, "greedy")

    assert plan.routes == {"all": tuple(each.task_id for each in chain)}
    assert plan.profit / plain.optimum(day) == pytest.approx(1 / (depth + 1), rel=1e-5)
    assert plan.profit / bound(day).value == pytest.approx(1 / (depth + 1), rel=1e-3)

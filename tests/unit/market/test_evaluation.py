import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import InputError, Move, evaluate
from tests.support import plain
from tests.support.builders import at_km, driver, market, minute, random_market, task


def test_profit_is_prices_less_the_driving_beyond_the_direct_trip():
    day = market(
        [task(pickup=2, dropoff=7, willingness_to_pay=13)], [driver(origin=0, destination=6)]
    )
    value = evaluate(day, {"d": ["t"]})
    assert value.profit == pytest.approx(10 - 0.1 * (2 + 5 + 1 - 6))
    assert value.welfare == pytest.approx(value.profit + 3)
    assert (value.revenue, value.served, value.empty_km) == (10, 1, pytest.approx(2))


def test_a_move_costs_the_market_but_is_repaid_to_the_driver():
    value = evaluate(market([], [driver()]), {"d": [Move(at_km(4), minute(1))]})
    assert value.profit == pytest.approx(-0.8)
    assert value.itineraries["d"].repaid == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("routes", "told"),
    [
        ({"nobody": ["t"]}, "driver 'nobody' is not in the market"),
        ({"d": ["nothing"]}, "task 'nothing' is not in the market"),
        ({"d": ["t"], "far": ["t"]}, "on the route of 'd' too"),
        ({"far": ["t"]}, "route of 'far': task 't' is reached 60 s late"),
    ],
)
def test_a_broken_plan_is_told_what_it_breaks(routes, told):
    with pytest.raises(InputError, match=told):
        evaluate(market([task()], [driver(), driver("far", origin=11)]), routes)


@given(st.integers(0, 10**6))
def test_exactly_the_routes_that_the_rules_allow_are_accepted(seed):
    day = random_market(seed, tasks=4, drivers=1, hindsight=True)
    allowed = plain.all_routes(day, day.drivers[0])
    for length in (1, 2, 3):
        for route in itertools.permutations([each.task_id for each in day.tasks], length):
            if route in allowed:
                assert evaluate(day, {"d0": route}).profit == pytest.approx(allowed[route])
            else:
                with pytest.raises(InputError):
                    evaluate(day, {"d0": route})

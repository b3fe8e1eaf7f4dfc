from dataclasses import replace

import pytest

from ridemarket import Bound, InputError, Limits, Method, Move, Objective, Point, evaluate, solve
from ridemarket.wire.market import OBJECTIVES
from ridemarket.wire.planning import (
    METHODS,
    decode_bound,
    decode_limits,
    decode_solution,
    encode_bound,
    encode_limits,
    encode_solution,
)
from ridemarket.wire.plans import (
    decode_evaluation,
    decode_plan,
    encode_earnings,
    encode_itinerary,
    encode_plan,
)
from tests.support.builders import at_km, driver, market, minute, random_market, task


def test_a_solution_crosses_the_wire_without_its_market():
    day = random_market(3, 30, 5, hindsight=True)
    sent = solve(day, "greedy", "welfare", Limits(iterations=3))
    received = decode_solution(encode_solution(sent))
    assert replace(received, itineraries={}) == replace(sent, itineraries={})
    assert sent.itineraries
    for driver_id, itinerary in sent.itineraries.items():
        twin = received.itineraries[driver_id]
        assert (twin.driver, twin.tasks) == (itinerary.driver, itinerary.tasks)
        assert twin.profit == itinerary.profit
        assert twin.home_at == pytest.approx(itinerary.home_at, abs=1e-6, rel=0)


def test_moves_cross_the_wire_in_a_plan_and_in_its_itineraries():
    routes = {"d": [Move(at_km(2), minute(1)), "t"]}
    assert decode_plan(encode_plan(routes)) == routes
    plan = evaluate(market([task()], [driver()]), routes)
    days = map(encode_itinerary, plan.itineraries.values())
    assert decode_evaluation(encode_earnings(plan), days).routes == plan.routes


def test_the_faults_of_a_plan_are_listed_by_path():
    message = encode_plan({"a": ["t", Move(Point(0, 0), minute(0))]})
    message.routes[0].stops[1].move.target.lat = 95
    message.routes.add(driver_id="a").stops.add()
    with pytest.raises(InputError) as refusal:
        decode_plan(message)
    assert [problem.field for problem in refusal.value.problems] == [
        "plan.routes[0].stops[1].move.target.lat",
        "plan.routes[1].driver_id",
        "plan.routes[1].stops[0]",
    ]


@pytest.mark.parametrize("prices", [None, {}, {"t": 1.5}])
def test_a_bound_without_a_certificate_differs_from_one_whose_prices_are_all_zero(prices):
    assert decode_bound(encode_bound(Bound(7, prices))) == Bound(7, prices)


@pytest.mark.parametrize("limits", [Limits(), Limits(time_limit_s=2, iterations=0, gap=0)])
def test_a_limit_of_zero_differs_from_none(limits):
    assert decode_limits(encode_limits(limits)) == limits


def test_every_method_and_objective_has_a_wire_form_and_unspecified_means_the_default():
    assert [METHODS.decode(METHODS.encode(each)) for each in Method] == [*Method]
    assert [OBJECTIVES.decode(OBJECTIVES.encode(each)) for each in Objective] == [*Objective]
    assert (METHODS.decode(0), OBJECTIVES.decode(0)) == (Method.BEST, Objective.PROFIT)


def test_an_unknown_method_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"'fast'.*by-value"):
        METHODS.encode("fast")

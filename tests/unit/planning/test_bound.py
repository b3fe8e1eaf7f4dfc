import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import InputError, bound, generate_city, simulate, solve
from tests.support import plain
from tests.support.builders import driver, market, random_market, task


@given(st.integers(0, 10**6))
def test_the_bound_is_the_lp_optimum_and_its_prices_prove_it(seed):
    day = random_market(seed, hindsight=True)
    proof = bound(day)
    assert min(proof.shadow_prices.values(), default=0) >= 0
    assert proof.value >= plain.certified(day, proof.shadow_prices) - 1e-9
    assert proof.value >= plain.optimum(day) - 1e-9
    assert proof.value == pytest.approx(plain.route_lp(day), rel=2e-4, abs=1e-4)


def test_a_bound_cut_short_still_holds():
    day = generate_city(300, 30)
    assert bound(day, time_limit_s=1e-9).value >= solve(day, "greedy").profit
    assert bound(day, time_limit_s=1e-9).value >= simulate(day).profit


@pytest.mark.parametrize("day", [market([], []), market([task()], []), market([], [driver()])])
def test_a_market_without_tasks_or_drivers_earns_nothing(day):
    assert bound(day).value == pytest.approx(0, abs=1e-9)
    assert solve(day).profit == simulate(day).profit == 0


def test_a_time_limit_of_nothing_is_refused():
    with pytest.raises(InputError, match=r"time limit \(0\)"):
        bound(market([], []), time_limit_s=0)

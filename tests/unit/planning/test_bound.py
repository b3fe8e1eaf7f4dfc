import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import InputError, Limits, Objective, bound, generate_city, simulate, solve
from tests.support import plain
from tests.support.builders import driver, market, random_market, task


@pytest.mark.parametrize("objective", Objective)
@given(seed=st.integers(0, 10**6))
def test_the_bound_is_the_lp_optimum_and_its_prices_prove_it(objective, seed):
    day = random_market(seed, hindsight=True)
    proof = bound(day, objective)
    assert min(proof.shadow_prices.values(), default=0) >= 0
    assert proof.value >= plain.certified(day, proof.shadow_prices, objective) - 1e-9
    assert proof.value >= plain.optimum(day, objective) - 1e-9
    assert proof.value == pytest.approx(plain.route_lp(day, objective), rel=2e-4, abs=1e-4)


@pytest.mark.parametrize("limits", [Limits(time_limit_s=1e-9), Limits(iterations=0)])
@given(seed=st.integers(0, 10**6))
def test_a_bound_cut_short_is_still_proven_by_its_prices(limits, seed):
    day = random_market(seed, hindsight=True)
    proof = bound(day, limits=limits)
    assert proof.value >= plain.certified(day, proof.shadow_prices) - 1e-9


def test_the_auctions_bound_holds_where_shortlists_leave_most_arcs_out():
    day = generate_city(1500, 120, seed=2)
    first, final = bound(day, limits=Limits(iterations=0)), bound(day)
    assert solve(day).profit <= final.value <= first.value <= 1.01 * final.value


@pytest.mark.parametrize("day", [market([], []), market([task()], []), market([], [driver()])])
def test_a_market_without_tasks_or_drivers_earns_nothing(day):
    assert bound(day).value == pytest.approx(0, abs=1e-9)
    assert solve(day).profit == simulate(day).profit == 0


def test_a_time_limit_of_nothing_is_refused():
    with pytest.raises(InputError, match=r"time_limit_s \(0\)"):
        Limits(time_limit_s=0)


def test_the_search_ends_by_itself_where_every_route_is_just_on_time():
    slots = [{"start": 10 * n, "end": 10 * n + 9} for n in range(3)]
    tasks = [task(f"t{n}", dropoff=0, ride_km=0, **slot) for n, slot in enumerate(slots)]
    day = market(tasks, [driver(f"d{n}", **slot) for n, slot in enumerate(slots)])
    reports = []
    proof = bound(day, limits=Limits(iterations=50_000), progress=reports.append)
    assert proof.value == pytest.approx(30, rel=1e-3)
    assert reports[-1].iterations < 50_000

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import InputError, Reason, evaluate, simulate
from tests.support import plain
from tests.support.builders import driver, market, random_market, task


@pytest.mark.parametrize("policy", ["nearest", "max-margin"])
@given(seed=st.integers(0, 10**6))
def test_the_compiled_engine_decides_as_the_papers_algorithms_do(policy, seed):
    day = random_market(seed, tasks=25, drivers=6)
    result = simulate(day, policy)
    assert result.routes == plain.dispatch(day, policy)
    assert result.profit == pytest.approx(evaluate(day, result.routes).profit)
    assert result.served + len(result.rejections) == len(day.tasks)


def test_nearest_sends_who_arrives_first_and_max_margin_who_gains_most():
    day = market([task()], [driver("close", origin=1), driver("going", origin=-2, destination=5)])
    assert simulate(day, "nearest").routes == {"close": ("t",)}
    assert simulate(day, "max-margin").routes == {"going": ("t",)}


def test_arriving_exactly_on_time_is_feasible():
    assert simulate(market([task()], [driver(origin=10)])).served == 1


@pytest.mark.parametrize(
    ("only_driver", "reason"),
    [
        (driver(origin=10.01), Reason.NO_DRIVER_IN_REACH),
        (driver(start=-60, end=5), Reason.NO_DRIVER_IN_REACH),
        (driver(max_tasks=0), Reason.TASK_CAP_REACHED),
        (driver(speed_kmh=29), Reason.WINDOW_TOO_SHORT),
        (driver(end=24), Reason.SHIFT_ENDS_TOO_SOON),
        (driver(cost_per_km=1.01), Reason.UNPROFITABLE),
    ],
)
def test_a_rejection_names_what_stopped_the_driver(only_driver, reason):
    assert simulate(market([task()], [only_driver])).rejections == {"t": reason}


def test_a_driver_in_profit_may_take_a_task_at_a_loss():
    tasks = [task("good"), task("bad", published=1, start=30, end=40, pickup=5, dropoff=9, price=0)]
    assert simulate(market(tasks, [driver()])).routes == {"d": ("good", "bad")}


def test_an_unknown_policy_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"'closest'.*max-margin, nearest"):
        simulate(market([], []), "closest")

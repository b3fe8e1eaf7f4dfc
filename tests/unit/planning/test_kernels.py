"""The fast route searches, on markets large enough to need their short cuts."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridemarket import Objective
from ridemarket.lanes import LANES
from ridemarket.planning.arcs import arcs_of
from ridemarket.planning.best_route import best_route
from ridemarket.planning.convoy import form_convoys, propose
from ridemarket.planning.replies import no_replies
from ridemarket.planning.sieve import blank_stops, sieve
from ridemarket.planning.task_map import TaskMap, route_worth
from tests.support import plain
from tests.support.builders import random_market


def tolled_market(seed, tasks, drivers):
    day = random_market(seed, tasks, drivers, hindsight=True)
    task_map = TaskMap.of(day, Objective.PROFIT)
    shares = np.random.default_rng(seed).uniform(0, 1, len(task_map.task_ids))
    return day, task_map, shares * task_map.graph.tasks["price"]


def plain_best_pay(day, driver, tolls):
    """The best route that ends at each task, for each number of tasks."""
    routes = [(0.0, [])]
    for task in sorted(day.tasks, key=lambda each: each.pickup_by):
        by_length = {}
        for _, route in routes:
            profit = plain.route_profit(day, driver, [*route, task])
            if profit is not None:
                pay = profit - sum(tolls[each.task_id] for each in (*route, task))
                key = len(route) if driver.max_tasks is not None else 0
                if pay > by_length.get(key, (-np.inf,))[0]:
                    by_length[key] = pay, [*route, task]
        routes += by_length.values()
    return max(pay for pay, _ in routes)


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_the_search_over_all_arcs_equals_a_plain_one(seed):
    day, task_map, tolls = tolled_market(seed, tasks=110, drivers=2)
    for n, driver in enumerate(day.drivers):
        pay, route = best_route(task_map.graph, n, tolls)
        assert pay == pytest.approx(route_worth(task_map.graph, n, route)[0] - tolls[route].sum())
        assert pay == pytest.approx(
            plain_best_pay(day, driver, dict(zip(task_map.task_ids, tolls, strict=True)))
        )


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_given_every_arc_the_vector_lanes_find_the_best_routes(seed):
    _, task_map, tolls = tolled_market(seed, tasks=60, drivers=50)
    graph, replies = task_map.graph, no_replies(task_map.graph)
    arcs = arcs_of(graph, *np.triu_indices(len(graph.tasks), 1))
    for convoy in form_convoys(
        graph, np.arange(50, dtype=np.int32), graph.drivers["task_cap"] < 60
    ):
        propose(graph, arcs, convoy, tolls, np.empty((convoy.size + 1, LANES), np.float32), replies)
    for n in range(50):
        pay = replies.worths[n] - tolls[replies.stops[n, : replies.lengths[n]]].sum()
        assert pay == pytest.approx(best_route(graph, n, tolls)[0], abs=1e-3)


def test_no_blank_stop_passes_the_sieve_however_low_the_floor():
    assert sieve(1.0, blank_stops(1), 0, (0.0, 0.0, 0.0), 1e9, -np.inf, (1.0, 1.0)) == 0

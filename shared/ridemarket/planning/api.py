"""Plan a market offline, and bound what any plan could earn."""

import threading
from collections.abc import Callable

from ridemarket.market.checks import choice_of
from ridemarket.market.evaluation import evaluate
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.planning.by_value import by_value
from ridemarket.planning.effort import Effort
from ridemarket.planning.exact import check_size, solve_exactly
from ridemarket.planning.first_bound import run_auction
from ridemarket.planning.greedy import greedy
from ridemarket.planning.head_start import take_head_start
from ridemarket.planning.limits import Limits
from ridemarket.planning.results import Bound, Method, Progress, Solution, gap_between
from ridemarket.planning.search import search
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import TaskMap, arc_count
from ridemarket.planning.unserved import reasons_for

_CLOSED = 1e-9
_FEW_ARCS = 50_000
"""Up to here the integer program takes a moment, so `best` finishes with it."""
_WRAP_UP_PER_SET_UP = 3
"""Writing a plan out takes about this many times as long as reading the market in."""


def solve(
    market: Market,
    method: Method | str = Method.BEST,
    objective: Objective | str = Objective.PROFIT,
    limits: Limits | None = None,
    *,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Solution:
    """Plan the market with every task known beforehand. Setting `stop` ends it like a limit."""
    method, objective = choice_of(Method, method), choice_of(Objective, objective)
    limits = limits or Limits()
    with Effort(limits, stop) as effort:
        task_map = TaskMap.of(market, objective)
        graph = task_map.graph
        effort.set_aside(_WRAP_UP_PER_SET_UP * effort.elapsed_s)
        standing = Standing(graph, effort, progress)
        proven = standing.bound
        if standing.gap <= _CLOSED:
            is_done = True
        elif method in (Method.GREEDY, Method.BY_VALUE):
            standing.offer_plan((greedy if method is Method.GREEDY else by_value)(graph, effort))
            is_done = not effort.out_of_time
            run_auction(graph, effort, standing)
        else:
            if method is Method.EXACT:
                check_size(graph)
            take_head_start(market, task_map, effort, standing)
            goes_on = method is Method.EXACT or arc_count(graph) <= _FEW_ARCS
            is_done = search(graph, effort, standing, limits.gap)
            if goes_on and standing.gap > _CLOSED:
                if not effort.spent:
                    proven = solve_exactly(graph, effort, standing)
                is_done = gap_between(standing.value, proven) <= _CLOSED
        standing.report(at_once=True)

    has_own_bound = method is Method.EXACT and proven < standing.bound
    return Solution(
        **vars(evaluate(market, task_map.named(standing.plan))),
        method=method,
        objective=objective,
        bound=Bound(proven, None) if has_own_bound else _certified(task_map, standing),
        unserved=reasons_for(market, objective, task_map, standing.plan),
        optimal=gap_between(standing.value, min(proven, standing.bound)) <= _CLOSED,
        cut_short=not is_done,
    )


def bound(
    market: Market,
    objective: Objective | str = Objective.PROFIT,
    limits: Limits | None = None,
    *,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Bound:
    """The LP bound, or as near to it from above as the limits allow."""
    objective = choice_of(Objective, objective)
    with Effort(limits or Limits(), stop) as effort:
        task_map = TaskMap.of(market, objective)
        effort.set_aside(effort.elapsed_s)
        standing = Standing(task_map.graph, effort, progress)
        if standing.gap > _CLOSED:
            search(task_map.graph, effort, standing, gap=None)
        standing.report(at_once=True)
    return _certified(task_map, standing)


def _certified(task_map: TaskMap, standing: Standing) -> Bound:
    prices = zip(task_map.task_ids, standing.shadow_prices.tolist(), strict=True)
    # A plan that meets the bound can pass it by a rounding error.
    return Bound(max(standing.bound, standing.value), {name: u for name, u in prices if u > 0})

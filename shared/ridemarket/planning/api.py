"""Plan a market offline, and bound what any plan could earn."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from ridemarket.errors import InputError, Problem
from ridemarket.market.evaluation import Evaluation, evaluate
from ridemarket.market.market import Market
from ridemarket.planning.greedy import greedy
from ridemarket.planning.lp_bound import lp_bound
from ridemarket.planning.task_map import TaskMap

DEFAULT_TIME_LIMIT_S = 30.0


class Method(StrEnum):
    GREEDY = "greedy"


@dataclass(frozen=True)
class Bound:
    """No plan, online or offline, earns more than `value`."""

    value: float
    shadow_prices: Mapping[str, float] = field(repr=False)
    """The certificate, by task id. A task left out has the price 0."""


def solve(market: Market, method: Method | str = Method.GREEDY) -> Evaluation:
    """Plan the market with every task known beforehand."""
    if method not in list(Method):
        message = f"method ({method!r}) is unknown. Use one of {', '.join(Method)}."
        raise InputError(Problem(message, field="method"))
    task_map = TaskMap.of(market)
    return evaluate(market, task_map.named(greedy(task_map.graph).items()))


def bound(market: Market, *, time_limit_s: float = DEFAULT_TIME_LIMIT_S) -> Bound:
    """The LP bound, or as near to it from above as the time allows."""
    if not 0 < time_limit_s < math.inf:
        message = f"the time limit ({time_limit_s:g}) must be a number of seconds above 0."
        raise InputError(Problem(message, field="time_limit"))
    deadline = time.monotonic() + time_limit_s
    task_map = TaskMap.of(market)
    value, prices = lp_bound(task_map.graph, deadline)
    named = zip(task_map.task_ids, prices.tolist(), strict=True)
    return Bound(value, {task_id: price for task_id, price in named if price > 0})

"""Closes in on the optimum from both sides, in rounds of growing care."""

from itertools import count

from ridemarket.planning.dive import dive, let_each_choose_again
from ridemarket.planning.effort import Effort
from ridemarket.planning.first_bound import run_auction
from ridemarket.planning.relaxation import Relaxation
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import Graph, arc_count

_ITERATIONS_PER_ROUND = 100
_FIRST_STIFFNESS, _LAST_STIFFNESS = 0.002, 0.03
_FIRST_SHARE, _LAST_SHARE = 0.1, 0.015
_MOST_ARCS_TO_CERTIFY = 2e11
"""About a minute on two cores. Beyond it the auction's bound stands."""
_LP_TOLERANCE = 1e-5
_PATIENCE = 6
"""How many rounds may pass without progress."""


def search(graph: Graph, effort: Effort, standing: Standing, gap: float | None) -> bool:
    """Find a plan within `gap`, or with None just the LP bound. Returns whether it was done."""
    start = run_auction(graph, effort, standing)
    can_certify = arc_count(graph) <= _MOST_ARCS_TO_CERTIFY
    if start is None or (gap is None and not can_certify):
        return start is not None
    relaxation = Relaxation(graph, effort, *start)
    is_solved, idle_rounds = False, 0

    def is_done() -> bool:
        return (is_solved if gap is None else standing.gap <= gap) or idle_rounds >= _PATIENCE

    for number in count():
        if is_done() or effort.spent:
            break
        before = standing.bound - standing.value
        # A soft penalty keeps the auction's good prices while the routes fall into place.
        stiffness = min(_FIRST_STIFFNESS * 2 ** min(number, 10), _LAST_STIFFNESS)
        for _ in range(_ITERATIONS_PER_ROUND):
            if not effort.spent:
                relaxation.iterate(stiffness)
                standing.report()
        if gap is not None:
            plan = dive(relaxation, max(_FIRST_SHARE / (1 + number), _LAST_SHARE), effort, standing)
            standing.offer_plan(plan)
            standing.offer_plan(let_each_choose_again(graph, plan, effort))
        if (
            can_certify
            and not is_solved
            and not is_done()
            and (bound := relaxation.certify()) is not None
        ):
            standing.offer_bound(bound, relaxation.tolls)
            is_solved = (
                standing.bound - relaxation.feasible_value() <= _LP_TOLERANCE * standing.bound
            )
        has_gained = (
            before - (standing.bound - standing.value) > _LP_TOLERANCE / 10 * standing.bound
        )
        is_settled = stiffness == _LAST_STIFFNESS and not has_gained
        idle_rounds = idle_rounds + 1 if is_settled else 0
    return is_done()

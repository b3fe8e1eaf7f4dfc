"""Closes in on the optimum from both sides, in rounds of growing care."""

from ridemarket.planning.dive import dive, let_each_choose_again
from ridemarket.planning.effort import Effort
from ridemarket.planning.first_bound import run_auction
from ridemarket.planning.relaxation import Relaxation
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import Graph, arc_count

_ITERATIONS_PER_ROUND = 100
# A soft penalty keeps the auction's good prices while the routes fall into place.
_FIRST_STIFFNESS, _LAST_STIFFNESS = 0.002, 0.03
_FIRST_SHARE, _LAST_SHARE = 0.1, 0.015
_MOST_ARCS_TO_CERTIFY = 2e11
"""About a minute on two cores. Beyond it the auction's bound stands."""
_TOLERABLE_SHORTFALL = 0.002
_MOST_ARC_HUNTS = 20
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
    is_solved, rounds, idle_rounds, stiffness = False, 0, 0, _FIRST_STIFFNESS

    def is_done() -> bool:
        return (is_solved if gap is None else standing.gap <= gap) or idle_rounds >= _PATIENCE

    while not (is_done() or effort.spent):
        rounds, open_before = rounds + 1, standing.bound - standing.value
        relaxation.iterate(_ITERATIONS_PER_ROUND, stiffness, standing)
        if gap is not None:
            share = max(_FIRST_SHARE / rounds, _LAST_SHARE)
            plan = dive(relaxation, share, stiffness, effort, standing)
            standing.offer_plan(plan)
            standing.offer_plan(let_each_choose_again(graph, plan, effort))
        lacks_arcs = False
        if can_certify and not (is_solved or is_done()):
            lacks_arcs = _tighten_bound(relaxation, stiffness, effort, standing)
            is_solved = relaxation.feasible_value() >= (1 - _LP_TOLERANCE) * standing.bound
        gained = open_before - (standing.bound - standing.value)
        is_moving = lacks_arcs or gained > _LP_TOLERANCE / 10 * standing.bound
        idle_rounds = 0 if is_moving or stiffness < _LAST_STIFFNESS else idle_rounds + 1
        stiffness = min(2 * stiffness, _LAST_STIFFNESS)
    return is_done()


def _tighten_bound(
    relaxation: Relaxation, stiffness: float, effort: Effort, standing: Standing
) -> bool:
    """Returns whether the relaxation still lacked arcs that matter.

    The auction's arcs suit the fastest and cheapest driver. In a mixed fleet, many others have
    to be found this way.
    """
    arcs_before = relaxation.arcs_known
    shortfall = relaxation.certify(standing)
    for _ in range(_MOST_ARC_HUNTS):
        if shortfall <= _TOLERABLE_SHORTFALL or effort.spent:
            break
        relaxation.iterate(_ITERATIONS_PER_ROUND // 10, stiffness, standing)
        shortfall = relaxation.certify(standing)
    # A shortfall with no new arc comes from routes that are just on time, which single precision
    # never proposes. More rounds would not end it.
    return shortfall > 10 * _LP_TOLERANCE and relaxation.arcs_known > arcs_before

"""Runs the auction, for a first bound, first shadow prices, and the arcs that are worth trying."""

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.planning import auction as auctions
from ridemarket.planning.arcs import Arcs, arcs_of
from ridemarket.planning.effort import Effort
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import Graph, mean_value

# Each round bids in steps of this share of a task's mean value, and ends within a step per task
# of the optimum.
_STEPS = [4.0**-power for power in range(1, 8)]
_WORK_BETWEEN_CHECKS = 3_000_000
_ARCS_PER_TASK = 12


def run_auction(graph: Graph, effort: Effort, standing: Standing) -> tuple[Floats, Arcs] | None:
    """Returns None if time ran out."""
    if effort.out_of_time:
        return None
    auction = auctions.open_auction(graph)
    # In order of time, each bid would undo the last.
    bidders = np.random.default_rng(0).permutation(len(auction.departures)).astype(np.int32)

    def renew_shortlists() -> bool:
        auctions.update_tops(auction)
        shares = np.array_split(bidders, len(bidders) // 500 + 1)
        return effort.share_out(lambda some, _: auctions.renew_shortlists(auction, some), shares)

    for step in _STEPS:
        queue, waiting = bidders.copy(), len(bidders)
        auction.holders.fill(auctions.NOBODY)
        while waiting:
            if effort.out_of_time:
                return None
            auctions.update_tops(auction)
            waiting = auctions.bid(
                auction, queue, waiting, step * mean_value(graph), _WORK_BETWEEN_CHECKS
            )
            standing.report()
        standing.offer_bound(*auctions.duals(auction, len(graph.tasks)))
    if not renew_shortlists():
        return None
    bound, shadow_prices = auctions.duals(auction, len(graph.tasks))
    standing.offer_bound(bound, shadow_prices)
    return shadow_prices, arcs_of(
        graph, *auctions.best_arcs(auction, len(graph.tasks), _ARCS_PER_TASK)
    )

"""The LP (Section III-E), solved step by step for a fractional plan and its shadow prices."""

import copy
from typing import Self

import numpy as np

from ridemarket.compiled import Floats, Indices
from ridemarket.lanes import LANES
from ridemarket.planning.arcs import Arcs, with_arcs
from ridemarket.planning.best_route import TAKEN
from ridemarket.planning.convoy import Convoy, form_convoys, propose
from ridemarket.planning.effort import Effort
from ridemarket.planning.replies import arcs_used, no_replies, reply_exactly, total_pay
from ridemarket.planning.results import gap_between
from ridemarket.planning.route_mix import idle_mix, loads_of, rebalance, with_replies
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import Graph, mean_value

_SWEEPS = 5
_ROWS_PER_PART = 8_000


class Relaxation:
    def __init__(self, graph: Graph, effort: Effort, shadow_prices: Floats, arcs: Arcs) -> None:
        self.graph, self._effort, self._arcs = graph, effort, arcs
        self._mean_value = mean_value(graph)
        self.mix = idle_mix(len(graph.drivers))
        self._replies = no_replies(graph)
        self._room = [np.empty((0, LANES), np.float32)] * effort.threads
        self._muster(np.arange(len(graph.drivers), dtype=np.int32))
        # The auction knows neither caps nor slow drivers, and with those its prices are too high.
        starts = [share * shadow_prices for share in (1, 0.9, 0.5, 0)]
        self.tolls = self._shadow_prices = min(starts, key=self._estimate)

    @property
    def arcs_known(self) -> int:
        return len(self._arcs.tails)

    def _muster(self, active: Indices) -> None:
        self.active = active
        self._binding_caps = self._replies.cap_binds.sum()
        convoys = form_convoys(self.graph, active, self._replies.cap_binds)
        convoys.sort(key=lambda convoy: -convoy.size)
        # Enough parts to keep the threads level, and none so small that handing it over costs more.
        part_count = min(len(convoys), sum(convoy.size for convoy in convoys) // _ROWS_PER_PART + 1)
        self._parts = [convoys[first::part_count] for first in range(part_count)]

    def _propose(self, tolls: Floats) -> bool:
        def work(convoys: list[Convoy], thread: int) -> None:
            for convoy in convoys:
                if len(self._room[thread]) <= convoy.size:
                    self._room[thread] = np.empty((convoy.size + 1, LANES), np.float32)
                propose(self.graph, self._arcs, convoy, tolls, self._room[thread], self._replies)

        while self._effort.share_out(work, self._parts):
            if self._replies.cap_binds.sum() == self._binding_caps:
                return True
            self._muster(self.active)
        return False

    def _estimate(self, tolls: Floats) -> float:
        """L(tolls) over the chosen arcs only, which is no bound."""
        self._propose(tolls)
        return float(tolls.sum() + total_pay(self._replies, self.active, tolls))

    def iterate(self, count: int, stiffness: float, standing: Standing) -> None:
        """`stiffness` is the penalty on overusing a task, as a share of a task's mean value."""
        for _ in range(count):
            if self._effort.spent or not self._propose(self.tolls):
                return
            self._effort.iterations += 1
            self._absorb_replies(stiffness * self._mean_value)
            standing.report()

    def _absorb_replies(self, penalty: float) -> None:
        self.mix = with_replies(self.mix, self._replies, self.active)
        tolls = self._shadow_prices + penalty * (loads_of(self.mix, len(self.tolls)) - 1)
        rebalance(self.mix, tolls, penalty, _SWEEPS, np.full(len(tolls), -1, np.int32))
        self.tolls = np.maximum(0, tolls)
        self._shadow_prices = (self._shadow_prices + self.tolls) / 2

    def certify(self, standing: Standing) -> float:
        """Offer L(tolls), over all arcs, and keep the arcs that it needed.

        Returns by what share the arcs chosen before fell short of it.
        """
        estimate = self._estimate(self.tolls)
        graph, replies, tolls = self.graph, self._replies, self.tolls
        shares = np.array_split(self.active, len(self.active) // 8 + 1)
        if not self._effort.share_out(
            lambda drivers, _: reply_exactly(graph, drivers, tolls, replies), shares
        ):
            return 0.0
        self._arcs = with_arcs(graph, self._arcs, *arcs_used(replies))
        self.mix = with_replies(self.mix, replies, self.active)
        bound = float(tolls.sum() + total_pay(replies, self.active, tolls))
        standing.offer_bound(bound, tolls)
        return gap_between(estimate, bound)

    def feasible_value(self) -> float:
        """A value that the LP surely reaches: each route scaled down by its most overused task."""
        mix, overuse = self.mix, np.ones(len(self.mix.worths))
        route_of_stop = np.repeat(np.arange(len(overuse)), np.diff(mix.first_stop))
        np.maximum.at(overuse, route_of_stop, loads_of(mix, len(self.tolls))[mix.stops])
        return float((mix.weights * mix.worths / overuse).sum())

    def without(self, drivers: Indices, tasks: Indices) -> Self:
        """What is left to decide once these drivers have taken these tasks."""
        rest = copy.copy(self)
        rest.tolls, rest._shadow_prices = self.tolls.copy(), self._shadow_prices.copy()
        rest.tolls[tasks] = rest._shadow_prices[tasks] = TAKEN
        rest._muster(np.setdiff1d(self.active, drivers).astype(np.int32))
        return rest

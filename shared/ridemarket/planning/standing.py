"""The best plan and the lowest bound that a run has found so far."""

from collections.abc import Callable

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.planning.effort import Effort
from ridemarket.planning.results import Progress, gap_between
from ridemarket.planning.task_map import Assignment, Graph, route_worth

_REPORT_INTERVAL_S = 0.25


class Standing:
    """Valid from the start, with every driver idle and each task priced at all it could earn."""

    def __init__(
        self, graph: Graph, effort: Effort, listener: Callable[[Progress], object] | None
    ) -> None:
        self._graph, self._effort, self._listener = graph, effort, listener
        self._next_report_s = 0.0
        self.plan: Assignment = {}
        self.value = 0.0
        tasks, drivers = graph.tasks, graph.drivers
        self.shadow_prices, self.bound = np.zeros(len(tasks)), 0.0
        if len(tasks) and len(drivers):
            gains = tasks["value"] - drivers["cost_per_km"].min() * tasks["ride_km"]
            self.shadow_prices = np.maximum(0, gains)
            saved = drivers["cost_per_km"] * drivers["direct_km"]
            self.bound = float(self.shadow_prices.sum() + saved.sum())

    @property
    def gap(self) -> float:
        return gap_between(self.value, self.bound)

    def offer_plan(self, plan: Assignment) -> None:
        """A route that breaks a rule is left out."""
        worths = {driver: route_worth(self._graph, driver, route) for driver, route in plan.items()}
        allowed = [n for n, (_, profit) in worths.items() if len(plan[n]) and profit >= -1e-9]
        value = sum(worths[driver][0] for driver in allowed)
        if value > self.value:
            self.plan, self.value = {driver: plan[driver] for driver in allowed}, value
        self.report()

    def offer_bound(self, bound: float, shadow_prices: Floats) -> None:
        if bound < self.bound:
            self.bound, self.shadow_prices = bound, shadow_prices.copy()
        self.report()

    def report(self, *, at_once: bool = False) -> None:
        elapsed_s = self._effort.elapsed_s
        if self._listener and (at_once or elapsed_s >= self._next_report_s):
            self._next_report_s = elapsed_s + _REPORT_INTERVAL_S
            self._listener(
                Progress(
                    elapsed_s=elapsed_s,
                    iterations=self._effort.iterations,
                    value=self.value,
                    bound=self.bound,
                )
            )

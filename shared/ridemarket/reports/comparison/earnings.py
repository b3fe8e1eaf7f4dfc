"""How evenly the profit falls among the drivers."""

from typing import NamedTuple, Self

import numpy as np

from ridemarket.reports.comparison.workdays import Workdays
from ridemarket.reports.outcome import quotient


class EarningsSpread(NamedTuple):
    p5: float
    p25: float
    median: float
    p75: float
    p95: float
    idle_share: float
    """Of the drivers, those who serve no task."""
    gini: float | None

    @classmethod
    def of(cls, workdays: Workdays) -> Self | None:
        """None in a market without drivers."""
        if not (count := len(workdays)):
            return None
        profits = np.sort([sum(stretch.profit for stretch in day) for day in workdays.values()])
        p5, p25, median, p75, p95 = np.percentile(profits, [5, 25, 50, 75, 95]).tolist()
        idle = sum(all(stretch.kind != "ride" for stretch in day) for day in workdays.values())
        # Each pair's difference once: the k-th poorest is above k drivers and below the rest.
        differences = float(profits @ (2 * np.arange(count) - (count - 1)))
        gini = quotient(differences / count, float(profits.sum()))
        return cls(p5, p25, median, p75, p95, idle / count, gini)

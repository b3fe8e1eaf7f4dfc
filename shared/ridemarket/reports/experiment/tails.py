"""Whether the long trips follow a power law, as the paper reads off its Figs. 3 and 4."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Self

import numpy as np

from ridemarket.compiled import Floats

FEWEST_IN_TAIL = 50


@dataclass(frozen=True, kw_only=True)
class Tail:
    """The values above `start`, and two laws for them, each of maximum likelihood.

    The contest favours the power law, which is fitted to the tail alone. The lognormal has to fit
    the short trips too.
    """

    start: float
    values: Floats
    exponent: float
    """The power law's density falls as the value to the minus this."""
    logs: NormalDist

    @classmethod
    def of(cls, values: Floats, share: float) -> Self | None:
        """The largest `share` of the values, or None if they are too few or too alike to judge."""
        if len(values := values[values > 0]) == 0:
            return None
        start = float(np.quantile(values, 1 - share))
        if len(tail := np.sort(values[values > start])) < FEWEST_IN_TAIL:
            return None
        return cls(
            start=start,
            values=tail,
            exponent=1 + 1 / float(np.log(tail / start).mean()),
            logs=NormalDist(float(np.log(values).mean()), float(np.log(values).std())),
        )

    def power_law(self, values: Floats) -> Floats:
        """The share of the tail that it expects above each value."""
        return np.asarray((values / self.start) ** (1 - self.exponent))

    def lognormal(self, values: Floats) -> Floats:
        """The same for the other law."""
        above = np.array([1 - self.logs.cdf(log) for log in np.log([self.start, *values])])
        return np.asarray(above[1:] / above[0])

    @property
    def power_law_advantage(self) -> float:
        """Its mean log-likelihood less the lognormal's. Above 0, it is the better fit."""
        logs, start = np.log(self.values), np.log(self.start)
        slope, deviation = self.exponent - 1, self.logs.stdev
        # Both are densities of the value's logarithm, given that it is in the tail.
        power_law = np.log(slope) - slope * (logs - start)
        scale = deviation * np.sqrt(2 * np.pi) * (1 - self.logs.cdf(start))
        lognormal = -(((logs - self.logs.mean) / deviation) ** 2) / 2 - np.log(scale)
        return float((power_law - lognormal).mean())

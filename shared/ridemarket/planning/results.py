"""What planning gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from ridemarket.market.evaluation import Evaluation
from ridemarket.market.objective import Objective
from ridemarket.market.reasons import Reason


class Method(StrEnum):
    BEST = "best"
    """Guided by the bound, and improving until the gap closes or time is up."""
    GREEDY = "greedy"
    """Algorithm 1: the most valuable route left, again and again."""
    BY_VALUE = "by-value"
    """The most valuable task first, to the driver whom it adds most (Section V-B)."""
    EXACT = "exact"
    """The integer program, for small markets."""


def gap_between(value: float, bound: float) -> float:
    """The share of the bound that a plan may be leaving unearned."""
    return max(0.0, 1 - value / bound) if bound > 1e-9 else 0.0


@dataclass(frozen=True)
class Bound:
    """No plan, online or offline, earns more than `value`."""

    value: float
    shadow_prices: Mapping[str, float] | None = field(repr=False)
    """The certificate, by task id, where a task left out has the price 0.

    None for a bound that the integer program proved, which no prices can.
    """


@dataclass(frozen=True, kw_only=True)
class Solution(Evaluation):
    """A plan, and the proof of how far from the best it can be."""

    method: Method
    objective: Objective
    bound: Bound
    unserved: Mapping[str, Reason] = field(repr=False)
    optimal: bool
    """Proven to be the best plan there is."""
    cut_short: bool
    """A limit ended the method before it was done."""

    @property
    def value(self) -> float:
        """The profit or the welfare, whichever was the objective."""
        return self.welfare if self.objective is Objective.WELFARE else self.profit

    @property
    def gap(self) -> float:
        return gap_between(self.value, self.bound.value)


@dataclass(frozen=True, kw_only=True)
class Progress:
    elapsed_s: float
    iterations: int
    value: float
    """That of the best plan so far."""
    bound: float

    @property
    def gap(self) -> float:
        return gap_between(self.value, self.bound)

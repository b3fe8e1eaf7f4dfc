"""Runs every policy and offline method on one market."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ridemarket.errors import InputError
from ridemarket.market.market import Market
from ridemarket.planning.api import solve
from ridemarket.planning.limits import Limits
from ridemarket.planning.results import Method, Solution
from ridemarket.playback.simulation import Simulation, simulate
from ridemarket.reports.outcome import NOTHING, Outcome, policies_to_compare, quotient
from ridemarket.reports.wording import listed

_METHODS = (Method.GREEDY, Method.BY_VALUE, Method.BEST, Method.EXACT)


@dataclass(frozen=True)
class Comparison:
    market: Market
    outcomes: Sequence[Outcome]
    """The online policies, and then the offline methods."""
    notes: Sequence[str]
    """What was left out or cut short."""

    @property
    def bound(self) -> float:
        """The lowest that any method proved."""
        results = (outcome.result for outcome in self.outcomes)
        return min(result.bound.value for result in results if isinstance(result, Solution))

    @property
    def can_earn(self) -> bool:
        return self.bound > NOTHING

    def share_of_bound(self, outcome: Outcome) -> float | None:
        return quotient(outcome.result.profit, self.bound)

    def served_share(self, outcome: Outcome) -> float | None:
        return quotient(outcome.result.served, len(self.market.tasks))


def compare(
    market: Market,
    limits: Limits | None = None,
    *,
    history: Sequence[Market] = (),
    progress: Callable[[str], object] = lambda name: None,
) -> Comparison:
    """`limits` holds for each offline method. `progress` hears each name as its turn comes.

    With `history`, earlier days of the same city, `lookahead` runs a second time.
    """
    entrants: dict[str, Callable[[], Simulation | Solution]] = {
        policy: partial(simulate, market, policy) for policy in policies_to_compare()
    }
    if history:
        entrants["lookahead with history"] = partial(simulate, market, "lookahead", history=history)
    entrants |= {method.value: partial(solve, market, method, limits=limits) for method in _METHODS}
    outcomes, notes = [], []
    for name, work in entrants.items():
        progress(name)
        try:
            outcomes.append(Outcome.timed(name, work))
        except InputError:
            if name != Method.EXACT:
                raise
            notes.append("The method exact is left out, as the market is too large for it.")
    if unfinished := [outcome.name for outcome in outcomes if outcome.cut_short]:
        notes.append(
            f"A limit ended {listed(unfinished)} early, so a finished plan may earn more. "
            "Raise --time-limit or --iterations."
        )
    return Comparison(market, outcomes, notes)

"""The dispatch engine in a plain loop."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ridemarket.dispatch.decisions import Decision, TaskAssigned, TaskRejected
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.policies import DEFAULT_POLICY
from ridemarket.market.evaluation import Earnings
from ridemarket.market.market import Market
from ridemarket.market.plan import Routes
from ridemarket.market.reasons import Reason
from ridemarket.playback.script import opening_of, play


@dataclass(frozen=True, kw_only=True)
class Simulation(Earnings):
    """What a policy made of a market."""

    routes: Routes = field(repr=False)
    rejections: Mapping[str, Reason] = field(repr=False)
    decisions: Sequence[Decision] = field(repr=False)


def decide(market: Market, policy: str) -> Iterator[Decision]:
    opening = opening_of(market, policy)
    engine = Engine(MarketState(opening))
    yield from engine.handle(opening)
    for event in play(market, catch_up=tuple):
        yield from engine.handle(event)


def simulate(market: Market, policy: str = DEFAULT_POLICY) -> Simulation:
    """Answer each task as it arrives, just as the live dispatcher would."""
    decisions = list(decide(market, policy))
    assigned = [decision for decision in decisions if isinstance(decision, TaskAssigned)]
    routes = defaultdict(list)
    for ride in assigned:
        routes[ride.driver_id].append(ride.task.task_id)
    profit = sum((ride.margin for ride in assigned), 0.0)
    return Simulation(
        profit=profit,
        welfare=profit + sum(ride.task.worth - ride.task.price for ride in assigned),
        revenue=sum((ride.task.price for ride in assigned), 0.0),
        served=len(assigned),
        empty_km=sum((ride.approach_km for ride in assigned), 0.0),
        routes={driver_id: tuple(routes[driver_id]) for driver_id in sorted(routes)},
        rejections={d.task.task_id: d.reason for d in decisions if isinstance(d, TaskRejected)},
        decisions=decisions,
    )

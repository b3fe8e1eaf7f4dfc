"""The dispatch engine in a plain loop."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ridemarket.dispatch.decisions import (
    Answer,
    Decision,
    DriverMoved,
    Ending,
    RideEnded,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import MarketOpened
from ridemarket.dispatch.policies import DEFAULT_POLICY
from ridemarket.market.evaluation import Earnings
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.market.plan import Move, Routes, Stop
from ridemarket.market.reasons import Reason
from ridemarket.playback.mishaps import Mishaps
from ridemarket.playback.script import opening_of, play


@dataclass(frozen=True, kw_only=True)
class Simulation(Earnings):
    """What a policy made of a market. A task is served, rejected or abandoned."""

    routes: Routes = field(repr=False)
    rejections: Mapping[str, Reason] = field(repr=False)
    abandoned: Mapping[str, Ending] = field(repr=False)
    """The tasks whose riders cancelled or did not show, after they were given a driver."""
    decisions: Sequence[Decision] = field(repr=False)


def decide(
    market: Market,
    opening: MarketOpened,
    mishaps: Mishaps | None = None,
    stop: Callable[[], bool] = lambda: False,
) -> list[Decision]:
    """`stop` is asked now and then, and ends the day early."""
    engine = Engine(MarketState(opening))
    decisions, seen = engine.handle(opening), 0

    def catch_up() -> list[Decision]:
        nonlocal seen
        news, seen = decisions[seen:], len(decisions)
        return news

    events, handle = play(market, catch_up, mishaps=mishaps), engine.handle
    while not (engine.state.closed or stop()):
        for event in islice(events, 500):
            decisions += handle(event)
    return decisions


def simulate(
    market: Market,
    policy: str = DEFAULT_POLICY,
    objective: Objective | str = Objective.PROFIT,
    mishaps: Mishaps | None = None,
    *,
    history: Sequence[Market] = (),
    may_turn_down: bool = False,
) -> Simulation:
    """Answer each task as it arrives, just as the live dispatcher would.

    `history` is earlier days of the same city, for `lookahead` to start from. With
    `may_turn_down`, a task is rejected if even its best candidate scores below zero.
    """
    opening = opening_of(
        market, policy, objective, mishaps, history=history, may_turn_down=may_turn_down
    )
    decisions = decide(market, opening, mishaps)
    standing = {d.task.task_id: d for d in decisions if isinstance(d, Answer)}
    routes: dict[str, list[Stop]] = defaultdict(list)
    served: list[TaskAssigned] = []
    moves: list[DriverMoved] = []
    abandoned = {}
    for decision in decisions:
        if type(decision) is DriverMoved:
            moves.append(decision)
            routes[decision.driver_id].append(Move(decision.end, decision.departs_at))
        elif type(decision) is RideEnded:
            ride = standing[decision.task_id]
            if decision.ending is Ending.FINISHED and isinstance(ride, TaskAssigned):
                served.append(ride)
                routes[decision.driver_id].append(decision.task_id)
            else:
                abandoned[decision.task_id] = decision.ending

    profit = sum((ride.margin for ride in served), 0.0) - sum(move.cost for move in moves)
    return Simulation(
        profit=profit,
        welfare=profit + sum(ride.task.worth - ride.task.price for ride in served),
        revenue=sum((ride.task.price for ride in served), 0.0),
        served=len(served),
        empty_km=sum((ride.approach_km for ride in served), 0.0) + sum(move.km for move in moves),
        routes={driver_id: tuple(routes[driver_id]) for driver_id in sorted(routes)},
        rejections={name: d.reason for name, d in standing.items() if isinstance(d, TaskRejected)},
        abandoned=abandoned,
        decisions=decisions,
    )

"""From a request to its response: one function for each kind of question."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ridemarket.errors import InputError, Problem
from ridemarket.market.evaluation import evaluate
from ridemarket.market.market import Market
from ridemarket.planning.api import bound, solve
from ridemarket.planning.limits import DEFAULT_TIME_LIMIT_S, Limits
from ridemarket.planning.results import Progress
from ridemarket.wire.fields import collecting
from ridemarket.wire.market import OBJECTIVES, decode_market
from ridemarket.wire.planning import (
    METHODS,
    decode_limits,
    encode_bound,
    encode_solution,
)
from ridemarket.wire.plans import decode_plan, encode_earnings, encode_itinerary
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket_optimizer.jobs import Job
from ridemarket_optimizer.ledger_markets import read_from_ledger
from ridemarket_optimizer.live import encode_live
from ridemarket_runtime.database import Database
from ridemarket_runtime.time_budget import left_of

# Kept back from a time limit, to encode a plan and for the caller to decode it.
_ANSWER_S_PER_TASK = 70e-6
_SHARE_OF_DEADLINE = 0.8

_SolveRequest = pb.SolveRequest | pb.StreamSolveRequest
_BoundRequest = pb.BoundRequest | pb.StreamBoundRequest
Report = Callable[[Progress], object]


@dataclass(frozen=True)
class Answers:
    database: Database | None

    def solve(
        self, request: _SolveRequest, job: Job, report: Report | None = None
    ) -> pb.SolveResponse:
        method, objective = METHODS.decode(request.method), OBJECTIVES.decode(request.objective)
        limits = _limits(request.limits, job)
        market, live = self._market(request)
        job.check_is_wanted()
        reserve_s = _ANSWER_S_PER_TASK * len(market.tasks)
        limits = left_of(limits, started_at=job.started_at, reserve_s=reserve_s)
        solution = solve(market, method, objective, limits, progress=report, stop=job.stop)
        job.check_is_wanted()
        response = encode_solution(solution)
        if live:
            response.live.CopyFrom(live)
        return response

    def bound(
        self, request: _BoundRequest, job: Job, report: Report | None = None
    ) -> pb.BoundResponse:
        objective, limits = OBJECTIVES.decode(request.objective), _limits(request.limits, job)
        market, live = self._market(request)
        job.check_is_wanted()
        limits = left_of(limits, started_at=job.started_at)
        proof = bound(market, objective, limits, progress=report, stop=job.stop)
        return pb.BoundResponse(bound=encode_bound(proof), live=live)

    def evaluate(self, request: pb.EvaluateRequest, job: Job) -> pb.EvaluateResponse:
        routes = decode_plan(request.plan)
        market, live = self._market(request)
        job.check_is_wanted()
        try:
            plan = evaluate(market, routes)
        except InputError as error:
            raise InputError(*(p._replace(field="plan.routes") for p in error.problems)) from None
        job.check_is_wanted()
        itineraries = map(encode_itinerary, plan.itineraries.values())
        return pb.EvaluateResponse(
            earnings=encode_earnings(plan), itineraries=itineraries, live=live
        )

    def _market(
        self, request: _SolveRequest | _BoundRequest | pb.EvaluateRequest
    ) -> tuple[Market, pb.LiveDispatch | None]:
        match request.WhichOneof("source"):
            case "market":
                return decode_market(request.market), None
            case "market_id":
                market, live = read_from_ledger(self.database, request.market_id)
                return market, encode_live(live)
        message = "market is missing. Give it, or the market_id of one in the ledger."
        raise InputError(Problem(message, field="market"))


def _limits(message: pb.Limits, job: Job) -> Limits:
    """A caller who sets only a deadline wants an answer by then."""
    problems: list[Problem] = []
    with collecting(problems, "limits"):
        limits = decode_limits(message)
    if problems:
        raise InputError(*problems)
    in_time_s = _SHARE_OF_DEADLINE * job.call.time_remaining()
    if limits.time_limit_s is limits.iterations is None and 0 < in_time_s < DEFAULT_TIME_LIMIT_S:
        return replace(limits, time_limit_s=in_time_s)
    return limits

"""A typed client for the optimizer."""

import threading
import time
from pathlib import Path
from typing import Any, Self

from ridemarket.market.checks import Checks
from ridemarket.market.evaluation import Evaluation
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.market.plan import Routes
from ridemarket.planning.limits import Limits
from ridemarket.planning.results import Bound, Method, Solution
from ridemarket.wire.market import OBJECTIVES, encode_market
from ridemarket.wire.planning import (
    METHODS,
    decode_bound,
    decode_solution,
    encode_limits,
)
from ridemarket.wire.plans import decode_evaluation, encode_plan
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket_optimizer.connection import Connection, Report
from ridemarket_optimizer.live import InLedger, decode_live
from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.time_budget import left_of


class OptimizerClient:
    """The library's `solve`, `bound` and `evaluate`, done by the optimizer at `host:port`.

    Each has a twin for a market in the ledger. They raise `InputError` for a request that is at
    fault, and `UnavailableError` for an optimizer that is busy or away. Threads may share a client.
    """

    def __init__(
        self, address: str, *, token: str | None = None, tls_ca: str | Path | None = None
    ) -> None:
        """The last two default to `RIDEMARKET_TOKEN` and `RIDEMARKET_TLS_CA`."""
        environment = Environment.read(token=token, tls_ca=tls_ca)
        self._connection = Connection(environment, Address.parse(address))

    def close(self) -> None:
        """Cancels the calls in progress, which stops their work."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def solve(
        self,
        market: Market,
        method: Method | str = Method.BEST,
        objective: Objective | str = Objective.PROFIT,
        limits: Limits | None = None,
        *,
        progress: Report | None = None,
        stop: threading.Event | None = None,
    ) -> Solution:
        """Plan the market. Setting `stop` ends it like a limit."""
        request = _solve_request(market, method, objective, limits)
        return decode_solution(self._connection.solve(request, progress, stop))

    def solve_in_ledger(
        self,
        market_id: str,
        method: Method | str = Method.BEST,
        objective: Objective | str = Objective.PROFIT,
        limits: Limits | None = None,
        *,
        progress: Report | None = None,
        stop: threading.Event | None = None,
    ) -> InLedger[Solution]:
        request = _solve_request(market_id, method, objective, limits)
        response = self._connection.solve(request, progress, stop)
        return InLedger(decode_solution(response), decode_live(response.live))

    def bound(
        self,
        market: Market,
        objective: Objective | str = Objective.PROFIT,
        limits: Limits | None = None,
        *,
        progress: Report | None = None,
        stop: threading.Event | None = None,
    ) -> Bound:
        """The LP bound, or as near to it from above as the limits allow."""
        request = pb.StreamBoundRequest(**_question(market, objective, limits))
        return decode_bound(self._connection.bound(request, progress, stop).bound)

    def bound_in_ledger(
        self,
        market_id: str,
        objective: Objective | str = Objective.PROFIT,
        limits: Limits | None = None,
        *,
        progress: Report | None = None,
        stop: threading.Event | None = None,
    ) -> InLedger[Bound]:
        request = pb.StreamBoundRequest(**_question(market_id, objective, limits))
        response = self._connection.bound(request, progress, stop)
        return InLedger(decode_bound(response.bound), decode_live(response.live))

    def evaluate(self, market: Market, routes: Routes) -> Evaluation:
        """Check a plan and work out its value."""
        request = pb.EvaluateRequest(**_source(market), plan=encode_plan(routes))
        response = self._connection.evaluate(request)
        return decode_evaluation(response.earnings, response.itineraries)

    def evaluate_in_ledger(self, market_id: str, routes: Routes) -> InLedger[Evaluation]:
        request = pb.EvaluateRequest(**_source(market_id), plan=encode_plan(routes))
        response = self._connection.evaluate(request)
        plan = decode_evaluation(response.earnings, response.itineraries)
        return InLedger(plan, decode_live(response.live))


def _solve_request(
    market: Market | str, method: Method | str, objective: Objective | str, limits: Limits | None
) -> pb.StreamSolveRequest:
    return pb.StreamSolveRequest(
        method=METHODS.encode(method), **_question(market, objective, limits)
    )


def _question(
    market: Market | str, objective: Objective | str, limits: Limits | None
) -> dict[str, Any]:
    """The time limit covers the encoding of the market too."""
    started_at = time.monotonic()
    question = _source(market) | {"objective": OBJECTIVES.encode(objective)}
    left = left_of(limits or Limits(), started_at=started_at)
    return question | {"limits": encode_limits(left)}


def _source(market: Market | str) -> dict[str, Any]:
    if isinstance(market, Market):
        return {"market": encode_market(market)}
    checks = Checks()
    checks.identifier("market_id", market)
    checks.finish()
    return {"market_id": market}

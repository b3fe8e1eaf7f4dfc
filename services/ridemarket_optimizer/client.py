"""A typed client for the optimizer."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

import grpc

from ridemarket.errors import InputError, UnavailableError
from ridemarket.market.evaluation import Evaluation, evaluate
from ridemarket.market.market import Market
from ridemarket.planning.api import DEFAULT_TIME_LIMIT_S, Bound
from ridemarket.wire.market import encode_market
from ridemarket.wire.planning import decode_bound, decode_plan
from ridemarket.wire.v1 import optimizer_pb2, optimizer_pb2_grpc

CHANNEL_OPTIONS = [("grpc.max_receive_message_length", 64 << 20), ("grpc.enable_http_proxy", 0)]
_CONNECT_TIMEOUT_S = 10


class OptimizerClient:
    def __init__(self, address: str) -> None:
        self._address = address
        self._channel = grpc.insecure_channel(address, CHANNEL_OPTIONS)
        self._stub = optimizer_pb2_grpc.OptimizerServiceStub(self._channel)

    def __enter__(self) -> Self:
        try:
            grpc.channel_ready_future(self._channel).result(_CONNECT_TIMEOUT_S)
        except grpc.FutureTimeoutError:
            self._channel.close()
            raise self._unavailable("it does not answer") from None
        return self

    def __exit__(self, *exception: object) -> None:
        self._channel.close()

    def solve(self, market: Market) -> Evaluation:
        request = optimizer_pb2.SolveRequest(
            market=encode_market(market), method=optimizer_pb2.METHOD_GREEDY
        )
        with self._explaining_errors():
            return evaluate(market, decode_plan(self._stub.Solve(request).plan))

    def bound(self, market: Market, *, time_limit_s: float = DEFAULT_TIME_LIMIT_S) -> Bound:
        request = optimizer_pb2.BoundRequest(
            market=encode_market(market), time_limit_seconds=time_limit_s
        )
        with self._explaining_errors():
            return decode_bound(self._stub.Bound(request).bound)

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.INVALID_ARGUMENT:
                raise InputError(error.details() or "") from None
            raise self._unavailable(f"{error.code().name}: {error.details()}") from None

    def _unavailable(self, cause: str) -> UnavailableError:
        return UnavailableError(
            f"The optimizer at {self._address} cannot be used ({cause}). "
            "Check the address, or start one with `ridemarket serve optimizer`."
        )

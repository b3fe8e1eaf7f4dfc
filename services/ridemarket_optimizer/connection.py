"""A client's calls to the optimizer, in protobuf messages and the library's errors."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import grpc

from ridemarket.planning.results import Progress
from ridemarket.wire.planning import decode_progress
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket.wire.v1.optimizer_pb2_grpc import OptimizerServiceStub
from ridemarket_optimizer.refusals import error_from
from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.optimizer_channel import open_channel

_STOP_POLL_S = 0.05
_STOP_TIMEOUT_S = 10

Report = Callable[[Progress], object]


class Connection:
    def __init__(self, environment: Environment, address: Address) -> None:
        self._address = str(address)
        self._channel = open_channel(environment, address)
        self._stub = OptimizerServiceStub(self._channel)

    def close(self) -> None:
        self._channel.close()

    def solve(
        self, request: pb.StreamSolveRequest, progress: Report | None, stop: threading.Event | None
    ) -> pb.SolveResponse:
        result: pb.SolveResponse = self._follow(self._stub.StreamSolve(request), progress, stop)
        return result

    def bound(
        self, request: pb.StreamBoundRequest, progress: Report | None, stop: threading.Event | None
    ) -> pb.BoundResponse:
        result: pb.BoundResponse = self._follow(self._stub.StreamBound(request), progress, stop)
        return result

    def evaluate(self, request: pb.EvaluateRequest) -> pb.EvaluateResponse:
        with self._explaining_errors():
            return self._stub.Evaluate(request)

    def _follow(self, stream: Any, progress: Report | None, stop: threading.Event | None) -> Any:
        with self._explaining_errors(), ExitStack() as on_exit:
            # If the caller is interrupted, the server must not work on for nobody.
            on_exit.callback(stream.cancel)
            for update in stream:
                match update.WhichOneof("update"):
                    case "job_id" if stop:
                        on_exit.enter_context(self._relaying(stop, update.job_id))
                    case "progress" if progress:
                        progress(decode_progress(update.progress))
            return update.result

    @contextmanager
    def _relaying(self, stop: threading.Event, job_id: str) -> Iterator[None]:
        """Tell the server if `stop` is set during the block."""
        ended = threading.Event()

        def relay() -> None:
            while not stop.wait(_STOP_POLL_S):
                if ended.is_set():
                    return
            # The job may have ended or the channel closed, and the stream will say which.
            with suppress(grpc.RpcError, ValueError):
                self._stub.Stop(pb.StopRequest(job_id=job_id), timeout=_STOP_TIMEOUT_S)

        threading.Thread(target=relay, name="stop-relay", daemon=True).start()
        try:
            yield
        finally:
            ended.set()

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            raise error_from(error, self._address) from None

"""The optimizer as a process."""

import logging
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc

from ridemarket.errors import InputError, UnavailableError
from ridemarket.planning.api import DEFAULT_TIME_LIMIT_S, bound, solve
from ridemarket.wire.market import decode_market
from ridemarket.wire.planning import encode_bound, encode_earnings, encode_plan
from ridemarket.wire.v1 import optimizer_pb2, optimizer_pb2_grpc
from ridemarket_optimizer.client import CHANNEL_OPTIONS
from ridemarket_runtime.address import Address
from ridemarket_runtime.monitoring import start_monitoring

log = logging.getLogger(__name__)


class Optimizer(optimizer_pb2_grpc.OptimizerServiceServicer):
    def Solve(  # noqa: N802
        self, request: optimizer_pb2.SolveRequest, context: grpc.ServicerContext
    ) -> optimizer_pb2.SolveResponse:
        with _reporting_bad_input(context):
            plan = solve(decode_market(request.market))
        return optimizer_pb2.SolveResponse(
            plan=encode_plan(plan.routes), earnings=encode_earnings(plan)
        )

    def Bound(  # noqa: N802
        self, request: optimizer_pb2.BoundRequest, context: grpc.ServicerContext
    ) -> optimizer_pb2.BoundResponse:
        given = request.HasField("time_limit_seconds")
        time_limit_s = request.time_limit_seconds if given else DEFAULT_TIME_LIMIT_S
        with _reporting_bad_input(context):
            proof = bound(decode_market(request.market), time_limit_s=time_limit_s)
        return optimizer_pb2.BoundResponse(bound=encode_bound(proof))


@contextmanager
def _reporting_bad_input(context: grpc.ServicerContext) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        context.abort(grpc.StatusCode.INVALID_ARGUMENT, str(error)[:2000])


def serve(listen: Address, monitor: Address | None) -> None:
    options = [*CHANNEL_OPTIONS, ("grpc.so_reuseport", 0)]
    server = grpc.server(ThreadPoolExecutor(4), options=options)
    optimizer_pb2_grpc.add_OptimizerServiceServicer_to_server(Optimizer(), server)
    try:
        server.add_insecure_port(str(listen))
    except RuntimeError:
        raise UnavailableError(f"Cannot listen on {listen}. Give --listen another.") from None
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    server.start()
    if monitor:
        start_monitoring(monitor, lambda: None)
    log.info("listening", extra={"address": str(listen)})
    stop.wait()
    server.stop(grace=0).wait()
